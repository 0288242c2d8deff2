//! Pending rows, in the form in which they travel and are stored.

use serde::{Deserialize, Serialize};

use super::accessible::{Candidate, Level};
use super::superclause::ClauseRow;
use super::task::Task;
use super::{Plan, bits};
use crate::Vertex;
use crate::rows::Row;

/// A row that has yet to be searched. It usually takes tens of bytes, and at most a few for each vertex.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Pending {
    pub(super) share: f64,
    pub(super) kind: Kind,
}

/// Each kind says which sets it stands for, and not how it came about, so a stored row stays right when the
/// branching rules change. Stored rows name their kind by position: add new ones at the end.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) enum Kind {
    /// Every set.
    Whole,
    /// The sets whose first vertex in [`Plan::roots`] has a position in `from..to`.
    Roots { from: u32, to: u32 },
    /// A row with few enough free vertices for bitsets.
    Dense(DenseRow),
    /// A row with too many free vertices to list.
    Sparse(SparseRow),
    /// A row of the family, of which some sets are too heavy.
    Overweight { ones: Vec<Vertex>, twos: Vec<Vertex> },
    /// A row of metric sets that are light enough, of which some may not be accessible.
    #[serde(rename = "Unsifted")] // The hash of a part covers this name.
    Unfiltered { ones: Vec<Vertex>, twos: Vec<Vertex> },
    /// A row on which some superclauses have yet to be imposed.
    Clause(ClauseRow),
    /// Accessible sets of one size, and those that grow from them.
    Level(Level),
    /// An accessible set that may belong to a level.
    Candidate(Candidate),
    /// A final row that has been tallied, and has yet to be counted by shape.
    Tallied { ones: Vec<Vertex>, twos: Vec<Vertex> },
    /// Sets that the sweep is to count.
    Task(Box<Task>),
}

/// The sets that hold the ones, any free vertices and, if there are `branches`, at least one of those.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct DenseRow {
    pub ones: Packed,
    pub free: Packed,
    /// Free vertices, the next to be tried last.
    pub branches: Vec<Vertex>,
}

/// The sets that hold the ones and at least one of the branches, and otherwise only vertices that are not
/// zeros and stand at position `first` or later in [`Plan::roots`].
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct SparseRow {
    pub first: u32,
    pub ones: Vec<Vertex>,
    pub zeros: Vec<Vertex>,
    /// The next to be tried is last.
    pub branches: Vec<Vertex>,
}

/// A vertex set as the non-zero words of a bitmap, each with its index.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Packed(Vec<(u32, u64)>);

impl Packed {
    pub fn iter(&self) -> impl Iterator<Item = Vertex> + '_ {
        self.0.iter().flat_map(|&(index, word)| bits::of_word(word).map(move |bit| index << 6 | bit))
    }

    pub fn len(&self) -> usize {
        self.0.iter().map(|(_, word)| word.count_ones() as usize).sum()
    }
}

/// The vertices come in order.
impl FromIterator<Vertex> for Packed {
    fn from_iter<I: IntoIterator<Item = Vertex>>(vertices: I) -> Self {
        let mut words: Vec<(u32, u64)> = Vec::new();
        for v in vertices {
            match words.last_mut() {
                Some((index, word)) if *index == v >> 6 => *word |= 1 << (v & 63),
                _ => words.push((v >> 6, 1 << (v & 63))),
            }
        }
        Self(words)
    }
}

/// The part of a row's share that goes to the next of its `branches`, with room for `budget` more ones.
/// It is exact if every branch may join every other and nothing else.
#[inline(always)]
pub(super) fn next_share(branches: usize, budget: usize) -> f64 {
    let taken = budget.clamp(1, branches);
    f64::from(taken as u32) / f64::from((branches + taken - 1) as u32)
}

/// The ones and twos of the two sons of `row`: without the vertex `two`, and with it.
pub(super) fn branch_on(row: Row<'_>, two: Vertex) -> [(Vec<Vertex>, Vec<Vertex>); 2] {
    let twos: Vec<_> = row.twos.iter().copied().filter(|&v| v != two).collect();
    let (before, after) = row.ones.split_at(row.ones.partition_point(|&v| v < two));
    [(row.ones.to_vec(), twos.clone()), ([before, &[two], after].concat(), twos)]
}

impl Pending {
    /// The rough share of the whole search that lies under this row.
    pub fn share(&self) -> f64 {
        self.share
    }

    /// Splits off about the later half of a row that has several roots or branches.
    pub(super) fn halve(&mut self, max_size: usize) -> Option<Self> {
        // Returns the earlier branches, and leaves the later ones.
        let cut = |branches: &mut Vec<Vertex>, ones: usize| {
            let (mut later, mut share) = (branches.len(), 1.0);
            while later > 1 && share > 0.6 {
                share *= 1.0 - next_share(later, max_size.saturating_sub(ones));
                later -= 1;
            }
            (branches.split_off(later), share)
        };
        let (kind, part) = match &mut self.kind {
            Kind::Roots { from, to } if *to - *from > 1 => {
                let (middle, end) = (from.midpoint(*to), *to);
                *to = middle;
                (Kind::Roots { from: middle, to: end }, f64::from(end - middle) / f64::from(end - *from))
            }
            Kind::Dense(row) if row.branches.len() > 1 => {
                let (earlier, part) = cut(&mut row.branches, row.ones.len());
                let free = row.free.iter().filter(|v| !earlier.contains(v)).collect();
                let branches = std::mem::replace(&mut row.branches, earlier);
                (Kind::Dense(DenseRow { ones: row.ones.clone(), free, branches }), part)
            }
            Kind::Sparse(row) if row.branches.len() > 1 => {
                let (earlier, part) = cut(&mut row.branches, row.ones.len());
                let zeros = [&row.zeros[..], &earlier].concat();
                let branches = std::mem::replace(&mut row.branches, earlier);
                (Kind::Sparse(SparseRow { first: row.first, ones: row.ones.clone(), zeros, branches }), part)
            }
            _ => return None,
        };
        let later = Self { share: self.share * part, kind };
        self.share -= later.share;
        Some(later)
    }
}

/// A pending row that this plan's search cannot have made.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("a pending row does not belong to this search: {0}")]
pub struct ForeignRow(&'static str);

pub(super) fn require(holds: bool, otherwise: &'static str) -> Result<(), ForeignRow> {
    if holds { Ok(()) } else { Err(ForeignRow(otherwise)) }
}

impl Plan {
    /// Checks a row that came from a peer or a file. A row that passes cannot make a stack panic.
    pub fn admit(&self, row: &Pending) -> Result<(), ForeignRow> {
        let distinct = |mut vertices: Vec<Vertex>| {
            vertices.sort_unstable();
            require(vertices.is_sorted_by(|u, v| u < v), "it repeats a vertex")?;
            let known = vertices.last().is_none_or(|v| self.graph().vertices().contains(v));
            require(known, "it has an unknown vertex").map(|()| vertices)
        };
        let max = self.window().max;
        require((0.0..=1.0).contains(&row.share), "its share is not between 0 and 1")?;
        match &row.kind {
            Kind::Whole => Ok(()),
            Kind::Task(task) => task.conditions.admit(self),
            Kind::Clause(_) | Kind::Level(_) | Kind::Candidate(_) => {
                self.reference().ok_or(ForeignRow("it is another engine's"))?.admit(self, &row.kind)
            }
            Kind::Roots { .. } | Kind::Dense(_) | Kind::Sparse(_) if self.reference().is_some() => {
                Err(ForeignRow("it is another engine's"))
            }
            Kind::Unfiltered { ones, twos } => {
                require(self.filters(), "the search filters no rows")?;
                require((ones.len() + twos.len()).min(max) <= super::dense::MAX_VERTICES, "it is too wide")?;
                require(ones.is_sorted() && twos.is_sorted(), "it is out of order")?;
                distinct([&ones[..], twos].concat()).map(drop)
            }
            Kind::Roots { from, to } => {
                require(max > 0 && from < to && *to as usize <= self.roots().len(), "its roots are unknown")
            }
            Kind::Dense(DenseRow { ones, free, branches }) => {
                require(ones.len() + free.len() <= super::dense::MAX_VERTICES, "it is too wide")?;
                require(ones.iter().is_sorted() && free.iter().is_sorted(), "it is out of order")?;
                distinct(ones.iter().chain(free.iter()).collect())?;
                let free: Vec<_> = free.iter().collect();
                let branches = distinct(branches.clone())?;
                require(branches.iter().all(|v| free.binary_search(v).is_ok()), "a branch is not free")
            }
            Kind::Sparse(SparseRow { first, ones, zeros, branches }) => {
                require(ones.len() < max && !branches.is_empty(), "it cannot grow")?;
                require(branches.iter().all(|&v| self.is_root_from(*first, v)), "a branch is not free")?;
                require(ones.iter().all(|&v| self.is_root_from(*first, v)), "a one is before its root")?;
                distinct([&ones[..], zeros, branches].concat()).map(drop)
            }
            Kind::Tallied { ones, twos } => {
                require(ones.len() <= max, "it has too many ones")?;
                require(ones.is_sorted() && twos.is_sorted(), "it is out of order")?;
                distinct([&ones[..], twos].concat()).map(drop)
            }
            Kind::Overweight { ones, twos } => {
                require(self.query().weights.is_some(), "the query has no weights")?;
                require(ones.is_sorted() && twos.is_sorted(), "it is out of order")?;
                distinct([&ones[..], twos].concat()).map(drop)
            }
        }
    }
}
