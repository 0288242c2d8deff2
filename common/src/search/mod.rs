//! The search: a LIFO stack of pending 012-rows, each of which is final or is replaced by disjoint sons.
//!
//! A row's sons depend on the graph, the query and that row alone. So a row may move to any thread or
//! machine, and the set of final rows is always the same.
//!
//! One step serves every family. Say a row's ones are a member. A free vertex is *simple* if the ones stay
//! a member with it. A simple vertex *gains* the vertices that become simple once it is a one, and *clashes*
//! with those that stop being so. The step branches on neighbours of the ones until those that are left are
//! simple and neither gain nor clash: they are the twos of a final row. Whatever members remain hold a
//! vertex further off, and the step ends by branching on such *jumps*. If the ones are no member, it
//! branches on their *repairs*, of which every member holds one. `dense` does this with bitsets, `sparse` with
//! adjacency lists, for the small sets of a large graph.
//!
//! `accessible` filters the metric rows, and `paper` leads to the paper's own algorithms.

mod accessible;
pub(crate) mod bits;
mod dense;
pub(crate) mod knapsack;
mod memory;
mod outline;
mod part;
mod pending;
mod plan;
pub(crate) mod probe;
mod reference;
mod sparse;
mod stack;
mod superclause;
#[cfg(test)]
pub(crate) mod tests;
mod threads;

pub(crate) use accessible::Eliminator;
pub(crate) use dense::set::Set;
#[doc(hidden)]
pub use part::Assignment;
pub use pending::{ForeignRow, Pending};
pub use plan::{Plan, PlanError};
#[doc(hidden)]
pub use stack::Stack;
#[doc(hidden)]
pub use superclause::trace;
pub use threads::{Sink, run};

#[doc(hidden)]
pub use crate::answer::{InvalidPart, Part, Stamp};
pub use crate::rows::{Batch, Keep};

/// The former name of [`Batch`].
#[deprecated(since = "0.2.0", note = "renamed to `Batch`")]
pub type Harvest = Batch;
