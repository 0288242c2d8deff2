//! Cuts a row of members down to the sets that are within a bound on weight.
//!
//! Twos that do not fit beside the ones become zeros. The row is then final if its heaviest set in the window fits,
//! and is dropped if its lightest does not. Otherwise it is split on its heaviest two, and both sons are treated in
//! the same way. Each takes one sort of its twos.
//!
//! With a bound of 4, and twos that weigh 2 and 3, the row `22` becomes `20` and `01`.

use super::Batch;
use super::pending::{Kind, Pending, branch_on};
use crate::Window;
use crate::query::Weights;
use crate::rows::Row;

/// How many of these weights, taken in turn, fit in `slack`.
pub(crate) fn fitting(weights: impl IntoIterator<Item = u128>, mut slack: u128) -> usize {
    weights.into_iter().map_while(|weight| slack.checked_sub(weight).map(|left| slack = left)).count()
}

/// Adds `row` to the batch if all its sets in the window are light enough. Otherwise branches on its heaviest two.
pub(super) fn trim(
    row: Row<'_>,
    weights: &Weights,
    window: Window,
    batch: &mut Batch,
    pending: &mut Vec<Pending>,
) {
    let weight = |v: &u32| weights.of[*v as usize];
    let Some(slack) = weights.slack(row.ones.iter().copied()) else { return };
    let twos: Vec<_> = row.twos.iter().copied().filter(|v| weight(v) <= slack).collect();
    let mut by_weight = twos.clone();
    by_weight.sort_by_key(weight);

    let room = window.room(row.ones.len(), twos.len());
    if room.is_empty() || fitting(by_weight.iter().map(weight), slack) < room.start {
        return;
    }
    if fitting(by_weight.iter().rev().map(weight), slack) >= room.end - 1 {
        return batch.push(row.ones, &twos);
    }
    let heaviest = by_weight[by_weight.len() - 1];
    let sons = branch_on(Row { twos: &twos, ..row }, heaviest);
    pending.extend(sons.map(|(ones, twos)| Pending { share: 0.0, kind: Kind::Overweight { ones, twos } }));
}
