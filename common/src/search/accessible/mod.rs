//! The accessible sets: those that can be built one vertex at a time, through metric sets only.
//!
//! The default engine filters the final rows of the metric search, which keeps their compression. `levels` is
//! the paper's own way.

mod elimination;
mod levels;
#[cfg(test)]
mod tests;

pub(super) use elimination::Decisions;
pub(crate) use elimination::Eliminator;
pub(super) use levels::{Distances, Level, LevelStep};

use super::pending::{Kind, Pending, branch_on};
use super::{Batch, Plan};
use crate::rows::Row;

/// Batches a row of metric sets if all of them are accessible, drops it if none is, and otherwise splits it.
/// Puts it back as it is, if that is not yet known.
///
/// Every set of the row up to the size bound must be metric, even below the window. Then a set of the row is
/// accessible as soon as one of its subsets in the row is.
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

/// Leaves a row to be filtered later.
pub(super) fn defer(row: Row<'_>, pending: &mut Vec<Pending>) {
    let kind = Kind::Unfiltered { ones: row.ones.to_vec(), twos: row.twos.to_vec() };
    pending.push(Pending { share: 0.0, kind });
}
