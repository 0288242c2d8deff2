//! Counts as independent tasks, which satellites, parts and checkpoints can share out and store like pending rows.
//!
//! A *task* is the members that hold some vertices and avoid others. Those are its *conditions*. A count starts as one
//! task with none, and only that task compares the methods. It gives the sweep and a trial of the row search ever
//! larger budgets, until one of three things happens:
//!
//! - the sweep finishes, and the task yields its sets;
//! - the sweep has much work left or runs out of memory, and the task splits on k vertices into 2^k sons;
//! - the row search looks cheaper, and the task becomes a pending row.
//!
//! Sons are disjoint and make up their father, so every member is counted once however they are split. No choice
//! depends on the clock or on threads, so every part of a job finds the same sons.

#[cfg(test)]
mod tests;
mod trial;

use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::Arc;

use self::trial::Trial;
use super::race::{SMALL, allowance};
use super::sizes::Sizes;
use super::sweep::{Progress, Sweep};
use super::{Error, Executor, Halt, Meter, Method, Options};
use crate::search::task::{Conditions, Detail, Task, Terms};
use crate::search::{Assignment, Batch, Keep, Part, Pending, Plan};

/// Up to this size bound the row search is never slow, since its formulas and tables do nearly all.
const TINY_SETS: usize = 5;
/// The budget of the first round, and of the first that may choose the rows.
const FIRST_BUDGETS: (f64, f64) = (1e6, 1.6e7);
/// The choice may cost one part in so many of one worker's rows, and at most so much work.
const CHOOSING: (f64, f64) = (16.0, 1e11);
/// The sweep goes on while it looks so many times cheaper than the rows, which are easier to share.
const ADVANTAGE: f64 = 4.0;
/// The work of a row search that is short, a minute, and of one that can be waited for, some hours.
const SHORT: f64 = 6e10;
const LONG_SEARCH: f64 = 1e13;

/// What a task may use.
#[derive(Debug, Clone, Copy)]
pub struct Resources {
    /// How many workers share the whole count.
    pub workers: usize,
    /// About the most bytes that one task may take.
    pub memory: u64,
}

/// Whether the sweep applies, and has a fair chance. It has none on the small sets of a large graph.
pub(super) fn may_pay(plan: &Plan) -> bool {
    plan.can_sweep() && plan.window().max > TINY_SETS && allowance(plan) == 1.0
}

impl Terms {
    /// The terms of a count by this method. `None` if only the row search will do.
    pub fn new(plan: &Plan, method: Method, detail: Detail) -> Result<Option<Self>, Error> {
        let may_search = match method {
            Method::Rejection => return Err(Error::OnlySamples),
            Method::Sweep if !plan.can_sweep() => return Err(Error::NeedsRows),
            Method::Sweep => false,
            Method::Auto if may_pay(plan) => true,
            Method::Auto | Method::Rows => return Ok(None),
        };
        Ok(Some(Self { detail, may_search }))
    }

    /// The task of the whole count.
    pub fn root(self) -> Pending {
        Pending::of_task(self, Conditions::default(), 1.0)
    }
}

/// Works on a task until it is counted into `batch`, or has been replaced, and returns what replaces it. Any other row
/// is returned as it is. If `executor` says stop, it breaks with the same sets, and the batch is unchanged.
pub fn run(
    plan: &Arc<Plan>,
    row: &Pending,
    resources: Resources,
    executor: &dyn Executor,
    batch: &mut Batch,
) -> Result<ControlFlow<Pending, Vec<Pending>>, Error> {
    let Some(Task { terms, conditions }) = row.task() else { return Ok(Continue(vec![row.clone()])) };
    let (mut terms, as_row) = (*terms, || row.clone().into_row(plan));
    let mut trial = (terms.may_search && conditions.len() == 0).then(|| Trial::new(plan));
    if terms.detail == Detail::Affordable {
        let Ok(rows) = trial.as_mut().map_or(Ok(f64::INFINITY), |trial| refine_forecast(trial, executor))
        else {
            return Ok(Break(row.clone()));
        };
        if batch.keep == Keep::Tally && rows <= SHORT {
            return Ok(Continue(vec![as_row()]));
        }
        // On a large graph, sizes would cost the sweep hundreds of times its work.
        let has_sizes = rows <= if plan.graph().vertex_count() <= SMALL { LONG_SEARCH } else { SHORT };
        terms.detail = if has_sizes { Detail::Sizes } else { Detail::Total };
    }

    let sizes = if terms.detail == Detail::Sizes { Sizes::exact(plan) } else { Sizes::coarse(plan) };
    let meter = Meter::new(executor, &Options { memory: resources.memory, ..Options::default() });
    let workers = ((resources.workers as f64 * row.share()) as u32).max(1);
    let mut sweep = Sweep::new(plan, sizes, false, meter).restricted(conditions.clone(), workers);
    let progress = match &mut trial {
        Some(trial) => choose(&mut sweep, trial, workers, executor),
        None => sweep.advance_task(f64::INFINITY),
    };
    let rows = trial.filter(Trial::is_settled).map_or(f64::INFINITY, |trial| trial.work());
    Ok(match progress {
        Ok(Progress::Counted(diagram)) => {
            diagram.add_to(&mut batch.tally);
            batch.share += row.share();
            Continue(Vec::new())
        }
        Ok(Progress::Split(sons)) if sweep.work_left() <= rows => {
            let son = |(conditions, share)| Pending::of_task(terms, conditions, share * row.share());
            Continue(sons.into_iter().map(son).collect())
        }
        // A row keeps what it has done when it is stopped, so short runs add up.
        Err(Halt::Stopped) if rows <= LONG_SEARCH && ADVANTAGE * sweep.work_left() > rows => Break(as_row()),
        Err(Halt::Stopped) => Break(row.clone()),
        _ if terms.may_search => Continue(vec![as_row()]),
        _ => return Err(Error::TooWide),
    })
}

/// Sweeps until the task is counted or split, or pauses for good because the rows look cheaper.
fn choose(
    sweep: &mut Sweep<'_>,
    trial: &mut Trial,
    workers: u32,
    executor: &dyn Executor,
) -> Result<Progress, Halt> {
    let mut budget = FIRST_BUDGETS.0;
    loop {
        trial.spend(budget / 8.0, executor)?;
        let progress = sweep.advance_task(budget)?;
        let prefers = |rows: f64| {
            let enough = (rows / CHOOSING.0 / f64::from(workers)).clamp(FIRST_BUDGETS.1, CHOOSING.1);
            budget >= enough && (ADVANTAGE * sweep.work_left() > rows || budget > rows)
        };
        if !matches!(progress, Progress::Paused) {
            return Ok(progress);
        } else if prefers(trial.work()) {
            trial.settle(executor)?;
        }
        if prefers(trial.work()) {
            return Ok(progress);
        }
        budget *= 1.5;
    }
}

/// The work of the row search, by a forecast that is good enough to tell whether it is short.
fn refine_forecast(trial: &mut Trial, executor: &dyn Executor) -> Result<f64, Halt> {
    trial.settle(executor)?;
    trial.spend((trial.work() / CHOOSING.0).min(SHORT / 1000.0), executor)?;
    Ok(trial.work())
}

/// Runs the tasks among `rows`, the last first, and shows `take` the batch of each. Returns the rows that are left,
/// among which are tasks only if `take` or `executor` has said stop.
pub fn run_all(
    plan: &Arc<Plan>,
    mut rows: Vec<Pending>,
    memory: u64,
    executor: &dyn Executor,
    take: &mut dyn FnMut(&Batch) -> ControlFlow<()>,
) -> Result<Vec<Pending>, Error> {
    while let Some(index) = rows.iter().rposition(Pending::is_task) {
        let mut batch = Batch::new(Keep::Sizes);
        match run(plan, &rows[index], Resources { workers: 1, memory }, executor, &mut batch)? {
            Continue(sons) => _ = rows.splice(index..=index, sons),
            Break(same) => {
                rows[index] = same;
                break;
            }
        }
        if take(&batch).is_break() {
            break;
        }
    }
    Ok(rows)
}

/// A part's share of a count on these terms. Every part runs the first task. `None` if `executor` says stop.
pub fn assignment(
    plan: &Arc<Plan>,
    (part, terms): (Part, Terms),
    memory: u64,
    executor: &dyn Executor,
) -> Result<Option<Assignment>, Error> {
    let (mut found, resources) =
        (Batch::new(Keep::Sizes), Resources { workers: part.count() as usize, memory });
    let sons = run(plan, &terms.root(), resources, executor, &mut found)?.continue_value();
    Ok(sons.map(|sons| match sons.iter().all(Pending::is_task) {
        true => part.of_tasks(plan, found, sons),
        false => part.assignment(plan, Keep::Sizes),
    }))
}
