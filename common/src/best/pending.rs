//! Pending rows of the branch and bound, in the form in which they travel and are stored.

use serde::{Deserialize, Serialize};

use super::{INFINITE, Problem, Rank, Ranking, Value};

/// The members that hold the ones, and otherwise only ranks from `first` on that are not zeros.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Pending {
    /// None of them that can beat the floor has a higher value.
    pub(super) bound: Value,
    /// The rough share of the whole search that lies under this row.
    pub(super) share: f64,
    pub(super) first: Rank,
    pub(super) ones: Vec<Rank>,
    /// There are none without ones.
    pub(super) zeros: Vec<Rank>,
    /// Every two of the first so many ones are known to meet the family's condition.
    #[serde(skip)]
    pub(super) settled: usize,
    /// The Lagrange multiplier that served its father best.
    #[serde(skip)]
    pub(super) multiplier: Option<Value>,
}

/// A pending row or a ranking that this problem's search cannot have made.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("a row or a set does not belong to this search: {0}")]
pub struct Foreign(&'static str);

fn require(holds: bool, otherwise: &'static str) -> Result<(), Foreign> {
    if holds { Ok(()) } else { Err(Foreign(otherwise)) }
}

impl Problem {
    /// Checks a row that came from a peer or a file. A row that passes cannot make a stack panic.
    pub fn admit(&self, row: &Pending) -> Result<(), Foreign> {
        let mut ranks = [&row.ones[..], &row.zeros].concat();
        ranks.sort_unstable();
        require(ranks.is_sorted_by(|u, v| u < v), "it repeats a vertex")?;
        require(ranks.last().is_none_or(|&v| v < self.allowed), "it has an unknown vertex")?;
        require(row.first <= self.allowed, "its first free vertex is unknown")?;
        require(row.zeros.is_empty() || !row.ones.is_empty(), "it has zeros and no one")?;
        require((-INFINITE..=INFINITE).contains(&row.bound), "its bound is out of range")?;
        require((0.0..=1.0).contains(&row.share), "its share is not between 0 and 1")
    }

    /// Checks a ranking that came from a peer or a file: its sets have the right sizes and the right scores.
    pub fn admit_ranking(&self, ranking: &Ranking) -> Result<(), Foreign> {
        require((ranking.scale, ranking.top) == (self.scale, self.top), "it has another objective")?;
        require(ranking.entries.len() <= self.top, "there are too many")?;
        ranking.entries.iter().chain(&ranking.inherited).try_for_each(|entry| {
            let (set, vertices) = (&entry.set, self.plan.graph().vertices());
            require(set.is_sorted_by(|u, v| u < v), "it is out of order")?;
            require(set.last().is_none_or(|v| vertices.contains(v)), "it has an unknown vertex")?;
            require(self.plan.window().contains(set.len()), "its size is out of range")?;
            let ranks = set.iter().map(|&v| self.rank(v)).collect();
            require(self.value_of(ranks) == entry.value.0, "its score is wrong")
        })
    }
}
