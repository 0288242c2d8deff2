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
//! it add nothing to these rules, and can be forgotten.
//!
//! By induction on distance, the second rule is needed only where the zero is next to the one. Elsewhere it merely
//! drops states sooner, and is skipped where it seldom would. A son costs a few bitset operations for each edge out of
//! the frontier.
//!
//! On the cycle a-b-c-d, taking a and c forces b and d. Taking a and leaving b out means that c is not free.

use super::frontier::{Class, Frontier};
use super::layout::Layout;
use super::rule::{Decider, Rule};
use crate::counting::{Halt, Meter};
use crate::search::Set;
use crate::search::bits::bits;

pub(super) struct Convex<const W: usize> {
    frontier: Frontier<W>,
    /// The classes that have an undecided vertex on a geodesic to the vertex being decided.
    forcing: u64,
    /// Those that have a vertex behind them, and are next to that vertex or among the forcing.
    blocking: u64,
    /// The positions that share no member with that vertex.
    out_of_reach: Set<W>,
}

impl<const W: usize> Convex<W> {
    pub fn new(layout: &Layout) -> Self {
        Self { frontier: Frontier::new(layout), forcing: 0, blocking: 0, out_of_reach: Set::EMPTY }
    }

    /// Removes from `free` the vertices toward which a one has a first step that is not free, until none is left.
    #[inline]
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
        self.frontier.enter(layout, position, meter)?;
        let classes = |test: fn(&Class<W>) -> bool| {
            self.frontier.all.iter().rev().fold(0, |all, class| all << 1 | u64::from(test(class)))
        };
        self.forcing = classes(|class| !class.between.is_empty());
        self.blocking =
            classes(|class| !class.behind.is_empty()) & (self.forcing | classes(|class| class.apart == 1));
        self.out_of_reach = (Set([u64::MAX; W]) - self.frontier.in_range) | self.frontier.via_excluded;
        Ok(())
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
        state[2 + W..].iter().map(|forced| forced.count_ones() as usize).sum::<usize>() > room
    }

    fn son(&mut self, state: &[u64], take: bool, son: &mut Vec<u64>) -> Option<()> {
        let (frontier, v) = (&self.frontier, self.frontier.position);
        let (&[mut ones, mut zeros], sets) = state.split_first_chunk()?;
        let [was_free, was_forced] = sets.as_chunks::<W>().0 else { return None };
        let has = |set: &[u64; W], u: usize| set[u / 64] >> (u % 64) & 1 == 1;
        if take && !has(was_free, v) || !take && has(was_forced, v) {
            return None;
        }
        if !has(was_free, v) {
            // The ones next to it have lost what lies beyond it already.
            let is_open = frontier.all[frontier.own].steps.iter().any(|&(u, _)| has(was_free, u));
            son.extend([frontier.merged(ones), frontier.merged(zeros | u64::from(is_open) << frontier.own)]);
            son.extend_from_slice(sets);
            return Some(());
        }
        let (mut free, mut forced) = (Set(*was_free), Set(*was_forced));
        free.0[v / 64] &= !(1 << (v % 64));
        forced.0[v / 64] &= !(1 << (v % 64));
        if take {
            remove(&mut free, &self.out_of_reach);
            bits(zeros & self.blocking).for_each(|class| _ = remove(&mut free, &frontier.all[class].behind));
            for class in bits(ones & self.forcing) {
                forced
                    .0
                    .iter_mut()
                    .zip(&frontier.all[class].between.0)
                    .for_each(|(word, more)| *word |= more);
            }
            ones |= 1 << frontier.own;
        } else {
            bits(ones).for_each(|class| _ = remove(&mut free, &frontier.all[class].beyond));
            zeros |= 1 << frontier.own;
        }
        self.propagate(ones, &mut free);
        (forced.0.iter().zip(&free.0).fold(0, |any, (forced, free)| any | forced & !free) == 0)
            .then_some(())?;
        son.extend([frontier.still_open(ones, &free), frontier.still_open(zeros, &free)]);
        son.extend_from_slice(&free.0);
        son.extend_from_slice(&forced.0);
        Some(())
    }

    fn work(&self, words: usize) -> usize {
        60 + 3 * words
    }
}
