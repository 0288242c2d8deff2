//! Work on a thread of its own, which never touches Python. So the caller waits without the GIL, and can
//! answer Ctrl-C whatever the work is doing.

use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::time::{Duration, Instant};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

/// How long the caller waits between two looks at Python's signals.
const TICK: Duration = Duration::from_millis(50);
/// How long abandoned work is given to wind up, which includes deleting its job from a head.
const GRACE: Duration = Duration::from_millis(500);
/// As much as the command line has on its main thread.
const STACK_BYTES: usize = 8 << 20;

enum Message<T> {
    Item(T),
    Notice(String),
    End(PyResult<()>),
}

/// The work's channel to its caller.
pub(crate) struct Caller<T> {
    messages: SyncSender<Message<T>>,
    gone: Arc<AtomicBool>,
}

impl<T: Send> Caller<T> {
    /// Waits while the caller is behind, which keeps memory flat.
    pub(crate) fn send(&self, item: T) -> ControlFlow<()> {
        self.messages.send(Message::Item(item)).map_or(Break(()), Continue)
    }

    /// A function that has a line logged.
    pub(crate) fn logger(&self) -> impl Fn(String) + Send + Sync + use<T> {
        let messages = self.messages.clone();
        move |notice| drop(messages.send(Message::Notice(notice)))
    }

    /// A function that says whether the caller has gone.
    pub(crate) fn watcher(&self) -> impl Fn() -> bool + Send + Sync + use<T> {
        let gone = self.gone.clone();
        move || gone.load(Relaxed)
    }
}

/// Work under way. Dropping it stops the work.
pub(crate) struct Worker<T> {
    messages: Receiver<Message<T>>,
    gone: Arc<AtomicBool>,
    end: Option<PyResult<()>>,
    /// The process that has the thread.
    process: u32,
}

impl<T: Send + 'static> Worker<T> {
    pub(crate) fn start(work: impl FnOnce(&Caller<T>) -> PyResult<()> + Send + 'static) -> PyResult<Self> {
        let (sender, messages) = sync_channel(2);
        let gone = Arc::new(AtomicBool::new(false));
        let caller = Caller { messages: sender, gone: gone.clone() };
        let thread = std::thread::Builder::new().name("wildsets".into()).stack_size(STACK_BYTES);
        thread.spawn(move || drop(caller.messages.send(Message::End(work(&caller)))))?;
        Ok(Self { messages, gone, end: None, process: std::process::id() })
    }

    /// The next item. A signal's exception loses none, and a failure is raised again by every later call,
    /// so that part of an answer never passes for the whole.
    pub(crate) fn next(&mut self, py: Python<'_>) -> PyResult<Option<T>> {
        loop {
            if let Some(end) = &self.end {
                return end.as_ref().map(|()| None).map_err(|error| error.clone_ref(py));
            } else if self.is_forked() {
                return Err(PyRuntimeError::new_err("an iterator cannot be carried into a forked process"));
            }
            py.check_signals()?;
            let messages = &mut self.messages;
            match py.detach(move || messages.recv_timeout(TICK)) {
                Ok(Message::Item(item)) => return Ok(Some(item)),
                Ok(Message::Notice(notice)) => log(py, &notice)?,
                Ok(Message::End(end)) => self.end = Some(end),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return Err(broken()),
            }
        }
    }
}

impl<T> Worker<T> {
    fn is_forked(&self) -> bool {
        self.process != std::process::id()
    }
}

impl<T> Drop for Worker<T> {
    fn drop(&mut self) {
        self.gone.store(true, Relaxed);
        let start = Instant::now();
        while self.end.is_none() && !self.is_forked() {
            match GRACE.checked_sub(start.elapsed()).map(|left| self.messages.recv_timeout(left)) {
                Some(Ok(Message::Item(_) | Message::Notice(_))) => {}
                _ => return,
            }
        }
    }
}

/// Does work that has one result.
pub(crate) fn run<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(&Caller<T>) -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    let mut worker = Worker::start(|caller| work(caller).map(|result| _ = caller.send(result)))?;
    let result = worker.next(py);
    py.detach(move || drop(worker));
    result?.ok_or_else(broken)
}

fn log(py: Python<'_>, notice: &str) -> PyResult<()> {
    let logger = py.import("logging")?.call_method1("getLogger", ("wildsets",))?;
    logger.call_method1("warning", ("%s", notice)).map(drop)
}

fn broken() -> PyErr {
    PyRuntimeError::new_err("wildsets ran into a fault of its own")
}
