//! What a client learns about a job.

use std::fmt;
use std::time::{Duration, SystemTime};

use wildsets_common::{Family, Window};

use super::Error;
use crate::{convert, v1};

/// Where a job stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum State {
    /// Ready to run, but no satellite has joined.
    Waiting,
    /// Being searched.
    Running,
    /// Short of disk or memory. It continues by itself once there is room.
    Paused,
    /// Its answer is complete.
    Done,
    /// Stopped by a fault.
    Failed,
    /// Stopped on request.
    Cancelled,
}

impl fmt::Display for State {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Waiting => "waiting",
            Self::Running => "running",
            Self::Paused => "paused",
            Self::Done => "done",
            Self::Failed => "failed",
            Self::Cancelled => "cancelled",
        })
    }
}

/// A job and its progress.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Job {
    /// The id that calls take.
    pub id: String,
    /// Its label.
    pub name: String,
    /// Where it stands.
    pub state: State,
    /// Why it waits, is paused or has failed.
    pub reason: String,
    /// When it was submitted.
    pub submitted: SystemTime,
    /// Whether it lives only as long as its client.
    pub attached: bool,
    /// Whether its rows are only counted.
    pub count_only: bool,
    /// Whether it counts just the sets of each size, as under `Keep::Sizes`. Its `rows` and its `rate` then
    /// tell that it gets ahead, and nothing about the answer.
    pub sizes_only: bool,
    /// Whether it counts the sets that hold each vertex too, as under `Keep::Vertices`.
    pub by_vertex: bool,
    /// Whether it finds the best members. It then has no rows, and counts nothing.
    pub best: bool,
    /// The family asked for.
    pub family: Family,
    /// The vertices of the graph.
    pub vertices: usize,
    /// The edges of the graph.
    pub edges: u64,
    /// The sizes that its rows stand for.
    pub window: Window,
    /// The rows found so far.
    pub rows: u64,
    /// The rough share of the search that is done, from 0 to 1.
    pub share: f64,
    /// The recent rate, in rows a second.
    pub rate: f64,
    /// The time that satellites have spent on it.
    pub search_time: Duration,
    /// The bytes that it takes on the head's disk.
    pub disk_bytes: u64,
}

impl Job {
    pub(super) fn new(job: v1::Job) -> Result<Self, Error> {
        let unknown = |what| Error::Unsound(format!("job {} has a {what} that this version lacks", job.id));
        let state = match job.state() {
            v1::State::Waiting => State::Waiting,
            v1::State::Running => State::Running,
            v1::State::Paused => State::Paused,
            v1::State::Done => State::Done,
            v1::State::Failed => State::Failed,
            v1::State::Cancelled => State::Cancelled,
            v1::State::Unspecified => return Err(unknown("state")),
        };
        let submitted = SystemTime::UNIX_EPOCH.checked_add(Duration::from_micros(job.submitted_micros));
        Ok(Self {
            state,
            submitted: submitted.unwrap_or(SystemTime::UNIX_EPOCH),
            attached: job.attached,
            count_only: job.count_only,
            sizes_only: job.sizes_only,
            by_vertex: job.by_vertex,
            best: job.best,
            family: convert::family(job.family).ok_or_else(|| unknown("family"))?,
            vertices: job.vertices as usize,
            edges: job.edges,
            window: job.bounds().window,
            rows: job.rows,
            share: job.share,
            rate: job.rate,
            search_time: Duration::try_from_secs_f64(job.search_seconds).unwrap_or_default(),
            disk_bytes: job.disk_bytes,
            id: job.id,
            name: job.name,
            reason: job.reason,
        })
    }

    pub(super) fn ending(&self) -> String {
        match self.state {
            State::Failed => format!("failed: {}", self.reason),
            state => format!("was {state}"),
        }
    }
}

/// Why a job that is being followed stands still, or that it no longer does.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notice {
    /// No satellite has joined the head.
    Waiting,
    /// The head is short of disk or memory, for this reason.
    Paused(String),
    /// The connection broke, for this reason.
    Disconnected(String),
    /// The job runs again.
    Running,
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Waiting => f.write_str("waiting for a satellite to join the head"),
            Self::Paused(reason) => write!(f, "the job is paused: {reason}"),
            Self::Disconnected(cause) => write!(f, "lost the head ({cause}); trying again"),
            Self::Running => f.write_str("the job is running"),
        }
    }
}
