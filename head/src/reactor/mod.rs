//! The one thread that owns the jobs, the scheduler and the store. Nothing in it is `async`.
//!
//! A satellite answers a slice with an *outcome*: the final rows that it found, and its *leftovers*, the rows that
//! are still pending. The final rows go into the job's *draft*, which is its progress since the last commit, and the
//! leftovers go back to the scheduler. A commit stores the drafts of several jobs with their pending rows, in one
//! transaction. Clients see only what is committed, so a crash or a failed write merely drops the drafts.

mod clients;
mod commit;
mod handle;
mod job;
mod satellites;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use bytes::Bytes;
pub use clients::Snapshot;
pub use handle::Handle;
pub use job::{Subscription, View};
pub use satellites::Counters;
use wildsets_proto::transport::Backoff;
use wildsets_proto::v1;

use self::handle::{Event, Searches};
use self::job::{Halt, Job};
use self::satellites::Session;
use crate::memory::Memory;
use crate::scheduler::{JobKey, SatelliteId, Scheduler};
use crate::store::{Found, Record, Store};

/// How often leases, grace periods and slow clients are looked at.
const TICK: Duration = Duration::from_millis(50);
/// A tick that is this late shows that the head has not been answering.
const STALL: Duration = Duration::from_secs(2);
/// How often paused jobs are tried again.
const RETRY: Duration = Duration::from_secs(10);

/// The head's settings, as its flags explain them.
#[derive(Debug, Clone, Copy)]
#[allow(missing_docs, reason = "see the flags")]
pub struct Settings {
    pub fac: usize,
    pub lease: Duration,
    pub grace: Duration,
    pub max_jobs: usize,
    pub max_disk: u64,
    pub max_memory: u64,
}

/// The state of the head.
pub struct Reactor {
    settings: Settings,
    store: Store,
    memory: Memory,
    scheduler: Scheduler<Bytes>,
    jobs: BTreeMap<JobKey, Job>,
    /// The jobs that have a draft, a search and a place in the scheduler.
    running: BTreeSet<JobKey>,
    searches: Searches,
    sessions: BTreeMap<SatelliteId, Session>,
    counters: Counters,
    epoch: Instant,
    /// Since when no tick has been late.
    answering_since: Duration,
    next_tick: Duration,
    next_retry: Duration,
    /// No commit of mere progress starts before this, so that a slow disk leaves time for scheduling.
    next_commit: Duration,
    stopping: bool,
}

impl Reactor {
    /// Continues the jobs found in a store. Returns the handle, and the loop that answers its calls.
    pub fn start(settings: Settings, store: Store, found: Vec<Found>) -> (Handle, impl FnOnce() + Send) {
        let reactor = Self::new(settings, store, found);
        let (events, inbox) = mpsc::channel();
        let (searches, memory) = (reactor.searches.clone(), reactor.memory.clone());
        (Handle { events, searches, memory }, move || reactor.run(&inbox))
    }

    fn new(settings: Settings, store: Store, mut found: Vec<Found>) -> Self {
        let mut reactor = Self {
            settings,
            store,
            memory: Memory::new(settings.max_memory),
            scheduler: Scheduler::new(settings.fac, settings.lease),
            jobs: BTreeMap::new(),
            running: BTreeSet::new(),
            searches: Searches::default(),
            sessions: BTreeMap::new(),
            counters: Counters::default(),
            epoch: Instant::now(),
            answering_since: Duration::ZERO,
            next_tick: Duration::ZERO,
            next_retry: RETRY,
            next_commit: Duration::ZERO,
            stopping: false,
        };
        // If memory is short, the older jobs get it.
        found.sort_by_key(|job| job.record.as_ref().ok().map(|record| record.job.submitted_micros));
        found.into_iter().for_each(|job| reactor.recover(job));
        reactor
    }

    /// Commits what there is, and ends the thread.
    pub fn stop(&mut self) {
        self.stopping = true;
    }

    fn now(&self) -> Duration {
        self.epoch.elapsed()
    }

    fn run(mut self, inbox: &mpsc::Receiver<Event>) {
        let mut wake = Duration::ZERO;
        while !self.stopping {
            // Leases are judged at a moment before which every heartbeat has been seen.
            let before = self.now();
            let first = match inbox.recv_timeout(wake.saturating_sub(before)) {
                Err(mpsc::RecvTimeoutError::Disconnected) => break,
                first => first.ok(),
            };
            for event in first.into_iter().chain(inbox.try_iter()).collect::<Vec<_>>() {
                event(&mut self);
            }
            if before >= self.next_tick {
                self.on_tick(before);
            }
            self.dispatch();
            wake = self.commit_due().min(self.next_tick);
        }
        self.commit(&Vec::from_iter(self.running.iter().copied()));
    }

    fn recover(&mut self, Found { key, id, record }: Found) {
        let log = self.store.log(key);
        let length = std::fs::metadata(&log).map_or(0, |file| file.len());
        let damage = match &record {
            Err(cause) => Some(format!(
                "the job's record is damaged ({cause}). Its graph and rows stay in {} until it is deleted",
                log.display()
            )),
            Ok(record) if length < record.extent.end.offset => {
                Some("the job's log is missing or cut short".into())
            }
            Ok(_) => None,
        };
        let blank = |_| Record {
            job: v1::Job { id, disk_bytes: length, ..Default::default() },
            ..Default::default()
        };
        let job = Job::new(record.unwrap_or_else(blank), log, &self.memory);
        let runs = job.record.job.state() == v1::State::Running;
        self.jobs.insert(key, job);
        match damage {
            Some(reason) => self.halt(key, Halt::Damaged(reason)),
            None if runs => self.restart(key),
            None => {}
        }
    }

    fn on_tick(&mut self, now: Duration) {
        // A client is not to blame for the time in which the head was down, busy or frozen.
        if now > self.next_tick + STALL {
            self.answering_since = now;
        }
        let is_reachable = now > self.answering_since + Backoff::LONGEST + STALL;
        let waited = if is_reachable { now + TICK - self.next_tick } else { Duration::ZERO };
        self.next_tick = now + TICK;
        self.scheduler.on_tick(now);
        let mut abandoned = Vec::new();
        for (&key, job) in self.jobs.iter_mut().filter(|(_, job)| job.record.job.attached) {
            self.scheduler.hold(key, job.is_ahead());
            job.alone = if job.has_client() { Duration::ZERO } else { job.alone + waited };
            if job.alone > self.settings.grace {
                tracing::info!(job = job.id(), "the job's client is gone");
                abandoned.push(key);
            }
        }
        for key in abandoned {
            self.remove(key).unwrap_or_else(|error| tracing::warn!(%error, "cannot delete a job"));
        }
        if now >= self.next_retry {
            self.next_retry = now + RETRY;
            self.retry_paused();
        }
        self.running.iter().for_each(|&key| self.publish(key));
    }

    fn publish(&self, key: JobKey) {
        self.jobs.get(&key).inspect(|job| job.publish(!self.sessions.is_empty(), self.now()));
    }
}
