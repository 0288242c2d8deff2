//! Counts work and memory without a clock, so that every run makes the same choices.

use super::{Executor, Options};

/// The executor is polled once for so much work. A sample uses these polls as its ticks.
const POLL: u64 = 1_000_000;

/// Why the sweep cannot go on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Halt {
    /// The executor said stop.
    Stopped,
    /// It needs more memory than it may take, or its frontier is too wide for a word.
    TooWide,
}

/// Adds up work, in units of roughly a nanosecond, and polls the executor meanwhile.
pub(crate) struct Meter<'a> {
    executor: &'a dyn Executor,
    memory: u64,
    spent: u64,
    polled: u64,
}

impl<'a> Meter<'a> {
    pub fn new(executor: &'a dyn Executor, options: &Options) -> Self {
        Self { executor, memory: options.memory, spent: 0, polled: 0 }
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

    /// Checks that so many bytes in all are within the limit.
    #[inline]
    pub fn allow(&self, bytes: usize) -> Result<(), Halt> {
        if bytes as u64 <= self.memory { Ok(()) } else { Err(Halt::TooWide) }
    }
}
