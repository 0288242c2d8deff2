//! The reactor's handlers for clients: submit, cancel, resume, delete and read jobs.

use std::io;
use std::sync::Arc;

use tonic::Status;
use wildsets_proto::v1;

use super::commit::disk_trouble;
use super::job::{Halt, Job};
use super::{Counters, Reactor, Subscription, View};
use crate::scheduler::JobKey;
use crate::search::{Search, Submission};
use crate::store::log::Frame;

/// The whole head at one moment, for listings, metrics and pages.
#[derive(Debug)]
pub struct Snapshot {
    /// The jobs, oldest first, each with its tally in its record.
    pub jobs: Vec<Arc<View>>,
    /// The satellites, in order of joining.
    pub satellites: Vec<v1::Satellite>,
    /// What has happened since the head started.
    pub counters: Counters,
    /// The bytes that count against `--max-memory`.
    pub memory: u64,
}

impl Reactor {
    /// The stored job that a request repeats, if any. Its id must not be another job's.
    pub fn repeated(&self, asked: &v1::Job, fingerprint: u32) -> Result<Option<v1::Job>, Status> {
        let Ok((key, job)) = self.find(&asked.id) else { return Ok(None) };
        let (id, stored) = (job.id(), &job.record);
        if let Some(Halt::Damaged(reason)) = &job.halt {
            Err(Status::data_loss(format!("job {id} exists, and must be deleted first: {reason}")))
        } else if stored.fingerprint != fingerprint || stored.job.attached != asked.attached {
            Err(Status::already_exists(format!("job {id} exists, with another graph or query")))
        } else if stored.job.sizes_only && !asked.sizes_only && !(stored.job.may_sweep && asked.may_sweep) {
            Err(Status::already_exists(format!("job {id} exists, and does not count its rows")))
        } else {
            self.shown(key).map(Some)
        }
    }

    /// Stores and starts a job, unless it has been submitted before.
    pub fn on_submit(&mut self, Submission { search, record, first }: Submission) -> Result<v1::Job, Status> {
        if let Some(job) = self.repeated(&record.job, record.fingerprint)? {
            return Ok(job);
        }
        self.check_room(&search)?;

        let key = JobKey(rand::random());
        let spec = Frame::spec(search.spec.clone());
        let job = &record.job;
        tracing::info!(
            job = job.id,
            name = job.name,
            vertices = job.vertices,
            edges = job.edges,
            "a job arrives"
        );
        self.jobs.insert(key, Job::new(record, self.store.log(key), &self.memory));
        self.activate(key, search);
        // Satellites start while the disk syncs. Their outcomes queue up behind this call.
        self.dispatch();
        let written = self.jobs.get_mut(&key).map_or(Ok(()), |job| -> io::Result<()> {
            job.append(&[spec])?;
            job.add(&first)
        });
        let trouble = match written.and_then(|()| self.store.sync_name(key)) {
            Err(error) => Some(disk_trouble(error)),
            Ok(()) => {
                self.commit(&[key]);
                self.jobs[&key].halt.clone().map(|(Halt::Paused(reason) | Halt::Damaged(reason))| reason)
            }
        };
        if let Some(reason) = trouble {
            let _ = self.remove(key);
            return Err(Status::resource_exhausted(reason));
        }
        self.shown(key)
    }

    fn check_room(&self, search: &Search) -> Result<(), Status> {
        let refusal = if self.jobs.len() >= self.settings.max_jobs {
            format!(
                "the head keeps at most {} jobs: delete some, or raise --max-jobs",
                self.settings.max_jobs
            )
        } else if self.disk_bytes() + search.spec.len() as u64 >= self.settings.max_disk {
            self.quota_spent()
        } else {
            return Ok(());
        };
        Err(Status::resource_exhausted(refusal))
    }

    /// Stops a job, and keeps its rows and its place.
    pub fn on_cancel(&mut self, id: &str) -> Result<v1::Job, Status> {
        let (key, job) = self.find(id)?;
        if !job.view().job.has_ended() {
            self.end(key, v1::State::Cancelled, "");
        }
        match self.shown(key)? {
            job if job.has_ended() => Ok(job),
            job => Err(Status::resource_exhausted(job.reason)),
        }
    }

    /// Continues a job that is paused, cancelled or failed.
    pub fn on_resume(&mut self, id: &str) -> Result<v1::Job, Status> {
        let (key, job) = self.find(id)?;
        if let Some(Halt::Damaged(reason)) = &job.halt {
            return Err(Status::data_loss(reason));
        }
        if job.draft.is_none() && job.record.job.state() != v1::State::Done {
            self.restart(key);
        }
        self.shown(key)
    }

    /// Stops a job and removes it from the disk.
    pub fn on_delete(&mut self, id: &str) -> Result<(), Status> {
        let (key, _) = self.find(id)?;
        self.remove(key).map_err(|error| Status::resource_exhausted(disk_trouble(error)))
    }

    /// Makes the caller a reader of a job.
    pub fn subscribe(&self, id: &str) -> Result<Subscription, Status> {
        match self.find(id)?.1 {
            Job { halt: Some(Halt::Damaged(reason)), .. } => Err(Status::data_loss(reason)),
            job => Ok(job.subscribe()),
        }
    }

    /// How a job stands.
    pub fn view(&self, id: &str) -> Result<Arc<View>, Status> {
        Ok(self.find(id)?.1.view())
    }

    /// How everything stands.
    pub fn snapshot(&self) -> Snapshot {
        let mut jobs: Vec<_> = self.jobs.values().map(Job::view).collect();
        jobs.sort_by_key(|view| view.job.submitted_micros);
        Snapshot {
            jobs,
            satellites: self.satellites(),
            counters: self.counters,
            memory: self.memory.claimed(),
        }
    }

    fn find(&self, id: &str) -> Result<(JobKey, &Job), Status> {
        let found = self.jobs.iter().find(|(_, job)| job.id() == id).map(|(&key, job)| (key, job));
        found.ok_or_else(|| Status::not_found(format!("there is no job {id:.64}")))
    }

    fn shown(&self, key: JobKey) -> Result<v1::Job, Status> {
        self.jobs
            .get(&key)
            .map(|job| job.view().job.clone())
            .ok_or_else(|| Status::not_found("the job is gone"))
    }
}
