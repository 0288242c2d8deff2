//! Samples, estimates and the best sets, and what they share with counts.

use std::io;
use std::ops::ControlFlow::{self, Continue};
use std::path::Path;
use std::sync::Arc;

use wildsets_common::counting::{self, Options};
use wildsets_common::rows::Tally;
use wildsets_common::sampling;

use crate::checkpoint::Target;
use crate::{
    Best, Draws, Effort, Ending, Error, Estimate, Executor, Method, Objective, Plan, Runner, Vertex,
};

/// A sample polls its runner after so many vertices have been drawn.
const POLL_VERTICES: usize = 1 << 14;

impl Runner {
    /// The members with the best scores, the same on any number of threads and on any executor. If the runner is
    /// stopped, the answer has the best found so far and a proven bound, and is not `optimal`.
    ///
    /// ```
    /// use wildsets::{Family, Graph, Objective, Plan, Query, Runner};
    ///
    /// let path = Graph::numbered(3, &[(0, 1), (1, 2)])?;
    /// let plan = Plan::new(path.into(), Query::new(Family::Connected))?;
    /// let mut objective = Objective::default();
    /// objective.vertices = Some(vec![3.into(), "-0.5".parse()?, 1.into()]);
    /// objective.top = 2;
    ///
    /// let best = Runner::default().best(&plan, &objective)?;
    /// assert_eq!(best.sets, [("3.5".parse()?, vec![0, 1, 2]), (3.into(), vec![0])]);
    /// assert!(best.optimal);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn best(&self, plan: &Arc<Plan>, objective: &Objective) -> Result<Best, Error> {
        self.refuse_part("a search for the best sets")?;
        self.optimize(plan, objective, &|| Executor::poll(self)).map_err(Error::from_executor)
    }

    /// Draws sets exactly uniformly and independently, so one may come twice. A seed gives the same sample on any
    /// number of threads and on any executor.
    pub fn sample(&self, plan: &Arc<Plan>, draws: Draws) -> Result<Vec<Vec<Vertex>>, Error> {
        let mut sets = Vec::new();
        self.sample_each(plan, draws, |set| {
            sets.push(set.to_vec());
            Continue(())
        })?;
        Ok(sets)
    }

    /// Like [`Runner::sample`], but shows `each` set as it is drawn, until it breaks.
    pub fn sample_each(
        &self,
        plan: &Arc<Plan>,
        draws: Draws,
        mut each: impl FnMut(&[Vertex]) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        self.refuse_part("a sample")?;
        let (mut left, mut unpolled, mut stopped) = (draws.count, 0, None);
        let options = self.options(self.method.unwrap_or_default());
        self.explain(sampling::sample(plan, draws, &options, self, &mut |set| {
            each(set)?;
            (left, unpolled) = (left - 1, unpolled + set.len() + 1);
            if left > 0 && unpolled >= POLL_VERTICES {
                unpolled = 0;
                self.poll().map_break(|ending| stopped = Some(ending))?;
            }
            Continue(())
        }))?;
        stopped.map_or(Ok(()), |ending| Err(Error::Stopped { ending, found: Tally::default() }))
    }

    /// The likely sets, rows and running time of a search, from probing it on this machine. It uses the runner's
    /// threads, whatever `effort` says. If the runner is stopped, the probes so far make the estimate.
    pub fn estimate(&self, plan: &Arc<Plan>, mut effort: Effort) -> Result<Estimate, Error> {
        self.refuse_part("an estimate")?;
        effort.threads = self.threads();
        self.explain(sampling::estimate(plan, effort, self))
    }

    /// The result of work that had this runner as its executor, with the reason if it was stopped.
    #[doc(hidden)]
    pub fn explain<T>(&self, result: Result<T, counting::Error>) -> Result<T, Error> {
        result.map_err(|error| match error {
            counting::Error::Stopped { found, .. } => self.stopped(found),
            counting::Error::Host(error) => Error::from_executor(error),
            error => Error::Method(error),
        })
    }

    /// The error of work that was stopped, when it had `found` this.
    pub(crate) fn stopped(&self, found: Tally) -> Error {
        Error::Stopped { ending: self.poll().break_value().unwrap_or(Ending::TimeLimit), found }
    }

    /// Asks one `question`, which writes nothing, with a checkpoint that only the same `command` may continue.
    pub(crate) fn checkpointed<T>(
        &self,
        plan: &Arc<Plan>,
        checkpoint: &Path,
        command: &str,
        question: impl FnOnce(&Self, &Arc<Plan>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let target = Target::Stream(Box::new(io::sink()));
        let (runner, _) = self.clone().with_checkpoint(checkpoint, command, target, false)?;
        runner.only_graph(plan, || question(&runner, plan))
    }

    /// Does `work` as the whole of a run, which may have a checkpoint.
    pub(crate) fn only_graph<T>(
        &self,
        plan: &Plan,
        work: impl FnOnce() -> Result<T, Error>,
    ) -> Result<T, Error> {
        if !self.begin(plan)? {
            // The checkpoint is of a later graph, which `end` refuses.
            self.end()?;
        }
        let answer = work()?;
        self.end().map(|()| answer)
    }

    pub(crate) fn refuse_part(&self, question: &str) -> Result<(), Error> {
        self.part
            .map_or(Ok(()), |_| Err(Error::Invalid(format!("{question} has no parts: leave out --part"))))
    }

    pub(crate) fn options(&self, method: Method) -> Options {
        let mut options = Options::default();
        (options.method, options.memory) = (method, self.memory);
        options
    }
}
