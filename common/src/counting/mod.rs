//! Exact counts: in all, by size and by vertex.
//!
//! There are two methods. The row search pays for every row. The *sweep* is dynamic programming over a decomposition
//! of the graph: it decides the vertices for all sets at once, and pays for every distinct problem that the decided
//! vertices leave to the others. That is far less on a graph of small width, and far more on most others. By default
//! both run, and the first to finish gives the answer.
//!
//! ```
//! use std::sync::Arc;
//! use wildsets_common::counting::{self, Local, Options};
//! use wildsets_common::search::Plan;
//! use wildsets_common::{Family, Graph, Query};
//!
//! let square = Graph::numbered(4, &[(0, 1), (1, 2), (2, 3), (3, 0)])?;
//! let plan = Plan::new(Arc::new(square), Query::new(Family::Convex))?;
//! assert_eq!(counting::count(&plan, &Options::default(), &Local::new(2))?, 10u8.into());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod by_vertex;
mod cost;
pub(crate) mod diagram;
mod forecast;
mod hubs;
mod limbs;
mod meter;
pub(crate) mod race;
mod sizes;
mod sweep;
mod table;
#[doc(hidden)]
pub mod tasks;
#[cfg(test)]
pub(crate) mod tests;
mod unrank;

use std::iter::zip;
use std::sync::Arc;

pub use by_vertex::{ByVertex, VertexTally};
pub use cost::{SweepCost, search_seconds, sweep_cost};

/// The former name of [`Executor`].
#[deprecated(since = "0.2.0", note = "renamed to `Executor`")]
pub use crate::executor::Executor as Host;
pub use crate::executor::{Executor, ExecutorError, Local};

pub(crate) use meter::{Halt, Meter};
pub(crate) use sizes::Sizes;

use self::hubs::Hubs;
use self::race::{Goal, Winner, race};
use crate::BigUint;
use crate::rows::Tally;
use crate::search::{Keep, Plan};

/// The most vertices of a set under [`Method::Rejection`], so that a subset of it fits in a word.
pub(crate) const MAX_REJECTION_SIZE: usize = 64;

/// The former name of [`ExecutorError`].
#[deprecated(since = "0.2.0", note = "renamed to `ExecutorError`")]
pub type HostError = ExecutorError;

/// How to count or sample. Every method gives the same numbers.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Whichever of the others is quicker.
    #[default]
    Auto,
    /// The row search, in little memory, wherever the [`Executor`] runs it.
    Rows,
    /// The sweep: dynamic programming over a decomposition of the graph.
    Sweep,
    /// For samples only: random trees, of which some are accepted, on this machine. It needs no count.
    Rejection,
}

/// The choice of method, and its limit.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The method.
    pub method: Method,
    /// About the most bytes that the sweep, or the tables for rejection, may take. The default, 2 GiB,
    /// is the same on every machine.
    pub memory: u64,
}

impl Default for Options {
    fn default() -> Self {
        Self { method: Method::Auto, memory: 2 << 30 }
    }
}

/// Why there is no count, sample or estimate.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The executor said stop.
    #[error("stopped before the answer was complete")]
    #[non_exhaustive]
    Stopped {
        /// The rows found until then, whose sets are a lower bound.
        found: Tally,
    },
    /// The executor's search failed.
    #[error(transparent)]
    Host(ExecutorError),
    /// [`Method::Sweep`] was demanded, and does not fit.
    #[error("the sweep has too many states on this graph: raise the memory limit, or choose the method rows")]
    TooWide,
    /// [`Method::Sweep`] was demanded, and does not apply.
    #[error("this family or engine needs the row search, and cannot use the sweep: choose the method rows")]
    NeedsRows,
    /// There is nothing to draw a sample from.
    #[error("no set matches the query, so there is none to draw")]
    NoMember,
    /// [`Method::Rejection`] was demanded of a count.
    #[error(
        "the method rejection draws samples, and gives no count: choose auto, rows or sweep, or use estimate"
    )]
    OnlySamples,
    /// [`Method::Rejection`] was demanded, and its tables do not fit.
    #[error(
        "the sets may be too large for rejection, which takes up to {} vertices, 2^128 trees and the memory limit: \
         set a lower --max-size",
        MAX_REJECTION_SIZE
    )]
    TooManyTrees,
    /// [`Method::Rejection`] was demanded, and accepts so few trials that a draw takes about half a second or more.
    #[error(
        "rejection accepted only {accepted} of {tried} trials: try a lower --max-size, or --include a vertex"
    )]
    #[non_exhaustive]
    Hopeless {
        /// The trials until it gave up.
        tried: u64,
        /// How many of them gave a draw.
        accepted: u64,
    },
}

impl From<Halt> for Error {
    fn from(halt: Halt) -> Self {
        match halt {
            Halt::Stopped => Self::Stopped { found: Tally::default() },
            Halt::TooWide | Halt::OutOfMemory => Self::TooWide,
        }
    }
}

/// The number of sets that `plan` asks for.
pub fn count(plan: &Arc<Plan>, options: &Options, executor: &dyn Executor) -> Result<BigUint, Error> {
    if let Some(hubs) = Hubs::count(plan, options, executor, false)? {
        return Ok(count(&hubs.rest, options, executor)? + hubs.sets());
    }
    Ok(match race(plan, options, executor, (Goal::Count(Keep::Sizes), Sizes::coarse(plan)), &mut |_| ())? {
        Winner::Rows(tally) => tally.sets(plan.window()),
        Winner::Sweep(diagram) => diagram.members(),
    })
}

/// The number of sets of each size from 0 to the greatest of the window; zero below its least.
pub fn by_size(plan: &Arc<Plan>, options: &Options, executor: &dyn Executor) -> Result<Vec<BigUint>, Error> {
    if let Some(hubs) = Hubs::count(plan, options, executor, false)? {
        return Ok(zip(by_size(&hubs.rest, options, executor)?, hubs.by_size).map(|(a, b)| a + b).collect());
    }
    Ok(match race(plan, options, executor, (Goal::Count(Keep::Sizes), Sizes::exact(plan)), &mut |_| ())? {
        Winner::Rows(tally) => tally.by_size(plan.window()),
        Winner::Sweep(diagram) => diagram.by_bucket(),
    })
}

/// In how many of the sets each vertex lies.
pub fn by_vertex(plan: &Arc<Plan>, options: &Options, executor: &dyn Executor) -> Result<ByVertex, Error> {
    if let Some(hubs) = Hubs::count(plan, options, executor, true)? {
        let ByVertex { sets, holding } = by_vertex(&hubs.rest, options, executor)?;
        let holding = zip(holding, &hubs.holding).map(|(a, b)| a + b).collect();
        return Ok(ByVertex { sets: sets + hubs.sets(), holding });
    }
    let (window, vertices) = (plan.window(), plan.graph().vertex_count());
    let mut tally = VertexTally::new(vertices, window);
    match race(plan, options, executor, (Goal::Count(Keep::Vertices), Sizes::coarse(plan)), &mut |batch| {
        tally.add(batch)
    })? {
        Winner::Rows(_) => Ok(tally.finish()),
        Winner::Sweep(diagram) => match diagram.by_vertex(vertices, &mut Meter::new(executor, options)) {
            Err(Halt::TooWide | Halt::OutOfMemory) if options.method == Method::Auto => {
                drop(diagram);
                by_vertex(plan, &Options { method: Method::Rows, ..*options }, executor)
            }
            counts => Ok(counts?),
        },
    }
}
