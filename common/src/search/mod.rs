//! The row search: finds a family as disjoint 012-rows, by depth-first branching.
//!
//! A *pending* row has ones, zeros and *free* vertices, and stands for the members that hold the ones and no zero.
//! A step replaces it by *sons*: final rows, whose sets within the size window are all members, and further pending
//! rows. The invariant is that every member lies in exactly one row, final or pending. A row's sons depend on the
//! graph, the query and that row alone. So a row may move to any thread or machine, and the final rows are always
//! the same.
//!
//! One step serves every family. To *branch* on some vertices is to make a son for each, in which it is a one and
//! the earlier vertices of the list are zeros. Suppose that the row's ones are a member.
//!
//! - A free vertex is *simple* if the ones stay a member with it.
//! - It *gains* the vertices that become simple once it is a one, and *clashes* with those that stop being simple.
//! - The step branches on neighbours of the ones until those that are left are simple, and neither gain nor clash.
//!   These become the twos of a final row. That is right because membership is a condition on pairs, and no pair
//!   clashes.
//! - Any member that is still missing holds a vertex that is not simple, and that no single two gains. The step
//!   ends by branching on such vertices, the *jumps*.
//!
//! If the ones are no member, the step branches on their *repairs*: free vertices of which every member holds one.
//!
//! Take the connected sets of the path a-b-c-d, with b a one. Both a and c are simple, and c gains d. So the step
//! branches on c, and `2100` is final. In the son for c nothing gains, so `2112` is final.
//!
//! A step takes polynomial time, and the stack holds only the rows along one path of the search. The number of
//! steps can be exponential, and not every pending row has a member.
//!
//! | module | does |
//! |---|---|
//! | `dense`, `sparse` | the step with bitsets, and with adjacency lists for the small sets of a large graph |
//! | `knapsack`, `accessible` | cut final rows down to a bound on weight, and to the accessible sets |
//! | `shapes` | counts final rows by shape |
//! | `reference`, `superclause` | the paper's own algorithms |
//! | `stack`, `threads`, `part` | run the steps on one thread, on several, and in independent processes |
//! | `probe` | estimates the size of a search |

mod accessible;
pub(crate) mod bits;
mod dense;
pub(crate) mod knapsack;
mod matrix;
mod memory;
mod outline;
mod part;
mod pending;
mod plan;
pub(crate) mod probe;
mod reference;
mod shapes;
mod sparse;
mod stack;
mod superclause;
#[doc(hidden)]
pub mod task;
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
pub use shapes::{ShapeCounter, shapes_by_formulas};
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
