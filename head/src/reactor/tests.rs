//! The reactor on a real state folder, with the test as its clients and its satellites. No thread or socket starts.

use std::fs::File;
use std::path::Path;
use std::sync::Arc;

use tokio::sync::mpsc::{UnboundedReceiver, unbounded_channel};
use tonic::{Code, Status};
use wildsets_common::search::{Batch, Keep, Plan, Stack};
use wildsets_common::{Graph, Query, Vertex};
use wildsets_proto::batch::{Bounds, RowBatch};
use wildsets_proto::convert;
use wildsets_proto::satellite::v1::{Outcome, Slice, ToSatellite, to_satellite::Kind};
use wildsets_proto::v1::State;

use super::*;
use crate::scheduler::Attempt;
use crate::search::Request;
use crate::store::OpenOptions;
use crate::store::log::{Position, Reader};

const GRACE: Duration = Duration::from_secs(10);
const SETTINGS: Settings = Settings {
    fac: 4,
    lease: Duration::from_secs(86_400),
    grace: GRACE,
    max_jobs: 2,
    max_disk: 1 << 30,
    max_memory: 1 << 30,
};

/// The metric sets of the 4-cube.
fn plan() -> Arc<Plan> {
    let edges = Vec::from_iter((0..16).flat_map(|v| (0..4).map(move |bit| (v, v ^ (1 << bit)))));
    Plan::new(Arc::new(Graph::numbered(16, &edges).unwrap()), Query::default()).unwrap()
}

fn open(folder: &Path, settings: Settings) -> Reactor {
    let (store, found) = Store::open(folder, OpenOptions::default()).unwrap();
    Reactor::new(settings, store, found)
}

fn submit(reactor: &mut Reactor, id: &str, attached: bool) -> Result<v1::Job, Status> {
    let spec = Some(v1::Spec::new(&plan(), Keep::Rows));
    let request = v1::SubmitRequest { spec, id: id.into(), attached, ..Default::default() };
    reactor.on_submit(Request::new(request, &reactor.memory)?.split(SETTINGS.fac, &reactor.memory)?)
}

fn job(reactor: &Reactor) -> v1::Job {
    reactor.view("job").unwrap().job.clone()
}

fn commit(reactor: &mut Reactor) {
    reactor.commit(&Vec::from_iter(reactor.running.iter().copied()));
}

struct Satellite(SatelliteId, UnboundedReceiver<Result<ToSatellite, Status>>);

impl Satellite {
    fn join(reactor: &mut Reactor) -> Self {
        let (orders, inbox) = unbounded_channel();
        Self(reactor.on_join("test".into(), 1, orders).0, inbox)
    }

    fn next_slice(&mut self, reactor: &mut Reactor) -> Option<Slice> {
        reactor.dispatch();
        std::iter::from_fn(|| self.1.try_recv().ok()).find_map(|order| match order.ok()?.kind? {
            Kind::Slice(slice) => Some(slice),
            _ => None,
        })
    }

    /// Searches a little of `slice`, and reports its final rows and leftovers.
    fn answer(&self, reactor: &mut Reactor, slice: &Slice) {
        let (plan, mut batch) = (plan(), Batch::new(Keep::Rows));
        let mut stack = Stack::new(plan.clone());
        convert::decode_pending(&plan, &slice.pending).unwrap().into_iter().for_each(|row| stack.push(row));
        while !stack.is_empty() && batch.rows.len() < 10 {
            stack.run(1, &mut batch);
        }
        let batches = Vec::from_iter((!batch.rows.is_empty()).then(|| RowBatch::new(&batch.rows)));
        let outcome =
            Outcome { batches, leftovers: convert::encode_pending(&stack.drain()), ..Default::default() };
        let (key, attempt) = (JobKey(slice.job), Attempt(slice.attempt));
        let search = reactor.searches.lock().get(&key).cloned();
        match search.map(|search| search.check(&outcome).unwrap()) {
            Some((found, leftovers)) => reactor.on_outcome(self.0, attempt, key, &found, leftovers),
            None => reactor.on_failure(self.0, attempt, "the job does not run"),
        }
    }

    /// Answers up to so many slices.
    fn work(&mut self, reactor: &mut Reactor, slices: usize) {
        for _ in 0..slices {
            let Some(slice) = self.next_slice(reactor) else { return };
            self.answer(reactor, &slice);
        }
    }
}

/// Lets a new satellite finish the job, and checks that its log holds each row of a local search once.
#[track_caller]
fn assert_finishes(reactor: &mut Reactor) {
    Satellite::join(reactor).work(reactor, usize::MAX);
    commit(reactor);
    assert_eq!(job(reactor).state(), State::Done);

    let (mut stored, mut expected, plan) = (Batch::new(Keep::Rows), Batch::new(Keep::Rows), plan());
    let mut log =
        Reader::new(File::open(reactor.subscribe("job").unwrap().log).unwrap(), Position::default());
    while let Some(rows) = log.rows(0, reactor.view("job").unwrap().record.extent.end).unwrap() {
        rows.batch.unwrap().add_to(Bounds::of(&plan), &mut stored).unwrap();
    }
    let mut stack = Stack::new(plan.clone());
    stack.push(plan.root());
    stack.run(u64::MAX, &mut expected);
    let sorted = |batch: &Batch| {
        let mut rows: Vec<[Vec<Vertex>; 2]> =
            batch.rows.iter().map(|row| [row.ones.into(), row.twos.into()]).collect();
        rows.sort();
        rows
    };
    assert_eq!(sorted(&stored), sorted(&expected));
    assert_eq!(job(reactor).rows, expected.tally.rows());
}

#[test]
fn clients_see_only_committed_rows_and_a_crash_drops_the_rest() {
    let folder = tempfile::tempdir().unwrap();
    let mut reactor = open(folder.path(), SETTINGS);
    let submitted = submit(&mut reactor, "job", false).unwrap();
    assert_eq!(submitted.state(), State::Waiting);

    let mut satellite = Satellite::join(&mut reactor);
    satellite.work(&mut reactor, 3);
    assert_eq!((job(&reactor).state(), job(&reactor).rows), (State::Running, submitted.rows));
    commit(&mut reactor);
    let committed = job(&reactor).rows;
    assert!(committed > submitted.rows);

    satellite.work(&mut reactor, 3);
    drop(reactor);
    let mut reactor = open(folder.path(), SETTINGS);
    assert_eq!((job(&reactor).state(), job(&reactor).rows), (State::Waiting, committed));
    assert_finishes(&mut reactor);
}

#[test]
fn repeated_and_late_outcomes_are_dropped_and_lost_slices_are_searched_again() {
    let folder = tempfile::tempdir().unwrap();
    let reactor = &mut open(folder.path(), SETTINGS);
    submit(reactor, "job", false).unwrap();
    let mut satellite = Satellite::join(reactor);
    let [repeated, late] = [(); 2].map(|()| satellite.next_slice(reactor).unwrap());
    satellite.answer(reactor, &repeated);
    satellite.answer(reactor, &repeated);
    reactor.on_loss(satellite.0);
    satellite.answer(reactor, &late);
    assert!(reactor.counters.slices == 1 && reactor.counters.lost_slices > 0);
    assert_finishes(reactor);
}

#[test]
fn a_cancelled_job_keeps_its_rows_until_it_is_resumed_or_deleted() {
    let folder = tempfile::tempdir().unwrap();
    let reactor = &mut open(folder.path(), SETTINGS);
    let submitted = submit(reactor, "job", false).unwrap();
    let mut satellite = Satellite::join(reactor);
    satellite.work(reactor, 3);
    let cancelled = reactor.on_cancel("job").unwrap();
    assert!(cancelled.state() == State::Cancelled && cancelled.rows > submitted.rows);
    satellite.work(reactor, usize::MAX);
    commit(reactor);
    assert_eq!(job(reactor), cancelled);

    reactor.on_loss(satellite.0);
    reactor.on_resume("job").unwrap();
    assert_finishes(reactor);
    let log = reactor.subscribe("job").unwrap().log;
    reactor.on_delete("job").unwrap();
    assert!(reactor.view("job").is_err_and(|status| status.code() == Code::NotFound) && !log.exists());
}

#[test]
fn an_id_starts_one_job_and_jobs_are_limited() {
    let folder = tempfile::tempdir().unwrap();
    let reactor = &mut open(folder.path(), SETTINGS);
    let first = submit(reactor, "job", false).unwrap();
    assert_eq!(submit(reactor, "job", false).unwrap(), first);
    assert_eq!(submit(reactor, "job", true).unwrap_err().code(), Code::AlreadyExists);
    submit(reactor, "second", false).unwrap();
    assert_eq!(submit(reactor, "third", false).unwrap_err().code(), Code::ResourceExhausted);
    assert_eq!(reactor.snapshot().jobs.len(), 2);
}

#[test]
fn a_job_pauses_at_the_disk_quota_and_continues_once_there_is_room() {
    let folder = tempfile::tempdir().unwrap();
    let reactor = &mut open(folder.path(), SETTINGS);
    reactor.settings.max_disk = submit(reactor, "job", false).unwrap().disk_bytes + 1;
    let mut satellite = Satellite::join(reactor);
    satellite.work(reactor, usize::MAX);
    reactor.on_loss(satellite.0);
    reactor.retry_paused();
    assert!(job(reactor).state() == State::Paused && job(reactor).reason.contains("--max-disk"));

    reactor.settings.max_disk = SETTINGS.max_disk;
    reactor.retry_paused();
    assert_finishes(reactor);
}

#[test]
fn an_attached_job_outlives_its_client_by_the_grace_period_not_counting_stalls() {
    let folder = tempfile::tempdir().unwrap();
    let reactor = &mut open(folder.path(), SETTINGS);
    let tick_for = |reactor: &mut Reactor, time: Duration| {
        (0..time.as_millis() / TICK.as_millis()).for_each(|_| reactor.on_tick(reactor.next_tick));
    };
    submit(reactor, "job", true).unwrap();
    submit(reactor, "detached", false).unwrap();
    let client = reactor.subscribe("job").unwrap();
    tick_for(reactor, 3 * GRACE);
    drop(client);
    tick_for(reactor, GRACE / 2);
    reactor.on_tick(reactor.next_tick + 3 * GRACE);
    assert!(reactor.view("job").is_ok());
    tick_for(reactor, 2 * GRACE);
    assert!(reactor.view("job").is_err() && reactor.view("detached").is_ok());
}
