//! Counts by the sweep in messages: what a job asks for, and the sets that lie in no row.

use wildsets_common::BigUint;
use wildsets_common::counting::{Method, Options};
use wildsets_common::rows::Tally;
use wildsets_common::search::task::{Detail, Terms};
use wildsets_common::search::{Keep, Plan};

use crate::batch::Bounds;
use crate::convert::Invalid;
use crate::v1;

impl v1::Sweep {
    /// The message for these terms, with so many bytes for each task.
    pub fn new(terms: Terms, memory: u64) -> Self {
        Self { only: !terms.may_search, total_only: terms.detail == Detail::Total, memory }
    }
}

impl v1::Spec {
    /// The terms of the job's first task, unless it is a row search from the start. `plan` is the spec's.
    pub fn terms(&self, plan: &Plan) -> Result<Option<Terms>, Invalid> {
        let Some(sweep) = &self.sweep else { return Ok(None) };
        let detail = match self.keep() {
            Keep::Tally | Keep::Sizes if sweep.total_only && self.objective.is_none() => Detail::Total,
            Keep::Tally => Detail::Affordable,
            Keep::Sizes if self.objective.is_none() => Detail::Sizes,
            _ => return Err(Invalid::Spec("sweep needs count_only, and goes with no other question")),
        };
        let method = if sweep.only { Method::Sweep } else { Method::Auto };
        Terms::new(plan, method, detail)
            .map_err(|_| Invalid::Spec("this family or engine cannot use the sweep"))
    }

    /// About the most bytes that one of its tasks may take.
    pub fn task_memory(&self) -> u64 {
        self.sweep.map(|sweep| sweep.memory).filter(|&bytes| bytes > 0).unwrap_or(Options::default().memory)
    }
}

impl v1::SweptSets {
    pub(crate) fn new((size, sets): (Option<usize>, &BigUint)) -> Self {
        Self { size: size.map(|size| size as u32), sets: sets.to_bytes_le().into() }
    }

    /// Adds the sets to `tally`, if they fit `bounds`.
    pub(crate) fn add_to(&self, bounds: Bounds, tally: &mut Tally) -> Option<()> {
        let (size, sets) = (self.size.map(|size| size as usize), BigUint::from_bytes_le(&self.sets));
        tally.add_checked_sets(size, &sets, bounds.vertices, bounds.window)
    }
}
