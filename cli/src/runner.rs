//! Runs searches for the commands, and watches the clock, the signals and the progress bar meanwhile.

use std::cell::Cell;
use std::io::{self, BufWriter, IsTerminal};
use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use wildsets_common::answer::Writer;
use wildsets_common::search::{self, Batch, Keep, Pending, Plan, Sink};
use wildsets_proto::client::Client;

use crate::checkpoint::Keeper;
use crate::output::Output;
use crate::progress::Progress;
use crate::{exit, interrupt};

/// Work lost to a signal before this is not worth a report.
const SHORT: Duration = Duration::from_millis(5);

/// How a search ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ending {
    /// The sink has had every row.
    Complete,
    /// The sink had enough, as under `--limit`.
    Limit,
    /// `--time-limit` ran out.
    TimeLimit,
    /// Ctrl-C or SIGTERM.
    Signal,
}

impl Ending {
    pub(crate) fn is_complete(self) -> bool {
        self == Self::Complete
    }

    /// Whether later graphs of the file are left alone too.
    pub(crate) fn ends_run(self) -> bool {
        matches!(self, Self::TimeLimit | Self::Signal)
    }

    /// Says on standard error why the answer is partial, if it is.
    pub(crate) fn warn(self) {
        let cause = match self {
            Self::Complete => return,
            Self::Limit => "stopped at --limit",
            Self::TimeLimit => "stopped at --time-limit",
            Self::Signal => "interrupted",
        };
        exit::say(format_args!("{cause}: the answer is partial"));
    }
}

/// Where the rows of a search come from.
pub(crate) enum Place {
    /// The threads of this process.
    Here,
    /// The same, with a checkpoint.
    Kept(Box<Mutex<Keeper>>),
    /// This thread, which shows its stack on standard error.
    Traced,
    /// One thread of this process, with its stack shuffled by this seed.
    Shuffled(u64),
    /// A new job on a head, which lasts as long as the search.
    Head(Client),
    /// A job that was submitted earlier, by its id, from the row with this number on.
    Job(Client, String, u64),
}

/// The resolved WHERE flags. One runner serves every graph of a file.
pub(crate) struct Runner {
    pub(crate) threads: usize,
    place: Place,
    started: Instant,
    time_limit: Option<Duration>,
    shows_progress: bool,
    progress: Mutex<Option<Progress>>,
}

impl Runner {
    /// The time limit counts from now.
    pub(crate) fn new(threads: usize, time_limit: Option<Duration>) -> Self {
        let shows_progress =
            io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|t| t != "dumb");
        let (place, started) = (Place::Here, Instant::now());
        Self { threads, place, started, time_limit, shows_progress, progress: Mutex::new(None) }
    }

    /// Searches at `place` from now on.
    pub(crate) fn at(self, place: Place) -> Self {
        Self { shows_progress: self.shows_progress && !matches!(place, Place::Traced), place, ..self }
    }

    /// Whether searches run afresh in this process, so that any other method may stand in for them.
    pub(crate) fn is_here(&self) -> bool {
        matches!(self.place, Place::Here)
    }

    /// One silent thread of this process, under the same time limit.
    pub(crate) fn alone(&self) -> Self {
        Self { started: self.started, shows_progress: false, ..Self::new(1, self.time_limit) }
    }

    /// Searches here from now on, with a checkpoint.
    pub(crate) fn keeping(self, keeper: Keeper) -> Self {
        self.at(Place::Kept(Box::new(Mutex::new(keeper))))
    }

    /// The keeper of the checkpoint, if there is one.
    pub(crate) fn keeper(&self) -> Option<MutexGuard<'_, Keeper>> {
        if let Place::Kept(keeper) = &self.place { Some(lock(keeper)) } else { None }
    }

    /// Leaves the terminal to results that stream to it.
    pub(crate) fn streaming_to(mut self, output: &Output) -> Self {
        self.shows_progress &= !output.is_terminal();
        self
    }

    /// Runs the search of `plan` into `sink`. Every command searches through here.
    ///
    /// Batches under way when the search is stopped still reach the sink.
    pub(crate) fn search(&self, plan: &Arc<Plan>, keep: Keep, sink: &mut dyn Sink) -> anyhow::Result<Ending> {
        self.search_from(plan, vec![plan.root()], keep, sink)
    }

    /// Like [`Runner::search`], from these pending rows. Only the threads of this process can search a part.
    pub(crate) fn search_from(
        &self,
        plan: &Arc<Plan>,
        rows: Vec<Pending>,
        keep: Keep,
        sink: &mut dyn Sink,
    ) -> anyhow::Result<Ending> {
        let takes_parts = matches!(self.place, Place::Here | Place::Kept(_));
        anyhow::ensure!(takes_parts || rows == [plan.root()], "--part needs a plain search on this machine");
        // Even a run that stops at once must count the rows of its checkpoint.
        if let (Break(ending), None) = (self.poll(), self.keeper()) {
            return Ok(ending);
        }
        if self.shows_progress {
            *self.progress() = Some(Progress::new(plan.window(), keep));
        }
        let (mut cause, spoilt, writer) = (Ending::Limit, Cell::new(false), sink.writer());
        let take = |batch: &Batch| {
            self.progress().iter_mut().for_each(|progress| progress.add(batch));
            let flow = sink.take(batch);
            spoilt.set(spoilt.get() || flow.is_break());
            self.poll().map_break(|ending| cause = ending)?;
            flow
        };
        let mut watched = Writing { writer, take };
        let complete = match &self.place {
            Place::Here => Ok(search::run(plan, rows, self.threads, keep, &mut watched).is_empty()),
            Place::Kept(keeper) => {
                lock(keeper).search((plan, rows), (self.threads, keep), &mut watched, &spoilt)
            }
            Place::Traced => {
                Ok(search::trace(plan, &mut watched, &mut BufWriter::new(io::stderr()))?.is_empty())
            }
            Place::Shuffled(seed) => Ok(wildsets_common::sampling::shuffled(plan, *seed, keep, &mut watched)),
            Place::Head(client) => client.run(plan, keep, &mut watched).map_err(Into::into),
            Place::Job(client, id, from) => {
                client.follow(plan, id, *from, keep, &mut watched).map_err(Into::into)
            }
        };
        *self.progress() = None;
        Ok(if complete? { Ending::Complete } else { cause })
    }

    /// Like [`Runner::search`], for a sink that can fail. Once it fails or breaks it is not called again.
    /// It breaks only if it left part of a batch unused, so the answer is then partial.
    pub(crate) fn stream(
        &self,
        plan: &Arc<Plan>,
        keep: Keep,
        sink: impl FnMut(&Batch) -> io::Result<ControlFlow<Ending>>,
    ) -> anyhow::Result<Ending> {
        self.stream_to(plan, keep, None, sink)
    }

    /// Like [`Runner::stream`], for a sink that hands its batches to `writer`.
    pub(crate) fn stream_to(
        &self,
        plan: &Arc<Plan>,
        keep: Keep,
        writer: Option<Arc<Writer>>,
        mut sink: impl FnMut(&Batch) -> io::Result<ControlFlow<Ending>>,
    ) -> anyhow::Result<Ending> {
        let mut last = Ok(Continue(()));
        let take = |batch: &Batch| {
            if matches!(last, Ok(Continue(()))) {
                last = sink(batch);
            }
            if matches!(last, Ok(Continue(()))) { Continue(()) } else { Break(()) }
        };
        let ending = self.search(plan, keep, &mut Writing { writer, take })?;
        Ok(last?.break_value().unwrap_or(ending))
    }

    /// Whether work should go on. Long work outside a search calls this every few milliseconds.
    pub(crate) fn poll(&self) -> ControlFlow<Ending> {
        let elapsed = self.started.elapsed();
        if elapsed >= SHORT {
            interrupt::listen();
            self.progress().iter_mut().for_each(Progress::tick);
        }
        if interrupt::signal().is_some() {
            Break(Ending::Signal)
        } else if self.time_limit.is_some_and(|limit| elapsed >= limit) {
            Break(Ending::TimeLimit)
        } else {
            Continue(())
        }
    }

    /// Writes a line to standard error, in place of the progress bar.
    pub(crate) fn say(&self, message: &str) {
        self.progress().iter_mut().for_each(Progress::wipe);
        exit::say(message);
    }

    fn progress(&self) -> MutexGuard<'_, Option<Progress>> {
        lock(&self.progress)
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A closure as a sink, with the writer that the searching threads should print for.
pub(crate) struct Writing<F> {
    pub(crate) writer: Option<Arc<Writer>>,
    pub(crate) take: F,
}

impl<F: FnMut(&Batch) -> ControlFlow<()>> Sink for Writing<F> {
    fn take(&mut self, batch: &Batch) -> ControlFlow<()> {
        (self.take)(batch)
    }

    fn writer(&self) -> Option<Arc<Writer>> {
        self.writer.clone()
    }
}
