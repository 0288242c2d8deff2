//! Searches the slices of a job that finds the best sets.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use wildsets_common::best::{Problem, Stack};
use wildsets_proto::best;
use wildsets_proto::convert::Invalid;
use wildsets_proto::satellite::v1::{Outcome, Slice};

/// The units of work between two looks at the clock.
const STRIDE: u64 = 4096;

pub(crate) struct Optimizer {
    problem: Arc<Problem>,
    /// Empty stacks, which keep their tables from slice to slice.
    spare: Mutex<Vec<Stack>>,
}

impl Optimizer {
    pub fn new(problem: Arc<Problem>) -> Self {
        Self { problem, spare: Mutex::default() }
    }

    /// Searches until the stack is empty, the time is spent or the slice is recalled. It always gets ahead.
    ///
    /// Nothing that an earlier slice found is used, except through the head: its outcome may have been lost.
    pub fn search(&self, slice: &Slice, recalled: &AtomicBool) -> Result<Outcome, Invalid> {
        let (start, time) = (Instant::now(), Duration::from_micros(slice.micros));
        let mut ranking = best::decode_ranking(&self.problem, &slice.ranking)?;
        let rows = best::decode_pending(&self.problem, &slice.pending)?;
        let spare = || self.spare.lock().unwrap_or_else(PoisonError::into_inner);
        let stack = spare().pop();
        let mut stack = stack.unwrap_or_else(|| Stack::new(self.problem.clone()));
        stack.rows = rows;
        let before = stack.share();
        loop {
            stack.run(STRIDE, &mut ranking);
            if stack.rows.is_empty() || start.elapsed() >= time || recalled.load(Ordering::Relaxed) {
                break;
            }
        }
        let outcome = Outcome {
            job: slice.job,
            attempt: slice.attempt,
            ranking: best::encode_ranking(&ranking),
            share: before - stack.share(),
            leftovers: best::encode_pending(&std::mem::take(&mut stack.rows)),
            micros: start.elapsed().as_micros() as u64,
            ..Default::default()
        };
        spare().push(stack);
        Ok(outcome)
    }
}
