//! The layout of the state folder, and how it is put in order after damage. No byte is thrown away for that.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use wildsets_support::files::sync_name;

use super::salvage::{self, Row};
use super::{Record, StoreError, database, files};
use crate::scheduler::JobKey;

const DATABASE: &str = "head.db";
const JOURNAL: &str = "head.db-journal";
const LOGS: &str = "logs";
const SET_ASIDE: &str = "set-aside";

pub(super) struct Folder(PathBuf);

impl Folder {
    /// Makes the folder if need be. Its files become private, but a folder that exists keeps its mode.
    pub fn make(path: &Path) -> io::Result<Self> {
        let folder = Self(path.into());
        files::make_folder(&path.join(LOGS))?;
        let logs = folder.log_keys()?.into_iter().map(|key| folder.log(key));
        logs.chain([DATABASE, JOURNAL].map(|name| path.join(name)))
            .for_each(|file| files::make_private(&file));
        Ok(folder)
    }

    pub fn database(&self) -> PathBuf {
        self.0.join(DATABASE)
    }

    pub fn log(&self, key: JobKey) -> PathBuf {
        self.0.join(LOGS).join(format!("{:016x}.rows", key.0))
    }

    pub fn log_keys(&self) -> io::Result<BTreeSet<JobKey>> {
        let names = fs::read_dir(self.0.join(LOGS))?.map(|entry| Ok(entry?.file_name()));
        let names = names.collect::<io::Result<Vec<_>>>()?;
        let numbers = names.iter().filter_map(|name| name.to_str()?.strip_suffix(".rows"));
        let keys = numbers.filter_map(|number| u64::from_str_radix(number, 16).ok()).map(JobKey);
        Ok(keys.filter(|&key| self.log(key).exists()).collect())
    }

    /// Moves away a log that has no record. It is mostly left from a submission that was cut short, but it
    /// may also be newer than a database that was restored.
    pub fn set_log_aside(&self, key: JobKey) -> io::Result<()> {
        let kept = self.place_aside(&format!("{:016x}.rows", key.0))?;
        tracing::warn!(file = %kept.display(), "a log that belongs to no job is set aside");
        fs::rename(self.log(key), kept)
    }

    /// Replaces the database, which must be closed, by one with a row for each log: its record if that is
    /// whole, and otherwise what is left of it. A crash leaves either the old database or the new.
    pub fn rebuild_database(&self) -> Result<(), StoreError> {
        let lost = |key: JobKey| (key, Row { key, id: String::new(), record: Vec::new() });
        let mut rows = BTreeMap::from_iter(self.log_keys()?.into_iter().map(lost));
        let is_whole = |row: &Row| Record::unseal(&row.record).is_ok();
        for row in salvage::rows(&fs::read(self.database())?) {
            if rows.get(&row.key).map_or_else(|| is_whole(&row), |known| !is_whole(known)) {
                rows.insert(row.key, row);
            }
        }

        let draft = self.0.join("head.db.new");
        File::create(&draft)?;
        files::make_private(&draft);
        let mut database = database::open(&draft)?;
        database::create(&database)?;
        database::save(&mut database, rows.values().map(|row| (row.key, &*row.id, &row.record)))?;
        drop(database);
        fs::remove_file(self.0.join("head.db.new-journal"))?;

        let kept = self.place_aside(DATABASE)?;
        fs::copy(self.database(), &kept)?;
        File::options().write(true).open(&kept)?.sync_all()?;
        // SQLite would roll the old journal back into the new database.
        if self.0.join(JOURNAL).exists() {
            fs::rename(self.0.join(JOURNAL), self.place_aside(JOURNAL)?)?;
        }
        sync_name(&kept)?;
        fs::rename(draft, self.database())?;
        sync_name(&self.database())?;
        let damaged = rows.values().filter(|row| !is_whole(row)).count();
        tracing::warn!(whole = rows.len() - damaged, damaged, old = %kept.display(), "the database is rebuilt");
        Ok(())
    }

    /// A fresh path for a file that is no longer used.
    fn place_aside(&self, name: &str) -> io::Result<PathBuf> {
        let micros = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_micros();
        files::make_folder(&self.0.join(SET_ASIDE))?;
        Ok(self.0.join(SET_ASIDE).join(format!("{micros}-{name}")))
    }
}
