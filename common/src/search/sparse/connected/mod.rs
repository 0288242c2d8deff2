//! The last levels of connected sets, when no row is to be listed.
//!
//! Both ways here finish a row in one call, by plain recursion. That saves the frames that let a search pause, so
//! they take on only as many levels as are sure to be quick.

mod count;
mod formulas;
mod tally;
mod triangles;

pub(super) use self::count::Counter;
pub(super) use self::tally::Tallier;
use super::node::Node;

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
