//! Tasks of a count, in the form in which they travel and are stored.
//!
//! A *task* is a pending row that the [sweep](crate::counting) is to count: the members that hold some vertices and
//! avoid others. Only those conditions decide its result. All else in it is advice, so any stack can search a task
//! like another row, and a stored task stays right when the sweep changes.

use serde::{Deserialize, Serialize};

use super::pending::{DenseRow, ForeignRow, Kind, Pending, require};
use super::{Plan, dense};
use crate::Vertex;

/// How much a count must tell.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Detail {
    /// The total.
    Total,
    /// The sets of each size.
    Sizes,
    /// The total, and what a row search would give besides, where that costs little.
    Affordable,
}

/// What the tasks of one count have in common.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Terms {
    /// How much it must tell.
    pub detail: Detail,
    /// Whether the row search may take over.
    pub may_search: bool,
}

/// The vertices that the members of a task hold and avoid, besides those of the query.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Conditions {
    pub ones: Vec<Vertex>,
    pub zeros: Vec<Vertex>,
    /// The decomposition that they were chosen for, and the number of the blocks that come after its block.
    pub hint: Option<(Hint, usize)>,
}

/// A decomposition of a block, by the numbers that its vertices and edges have there.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum Hint {
    /// The vertices in order, each with the width after it.
    Order(Vec<(Vertex, u8)>),
    /// The two sons of each inner node. The edges are the first nodes.
    Tree(Vec<[u32; 2]>),
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Task {
    pub terms: Terms,
    pub conditions: Conditions,
}

impl Conditions {
    pub fn len(&self) -> usize {
        self.ones.len() + self.zeros.len()
    }

    pub fn contains(&self, v: Vertex) -> bool {
        self.ones.contains(&v) || self.zeros.contains(&v)
    }

    /// Whether tasks of this plan may have any: the row search must be able to take them over.
    pub fn suit(plan: &Plan) -> bool {
        plan.graph().vertex_count() <= dense::MAX_VERTICES
    }

    pub(super) fn admit(&self, plan: &Plan) -> Result<(), ForeignRow> {
        let is_free =
            |&v: &Vertex| plan.is_root_from(0, v) && plan.query().include.binary_search(&v).is_err();
        require(plan.can_sweep(), "the search has no tasks")?;
        require(self.len() == 0 || Self::suit(plan), "it is too wide")?;
        require(
            self.ones.iter().chain(&self.zeros).all(is_free),
            "a condition is on a vertex that is not free",
        )
    }

    /// The same members, as a row to search.
    pub(super) fn row(&self, plan: &Plan) -> Kind {
        if self.len() == 0 {
            return Kind::Whole;
        }
        let is_one = |v: &Vertex| self.ones.contains(v) || plan.query().include.binary_search(v).is_ok();
        let kept = plan.graph().vertices().filter(|&v| plan.is_root_from(0, v) && !self.zeros.contains(&v));
        let (ones, free) = (kept.clone().filter(is_one).collect(), kept.filter(|v| !is_one(v)).collect());
        Kind::Dense(DenseRow { ones, free, branches: Vec::new() })
    }
}

impl Pending {
    pub(crate) fn of_task(terms: Terms, conditions: Conditions, share: f64) -> Self {
        Self { share, kind: Kind::Task(Box::new(Task { terms, conditions })) }
    }

    pub(crate) fn task(&self) -> Option<&Task> {
        if let Kind::Task(task) = &self.kind { Some(task) } else { None }
    }

    /// Whether it is a task of the sweep, which cannot pause.
    #[doc(hidden)]
    pub fn is_task(&self) -> bool {
        self.task().is_some()
    }

    /// The same sets, for the row search.
    pub(crate) fn into_row(self, plan: &Plan) -> Self {
        self.task().map(|task| Self { share: self.share, kind: task.conditions.row(plan) }).unwrap_or(self)
    }
}
