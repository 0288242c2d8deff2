//! The trait [`Rule`], which gives the first state of a pass and the sons of a state when a vertex is decided. Metric
//! sets, convex sets and listed rows implement it. Connected sets have joins, and do not use it.

use super::convex::Convex;
use super::layout::Layout;
use super::metric::Metric;
use crate::counting::{Halt, Meter};

/// The states of a family, for the vertices of one layout. Equal states must have the same ways to finish, and
/// every state after the last vertex must be a member's.
pub(super) trait Rule: Sync {
    /// The state before any vertex is decided.
    fn first(&self) -> Vec<u64>;

    /// What becomes of a `state` with no one when a whole member lies elsewhere, so that no vertex may be taken.
    fn finished(&self, state: &[u64]) -> Option<Vec<u64>>;

    /// Prepares for the vertex at `position`, the next in the layout.
    fn enter(&mut self, layout: &Layout, position: usize, meter: &mut Meter) -> Result<(), Halt>;

    /// What one thread needs to decide that vertex.
    fn decider(&self) -> Box<dyn Decider + '_>;

    /// The memory of the rule's tables.
    fn bytes(&self) -> usize;
}

pub(super) trait Decider: Send {
    /// Whether `state` surely needs more than `room` further ones.
    fn needs_more_than(&mut self, state: &[u64], room: usize) -> bool;

    /// Appends the state without the vertex, or with it, unless no member has that.
    fn son(&mut self, state: &[u64], take: bool, son: &mut Vec<u64>) -> Option<()>;

    /// The work of one son of a state with so many words.
    fn work(&self, words: usize) -> usize;
}

/// The rule for metric or convex sets, with bitsets that are wide enough for the layout.
pub(super) fn geodesic(layout: &Layout, is_convex: bool) -> Result<Box<dyn Rule>, Halt> {
    fn of_width<const W: usize>(layout: &Layout, is_convex: bool) -> Box<dyn Rule> {
        if is_convex { Box::new(Convex::<W>::new(layout)) } else { Box::new(Metric::<W>::new(layout)) }
    }
    Ok(match layout.len().div_ceil(64) {
        ..=1 => of_width::<1>(layout, is_convex),
        2 => of_width::<2>(layout, is_convex),
        3..=4 => of_width::<4>(layout, is_convex),
        5..=8 => of_width::<8>(layout, is_convex),
        9..=16 => of_width::<16>(layout, is_convex),
        17..=64 => of_width::<64>(layout, is_convex),
        65..=256 => of_width::<256>(layout, is_convex),
        _ => return Err(Halt::TooWide),
    })
}
