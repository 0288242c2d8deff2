//! The best sets found so far.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::{INFINITE, Pending, Value};
use crate::Vertex;
use crate::objective::{Best, Score};

/// A fork of a ranking of up to so many sets has them all. Of a longer one it has only the floor.
const COPIED: usize = 64;

/// How values stand for scores. A set's value is its score times `unit`, less its size. The unit is above every size,
/// so the higher value has the better score, or an equal score and fewer vertices.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Scale {
    /// The value of a score of `10^exponent`, but for its sign.
    pub unit: std::num::NonZeroU64,
    pub exponent: i16,
    pub minimize: bool,
}

impl Scale {
    pub fn unit(self) -> Value {
        self.unit.get().into()
    }

    /// The best score of a set that has at most this value.
    fn score(self, value: Value) -> Score {
        let units = (value.clamp(-INFINITE, INFINITE) + self.unit() - 1).div_euclid(self.unit());
        Score::new(if self.minimize { -units } else { units }, self.exponent.into())
    }
}

/// A member, with its vertices in order. The lesser entry is the better.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct Entry {
    pub value: Reverse<Value>,
    pub set: Vec<Vertex>,
}

/// The best of the sets that have been offered. The order of the offers, and repeats, make no difference.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Ranking {
    pub(super) scale: Scale,
    pub(super) top: usize,
    pub(super) entries: BTreeSet<Entry>,
    /// The floor of the ranking that this was forked from.
    pub(super) inherited: Option<Entry>,
}

impl Ranking {
    /// The set to beat, once enough are known.
    pub(super) fn floor(&self) -> Option<&Entry> {
        self.entries.last().filter(|_| self.entries.len() >= self.top).or(self.inherited.as_ref())
    }

    /// A set with less than this value is of no interest.
    pub(super) fn least(&self) -> Value {
        self.floor().map_or(-INFINITE, |floor| floor.value.0)
    }

    pub(super) fn offer(&mut self, value: Value, mut set: Vec<Vertex>) {
        set.sort_unstable();
        self.insert(Entry { value: Reverse(value), set });
    }

    fn insert(&mut self, entry: Entry) {
        if self.floor().is_none_or(|floor| entry < *floor) {
            self.entries.insert(entry);
        }
        if self.entries.len() > self.top {
            self.entries.pop_last();
        }
    }

    /// A ranking for a stretch of search elsewhere, which is to be merged into this one.
    pub fn fork(&self) -> Self {
        if self.top <= COPIED {
            return self.clone();
        }
        Self { scale: self.scale, top: self.top, entries: BTreeSet::new(), inherited: self.floor().cloned() }
    }

    /// Offers every set of `other`.
    pub fn merge(&mut self, other: Self) {
        other.entries.into_iter().for_each(|entry| self.insert(entry));
    }

    /// The answer, while these rows are pending.
    pub fn answer(&self, pending: &[Pending]) -> Best {
        let open = pending.iter().map(|row| row.bound).filter(|&bound| bound >= self.least()).max();
        let bound = open.max(self.entries.first().map(|entry| entry.value.0));
        let sets = self.entries.iter().map(|entry| (self.scale.score(entry.value.0), entry.set.clone()));
        Best::new(sets.collect(), open.is_none(), bound.map(|bound| self.scale.score(bound)))
    }
}
