//! A blocking client of a head, which feeds the same [`Sink`] as a local search. It is the remote [`Executor`].
//!
//! ```no_run
//! # use std::{ops::ControlFlow, sync::Arc};
//! # use wildsets_common::search::{Batch, Keep, Plan};
//! # use wildsets_common::{Graph, Query};
//! use wildsets_proto::client::{Client, Options};
//!
//! let plan = Plan::new(Arc::new(Graph::numbered(3, &[(0, 1), (1, 2)])?), Query::default())?;
//! let client = Client::new(&Options::new("http://127.0.0.1:50051"))?;
//! client.run(&plan, Keep::Rows, &mut |batch: &Batch| {
//!     batch.rows.iter().for_each(|row| println!("{row:?}"));
//!     ControlFlow::Continue(())
//! })?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod best;
mod follow;
mod job;
mod remote;
mod shapes;

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

pub use job::{Job, Notice, State};
use tokio::runtime::Runtime;
use tonic::Code;
use tonic_health::pb::{
    HealthCheckRequest, health_check_response::ServingStatus, health_client::HealthClient,
};
use wildsets_common::BigUint;
use wildsets_common::executor::{Executor, ExecutorError};
use wildsets_common::objective::{Best, Objective};
use wildsets_common::search::task::{Detail, Terms};
use wildsets_common::search::{Keep, Plan, Sink};

use self::follow::Follower;
use self::remote::Remote;
use crate::convert::{self, Invalid};
use crate::token::{Role, Token};
use crate::transport::{DialError, Dialer};
use crate::v1;

/// How to reach a head.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Options {
    /// The head's address. With `https://`, the connection uses TLS.
    pub url: String,
    /// The file that holds the clients' token. Without it, `WILDSETS_CLIENT_TOKEN` is read.
    pub token_file: Option<PathBuf>,
    /// The PEM certificate to trust, in place of the system's.
    pub tls_ca: Option<PathBuf>,
    /// How long to keep trying a head that has not answered. A job being followed is waited for for ever.
    pub patience: Duration,
}

impl Options {
    /// The defaults, for the head at `url`.
    pub fn new(url: impl Into<String>) -> Self {
        let patience = Duration::from_secs(5);
        Self { url: url.into(), token_file: None, tls_ca: None, patience }
    }
}

/// Why a head gave no answer, or only part of one.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The options or the request are unusable.
    #[error("{0}")]
    Setup(String),
    /// The head did not answer in time.
    #[error("cannot reach the head at {url}: {cause}")]
    Unreachable {
        /// The head's address.
        url: String,
        /// What the last attempt ran into.
        cause: String,
    },
    /// The head turned the call down.
    #[error("the head answered: {message}")]
    Refused {
        /// The gRPC status code.
        code: i32,
        /// The head's reason.
        message: String,
    },
    /// The job ended before its answer was complete.
    #[error("job {} {}", .0.id, .0.ending())]
    Ended(Box<Job>),
    /// Counts by vertex were asked of the job with this id, which cannot give them.
    #[error("job {0} keeps neither rows nor counts by vertex: submit one with --by-vertex")]
    NotByVertex(String),
    /// What the head sent cannot be part of the answer.
    #[error("the head's answer cannot be trusted: {0}")]
    Unsound(String),
}

impl From<DialError> for Error {
    fn from(error: DialError) -> Self {
        Self::Setup(error.to_string())
    }
}

impl From<Invalid> for Error {
    fn from(error: Invalid) -> Self {
        Self::Unsound(error.to_string())
    }
}

/// A connection to one head. Its calls block, so keep them out of async code.
pub struct Client {
    remote: Remote,
    notify: Box<dyn Fn(&Notice) + Send + Sync>,
    /// Its thread answers the head's pings while a sink keeps the caller's busy.
    runtime: Runtime,
}

impl Client {
    /// Checks the options. The head is first dialled by the first call.
    pub fn new(options: &Options) -> Result<Self, Error> {
        let token = Token::find(options.token_file.as_deref(), Role::Client).map_err(DialError::from)?;
        let dialer = Dialer::new(&options.url, token.as_ref(), options.tls_ca.as_deref())?;
        let runtime = tokio::runtime::Builder::new_multi_thread().worker_threads(1).enable_all().build();
        let runtime = runtime.map_err(|error| Error::Setup(format!("cannot start a thread: {error}")))?;
        let link = runtime.block_on(async { dialer.link() });
        let remote = Remote { link, url: options.url.clone(), patience: options.patience };
        Ok(Self { remote, notify: Box::new(|_| ()), runtime })
    }

    /// Has `notify` told, on the calling thread, why a job that is being followed stands still.
    pub fn on_notice(self, notify: impl Fn(&Notice) + Send + Sync + 'static) -> Self {
        Self { notify: Box::new(notify), ..self }
    }

    /// Searches on the cluster, and returns whether the sink got the whole answer. It has not if it said
    /// stop. The job is deleted either way.
    pub fn run(&self, plan: &Plan, keep: Keep, sink: &mut dyn Sink) -> Result<bool, Error> {
        let keep = shapes::asked(plan, keep);
        let request = v1::SubmitRequest { attached: true, ..request(plan, keep, None)? };
        let (id, keep) = (request.id.clone(), request.spec.as_ref().map_or(keep, v1::Spec::keep));
        let outcome = Follower::new(self, plan, &id, keep, 0).run(Some(request), sink);
        self.discard(id, &outcome);
        match outcome {
            // An older head has taken the job for a plain count. The sink has had nothing of it.
            Err(Error::NotByVertex(_)) => self.run(plan, Keep::Rows, sink),
            outcome => outcome,
        }
    }

    /// Starts a job that runs without a client. Submitting the same `id` and plan again starts no other.
    pub fn submit(&self, plan: &Plan, keep: Keep, id: Option<&str>, name: &str) -> Result<Job, Error> {
        self.submit_with(plan, (keep, None), id, name)
    }

    /// Like [`Client::submit`], for a count that may use the sweep on these terms, with so many bytes for a task.
    #[doc(hidden)]
    pub fn submit_with(
        &self,
        plan: &Plan,
        (keep, sweep): (Keep, Option<(Terms, u64)>),
        id: Option<&str>,
        name: &str,
    ) -> Result<Job, Error> {
        self.submit_named(with_sweep(request(plan, keep, id)?, sweep), plan, name)
    }

    /// Submits a job with a label, and with the names of its vertices.
    fn submit_named(&self, mut request: v1::SubmitRequest, plan: &Plan, name: &str) -> Result<Job, Error> {
        request.name = name.into();
        if let Some(graph) = request.spec.as_mut().and_then(|spec| spec.graph.as_mut()) {
            graph.names = plan.graph().names().iter().map(str::to_owned).collect();
        }
        self.runtime.block_on(self.remote.submit(request)).and_then(Job::new)
    }

    /// Feeds a job's rows to `sink`, from the row numbered `from` until the job is done or the sink says
    /// stop, and returns whether it is done. Without [`Keep::Rows`] all rows are counted, whatever `from` is.
    /// `plan` is the job's, as [`Client::plan`] gives it.
    pub fn follow(
        &self,
        plan: &Plan,
        id: &str,
        from: u64,
        keep: Keep,
        sink: &mut dyn Sink,
    ) -> Result<bool, Error> {
        let (keep, from) = match keep {
            Keep::Vertices if !self.job(id)?.count_only => (Keep::Rows, 0),
            keep => (self.followed(id, keep)?, from),
        };
        Follower::new(self, plan, id, keep, from).run(None, sink)
    }

    /// Like [`Client::follow`], for a sink that needs only the number of sets.
    #[doc(hidden)]
    pub fn follow_total(&self, plan: &Plan, id: &str, sink: &mut dyn Sink) -> Result<bool, Error> {
        Follower::new(self, plan, id, Keep::Sizes, 0).for_total(true).run(None, sink)
    }

    /// Every job, oldest first.
    pub fn jobs(&self) -> Result<Vec<Job>, Error> {
        let overview = self.call(async |mut jobs| jobs.list(v1::ListRequest {}).await)?;
        overview.jobs.into_iter().map(Job::new).collect()
    }

    /// One job.
    pub fn job(&self, id: &str) -> Result<Job, Error> {
        self.call(async |mut jobs| jobs.get(named(id)).await).and_then(Job::new)
    }

    /// A job, and the number of sets in its rows so far.
    pub fn count(&self, id: &str) -> Result<(Job, BigUint), Error> {
        let counts =
            self.call(async |mut jobs| jobs.count(v1::CountRequest { id: id.into(), by_size: false }).await)?;
        let sets = counts.sets.parse().map_err(|_| Error::Unsound("a count is not a number".into()))?;
        Ok((Job::new(counts.job.unwrap_or_default())?, sets))
    }

    /// The graph and the query of a job.
    pub fn plan(&self, id: &str) -> Result<Arc<Plan>, Error> {
        Ok(self.call(async |mut jobs| jobs.get_spec(named(id)).await)?.to_plan()?)
    }

    /// Stops a job, and keeps its rows and its place.
    pub fn cancel(&self, id: &str) -> Result<Job, Error> {
        self.call(async |mut jobs| jobs.cancel(named(id)).await).and_then(Job::new)
    }

    /// Continues a paused, cancelled or failed job.
    pub fn resume(&self, id: &str) -> Result<Job, Error> {
        self.call(async |mut jobs| jobs.resume(named(id)).await).and_then(Job::new)
    }

    /// Stops a job and removes it from the head's disk.
    pub fn delete(&self, id: &str) -> Result<(), Error> {
        self.call(async |mut jobs| jobs.delete(named(id)).await).map(drop)
    }

    /// Succeeds if the head can be reached, and takes the client's token.
    pub fn check_access(&self) -> Result<(), Error> {
        match self.job("") {
            Err(Error::Refused { code, .. }) if code == i32::from(Code::NotFound) => Ok(()),
            other => other.map(drop),
        }
    }

    /// Succeeds if the head says, within the client's patience, that it is serving. It needs no token.
    pub fn check_health(&self) -> Result<(), Error> {
        let check = || async {
            let mut health = HealthClient::new(self.remote.link.clone());
            let answer = health.check(HealthCheckRequest::default());
            let limit = self.remote.patience.max(Duration::from_secs(1));
            tokio::time::timeout(limit, answer).await.map_err(|_| tonic::Status::unavailable("no answer"))?
        };
        match self.runtime.block_on(self.remote.retry(check))?.status() {
            ServingStatus::Serving => Ok(()),
            _ => Err(Error::Refused { code: Code::Unavailable.into(), message: "it is not serving".into() }),
        }
    }

    /// Deletes an attached job that has come to this `outcome`.
    fn discard<T>(&self, id: String, outcome: &Result<T, Error>) {
        if !matches!(outcome, Err(Error::Unreachable { .. })) {
            // If this fails, the head deletes the job after its grace period.
            let delete = async { self.remote.jobs().delete(v1::JobRequest { id }).await };
            let _ =
                self.runtime.block_on(async { tokio::time::timeout(Duration::from_secs(5), delete).await });
        }
    }

    fn call<T>(&self, call: impl AsyncFn(remote::Jobs) -> remote::Answer<T>) -> Result<T, Error> {
        self.runtime.block_on(self.remote.retry(|| call(self.remote.jobs())))
    }
}

impl Executor for Client {
    fn search(&self, plan: &Arc<Plan>, keep: Keep, sink: &mut dyn Sink) -> Result<bool, ExecutorError> {
        Ok(self.run(plan, keep, sink)?)
    }

    fn runs_tasks(&self) -> bool {
        true
    }

    fn count(
        &self,
        plan: &Arc<Plan>,
        sweep: (Terms, u64),
        sink: &mut dyn Sink,
    ) -> Result<bool, ExecutorError> {
        let request = with_sweep(
            v1::SubmitRequest { attached: true, ..request(plan, Keep::Sizes, None)? },
            Some(sweep),
        );
        let id = request.id.clone();
        let follower =
            Follower::new(self, plan, &id, Keep::Sizes, 0).for_total(sweep.0.detail != Detail::Sizes);
        let outcome = follower.run(Some(request), sink);
        self.discard(id, &outcome);
        Ok(outcome?)
    }

    fn optimize(
        &self,
        plan: &Arc<Plan>,
        objective: &Objective,
        poll: &dyn Fn() -> ControlFlow<()>,
    ) -> Result<Best, ExecutorError> {
        self.run_best(plan, objective, poll)
    }
}

fn with_sweep(mut request: v1::SubmitRequest, sweep: Option<(Terms, u64)>) -> v1::SubmitRequest {
    request.spec.get_or_insert_default().sweep = sweep.map(|(terms, memory)| v1::Sweep::new(terms, memory));
    request
}

fn named(id: &str) -> v1::JobRequest {
    v1::JobRequest { id: id.into() }
}

fn request(plan: &Plan, keep: Keep, id: Option<&str>) -> Result<v1::SubmitRequest, Error> {
    convert::check_size(plan.graph().vertex_count(), plan.graph().edge_count())
        .map_err(|error| Error::Setup(error.to_string()))?;
    let id = id.map_or_else(convert::fresh_id, str::to_owned);
    Ok(v1::SubmitRequest { spec: Some(v1::Spec::new(plan, keep)), id, ..Default::default() })
}
