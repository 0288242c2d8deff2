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

use super::holding::Holding;
use super::list::List;
use super::node::{Node, State};
use super::ranked::{Rank, Ranked};
use super::triangles::Triangles;
use crate::Window;
use crate::search::{Harvest, Keep};

/// The arcs after which the sums must be settled, long before any can overflow.
const UNSETTLED: usize = 1 << 26;

#[derive(Clone, Copy)]
struct Degrees {
    /// a(u), on top of `Triples::base`. Anything less stands for zero.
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

pub(super) struct Triples {
    window: Window,
    degrees: Vec<Degrees>,
    /// Each row raises this instead of clearing `Degrees::near`.
    base: u32,
    /// The first rank and the trail for which `Degrees::free` is right.
    first: Rank,
    trail: Vec<Rank>,
    triangles: Triangles,
    /// The sets with a far vertex that are one short of the bound and that reach it, since they were last settled.
    pairs: u64,
    triples: u128,
    arcs: usize,
    /// Empty unless vertices are counted.
    notes: Vec<Notes>,
    noted: List,
    /// For each near vertex, g(v) and twice t(v).
    of_near: Vec<(u64, u64)>,
}

impl Triples {
    pub fn new(graph: &Ranked, window: Window) -> Self {
        let degrees = (0..graph.len() as Rank).map(|v| Degrees { near: 0, free: graph.degree(v) as u32 }).collect();
        let (triangles, (base, first, trail, pairs, triples, arcs, notes, noted, of_near)) =
            (Triangles::new(graph.len()), Default::default());
        Self { window, degrees, base, first, trail, triangles, pairs, triples, arcs, notes, noted, of_near }
    }

    /// Counts the sets of `node`, whose ones are connected. Returns the arcs followed.
    pub fn count(&mut self, node: &mut Node, holding: &mut Holding, harvest: &mut Harvest) -> usize {
        let before = self.arcs;
        if harvest.keep == Keep::Vertices {
            self.notes.resize(node.graph.len(), Notes::default());
        }
        self.follow(node, holding);
        let (size, near) = (node.ones().len(), node.near().len());
        if self.base.checked_add(near as u32).is_none() {
            self.degrees.iter_mut().for_each(|degrees| degrees.near = 0);
            self.base = 0;
        }
        let (pairs, triples) = match harvest.keep {
            Keep::Vertices => {
                let (pairs, triples) = self.sum::<true>(node);
                self.credit(node, pairs, triples, holding);
                (pairs, triples)
            }
            _ => self.sum::<false>(node),
        };
        self.base += near as u32;
        self.pairs += pairs;
        self.triples += u128::from(triples);
        harvest.tally.add(size, near, u64::from(size + near >= self.window.min));

        self.arcs += std::mem::take(&mut self.triangles.work);
        let arcs = self.arcs - before;
        if self.arcs > UNSETTLED {
            self.settle(node, holding, harvest);
        }
        arcs
    }

    /// Adds what has been counted to the tally, and to `holding`.
    pub fn settle(&mut self, node: &mut Node, holding: &mut Holding, harvest: &mut Harvest) {
        // Each pair stands for a row, and the triples are shared out evenly as their twos.
        let (pairs, triples) = (u128::from(std::mem::take(&mut self.pairs)), std::mem::take(&mut self.triples));
        if let Some(twos) = triples.checked_div(pairs) {
            let (ones, longer) = (self.window.max - 1, triples % pairs);
            for (twos, rows) in [(twos as usize, pairs - longer), (twos as usize + 1, longer)] {
                harvest.tally.add(ones, twos, if ones + twos >= self.window.min { rows as u64 } else { 0 });
            }
        }
        if !self.noted.is_empty() {
            self.follow(node, holding);
        }
        for &u in self.noted.iter() {
            let Notes { doubled, paths } = std::mem::take(&mut self.notes[u as usize]);
            holding.add(u, (doubled / 2).into());
            let free = node.around(u).as_flattened().iter().filter(|&&w| node.is_free(w));
            free.for_each(|&w| holding.add(w, paths.into()));
        }
        self.noted.clear();
        self.arcs = 0;
    }

    /// The pairs and the triples with a far vertex, by the formulas.
    #[inline(always)]
    fn sum<const BY_VERTEX: bool>(&mut self, node: &Node) -> (u64, u64) {
        let Self { degrees, triangles, notes, of_near, base, .. } = self;
        let (states, base, degrees) = (node.states(), *base, &mut degrees[..node.states().len()]);
        let (mut pairs, mut forks, mut shared, mut onward, mut closed) = (0, 0, 0, 0, 0);
        of_near.clear();
        for &v in node.near() {
            let (around, mut far) = (node.around(v), 0);
            for quad in around {
                for &u in quad {
                    let (is_far, own) = (u32::from(states[u as usize] == State::Far), &mut degrees[u as usize]);
                    let near = own.near.max(base);
                    own.near = near + is_far;
                    shared += u64::from(near - base);
                    onward += u64::from(own.free * is_far);
                    far += u64::from(is_far);
                }
            }
            let ends = match (far < 2) | triangles.has_none(v, node.first()) {
                true => 0,
                false if BY_VERTEX => {
                    triangles.among_far(node, v, |u, edges| notes[u as usize].doubled -= 4 * i64::from(edges))
                }
                false => triangles.among_far(node, v, |_, _| ()),
            };
            if BY_VERTEX {
                of_near.push((far, ends));
            }
            (pairs, forks, closed) = (pairs + far, forks + far * far, closed + ends);
            self.arcs += 4 * around.len();
        }
        // The free neighbours of u are its far and its near ones, and the sum of a(u) squared is 2 shared + P.
        let (forks, paths) = ((forks - pairs) / 2, onward - 2 * shared - pairs);
        (pairs, (node.near().len() as u64).saturating_sub(1) * pairs - shared + forks + paths - closed)
    }

    /// Credits the vertices of the sets that `sum` has just counted.
    fn credit(&mut self, node: &Node, pairs: u64, triples: u64, holding: &mut Holding) {
        let (size, c, p) = (node.ones().len(), node.near().len() as i64, pairs as i64);
        let [with_none, with_one, with_two] = [0, 1, 2].map(|more| i64::from(size + more >= self.window.min));
        let up_to_two = with_none + with_one * c + with_two * (c * (c - 1) / 2 + p);
        let three_near = i128::from(c * (c - 1) / 2) * i128::from(c - 2) / 3;
        let all = i128::from(up_to_two) + three_near + i128::from(triples);
        node.ones().iter().for_each(|&v| holding.add(v, all));

        let Self { degrees, notes, noted, of_near, base, .. } = self;
        let states = node.states();
        for (&v, &(far, ends)) in node.near().iter().zip(&*of_near) {
            let (g, mut onward, mut near) = (far as i64, 0, 0);
            noted.extend_if(node.around(v).as_flattened(), |u| {
                let (is_far, own) = (i64::from(states[u as usize] == State::Far), degrees[u as usize]);
                let (a, notes) = (i64::from(own.near - *base), &mut notes[u as usize]);
                let d = is_far * (i64::from(own.free) - a);
                (onward, near) = (onward + d, near + a);
                notes.doubled += is_far * (2 * (with_two + (c - 1) + (g - 1) + d) - (a - 1));
                notes.paths += is_far;
                is_far & i64::from(notes.paths == 1) == 1
            });
            let all_near = with_one + with_two * (c - 1) + (c - 1) * (c - 2) / 2;
            let with_far = with_two * g + (g * (c - 1) + p - near) + (g * (g - 1) / 2 + onward - ends as i64);
            // The notes of its far neighbours will reach it, though it is the end of none of their paths.
            holding.add(v, (all_near + with_far - near).into());
        }
    }

    /// Brings the numbers of free neighbours up to date.
    #[inline(always)]
    fn follow(&mut self, node: &mut Node, holding: &mut Holding) {
        let (unchanged, graph) = (node.take_unchanged().min(self.trail.len()), &*node.graph);
        let Self { degrees, notes, trail, first, .. } = self;
        let mut change = |v: Rank, by: i32| {
            let around = graph.quads(v).as_flattened();
            for &u in around {
                degrees[u as usize].free = degrees[u as usize].free.wrapping_add_signed(by);
            }
            if !notes.is_empty() {
                let paths: i64 = around.iter().map(|&u| notes[u as usize].paths).sum();
                holding.add(v, (-i64::from(by) * paths).into());
            }
        };
        trail.drain(unchanged..).for_each(|v| change(v, 1));
        (node.first()..*first).for_each(|v| change(v, 1));
        (*first..node.first()).for_each(|v| change(v, -1));
        node.trail()[unchanged..].iter().for_each(|&v| change(v, -1));
        trail.extend_from_slice(&node.trail()[unchanged..]);
        *first = node.first();
    }
}
