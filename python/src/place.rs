//! Where and how work is done: on threads or through a head, by which method, and for how long.

use std::num::NonZero;
use std::ops::ControlFlow::{self, Break, Continue};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use pyo3::prelude::*;
use wildsets_common::counting::{self, Host, HostError, Local, Method};
use wildsets_common::search::{Batch, Keep, Plan, Sink};
use wildsets_proto::client::{self, Client};

use crate::errors::{invalid, remote, reworded};
use crate::worker::Caller;

/// The keywords that do not change an answer.
#[pyclass(frozen, from_py_object, module = "wildsets._core")]
#[derive(Clone)]
pub(crate) struct Place {
    pub(crate) threads: usize,
    pub(crate) options: counting::Options,
    head: Option<client::Options>,
    time_limit: Option<Duration>,
}

#[pymethods]
impl Place {
    #[new]
    fn new(
        threads: Option<usize>,
        head: Option<String>,
        token_file: Option<PathBuf>,
        tls_ca: Option<PathBuf>,
        method: &str,
        memory: Option<u64>,
        time_limit: Option<f64>,
    ) -> PyResult<Self> {
        let mut options = counting::Options::default();
        options.memory = memory.unwrap_or(options.memory);
        options.method = match method {
            "auto" => Method::Auto,
            "rows" => Method::Rows,
            "sweep" => Method::Sweep,
            "rejection" => Method::Rejection,
            _ => {
                return Err(invalid(format_args!(
                    "unknown method {method:?}: choose auto, rows, sweep or rejection"
                )));
            }
        };
        let head = head.map(|url| {
            let mut head = client::Options::new(url);
            (head.token_file, head.tls_ca) = (token_file, tls_ca);
            head
        });
        let threads = threads.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, NonZero::get));
        Ok(Self { threads, options, head, time_limit: time_limit.map(seconds).transpose()? })
    }
}

pub(crate) fn seconds(time_limit: f64) -> PyResult<Duration> {
    let refusal = |_| invalid(format_args!("time_limit must be a number of seconds, not {time_limit}"));
    Duration::try_from_secs_f64(time_limit).map_err(refusal)
}

impl Place {
    /// A host that works until `caller` has gone or the time is up.
    pub(crate) fn host<'a, T: Send + 'static>(&self, caller: &'a Caller<T>) -> PyResult<impl Host + 'a> {
        let client = self.head.as_ref().map(Client::new).transpose().map_err(|error| remote(&error))?;
        let log = caller.logger();
        let client = client.map(|client| client.on_notice(move |notice| log(notice.to_string())));
        let (start, limit) = (Instant::now(), self.time_limit);
        let stop = move || caller.is_gone() || limit.is_some_and(|limit| start.elapsed() >= limit);
        Ok(Runner { threads: self.threads, client, stop, log: Box::new(caller.logger()) })
    }
}

struct Runner<F> {
    threads: usize,
    client: Option<Client>,
    stop: F,
    log: Box<dyn Fn(String)>,
}

impl<F: Fn() -> bool> Host for Runner<F> {
    fn search(&self, plan: &Arc<Plan>, keep: Keep, sink: &mut dyn Sink) -> Result<bool, HostError> {
        let Some(client) = &self.client else {
            return Local::new(self.threads).until(&self.stop).search(plan, keep, sink);
        };
        let mut watched = |batch: &Batch| {
            sink.take(batch)?;
            self.poll()
        };
        Ok(client.run(plan, keep, &mut watched)?)
    }

    fn poll(&self) -> ControlFlow<()> {
        if (self.stop)() { Break(()) } else { Continue(()) }
    }

    fn threads(&self) -> usize {
        self.threads
    }

    fn warn(&self, message: &str) {
        (self.log)(reworded(message));
    }
}
