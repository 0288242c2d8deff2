//! Runs the branch and bound on this machine, as a head and its satellites do.
//!
//! Each thread searches its own stack with a fork of the ranking. Between two short slices it merges the fork back,
//! and gives its bottom rows to any threads that are idle.

use std::ops::ControlFlow;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::{Pending, Problem, Ranking, Stack};
use crate::objective::Best;

/// The work of a slice: about a millisecond.
const SLICE: u64 = 1 << 13;
/// How long an idle thread waits before it polls again.
const POLL_INTERVAL: Duration = Duration::from_millis(5);
/// More threads than this only cost memory.
const MAX_THREADS: usize = 1024;

/// Searches on up to `threads` threads, to the end or until `poll` breaks. That is called every few milliseconds, on
/// the caller's thread. A short search starts no thread.
pub fn run(problem: &Arc<Problem>, threads: usize, poll: &dyn Fn() -> ControlFlow<()>) -> Best {
    let (mut stack, mut ranking) = (Stack::new(problem.clone()), problem.ranking());
    stack.rows.push(problem.root());
    while !stack.rows.is_empty() && poll().is_continue() {
        stack.run(SLICE, &mut ranking);
        if threads > 1 && stack.rows.len() > 1 {
            let state =
                State { ranking, rows: std::mem::take(&mut stack.rows), busy: 0, idle: 0, is_over: false };
            let pool = Pool { state: Mutex::new(state), changed: Condvar::new() };
            std::thread::scope(|scope| {
                let help = || pool.work(Stack::new(problem.clone()), &|| ControlFlow::Continue(()));
                // If the system has no more threads, those that have started do the work.
                let start = |_| std::thread::Builder::new().spawn_scoped(scope, help).ok().map(drop);
                (1..threads.min(MAX_THREADS)).try_for_each(start);
                pool.work(stack, poll);
            });
            let state = pool.lock();
            return state.ranking.answer(&state.rows);
        }
    }
    ranking.answer(&stack.rows)
}

struct Pool {
    state: Mutex<State>,
    changed: Condvar,
}

struct State {
    ranking: Ranking,
    /// The rows that are on no stack.
    rows: Vec<Pending>,
    /// How many threads are in a slice, and how many wait for a row.
    busy: usize,
    idle: usize,
    is_over: bool,
}

impl Pool {
    /// Leaves what is still pending in the pool.
    fn work(&self, mut stack: Stack, poll: &dyn Fn() -> ControlFlow<()>) {
        let _end = EndOnDrop(self);
        while poll().is_continue() {
            let mut state = self.lock();
            if stack.rows.is_empty() {
                stack.rows.extend(state.rows.pop());
            }
            if state.is_over || stack.rows.is_empty() && state.busy == 0 {
                break;
            } else if stack.rows.is_empty() {
                state.idle += 1;
                self.changed
                    .wait_timeout(state, POLL_INTERVAL)
                    .unwrap_or_else(PoisonError::into_inner)
                    .0
                    .idle -= 1;
                continue;
            }
            state.busy += 1;
            let mut ranking = state.ranking.fork();
            loop {
                let spare = state.idle.saturating_sub(state.rows.len()).min(stack.rows.len() - 1);
                state.rows.extend(stack.rows.drain(..spare));
                (0..spare).for_each(|_| self.changed.notify_one());
                drop(state);
                stack.run(SLICE, &mut ranking);
                let goes_on = poll().is_continue();
                state = self.lock();
                state.ranking.merge(ranking);
                state.is_over |= !goes_on;
                if stack.rows.is_empty() || state.is_over {
                    break;
                }
                ranking = state.ranking.fork();
            }
            state.busy -= 1;
        }
        self.lock().rows.append(&mut stack.rows);
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Ends the search when one thread leaves, so that neither the end nor a panic leaves the others waiting.
struct EndOnDrop<'a>(&'a Pool);

impl Drop for EndOnDrop<'_> {
    fn drop(&mut self) {
        self.0.lock().is_over = true;
        self.0.changed.notify_all();
    }
}
