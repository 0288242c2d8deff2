//! The sons of states of connected sets, when a vertex is decided or a subtree is [joined](super::join).
//!
//! The two are one computation: decide some vertices as the outcome says, merge the parts that the outcome joins, and
//! forget the terminals that are done with.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::connected::Decision;
use super::gaps::Gaps;
use super::join::Join;
use super::packed::{Lanes, PRESENT, Packing, Part, each, mask};
use super::relation::{GROUP, PAIR_WORK, Pair, Relation, Router};
use super::summary::{NONEMPTY, Outcome, TOP};

/// What one move does to every state.
pub(super) struct Transition {
    pub from: Packing,
    pub to: Packing,
    pub decisions: Vec<Decision>,
    /// The classes that no later move needs.
    pub released: u64,
    /// Groups of classes after the move, such that no path of undecided vertices joins two groups. Empty if unknown.
    pub regions: Vec<u64>,
    pub gaps: Gaps,
    /// The most parts of any son so far.
    pub most_parts: AtomicUsize,
    /// Whether to use no instruction that some processors lack.
    pub is_portable: bool,
}

impl Transition {
    /// For one thread. Without a `join`, the outcomes are those of the one vertex to decide. An outcome with the flag
    /// `top` hands it on.
    pub fn relation<'a>(&'a self, join: Option<&'a Join>, top: u8) -> Sons<'a> {
        Sons { rule: Move { transition: self, join, top }, lanes: self.lanes(), words: Vec::new() }
    }

    /// The narrowest lanes that hold its parts.
    pub fn lanes(&self) -> AnyLanes {
        let classes = self.decisions.iter().fold(self.from.mask(), |all, decision| all | decision.near);
        match i32::try_from(classes) {
            Ok(_) => AnyLanes::Narrow(Lanes::default()),
            Err(_) => AnyLanes::Wide(Lanes::default()),
        }
    }

    /// Sorts the sons and packs them into `words`. Returns the lanes of the dead ones, and the most parts of any.
    #[inline(always)]
    pub fn finish<P: Part>(
        &self,
        lanes: &mut Lanes<P>,
        to: Packing,
        words: &mut Vec<[u64; GROUP]>,
    ) -> (u64, usize) {
        let mut dead = lanes.sort();
        if self.regions.len() > 1 {
            lanes.find_apart(&self.regions, &mut dead);
        }
        let dead = (0..GROUP).fold(0u32, |all, lane| all | u32::from(!dead[lane].is_zero()) << lane);
        (dead.into(), lanes.pack(to, words))
    }
}

pub(super) enum AnyLanes {
    Narrow(Lanes<i32>),
    Wide(Lanes<i64>),
}

pub(super) struct Sons<'a> {
    rule: Move<'a>,
    lanes: AnyLanes,
    words: Vec<[u64; GROUP]>,
}

#[derive(Clone, Copy)]
struct Move<'a> {
    transition: &'a Transition,
    join: Option<&'a Join>,
    top: u8,
}

impl Relation for Sons<'_> {
    #[inline]
    fn partners(&self, state: &[u64]) -> Option<Range<u32>> {
        self.rule.join.map(|join| join.partners(self.rule.transition.from.union(state)))
    }

    fn needs_more_than(&mut self, state: &[u64], room: usize) -> bool {
        let Transition { from, gaps, .. } = self.rule.transition;
        // An outcome may join parts with no further one.
        self.rule.join.is_none() && gaps.need_more_than(from.parts(state), room)
    }

    #[allow(unsafe_code, reason = "with AVX2 an instruction takes twice as many lanes")]
    fn sons(&mut self, pairs: &[Pair<'_>], router: &mut Router<'_>) {
        #[cfg(target_arch = "x86_64")]
        if !self.rule.transition.is_portable && std::arch::is_x86_feature_detected!("avx2") {
            // SAFETY: the processor has the feature that the function is compiled for.
            return unsafe { self.sons_avx2(pairs, router) };
        }
        self.sons_in_lanes(pairs, router)
    }

    #[inline]
    fn work(&self, words: usize) -> usize {
        let is_costly = self.rule.join.is_some() || self.rule.transition.gaps.are_known();
        PAIR_WORK + words * if is_costly { 10 } else { 3 }
    }
}

impl Sons<'_> {
    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2")]
    fn sons_avx2(&mut self, pairs: &[Pair<'_>], router: &mut Router<'_>) {
        self.sons_in_lanes(pairs, router)
    }

    #[inline(always)]
    fn sons_in_lanes(&mut self, pairs: &[Pair<'_>], router: &mut Router<'_>) {
        let alive = match &mut self.lanes {
            AnyLanes::Narrow(lanes) => self.rule.sons(pairs, lanes, &mut self.words),
            AnyLanes::Wide(lanes) => self.rule.sons(pairs, lanes, &mut self.words),
        };
        router.push_lanes(pairs, &self.words, alive, self.rule.top);
    }
}

impl Move<'_> {
    /// The terminals that an outcome has as ones, or all bits if it is the vertex as a one; and the parts that it joins.
    #[inline]
    fn ones(&self, outcome: &Outcome) -> (u64, &[u64]) {
        match self.join {
            Some(join) => join.ones(outcome),
            None => (if outcome.flags & TOP != 0 { u64::MAX } else { 0 }, &[]),
        }
    }

    /// Puts the son of each pair into its lane of `words`, and returns the lanes that have one.
    #[inline(always)]
    fn sons<P: Part>(&self, pairs: &[Pair<'_>], lanes: &mut Lanes<P>, words: &mut Vec<[u64; GROUP]>) -> u64 {
        let Transition { from, to, decisions, released, most_parts, .. } = self.transition;
        words.clear();
        words.resize(from.words, [0; GROUP]);
        for (index, word) in words.iter_mut().enumerate() {
            word.iter_mut().zip(pairs).for_each(|(word, pair)| *word = *pair.words.get(index).unwrap_or(&0));
        }
        let (mut ones, mut joinings) = ([P::zero(); GROUP], [&[][..]; GROUP]);
        let (mut alive, mut most_joinings) = ((1 << pairs.len()) - 1, 0);
        for (lane, pair) in (0..GROUP).zip(pairs) {
            let taken;
            (taken, joinings[lane]) = self.ones(pair.outcome);
            (ones[lane], most_joinings) = (P::of(taken), most_joinings.max(joinings[lane].len()));
            // An outcome with ones, but none in sight, is a whole member.
            if (pair.outcome.flags & NONEMPTY != 0) & (taken == 0) {
                words[0][lane] |= PRESENT;
                alive &= !(u64::from(pair.flags & NONEMPTY != 0) << lane);
            }
        }

        lanes.unpack(*from, words);
        for decision in decisions {
            lanes.decide(
                decision,
                &each(|lane| mask(!(ones[lane] & P::of(decision.terminal | PRESENT)).is_zero())),
            );
        }
        for index in 0..most_joinings {
            lanes.merge(&each(|lane| P::of(*joinings[lane].get(index).unwrap_or(&0))));
        }
        if *released != 0 {
            lanes.release(*released);
        }
        let (dead, parts) = self.transition.finish(lanes, *to, words);
        if parts > most_parts.load(Relaxed) {
            most_parts.fetch_max(parts, Relaxed);
        }
        alive & !dead
    }
}
