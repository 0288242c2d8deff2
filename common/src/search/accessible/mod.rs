//! The accessible sets: those that can be built one vertex at a time, through metric sets only.
//!
//! The default engine sifts the final rows of the metric search, which keeps their compression. `levels` is
//! the paper's own way.

mod levels;
#[cfg(test)]
mod tests;
mod tower;

pub(super) use levels::{Climb, Distances, Level};
pub(super) use tower::Decisions;
pub(crate) use tower::Towers;

use super::pending::{Kind, Pending};
use super::{Batch, Plan};
use crate::rows::Row;

/// Batches a row of metric sets if all of them are accessible, drops it if none is, and otherwise splits it.
/// Puts it back as it is, if that is not yet known.
///
/// Every set of the row up to the size bound must be metric, even below the window. Then a set of the row is
/// accessible as soon as one of its subsets in the row is.
pub(super) fn sift(
    row: Row<'_>,
    plan: &Plan,
    towers: &mut Towers,
    batch: &mut Batch,
    pending: &mut Vec<Pending>,
) {
    let (graph, window) = (plan.graph(), plan.window());
    let room = window.room(row.ones.len(), row.twos.len());
    if room.is_empty() {
        return;
    }
    let Some(obstacle) = towers.obstacle(graph, row.ones, &plan.decisions) else {
        return put_off(row, pending);
    };
    if obstacle.is_empty() {
        return batch.push(row.ones, row.twos);
    }
    // Adding a leaf makes no set accessible, so only a vertex with two neighbours in the row can help.
    // The likeliest has most neighbours in the obstacle.
    let in_row = |v| row.ones.binary_search(v).is_ok() || row.twos.binary_search(v).is_ok();
    let helps = |v: &u32| graph.neighbours(*v).iter().filter(|u| in_row(u)).nth(1).is_some();
    let grip = |v: &u32| obstacle.iter().filter(|&&u| graph.adjacent(u, *v)).count();
    let Some(two) = row.twos.iter().copied().filter(helps).max_by_key(grip).filter(|_| room.end > 1) else {
        return;
    };
    if row.ones.len() + row.twos.len() <= window.max {
        match towers.obstacle(graph, &[row.ones, row.twos].concat(), &plan.decisions) {
            None => return put_off(row, pending),
            Some(obstacle) if !obstacle.is_empty() => return,
            Some(_) => {}
        }
    }
    let twos: Vec<_> = row.twos.iter().copied().filter(|&v| v != two).collect();
    let mut more = row.ones.to_vec();
    more.insert(more.partition_point(|&v| v < two), two);
    let sons = [(row.ones.to_vec(), twos.clone()), (more, twos)];
    pending.extend(sons.map(|(ones, twos)| Pending { share: 0.0, kind: Kind::Unsifted { ones, twos } }));
}

/// Leaves a row to be sifted later.
pub(super) fn put_off(row: Row<'_>, pending: &mut Vec<Pending>) {
    let kind = Kind::Unsifted { ones: row.ones.to_vec(), twos: row.twos.to_vec() };
    pending.push(Pending { share: 0.0, kind });
}
