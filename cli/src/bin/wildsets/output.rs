//! Where results go: standard output or a file, buffered.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use wildsets::save::{create, protect};
use wildsets::{Error, Runner, Style};

use crate::interrupt;

const BUFFER: usize = 64 << 10;
/// How long results may wait in the buffer while a search goes on.
const DELAY: Duration = Duration::from_millis(100);

/// The results of a command. Its errors name the destination.
pub(crate) struct Output {
    buffer: BufWriter<Destination>,
    terminal: bool,
    flushed: Instant,
}

impl Output {
    /// Standard output.
    pub(crate) fn stdout() -> Self {
        Self::new(Box::new(io::stdout()), "standard output".into(), io::stdout().is_terminal())
    }

    /// The file at `path`, emptied; or standard output for `-` or no path.
    pub(crate) fn create(path: Option<&Path>) -> Result<Self, Error> {
        let Some(path) = path.filter(|&path| path != "-") else { return Ok(Self::stdout()) };
        let file = create(path)?;
        let terminal = file.is_terminal();
        Ok(Self::new(Box::new(file), path.display().to_string(), terminal))
    }

    /// Like [`Output::create`], unless that would empty one of the `inputs`.
    pub(crate) fn beside(path: Option<&Path>, inputs: &[impl AsRef<Path>]) -> Result<Self, Error> {
        protect(inputs, path)?;
        Self::create(path)
    }

    /// An output into memory.
    pub(crate) fn captured() -> (Self, Captured) {
        let captured = Captured::default();
        (Self::new(Box::new(captured.clone()), "memory".into(), false).unguarded(), captured)
    }

    /// An output that holds nothing back, for a `writer` with a buffer of its own.
    pub(crate) fn unbuffered(writer: Box<dyn Write + Send>, name: String) -> Self {
        let buffer = BufWriter::with_capacity(0, Destination { writer, name, guarded: true });
        Self { buffer, terminal: false, flushed: Instant::now() }
    }

    fn new(writer: Box<dyn Write + Send>, name: String, terminal: bool) -> Self {
        let buffer = BufWriter::with_capacity(BUFFER, Destination { writer, name, guarded: true });
        Self { buffer, terminal, flushed: Instant::now() }
    }

    /// For a command that never polls: a signal ends the process at once.
    pub(crate) fn unguarded(mut self) -> Self {
        self.buffer.get_mut().guarded = false;
        self
    }

    /// `runner`, without its progress bar if that would garble results on a terminal.
    pub(crate) fn streaming_from(&self, runner: Runner) -> Runner {
        if self.terminal { runner.silent() } else { runner }
    }

    /// Parts the results of a later graph from those before, where they take any number of lines.
    pub(crate) fn announce_graph(&mut self, number: u64, style: Style) -> io::Result<()> {
        match style {
            _ if number == 1 => Ok(()),
            Style::Json => writeln!(self, r#"{{"graph":{number}}}"#),
            _ => writeln!(self, "# graph {number}"),
        }
    }

    /// Passes on results that have waited long enough. Call it between whole lines.
    pub(crate) fn tick(&mut self) -> io::Result<()> {
        if self.terminal || self.flushed.elapsed() >= DELAY { self.flush() } else { Ok(()) }
    }

    /// Writes what is left. Dropping does so too, but cannot report a failure.
    pub(crate) fn finish(self) -> io::Result<()> {
        self.unguarded().flush()
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.buffer.write(bytes)
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.buffer.write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.flushed = Instant::now();
        self.buffer.flush()
    }
}

/// What an [`Output::captured`] has flushed.
#[derive(Clone, Default)]
pub(crate) struct Captured(Arc<Mutex<Vec<u8>>>);

impl Captured {
    pub(crate) fn take(&self) -> Vec<u8> {
        std::mem::take(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

impl Write for Captured {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

struct Destination {
    writer: Box<dyn Write + Send>,
    name: String,
    /// Whether an end has yet to be written.
    guarded: bool,
}

impl Destination {
    fn blame(&self, cause: io::Error) -> io::Error {
        io::Error::new(cause.kind(), WriteError { name: self.name.clone(), cause })
    }
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // Once part of an answer is out, a signal must leave time to write its end.
        if self.guarded {
            interrupt::listen();
        }
        self.writer.write(bytes).map_err(|cause| self.blame(cause))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush().map_err(|cause| self.blame(cause))
    }
}

#[derive(Debug, thiserror::Error)]
#[error("cannot write {name}: {cause}")]
struct WriteError {
    name: String,
    cause: io::Error,
}

/// Whether `error` says that the reader of an [`Output`] has gone.
pub(crate) fn is_closed(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::BrokenPipe && error.get_ref().is_some_and(|inner| inner.is::<WriteError>())
}
