//! Finds the best members of a family by branch and bound, without listing it.
//!
//! A *pending* row has ones, zeros and free vertices, as in the row search, and a *bound* on the value of its members.
//! The *ranking* holds the best members found, and its *floor* is the last of them once there are enough. The invariant
//! is that each of the best members is in the ranking or in a pending row. So the ranking is the answer once no row is
//! pending, and until then no member has a higher value than both the best set found and every pending bound.
//!
//! A step takes a row, and
//!
//! 1. adds the ones and zeros that the family forces, and offers the ones to the ranking if they are a member;
//! 2. bounds the other members, and drops the row if none can beat the floor;
//! 3. fixes each vertex of which the bound shows that a set which beats the floor must hold it, or cannot;
//! 4. starts again if step 3 fixed a one or many zeros, and otherwise branches on one vertex.
//!
//! A set's *value* is its score as an integer, with ties going to the smaller set. Of equal values, the first in
//! lexicographic order wins. So the order of sets is total, and a set is ranked once however often it is offered. So
//! although the rows depend on when the floor rises, the answer is the same for any threads, satellites or failures.
//! The problem is NP-hard: a step takes polynomial time, and the number of steps can be exponential.
//!
//! Take the path a-b-c with scores 3, -2 and 1, and ask for one set. The row with a as its one offers {a}, and the
//! floor becomes 3. To gain 1 at c costs 2 at b, so the row is dropped. The sets without a score at most 1, so their
//! row is dropped too.
//!
//! | module | does |
//! |---|---|
//! | `problem`, `ranking` | turn scores into integer *values*, and keep the best sets |
//! | `pending`, `node` | hold a row, as it travels and while it is stepped on |
//! | `step`, `roots` | the step, on a row with ones and on one without |
//! | `geodesics` | forces what metric and convex sets need |
//! | `reach` | bounds a row by the best vertices at each distance, which suits small sets |
//! | `relaxation`, `shares`, `ascent`, `tree` | bound it as a Steiner arborescence problem, which suits large ones |
//! | `stack`, `threads` | run the steps on one thread, and on several |

mod ascent;
mod geodesics;
mod node;
mod pending;
mod problem;
mod ranking;
mod reach;
mod relaxation;
mod roots;
mod shares;
mod stack;
mod step;
#[cfg(test)]
mod tests;
mod threads;
mod tree;

pub use pending::{Foreign, Pending};
pub use problem::Problem;
pub use ranking::Ranking;
pub use stack::Stack;
pub use threads::run;

/// A set's score in whole units, less a fraction of a unit for each vertex: see [`ranking::Scale`]. More is better.
type Value = i128;
/// A vertex, by its position in the order of falling potential.
type Rank = u32;

/// Beyond any value, and small enough that a few of it can be added.
const INFINITE: Value = 1 << 124;
