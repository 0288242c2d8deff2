//! Counts the connected sets of a row that has room for three more ones, without branching.
//!
//! Let the row have c near vertices. Write g(v) for the far neighbours of a near vertex v, and t(v) for the edges
//! among those. Write a(u) for the near neighbours of a far vertex u, and d(u) for its far ones. The ones stay
//! connected with
//!
//! | near | far | in so many ways |
//! |---|---|---|
//! | any | 0 | the row in which all near vertices are twos |
//! | 1 | 1 | P, the sum of g(v) |
//! | 2 | 1 | (c - 1) P - sum of C(a(u), 2), since u is counted twice if it is adjacent to both |
//! | 1 | 2 | sum of C(g(v), 2) + sum of a(u) d(u) - 2 sum of t(v): forks, and paths that are no triangles |
//!
//! That takes one pass over the arcs out of the near vertices, however many sets there are.
//!
//! A count by vertex asks each term which vertices it counts, in a second pass. The ends of the paths v, u, w are
//! one arc further out. So they are credited late, and for many rows at once: u notes its paths, and `settle`
//! passes the note to each free neighbour. A neighbour that is fixed for a while takes the difference between the
//! notes at the start and at the end of that time.

use super::triangles::Triangles;
use crate::search::sparse::holding::Holding;
use crate::search::sparse::list::List;
use crate::search::sparse::node::{Free, State};
use crate::search::sparse::ranked::{Quad, Rank, Ranked};

#[derive(Clone, Copy)]
struct Degrees {
    /// a(u), on top of `Formulas::base`. Anything less stands for zero.
    near: u32,
    /// The neighbours that are free.
    free: u32,
}

#[derive(Clone, Copy, Default)]
struct Notes {
    /// Twice the sets that hold the vertex as a far neighbour of a near one.
    doubled: i64,
    /// The paths that go on from it to each of its free neighbours.
    paths: i64,
}

/// The sets of a row that add a far vertex: with one other vertex, and with two.
#[derive(Clone, Copy)]
pub(super) struct Far {
    pub pairs: u64,
    pub triples: u64,
}

pub(super) struct Formulas {
    degrees: Vec<Degrees>,
    /// For a vertex that has been found to have a single quad and no triangle, as most on a road do, that quad.
    /// It spares three look-ups. Otherwise zeros.
    plain: Vec<Quad>,
    /// Each row starts above the counts of the one before, so that none need be cleared.
    base: u32,
    next_base: u32,
    triangles: Triangles,
    /// Empty unless vertices are counted.
    notes: Vec<Notes>,
    noted: List,
    /// For each near vertex, g(v) and t(v).
    of_near: Vec<(u64, u64)>,
    arcs: usize,
}

impl Formulas {
    /// At first every rank is free.
    pub fn new(graph: &Ranked) -> Self {
        let degrees =
            (0..graph.len() as Rank).map(|v| Degrees { near: 0, free: graph.degree(v) as u32 }).collect();
        let (base, next_base, notes, noted, of_near, arcs) = Default::default();
        let (plain, triangles) = (vec![Quad::default(); graph.len()], Triangles::new(graph.len()));
        Self { degrees, plain, base, next_base, triangles, notes, noted, of_near, arcs }
    }

    /// Comes before any call `BY_VERTEX`.
    pub fn prepare_notes(&mut self) {
        self.notes.resize(self.degrees.len(), Notes::default());
    }

    /// The arcs followed since the last call.
    pub fn take_arcs(&mut self) -> usize {
        std::mem::take(&mut self.arcs) + std::mem::take(&mut self.triangles.work)
    }

    /// Notes that `v`, with these neighbours, has been fixed (-1) or freed (1).
    #[inline(always)]
    pub fn change<const BY_VERTEX: bool>(
        &mut self,
        v: Rank,
        around: &[Quad],
        by: i32,
        holding: &mut Holding,
    ) {
        let mut paths = 0;
        for quad in around {
            for &u in quad {
                let free = &mut self.degrees[u as usize].free;
                *free = free.wrapping_add_signed(by);
                paths += if BY_VERTEX { self.notes[u as usize].paths } else { 0 };
            }
        }
        if BY_VERTEX {
            holding.add(v, (-i64::from(by) * paths).into());
        }
    }

    /// Evaluates the formulas for the row with these near vertices.
    #[inline(always)]
    pub fn sum<const BY_VERTEX: bool>(&mut self, free: &Free, near: &[Rank]) -> Far {
        if self.next_base.checked_add(near.len() as u32).is_none() {
            self.degrees.iter_mut().for_each(|degrees| degrees.near = 0);
            self.next_base = 0;
        }
        (self.base, self.next_base) = (self.next_base, self.next_base + near.len() as u32);
        let Self { degrees, plain, triangles, notes, of_near, base, .. } = self;
        let (states, base) = (free.states(), *base);
        let (degrees, plain) = (&mut degrees[..states.len()], &mut plain[..states.len()]);
        let (mut pairs, mut squares, mut shared, mut onward, mut closed, mut quads) =
            (0, 0, 0, 0, 0, near.len());
        of_near.clear();
        for &v in near {
            let (mut far, mut edges) = (0, 0);
            if plain[v as usize][3] != 0 {
                far = scan(&plain[v as usize], states, degrees, base, (&mut shared, &mut onward));
            } else {
                let around = free.around(v);
                for quad in around {
                    far += scan(quad, states, degrees, base, (&mut shared, &mut onward));
                }
                quads = quads + around.len() - 1;
                if far >= 2 && !triangles.has_none(v, free.first) {
                    let note = |u: Rank| notes[u as usize].doubled -= 4;
                    edges = triangles.among_far::<BY_VERTEX>(free, v, around, note);
                    closed += edges;
                }
                // One neighbour of a near vertex is a one, so a degree of two leaves no triangle that counts.
                if let [quad] = around
                    && (free.graph.degree(v) <= 2 || free.graph.degree(v) <= 4 && triangles.has_none(v, 0))
                {
                    plain[v as usize] = *quad;
                }
            }
            if BY_VERTEX {
                of_near.push((far, edges));
            }
            (pairs, squares) = (pairs + far, squares + far * far);
        }
        self.arcs += 4 * quads + 8;
        let shared = shared - 4 * quads as u64 * u64::from(base);
        // The free neighbours of u are its far and its near ones, and the sum of a(u) squared is 2 shared + P.
        let (forks, paths) = ((squares - pairs) / 2, onward - 2 * shared - pairs);
        Far {
            pairs,
            triples: (near.len() as u64).saturating_sub(1) * pairs - shared + forks + paths - 2 * closed,
        }
    }

    /// Credits the free vertices of the row that was last summed, and returns the number of its sets. `wanted`
    /// tells whether the sets with none, one and two more ones count.
    #[inline(always)]
    pub fn credit(
        &mut self,
        free: &Free,
        near: &[Rank],
        far: Far,
        wanted: [bool; 3],
        holding: &mut Holding,
    ) -> i128 {
        let Self { degrees, notes, noted, of_near, base, .. } = self;
        let (states, [with_none, with_one, with_two]) = (free.states(), wanted.map(i64::from));
        let (degrees, notes) = (&degrees[..states.len()], &mut notes[..states.len()]);
        let (c, p) = (near.len() as i64, far.pairs as i64);
        let all_near = with_one + with_two * (c - 1) + (c - 1) * (c - 2) / 2;
        for (&v, &(g, edges)) in near.iter().zip(&*of_near) {
            let (g, mut onward, mut shared) = (g as i64, 0, 0);
            let common = 2 * (with_two + (c - 1) + (g - 1)) + 1;
            noted.extend_quads_if(free.around(v), |u| {
                let (is_far, own) = (i64::from(states[u as usize].far()), degrees[u as usize]);
                let (a, notes) = (i64::from(own.near - *base), &mut notes[u as usize]);
                let d = -is_far & (i64::from(own.free) - a);
                (onward, shared) = (onward + d, shared + a);
                notes.doubled += (-is_far & common) + 2 * d - a;
                notes.paths += is_far;
                is_far & i64::from(notes.paths == 1) == 1
            });
            let with_far =
                with_two * g + (g * (c - 1) + p - shared) + (g * (g - 1) / 2 + onward - 2 * edges as i64);
            // The notes of its far neighbours will reach it, though it is the end of none of their paths.
            holding.add(v, (all_near + with_far - shared).into());
        }
        let two_near = c * (c - 1) / 2;
        let three_near = two_near
            .checked_mul(c - 2)
            .map_or_else(|| i128::from(two_near) * i128::from(c - 2) / 3, |thrice| (thrice / 3).into());
        i128::from(with_none + with_one * c + with_two * (two_near + p))
            + three_near
            + i128::from(far.triples)
    }

    pub fn has_notes(&self) -> bool {
        !self.noted.is_empty()
    }

    /// Credits what has been noted. Every `change` must have been told.
    pub fn settle(&mut self, free: &Free, holding: &mut Holding) {
        for &u in self.noted.iter() {
            let Notes { doubled, paths } = std::mem::take(&mut self.notes[u as usize]);
            holding.add(u, (doubled / 2).into());
            let ends =
                free.around(u).as_flattened().iter().filter(|&&w| free.states()[w as usize] != State::Fixed);
            ends.for_each(|&w| holding.add(w, paths.into()));
        }
        self.noted.clear();
    }
}

/// Counts one more near neighbour for each far vertex of `quad`, and returns how many those are. Adds to `shared`
/// the counts that all four had, with the base, and to `onward` the free neighbours of the far ones.
#[inline(always)]
fn scan(
    quad: &Quad,
    states: &[State],
    degrees: &mut [Degrees],
    base: u32,
    (shared, onward): (&mut u64, &mut u64),
) -> u64 {
    let mut far = 0;
    for &u in quad {
        let (is_far, own) = (u64::from(states[u as usize].far()), &mut degrees[u as usize]);
        let near = own.near.max(base);
        own.near = near + is_far as u32;
        *shared += u64::from(near);
        *onward += u64::from(own.free) * is_far;
        far += is_far;
    }
    far
}
