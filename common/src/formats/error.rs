//! Why a file cannot be read.

use std::{fmt, io};

/// A file that cannot be read. It prints as one line: the file, the line if one is to blame, and the cause.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ReadError {
    file: String,
    fault: Fault,
}

impl ReadError {
    /// The line to blame, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.fault.line
    }

    /// What the operating system said, if the fault lies there and not in the content.
    pub fn io_kind(&self) -> Option<io::ErrorKind> {
        self.fault.io_kind
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.fault.line {
            Some(line) => write!(f, "{}, line {line}: {}", self.file, self.fault.cause),
            None => write!(f, "{}: {}", self.file, self.fault.cause),
        }
    }
}

impl std::error::Error for ReadError {}

/// A [`ReadError`] that does not know its file yet.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Fault {
    line: Option<usize>,
    cause: String,
    io_kind: Option<io::ErrorKind>,
}

pub(crate) type Result<T, E = Fault> = std::result::Result<T, E>;

impl Fault {
    pub(crate) fn new(cause: impl fmt::Display) -> Self {
        Self { line: None, cause: cause.to_string().replace(char::is_control, " "), io_kind: None }
    }

    /// Blames `line`, unless one is blamed already.
    pub(crate) fn on(mut self, line: usize) -> Self {
        self.line.get_or_insert(line);
        self
    }

    /// Blames `line`, whichever was blamed before.
    pub(crate) fn instead_on(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }

    /// The fault of a piece of the file that has so many lines above it.
    pub(crate) fn below(self, lines: usize) -> Self {
        Self { line: Some(lines + self.line.unwrap_or(1)), ..self }
    }

    pub(crate) fn in_file(self, file: &str) -> ReadError {
        ReadError { file: file.into(), fault: self }
    }
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        Self { io_kind: error.raw_os_error().map(|_| error.kind()), ..Self::new(error) }
    }
}

/// Returns a [`Fault`] with a formatted cause.
macro_rules! refuse {
    ($($cause:tt)+) => { return Err($crate::formats::error::Fault::new(format_args!($($cause)+))) };
}
pub(crate) use refuse;

/// A piece of the file, quoted and cut short for a message.
pub(crate) fn shown(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}
