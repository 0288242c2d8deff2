//! Counts the sweep's work without a clock, so that every run makes the same choices. It also polls the executor for a
//! stop, and checks the bytes that callers report against the memory limit.

use super::{Executor, Options};

/// The executor is polled once for so much work. A sample uses these polls as its ticks.
const POLL: u64 = 1_000_000;
/// It hears of the sweep's progress at most once for so much work.
const REPORT: u64 = 20_000_000;

/// Why the sweep cannot go on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Halt {
    /// The executor said stop.
    Stopped,
    /// It needs more memory than it may take.
    OutOfMemory,
    /// Its frontier is too wide for a word, or its numbers for their type.
    TooWide,
}

/// Adds up work, in units of roughly a nanosecond, and polls the executor meanwhile.
pub(crate) struct Meter<'a> {
    executor: &'a dyn Executor,
    memory: u64,
    spent: u64,
    polled: u64,
    reported: u64,
}

impl<'a> Meter<'a> {
    pub fn new(executor: &'a dyn Executor, options: &Options) -> Self {
        Self { executor, memory: options.memory, spent: 0, polled: 0, reported: 0 }
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    #[inline]
    pub fn spend(&mut self, work: usize) -> Result<(), Halt> {
        self.spent += work as u64;
        while self.spent - self.polled >= POLL {
            self.polled += POLL;
            if self.executor.poll().is_break() {
                return Err(Halt::Stopped);
            }
        }
        Ok(())
    }

    /// Whether there has been enough work since the last report for another.
    pub fn is_report_due(&self) -> bool {
        self.spent >= self.reported + REPORT
    }

    /// Tells the executor the share that is done, and the work that is left.
    pub fn report(&mut self, share: f64, work: f64) {
        self.reported = self.spent;
        self.executor.on_sweep(share, work / 1e9);
    }

    pub fn threads(&self) -> usize {
        self.executor.threads()
    }

    /// The bytes that are left beside so many, if those are within the limit.
    pub fn room(&self, bytes: usize) -> Result<usize, Halt> {
        let room = self.memory.checked_sub(bytes as u64).ok_or(Halt::OutOfMemory)?;
        Ok(room.try_into().unwrap_or(usize::MAX))
    }

    /// Checks that so many bytes in all are within the limit.
    #[inline]
    pub fn allow(&self, bytes: usize) -> Result<(), Halt> {
        self.room(bytes).map(drop)
    }
}
