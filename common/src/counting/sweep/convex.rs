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
use super::rule::{Decider, Rule};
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
    fn propagate(&self, ones: u64, free: &mut Set<W>) {
        loop {
            let mut lost = 0;
            for class in bits(ones) {
                for (u, toward) in &self.frontier.all[class].steps {
                    lost |= if free.contains(*u) { 0 } else { remove(free, toward) };
                }
            }
            if lost == 0 {
                return;
            }
        }
    }
}

/// Takes `other` out of `set` in place, and returns zero if they had nothing in common.
#[inline]
fn remove<const W: usize>(set: &mut Set<W>, other: &Set<W>) -> u64 {
    let mut lost = 0;
    for (word, other) in set.0.iter_mut().zip(&other.0) {
        (lost, *word) = (lost | *word & other, *word & !other);
    }
    lost
}

impl<const W: usize> Rule for Convex<W> {
    fn first(&self) -> Vec<u64> {
        [&[0, 0], &self.frontier.everything().0[..], &self.frontier.included.0].concat()
    }

    fn finished(&self, _: &[u64]) -> Option<Vec<u64>> {
        Some(vec![0; 2 + 2 * W])
    }

    fn enter(&mut self, layout: &Layout, position: usize, meter: &mut Meter) -> Result<(), Halt> {
        self.frontier.enter(layout, position, meter)
    }

    fn decider(&self) -> Box<dyn Decider + '_> {
        Box::new(self)
    }

    fn bytes(&self) -> usize {
        self.frontier.bytes()
    }
}

impl<const W: usize> Decider for &Convex<W> {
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
            bits(zeros).for_each(|class| _ = remove(&mut free, &frontier.all[class].behind));
            bits(ones).for_each(|class| forced |= frontier.all[class].between);
            ones |= 1 << frontier.own;
        } else {
            bits(ones).for_each(|class| _ = remove(&mut free, &frontier.all[class].beyond));
            zeros |= 1 << frontier.own;
        }
        self.propagate(ones, &mut free);
        forced.is_subset(free).then_some(())?;
        son.extend([frontier.still_open(ones, free), frontier.still_open(zeros, free)]);
        son.extend_from_slice(&free.0);
        son.extend_from_slice(&forced.0);
        Some(())
    }

    fn work(&self, words: usize) -> usize {
        75 + 8 * words
    }
}
