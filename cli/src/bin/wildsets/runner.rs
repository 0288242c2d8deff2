//! The library's runner, connected to the signals and the terminal of this process.

use std::io::{self, IsTerminal};
use std::sync::Arc;
use std::time::{Duration, Instant};

use wildsets::{Executor, Plan, Runner};
use wildsets_common::executor::ExecutorError;
use wildsets_common::search::{Keep, Sink};

use crate::{exit, interrupt, progress};

/// Work lost to a signal before this is not worth a report.
const SHORT: Duration = Duration::from_millis(5);

/// A runner on `threads`, or on all cores, that stops at Ctrl-C. The time limit counts from now.
pub(crate) fn new(threads: Option<usize>, time_limit: Option<Duration>) -> Runner {
    let started = Instant::now();
    let is_interrupted = move || {
        if started.elapsed() >= SHORT {
            interrupt::listen();
        }
        interrupt::signal().is_some()
    };
    let runner =
        threads.map_or_else(Runner::default, Runner::new).time_limit(time_limit.unwrap_or(Duration::MAX));
    let runner = runner.cancel_when(is_interrupted).on_notice(|notice| exit::say(notice));
    let has_screen = io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|t| t != "dumb");
    if has_screen { runner.on_progress(progress::draw) } else { runner }
}

/// An executor whose search is a function.
pub(crate) fn executor(
    search: impl Fn(&Arc<Plan>, Keep, &mut dyn Sink) -> Result<bool, ExecutorError> + Send + Sync + 'static,
) -> impl Executor + Send + Sync + 'static {
    struct FromFn<F>(F);

    impl<F: Fn(&Arc<Plan>, Keep, &mut dyn Sink) -> Result<bool, ExecutorError>> Executor for FromFn<F> {
        fn search(&self, plan: &Arc<Plan>, keep: Keep, sink: &mut dyn Sink) -> Result<bool, ExecutorError> {
            (self.0)(plan, keep, sink)
        }
    }
    FromFn(search)
}
