//! `head.lock`, which keeps a second head out of a state folder, and names the first.
//!
//! A lock is never broken, since a holder that seems dead may only be cut off. It is waited for, since NFS
//! keeps the locks of a failed node until its lease ends or it restarts.

use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use wildsets_proto::limits;
use wildsets_support::daemon;

use super::{StoreError, files};

const NAME: &str = "head.lock";
const TRY_EVERY: Duration = Duration::from_millis(100);
/// A head that was killed a moment ago may not have let go yet, which is not worth a word.
const QUIET: Duration = Duration::from_secs(1);

/// Takes the lock within `patience`, and calls `open` under it. That may fail as [`StoreError::Busy`] too,
/// since the database has a lock of its own, which is the only one that release 0.1.0 takes.
pub(super) fn acquire<T>(
    folder: &Path,
    patience: Duration,
    mut open: impl FnMut() -> Result<T, StoreError>,
) -> Result<(File, T), StoreError> {
    let path = folder.join(NAME);
    let mut file = files::private().write(true).create(true).truncate(false).open(&path)?;
    let (start, mut warned) = (Instant::now(), false);
    loop {
        let holder = match file.try_lock() {
            Err(TryLockError::WouldBlock) => fs::read_to_string(&path).unwrap_or_default(),
            // Where this kind of lock is unknown, the database's decides.
            Ok(()) | Err(TryLockError::Error(_)) => match open() {
                Err(StoreError::Busy) => String::new(),
                opened => {
                    let opened = opened?;
                    // A head must start on a full disk too.
                    let _ = sign(&mut file);
                    return Ok((file, opened));
                }
            },
        };
        let holder = match holder.trim() {
            "" => "a process that has left no name".into(),
            name => limits::label(name, limits::NAME_BYTES),
        };
        if start.elapsed() >= patience {
            return Err(StoreError::Locked { holder, waited: patience });
        }
        if start.elapsed() >= QUIET && !std::mem::replace(&mut warned, true) {
            tracing::warn!(
                "waiting up to {patience:?} (--lock-wait) for the state folder, which {holder} has locked. If \
                 its node has failed, see \"A stale lock\" in docs/service.md"
            );
        }
        std::thread::sleep(TRY_EVERY);
    }
}

fn sign(file: &mut File) -> io::Result<()> {
    let job = std::env::var("SLURM_JOB_ID").map(|id| format!(" in Slurm job {id}")).unwrap_or_default();
    file.set_len(0)?;
    writeln!(file, "process {} on {}{job}", std::process::id(), daemon::host_name())?;
    file.sync_data()
}
