//! Estimates the sets, rows and running time of a search that is too large to finish.
//!
//! The search itself first runs briefly, which measures its time for a row. Then two unbiased estimators share the
//! time that is left. The [`trials`] of rejection sampling estimate the sets. Their interval is reliable even on a
//! graph with hubs, but they work only for small sets. The [`probes`] of the search estimate the rows, and sets of
//! any size, but can miss a rare large subtree. Where both apply, [`better`] chooses between them.

mod guess;
mod probes;
#[cfg(test)]
mod tests;
mod trials;

use std::ops::ControlFlow::Break;
use std::sync::Arc;
use std::time::{Duration, Instant};

use num_traits::{ToPrimitive, Zero};

pub use self::guess::Guess;
use self::probes::Probed;
use crate::BigUint;
use crate::counting::{Error, Executor, SweepCost, sweep_cost};
use crate::rows::Tally;
use crate::search::{self, Batch, Keep, Plan};

/// The search itself is timed for this part of the time, and at most so long.
const TIMING: (f64, Duration) = (0.1, Duration::from_secs(5));
/// The sweep may take this part of the time. After a search that has ended, it gets as long, and so much more.
const SWEEPING: f64 = 0.2;
const EXTRA_SWEEP_TIME: Duration = Duration::from_millis(20);
/// Trials may take this part of the time.
const TRYING: f64 = 0.5;
/// An interval from trials that is no wider than this is believed, whatever the probes say.
const SHARP: f64 = 1.2;
/// Probes without an interval count as having one whose ends differ by this factor.
const VAGUE: f64 = 10.0;

/// What an estimate may spend.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Effort {
    /// How long it takes.
    pub time: Duration,
    /// The threads that it runs on, and that the running time is estimated for.
    pub threads: usize,
    /// The seed of all random choices. How many probes fit in the time still varies.
    pub seed: u64,
    /// Whether to estimate the sets of each size too.
    pub by_size: bool,
}

impl Effort {
    /// So much time, on one thread, from seed 0, for the totals alone.
    pub fn new(time: Duration) -> Self {
        Self { time, threads: 1, seed: 0, by_size: false }
    }
}

/// The likely size of a search.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The number of sets, without bias.
    pub sets: Guess<BigUint>,
    /// If the effort asks for it, the same for each size from 0 to the greatest of the window. Each has its own
    /// interval, and they need not add up to the total.
    pub by_size: Vec<Guess<BigUint>>,
    /// The number of final rows, without bias if a probe was finished.
    pub rows: Guess<BigUint>,
    /// The seconds that finding those rows takes, at a pace that was timed, unless that found no row.
    pub seconds: Option<Guess<f64>>,
    /// The number of probes.
    pub probes: u64,
    /// Whether the search was so short that it was finished, so that its sets and rows are exact.
    pub exact: bool,
    /// What a count by the sweep would cost, unless that does not suit the query, or found no decomposition in time.
    pub sweep: Option<SweepCost>,
}

/// The sets by one method.
struct Sets {
    total: Guess<BigUint>,
    /// Empty unless the effort asks for it.
    by_size: Vec<Guess<BigUint>>,
}

/// Estimates the search of `plan`, on this machine. If `executor` says stop, the work so far makes the estimate.
/// It fails with [`Error::Stopped`] if no trial was accepted, and not one probe was finished.
pub fn estimate(plan: &Arc<Plan>, effort: Effort, executor: &dyn Executor) -> Result<Estimate, Error> {
    let (start, window) = (Instant::now(), plan.window());
    let (mut found, timing) = (Tally::default(), effort.time.mul_f64(TIMING.0).min(TIMING.1));
    // The shuffled stack would see more of the tree, but takes several times as long for a row.
    let pending = search::run(plan, vec![plan.root()], 1, Keep::Tally, &mut |batch: &Batch| {
        found.merge(&batch.tally);
        if start.elapsed() < timing { executor.poll() } else { Break(()) }
    });
    let seconds = start.elapsed().as_secs_f64() / effort.threads.max(1) as f64;
    let (found_sets, found_rows) = (found.sets(window), BigUint::from(found.rows()));
    let found_by_size = if effort.by_size { found.by_size(window) } else { Vec::new() };
    let sweeping = if pending.is_empty() { start.elapsed() + EXTRA_SWEEP_TIME } else { Duration::MAX };
    let sweep = sweep_cost(plan, effort.by_size, effort.time.mul_f64(SWEEPING).min(sweeping), executor);
    if pending.is_empty() {
        return Ok(Estimate {
            sets: Guess::exactly(found_sets),
            by_size: found_by_size.into_iter().map(Guess::exactly).collect(),
            rows: Guess::exactly(found_rows),
            seconds: Some(Guess::exactly(seconds).roughly()),
            probes: 0,
            exact: true,
            sweep,
        });
    }

    let go_on = || start.elapsed() < effort.time && executor.poll().is_continue();
    let tried = trials::estimate(plan, Effort { time: effort.time.mul_f64(TRYING), ..effort }, &go_on);
    let probed = probes::estimate(
        plan,
        Effort { time: effort.time.saturating_sub(start.elapsed()), ..effort },
        &go_on,
    );
    let probes = probed.as_ref().map_or(0, |probed| probed.probes);
    let (sets, rows) = match (tried, probed) {
        (None, None) => return Err(Error::Stopped { found }),
        (None, Some(Probed { sets, rows, .. })) => (sets, rows),
        (Some(sets), None) => {
            // For want of a probe, the rows to come are taken to be like the first.
            let value = if found_sets.is_zero() {
                sets.total.value.clone()
            } else {
                &sets.total.value * &found_rows / &found_sets
            };
            (sets, Guess { value, interval: None })
        }
        (Some(tried), Some(Probed { sets: probed, rows, .. })) => {
            // Probes that are wrong about the sets may be as wrong about the rows.
            let rows = rows.stretched(&probed.total, &tried.total);
            let by_size =
                tried.by_size.into_iter().zip(probed.by_size).map(|(tried, probed)| better(tried, probed));
            (Sets { total: better(tried.total, probed.total), by_size: by_size.collect() }, rows)
        }
    };
    let rows = rows.given(&found_rows);
    let seconds = (found.rows() > 0).then(|| {
        let pace = seconds / found.rows() as f64;
        let time = |rows: &BigUint| (pace * rows.to_f64().unwrap_or(f64::MAX)).min(f64::MAX / 4.0);
        let interval = rows.interval.as_ref().map(|(low, high)| (time(low), time(high)));
        Guess { value: time(&rows.value), interval }.roughly()
    });
    let by_size =
        sets.by_size.into_iter().zip(&found_by_size).map(|(sets, found)| sets.given(found)).collect();
    Ok(Estimate { sets: sets.total.given(&found_sets), by_size, rows, seconds, probes, exact: false, sweep })
}

/// An interval from trials is as good as it looks, and one from probes only if they missed nothing. So probes are
/// preferred only where trials are not sharp, do not refute them, and are wider.
fn better(tried: Guess<BigUint>, probed: Guess<BigUint>) -> Guess<BigUint> {
    let is_wider = tried.width().is_some_and(|width| width > probed.width().unwrap_or(VAGUE).max(SHARP));
    if is_wider && tried.holds(&probed.value) && !probed.value.is_zero() { probed } else { tried }
}
