//! The reactor's handlers for satellites: their sessions, and the outcomes of their slices.

use std::time::Duration;

use bytes::Bytes;
use tokio::sync::{mpsc, oneshot};
use tonic::Status;
use wildsets_proto::satellite::v1::{self as wire, ToSatellite, to_satellite::Kind};
use wildsets_proto::v1;

use super::Reactor;
use super::job::Job;
use crate::scheduler::{Action, Attempt, JobKey, Order, SatelliteId};
use crate::search::SliceResult;

/// Orders on their way to a satellite. It has few at a time: some for each of its slots.
pub type Orders = mpsc::UnboundedSender<Result<ToSatellite, Status>>;

pub(super) struct Session {
    name: String,
    threads: u32,
    orders: Orders,
    /// Dropping it tells the satellite's task to hang up.
    _open: oneshot::Sender<()>,
}

/// What has happened since the head started.
#[derive(Debug, Clone, Copy, Default)]
pub struct Counters {
    /// Sessions that satellites have opened.
    pub joins: u64,
    /// Slices whose outcome was taken.
    pub slices: u64,
    /// Slices that failed, or were held by a satellite that went.
    pub lost_slices: u64,
    /// Commits tried.
    pub commits: u64,
    /// The time that they took.
    pub commit_time: Duration,
    /// Final rows committed.
    pub rows: u64,
}

impl Reactor {
    /// Admits a satellite. The receiver ends when it is expelled.
    pub fn on_join(
        &mut self,
        name: String,
        threads: u32,
        orders: Orders,
    ) -> (SatelliteId, oneshot::Receiver<()>) {
        tracing::info!(satellite = name, threads, "a satellite joins");
        self.counters.joins += 1;
        let (id, (open, closed)) = (SatelliteId(self.counters.joins), oneshot::channel());
        self.sessions.insert(id, Session { name, threads, orders, _open: open });
        self.send(id, Kind::Welcome(wire::Welcome { lease_millis: self.settings.lease.as_millis() as u64 }));
        self.scheduler.on_join(id, threads as usize, self.now());
        self.running.iter().for_each(|&key| self.publish(key));
        (id, closed)
    }

    /// A satellite shows that it lives.
    pub fn on_heard(&mut self, id: SatelliteId) {
        self.scheduler.on_heard(id, self.now());
    }

    /// A satellite wants no more slices.
    pub fn on_leaving(&mut self, id: SatelliteId) {
        self.scheduler.on_leaving(id);
    }

    /// A satellite's connection has ended.
    pub fn on_loss(&mut self, id: SatelliteId) {
        let slices = self.scheduler.load(id);
        self.counters.lost_slices += slices as u64;
        self.scheduler.on_loss(id);
        if let Some(session) = self.sessions.remove(&id) {
            tracing::info!(satellite = session.name, slices, "a satellite has gone");
        }
    }

    /// A slice could not be searched, or what it came to is unsound.
    pub fn on_failure(&mut self, id: SatelliteId, attempt: Attempt, reason: &str) {
        self.on_heard(id);
        let satellite = self.sessions.get(&id).map_or("", |session| &session.name);
        if self.scheduler.job_of(id, attempt).is_some() {
            tracing::warn!(satellite, reason, "a slice has failed");
            self.counters.lost_slices += 1;
        }
        self.scheduler.on_failure(id, attempt, &format!("of this on satellite {satellite}: {reason}"));
    }

    /// Takes a slice's final rows, its leftovers and its completion together, or none of them.
    pub fn on_outcome(
        &mut self,
        id: SatelliteId,
        attempt: Attempt,
        key: JobKey,
        found: &SliceResult,
        leftovers: Vec<Bytes>,
    ) {
        if self.scheduler.job_of(id, attempt) != Some(key) || !self.jobs[&key].can_count(found) {
            return self.on_failure(id, attempt, "the outcome does not fit the slice's job");
        }
        self.on_heard(id);
        self.scheduler.on_outcome(id, attempt, leftovers, found.time);
        self.counters.slices += 1;
        if let Some(Err(error)) = self.jobs.get_mut(&key).map(|job| job.add(found)) {
            self.on_log_error(key, &error);
        } else if !found.frames.is_empty() {
            self.pause_if_over_quota();
        }
    }

    /// Carries out what the scheduler wants done.
    pub(super) fn dispatch(&mut self) {
        for action in self.scheduler.dispatch(self.now()) {
            match action {
                Action::Tell(id, order) => self.send(id, self.message(order)),
                Action::Expel(id, slices) => {
                    self.counters.lost_slices += slices as u64;
                    if let Some(session) = self.sessions.remove(&id) {
                        tracing::warn!(satellite = session.name, slices, "a satellite's lease has run out");
                        let _ = session.orders.send(Err(Status::unavailable("the lease ran out")));
                    }
                }
                Action::Fail(key, reason) if self.running.contains(&key) => {
                    tracing::error!(job = self.jobs[&key].id(), reason, "the job has failed");
                    self.end(key, v1::State::Failed, &reason);
                }
                Action::Fail(..) => {}
            }
        }
    }

    pub(super) fn satellites(&self) -> Vec<v1::Satellite> {
        let describe = |(&id, Session { name, threads, .. }): (&SatelliteId, &Session)| v1::Satellite {
            name: name.clone(),
            threads: *threads,
            slices: self.scheduler.load(id) as u32,
        };
        self.sessions.iter().map(describe).collect()
    }

    /// A message that cannot be sent needs no care here: the satellite's task is about to report its loss.
    fn send(&self, id: SatelliteId, kind: Kind) {
        self.sessions.get(&id).map(|session| session.orders.send(Ok(ToSatellite { kind: Some(kind) })));
    }

    fn message(&self, order: Order<Bytes>) -> Kind {
        match order {
            Order::Search { job, attempt, rows, time, bytes } => Kind::Slice(wire::Slice {
                job: job.0,
                attempt: attempt.0,
                pending: rows,
                micros: time.as_micros() as u64,
                bytes,
                workers: self.scheduler.threads() as u32,
                ranking: self.jobs.get(&job).map(Job::to_beat).unwrap_or_default(),
            }),
            Order::Recall(attempt) => Kind::Recall(wire::Recall { attempt: attempt.0 }),
            Order::Forget(job) => Kind::Forget(wire::JobKey { job: job.0 }),
        }
    }
}
