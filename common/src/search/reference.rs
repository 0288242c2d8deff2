//! The reference engine, `--engine superclause`: the paper's own algorithms, as a second opinion on the default
//! one.

use super::accessible::{Distances, Eliminator, Level, LevelStep};
use super::pending::{ForeignRow, Kind, Pending, require};
use super::superclause::{ClauseRow, Formula, Step};
use super::{Batch, Plan, PlanError};
use crate::query::Filter;
use crate::{Graph, Query};

/// The most vertices that it takes, since it keeps something for every pair.
pub(super) const MAX_VERTICES: usize = 1024;

#[derive(Debug)]
pub(super) enum Reference {
    /// Section 5, for the metric, convex and connected sets.
    Superclauses(Formula),
    /// Theorem 2, for the accessible sets.
    Levels(Distances),
}

impl Reference {
    pub fn new(graph: &Graph, query: &Query) -> Result<Self, PlanError> {
        if graph.vertex_count() > MAX_VERTICES {
            return Err(PlanError::TooManyVertices(graph.vertex_count()));
        }
        let family = query.family.properties();
        Ok(match family.filter {
            Filter::Accessible => Self::Levels(Distances::new(graph)),
            Filter::None => {
                Self::Superclauses(Formula::new(graph, family.condition, query.window(graph).max)?)
            }
        })
    }

    /// The row that stands for the whole search.
    pub fn first(&self, plan: &Plan) -> Kind {
        match self {
            Self::Superclauses(_) => Kind::Clause(ClauseRow::first(plan)),
            Self::Levels(_) => Kind::Level(Level::first(plan)),
        }
    }

    pub fn admit(&self, plan: &Plan, kind: &Kind) -> Result<(), ForeignRow> {
        match (self, kind) {
            (Self::Superclauses(formula), Kind::Clause(row)) => row.admit(plan, formula),
            (Self::Levels(_), Kind::Level(level)) => level.admit(plan),
            (Self::Levels(_), Kind::Candidate(candidate)) => candidate.admit(plan),
            _ => require(false, "it is another engine's"),
        }
    }

    /// Replaces an admitted row by its sons, and returns the work spent.
    pub fn step(
        &self,
        plan: &Plan,
        eliminator: &mut Eliminator,
        Pending { share, kind }: Pending,
        batch: &mut Batch,
        pending: &mut Vec<Pending>,
    ) -> u64 {
        match (self, kind) {
            (Self::Superclauses(formula), Kind::Clause(row)) => {
                Step { plan, formula, batch, pending }.run(row, share)
            }
            (Self::Levels(distances), Kind::Level(level)) => {
                LevelStep::new(plan, distances, eliminator).run(level, share, batch, pending)
            }
            (Self::Levels(distances), Kind::Candidate(candidate)) => {
                LevelStep::new(plan, distances, eliminator).resume(candidate, share, pending)
            }
            _ => 1,
        }
    }
}
