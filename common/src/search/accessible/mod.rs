//! The accessible sets: those that can be built one vertex at a time, through metric sets only.
//!
//! The default engine finds the metric sets, and filters each final row. All sets of such a row are metric, so
//! adding twos to an accessible set of the row keeps it accessible. Hence the whole row is kept if its ones are
//! accessible, and is dropped if its largest set is within the size bound and is not. Otherwise it is split on a
//! two, and both sons are filtered again. Most rows pass at once, for the price of one test by [`elimination`], so
//! the compression stays.
//!
//! Take a 5-cycle as the ones, and a hub that is joined to all five as a two. The cycle is not accessible, but it
//! is with the hub. So the row is split on the hub, and only the son that holds it is kept.
//!
//! [`levels`] is the paper's own algorithm.

mod elimination;
mod levels;
#[cfg(test)]
mod tests;

pub(super) use elimination::Decisions;
pub(crate) use elimination::Eliminator;
pub(super) use levels::{Candidate, Distances, Level, LevelStep};

use super::pending::{Kind, Pending, branch_on};
use super::{Batch, Plan};
use crate::Vertex;
use crate::rows::Row;

/// A step starts no further test once it has tried so many sets.
pub(super) const MOST_TRIES: u64 = 1024;
/// The work charged for trying a set.
pub(super) const TRY_WORK: u64 = 16;

/// Adds `row` to the batch, drops it, or splits it. If a test has paused, puts the row back as it is.
/// Every set of the row up to the size bound must be metric, even below the window.
pub(super) fn filter(
    row: Row<'_>,
    plan: &Plan,
    eliminator: &mut Eliminator,
    batch: &mut Batch,
    pending: &mut Vec<Pending>,
) {
    let (graph, window) = (plan.graph(), plan.window());
    let room = window.room(row.ones.len(), row.twos.len());
    if room.is_empty() {
        return;
    }
    let Some(residue) = eliminator.residue(graph, row.ones, &plan.decisions) else {
        return defer(row, pending);
    };
    if residue.is_empty() {
        return batch.push(row.ones, row.twos);
    }
    // Adding a leaf makes no set accessible, so only a vertex with two neighbours in the row can help.
    // The likeliest has most neighbours in the residue.
    let in_row = |v| row.ones.binary_search(v).is_ok() || row.twos.binary_search(v).is_ok();
    let helps = |v: &u32| graph.neighbours(*v).iter().filter(|u| in_row(u)).nth(1).is_some();
    let contacts = |v: &u32| residue.iter().filter(|&&u| graph.adjacent(u, *v)).count();
    let Some(two) = row.twos.iter().copied().filter(helps).max_by_key(contacts).filter(|_| room.end > 1)
    else {
        return;
    };
    if row.ones.len() + row.twos.len() <= window.max {
        match eliminator.residue(graph, &[row.ones, row.twos].concat(), &plan.decisions) {
            None => return defer(row, pending),
            Some(residue) if !residue.is_empty() => return,
            Some(_) => {}
        }
    }
    let sons = branch_on(row, two);
    pending.extend(sons.map(|(ones, twos)| Pending { share: 0.0, kind: Kind::Unfiltered { ones, twos } }));
}

impl Eliminator {
    /// Whether the metric `set` is accessible. `None` if the test has paused, and needs another call.
    pub(crate) fn try_accessible(&mut self, plan: &Plan, set: &[Vertex]) -> Option<bool> {
        let mut set = set.to_vec();
        set.sort_unstable();
        self.residue(plan.graph(), &set, &plan.decisions).map(|residue| residue.is_empty())
    }
}

/// Leaves a row to be filtered later.
pub(super) fn defer(row: Row<'_>, pending: &mut Vec<Pending>) {
    let kind = Kind::Unfiltered { ones: row.ones.to_vec(), twos: row.twos.to_vec() };
    pending.push(Pending { share: 0.0, kind });
}
