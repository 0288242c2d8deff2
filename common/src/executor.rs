//! Where a row search runs, and when work stops.
//!
//! Counts, samples and listings are written against [`Executor`], so each works wherever the search runs.
//! [`Local`] runs it on the threads of this process, and the client of a head runs it on a cluster.

use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::Arc;

use crate::answer::Writer;
use crate::best::{self, Problem};
use crate::objective::{Best, Objective};
use crate::search::task::Terms;
use crate::search::{self, Batch, Keep, Pending, Plan, Sink};

/// Why an executor's search failed.
pub type ExecutorError = Box<dyn std::error::Error + Send + Sync>;

/// Runs row searches, here or elsewhere. It is called on the caller's thread only.
pub trait Executor {
    /// Runs the search of `plan` into `sink`, until the end, or until the sink or [`Executor::poll`] says stop.
    /// Returns whether the sink has had every row. The sink may take its time, and may poll.
    fn search(&self, plan: &Arc<Plan>, keep: Keep, sink: &mut dyn Sink) -> Result<bool, ExecutorError>;

    /// Finds the best members of `plan`, or the best so far if `poll` breaks. By default it does so in this process.
    fn optimize(
        &self,
        plan: &Arc<Plan>,
        objective: &Objective,
        poll: &dyn Fn() -> ControlFlow<()>,
    ) -> Result<Best, ExecutorError> {
        let problem = Arc::new(Problem::new(plan.clone(), objective)?);
        Ok(best::run(&problem, self.threads(), poll))
    }

    /// Whether it has a [`Executor::count`] of its own.
    #[doc(hidden)]
    fn runs_tasks(&self) -> bool {
        false
    }

    /// Like a search that keeps sizes, but by tasks on these terms, each in so many bytes.
    #[doc(hidden)]
    fn count(&self, plan: &Arc<Plan>, _: (Terms, u64), sink: &mut dyn Sink) -> Result<bool, ExecutorError> {
        self.search(plan, Keep::Sizes, sink)
    }

    /// Hears the rough share of a sweep that is done, and the seconds that one thread needs for the rest.
    #[doc(hidden)]
    fn on_sweep(&self, _share: f64, _seconds: f64) {}

    /// Whether work should go on. It is asked every few milliseconds.
    fn poll(&self) -> ControlFlow<()> {
        Continue(())
    }

    /// How many threads of this process may work outside a search.
    fn threads(&self) -> usize {
        1
    }

    /// Tells the user why work that goes on may take very long.
    fn warn(&self, _message: &str) {}
}

/// The threads of this process.
#[derive(Clone, Copy)]
pub struct Local<'a> {
    threads: usize,
    stop: &'a dyn Fn() -> bool,
}

impl<'a> Local<'a> {
    /// Searches on up to so many threads, to the end.
    pub fn new(threads: usize) -> Self {
        Self { threads, stop: &|| false }
    }

    /// Gives up once `stop` returns true.
    pub fn until(self, stop: &'a dyn Fn() -> bool) -> Self {
        Self { stop, ..self }
    }

    /// Like [`Executor::search`], from these pending rows. Returns those that are still pending.
    pub fn search_from(
        &self,
        plan: &Arc<Plan>,
        rows: Vec<Pending>,
        keep: Keep,
        sink: &mut dyn Sink,
    ) -> Vec<Pending> {
        search::run(plan, rows, self.threads, keep, &mut polled(sink, self))
    }
}

impl Executor for Local<'_> {
    fn search(&self, plan: &Arc<Plan>, keep: Keep, sink: &mut dyn Sink) -> Result<bool, ExecutorError> {
        Ok(self.search_from(plan, vec![plan.root()], keep, sink).is_empty())
    }

    fn poll(&self) -> ControlFlow<()> {
        if (self.stop)() { Break(()) } else { Continue(()) }
    }

    fn threads(&self) -> usize {
        self.threads
    }
}

/// `sink`, which also says stop when `executor` does.
#[doc(hidden)]
pub fn polled(sink: &mut dyn Sink, executor: &dyn Executor) -> impl Sink {
    with_writer(sink.writer(), |batch| {
        sink.take(batch)?;
        executor.poll()
    })
}

/// A closure as a sink that has a [`Sink::writer`]. A sink that wraps another must pass its writer on.
#[doc(hidden)]
pub fn with_writer(writer: Option<Arc<Writer>>, take: impl FnMut(&Batch) -> ControlFlow<()>) -> impl Sink {
    struct WithWriter<F>(Option<Arc<Writer>>, F);

    impl<F: FnMut(&Batch) -> ControlFlow<()>> Sink for WithWriter<F> {
        fn take(&mut self, batch: &Batch) -> ControlFlow<()> {
            (self.1)(batch)
        }

        fn writer(&self) -> Option<Arc<Writer>> {
            self.0.clone()
        }
    }
    WithWriter(writer, take)
}
