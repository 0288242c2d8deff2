//! Tells the user why a sample is slow to come. Only this message depends on the clock.

use std::cell::Cell;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::counting::{Error, Executor, ExecutorError};
use crate::search::{Batch, Keep, Plan, Sink};

/// A sample that comes sooner than this needs no explanation.
const QUIET: Duration = Duration::from_secs(2);

/// A host that warns, once, if its work goes on for long while something is to blame.
pub(super) struct Watchful<'a> {
    host: &'a dyn Executor,
    start: Instant,
    cause: Cell<Option<Error>>,
    has_warned: Cell<bool>,
}

impl<'a> Watchful<'a> {
    pub fn new(host: &'a dyn Executor) -> Self {
        Self { host, start: Instant::now(), cause: Cell::new(None), has_warned: Cell::new(false) }
    }

    /// Notes why rejection gives no draws at present, or that it does.
    pub fn blame(&self, cause: Option<Error>) {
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

impl Executor for Watchful<'_> {
    fn search(&self, plan: &Arc<Plan>, keep: Keep, sink: &mut dyn Sink) -> Result<bool, ExecutorError> {
        self.host.search(plan, keep, &mut |batch: &Batch| {
            self.warn_if_due();
            sink.take(batch)
        })
    }

    fn poll(&self) -> ControlFlow<()> {
        self.warn_if_due();
        self.host.poll()
    }

    fn threads(&self) -> usize {
        self.host.threads()
    }

    fn warn(&self, message: &str) {
        self.host.warn(message);
    }
}
