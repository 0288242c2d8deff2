//! Runs searches: chooses the executor, and applies the part, the checkpoint, the time limit and cancellation.
//!
//! Every question, whether from Rust, the command or Python, searches through [`Runner::run`].

use std::io;
use std::num::NonZero;
use std::ops::ControlFlow::{self, Break, Continue};
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use wildsets_common::answer::Writer;
use wildsets_common::counting::{Method, Options};
use wildsets_common::executor::{Executor, ExecutorError, Local, polled, with_writer};
use wildsets_common::objective::{Best, Objective};
use wildsets_common::search::task::Terms;
use wildsets_common::search::{Assignment, Batch, Keep, Part, Plan, Sink};

use crate::checkpoint::{Checkpointer, Target};
use crate::hopeless::CountMonitor;
use crate::progress::Reporter;
use crate::{Error, Progress};

/// How a search ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// Every row was found.
    Complete,
    /// As many rows or sets were found as had been asked for.
    Limit,
    /// [`Runner::time_limit`] ran out.
    TimeLimit,
    /// [`Runner::cancel_when`] said so.
    Cancelled,
}

impl Ending {
    /// Whether every row was found.
    pub fn is_complete(self) -> bool {
        self == Self::Complete
    }

    /// Whether the runner has stopped, so that it would stop any later search too.
    pub fn ends_run(self) -> bool {
        matches!(self, Self::TimeLimit | Self::Cancelled)
    }
}

/// Answers questions about a [`Plan`]. Its settings say where, by which method and for how long.
///
/// The default searches on every core of this machine, to the end. A short search starts no thread. Clones are
/// cheap: give one to each thread that asks questions, so that their progress is kept apart.
#[derive(Clone)]
pub struct Runner {
    threads: usize,
    /// None for the threads of this process.
    executor: Option<Arc<dyn Executor + Send + Sync>>,
    pub(crate) method: Option<Method>,
    pub(crate) memory: u64,
    pub(crate) part: Option<Part>,
    checkpointer: Option<Arc<Mutex<Checkpointer>>>,
    deadline: Option<Instant>,
    is_cancelled: Arc<dyn Fn() -> bool + Send + Sync>,
    notify: Arc<dyn Fn(&str) + Send + Sync>,
    pub(crate) reporter: Reporter,
    pub(crate) monitor: CountMonitor,
    /// If there are any, a search counts by tasks.
    pub(crate) terms: Option<Terms>,
}

impl Default for Runner {
    fn default() -> Self {
        Self::new(std::thread::available_parallelism().map_or(1, NonZero::get))
    }
}

impl Runner {
    /// Works on up to so many threads of this process, and on at least one.
    pub fn new(threads: usize) -> Self {
        Self {
            threads: threads.max(1),
            executor: None,
            method: None,
            memory: Options::default().memory,
            part: None,
            checkpointer: None,
            deadline: None,
            is_cancelled: Arc::new(|| false),
            notify: Arc::new(|_| ()),
            reporter: Reporter::default(),
            monitor: CountMonitor::default(),
            terms: None,
        }
    }

    /// Has `executor` do the row searches. A head also sweeps for counts in all and by size. Other sweeps, rejection
    /// and estimates still run here.
    ///
    /// ```no_run
    /// # #[cfg(feature = "client")] {
    /// use wildsets::client::{Client, Options};
    ///
    /// let runner = wildsets::Runner::default().on(Client::new(&Options::new("http://127.0.0.1:50051"))?);
    /// # }
    /// # Ok::<(), wildsets::Error>(())
    /// ```
    pub fn on(self, executor: impl Executor + Send + Sync + 'static) -> Self {
        Self { executor: Some(Arc::new(executor)), ..self }
    }

    /// Counts and samples by `method`. The default is [`Method::Auto`], but [`Method::Rows`] for a count by vertex
    /// or by shape on another executor, of a part or with a checkpoint.
    pub fn method(self, method: Method) -> Self {
        Self { method: Some(method), ..self }
    }

    /// Lets the sweep, or rejection, take about so many bytes. The default is 2 GiB.
    pub fn memory(self, bytes: u64) -> Self {
        Self { memory: bytes, ..self }
    }

    /// Counts and lists only the sets of one part, such as `"0/8".parse()?`. The parts of one release are disjoint
    /// and make up the whole, so each can run on a machine of its own. A part is searched on this machine.
    pub fn part(self, part: Part) -> Self {
        Self { part: Some(part), ..self }
    }

    /// Stops all work once `limit` has passed from now.
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { deadline: Instant::now().checked_add(limit), ..self }
    }

    /// Stops all work once `is_cancelled` returns true. It is asked every few milliseconds.
    pub fn cancel_when(self, is_cancelled: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        Self { is_cancelled: Arc::new(is_cancelled), ..self }
    }

    /// Calls `report` several times a second during a search or a count, from its first half second on.
    pub fn on_progress(self, report: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        Self { reporter: Reporter::new(Some(Arc::new(report))), ..self }
    }

    /// Calls `notify` with each line that a user should see, such as why a sample is slow to come.
    pub fn on_notice(self, notify: impl Fn(&str) + Send + Sync + 'static) -> Self {
        Self { notify: Arc::new(notify), ..self }
    }
}

/// The steps that the questions are made of, which the binary also uses for files of many graphs.
#[doc(hidden)]
impl Runner {
    /// Whether searches run afresh in this process, so that any other method may stand in for them.
    pub fn is_here(&self) -> bool {
        self.executor.is_none() && self.checkpointer.is_none()
    }

    /// Whether a sweep must be cut into tasks, and can be.
    pub(crate) fn needs_tasks(&self) -> bool {
        self.executor
            .as_ref()
            .map_or(self.part.is_some() || self.checkpointer.is_some(), |other| other.runs_tasks())
    }

    /// The same runner, with no reports of progress.
    pub fn silent(self) -> Self {
        Self { reporter: Reporter::default(), ..self }
    }

    /// The same runner, silent and on one thread.
    pub fn alone(&self) -> Self {
        Self { threads: 1, ..self.clone().silent() }
    }

    /// The same runner with the checkpoint at `path`, and the output that goes with it. Only a run of the same
    /// `command` may continue from it. Call [`Runner::begin`] before each graph, and [`Runner::end`] after the last.
    pub fn with_checkpoint(
        self,
        path: &Path,
        command: &str,
        target: Target<'_>,
        lists: bool,
    ) -> Result<(Self, Box<dyn io::Write + Send>), Error> {
        if self.executor.is_some() {
            return Err(Error::Invalid("--checkpoint needs a search on this machine, not on a head".into()));
        }
        let command = self.part.map_or_else(|| command.into(), |part| format!("{command} --part {part}"));
        let (checkpointer, out) =
            Checkpointer::open(path, command, target, lists).map_err(Error::from_chain)?;
        Ok((Self { checkpointer: Some(Arc::new(Mutex::new(checkpointer))), ..self }, Box::new(out)))
    }

    /// Comes to the next graph. Returns false if the checkpoint says that its answer has been written.
    pub fn begin(&self, plan: &Plan) -> Result<bool, Error> {
        self.checkpointer()
            .map_or(Ok(true), |mut saved| saved.begin(plan, &*self.notify))
            .map_err(Error::from_chain)
    }

    /// Removes the checkpoint of a run that has answered every graph.
    pub fn end(&self) -> Result<(), Error> {
        self.checkpointer().map_or(Ok(()), |mut saved| saved.end()).map_err(Error::from_chain)
    }

    /// Whether work should go on. Long work outside a search calls this every few milliseconds.
    pub fn poll(&self) -> ControlFlow<Ending> {
        self.reporter.tick();
        self.monitor.tick().inspect(|warning| (self.notify)(warning));
        if (self.is_cancelled)() || self.executor.as_ref().is_some_and(|other| other.poll().is_break()) {
            Break(Ending::Cancelled)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Break(Ending::TimeLimit)
        } else {
            Continue(())
        }
    }

    /// Runs the search of `plan` into `sink`. Batches under way when the search is stopped still reach the sink.
    pub fn run(&self, plan: &Arc<Plan>, keep: Keep, sink: &mut dyn Sink) -> Result<Ending, Error> {
        self.run_assigned(plan, self.assignment(plan, keep), keep, sink)
    }

    /// Like [`Runner::run`], for a sink that can fail. Once it fails or breaks it is not called again.
    /// It breaks only if it left part of a batch unused, so the answer is then partial.
    pub fn stream(
        &self,
        plan: &Arc<Plan>,
        keep: Keep,
        sink: impl FnMut(&Batch) -> io::Result<ControlFlow<Ending>>,
    ) -> Result<Ending, Error> {
        self.stream_assigned(plan, self.assignment(plan, keep), keep, None, sink)
    }

    /// What the runner's part has to search, if it has a part.
    pub(crate) fn assignment(&self, plan: &Arc<Plan>, keep: Keep) -> Option<Assignment> {
        self.part.map(|part| part.assignment(plan, keep))
    }

    /// Like [`Runner::stream`], for an assignment that is known, and a sink that may hand its batches to `writer`.
    pub(crate) fn stream_assigned(
        &self,
        plan: &Arc<Plan>,
        assignment: Option<Assignment>,
        keep: Keep,
        writer: Option<Arc<Writer>>,
        mut sink: impl FnMut(&Batch) -> io::Result<ControlFlow<Ending>>,
    ) -> Result<Ending, Error> {
        let mut last = Ok(Continue(()));
        let take = |batch: &Batch| {
            if matches!(last, Ok(Continue(()))) {
                last = sink(batch);
            }
            if matches!(last, Ok(Continue(()))) { Continue(()) } else { Break(()) }
        };
        let ending = self.run_assigned(plan, assignment, keep, &mut with_writer(writer, take))?;
        Ok(last?.break_value().unwrap_or(ending))
    }

    fn run_assigned(
        &self,
        plan: &Arc<Plan>,
        assignment: Option<Assignment>,
        keep: Keep,
        sink: &mut dyn Sink,
    ) -> Result<Ending, Error> {
        // A checkpoint knows its search by the origin, which is the same for either method.
        let (origin, rows) = match assignment {
            None => (vec![plan.root()], vec![self.terms.map_or_else(|| plan.root(), Terms::root)]),
            Some(_) if self.executor.is_some() => {
                return Err(Error::Invalid("--part needs a search on this machine, not on a head".into()));
            }
            Some(assignment) if sink.take(&assignment.found).is_break() => return Ok(Ending::Limit),
            Some(assignment) => (assignment.pending.clone(), assignment.pending),
        };
        // Even a run that stops at once must count the rows of its checkpoint.
        if let (Break(ending), None) = (self.poll(), &self.checkpointer) {
            return Ok(ending);
        }
        self.reporter.start(plan.window(), keep);
        let sink = &mut with_writer(sink.writer(), |batch| {
            self.reporter.add(batch);
            sink.take(batch)
        });
        let complete = match (&self.executor, self.checkpointer()) {
            (Some(other), _) => match self.terms {
                Some(terms) => other.count(plan, (terms, self.memory), &mut polled(sink, self)),
                None => other.search(plan, keep, &mut polled(sink, self)),
            }
            .map_err(Error::from_executor),
            (None, Some(mut saved)) => {
                saved.search(self, plan, (origin, rows), keep, sink).map_err(Error::from_chain)
            }
            (None, None) => self.search_here(plan, rows, keep, sink).map(|rows| rows.is_empty()),
        };
        self.reporter.end();
        Ok(if complete? { Ending::Complete } else { self.poll().break_value().unwrap_or(Ending::Limit) })
    }

    pub(crate) fn checkpointer(&self) -> Option<MutexGuard<'_, Checkpointer>> {
        self.checkpointer.as_ref().map(|saved| saved.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

impl Executor for Runner {
    fn search(&self, plan: &Arc<Plan>, keep: Keep, sink: &mut dyn Sink) -> Result<bool, ExecutorError> {
        Ok(self.run(plan, keep, sink)?.is_complete())
    }

    fn optimize(
        &self,
        plan: &Arc<Plan>,
        objective: &Objective,
        poll: &dyn Fn() -> ControlFlow<()>,
    ) -> Result<Best, ExecutorError> {
        match &self.executor {
            Some(other) => other.optimize(plan, objective, poll),
            None => Local::new(self.threads).optimize(plan, objective, poll),
        }
    }

    fn poll(&self) -> ControlFlow<()> {
        Runner::poll(self).map_break(drop)
    }

    fn threads(&self) -> usize {
        self.threads
    }

    fn on_sweep(&self, share: f64, seconds: f64) {
        self.reporter.on_sweep(share);
        self.monitor.on_sweep(seconds);
    }

    fn warn(&self, message: &str) {
        (self.notify)(message);
    }
}
