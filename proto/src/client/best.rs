//! The client's calls for jobs that find the best sets.

use std::ops::ControlFlow;
use std::sync::Arc;

use wildsets_common::best::Problem;
use wildsets_common::executor::ExecutorError;
use wildsets_common::objective::{Best, Objective};
use wildsets_common::search::{Batch, Keep, Plan};

use super::follow::Follower;
use super::{Client, Error, Job, request};
use crate::v1;

type Poll<'a> = &'a dyn Fn() -> ControlFlow<()>;

impl Client {
    /// Like [`Client::submit`], for a job that finds the best members.
    pub fn submit_best(
        &self,
        plan: &Arc<Plan>,
        objective: &Objective,
        id: Option<&str>,
        name: &str,
    ) -> Result<Job, Error> {
        Problem::new(plan.clone(), objective).map_err(|error| Error::Setup(error.to_string()))?;
        let job = self.submit_named(best_request(plan, objective, id)?, plan, name)?;
        if !job.best {
            self.delete(&job.id)?;
            return Err(Error::Setup("the head is too old to find the best sets".into()));
        }
        Ok(job)
    }

    /// The best members that a job has found once it is done, or when `poll` breaks. There are none if the head has
    /// not answered by then. `plan` is the job's, as [`Client::plan`] gives it.
    pub fn follow_best(&self, plan: &Plan, id: &str, poll: Poll<'_>) -> Result<Option<Best>, Error> {
        self.watch_best(plan, id, None, poll)
    }

    /// Finds the best members by a job that is deleted afterwards.
    pub(super) fn run_best(
        &self,
        plan: &Arc<Plan>,
        objective: &Objective,
        poll: Poll<'_>,
    ) -> Result<Best, ExecutorError> {
        // Its errors name the vertices, which the head does not know.
        let problem = Problem::new(plan.clone(), objective)?;
        let request = v1::SubmitRequest { attached: true, ..best_request(plan, objective, None)? };
        let id = request.id.clone();
        let outcome = self.watch_best(plan, &id, Some(request), poll);
        self.discard(id, &outcome);
        Ok(outcome?.unwrap_or_else(|| problem.ranking().answer(&[problem.root()])))
    }

    fn watch_best(
        &self,
        plan: &Plan,
        id: &str,
        submit: Option<v1::SubmitRequest>,
        poll: Poll<'_>,
    ) -> Result<Option<Best>, Error> {
        let mut best = None;
        let follower = Follower::new(self, plan, id, Keep::Sizes, 0).for_best(&mut best);
        if follower.run(submit, &mut |_: &Batch| poll())? && !best.as_ref().is_some_and(|best| best.optimal) {
            return Err(Error::Unsound("the job is done, and its best sets are missing".into()));
        }
        Ok(best)
    }
}

fn best_request(plan: &Plan, objective: &Objective, id: Option<&str>) -> Result<v1::SubmitRequest, Error> {
    let mut request = request(plan, Keep::Sizes, id)?;
    let objective = v1::Objective::new(objective, plan.graph().vertex_count());
    request.spec.get_or_insert_default().objective = Some(objective);
    Ok(request)
}
