//! The keywords that say where and how work is done, as the library's runner.

use std::path::PathBuf;
use std::time::Duration;

use pyo3::prelude::*;
use wildsets::client::{self, Client};
use wildsets::{Error, Method, Runner};

use crate::errors::{invalid, reworded};
use crate::worker::Caller;

/// The keywords that are no part of the query.
#[pyclass(frozen, from_py_object, module = "wildsets._core")]
#[derive(Clone)]
pub(crate) struct Settings {
    runner: Runner,
    head: Option<client::Options>,
    time_limit: Duration,
}

#[pymethods]
impl Settings {
    /// `head` is a URL, a token file and a certificate.
    #[new]
    fn new(
        threads: Option<usize>,
        head: Option<(String, Option<PathBuf>, Option<PathBuf>)>,
        part: Option<&str>,
        method: Option<&str>,
        memory: Option<u64>,
        time_limit: Option<f64>,
    ) -> PyResult<Self> {
        let mut runner = threads.map_or_else(Runner::default, Runner::new);
        runner = part.map(str::parse).transpose().map_err(invalid)?.into_iter().fold(runner, Runner::part);
        runner = method.map(parse_method).transpose()?.into_iter().fold(runner, Runner::method);
        runner = memory.into_iter().fold(runner, Runner::memory);
        let head = head.map(|(url, token_file, tls_ca)| {
            let mut head = client::Options::new(url);
            (head.token_file, head.tls_ca) = (token_file, tls_ca);
            head
        });
        Ok(Self { runner, head, time_limit: time_limit.map_or(Ok(Duration::MAX), seconds)? })
    }
}

impl Settings {
    /// A runner that works until `caller` has gone or the time is up.
    pub(crate) fn start<T: Send + 'static>(self, caller: &Caller<T>) -> Result<Runner, Error> {
        let (log, log_head) = (caller.logger(), caller.logger());
        let mut runner =
            self.runner.cancel_when(caller.watcher()).on_notice(move |notice| log(reworded(notice)));
        if let Some(head) = &self.head {
            runner = runner.on(Client::new(head)?.on_notice(move |notice| log_head(notice.to_string())));
        }
        Ok(runner.time_limit(self.time_limit))
    }
}

fn parse_method(name: &str) -> PyResult<Method> {
    match name {
        "auto" => Ok(Method::Auto),
        "rows" => Ok(Method::Rows),
        "sweep" => Ok(Method::Sweep),
        "rejection" => Ok(Method::Rejection),
        _ => Err(invalid(format_args!("unknown method {name:?}: choose auto, rows, sweep or rejection"))),
    }
}

pub(crate) fn seconds(time_limit: f64) -> PyResult<Duration> {
    let refusal = |_| invalid(format_args!("time_limit must be a number of seconds, not {time_limit}"));
    Duration::try_from_secs_f64(time_limit).map_err(refusal)
}
