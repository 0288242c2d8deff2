//! What the programs of wildsets share besides the search and the wire. It is internal, and may change in any
//! release: depend on the crate `wildsets` instead.

#[cfg(feature = "daemon")]
pub mod daemon;
pub mod files;
pub mod page;
pub mod units;
