//! `head.db`: all the SQL that the head speaks.

use std::path::Path;
use std::time::Duration;

use rusqlite::Connection;

use super::{FORMAT, Found, Record, StoreError, files};
use crate::scheduler::JobKey;

/// WAL needs shared memory, which a network file system lacks, so the journal is a rollback journal. It
/// persists, and so keeps its room when the disk fills up. The exclusive lock is held until the process ends.
const SETTINGS: &str = "
    PRAGMA locking_mode = EXCLUSIVE;
    PRAGMA journal_mode = PERSIST;
    PRAGMA journal_size_limit = 4194304;
    PRAGMA synchronous = FULL;";

/// Opens a database, or makes an empty one. A commit that was cut short is rolled back.
pub(super) fn open(path: &Path) -> Result<Connection, StoreError> {
    if !path.exists() {
        // SQLite would let everybody read it. It gives a journal the mode of its database.
        files::private().write(true).create(true).truncate(false).open(path)?;
    }
    let database = Connection::open(path)?;
    database.busy_timeout(Duration::ZERO)?;
    database.execute_batch(SETTINGS)?;
    Ok(database)
}

/// The format of the folder, or 0 if the database is empty.
pub(super) fn format(database: &Connection) -> Result<i32, StoreError> {
    Ok(database.pragma_query_value(None, "user_version", |row| row.get(0))?)
}

pub(super) fn create(database: &Connection) -> Result<(), StoreError> {
    Ok(database.execute_batch(&format!(
        "PRAGMA auto_vacuum = FULL;
         BEGIN EXCLUSIVE;
         CREATE TABLE jobs (key INTEGER PRIMARY KEY, id TEXT NOT NULL, record BLOB NOT NULL);
         PRAGMA user_version = {FORMAT};
         COMMIT;"
    ))?)
}

/// Locks the database, checks it, and reads every job.
pub(super) fn read(database: &Connection) -> Result<Vec<Found>, StoreError> {
    database.execute_batch("BEGIN EXCLUSIVE; COMMIT;")?;
    let verdict: String = database.pragma_query_value(None, "quick_check", |row| row.get(0))?;
    if verdict != "ok" {
        return Err(StoreError::Damaged(verdict.replace('\n', " ")));
    }
    let mut select = database.prepare("SELECT key, id, record FROM jobs")?;
    let jobs = select.query_map([], |row| {
        let bytes = |column| row.get_ref(column).map(|value| value.as_bytes().unwrap_or_default());
        let (key, id) = (JobKey(row.get::<_, i64>(0)? as u64), String::from_utf8_lossy(bytes(1)?));
        Ok(Found::new(key, &id, Record::unseal(bytes(2)?)))
    })?;
    Ok(jobs.collect::<Result<_, _>>()?)
}

/// Replaces these rows, all or none.
pub(super) fn save<'a>(
    database: &mut Connection,
    rows: impl IntoIterator<Item = (JobKey, &'a str, impl AsRef<[u8]>)>,
) -> Result<(), StoreError> {
    let transaction = database.transaction()?;
    for (key, id, record) in rows {
        let values = (key.0 as i64, id, record.as_ref());
        transaction.prepare_cached("REPLACE INTO jobs VALUES (?, ?, ?)")?.execute(values)?;
    }
    Ok(transaction.commit()?)
}

pub(super) fn delete(database: &Connection, key: JobKey) -> Result<(), StoreError> {
    database.execute("DELETE FROM jobs WHERE key = ?", [key.0 as i64])?;
    Ok(())
}
