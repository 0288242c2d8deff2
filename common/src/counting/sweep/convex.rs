//! Convex sets: two ones force all that lies between them, and a zero hides from a one all that lies beyond it.
//!
//! A state has a word for the classes that hold a one and a word for those that hold a zero; then the undecided
//! vertices that are still free to be ones, and those of them that must be.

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

    /// What is left of `free` once the zeros next to the ones have hidden all they do.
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
