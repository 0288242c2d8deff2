//! Forecasts the cost of a row search, in the sweep's units of work and without a clock.
//!
//! It runs three [probes](crate::search::probe), each finer than the last, and converts the steps and rows that they
//! estimate to work by fixed rates. The forecast is the greatest value so far, with the two coarse probes scaled down.
//! It sets the sweep's budget in a race, helps a task or a block to choose between rows and the sweep, and is shown to
//! users. An error costs time and cannot change a count.

use std::sync::Arc;

use num_traits::ToPrimitive;

use super::{Executor, Halt};
use crate::BigUint;
use crate::search::probe::{EXACT, Probe};
use crate::search::{Keep, Plan};

/// The fineness of each probe. Coarse ones are cheap, and mostly far too low.
const PROBES: [u32; 3] = [0, 4, EXACT];
/// Since they can also be far too high, a coarse probe's estimate is scaled by this.
const COARSE: f64 = 0.2;
/// The steps of a probe between two forecasts.
const TURN: u32 = 16;
/// On a small graph, the work of a step of a probe, of a search for connected sets, and of one for others.
const PROBE_STEP: f64 = 2000.0;
const CONNECTED_STEP: f64 = 30.0;
const GEODESIC_STEP: f64 = 200.0;
const ROW: f64 = 3.0;

/// A forecast that grows as it is refined. What a probe has seen so far is a lower bound of its result, so a
/// huge search shows itself early.
pub(super) struct Forecast {
    probe: Probe,
    /// The number of probes that have ended.
    pub ended: usize,
    /// How many times as much a step costs as on a small graph.
    breadth: f64,
    /// The work of a step of the search.
    pub step_work: f64,
    /// The work of the probes, and of the whole search.
    pub spent: f64,
    pub work: f64,
    /// The work for each row, with that of the dead ends between them.
    pub row_work: f64,
}

impl Forecast {
    pub fn new(plan: &Arc<Plan>, keep: Keep) -> Self {
        let vertices = plan.graph().vertex_count();
        // The bitsets are about as wide as the reach of a set.
        let breadth = 1.0 + vertices.min(plan.window().max.saturating_pow(2)) as f64 / 128.0;
        let step_work =
            breadth * if plan.condition().uses_distances() { GEODESIC_STEP } else { CONNECTED_STEP };
        let mut probe = Probe::new(plan.clone(), 0);
        probe.keep = if keep == Keep::Sizes { keep } else { Keep::Tally };
        probe.restart(PROBES[0]);
        let work = step_work * vertices as f64;
        Self { probe, ended: 0, breadth, step_work, spent: 0.0, work, row_work: step_work }
    }

    pub fn is_final(&self) -> bool {
        self.ended == PROBES.len()
    }

    /// Refines the forecast until that has cost `budget` in all.
    pub fn spend(&mut self, budget: f64, executor: &dyn Executor) -> Result<(), Halt> {
        while !self.is_final() && self.spent < budget {
            self.refine();
            if executor.poll().is_break() {
                return Err(Halt::Stopped);
            }
        }
        Ok(())
    }

    /// Takes a few more steps on a forecast that is not final.
    pub fn refine(&mut self) {
        let has_ended = (0..TURN).any(|_| !self.probe.step());
        self.spent += f64::from(TURN) * PROBE_STEP * self.breadth;
        let float = |number: &BigUint| number.to_f64().unwrap_or(f64::MAX).min(1e100);
        // Half of a probe's steps only halve a row.
        let (steps, rows) = (float(self.probe.steps()) / 2.0, float(&self.probe.rows()));
        let work = steps * self.step_work + rows * ROW;
        let scaled = if PROBES[self.ended] < EXACT { COARSE * work } else { work };
        self.work = self.work.max(scaled);
        if has_ended {
            (self.ended, self.row_work) = (self.ended + 1, work / rows.max(1.0));
            PROBES.get(self.ended).into_iter().for_each(|&fineness| self.probe.restart(fineness));
        }
    }
}
