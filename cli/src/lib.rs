//! Lists, counts and samples the metric, convex and connected vertex sets of a graph.
//!
//! A [`Plan`] is a [`Query`] that has been checked against a [`Graph`]. A [`Runner`] answers questions about it, on
//! this machine or on a cluster. Vertices are positions from 0, and [`Graph::names`] gives their names.
//!
//! ```
//! use std::time::Duration;
//! use wildsets::{Family, Graph, Plan, Query, Runner};
//!
//! let square = Graph::numbered(4, &[(0, 1), (1, 2), (2, 3), (3, 0)])?; // or wildsets::read(path)?.graph
//! let mut query = Query::new(Family::Convex);
//! query.min_size = 3;
//! let plan = Plan::new(square.into(), query)?;
//!
//! let runner = Runner::default()
//!     .time_limit(Duration::from_secs(3600))
//!     .on_progress(|progress| eprintln!("{} sets so far", progress.sets));
//! assert_eq!(runner.count(&plan)?, 1u8.into());
//! assert_eq!(runner.sets(&plan).collect::<Result<Vec<_>, _>>()?, [[0, 1, 2, 3]]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | feature | default | adds |
//! |---|---|---|
//! | `command` | yes | the `wildsets` binary |
//! | `client` | yes | the module `client`, whose `Client` is the [`Executor`] that searches on a cluster |
//! | `service` | yes | `client`, and in the binary `--head` and the commands of a cluster |
//!
//! With `default-features = false` the library works on one machine, and builds no network code and no C.

mod checkpoint;
mod counts;
mod error;
mod hopeless;
mod iter;
mod merge;
mod progress;
mod questions;
pub mod report;
mod runner;
mod shapes;

// Shared with the binary.
#[doc(hidden)]
pub mod count_text;
#[doc(hidden)]
pub mod save;

use std::path::Path;

#[doc(hidden)]
pub use checkpoint::Target;
pub use error::Error;
pub use iter::{Row, Rows, Sets};
pub use progress::Progress;
pub use runner::{Ending, Runner};
pub use wildsets_common::answer::{Footer, Style};
pub use wildsets_common::counting::{ByVertex, Error as MethodError, Method, SweepCost};
pub use wildsets_common::executor::Executor;
pub use wildsets_common::membership::{Fault, NoHull, check, hull};
pub use wildsets_common::objective::{Best, Objective, ObjectiveError, Score};
pub use wildsets_common::rows::{Members, Tally};
pub use wildsets_common::sampling::{Draws, Effort, Estimate, Guess};
pub use wildsets_common::search::{Part, Plan, PlanError};
pub use wildsets_common::shapes::{Orbits, Shape};
pub use wildsets_common::{BigUint, Family, Graph, Query, Vertex, Window, formats, graph, query};
#[cfg(feature = "client")]
pub use wildsets_proto::client;

/// What it takes to write an [`Executor`] of your own.
pub mod executor {
    pub use wildsets_common::executor::{ExecutorError, Local};
    pub use wildsets_common::search::{Batch, Keep, Sink};
}

/// Reads a file that holds one graph, in any format. [`formats::open`] takes options, and files of many graphs.
pub fn read(path: impl AsRef<Path>) -> Result<formats::Loaded, Error> {
    let mut graphs = formats::open(&path, &formats::Options::default())?;
    match (graphs.next().transpose()?, graphs.next().transpose()?) {
        (Some(loaded), None) => Ok(loaded),
        _ => Err(Error::Invalid(format!("{} does not hold exactly one graph", path.as_ref().display()))),
    }
}

#[cfg(doctest)]
#[doc = include_str!(concat!("../", env!("CARGO_PKG_README")))]
struct Readme;
