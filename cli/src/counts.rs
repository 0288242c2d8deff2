//! Exact counts: by the race of both methods in this process, or by tasks where they must travel or be stored.

use std::ops::ControlFlow::Continue;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use wildsets_common::counting::{self, Options, tasks};
use wildsets_common::executor::Local;
use wildsets_common::search::task::{Detail, Terms};
use wildsets_common::search::{Assignment, Keep, Pending, Sink};

use crate::{BigUint, ByVertex, Ending, Error, Executor, Method, Plan, Runner, Tally};

/// With a checkpoint, a part may look for its share for so long after it was told to stop, so that short runs add up.
const GRACE: Duration = Duration::from_millis(750);

impl Runner {
    /// The exact number of sets. The empty set counts, unless the query has a least size.
    pub fn count(&self, plan: &Arc<Plan>) -> Result<BigUint, Error> {
        self.watched(plan, Detail::Total, |runner| match runner.terms {
            Some(_) => Ok(runner.tally(plan)?.sets(plan.window())),
            None => runner.explain(counting::count(plan, &runner.count_options(), runner)),
        })
    }

    /// The number of sets of each size, from 0 to the greatest that the query allows.
    pub fn count_by_size(&self, plan: &Arc<Plan>) -> Result<Vec<BigUint>, Error> {
        self.watched(plan, Detail::Sizes, |runner| {
            match runner.terms.map(|_| runner.tally(plan)).transpose()? {
                Some(tally) if tally.has_sizes() => Ok(tally.by_size(plan.window())),
                Some(_) => Err(Error::Invalid(
                    "the checkpoint holds only a total: count without sizes, or start a new checkpoint"
                        .into(),
                )),
                None => runner.explain(counting::by_size(plan, &runner.count_options(), runner)),
            }
        })
    }

    /// In how many of the sets each vertex lies.
    pub fn count_by_vertex(&self, plan: &Arc<Plan>) -> Result<ByVertex, Error> {
        if self.method == Some(Method::Sweep) {
            self.refuse_part("a sweep by vertex")?;
        }
        self.explain(counting::by_vertex(plan, &self.count_options(), self))
    }

    /// Like [`Runner::count_by_size`], but saves its state in the file `checkpoint` as it goes, and continues from
    /// there if the file exists. The file is removed once the count is whole.
    pub fn count_with_checkpoint(
        &self,
        plan: &Arc<Plan>,
        checkpoint: impl AsRef<Path>,
    ) -> Result<Vec<BigUint>, Error> {
        self.checkpointed(plan, checkpoint.as_ref(), "count", Self::count_by_size)
    }

    /// How a count is worked out that has no tasks. Only its row search can move to another machine, be saved or be
    /// cut into parts.
    #[doc(hidden)]
    pub fn count_options(&self) -> Options {
        self.options(match (self.method, self.part) {
            (None | Some(Method::Auto), Some(_)) => Method::Rows,
            (None, None) if !self.is_here() => Method::Rows,
            (method, _) => method.unwrap_or_default(),
        })
    }

    /// Has `count` done by a runner that shows the progress of a sweep and warns if it is hopeless. That runner has the
    /// terms of the count's tasks, if it needs any.
    pub(crate) fn watched<T>(
        &self,
        plan: &Arc<Plan>,
        detail: Detail,
        count: impl FnOnce(&Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let (mut runner, method) = (self.clone(), self.method.unwrap_or_default());
        if self.needs_tasks() {
            runner.terms = self.explain(Terms::new(plan, method, detail))?;
        }
        runner.monitor.start(plan, self.options(method), detail == Detail::Sizes);
        runner.reporter.start(plan.window(), Keep::Sizes);
        let counted = count(&runner);
        runner.reporter.end();
        counted
    }

    /// What the runner's part has to count, if it has a part.
    pub(crate) fn count_assignment(&self, plan: &Arc<Plan>) -> Result<Option<Assignment>, Error> {
        let Some((part, terms)) = self.part.zip(self.terms) else {
            return Ok(self.assignment(plan, Keep::Sizes));
        };
        let checkpoint = self.checkpointer().map(|saved| saved.resumed().cloned());
        // A part that was begun by rows goes on by them, and so does one of a release that had no tasks.
        if let Some(Some(stage)) = &checkpoint
            && stage.is_plain()
            && let Some(rows) = self.assignment(plan, Keep::Sizes).filter(|rows| stage.is_from(&rows.pending))
        {
            return Ok(Some(rows));
        }
        let (start, grace) = (Instant::now(), checkpoint.map_or(Duration::ZERO, |_| GRACE));
        let stop = || self.poll().is_break() && start.elapsed() >= grace;
        let local = Local::new(self.threads()).until(&stop);
        let assignment = self.explain(tasks::assignment(plan, (part, terms), self.memory, &local))?;
        assignment.map(Some).ok_or_else(|| self.stopped(Tally::default()))
    }

    /// The sets that its tasks come to.
    fn tally(&self, plan: &Arc<Plan>) -> Result<Tally, Error> {
        let mut found = Tally::default();
        let ending = self.add_up(plan, self.count_assignment(plan)?, &mut found)?;
        if ending.is_complete() { Ok(found) } else { Err(Error::Stopped { ending, found }) }
    }

    /// Counts the `assignment`, or else the whole, into `found`.
    pub(crate) fn add_up(
        &self,
        plan: &Arc<Plan>,
        assignment: Option<Assignment>,
        found: &mut Tally,
    ) -> Result<Ending, Error> {
        self.stream_assigned(plan, assignment, Keep::Sizes, None, |batch| {
            found.merge(&batch.tally);
            Ok(Continue(()))
        })
    }

    /// Like [`Local::search_from`]. Unless the runner has terms, a task is searched like any other row.
    pub(crate) fn search_here(
        &self,
        plan: &Arc<Plan>,
        mut rows: Vec<Pending>,
        keep: Keep,
        sink: &mut dyn Sink,
    ) -> Result<Vec<Pending>, Error> {
        if self.terms.is_some() {
            rows =
                self.explain(tasks::run_all(plan, rows, self.memory, self, &mut |batch| sink.take(batch)))?;
            if rows.is_empty() || rows.iter().any(Pending::is_task) {
                return Ok(rows);
            }
        }
        Ok(Local::new(self.threads()).until(&|| self.poll().is_break()).search_from(plan, rows, keep, sink))
    }
}
