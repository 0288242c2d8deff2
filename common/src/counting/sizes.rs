//! How finely the sweep tells the sizes of sets apart.
//!
//! Sets are counted in *buckets* by their number of ones. A count with no bounds needs one bucket, a lower bound
//! above 1 needs one for each size up to it, and so does an upper bound. A count by size needs one for every size.

use crate::search::Plan;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Sizes {
    /// The first bucket whose sets count in the end.
    pub(super) min: usize,
    pub(super) last: usize,
    /// Whether the last bucket holds all greater sizes too. If not, they are dropped.
    pub(super) is_open: bool,
}

impl Sizes {
    /// A bucket for each size.
    pub fn exact(plan: &Plan) -> Self {
        Self { min: plan.window().min, last: plan.window().max, is_open: false }
    }

    /// Just enough buckets to tell whether a set lies in the window.
    pub fn coarse(plan: &Plan) -> Self {
        let (window, vertices) = (plan.window(), plan.graph().vertex_count() - plan.query().exclude.len());
        match window.min <= vertices && vertices <= window.max {
            // The empty set has a state of its own, and the last step drops that by its span.
            true if window.min == 1 => Self { min: 0, last: 0, is_open: true },
            true => Self { min: window.min, last: window.min, is_open: true },
            false => Self::exact(plan),
        }
    }

    /// The number of buckets for the subsets of so many vertices.
    pub(super) fn buckets(self, vertices: usize) -> usize {
        vertices.min(self.last) + 1
    }

    /// The bucket for a set of this size, or for the union of two sets whose buckets add up to it.
    #[inline]
    pub(super) fn bucket(self, size: usize) -> Option<usize> {
        (size <= self.last || self.is_open).then_some(size.min(self.last))
    }
}
