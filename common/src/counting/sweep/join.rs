//! The join of a layer with the summary of a subtree, for connected sets.
//!
//! The two sides meet only in the separator, and a state pairs with the outcomes that have the same ones there. Their
//! son has the parts of the state, merged wherever a part of the outcome holds vertices of several. With the ones a,
//! b and c in the separator, the parts {a, b} and {c} and the parts {a} and {b, c} give the single part {a, b, c}.
//!
//! A vertex of the separator that the layer has yet to decide is decided by the outcome. The cost is the number of
//! pairs, which is known before the join starts.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::step::Layer;
use super::summary::{Job, Outcome, Summary};
use super::transition::Transition;
use crate::search::bits::bits;

pub(super) struct Join {
    /// Its outcomes are sorted by their decided ones. The parts of each are sets of classes: first all its ones, and
    /// then those parts that have several.
    pub summary: Summary,
    /// The range of the outcomes for each set of decided ones.
    ranges: FxHashMap<u64, Range<u32>>,
    /// The classes of the vertices of the separator that the layer has decided.
    decided: u64,
    pub transition: Transition,
    pub pairs: usize,
}

impl Join {
    /// `terminals` has the class of each vertex of the separator.
    pub fn new(
        job: &Job,
        layer: &Layer,
        summary: Summary,
        transition: Transition,
        terminals: &[u64],
    ) -> Self {
        let decided = transition.decisions.iter().fold(union(terminals), |all, new| all & !new.terminal);
        let classes = |places: u64| bits(places).fold(0, |classes, place| classes | terminals[place]);
        let places = |outcome: &Outcome| &summary.parts[outcome.parts.clone()];
        let mut keyed: Vec<_> =
            summary.outcomes.iter().map(|outcome| (classes(union(places(outcome))), outcome)).collect();
        keyed.sort_by_key(|&(ones, _)| (ones & decided, ones));

        let (mut outcomes, mut parts) = (Vec::new(), Vec::new());
        let mut ranges = FxHashMap::<_, Range<u32>>::default();
        for ((ones, outcome), index) in keyed.into_iter().zip(0..) {
            let start = parts.len();
            parts.push(ones);
            parts.extend(
                places(outcome).iter().filter(|part| !part.is_power_of_two()).map(|&part| classes(part)),
            );
            outcomes.push(Outcome { parts: start..parts.len(), ..outcome.clone() });
            ranges.entry(ones & decided).or_insert(index..index).end += 1;
        }
        let (summary, packing) = (Summary { outcomes, parts, ..summary }, transition.from);
        let mut join = Self { summary, ranges, decided, transition, pairs: 0 };
        join.pairs =
            layer.states().map(|state| join.partners(packing.union(job.unweighted(state.words))).len()).sum();
        join
    }

    /// The outcomes that agree with a state whose parts touch these classes.
    #[inline]
    pub fn partners(&self, touched: u64) -> Range<u32> {
        self.ranges.get(&(touched & self.decided)).cloned().unwrap_or_default()
    }

    /// The ones of an outcome, and its parts that have several.
    #[inline]
    pub fn ones(&self, outcome: &Outcome) -> (u64, &[u64]) {
        self.summary.parts[outcome.parts.clone()]
            .split_first()
            .map_or((0, &[]), |(&ones, parts)| (ones, parts))
    }
}

fn union(sets: &[u64]) -> u64 {
    sets.iter().fold(0, |all, set| all | set)
}
