//! Runs a search on this machine, by work stealing: each thread has a stack, and idle threads get rows from busy
//! ones.
//!
//! Stacks are private, so the hot loop takes no lock. An idle thread announces itself, and the next busy one to
//! notice moves its bottom row, which is likely its largest, to a shared pool. Every pending row is on one stack or
//! in the pool, so the search is over when the pool is empty and no thread is busy. Batches reach the caller over a
//! bounded channel, so a slow sink slows the search and does not fill the memory.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{SyncSender, sync_channel};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::{Batch, Keep, Pending, Plan, Stack};
use crate::answer::Writer;

/// The work between two looks at the clock and at the other threads.
const TICK: u64 = 2048;
/// How long a search runs on the caller's thread before others start.
const ALONE: Duration = Duration::from_millis(1);
/// How long a thread keeps a batch that is not full.
const BATCH_TIME: Duration = Duration::from_millis(20);
/// More threads than this only cost memory.
const MAX_THREADS: usize = 1024;

/// Takes the batches of a search, on the thread that called [`run`].
pub trait Sink {
    /// Called every few milliseconds, even with nothing found. `Break` stops the search.
    fn take(&mut self, batch: &Batch) -> ControlFlow<()>;

    /// The writer that the sink hands its batches to, if any. Searching threads then do most of its work.
    fn writer(&self) -> Option<Arc<Writer>> {
        None
    }
}

impl<F: FnMut(&Batch) -> ControlFlow<()>> Sink for F {
    fn take(&mut self, batch: &Batch) -> ControlFlow<()> {
        self(batch)
    }
}

/// Searches `rows` on up to `threads` threads, and returns what is still pending: nothing, unless the sink
/// said stop. Batches under way at that moment still reach the sink, so the batches and the rows
/// returned always make up the whole. A short search starts no thread.
pub fn run(
    plan: &Arc<Plan>,
    rows: Vec<Pending>,
    threads: usize,
    keep: Keep,
    sink: &mut dyn Sink,
) -> Vec<Pending> {
    let mut stack = Stack::new(plan.clone());
    rows.into_iter().for_each(|row| stack.push(row));
    let (mut batch, mut time) = (Batch::new(keep), ALONE);
    loop {
        fill(&mut stack, &mut batch, time, |_| true);
        if sink.take(&batch).is_break() || stack.is_empty() {
            return stack.drain();
        }
        if threads > 1 && time == ALONE {
            let pool = Pool::default();
            match pool.run(plan, stack, threads.min(MAX_THREADS), keep, sink) {
                Some(unstarted) => stack = unstarted,
                None => return std::mem::take(&mut pool.lock().rows),
            }
        }
        batch.clear();
        time = BATCH_TIME;
    }
}

/// Searches for about `time`, or until the stack is empty, the batch is full or `go_on` says no.
fn fill(stack: &mut Stack, batch: &mut Batch, time: Duration, mut go_on: impl FnMut(&mut Stack) -> bool) {
    let start = Instant::now();
    loop {
        stack.run(TICK, batch);
        if !go_on(stack) || stack.is_empty() || batch.is_full() || start.elapsed() >= time {
            return;
        }
    }
}

#[derive(Default)]
struct Pool {
    state: Mutex<State>,
    changed: Condvar,
    /// How many threads wait for a row. Read without the lock, as a hint.
    idle: AtomicUsize,
    stop: AtomicBool,
}

#[derive(Default)]
struct State {
    rows: Vec<Pending>,
    /// How many threads have rows on their stacks.
    busy: usize,
}

impl Pool {
    /// Leaves what is still pending in the pool. Gives the rows back on a stack if no thread could start.
    fn run(
        &self,
        plan: &Arc<Plan>,
        mut first: Stack,
        threads: usize,
        keep: Keep,
        sink: &mut dyn Sink,
    ) -> Option<Stack> {
        self.lock().rows = first.drain();
        let (sender, batches) = sync_channel(threads);
        let writer = sink.writer();
        let writer = writer.as_deref();
        let started = std::thread::scope(|scope| {
            let _stop = StopOnDrop(self);
            let stacks = std::iter::once(first).chain(std::iter::repeat_with(|| Stack::new(plan.clone())));
            let started = (stacks.take(threads).zip(std::iter::repeat(sender)))
                .map_while(|(stack, sender)| {
                    std::thread::Builder::new()
                        .spawn_scoped(scope, move || self.work(stack, keep, writer, &sender))
                        .ok()
                })
                .count();
            for batch in batches {
                if sink.take(&batch).is_break() {
                    self.halt();
                }
            }
            started
        });
        (started == 0).then(|| {
            let mut stack = Stack::new(plan.clone());
            self.lock().rows.drain(..).for_each(|row| stack.push(row));
            stack
        })
    }

    fn work(&self, mut stack: Stack, keep: Keep, writer: Option<&Writer>, batches: &SyncSender<Batch>) {
        let _stop = StopOnDrop(self);
        while let Some(row) = self.next_row() {
            stack.push(row);
            while !stack.is_empty() && !self.stop.load(Relaxed) {
                let mut batch = Batch::new(keep);
                fill(&mut stack, &mut batch, BATCH_TIME, |stack| {
                    self.share_with_idle(stack);
                    !self.stop.load(Relaxed)
                });
                batch.printed = writer.map(|writer| writer.print(&batch.rows)).unwrap_or_default();
                if batches.send(batch).is_err() {
                    return;
                }
            }
            let mut state = self.lock();
            state.rows.append(&mut stack.drain());
            state.busy -= 1;
        }
    }

    /// Waits for a row. There is none once the search is over or stopped.
    fn next_row(&self) -> Option<Pending> {
        let mut state = self.lock();
        while !self.stop.load(Relaxed) {
            if let Some(row) = state.rows.pop() {
                state.busy += 1;
                return Some(row);
            }
            if state.busy == 0 {
                break;
            }
            self.idle.fetch_add(1, Relaxed);
            state = self.changed.wait(state).unwrap_or_else(PoisonError::into_inner);
            self.idle.fetch_sub(1, Relaxed);
        }
        None
    }

    fn share_with_idle(&self, stack: &mut Stack) {
        if self.idle.load(Relaxed) > 0 {
            let mut state = self.lock();
            while state.rows.len() < self.idle.load(Relaxed) {
                let Some(row) = stack.steal() else { break };
                state.rows.push(row);
                self.changed.notify_one();
            }
        }
    }

    fn halt(&self) {
        let _state = self.lock();
        self.stop.store(true, Relaxed);
        self.changed.notify_all();
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Wakes the waiting threads when one leaves, so that neither the end nor a panic leaves them hanging.
struct StopOnDrop<'a>(&'a Pool);

impl Drop for StopOnDrop<'_> {
    fn drop(&mut self) {
        self.0.halt();
    }
}
