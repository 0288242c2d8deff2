//! One job: its committed record, the view that clients get of it, and its progress since the last commit.

use std::io;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use bytes::Bytes;
use tokio::sync::watch;
use wildsets_common::best::Ranking;
use wildsets_common::rows::Tally;
use wildsets_common::shapes::ShapeTally;
use wildsets_proto::{best, v1};

use crate::memory::{Claim, Memory};
use crate::search::SliceResult;
use crate::store::log::{Extent, Frame, Writer};
use crate::store::{Record, Stack};

/// An attached job is held while its client is this far behind.
const LEAD_BYTES: u64 = 64 << 20;
/// The rate is an average over about this long.
const RATE_SPAN: Duration = Duration::from_secs(2);

/// What clients see of a job. None of it can be taken back by a crash.
#[derive(Debug, Clone)]
pub struct View {
    /// The job, with the state that it is in right now.
    pub job: v1::Job,
    /// Its last commit.
    pub record: Arc<Record>,
}

/// All that a reader of a job needs. While one exists, the job has a client.
#[derive(Debug)]
pub struct Subscription {
    /// The latest view. It closes when the job is deleted.
    pub views: watch::Receiver<Arc<View>>,
    /// The job's log.
    pub log: PathBuf,
    /// How many bytes of the log have been sent, unless this reader wants no rows.
    sent: Option<Arc<AtomicU64>>,
}

impl Subscription {
    /// Says that the log has been sent up to this offset.
    pub fn report(&self, offset: u64) {
        self.sent.as_ref().map(|sent| sent.fetch_max(offset, Ordering::Relaxed));
    }

    /// Says that the job need not wait for this reader.
    pub fn skip_rows(&mut self) {
        self.sent = None;
    }
}

/// A running job's progress, which is ahead of its record until the next commit.
#[derive(Debug)]
pub(super) struct Draft {
    job: v1::Job,
    tally: Tally,
    /// How many of the tally's sets hold each vertex. Empty unless the job counts that.
    by_vertex: Vec<u128>,
    shapes: ShapeTally,
    /// The best sets so far, if the job finds those.
    ranking: Option<Ranking>,
    pub extent: Extent,
    /// Open only between a write and the next commit, so that many jobs need few descriptors.
    writer: Option<Writer>,
    pub started: Duration,
    pub committed: Duration,
    pub dirty: bool,
}

/// Why a job that is stored as running does not run.
#[derive(Debug, Clone)]
pub(super) enum Halt {
    /// It is short of disk or memory, and will be tried again.
    Paused(String),
    /// Its files cannot be trusted.
    Damaged(String),
}

#[derive(Debug)]
pub(super) struct Job {
    pub record: Arc<Record>,
    pub draft: Option<Draft>,
    pub halt: Option<Halt>,
    pub log: PathBuf,
    /// For how long it has had no client, while one could have come.
    pub alone: Duration,
    /// The memory that must be free before it is worth trying again.
    pub needs: u64,
    /// The memory of its record.
    claim: Claim,
    rate: f64,
    views: watch::Sender<Arc<View>>,
    sent: Arc<AtomicU64>,
}

impl Job {
    pub fn new(record: Record, log: PathBuf, memory: &Memory) -> Self {
        let record = Arc::new(record);
        let views = watch::Sender::new(Arc::new(View { job: record.job.clone(), record: record.clone() }));
        let (claim, sent) = (memory.note(record.memory()), Arc::default());
        Self {
            record,
            draft: None,
            halt: None,
            log,
            alone: Duration::ZERO,
            needs: 0,
            claim,
            rate: 0.0,
            views,
            sent,
        }
    }

    pub fn id(&self) -> &str {
        &self.record.job.id
    }

    pub fn view(&self) -> Arc<View> {
        self.views.borrow().clone()
    }

    pub fn subscribe(&self) -> Subscription {
        Subscription { views: self.views.subscribe(), log: self.log.clone(), sent: Some(self.sent.clone()) }
    }

    pub fn has_client(&self) -> bool {
        self.views.receiver_count() > 0
    }

    /// The bytes of its log, committed or not.
    pub fn bytes(&self) -> u64 {
        self.draft.as_ref().map_or(&self.record.extent, |draft| &draft.extent).end.offset
    }

    /// Whether it should wait for its client, so that one who stops reading does not fill the disk.
    pub fn is_ahead(&self) -> bool {
        let sent = self.sent.load(Ordering::Relaxed);
        let is_only_watched = self.has_client() && Arc::strong_count(&self.sent) == 1;
        self.record.job.attached
            && !is_only_watched
            && !self.record.job.count_only
            && self.bytes().saturating_sub(sent) > LEAD_BYTES
    }

    /// Continues from the record.
    pub fn open_draft(&mut self, now: Duration) {
        let Record { job, tally, extent, by_vertex: saved, .. } = &*self.record;
        let mut by_vertex = Vec::new();
        if let Some(saved) = saved {
            by_vertex.resize(job.bounds().vertices, 0);
            saved.iter().for_each(|(v, sets)| by_vertex[v as usize] = sets);
        }
        let ranking = self.record.ranking.as_deref().map(best::parse_ranking);
        self.halt = None;
        self.draft = Some(Draft {
            job: job.clone(),
            tally: tally.to_tally(job.bounds()).expect("a record is checked when it is read"),
            by_vertex,
            shapes: self.record.shape_tally().expect("a record is checked when it is read"),
            ranking: ranking.transpose().expect("a record is checked when it is read"),
            extent: extent.clone(),
            writer: None,
            started: now,
            committed: now,
            dirty: false,
        });
    }

    /// The sets that a slice has to beat, encoded. It is empty unless the job finds the best sets.
    pub fn to_beat(&self) -> Bytes {
        let ranking = self.draft.as_ref().and_then(|draft| draft.ranking.as_ref());
        ranking.map(|ranking| best::encode_ranking(&ranking.fork())).unwrap_or_default()
    }

    /// Whether the number of rows would still fit 64 bits with these, and each count by vertex 128.
    pub fn can_count(&self, found: &SliceResult) -> bool {
        let Some(draft) = &self.draft else { return true };
        let fits =
            |(v, sets)| draft.by_vertex.get(v as usize).and_then(|sum| sum.checked_add(sets)).is_some();
        draft.job.rows.checked_add(found.tally.rows()).is_some() && found.by_vertex.iter().all(fits)
    }

    pub fn append(&mut self, frames: &[Frame]) -> io::Result<()> {
        let Some(draft) = self.draft.as_mut().filter(|_| !frames.is_empty()) else { return Ok(()) };
        let writer = match &mut draft.writer {
            Some(writer) => writer,
            closed => closed.insert(Writer::open(&self.log, &draft.extent)?),
        };
        frames.iter().try_for_each(|frame| writer.append(frame, &mut draft.extent))
    }

    /// Adds final rows to the draft. After an error, the draft must be dropped.
    pub fn add(&mut self, found: &SliceResult) -> io::Result<()> {
        if let Some(draft) = &mut self.draft {
            draft.tally.merge(&found.tally);
            found.by_vertex.iter().for_each(|(v, sets)| draft.by_vertex[v as usize] += sets);
            draft.shapes.merge(&found.shapes);
            if let Some((ranking, found)) = draft.ranking.as_mut().zip(found.ranking.clone()) {
                ranking.merge(found);
            }
            draft.job.sizes_only |= found.tally.swept().next().is_some();
            draft.job.rows += found.tally.rows();
            draft.job.share = (draft.job.share + found.share.max(0.0)).min(1.0);
            draft.job.search_seconds += found.time.as_secs_f64();
            draft.dirty = true;
        }
        self.append(&found.frames)
    }

    /// Syncs the log, and returns the record that the draft makes with these pending rows.
    pub fn prepare(&mut self, stacks: Vec<Stack>) -> io::Result<Record> {
        let Some(draft) = &mut self.draft else { return Ok(Record::clone(&self.record)) };
        draft.writer.take().map_or(Ok(()), Writer::sync)?;
        let mut job = v1::Job { disk_bytes: draft.extent.end.offset, ..draft.job.clone() };
        if stacks.is_empty() {
            job.set_state(v1::State::Done);
            job.share = 1.0;
        }
        let (tally, extent) = (v1::Tally::new(&draft.tally), draft.extent.clone());
        let ranking = draft.ranking.as_ref().map(best::encode_ranking);
        let by_vertex = job.by_vertex.then(|| v1::VertexCounts::new(draft.by_vertex.iter().copied()));
        let shapes = if job.by_shape { draft.shapes.encode().into() } else { Bytes::new() };
        Ok(Record {
            job,
            fingerprint: self.record.fingerprint,
            tally,
            extent,
            stacks,
            ranking,
            by_vertex,
            shapes,
        })
    }

    /// Takes a record that has reached the disk.
    pub fn on_saved(&mut self, record: Record, memory: &Memory, now: Duration) {
        if let Some(draft) = &mut self.draft {
            let rows = record.job.rows.saturating_sub(self.record.job.rows) as f64;
            let before = (draft.committed - draft.started).min(RATE_SPAN).as_secs_f64();
            let span = (before + (now - draft.committed).as_secs_f64()).max(f64::EPSILON);
            self.rate = (self.rate * before + rows) / span;
            (draft.committed, draft.dirty) = (now, false);
        }
        // A draft and the scheduler hold as much again.
        let sums = self.draft.as_ref().map_or(0, |draft| size_of_val(&draft.by_vertex[..]));
        let shapes = if record.job.has_ended() { 0 } else { record.job.shape_memory() };
        self.claim = memory.note(2 * record.memory() + sums as u64 + shapes);
        self.record = Arc::new(record);
    }

    /// Shows clients how it stands, if that has changed.
    pub fn publish(&self, satellites: bool, now: Duration) {
        let mut job = self.record.job.clone();
        let (state, reason) = match (&self.halt, &self.draft) {
            (Some(Halt::Paused(reason)), _) => (v1::State::Paused, reason.clone()),
            (Some(Halt::Damaged(reason)), _) => (v1::State::Failed, reason.clone()),
            (None, Some(_)) if !satellites => (v1::State::Waiting, "no satellite has joined the head".into()),
            (None, Some(draft)) => {
                job.rate = if now - draft.committed < 2 * RATE_SPAN { self.rate } else { 0.0 };
                (v1::State::Running, String::new())
            }
            (None, None) => (job.state(), job.reason.clone()),
        };
        (job.state, job.reason) = (state.into(), reason);
        self.views.send_if_modified(|view| {
            let changed = view.job != job || !Arc::ptr_eq(&view.record, &self.record);
            if changed {
                *view = Arc::new(View { job, record: self.record.clone() });
            }
            changed
        });
    }
}
