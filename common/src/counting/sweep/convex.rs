//! The sweep's states for convex sets.
//!
//! A set is convex exactly when its vertices lie in one component and it holds every geodesic between two of them.
//! A state has a word for the [`frontier`](super::frontier) classes that hold a one, and a word for those that hold
//! a zero. Then come the *free* vertices, which are undecided and may still be taken, and the *forced* vertices,
//! which must be.
//!
//! Two rules keep them up to date. Two ones force the undecided vertices on their geodesics. And if a geodesic from
//! a one to an undecided vertex passes a zero, that vertex is not free. A state is dropped if a forced vertex is
//! not free. Every geodesic from a decided vertex to an undecided one crosses the frontier, so the vertices behind
//! it add nothing to these rules, and can be forgotten. A son costs a few bitset operations for each edge out of
//! the frontier.
//!
//! On the cycle a-b-c-d, taking a and c forces b and d. Taking a and leaving b out means that c is not free.

use super::frontier::{Frontier, sets};
use super::layout::Layout;
use super::pass::Rule;
use crate::counting::{Halt, Meter};
use crate::search::Set;
use crate::search::bits::bits;

pub(super) struct Convex<const W: usize> {
    frontier: Frontier<W>,
}

impl<const W: usize> Convex<W> {
    pub fn new(layout: &Layout) -> Self {
        Self { frontier: Frontier::new(layout) }
    }

    /// Removes from `free` the vertices toward which a one has a first step that is not free, until none is left.
    fn propagate(&self, ones: u64, mut free: Set<W>) -> Set<W> {
        loop {
            let before = free;
            for &(u, toward) in bits(ones).flat_map(|class| &self.frontier.all[class].steps) {
                if !free.contains(u) {
                    free -= toward;
                }
            }
            if before.is_subset(free) {
                return free;
            }
        }
    }
}

impl<const W: usize> Rule for Convex<W> {
    fn first(&self) -> Vec<u64> {
        [&[0, 0], &self.frontier.everything().0[..], &self.frontier.included.0].concat()
    }

    fn enter(
        &mut self,
        layout: &Layout,
        position: usize,
        _states: usize,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        self.frontier.enter(layout, position, meter)
    }

    fn needs_more_than(&mut self, state: &[u64], room: usize) -> bool {
        sets::<W>(&state[2 + W..]).any(|forced| forced.len() > room)
    }

    fn son(&mut self, state: &[u64], take: bool, son: &mut Vec<u64>) -> Option<()> {
        let (frontier, v) = (&self.frontier, self.frontier.position);
        let (mut ones, mut zeros, mut rest) = (state[0], state[1], sets::<W>(&state[2..]));
        let (was_free, mut forced) = (rest.next()?, rest.next()?);
        let mut free = was_free.without(v);
        if take {
            was_free.contains(v).then_some(())?;
            (free, forced) = ((free & frontier.in_range) - frontier.leaks, forced.without(v));
            bits(zeros).for_each(|class| free -= frontier.all[class].behind);
            bits(ones).for_each(|class| forced |= frontier.all[class].between);
            ones |= 1 << frontier.own;
        } else {
            bits(ones).for_each(|class| free -= frontier.all[class].beyond);
            zeros |= 1 << frontier.own;
        }
        free = self.propagate(ones, free);
        forced.is_subset(free).then_some(())?;
        son.extend([frontier.still_open(ones, free), frontier.still_open(zeros, free)]);
        son.extend([free.0, forced.0].as_flattened());
        Some(())
    }

    fn work(&self, states: usize, words: usize) -> usize {
        150 * states + 15 * words
    }

    fn bytes(&self) -> usize {
        self.frontier.bytes()
    }
}
