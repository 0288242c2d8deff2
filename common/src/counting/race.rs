//! Chooses between the row search and the sweep by running both, and taking the first to finish.
//!
//! Either can be faster by many orders of magnitude, and neither's cost is known in advance. The row search runs
//! throughout. Each time it delivers a batch, the sweep continues on the calling thread until it has used its
//! *budget*: [`HEAD_START`] of the [`forecast`](super::forecast) cost of the search, or [`PACE`] of what the search
//! has cost so far, whichever is more. A sweep that runs out of memory drops out. So where the search wins, the
//! sweep usually adds only a fraction to its time, and where the sweep wins, a low forecast only delays it.
//!
//! In a count, a sweep that expects to finish within [`FASTER`] of the forecast time left goes on until it does, or no
//! longer expects to.
//!
//! Once the search of a count has outlived its forecast, its total time is extrapolated from the share that it has
//! finished. `PACE` is then multiplied by the search's time left over the sweep's, if that is above 1. The sweep still
//! gets at most 8 times the search's time so far, and `HEAD_START` of its total. A search that has finished almost
//! nothing gives the sweep at least equal time. Small sets of a large graph get a quarter of the usual budget, and
//! their pace does not rise with the ratio.
//!
//! For example, if the forecast is 10 s, the sweep may spend 2 s at once. If the search is still running after 60 s,
//! the sweep may have spent 6 s, or more if it expects to finish first.
//!
//! Both methods are exact, so a count is the same whichever wins. A seeded sample is not. So for a sample, costs
//! are counted in units of work and never by the clock, and the budget decides only when the sweep pauses, not what
//! it does. Then the same method wins on any number of threads and under any load.

use std::ops::ControlFlow::{Break, Continue};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::diagram::Diagram;
use super::forecast::Forecast;
use super::sizes::Sizes;
use super::sweep::Sweep;
use super::{Error, Executor, Halt, Meter, Method, Options};
use crate::rows::Tally;
use crate::search::{Batch, Keep, Plan, Stack};

/// The search first runs alone for this much work, a millisecond or so, which finishes the smallest jobs.
const SHORT_SEARCH: u64 = 8192;
/// The sweep may at once spend this fraction of the search's forecast cost.
const HEAD_START: f64 = 0.2;
/// It may spend this fraction of the forecast cost that is left, while it expects to finish within that.
const FASTER: f64 = 0.7;
/// The sweep may spend this fraction of what the search has spent, and so may the forecast.
const PACE: f64 = 0.1;
/// On a large graph with a size bound up to the first, the sweep seldom wins: its budget is scaled by the second.
const SMALL_SETS: (usize, f64) = (16, 0.25);
/// A count there is left alone for this long, so that a quick one pays for no forecast.
const SWEEP_DELAY: Duration = Duration::from_millis(250);
/// A search that has finished less than this share is likely endless, and the sweep gets as much time as it.
const STUCK: f64 = 1e-9;
/// The greatest pace of a sweep that looks the faster, and the nanoseconds of search over which it is reached.
const MAX_PACE: (f64, f64) = (8.0, 2e8);
/// A sweep does not look the faster while it needs so many times what the search has had.
const MAX_WORK_RATIO: f64 = 1e4;
/// A sample from rows costs this many times a count: it searches twice, and keeps the rows the second time.
const SAMPLE_COST: f64 = 4.0;
/// For a sample, the last probe may cost this fraction of the forecast, plus `SAMPLE_PROBES` units of work.
const SAMPLE_SHARE: f64 = 0.05;
const SAMPLE_PROBES: f64 = 2e7;
/// On a graph with more vertices, each step of a probe may have tables to build, so a sample skips the last probe.
pub(super) const SMALL: usize = 512;

/// What a race is run for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goal {
    /// A count. The search's cost so far is read off the clock.
    Count(Keep),
    /// A sample. The search's cost so far is computed from the number of its rows.
    Sample,
}

impl Goal {
    /// Whether the sweep must record its steps.
    fn walks_backward(self) -> bool {
        matches!(self, Self::Sample | Self::Count(Keep::Vertices))
    }

    fn keep(self) -> Keep {
        if let Self::Count(keep) = self { keep } else { Keep::Tally }
    }
}

pub(crate) enum Winner {
    /// The search has found every row.
    Rows(Tally),
    /// The sweep has counted every block.
    Sweep(Diagram),
}

/// Runs the methods that `options` allows, until one finishes. `each` sees the batches, and the sweep tells
/// these `sizes` apart.
pub(crate) fn race(
    plan: &Arc<Plan>,
    options: &Options,
    executor: &dyn Executor,
    (goal, sizes): (Goal, Sizes),
    each: &mut dyn FnMut(&Batch),
) -> Result<Winner, Error> {
    let (can_sweep, keep) = (plan.can_sweep(), goal.keep());
    let new_sweep = || Sweep::new(plan, sizes, goal.walks_backward(), Meter::new(executor, options));
    if executor.poll().is_break() {
        return Err(Halt::Stopped.into());
    }
    let mut sweep = match options.method {
        Method::Sweep if can_sweep => return Ok(Winner::Sweep(new_sweep().finish()?)),
        Method::Sweep => return Err(Error::NeedsRows),
        Method::Rejection => return Err(Error::OnlySamples),
        Method::Auto if can_sweep => match short_search(plan, keep) {
            Some(batch) => {
                each(&batch);
                return Ok(Winner::Rows(batch.tally));
            }
            None => Some(BudgetedSweep::new(new_sweep(), plan, goal)),
        },
        _ => None,
    };

    let (mut found, mut verdict) = (Tally::default(), None);
    let complete = executor.search(plan, keep, &mut |batch: &Batch| {
        found.merge(&batch.tally);
        each(batch);
        match sweep.as_mut().and_then(|sweep| sweep.turn(batch, executor).transpose()) {
            None => {}
            Some(Err(Halt::TooWide | Halt::OutOfMemory)) => {
                sweep = None;
                executor.on_sweep(0.0, f64::INFINITY);
            }
            ended => (sweep, verdict) = (None, ended),
        }
        if verdict.is_some() { Break(()) } else { Continue(()) }
    });
    match verdict {
        Some(Ok(diagram)) => Ok(Winner::Sweep(diagram)),
        None if complete.map_err(Error::Host)? => Ok(Winner::Rows(found)),
        _ => Err(Error::Stopped { found }),
    }
}

/// The factor on the sweep's budget: see `SMALL_SETS`.
pub(super) fn allowance(plan: &Plan) -> f64 {
    let is_large = plan.graph().vertex_count() > SMALL && !plan.is_block_graph();
    if is_large && plan.window().max <= SMALL_SETS.0 { SMALL_SETS.1 } else { 1.0 }
}

/// The whole batch of a very short search.
fn short_search(plan: &Arc<Plan>, keep: Keep) -> Option<Batch> {
    // A count that will be left alone anyway would only do this work twice.
    if keep != Keep::Tally && allowance(plan) < 1.0 {
        return None;
    }
    let (mut stack, mut batch) = (Stack::new(plan.clone()), Batch::new(keep));
    stack.push(plan.root());
    stack.run(SHORT_SEARCH, &mut batch);
    stack.is_empty().then_some(batch)
}

/// The sweep, with what it knows of the search that it runs against.
struct BudgetedSweep<'a> {
    sweep: Sweep<'a>,
    forecast: Forecast,
    goal: Goal,
    is_small: bool,
    /// The factor on `HEAD_START` and `PACE`.
    allowance: f64,
    /// The rows that the search has found, and the share of it that is finished.
    rows: f64,
    share: f64,
    start: Instant,
    /// The time since then that the sweep and the forecast have taken from the search.
    swept: Duration,
    probed: Duration,
}

impl<'a> BudgetedSweep<'a> {
    fn new(sweep: Sweep<'a>, plan: &Arc<Plan>, goal: Goal) -> Self {
        let (forecast, is_small) = (Forecast::new(plan, goal.keep()), plan.graph().vertex_count() <= SMALL);
        let (start, swept, probed) = (Instant::now(), Duration::ZERO, Duration::ZERO);
        let allowance = allowance(plan);
        Self { sweep, forecast, goal, is_small, allowance, rows: 0.0, share: 0.0, start, swept, probed }
    }

    /// Adds `batch` to the progress of the search, refines the forecast, and sweeps up to the new budget.
    fn turn(&mut self, batch: &Batch, executor: &dyn Executor) -> Result<Option<Diagram>, Halt> {
        let searched = self.start.elapsed().saturating_sub(self.swept + self.probed);
        self.rows += batch.tally.rows() as f64;
        self.share += batch.share;
        if self.goal != Goal::Sample && self.allowance < 1.0 && searched < SWEEP_DELAY {
            return Ok(None);
        }
        while !self.forecast.is_final() && self.may_probe(searched) {
            timed(&mut self.probed, || self.forecast.refine());
            if executor.poll().is_break() {
                return Err(Halt::Stopped);
            } else if let Some(diagram) = self.advance(self.allowance * HEAD_START, self.predicted())? {
                return Ok(Some(diagram));
            }
        }
        match self.goal {
            Goal::Count(_) => {
                let searched = searched.as_nanos() as f64;
                if let Some(diagram) = self.finish_if_faster(searched)? {
                    return Ok(Some(diagram));
                }
                self.advance(self.pace(searched), searched * self.speed())
            }
            Goal::Sample => self.advance(PACE, self.rows * self.forecast.row_work),
        }
    }

    /// Sweeps on, in stages, for as long as the sweep is forecast to finish well before the search.
    fn finish_if_faster(&mut self, searched: f64) -> Result<Option<Diagram>, Halt> {
        let limit = self.allowance * FASTER * (self.predicted() - searched * self.speed());
        loop {
            let (spent, left) = (self.sweep.spent(), self.sweep.work_left());
            if spent + left > limit {
                return Ok(None);
            }
            let diagram = self.advance(1.0, (spent + 2.0 * left).min(limit))?;
            if diagram.is_some() || self.sweep.spent() == spent {
                return Ok(diagram);
            }
        }
    }

    /// The part of the search's nanoseconds so far that the sweep may spend.
    fn pace(&self, searched: f64) -> f64 {
        let least = if self.share < STUCK { 1.0 } else { self.allowance * PACE };
        let sweep_left = self.sweep.work_left() / self.speed();
        if self.allowance < 1.0 || searched < self.forecast.work || sweep_left > MAX_WORK_RATIO * searched {
            return least;
        }
        let whole = searched / self.share.max(STUCK);
        // An extrapolation can be far too low, so the sweep still gets no more than its part of the whole search.
        let most = (MAX_PACE.0 * (searched / MAX_PACE.1).min(1.0)).min(HEAD_START * whole / searched);
        (PACE * (whole - searched) / sweep_left).min(most).max(least)
    }

    /// The forecast, but at least what the probes have cost, since they take the same steps as the search.
    /// The search waits for the first probe, so until that ends, the sweep may spend as much as it does.
    fn predicted(&self) -> f64 {
        let Forecast { ended, spent, work, .. } = self.forecast;
        let work = work.max(if ended == 0 { spent / HEAD_START } else { spent });
        if self.goal == Goal::Sample { work } else { work * self.speed() }
    }

    fn may_probe(&self, searched: Duration) -> bool {
        let Forecast { ended, spent, work, .. } = self.forecast;
        match self.goal {
            Goal::Count(_) => ended == 0 || self.probed <= searched.mul_f64(PACE),
            Goal::Sample => ended < 2 || self.is_small && spent <= SAMPLE_PROBES + SAMPLE_SHARE * work,
        }
    }

    /// Sweeps with a total budget of `part` times the search's `work`.
    fn advance(&mut self, part: f64, work: f64) -> Result<Option<Diagram>, Halt> {
        let work = if self.goal == Goal::Sample { SAMPLE_COST * work } else { work };
        timed(&mut self.swept, || self.sweep.advance(part * work))
    }

    /// The sweep's work in a nanosecond, which is less than one on a slow or busy machine.
    fn speed(&self) -> f64 {
        const PRIOR: f64 = 1e6;
        ((PRIOR + self.sweep.spent()) / (PRIOR + self.swept.as_nanos() as f64)).min(1.0)
    }
}

fn timed<T>(total: &mut Duration, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = work();
    *total += start.elapsed();
    result
}
