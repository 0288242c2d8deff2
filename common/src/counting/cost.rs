//! Says what a count is likely to cost, by starting it. These figures are for people, and use the clock.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::forecast::Forecast;
use super::sizes::Sizes;
use super::sweep::{SizeEstimate, Sweep};
use super::tasks::may_pay;
use super::{Executor, Halt, Local, Meter, Options};
use crate::search::{Keep, Plan};

/// After the sweep's time, its forecast may be refined for this part of that time.
const REFINING: f64 = 0.5;

/// The likely cost of counting by the sweep, along the best decomposition that was found in the time. A long count
/// looks further, and may find a far better one.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct SweepCost {
    /// The most vertices on the frontier, in the costliest block.
    pub width: usize,
    /// The states of the largest layer.
    pub states: f64,
    /// The memory of the largest step.
    pub bytes: f64,
    /// The time on one thread.
    pub seconds: f64,
}

/// Sweeps for up to `time` on one thread, and extrapolates. `None` if the sweep does not suit the query, or has found
/// no decomposition.
#[doc(hidden)]
pub fn sweep_cost(
    plan: &Arc<Plan>,
    by_size: bool,
    time: Duration,
    executor: &dyn Executor,
) -> Option<SweepCost> {
    if !may_pay(plan) {
        return None;
    }
    let start = Instant::now();
    let stop = || start.elapsed() >= time || executor.poll().is_break();
    let (local, sizes) =
        (Local::new(1).until(&stop), if by_size { Sizes::exact(plan) } else { Sizes::coarse(plan) });
    let mut sweep = Sweep::new(plan, sizes, false, Meter::new(&local, &Options::default()));
    let (swept, seconds) = (sweep.advance(f64::INFINITY), start.elapsed().as_secs_f64());
    let left = match swept {
        Ok(_) => 0.0,
        Err(Halt::Stopped | Halt::OutOfMemory) => {
            while start.elapsed() < time.mul_f64(1.0 + REFINING) && sweep.refine_forecast() {}
            sweep.work_left()
        }
        Err(Halt::TooWide) => return None,
    };
    let SizeEstimate { width, states, bytes } = sweep.size_estimate()?;
    let seconds = seconds * (1.0 + left / (1.0 + sweep.spent()));
    seconds.is_finite().then_some(SweepCost { width, states, bytes, seconds })
}

/// A low guess of the seconds that counting by the row search takes on one thread, from probing it for up to `time`.
#[doc(hidden)]
pub fn search_seconds(plan: &Arc<Plan>, time: Duration) -> f64 {
    let (start, mut forecast) = (Instant::now(), Forecast::new(plan, Keep::Sizes));
    let _ = forecast.spend(f64::INFINITY, &Local::new(1).until(&|| start.elapsed() >= time));
    forecast.work / 1e9
}
