//! A few numbers that describe a pending row, by which a probe groups similar rows.

use super::Plan;
use super::pending::{Kind, Pending};

/// A son is deeper than its father, or as deep with fewer branches. That lowers the variance, and no more.
pub(super) struct Outline {
    pub depth: usize,
    pub ones: usize,
    /// Zero until the row has been stepped on.
    pub branches: usize,
    pub free: usize,
    /// For a row that does not list its free vertices, about how many adjoin its ones and its next branch.
    pub near: usize,
}

impl Pending {
    pub(super) fn outline(&self, plan: &Plan) -> Outline {
        let (depth, ones, branches, free) = match &self.kind {
            // Roots come by falling degree, so the first few are unlike the rest.
            Kind::Roots { from, to } => (0, 0, (to - from) as usize, 32 * (from + 1).ilog2() as usize),
            Kind::Sparse(row) => (1 + 2 * row.ones.len(), row.ones.len(), row.branches.len(), 0),
            Kind::Dense(row) => (2 + 2 * row.ones.len(), row.ones.len(), row.branches.len(), row.free.len()),
            Kind::Overweight { ones, twos } | Kind::Unfiltered { ones, twos } => {
                (usize::MAX - twos.len(), 0, 0, 32 * ones.len())
            }
            _ => (0, 0, 0, 0),
        };
        let near = match &self.kind {
            Kind::Sparse(row) => {
                let ends =
                    row.ones.iter().chain(row.branches.last()).flat_map(|&v| plan.graph().neighbours(v));
                let arcs = ends.filter(|&&v| plan.is_root_from(row.first, v)).count();
                arcs.saturating_sub(row.zeros.len() + 2 * row.ones.len())
            }
            _ => 0,
        };
        Outline { depth, ones, branches, free, near }
    }
}
