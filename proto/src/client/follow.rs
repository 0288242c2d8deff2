//! Turns a job's updates into batches, and checks that none is missing or repeated.

use std::collections::HashMap;
use std::time::Duration;

use tokio::sync::mpsc;
use tokio::time::timeout;
use wildsets_common::objective::Best;
use wildsets_common::search::{Batch, Keep, Plan, Sink};
use wildsets_common::{BigUint, Vertex};

use super::remote::Event;
use super::{Client, Error, Job, Notice};
use crate::batch::Bounds;
use crate::by_vertex;
use crate::v1::{self, update::Kind};

/// How often a sink is called when nothing arrives, so that it can say stop.
const TICK: Duration = Duration::from_millis(10);

pub(super) struct Follower<'a> {
    client: &'a Client,
    request: v1::WatchRequest,
    keep: Keep,
    bounds: Bounds,
    /// The job as the stream last showed it.
    job: Option<v1::Job>,
    /// The tally that goes with the next job message.
    announced: v1::Tally,
    /// The rows that the sink has had, by shape, when it takes only tallies.
    counted: HashMap<(usize, usize), u64>,
    /// The same for the sets of the sweep, by size, and whether it takes those of no known size.
    swept: HashMap<Option<usize>, BigUint>,
    takes_total: bool,
    /// The counts by vertex that go with the last job message.
    holding: Vec<(Vertex, u128)>,
    next_row: u64,
    notice: Notice,
    /// Where the best members go, if they are what is followed.
    best: Option<&'a mut Option<Best>>,
}

impl<'a> Follower<'a> {
    pub fn new(client: &'a Client, plan: &Plan, id: &str, keep: Keep, from: u64) -> Self {
        let tallies = keep != Keep::Rows;
        let from_row = if tallies { 0 } else { from };
        Self {
            client,
            request: v1::WatchRequest {
                id: id.into(),
                from_row,
                skip_rows: tallies,
                tallies,
                by_vertex: keep == Keep::Vertices,
                swept: keep == Keep::Sizes,
                ..Default::default()
            },
            keep,
            bounds: Bounds::of(plan),
            job: None,
            announced: v1::Tally::default(),
            counted: HashMap::new(),
            swept: HashMap::new(),
            takes_total: false,
            holding: Vec::new(),
            next_row: from_row,
            notice: Notice::Running,
            best: None,
        }
    }

    /// Follows a job that finds the best members, and keeps the latest in `best`. The sink gets empty batches.
    pub fn for_best(mut self, best: &'a mut Option<Best>) -> Self {
        (self.best, self.request.tallies) = (Some(best), false);
        self
    }

    /// Follows a count for a sink that needs no more than the total.
    pub fn for_total(self, takes_total: bool) -> Self {
        Self { takes_total, ..self }
    }

    /// Returns whether the sink got the whole answer.
    pub fn run(mut self, submit: Option<v1::SubmitRequest>, sink: &mut dyn Sink) -> Result<bool, Error> {
        let (sender, events) = mpsc::channel(4);
        let watch = self.client.remote.clone().watch(submit, self.request.clone(), sender);
        let task = self.client.runtime.spawn(watch);
        let outcome = self.feed(events, sink);
        task.abort();
        outcome
    }

    fn feed(&mut self, mut events: mpsc::Receiver<Event>, sink: &mut dyn Sink) -> Result<bool, Error> {
        let mut batch = Batch::new(self.keep);
        loop {
            batch.clear();
            match self.client.runtime.block_on(async { timeout(TICK, events.recv()).await }) {
                Ok(Some(Event::Found(job))) => self.on_found(&job)?,
                Ok(Some(Event::Update(Kind::Rows(rows)))) => self.on_rows(rows, &mut batch)?,
                Ok(Some(Event::Update(Kind::Tally(tally)))) => self.announced = tally,
                Ok(Some(Event::Update(Kind::ByVertex(counts)))) => self.on_counts(&counts)?,
                Ok(Some(Event::Update(Kind::Job(job)))) => self.on_job(job, &mut batch)?,
                Ok(Some(Event::Update(Kind::Best(best)))) => match &mut self.best {
                    Some(latest) => **latest = Some(best.into_best(self.bounds)?),
                    None => return Err(unsound("it has best sets, unasked")),
                },
                Ok(Some(Event::Update(Kind::Piece(_)))) => return Err(unsound("it came in pieces, unasked")),
                Ok(Some(Event::Disconnected(cause))) => {
                    self.holding.clear();
                    self.tell(Notice::Disconnected(cause));
                }
                Ok(Some(Event::Failed(error))) => return Err(error),
                Ok(None) => return Err(unsound("it broke off")),
                Err(_) => {}
            }
            let flow = sink.take(&batch);
            match self.job.take_if(|job| job.has_ended()) {
                Some(job) if job.state() != v1::State::Done => {
                    return Err(Error::Ended(Job::new(job)?.into()));
                }
                Some(job) if job.rows != self.next_row => return Err(unsound("rows are missing")),
                Some(job) => {
                    return self.client.feed_shapes(self.bounds, &job.id, self.keep, sink).map(|()| true);
                }
                None if flow.is_break() => return Ok(false),
                None => {}
            }
        }
    }

    fn on_found(&self, job: &v1::Job) -> Result<(), Error> {
        if job.bounds() != self.bounds {
            return Err(unsound("the job is about another graph"));
        }
        if job.best != self.best.is_some() {
            let does =
                if job.best { "only finds" } else { "was not submitted, or its head is too old, to find" };
            return Err(Error::Setup(format!("job {} {does} the best sets", job.id)));
        }
        if !job.by_vertex && self.keep == Keep::Vertices {
            return Err(Error::NotByVertex(job.id.clone()));
        }
        if job.sizes_only && self.keep == Keep::Tally {
            return Err(Error::Setup(format!("job {} counts its sets by size, and not its rows", job.id)));
        }
        match self.keep {
            Keep::Shapes if !job.by_shape => {
                Err(Error::Setup(format!("job {} counts no shapes: submit one with --by-shape", job.id)))
            }
            Keep::Orbits if !job.by_orbit => Err(Error::Setup(format!(
                "job {} counts no orbits: submit one with --by-shape --by-vertex",
                job.id
            ))),
            _ => Ok(()),
        }
    }

    fn on_rows(&mut self, rows: v1::Rows, batch: &mut Batch) -> Result<(), Error> {
        if rows.first_row != self.next_row || self.keep != Keep::Rows {
            return Err(unsound("rows are out of sequence"));
        }
        rows.batch.unwrap_or_default().add_to(self.bounds, batch)?;
        self.next_row = self.next_row.saturating_add(batch.rows.len() as u64);
        Ok(())
    }

    fn on_counts(&mut self, counts: &v1::VertexCounts) -> Result<(), Error> {
        counts.check(self.bounds)?;
        if self.holding.last().zip(counts.vertices.first()).is_some_and(|((last, _), next)| next <= last) {
            return Err(unsound("counts by vertex are out of sequence"));
        }
        self.holding.extend(counts.iter());
        Ok(())
    }

    fn on_job(&mut self, job: v1::Job, batch: &mut Batch) -> Result<(), Error> {
        if self.job.as_ref().is_some_and(|before| job.rows < before.rows) {
            return Err(unsound("the job has lost rows that it had"));
        }
        if self.keep != Keep::Rows {
            let tally = self.announced.to_tally(self.bounds)?;
            if !tally.has_sizes() && !self.takes_total {
                let advice = "submit it with --sizes-only for the sets of each size";
                return Err(Error::Setup(format!("job {} counts only its total: {advice}", job.id)));
            }
            for (size, sets) in tally.swept() {
                let before = self.swept.insert(size, sets.clone()).unwrap_or_default();
                if before > *sets {
                    return Err(unsound("a count went down"));
                }
                batch.tally.add_sets(size, &(sets - before));
            }
            for (ones, twos, rows) in tally.shapes() {
                let before = self.counted.insert((ones, twos), rows).unwrap_or(0);
                let more = rows.checked_sub(before).ok_or_else(|| unsound("a count went down"))?;
                self.next_row = self.next_row.saturating_add(more);
                batch.tally.add(ones, twos, more);
            }
        }
        if self.keep == Keep::Vertices && job.state() == v1::State::Done {
            batch.holding = std::mem::take(&mut self.holding);
            if !by_vertex::add_up(&batch.holding, &self.announced.to_tally(self.bounds)?, self.bounds.window)
            {
                return Err(unsound("the counts by vertex do not add up"));
            }
        }
        batch.share = (job.share - self.job.as_ref().map_or(0.0, |before| before.share)).max(0.0);
        match job.state() {
            v1::State::Waiting => self.tell(Notice::Waiting),
            v1::State::Paused => self.tell(Notice::Paused(job.reason.clone())),
            v1::State::Running => self.tell(Notice::Running),
            _ => {}
        }
        self.job = Some(job);
        Ok(())
    }

    fn tell(&mut self, notice: Notice) {
        if std::mem::discriminant(&notice) != std::mem::discriminant(&self.notice) {
            (self.client.notify)(&notice);
            self.notice = notice;
        }
    }
}

fn unsound(why: &str) -> Error {
    Error::Unsound(why.into())
}
