//! Starting, committing and stopping jobs, and pausing them when the disk or its quota is full.

use std::fmt::Display;
use std::io;
use std::sync::Arc;
use std::time::Duration;

use wildsets_proto::{convert, v1};

use super::Reactor;
use super::job::{Halt, Job};
use crate::memory::Memory;
use crate::scheduler::JobKey;
use crate::search::Search;
use crate::spec::{self, SpecError};
use crate::store::log::Writer;
use crate::store::{Record, Stack, StoreError};

/// Progress is committed after this fraction of a job's age, within these bounds.
const COMMITS_PER_AGE: u32 = 4;
const COMMIT_AFTER: (Duration, Duration) = (Duration::from_millis(10), Duration::from_millis(250));
/// It is committed sooner once this many bytes of rows wait, so that no sync takes long.
const COMMIT_BYTES: u64 = 4 << 20;

impl Reactor {
    /// Lets a job run from its record.
    pub(super) fn activate(&mut self, key: JobKey, search: Search) {
        let now = self.now();
        let Some(job) = self.jobs.get_mut(&key) else { return };
        job.open_draft(now);
        self.scheduler.add_job(key, job.record.stacks.iter().map(|stack| stack.rows.clone()), now);
        if search.has_tasks() {
            self.scheduler.expect_tasks(key, convert::is_task);
        }
        self.searches.lock().insert(key, Arc::new(search));
        self.running.insert(key);
    }

    /// Stops a job, and drops whatever it has not committed.
    pub(super) fn deactivate(&mut self, key: JobKey) {
        self.scheduler.remove_job(key);
        self.searches.lock().remove(&key);
        self.running.remove(&key);
        self.jobs.entry(key).and_modify(|job| job.draft = None);
    }

    /// Stops a job without writing anything.
    pub(super) fn halt(&mut self, key: JobKey, halt: Halt) {
        self.deactivate(key);
        let Some(job) = self.jobs.get_mut(&key) else { return };
        match &halt {
            Halt::Paused(_) if job.halt.is_some() => {}
            Halt::Paused(reason) => tracing::warn!(job = job.id(), reason, "the job is paused"),
            Halt::Damaged(reason) => tracing::error!(job = job.id(), reason, "the job cannot be used"),
        }
        job.halt = Some(halt);
        self.publish(key);
    }

    /// Halts a job whose log could not be read or written.
    pub(super) fn on_log_error(&mut self, key: JobKey, error: &io::Error) {
        if matches!(error.kind(), io::ErrorKind::InvalidData | io::ErrorKind::NotFound) {
            return self.halt(key, Halt::Damaged(error.to_string()));
        }
        self.halt(key, Halt::Paused(disk_trouble(error)));
        // Opening gives back the room that the uncommitted rows took.
        self.jobs.get(&key).map(|job| Writer::open(&job.log, &job.record.extent));
    }

    /// Lets a stopped job run again from its files, or halts it with the reason why it cannot.
    pub(super) fn restart(&mut self, key: JobKey) {
        let Some(job) = self.jobs.get(&key) else { return };
        if !job.record.job.count_only && self.is_over_quota() {
            return self.halt(key, Halt::Paused(self.quota_spent()));
        }
        // A save that reported failure may still have landed. The record must be the one in force before
        // anything beyond its extent is overwritten.
        let mut record = Record::clone(&job.record);
        (record.job.state, record.job.reason) = (v1::State::Running.into(), String::new());
        if let Err(error) = self.store.save([(key, &record)]) {
            return self.halt(key, Halt::Paused(disk_trouble(error)));
        }
        let Some(job) = self.jobs.get_mut(&key) else { return };
        job.record = Arc::new(record);
        job.needs = 0;
        match load(job, &self.memory) {
            Ok(search) => {
                tracing::info!(job = job.id(), rows = job.record.job.real_rows(), "the job continues");
                self.activate(key, search);
                self.publish(key);
            }
            Err(SpecError::Shortage(shortage)) => {
                job.needs += shortage.wanted;
                self.halt(key, Halt::Paused(shortage.to_string()));
            }
            Err(SpecError::Invalid(cause)) => {
                self.halt(key, Halt::Damaged(format!("the stored job is unusable: {cause}")));
            }
            Err(SpecError::Log(error)) => self.on_log_error(key, &error),
        }
    }

    /// Tries the paused jobs again, oldest first. One that is short of memory waits until it could fit.
    pub(super) fn retry_paused(&mut self) {
        let paused = self.jobs.iter().filter(|(_, job)| matches!(job.halt, Some(Halt::Paused(_))));
        let mut paused = Vec::from_iter(paused.map(|(&key, job)| (job.record.job.submitted_micros, key)));
        paused.sort_unstable();
        for (_, key) in paused {
            if self.memory.free() >= self.jobs[&key].needs {
                self.restart(key);
            }
        }
    }

    pub(super) fn disk_bytes(&self) -> u64 {
        self.jobs.values().map(Job::bytes).sum()
    }

    pub(super) fn is_over_quota(&self) -> bool {
        self.disk_bytes() >= self.settings.max_disk
    }

    pub(super) fn quota_spent(&self) -> String {
        let quota = self.settings.max_disk;
        format!("the head's disk quota of {quota} bytes is spent: delete jobs, or raise --max-disk")
    }

    /// Commits and pauses the jobs that write rows, once there is no more room for them.
    pub(super) fn pause_if_over_quota(&mut self) {
        if !self.is_over_quota() {
            return;
        }
        let mut writing = Vec::from_iter(self.running.iter().copied());
        writing.retain(|key| !self.jobs[key].record.job.count_only);
        self.commit(&writing);
        writing.retain(|key| self.running.contains(key));
        writing.into_iter().for_each(|key| self.halt(key, Halt::Paused(self.quota_spent())));
    }

    /// Commits all progress if any is due, and returns when to look again.
    pub(super) fn commit_due(&mut self) -> Duration {
        let due = |&key: &JobKey| {
            let job = &self.jobs[&key];
            let draft = job.draft.as_ref().filter(|draft| draft.dirty)?;
            let after =
                ((draft.committed - draft.started) / COMMITS_PER_AGE).clamp(COMMIT_AFTER.0, COMMIT_AFTER.1);
            let at = match job.bytes() - job.record.extent.end.offset {
                _ if self.scheduler.pending(key).next().is_none() => Duration::ZERO,
                COMMIT_BYTES.. => self.next_commit,
                _ => self.next_commit.max(draft.committed + after),
            };
            Some((key, at))
        };
        let (dirty, times): (Vec<_>, Vec<_>) = self.running.iter().filter_map(due).unzip();
        match times.into_iter().min() {
            Some(at) if at <= self.now() => {
                self.commit(&dirty);
                Duration::ZERO
            }
            at => at.unwrap_or(Duration::MAX),
        }
    }

    pub(super) fn commit(&mut self, keys: &[JobKey]) {
        self.commit_with(keys, |_| {});
    }

    /// Commits a job, and stops it in this state unless it turns out to be done.
    pub(super) fn end(&mut self, key: JobKey, state: v1::State, reason: &str) {
        self.commit_with(&[key], |job| {
            if job.state() == v1::State::Running {
                (job.state, job.reason) = (state.into(), reason.into());
            }
        });
    }

    /// Makes these jobs' drafts durable, and then shows them. A job whose commit fails is halted.
    fn commit_with(&mut self, keys: &[JobKey], amend: impl Fn(&mut v1::Job)) {
        let start = self.now();
        let mut records = Vec::new();
        for &key in keys {
            let stacks = self.scheduler.pending(key).map(|rows| Stack { rows: rows.to_vec() }).collect();
            match self.jobs.get_mut(&key).map(|job| job.prepare(stacks)) {
                Some(Ok(record)) => records.push((key, record)),
                Some(Err(error)) => self.on_log_error(key, &error),
                None => {}
            }
        }
        records.iter_mut().for_each(|(_, record)| amend(&mut record.job));
        let saved = self.store.save(records.iter().map(|(key, record)| (*key, record)));
        let now = self.now();
        self.next_commit = now + (now - start);
        self.counters.commits += 1;
        self.counters.commit_time += now - start;
        for (key, record) in records {
            match &saved {
                Ok(()) => self.on_saved(key, record, now),
                Err(error) => self.halt(key, Halt::Paused(disk_trouble(error))),
            }
        }
    }

    fn on_saved(&mut self, key: JobKey, record: Record, now: Duration) {
        let Some(job) = self.jobs.get_mut(&key) else { return };
        if !record.job.sizes_only {
            self.counters.rows = self.counters.rows.wrapping_add(record.job.rows - job.record.job.rows);
        }
        job.on_saved(record, &self.memory, now);
        let shown = &job.record.job;
        if shown.has_ended() {
            tracing::info!(job = shown.id, state = ?shown.state(), rows = shown.real_rows(), "the job has ended");
            job.halt = None;
            self.next_retry = Duration::ZERO;
            self.deactivate(key);
        }
        self.publish(key);
    }

    /// Removes a job from memory and from the disk.
    pub(super) fn remove(&mut self, key: JobKey) -> Result<(), StoreError> {
        self.deactivate(key);
        // Readers must find the job gone before they find its log cut short.
        let job = self.jobs.remove(&key).inspect(|job| tracing::info!(job = job.id(), "the job is deleted"));
        drop(job);
        self.next_retry = Duration::ZERO;
        self.store.delete(key)
    }
}

/// The search of a stored job, whose pending rows must all belong to it.
fn load(job: &mut Job, memory: &Memory) -> Result<Search, SpecError> {
    let spec = spec::read(&job.log, memory)?;
    let length = spec.len() as u64;
    let search = Search::decode(spec, memory).inspect_err(|_| job.needs = length)?;
    job.record.stacks.iter().try_for_each(|stack| search.admit(&stack.rows))?;
    search.ranking(job.record.ranking.as_deref().unwrap_or_default())?;
    Ok(search)
}

pub(super) fn disk_trouble(error: impl Display) -> String {
    format!("the head cannot write to its state folder, whose disk may be full: {error}")
}
