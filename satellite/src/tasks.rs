//! Runs the tasks of a count by the sweep.
//!
//! A task cannot pause, and may take minutes. So it gets a thread of its own, which leaves the search threads to the
//! slices of other jobs. Its large steps also use the cores that no other task has.

use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

use tokio::sync::oneshot;
use wildsets_common::counting::tasks::{self, Resources};
use wildsets_common::executor::{Executor, ExecutorError, Local};
use wildsets_common::search::{Batch, Keep, Pending, Plan, Sink};
use wildsets_proto::satellite::v1::{Outcome, Slice};
use wildsets_proto::{convert, v1};

use crate::job::SliceError;

/// What this satellite has for its tasks.
pub(crate) struct Capacity {
    threads: usize,
    /// The most bytes of one task, whatever its job asks for.
    memory: u64,
    running: AtomicUsize,
}

impl Capacity {
    pub fn new(threads: usize, memory: Option<u64>) -> Arc<Self> {
        Arc::new(Self { threads, memory: memory.unwrap_or(u64::MAX), running: AtomicUsize::new(0) })
    }
}

/// One task under way.
pub(crate) struct Task {
    capacity: Arc<Capacity>,
    recalled: Arc<AtomicBool>,
}

impl Task {
    pub fn new(capacity: Arc<Capacity>, recalled: Arc<AtomicBool>) -> Self {
        capacity.running.fetch_add(1, Relaxed);
        Self { capacity, recalled }
    }

    /// Counts or splits `row`, in up to `memory` bytes. A task that is recalled goes back whole.
    pub async fn run(
        self,
        (plan, keep, memory): (Arc<Plan>, Keep, u64),
        slice: Slice,
        row: Pending,
    ) -> Result<Outcome, SliceError> {
        let (start, (sender, receiver)) = (Instant::now(), oneshot::channel());
        let resources =
            Resources { workers: slice.workers as usize, memory: memory.min(self.capacity.memory) };
        let work = move || {
            let mut batch = Batch::new(keep);
            let _ =
                sender.send(tasks::run(&plan, &row, resources, &self, &mut batch).map(|left| (left, batch)));
        };
        std::thread::Builder::new().spawn(work).map_err(SliceError::Thread)?;
        let (left, batch) = receiver.await.map_err(|_| SliceError::TaskCrashed)??;
        let leftovers = match left {
            Continue(sons) => sons,
            Break(same) => vec![same],
        };
        Ok(Outcome {
            job: slice.job,
            attempt: slice.attempt,
            tally: Some(v1::Tally::new(&batch.tally)),
            leftovers: convert::encode_pending(&leftovers),
            share: batch.share,
            micros: start.elapsed().as_micros() as u64,
            ..Default::default()
        })
    }
}

impl Drop for Task {
    fn drop(&mut self) {
        self.capacity.running.fetch_sub(1, Relaxed);
    }
}

impl Executor for Task {
    fn search(&self, plan: &Arc<Plan>, keep: Keep, sink: &mut dyn Sink) -> Result<bool, ExecutorError> {
        Local::new(self.threads()).until(&|| self.poll().is_break()).search(plan, keep, sink)
    }

    fn poll(&self) -> ControlFlow<()> {
        if self.recalled.load(Relaxed) { Break(()) } else { Continue(()) }
    }

    fn threads(&self) -> usize {
        (self.capacity.threads / self.capacity.running.load(Relaxed).max(1)).max(1)
    }
}
