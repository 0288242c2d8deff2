//! The library's errors as Python's exceptions.

use std::fmt::Display;
use std::io;

use pyo3::PyErr;
use pyo3::exceptions::{PyConnectionError, PyMemoryError, PyRuntimeError, PyTimeoutError, PyValueError};
use wildsets::formats::ReadError;
use wildsets::{Error, client};
use wildsets_common::counting;

pyo3::create_exception!(wildsets, HeadError, PyRuntimeError, "A head refused a job, or did not finish it.");

/// The library's advice names flags. These are the keywords that do the same.
const KEYWORDS: [(&str, &str); 20] = [
    ("--part or --method sweep", "part or method=\"sweep\""),
    ("leave out --part", "leave out part"),
    ("--checkpoint needs", "checkpoint needs"),
    ("--sparse names", "style=\"sparse\" names"),
    ("write a .html page", "leave out svg"),
    ("--max-size ", "max_size="),
    ("--max-size", "max_size"),
    ("--include", "include"),
    ("--engine", "engine"),
    ("--token-file", "token_file"),
    ("--tls-ca", "tls_ca"),
    ("--no-header", "wildsets.read's header=False"),
    ("--header", "wildsets.read's header=True"),
    ("--format", "wildsets.read's format"),
    ("--columns", "wildsets.read's columns"),
    ("--tie-column", "wildsets.read's tie_column"),
    ("--every-row", "wildsets.read's every_row=True"),
    ("--sheet", "wildsets.read's sheet"),
    ("--delimiter", "wildsets.read's delimiter"),
    ("--encoding", "wildsets.read's encoding"),
];

/// A message of the library, for a reader who writes Python.
pub(crate) fn reworded(message: impl Display) -> String {
    KEYWORDS.iter().fold(message.to_string(), |text, (flag, keyword)| text.replace(flag, keyword))
}

pub(crate) fn invalid(error: impl Display) -> PyErr {
    PyValueError::new_err(reworded(error))
}

pub(crate) fn unreadable(error: ReadError) -> PyErr {
    match error.io_kind() {
        Some(kind) => io::Error::new(kind, error.to_string()).into(),
        None => invalid(error),
    }
}

/// Work also stops when its caller has gone, but then nobody sees the exception.
pub(crate) fn late() -> PyErr {
    PyTimeoutError::new_err("time_limit ran out before the answer was whole")
}

pub(crate) fn unanswered(error: Error) -> PyErr {
    match error {
        Error::Stopped { .. } => late(),
        Error::Read(error) => unreadable(error),
        Error::Io(error) => error.into(),
        Error::Method(counting::Error::TooWide) => PyMemoryError::new_err(error.to_string()),
        Error::Head(client::Error::Setup(_)) => invalid(error),
        Error::Head(client::Error::Unreachable { .. }) => PyConnectionError::new_err(reworded(error)),
        Error::Head(_) => HeadError::new_err(reworded(error)),
        Error::Executor(_) => PyRuntimeError::new_err(error.to_string()),
        _ => invalid(error),
    }
}
