//! What counting and sampling need from their caller: a row search, and word of when to stop.

use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::Arc;

use crate::search::{self, Batch, Keep, Plan, Sink};

/// Why a host's search failed.
pub type HostError = Box<dyn std::error::Error + Send + Sync>;

/// Runs row searches, here or elsewhere. It is called on the caller's thread only.
pub trait Host {
    /// Runs the search of `plan` into `sink`, until the end, or until the sink or [`Host::poll`] says stop.
    /// Returns whether the sink has had every row. The sink may take its time, and may poll.
    fn search(&self, plan: &Arc<Plan>, keep: Keep, sink: &mut dyn Sink) -> Result<bool, HostError>;

    /// Whether work should go on. It is asked every few milliseconds.
    fn poll(&self) -> ControlFlow<()>;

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
}

impl Host for Local<'_> {
    fn search(&self, plan: &Arc<Plan>, keep: Keep, sink: &mut dyn Sink) -> Result<bool, HostError> {
        let mut watched = |batch: &Batch| {
            sink.take(batch)?;
            self.poll()
        };
        Ok(search::run(plan, vec![plan.root()], self.threads, keep, &mut watched).is_empty())
    }

    fn poll(&self) -> ControlFlow<()> {
        if (self.stop)() { Break(()) } else { Continue(()) }
    }

    fn threads(&self) -> usize {
        self.threads
    }
}
