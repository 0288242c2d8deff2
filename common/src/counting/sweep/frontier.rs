//! The frontier of the sweep, with the distances that the metric and convex rules need.
//!
//! The frontier is the decided vertices that have an undecided neighbour. Those that are equally far from every
//! undecided vertex form one *class*, since no later decision can tell them apart. Twins are an example. Each class
//! is one bit of a word, and the sweep gives up beyond 64 classes.
//!
//! Before a vertex v is decided, [`Frontier::enter`] works out for each class which undecided vertices lie on a
//! geodesic with it and v. That is done once for a layer, so that each state needs only bitset operations. It costs
//! one breadth-first search for each vertex in all, and a scan of the undecided vertices for each class and layer.
//!
//! On the path a-b-c-d-e, let b alone be decided and let v be d. For the class of b, a is `behind`, c is `between`,
//! and e is `beyond`.

use std::sync::Arc;

use super::layout::Layout;
use crate::Vertex;
use crate::counting::{Halt, Meter};
use crate::graph::bfs::{Bfs, FAR};
use crate::search::Set;
use crate::search::bits::bits;

/// The distance from one vertex to each position.
type Distances = Arc<[u32]>;

#[derive(Clone)]
pub(super) struct Class<const W: usize> {
    distances: Distances,
    /// The distance to the vertex being decided.
    pub apart: u32,
    pub adjacent: Set<W>,
    /// Each undecided neighbour, with the positions toward which it is a first step.
    pub steps: Vec<(usize, Set<W>)>,
    /// The positions to which a geodesic from the class passes through the vertex being decided.
    pub beyond: Set<W>,
    /// The positions to which a geodesic from that vertex passes through the class.
    pub behind: Set<W>,
    /// The positions on geodesics from the class to that vertex.
    pub between: Set<W>,
}

pub(super) struct Frontier<const W: usize> {
    /// The classes, indexed by their bit. Those not in `used` are stale.
    pub all: Vec<Class<W>>,
    used: u64,
    /// The position being decided, and its class.
    pub position: usize,
    pub own: usize,
    /// The later positions that are near enough to share a member with it, under the size bound.
    pub in_range: Set<W>,
    /// The positions toward which it has a first step that is excluded.
    pub via_excluded: Set<W>,
    /// The pairs (from, to) of classes that become equal with this decision. The second stands for both.
    pub merges: Vec<(usize, usize)>,
    /// The included positions that are yet to be decided.
    pub included: Set<W>,
    /// By position, the distances that have been computed already: from the undecided neighbours of the frontier.
    known: Vec<Option<Distances>>,
    bfs: Bfs,
}

impl<const W: usize> Frontier<W> {
    pub fn new(layout: &Layout) -> Self {
        Self {
            all: Vec::new(),
            used: 0,
            position: 0,
            own: 0,
            in_range: Set::EMPTY,
            via_excluded: Set::EMPTY,
            merges: Vec::new(),
            included: layout.plan.query().include.iter().filter_map(|&v| layout.position(v)).collect(),
            known: vec![None; layout.len()],
            bfs: Bfs::new(layout.graph()),
        }
    }

    /// Every position.
    pub fn everything(&self) -> Set<W> {
        (0..self.known.len()).collect()
    }

    pub fn bytes(&self) -> usize {
        let steps: usize = self.all.iter().map(|class| 1 + class.steps.len()).sum();
        steps * (4 * self.known.len() + 8 * W)
    }

    /// Adds a class for the vertex at `position`, and fills `beyond`, `behind` and `between` of the others.
    pub fn enter(&mut self, layout: &Layout, position: usize, meter: &mut Meter) -> Result<(), Halt> {
        self.position = position;
        self.included = self.included.without(position);
        let own = self.open(layout, meter)?;
        for index in bits(self.used) {
            let class = &mut self.all[index];
            class.adjacent = class.adjacent.without(position);
            class.steps.retain(|&(u, _)| u != position);
            class.apart = class.distances[position];
            let (distances, apart) = (&class.distances, class.apart);
            class.beyond = select(position, distances, &own.distances, |there, here| there == here + apart);
            class.behind = select(position, distances, &own.distances, |there, here| here == there + apart);
            class.between = select(position, distances, &own.distances, |there, here| there + here == apart);
            meter.spend(100 + layout.len() - position)?;
        }
        self.own = bits(!self.used).next().ok_or(Halt::TooWide)?;
        self.used |= 1 << self.own;
        match self.all.get_mut(self.own) {
            Some(stale) => *stale = own,
            None => self.all.push(own),
        }
        self.close();
        Ok(())
    }

    /// The class of the vertex being decided.
    fn open(&mut self, layout: &Layout, meter: &mut Meter) -> Result<Class<W>, Halt> {
        let (position, vertex) = (self.position, layout.vertices[self.position]);
        let distances = self.distances(layout, vertex, meter)?;
        self.known[position] = None;
        let range = layout.plan.window().max.min(layout.len()) as u32;
        (self.in_range, self.via_excluded) =
            (select(position, &distances, &distances, |d, _| d < range), Set::EMPTY);
        let mut steps = Vec::new();
        for &u in layout.graph().neighbours(vertex) {
            if layout.position(u).is_none_or(|u| u > position) {
                let toward = select(position, &distances, &self.distances(layout, u, meter)?, |v, u| u < v);
                match layout.position(u) {
                    Some(u) => steps.push((u, toward)),
                    None => self.via_excluded |= toward,
                }
                meter.allow(steps.len() * (4 * layout.len() + 8 * W))?;
            }
        }
        let (adjacent, none) = (steps.iter().map(|&(u, _)| u).collect(), Set::EMPTY);
        Ok(Class { distances, apart: 0, adjacent, steps, beyond: none, behind: none, between: none })
    }

    /// Frees the bits of the classes that will have no undecided neighbour, or will be like another.
    fn close(&mut self) {
        self.merges.clear();
        let mut kept = 0;
        for index in bits(self.used).filter(|&index| !self.all[index].steps.is_empty()) {
            let view =
                |class: usize| (&self.all[class].adjacent.0, &self.all[class].distances[self.position + 1..]);
            match bits(kept).find(|&other| view(other) == view(index)) {
                Some(other) => self.merges.push((index, other)),
                None => kept |= 1 << index,
            }
        }
        self.used = kept;
    }

    /// Those of `classes` that have a neighbour in `free`, after the merges.
    #[inline]
    pub fn still_open(&self, classes: u64, free: &Set<W>) -> u64 {
        let is_open = |class: &Class<W>| match W > 2 && class.steps.len() <= W / 2 {
            true => class.steps.iter().any(|&(u, _)| free.contains(u)),
            false => class.adjacent.meets(*free),
        };
        let open = bits(classes).fold(0, |open, class| open | u64::from(is_open(&self.all[class])) << class);
        self.merged(open)
    }

    #[inline]
    pub fn merged(&self, classes: u64) -> u64 {
        self.merges.iter().fold(classes, |all, &(from, to)| all & !(1 << from) | (all >> from & 1) << to)
    }

    fn distances(&mut self, layout: &Layout, from: Vertex, meter: &mut Meter) -> Result<Distances, Halt> {
        let position = layout.position(from);
        meter.spend(2 * layout.len())?;
        if let Some(known) = position.and_then(|position| self.known[position].clone()) {
            return Ok(known);
        }
        let steps = self.bfs.run_within(layout.graph(), from, |_| true, |_, _| false);
        meter.spend(4 * steps as usize)?;
        // An unreachable vertex gets a distance that no path has, and that two can be added without overflow.
        let distances: Distances =
            layout.vertices.iter().map(|&v| self.bfs.distance(v).min(FAR / 4)).collect();
        if let Some(position) = position {
            self.known[position] = Some(distances.clone());
        }
        Ok(distances)
    }
}

/// The positions after `position` whose two distances pass the test.
fn select<const W: usize>(position: usize, a: &[u32], b: &[u32], test: impl Fn(u32, u32) -> bool) -> Set<W> {
    let mut set = Set::EMPTY;
    for (word, (a, b)) in set.0.iter_mut().zip(a.chunks(64).zip(b.chunks(64))).skip(position / 64) {
        // A byte for each test lets them run side by side, and a product then gathers eight bytes into bits.
        let mut passed = [0; 64];
        passed.iter_mut().zip(a.iter().zip(b)).for_each(|(passed, (&a, &b))| *passed = u8::from(test(a, b)));
        let gather = |&bytes: &[u8; 8]| u64::from_le_bytes(bytes).wrapping_mul(0x0102_0408_1020_4080) >> 56;
        *word = passed.as_chunks().0.iter().rev().fold(0, |word, bytes| word << 8 | gather(bytes));
    }
    set.0[position / 64] &= !1 << (position % 64);
    set
}

/// Reads `words` as consecutive sets.
#[inline]
pub(super) fn sets<const W: usize>(words: &[u64]) -> impl Iterator<Item = Set<W>> + '_ {
    words.as_chunks().0.iter().map(|&set| Set(set))
}
