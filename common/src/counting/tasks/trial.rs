//! Forecasts the row search for a choice that cannot be taken back, without a clock.
//!
//! A race outlives a low forecast, but a task that has become a row stays one. So this forecast errs upward. It is the
//! greater of what the probes say, and of what a short run of the search itself says by the share that it finishes.
//! Probes miss a search that multiplies many blocks, and shares miss one that is deep everywhere.

use std::sync::Arc;

use crate::counting::forecast::Forecast;
use crate::counting::race::SMALL;
use crate::counting::{Executor, Halt, Local};
use crate::search::{Batch, Keep, Plan, Stack};

/// The search's units of work in one step.
const STRIDE: u64 = 4096;
/// The work of the run at a first look, and the work after which probes are trusted, however coarse.
const FIRST_LOOK: f64 = 4e6;
const ENOUGH: f64 = 3e8;
/// The first shares of a search are too small by about this factor.
const SLOW_START: f64 = 8.0;
/// No finer probe could change the choice for a search that takes more.
const MAX_WORK: f64 = 1e15;

pub(super) struct Trial {
    forecast: Forecast,
    stack: Stack,
    /// The work of the run, and the share that it has finished.
    searched: f64,
    share: f64,
}

impl Trial {
    /// Takes a first look, which is too short to need polling. On a small graph it is enough.
    pub fn new(plan: &Arc<Plan>) -> Self {
        let (forecast, mut stack) = (Forecast::new(plan, Keep::Sizes), Stack::new(plan.clone()));
        stack.push(plan.root());
        let (mut trial, unpolled) = (Self { forecast, stack, searched: 0.0, share: 0.0 }, Local::new(1));
        let _ = trial.spend(FIRST_LOOK, &unpolled);
        if plan.graph().vertex_count() <= SMALL {
            let _ = trial.settle(&unpolled);
        }
        trial
    }

    /// The likely work of the whole search.
    pub fn work(&self) -> f64 {
        let by_share = self.searched / (SLOW_START * self.share).clamp(1.0 / MAX_WORK, 1.0);
        if self.stack.is_empty() { self.searched } else { self.forecast.work.max(by_share) }
    }

    /// Whether the rows may be chosen by it.
    pub fn is_settled(&self) -> bool {
        let Forecast { spent, work, .. } = self.forecast;
        self.stack.is_empty() || self.forecast.is_final() || spent >= ENOUGH || work >= MAX_WORK
    }

    pub fn settle(&mut self, executor: &dyn Executor) -> Result<(), Halt> {
        while !self.is_settled() {
            self.forecast.spend(self.forecast.spent + FIRST_LOOK, executor)?;
        }
        Ok(())
    }

    /// Gives the run, and the probes, up to `budget` in all.
    pub fn spend(&mut self, budget: f64, executor: &dyn Executor) -> Result<(), Halt> {
        while self.searched < budget && !self.stack.is_empty() {
            let mut batch = Batch::new(Keep::Sizes);
            self.stack.run(STRIDE, &mut batch);
            self.searched += STRIDE as f64 * self.forecast.step_work;
            self.share += batch.share;
            if executor.poll().is_break() {
                return Err(Halt::Stopped);
            }
        }
        self.forecast.spend(if self.stack.is_empty() { 0.0 } else { budget }, executor)
    }
}
