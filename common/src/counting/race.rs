//! The choice between the row search and the sweep.
//!
//! The sweep runs inside the sink of the search, on a budget: a part of what the search is forecast to cost,
//! or of what it has cost. The sweep's steps never depend on its budget.

use std::ops::ControlFlow::{Break, Continue};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::forecast::Forecast;
use super::sweep::{Fold, Sweep};
use super::{Error, Executor, Halt, Meter, Method, Options};
use crate::Family;
use crate::query::Engine;
use crate::rows::Tally;
use crate::search::{Batch, Keep, Plan, Stack};

/// A search that ends within this much of its own work, a millisecond or so, needs no rival.
const TRIAL: u64 = 8192;
/// The sweep may at once spend this part of the forecast.
const HEAD_START: f64 = 0.2;
/// Should the forecast be far too low, the sweep keeps this pace beside the search. So do the probes.
const PACE: f64 = 0.1;
/// The sweep seldom wins on the sets of up to so many vertices of a large graph, and gets this part of both.
const SMALL_SETS: (usize, f64) = (16, 0.25);
/// A search that has finished less than this share is likely endless, and the sweep gets as much time as it.
const STUCK: f64 = 1e-9;
/// A sample from rows costs so many counts: it searches twice, and keeps the rows the second time.
const SAMPLE_COST: f64 = 4.0;
/// Without a clock, the fine probe may cost this part of its forecast, and so much more.
const SAMPLE_SHARE: f64 = 0.05;
const SAMPLE_PROBES: f64 = 2e7;
/// On a graph with more vertices, any of its steps may have tables to build, so it is left out.
const SMALL: usize = 512;

/// What a race is run for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Prize {
    /// Numbers, which are the same whoever wins. The search's cost is read off the clock.
    Count(Keep),
    /// A sample, which is not. The search's cost is reckoned from its rows, so the sweep's last budget
    /// depends on the plan alone, and the same method wins on any number of threads and under any load.
    Sample,
}

impl Prize {
    fn keep(self) -> Keep {
        if let Self::Count(keep) = self { keep } else { Keep::Tally }
    }
}

pub(crate) enum Winner<F> {
    /// The search has found every row.
    Rows(Tally),
    /// The sweep has folded every layer.
    Sweep(F),
}

/// Runs the methods that `options` allows, until one finishes. `each` sees the batches, and `fold` starts
/// a fold over so many layers.
pub(crate) fn race<F: Fold>(
    plan: &Arc<Plan>,
    options: &Options,
    host: &dyn Executor,
    prize: Prize,
    each: &mut dyn FnMut(&Batch),
    fold: &dyn Fn(usize) -> F,
) -> Result<Winner<F>, Error> {
    let (query, keep) = (plan.query(), prize.keep());
    let can_sweep = query.family != Family::Accessible && query.engine == Engine::Default;
    let new_sweep = || Sweep::new(plan, fold, Meter::new(host, options));
    if host.poll().is_break() {
        return Err(Halt::Stopped.into());
    }
    let mut rival = match options.method {
        Method::Sweep if can_sweep => return Ok(Winner::Sweep(new_sweep().finish()?)),
        Method::Sweep => return Err(Error::NeedsRows),
        Method::Rejection => return Err(Error::OnlySamples),
        Method::Auto if can_sweep => match trial(plan, keep) {
            Some(batch) => {
                each(&batch);
                return Ok(Winner::Rows(batch.tally));
            }
            None => Some(Rival::new(new_sweep(), plan, prize)),
        },
        _ => None,
    };

    let (mut found, mut verdict) = (Tally::default(), None);
    let complete = host.search(plan, keep, &mut |batch: &Batch| {
        found.merge(&batch.tally);
        each(batch);
        match rival.as_mut().and_then(|rival| rival.turn(batch, host).transpose()) {
            None => {}
            Some(Err(Halt::TooWide)) => rival = None,
            ended => (rival, verdict) = (None, ended),
        }
        if verdict.is_some() { Break(()) } else { Continue(()) }
    });
    match verdict {
        Some(Ok(fold)) => Ok(Winner::Sweep(fold)),
        None if complete.map_err(Error::Host)? => Ok(Winner::Rows(found)),
        _ => Err(Error::Stopped { found }),
    }
}

/// The whole batch of a very short search.
fn trial(plan: &Arc<Plan>, keep: Keep) -> Option<Batch> {
    let (mut stack, mut batch) = (Stack::new(plan.clone()), Batch::new(keep));
    stack.push(plan.root());
    stack.run(TRIAL, &mut batch);
    stack.is_empty().then_some(batch)
}

/// The sweep, with what it knows of the search that it runs against.
struct Rival<'a, F> {
    sweep: Sweep<'a, F>,
    forecast: Forecast,
    prize: Prize,
    is_small: bool,
    /// The part of `HEAD_START` and `PACE` that the sweep gets.
    allowance: f64,
    rows: f64,
    share: f64,
    start: Instant,
    /// The time since then that the sweep and the forecast have taken from the search.
    swept: Duration,
    probed: Duration,
}

impl<'a, F: Fold> Rival<'a, F> {
    fn new(sweep: Sweep<'a, F>, plan: &Arc<Plan>, prize: Prize) -> Self {
        let (forecast, is_small) = (Forecast::new(plan, prize.keep()), plan.graph().vertex_count() <= SMALL);
        let (start, swept, probed) = (Instant::now(), Duration::ZERO, Duration::ZERO);
        let seldom_wins = !is_small && plan.window().max <= SMALL_SETS.0 && !plan.is_block_graph();
        let allowance = if seldom_wins { SMALL_SETS.1 } else { 1.0 };
        Self { sweep, forecast, prize, is_small, allowance, rows: 0.0, share: 0.0, start, swept, probed }
    }

    /// Spends what the search has earned it, up to `batch`.
    fn turn(&mut self, batch: &Batch, host: &dyn Executor) -> Result<Option<F>, Halt> {
        let searched = self.start.elapsed().saturating_sub(self.swept + self.probed);
        self.rows += batch.tally.rows() as f64;
        self.share += batch.share;
        while !self.forecast.is_final() && self.may_probe(searched) {
            timed(&mut self.probed, || self.forecast.refine());
            if host.poll().is_break() {
                return Err(Halt::Stopped);
            } else if let Some(fold) = self.advance(self.allowance * HEAD_START, self.promised())? {
                return Ok(Some(fold));
            }
        }
        match self.prize {
            Prize::Count(_) => {
                let pace = if self.share < STUCK { 1.0 } else { self.allowance * PACE };
                self.advance(pace, searched.as_nanos() as f64 * self.speed())
            }
            Prize::Sample => self.advance(PACE, self.rows * self.forecast.row_work),
        }
    }

    /// The forecast, but no less than the probes have cost: where their steps are dear, so are the search's.
    /// The search waits for the first probe, so until that ends, the sweep may spend as much as it does.
    fn promised(&self) -> f64 {
        let Forecast { ended, spent, work, .. } = self.forecast;
        let work = work.max(if ended == 0 { spent / HEAD_START } else { spent });
        if self.prize == Prize::Sample { work } else { work * self.speed() }
    }

    fn may_probe(&self, searched: Duration) -> bool {
        let Forecast { ended, spent, work, .. } = self.forecast;
        match self.prize {
            Prize::Count(_) => ended == 0 || self.probed <= searched.mul_f64(PACE),
            Prize::Sample => ended < 2 || self.is_small && spent <= SAMPLE_PROBES + SAMPLE_SHARE * work,
        }
    }

    /// Lets the sweep spend up to a part of so much work of the search.
    fn advance(&mut self, part: f64, work: f64) -> Result<Option<F>, Halt> {
        let work = if self.prize == Prize::Sample { SAMPLE_COST * work } else { work };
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
