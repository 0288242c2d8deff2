//! Lists, counts and samples the metric, convex and connected vertex sets of a graph.
//!
//! A [`Query`] names a [`Family`] of vertex sets of a [`Graph`]. The [`search`] finds the family as disjoint
//! 012-rows: a [`rows::Row`] stands for the sets that hold all its ones, any of its twos, and nothing else.
//!
//! ```
//! use std::ops::ControlFlow;
//! use std::sync::Arc;
//!
//! use wildsets_common::rows::Tally;
//! use wildsets_common::search::{self, Batch, Keep, Plan};
//! use wildsets_common::{Family, Graph, Query};
//!
//! let square = Graph::numbered(4, &[(0, 1), (1, 2), (2, 3), (3, 0)])?;
//! let mut query = Query::new(Family::Convex);
//! query.min_size = 3;
//! let plan = Plan::new(Arc::new(square), query)?;
//!
//! let (mut sets, mut tally) = (Vec::new(), Tally::default());
//! let mut sink = |batch: &Batch| {
//!     sets.extend(batch.rows.iter().flat_map(|row| row.members(plan.window())));
//!     tally.merge(&batch.tally);
//!     ControlFlow::Continue(())
//! };
//! let threads = 2;
//! let pending = search::run(&plan, vec![plan.root()], threads, Keep::Rows, &mut sink);
//!
//! assert!(pending.is_empty());
//! assert_eq!(sets, [[0, 1, 2, 3]]);
//! assert_eq!(tally.sets(plan.window()), 1u8.into());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`formats`] reads graph files, [`answer`] writes rows, and [`membership`] judges a single set.

pub mod answer;
pub mod cnf;
pub mod counting;
pub mod executor;
pub mod formats;
pub mod graph;
pub mod membership;
pub mod objective;
pub mod query;
pub mod rows;
pub mod sampling;
pub mod search;
pub mod shapes;
pub mod verify;

#[doc(hidden)]
pub mod best;
#[doc(hidden)]
pub mod checkpoint;
#[doc(hidden)]
pub mod codec;
#[cfg(any(test, feature = "testing"))]
#[doc(hidden)]
pub mod testing;

mod random;

pub use graph::{Graph, Vertex};
pub use num_bigint::BigUint;
pub use query::{Family, Query, Window};
