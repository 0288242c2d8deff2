//! The sweep: counts a family by dynamic programming over a decomposition of the graph.
//!
//! The graph is cut into [`blocks`], and the [`planner`] finds a [`decomposition`] of each. Along a path of that, a
//! [`pass`] is frontier-based search: it decides the vertices one at a time for all sets at once, so that each becomes
//! a one (in the set) or a zero. The *frontier* is the decided vertices that have an undecided neighbour. Where the
//! decomposition branches, the pass [`join`]s the [`summary`] of the other branch.
//!
//! A *state* sums up what the decisions so far demand of the undecided vertices. The invariant is that partial sets
//! with equal states are completed to members by the same choices. So a layer holds each state once, with the number
//! of partial sets that lead to it. [`connected`], [`metric`] and [`convex`] define the states. Only connected sets
//! have joins within a block, since a geodesic ties the two branches of any wider separator together.
//!
//! Where it can, a pass for connected sets decides several vertices at once, by [`tiling`].
//!
//! A block with fewer rows than states is counted by a [`listing`] of them. A count that is too large for the memory,
//! or for one worker, is [`split`] into [`task`]s.
//!
//! The cost is the number of states in all layers, and of pairs in all joins. It can be exponential in the size of the
//! frontier, and does not depend on the number of members. The connected sets of the path a-b-c, decided in that
//! order, fall into these states:
//!
//! | after | nothing is taken | the set touches the next vertex | the set cannot grow |
//! |---|---|---|---|
//! | a | {} | {a} | |
//! | b | {} | {b}, {a, b} | {a} |
//! | c | {} | | the other 6 |

mod blocks;
mod branching;
mod connected;
mod convex;
mod current;
mod cut;
mod decomposition;
mod elimination;
mod extrapolation;
mod frontier;
mod gaps;
mod heuristics;
mod join;
mod layout;
mod listing;
mod metric;
mod order;
mod packed;
mod pass;
mod planner;
mod rank;
mod relation;
mod rule;
mod run;
mod split;
mod states;
mod step;
mod summary;
mod task;
#[cfg(test)]
mod tests;
mod tile;
mod tiling;
mod transition;

use std::sync::Arc;

use self::current::Current;
use self::summary::Job;
pub(super) use self::task::SizeEstimate;
use self::task::{Sons, Task};
use super::diagram::Diagram;
use super::sizes::Sizes;
use super::table::Table;
use super::{Halt, Meter};
use crate::search::Plan;
use crate::search::task::Conditions;

/// The first round of planning may cost one part in so many of the budget, since nothing is known without it.
const FIRST_ROUND: f64 = 3.0;
/// Better decompositions and splits seldom divide the memory of a count by more than this.
const MAX_SHRINKING: f64 = 1e4;

/// A sweep that can pause.
pub(super) struct Sweep<'a> {
    plan: &'a Arc<Plan>,
    sizes: Sizes,
    records: bool,
    meter: Meter<'a>,
    /// How many workers are to share it, if its tasks can go elsewhere.
    workers: Option<u32>,
    /// The tasks that have yet to start, the next last, each with its share of the count.
    waiting: Sons,
    /// The task under way, and its share.
    task: Option<(Task, f64)>,
    /// The totals of the finished tasks.
    counted: Vec<Arc<Table>>,
    /// The size of the last of them.
    size_estimate: Option<SizeEstimate>,
    /// Whether it counts all members, so that its progress is that of the count.
    is_whole: bool,
}

/// Where a task stands.
pub(super) enum Progress {
    Paused,
    Counted(Diagram),
    Split(Sons),
}

impl<'a> Sweep<'a> {
    /// Does no work yet. The diagram will have its steps if the sweep `records` them.
    pub fn new(plan: &'a Arc<Plan>, sizes: Sizes, records: bool, meter: Meter<'a>) -> Self {
        let waiting = vec![(Conditions::default(), 1.0)];
        Self {
            plan,
            sizes,
            records,
            meter,
            workers: None,
            waiting,
            task: None,
            counted: Vec::new(),
            size_estimate: None,
            is_whole: true,
        }
    }

    /// The sweep of one task, which splits where so many workers would gain by that.
    pub fn restricted(self, conditions: Conditions, workers: u32) -> Self {
        Self {
            is_whole: conditions.len() == 0,
            waiting: vec![(conditions, 1.0)],
            workers: Some(workers),
            ..self
        }
    }

    pub fn spent(&self) -> f64 {
        self.meter.spent() as f64
    }

    /// The likely work that is left of the block under way, and of the tasks that wait.
    pub fn work_left(&self) -> f64 {
        self.task
            .as_ref()
            .map_or(f64::INFINITY, |(task, share)| work_left(task, *share, self.waiting_share()))
    }

    /// Takes a small step to make `work_left` surer, unless there is none to take. Returns whether it did.
    pub fn refine_forecast(&mut self) -> bool {
        self.task.as_mut().and_then(|(task, _)| task.current.as_mut()).is_some_and(Current::refine_forecast)
    }

    /// The likely size of the task under way, or else the size of the last.
    pub fn size_estimate(&self) -> Option<SizeEstimate> {
        self.task.as_ref().map_or(self.size_estimate, |(task, _)| task.size_estimate())
    }

    fn waiting_share(&self) -> f64 {
        self.waiting.iter().map(|(_, share)| share).sum()
    }

    pub fn finish(mut self) -> Result<Diagram, Halt> {
        self.advance(f64::INFINITY)?.ok_or(Halt::TooWide)
    }

    /// Works until it is done, or can foresee that its work in all will pass `budget`.
    pub fn advance(&mut self, budget: f64) -> Result<Option<Diagram>, Halt> {
        loop {
            match self.advance_task(budget)? {
                Progress::Paused => return Ok(None),
                Progress::Counted(last) if self.waiting.is_empty() => {
                    return Ok(Some(Diagram { of_other_tasks: std::mem::take(&mut self.counted), ..last }));
                }
                Progress::Counted(diagram) => self.counted.push(diagram.total),
                Progress::Split(sons) => {
                    self.task = None;
                    self.waiting.extend(sons.into_iter().rev());
                }
            }
        }
    }

    /// Like `advance`, but only until the next task is counted or split.
    pub fn advance_task(&mut self, budget: f64) -> Result<Progress, Halt> {
        let first_round = planner::first_round(self.plan.graph());
        if self.task.is_none()
            && FIRST_ROUND * first_round <= budget
            && let Some((conditions, share)) = self.waiting.pop()
        {
            self.meter.spend(first_round as usize / 4)?;
            self.task = Some((Task::new(Job::new(self.plan, self.sizes, self.records, conditions)), share));
        }
        let waiting = self.waiting_share();
        let Some((task, share)) = &mut self.task else { return Ok(Progress::Paused) };
        let split =
            |sons: Sons| Progress::Split(sons.into_iter().map(|(son, part)| (son, part * *share)).collect());
        while !task.is_done() {
            if let Some(workers) = self.workers.take_if(|workers| task.is_ready_to_split(*workers))
                && let Some(sons) = task.split_for_workers(workers)
            {
                return Ok(split(sons));
            }
            if self.is_whole && self.meter.is_report_due() {
                let fits = self.meter.allow((task.peak_bytes() / MAX_SHRINKING) as usize).is_ok();
                let left = if fits { work_left(task, *share, waiting) } else { f64::INFINITY };
                self.meter.report(1.0 - waiting - *share * (1.0 - task.share()), left);
            }
            match task.step(budget - self.meter.spent() as f64, &mut self.meter) {
                Ok(true) => {}
                Ok(false) => return Ok(Progress::Paused),
                Err(Halt::OutOfMemory) => return task.split_for_memory().map(split).ok_or(Halt::OutOfMemory),
                Err(halt) => return Err(halt),
            }
        }
        self.size_estimate = task.size_estimate();
        Ok(self.task.take().map_or(Progress::Paused, |(task, _)| Progress::Counted(task.into_diagram())))
    }
}

/// The work left, if the tasks that wait cost as much for their share as `task` does for its own.
fn work_left(task: &Task, share: f64, waiting: f64) -> f64 {
    let left = task.work_left();
    if waiting > 0.0 { left + (task.spent() + left) * waiting / share } else { left }
}
