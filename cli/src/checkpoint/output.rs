//! The output of a run with a checkpoint, which can be made durable and truncated.

use std::fs::{File, TryLockError};
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::{Context, bail, ensure};
use wildsets_common::checkpoint::Written;
use wildsets_support::files::sync_name;

const BUFFER: usize = 256 << 10;

/// Where a run with a checkpoint writes.
pub enum Target<'a> {
    /// A file, which a continued run cuts back to the checkpoint.
    File(&'a Path),
    /// A stream, to which a continued run writes everything again.
    Stream(Box<dyn Write + Send>),
}

/// Shared by the run, which writes to it, and the checkpointer.
#[derive(Clone)]
pub(crate) struct Output(Arc<Mutex<State>>);

struct State {
    destination: Destination,
    /// While a run goes over what an earlier run has written, its output is dropped.
    muted: bool,
}

enum Destination {
    File {
        file: BufWriter<File>,
        length: u64,
        crc32: crc32fast::Hasher,
    },
    /// A stream cannot be truncated, so the checkpoint keeps a copy.
    Stream {
        stream: Box<dyn Write + Send>,
        copy: Vec<u8>,
    },
}

impl Output {
    /// Leaves the file as it is, until [`Output::rewind`].
    pub(super) fn open(target: Target<'_>) -> anyhow::Result<Self> {
        let destination = match target {
            Target::Stream(stream) => Destination::Stream { stream, copy: Vec::new() },
            Target::File(path) => {
                let name = path.display();
                ensure!(
                    path.is_file() || !path.exists(),
                    "--checkpoint needs a regular file for output, not {name}"
                );
                let file = File::options().read(true).write(true).create(true).truncate(false).open(path);
                let file = file.with_context(|| format!("cannot write {name}"))?;
                // A checkpoint must not outlast the name of its output.
                sync_name(path).with_context(|| format!("cannot write {name}"))?;
                // Some network file systems have no locks, which is no reason to refuse.
                ensure!(
                    !matches!(file.try_lock(), Err(TryLockError::WouldBlock)),
                    "another run is writing {name}"
                );
                Destination::File {
                    file: BufWriter::with_capacity(BUFFER, file),
                    length: 0,
                    crc32: Default::default(),
                }
            }
        };
        Ok(Self(Arc::new(Mutex::new(State { destination, muted: false }))))
    }

    /// Makes the output, to which nothing has been written yet, what it was at a checkpoint; or empty.
    pub(super) fn rewind(&self, written: Option<&Written>) -> anyhow::Result<()> {
        match (&mut self.lock().destination, written) {
            (Destination::Stream { .. }, None) => {}
            (Destination::Stream { stream, copy }, Some(Written::Text(text))) => {
                stream.write_all(text)?;
                copy.clone_from(text);
            }
            (Destination::File { file, .. }, None) => file.get_ref().set_len(0)?,
            (
                Destination::File { file, length, crc32 },
                Some(written @ &Written::File { length: kept, .. }),
            ) => {
                let mut start = BufReader::with_capacity(BUFFER, file.get_ref().take(kept));
                while let chunk @ [_, ..] = start.fill_buf()? {
                    let bytes = chunk.len();
                    crc32.update(chunk);
                    *length += bytes as u64;
                    start.consume(bytes);
                }
                let found = Written::File { length: *length, crc32: crc32.clone().finalize() };
                ensure!(
                    found == *written,
                    "the output file is not the one that it was made with, or has changed"
                );
                file.get_ref().set_len(kept)?;
                file.seek(SeekFrom::Start(kept))?;
            }
            (Destination::File { .. }, Some(Written::Text(_))) => bail!("it was made without --output"),
            (Destination::Stream { .. }, Some(Written::File { .. })) => bail!("it was made with --output"),
        }
        Ok(())
    }

    pub(super) fn mute(&self, muted: bool) {
        self.lock().muted = muted;
    }

    /// Waits until all that was written is on the disk, and describes it.
    pub(super) fn sync(&self) -> io::Result<Written> {
        match &mut self.lock().destination {
            Destination::Stream { copy, .. } => Ok(Written::Text(copy.clone())),
            Destination::File { file, length, crc32 } => {
                file.flush()?;
                file.get_ref().sync_data()?;
                Ok(Written::File { length: *length, crc32: crc32.clone().finalize() })
            }
        }
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut *self.lock() {
            State { muted: true, .. } => {}
            State { destination: Destination::Stream { stream, copy }, .. } => {
                stream.write_all(bytes)?;
                copy.extend_from_slice(bytes);
            }
            State { destination: Destination::File { file, length, crc32 }, .. } => {
                file.write_all(bytes)?;
                crc32.update(bytes);
                *length += bytes.len() as u64;
            }
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        match &mut self.lock().destination {
            Destination::Stream { stream, .. } => stream.flush(),
            Destination::File { file, .. } => file.flush(),
        }
    }
}
