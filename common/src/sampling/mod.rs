//! Uniform samples, and estimates for searches that are too large to finish.
//!
//! There are three ways to draw a member. After a sweep, `diagram` finds the member at a random rank. After a row
//! search, `reservoir` picks a row in proportion to its sets, and then one of those. `rejection` needs no count,
//! but suits only small sets. By default, `interleave` draws by rejection until a count has finished.

mod diagram;
mod estimate;
mod interleave;
mod rejection;
mod reservoir;
mod shuffle;
#[cfg(test)]
mod tests;
mod warning;

use std::ops::ControlFlow::{self, Continue};
use std::sync::Arc;

pub use estimate::{Effort, Estimate, Guess, estimate};
#[doc(hidden)]
pub use reservoir::Reservoir;
pub use shuffle::shuffled;

use crate::Vertex;
use crate::counting::race::{Goal, Winner, race};
use crate::counting::{Error, Executor, Halt, Meter, Method, Options, Sizes};
use crate::rows::{Row, Tally};
use crate::search::{Batch, Keep, Plan};

/// Takes each member of a sample, and may say that it has had enough.
type Each<'a> = &'a mut dyn FnMut(&[Vertex]) -> ControlFlow<()>;

/// Independent draws, so with repeats. Fewer draws from the same seed are the first of these.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Draws {
    /// How many.
    pub count: u64,
    /// The seed of all random choices.
    pub seed: u64,
}

/// Draws members exactly uniformly, and shows `each` of them, in order, until it breaks.
///
/// The sample depends on the plan, the options, the seed and the release; never on the executor or on timing.
/// Draws that were shown before an error are as uniform as any.
///
/// ```
/// use std::ops::ControlFlow::Continue;
/// use std::sync::Arc;
/// use wildsets_common::counting::{Local, Options};
/// use wildsets_common::sampling::{self, Draws};
/// use wildsets_common::search::Plan;
/// use wildsets_common::{Graph, Query};
///
/// let plan = Plan::new(Arc::new(Graph::numbered(3, &[(0, 1), (1, 2)])?), Query::default())?;
/// sampling::sample(&plan, Draws { count: 100, seed: 1 }, &Options::default(), &Local::new(1), &mut |set| {
///     assert_ne!(set, [0, 2]);
///     Continue(())
/// })?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn sample(
    plan: &Arc<Plan>,
    draws: Draws,
    options: &Options,
    executor: &dyn Executor,
    each: &mut dyn FnMut(&[Vertex]) -> ControlFlow<()>,
) -> Result<(), Error> {
    match options.method {
        Method::Auto => interleave::sample(plan, draws, options, executor, each),
        Method::Rejection => rejection::sample(plan, draws, options, executor, each),
        Method::Rows | Method::Sweep => after_count(plan, draws, options, executor, each),
    }
}

/// Counts the members by the row search or the sweep, and draws from whichever finishes.
fn after_count(
    plan: &Arc<Plan>,
    draws: Draws,
    options: &Options,
    executor: &dyn Executor,
    each: Each<'_>,
) -> Result<(), Error> {
    match race(plan, options, executor, (Goal::Sample, Sizes::coarse(plan)), &mut |_| ())? {
        Winner::Rows(tally) => from_rows(plan, &tally, draws, executor, each),
        Winner::Sweep(diagram) => {
            let meter = &mut Meter::new(executor, options);
            match diagram.check_memory(meter) {
                Ok(()) => return diagram::sample(&diagram, plan.window(), draws, meter, each),
                Err(Halt::TooWide | Halt::OutOfMemory) if options.method == Method::Auto => {}
                Err(halt) => return Err(halt.into()),
            }
            drop(diagram);
            after_count(plan, draws, &Options { method: Method::Rows, ..*options }, executor, each)
        }
    }
}

/// Searches again, for the rows that are drawn from their `tally`.
fn from_rows(
    plan: &Arc<Plan>,
    tally: &Tally,
    draws: Draws,
    executor: &dyn Executor,
    each: Each<'_>,
) -> Result<(), Error> {
    let mut reservoir = Reservoir::new(plan.window(), draws);
    reservoir.expect(tally, executor)?;
    fill(&mut reservoir, plan, executor)?;
    reservoir.members(each)
}

/// Draws final rows exactly uniformly, however many sets they hold, and shows `each` of them until it breaks.
pub fn sample_rows(
    plan: &Arc<Plan>,
    draws: Draws,
    executor: &dyn Executor,
    each: &mut dyn FnMut(Row<'_>) -> ControlFlow<()>,
) -> Result<(), Error> {
    let mut reservoir = Reservoir::new(plan.window(), draws);
    fill(&mut reservoir, plan, executor)?;
    reservoir.rows(each)
}

fn fill(reservoir: &mut Reservoir, plan: &Arc<Plan>, executor: &dyn Executor) -> Result<(), Error> {
    let mut sink = |batch: &Batch| {
        reservoir.add(batch);
        Continue(())
    };
    let complete = executor.search(plan, Keep::Rows, &mut sink).map_err(Error::Host)?;
    if complete { Ok(()) } else { Err(Error::Stopped { found: Tally::default() }) }
}
