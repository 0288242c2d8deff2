//! The last levels of connected sets, when no row is to be listed.
//!
//! All three ways here finish a row in one call, by plain recursion. That saves the frames that let a search pause, so
//! they take on only as many levels as are sure to be quick.

mod count;
mod formulas;
mod tally;
mod triangles;
mod weighted;

pub(super) use self::count::Counter;
pub(super) use self::tally::Tallier;
pub(super) use self::weighted::WeightedCounter;
use super::node::Node;
use crate::Window;
use crate::rows::Tally;

/// A bound on the arcs that one call follows, unless a single scan of the row takes more.
const QUICK: usize = 1 << 25;

/// Whether it is quick to branch so many `levels` deep from `node`, and to scan the near vertices of each row.
#[inline]
pub(super) fn is_quick(node: &Node, levels: usize) -> bool {
    let (near, degree) = (node.near().len(), node.graph.greatest_degree_from(node.first()).max(1));
    let widths = (1..=levels).chain([levels]).map(|level| near + level * degree);
    levels == 0 || { widths }
        .try_fold(degree, |arcs, width| arcs.checked_mul(width).filter(|&arcs| arcs <= QUICK))
        .is_some()
}

/// Tallies so many sets that are one `short` of the size bound, and so many that are `full`. Each short one stands
/// for a row, and the full ones are shared out evenly as their twos. So the rows stay in step with the work, and
/// their number cannot overflow.
fn add_last_sizes(tally: &mut Tally, window: Window, short: u64, full: u128) {
    let Some(twos) = full.checked_div(short.into()) else { return };
    let (ones, longer) = (window.max - 1, (full % u128::from(short)) as u64);
    for (twos, rows) in [(twos as usize, short - longer), (twos as usize + 1, longer)] {
        tally.add(ones, twos, if ones + twos >= window.min { rows } else { 0 });
    }
}
