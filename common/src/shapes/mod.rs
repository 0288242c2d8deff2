//! Counts sets by *shape*, the isomorphism class of the subgraph that a set induces, and counts each vertex by
//! *orbit*, its place in a shape up to symmetry.
//!
//! The search finds the sets as final rows, and the counts of each row go in the batch. So these counts serve every
//! family, for sets of up to 8 vertices by shape and 5 by orbit. They add up over threads and satellites as a tally of
//! rows does.
//!
//! | module | does |
//! |---|---|
//! | `shape`, `graphlets` | make a small graph canonical, and number it and its orbits |
//! | `labelled` | finds the shape of a graph that grows a vertex at a time, by one look-up a vertex |
//! | `row`, `narrow` | count the sets of any row, and faster those of a row with few twos |
//! | `formulas` | counts the connected sets of up to 5 vertices, with no search |
//! | `tally`, `orbits` | hold the counts |

mod formulas;
mod graphlets;
mod labelled;
mod narrow;
mod orbits;
mod row;
mod shape;
mod tally;
#[cfg(test)]
pub(crate) mod tests;

pub(crate) use self::formulas::Formulas;
#[doc(hidden)]
pub use self::graphlets::orbit_count;
pub use self::orbits::Orbits;
pub(crate) use self::row::{Adjacency, RowCounter, Son};
pub use self::shape::Shape;
#[doc(hidden)]
pub use self::tally::ShapeTally;
