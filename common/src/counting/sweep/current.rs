//! The block under way, and the choice of what to do next for it.
//!
//! Three things share its work. The [`Run`] sweeps along the best decomposition so far. The [`Planner`] looks for a
//! better one as the run proves costly, and the run starts again with that. The [`Listing`] takes over if the block's
//! rows are forecast to cost less than its sweep, unless the block is the whole graph. Each choice depends on units of
//! work alone, so it is the same on every machine.

use super::blocks::Block;
use super::decomposition::Decomposition;
use super::listing::{LISTING_THRESHOLD, Listing};
use super::pass::Context;
use super::planner::Planner;
use super::run::{Finished, Run};
use super::split::{Covers, Splitter};
use super::summary::Job;
use crate::Vertex;
use crate::counting::{Halt, Meter};
use crate::search::task::{Conditions, Hint};

/// A round of planning may cost one part in so many of the run that it is to shorten.
const PLANNING: f64 = 16.0;
/// No round is taken for a run with less than so many times its work left.
const NEAR_THE_END: f64 = 4.0;
/// Where the planner's estimates are good, it need not wait for runs to take more than this part of a round.
const CALIBRATION: f64 = 0.5;
/// So many rounds of planning are tried before a run that does not fit is the last.
const MAX_PLANNING_ROUNDS: u32 = 6;
/// A task with so many conditions is not split again.
const MAX_CONDITIONS: usize = 24;
/// To split a run that does not fit is taken to multiply its work by this.
const SPLITTING: f64 = 8.0;
/// A run that fails with less work than this has no large layer, so it would not help to split it.
const WORTH_SPLITTING: f64 = 1e6;

pub(super) struct Current {
    pub block: Block,
    /// `None` if the run is the only one to try.
    pub planner: Option<Planner>,
    pub run: Option<Run>,
    /// The last run, if it ran out of memory. It has no tables.
    failed: Option<Run>,
    /// The likely work of its tasks, if it can be split.
    by_splitting: f64,
    listing: Option<Listing>,
    /// Whether the listing is yet to be made.
    may_list: bool,
    /// The work of all runs.
    swept: f64,
}

impl Current {
    pub fn new(job: &Job, block: Block, may_join: bool, hint: Option<&Hint>) -> Self {
        let planner = (!block.is_clique).then(|| Planner::new(job, &block, may_join));
        let known = match &planner {
            Some(planner) => hint.and_then(|hint| planner.adopt(hint)),
            // The top comes last, since the counts below it may be long.
            None => Some(Decomposition::of_order(block.plan.graph().vertices().rev().map(|v| (v, 0)), 0.0)),
        };
        // The rows of a whole graph are the row search's business.
        let may_list = known.is_none() && block.vertices.len() < job.plan.graph().vertex_count();
        let (planner, run) = (planner.filter(|_| known.is_none()), known.map(Run::new));
        Self {
            block,
            planner,
            run,
            failed: None,
            by_splitting: f64::INFINITY,
            listing: None,
            may_list,
            swept: 0.0,
        }
    }

    /// Does the next piece of work, unless that is forecast to take more than is `left`. Returns whether it did.
    pub fn step(&mut self, left: f64, finished: &Finished, context: Context<'_, '_>) -> Result<bool, Halt> {
        let next_round = self.planner.as_ref().map_or(f64::INFINITY, Planner::next_round);
        let rounds = self.planner.as_ref().map_or(MAX_PLANNING_ROUNDS, Planner::rounds);
        let has_failed = self.run.is_none() && rounds >= MAX_PLANNING_ROUNDS;
        let sweep_work = if has_failed {
            self.by_splitting
        } else {
            self.swept + self.run.as_ref().map_or(0.0, |run| run.forecast)
        };
        if sweep_work >= LISTING_THRESHOLD && std::mem::take(&mut self.may_list) {
            let is_plain = |v| context.job.is_plain(v) && !finished.below.contains_key(&v);
            self.listing = Some(Listing::new(&self.block, is_plain));
        }
        if let Some(listing) = self.listing.as_ref().filter(|listing| listing.is_due(sweep_work)) {
            let is_affordable = listing.work_left().unwrap_or(0.0) <= left;
            return if is_affordable { self.list(context).map(|()| true) } else { Ok(false) };
        }
        let is_early = self.is_worth_planning_early();
        let is_costly = |run: &Run| {
            run.spent + run.forecast >= PLANNING * next_round && run.work_left() >= NEAR_THE_END * next_round
        };
        let is_due = is_early || self.run.as_ref().is_some_and(is_costly);
        match &mut self.run {
            Some(run) if !is_due => {
                if run.forecast > left {
                    return Ok(false);
                }
                let (before, job) = (run.spent, context.job);
                let stepped = run.step(&self.block, finished, context);
                self.swept += run.spent - before;
                stepped.or_else(|halt| self.give_up_run(halt, job))?;
            }
            None if has_failed => {
                return Err(if self.failed.is_some() { Halt::OutOfMemory } else { Halt::TooWide });
            }
            _ if left < next_round * if rounds == 0 || is_early { 1.0 } else { PLANNING } => {
                return Ok(false);
            }
            _ => self.plan(context.meter)?,
        }
        Ok(true)
    }

    /// Whether the extrapolation of the run calls for a round that its work so far does not.
    fn is_worth_planning_early(&self) -> bool {
        let (Some(planner), Some(run)) = (&self.planner, &self.run) else { return false };
        !self.block.plan.condition().uses_distances()
            && self.swept + run.forecast >= CALIBRATION * planner.next_round()
            && run.extrapolation.work_left() >= 2.0 * PLANNING * planner.next_round()
    }

    fn plan(&mut self, meter: &mut Meter) -> Result<(), Halt> {
        let Some(planner) = &mut self.planner else { return Ok(()) };
        self.run.iter().for_each(|run| planner.observe(run, false));
        if let Some(better) = planner.improve(meter)? {
            (self.run, self.failed) = (Some(Run::new(better)), None);
        }
        Ok(())
    }

    fn give_up_run(&mut self, halt: Halt, job: &Job) -> Result<(), Halt> {
        let Some(run) = self.run.take_if(|_| halt != Halt::Stopped) else { return Err(halt) };
        self.planner.iter_mut().for_each(|planner| planner.observe(&run, true));
        self.failed = (halt == Halt::OutOfMemory).then(|| run.without_tables());
        let work = self
            .failed
            .as_ref()
            .filter(|_| !self.split_for_memory(job).is_empty())
            .map(|run| run.spent + run.work_left());
        self.by_splitting = work.map_or(f64::INFINITY, |work| SPLITTING * work);
        Ok(())
    }

    fn list(&mut self, Context { job, held, meter, .. }: Context<'_, '_>) -> Result<(), Halt> {
        match self.listing.as_mut().map(|listing| listing.step(job, held, meter)) {
            Some(Err(Halt::Stopped)) => return Err(Halt::Stopped),
            Some(Err(Halt::TooWide | Halt::OutOfMemory)) => self.listing = None,
            _ => {}
        }
        if let Some(listing) = self.listing.take_if(|listing| listing.is_done()) {
            (self.planner, self.run) = (None, Some(Run::of_rows(listing.finish())));
        }
        Ok(())
    }

    /// The run that is under way, or else the one that did not fit.
    pub fn latest(&self) -> Option<&Run> {
        self.run.as_ref().or(self.failed.as_ref())
    }

    /// The likely work that is left, which is infinite if nothing is known to fit.
    pub fn work_left(&self) -> f64 {
        let by_rows = self.listing.as_ref().and_then(Listing::work_left);
        self.latest().map_or(f64::INFINITY, Run::work_left).min(by_rows.unwrap_or(f64::INFINITY))
    }

    /// Refines the forecast of the rows, if that promises less work than the run does. Returns whether it did.
    pub fn refine_forecast(&mut self) -> bool {
        let by_run = self.latest().map_or(f64::INFINITY, Run::work_left);
        let listing =
            self.listing.as_mut().filter(|listing| listing.work_left().is_some_and(|left| left < by_run));
        listing.and_then(Listing::refine).is_some()
    }

    /// Whether the run is the way to go on, and has been planned as well as it pays for so many workers.
    pub fn is_settled(&self, workers: u32) -> bool {
        let (Some(run), next_round) = (&self.run, self.planner.as_ref().map(Planner::next_round)) else {
            return false;
        };
        let work = run.work_left();
        let is_measured = self.swept + run.forecast >= work / (4.0 * PLANNING * f64::from(workers));
        work <= self.work_left()
            && !self.listing.as_ref().is_some_and(Listing::has_started)
            && is_measured
            && next_round.is_none_or(|round| PLANNING * f64::from(workers) * round >= work)
    }

    /// The vertices that split the failed run into tasks that fit, if there are any.
    pub fn split_for_memory(&self, job: &Job) -> Vec<Vertex> {
        let failed = self.splitter(job).zip(self.failed.as_ref());
        failed.map_or(Vec::new(), |(splitter, run)| splitter.for_memory(run.moves_taken()))
    }

    /// What chooses the vertices of a split, unless the latest run cannot be split.
    pub fn splitter(&self, job: &Job) -> Option<Splitter> {
        (!job.records && job.conditions.len() < MAX_CONDITIONS && Conditions::suit(&job.plan))
            .then_some(())?;
        let run = self
            .latest()
            .filter(|run| run.can_split && (self.run.is_some() || run.spent >= WORTH_SPLITTING))?;
        let (size, moves) =
            (run.extrapolation.size(), run.decomposition.paths.iter().flat_map(|path| &path.moves));
        let sizes = moves.map(|(_, width)| size(width.work.into())).collect();
        let vertices = || self.block.vertices.iter().copied();
        let fixed =
            (0..).zip(vertices()).filter(|&(_, v)| job.conditions.contains(v)).map(|(number, _)| number);
        let is_free = vertices().map(|v| !job.is_included(v)).collect();
        Some(Splitter::new(Covers::new(self.block.plan.graph(), &run.decomposition), sizes, fixed, is_free))
    }
}
