//! Tells the user why a sample is slow to come. Only this message depends on the clock.

use std::cell::Cell;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::counting::{Error, Executor, ExecutorError};
use crate::search::{Batch, Keep, Plan, Sink};

/// A sample that comes sooner than this needs no explanation.
const QUIET: Duration = Duration::from_secs(2);

/// An executor that warns, once, if its work goes on for long while rejection gives no draws.
pub(super) struct SlowWarning<'a> {
    executor: &'a dyn Executor,
    start: Instant,
    cause: Cell<Option<Error>>,
    has_warned: Cell<bool>,
}

impl<'a> SlowWarning<'a> {
    pub fn new(executor: &'a dyn Executor) -> Self {
        Self { executor, start: Instant::now(), cause: Cell::new(None), has_warned: Cell::new(false) }
    }

    /// Notes why rejection gives no draws at present, or that it does.
    pub fn set_cause(&self, cause: Option<Error>) {
        self.cause.set(cause);
    }

    fn warn_if_due(&self) {
        if self.start.elapsed() >= QUIET
            && let Some(cause) = self.cause.take()
            && !self.has_warned.replace(true)
        {
            self.warn(&format!("the sample may have to wait for the whole count, since {cause}"));
        }
    }
}

impl Executor for SlowWarning<'_> {
    fn search(&self, plan: &Arc<Plan>, keep: Keep, sink: &mut dyn Sink) -> Result<bool, ExecutorError> {
        self.executor.search(plan, keep, &mut |batch: &Batch| {
            self.warn_if_due();
            sink.take(batch)
        })
    }

    fn poll(&self) -> ControlFlow<()> {
        self.warn_if_due();
        self.executor.poll()
    }

    fn threads(&self) -> usize {
        self.executor.threads()
    }

    fn warn(&self, message: &str) {
        self.executor.warn(message);
    }
}
