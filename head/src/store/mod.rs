//! The state folder: `head.db`, with one record for each job, and a log for each job under `logs/`.
//!
//! A commit syncs the logs and then replaces the records in one transaction, so a record never points
//! past what its log holds.

mod database;
mod files;
mod folder;
mod lock;
pub mod log;
mod record;
mod salvage;

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

pub use record::{Record, Stack};
use rusqlite::{Connection, ErrorCode};
use wildsets_proto::limits;

use self::folder::Folder;
use crate::scheduler::JobKey;

/// The version of the folder's layout, its records and its logs. Version 2 only adds fields to records, without
/// which an older head would give wrong answers.
const FORMAT: i32 = 2;

const RECOVERY: &str = "see \"Damage\" in docs/service.md, on backups and on --salvage";

/// Why the state folder cannot be used.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs, reason = "the messages say it")]
pub enum StoreError {
    #[error("{holder} still holds its lock after {waited:?}: another head is using it")]
    Locked { holder: String, waited: Duration },
    #[error("its database is locked")]
    Busy,
    #[error(
        "it has format {0}, and this version reads format {FORMAT}. If no later one wrote it, {RECOVERY}"
    )]
    Format(i32),
    #[error("its database is missing or empty, yet there are logs: {RECOVERY}")]
    Missing,
    #[error("its database is damaged, and is rebuilt when the head starts: {0}")]
    Damaged(String),
    #[error("its database cannot be opened ({0}). If it is damaged, {RECOVERY}")]
    Unopened(rusqlite::Error),
    #[error("{0}")]
    Database(rusqlite::Error),
    #[error(transparent)]
    Io(#[from] io::Error),
}

impl From<rusqlite::Error> for StoreError {
    fn from(error: rusqlite::Error) -> Self {
        match error.sqlite_error_code() {
            Some(ErrorCode::DatabaseBusy) => Self::Busy,
            Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase) => Self::Damaged(error.to_string()),
            _ => Self::Database(error),
        }
    }
}

/// How to open a state folder.
#[derive(Debug, Clone, Copy, Default)]
pub struct OpenOptions {
    /// How long to wait for its lock.
    pub patience: Duration,
    /// Whether to rebuild its database even if SQLite does not call it damaged.
    pub salvage: bool,
}

/// A job as it was found in the folder.
pub struct Found {
    /// Its key.
    pub key: JobKey,
    /// Its id, which is stored apart so that a damaged job can still be named.
    pub id: String,
    /// Its record, or what is wrong with it.
    pub record: Result<Record, String>,
}

impl Found {
    /// A job whose id is lost too is named after its log.
    fn new(key: JobKey, id: &str, record: Result<Record, String>) -> Self {
        let id = if limits::is_id(id) && !id.is_empty() { id.into() } else { format!("lost-{:016x}", key.0) };
        Self { key, id, record }
    }
}

/// An open state folder.
pub struct Store {
    database: Connection,
    folder: Folder,
    _lock: File,
}

impl Store {
    /// Opens or makes a state folder, and reads its jobs. A damaged database is rebuilt from what is whole.
    pub fn open(path: &Path, options: OpenOptions) -> Result<(Self, Vec<Found>), StoreError> {
        let folder = Folder::make(path)?;
        let (_lock, opened) = lock::acquire(path, options.patience, || match read(&folder) {
            Err(StoreError::Busy) => Err(StoreError::Busy),
            opened => Ok(opened),
        })?;
        let (database, found) = match opened {
            Err(StoreError::Damaged(cause)) => {
                tracing::error!(cause, "the database is damaged");
                folder.rebuild_database().and_then(|()| read(&folder))
            }
            opened if options.salvage => {
                drop(opened);
                folder.rebuild_database().and_then(|()| read(&folder))
            }
            Err(StoreError::Database(error)) => Err(StoreError::Unopened(error)),
            opened => opened,
        }?;
        let mut orphans = folder.log_keys()?;
        found.iter().for_each(|job| _ = orphans.remove(&job.key));
        for key in orphans {
            folder.set_log_aside(key).unwrap_or_else(|error| tracing::warn!(%error, "cannot move a log"));
        }
        Ok((Self { database, folder, _lock }, found))
    }

    /// Where a job's log lies.
    pub fn log(&self, key: JobKey) -> PathBuf {
        self.folder.log(key)
    }

    /// Makes the name of a new log durable.
    pub fn sync_name(&self, key: JobKey) -> io::Result<()> {
        wildsets_support::files::sync_name(&self.log(key))
    }

    /// Replaces these records, all or none. Their logs must have been synced.
    pub fn save<'a>(
        &mut self,
        records: impl IntoIterator<Item = (JobKey, &'a Record)>,
    ) -> Result<(), StoreError> {
        let rows = records.into_iter().map(|(key, record)| (key, &*record.job.id, record.seal()));
        database::save(&mut self.database, rows)
    }

    /// Removes a job.
    pub fn delete(&mut self, key: JobKey) -> Result<(), StoreError> {
        let first_try = database::delete(&self.database, key);
        self.remove_log(key)?;
        // On a full disk, the transaction may need the room that the log took.
        first_try.or_else(|_| database::delete(&self.database, key))
    }

    /// Removes a job's log, if it has one.
    fn remove_log(&self, key: JobKey) -> io::Result<()> {
        let path = self.log(key);
        // Emptied first, since a stalled reader would keep its room taken.
        match File::options().write(true).truncate(true).open(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
            _ => fs::remove_file(path),
        }
    }
}

/// Opens the database, or makes it if the folder is new, and reads its jobs.
fn read(folder: &Folder) -> Result<(Connection, Vec<Found>), StoreError> {
    let database = database::open(&folder.database())?;
    match database::format(&database)? {
        0 if folder.log_keys()?.is_empty() => database::create(&database)?,
        0 => return Err(StoreError::Missing),
        1 => database.pragma_update(None, "user_version", FORMAT)?,
        FORMAT => {}
        other => return Err(StoreError::Format(other)),
    }
    let found = database::read(&database)?;
    Ok((database, found))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn folder_with_a_job() -> (tempfile::TempDir, Store) {
        let folder = tempfile::tempdir().unwrap();
        let (mut store, _) = Store::open(folder.path(), OpenOptions::default()).unwrap();
        let mut record = Record::default();
        (record.job.id, record.job.name) = ("kept".into(), "a name to damage".into());
        fs::write(store.log(JobKey(u64::MAX)), "log").unwrap();
        store.save([(JobKey(u64::MAX), &record)]).unwrap();
        (folder, store)
    }

    #[test]
    fn a_log_without_a_record_is_set_aside() {
        let (folder, store) = folder_with_a_job();
        fs::write(store.log(JobKey(2)), "orphan").unwrap();
        drop(store);
        let (store, found) = Store::open(folder.path(), OpenOptions::default()).unwrap();
        assert_eq!(found[0].record.as_ref().unwrap().job.id, "kept");
        assert_eq!(store.folder.log_keys().unwrap(), [JobKey(u64::MAX)].into());
        let kept = fs::read_dir(folder.path().join("set-aside")).unwrap().next().unwrap().unwrap();
        assert_eq!(fs::read(kept.path()).unwrap(), b"orphan");
    }

    #[test]
    fn a_flipped_bit_in_a_record_is_reported() {
        let (folder, _) = folder_with_a_job();
        let path = folder.path().join("head.db");
        let mut bytes = fs::read(&path).unwrap();
        let at = bytes.windows(6).position(|window| window == b"damage").unwrap();
        bytes[at] ^= 1;
        fs::write(path, bytes).unwrap();
        let (_, found) = Store::open(folder.path(), OpenOptions::default()).unwrap();
        assert_eq!((&*found[0].id, found[0].record.is_err()), ("kept", true));
    }

    #[test]
    fn a_lost_database_costs_no_log() {
        let (folder, store) = folder_with_a_job();
        let log = store.log(JobKey(u64::MAX));
        drop(store);
        fs::remove_file(folder.path().join("head.db")).unwrap();
        assert!(matches!(Store::open(folder.path(), OpenOptions::default()), Err(StoreError::Missing)));
        assert!(log.exists());
    }

    #[test]
    fn a_later_format_is_refused() {
        let (folder, store) = folder_with_a_job();
        store.database.pragma_update(None, "user_version", 3).unwrap();
        drop(store);
        assert!(matches!(Store::open(folder.path(), OpenOptions::default()), Err(StoreError::Format(3))));
    }
}
