//! The scheduler under seeded schedules of loss, duplication, delay and restart.
//!
//! A pending row is a bitmap of the final rows under it. After every event, the rows that a job has found
//! and those that it has pending must cover each final row exactly once.

use std::collections::BTreeMap;
use std::time::Duration;

use rand::Rng;
use wildsets_common::testing::seeded;

use super::{Action, Attempt, JobKey, Order, SatelliteId, Scheduler};

type Row = u64;
const WHOLE: Row = Row::MAX;
const LEASE: Duration = Duration::from_secs(3);

/// A job as the reactor keeps it.
#[derive(Default)]
struct Job {
    running: bool,
    found: Row,
    /// What was found and what was pending at the last commit.
    stored: (Row, Vec<Vec<Row>>),
}

#[derive(Clone)]
enum Report {
    Outcome { found: Row, leftovers: Vec<Row> },
    Failure,
}

/// How often the schedules reached each of the cases that they are meant to try.
#[derive(Debug, Default)]
struct Coverage {
    taken: u32,
    dropped: u32,
    expelled: u32,
    recalled: u32,
    failed: u32,
}

struct World<'a, G> {
    rng: G,
    now: Duration,
    scheduler: Scheduler<Row>,
    jobs: BTreeMap<JobKey, Job>,
    joins: u64,
    /// Those that believe that they are connected. An expelled one works on regardless.
    satellites: Vec<SatelliteId>,
    orders: Vec<(SatelliteId, Attempt, Vec<Row>)>,
    reports: Vec<(SatelliteId, Attempt, Report)>,
    coverage: &'a mut Coverage,
}

impl<'a, G: Rng> World<'a, G> {
    fn new(mut rng: G, coverage: &'a mut Coverage) -> Self {
        let job = |key| (JobKey(key), Job { stored: (0, vec![vec![WHOLE]]), ..Job::default() });
        let jobs = (0..rng.random_range(1..4)).map(job).collect();
        let (now, joins, satellites, orders, reports) = Default::default();
        let scheduler = Scheduler::new(1, LEASE);
        let mut world = Self { rng, now, scheduler, jobs, joins, satellites, orders, reports, coverage };
        world.restart();
        world
    }

    /// One event, which may be a fault.
    fn random_event(&mut self) {
        let key = JobKey(self.rng.random_range(0..self.jobs.len() as u64));
        let satellite = self.satellites.get(self.rng.random_range(0..3)).copied();
        match (self.rng.random_range(0..100), satellite) {
            (0, _) => self.restart(),
            (1, _) => self.stop(key),
            (2..5, _) => self.resume(key),
            (5..8, _) => self.scheduler.hold(key, self.rng.random()),
            (8..14, _) => self.commit(key),
            (14..20, None) => self.join(),
            (14..17, Some(id)) => self.hang_up(id),
            (17, Some(id)) => self.scheduler.on_leaving(id),
            (20..32, Some(id)) => self.scheduler.on_heard(id, self.now),
            (32..38, _) => {
                self.now += LEASE.mul_f64(self.rng.random_range(0.0..0.6));
                self.scheduler.on_tick(self.now);
            }
            (38..42, _) => self.reports.extend(self.reports.first().cloned()),
            (42..48, _) => self.search(true),
            (48..74, _) => self.search(false),
            _ => self.deliver(),
        }
        self.settle();
    }

    /// The faults end, and one healthy satellite must finish everything.
    fn recover(&mut self) {
        self.satellites.clone().into_iter().for_each(|id| self.hang_up(id));
        self.settle();
        self.join();
        for key in Vec::from_iter(self.jobs.keys().copied()) {
            self.resume(key);
            self.scheduler.hold(key, false);
        }
        self.settle();
        while !self.orders.is_empty() || !self.reports.is_empty() {
            self.search(false);
            self.deliver();
            self.settle();
        }
        assert!(self.jobs.values().all(|job| job.found == WHOLE));
    }

    /// The head dies with all its connections, and starts again from its last commits.
    fn restart(&mut self) {
        self.scheduler = Scheduler::new(self.rng.random_range(1..20), LEASE);
        (self.joins, self.satellites, self.orders, self.reports) = Default::default();
        self.jobs.values_mut().for_each(|job| job.running = false);
        Vec::from_iter(self.jobs.keys().copied()).into_iter().for_each(|key| self.resume(key));
    }

    fn commit(&mut self, key: JobKey) {
        if let Some(job) = self.jobs.get_mut(&key).filter(|job| job.running) {
            job.stored = (job.found, self.scheduler.pending(key).map(<[Row]>::to_vec).collect());
        }
    }

    /// Stops a job without a commit, as a full disk does.
    fn stop(&mut self, key: JobKey) {
        self.scheduler.remove_job(key);
        self.jobs.entry(key).and_modify(|job| job.running = false);
    }

    fn resume(&mut self, key: JobKey) {
        if let Some(job) = self.jobs.get_mut(&key).filter(|job| !job.running) {
            (job.running, job.found) = (true, job.stored.0);
            self.scheduler.add_job(key, job.stored.1.clone(), self.now);
        }
    }

    fn join(&mut self) {
        self.joins += 1;
        self.satellites.push(SatelliteId(self.joins));
        self.scheduler.on_join(SatelliteId(self.joins), self.rng.random_range(1..4), self.now);
    }

    /// Half of what was under way is lost, and the rest arrives late.
    fn hang_up(&mut self, id: SatelliteId) {
        self.satellites.retain(|&other| other != id);
        self.scheduler.on_loss(id);
        self.orders.retain(|order| order.0 != id || self.rng.random());
        self.reports.retain(|report| report.0 != id || self.rng.random());
    }

    /// Some satellite ends some slice.
    fn search(&mut self, fails: bool) {
        let Some((id, attempt, mut stack)) = pick(&mut self.rng, &mut self.orders) else { return };
        let mut found = 0;
        for _ in 0..self.rng.random_range(1..12) {
            match stack.pop() {
                Some(row) if row.is_power_of_two() => found |= row,
                Some(row) => {
                    let son = row & self.rng.random::<Row>();
                    stack.extend([son, row ^ son].into_iter().filter(|&son| son != 0));
                }
                None => break,
            }
        }
        let report = if fails { Report::Failure } else { Report::Outcome { found, leftovers: stack } };
        self.reports.push((id, attempt, report));
    }

    /// Some report reaches the head, in any order.
    fn deliver(&mut self) {
        match pick(&mut self.rng, &mut self.reports) {
            Some((id, attempt, Report::Failure)) => self.scheduler.on_failure(id, attempt, "it crashed"),
            Some((id, attempt, Report::Outcome { found, leftovers })) => {
                let key = self.scheduler.on_outcome(id, attempt, leftovers, Duration::from_millis(10));
                let Some(job) = key.and_then(|key| self.jobs.get_mut(&key)) else {
                    return self.coverage.dropped += 1;
                };
                assert!(job.running && job.found & found == 0, "a row is found twice");
                job.found |= found;
                self.coverage.taken += 1;
            }
            None => {}
        }
    }

    /// Carries out the scheduler's actions, and checks that each row is in exactly one place.
    fn settle(&mut self) {
        for action in self.scheduler.dispatch(self.now) {
            match action {
                Action::Tell(id, Order::Search { attempt, rows, .. }) => {
                    self.orders.push((id, attempt, rows))
                }
                Action::Tell(_, Order::Recall(_)) => self.coverage.recalled += 1,
                Action::Tell(_, Order::Forget(_)) => {}
                Action::Expel(..) => self.coverage.expelled += 1,
                Action::Fail(key, _) => {
                    self.coverage.failed += 1;
                    self.commit(key);
                    self.stop(key);
                }
            }
        }
        self.scheduler.check();
        for (&key, job) in self.jobs.iter().filter(|(_, job)| job.running) {
            let disjoint_union = |all: Row, &row: &Row| (all & row == 0).then_some(all | row);
            assert_eq!(
                self.scheduler.pending(key).flatten().try_fold(job.found, disjoint_union),
                Some(WHOLE)
            );
        }
    }
}

fn pick<T>(rng: &mut impl Rng, items: &mut Vec<T>) -> Option<T> {
    (!items.is_empty()).then(|| items.swap_remove(rng.random_range(0..items.len())))
}

impl<R: Clone> Scheduler<R> {
    /// Jobs, leases and satellites must tell the same story.
    fn check(&self) {
        for (attempt, lease) in &self.leases {
            assert!(self.pool.holds(lease.satellite, *attempt));
            let leased = self.jobs.get(&lease.job).is_some_and(|job| job.leased.contains(attempt));
            assert_eq!(leased, lease.slice.is_some());
        }
        let leased = self.jobs.values().flat_map(|job| &job.leased);
        assert!(
            leased.chain(&self.long).chain(&self.recalled).all(|attempt| self.leases.contains_key(attempt))
        );
        self.pool.check(self.leases.len());
    }
}

#[test]
fn every_row_is_in_one_place_whatever_happens() {
    let mut coverage = Coverage::default();
    for seed in 0..2000 {
        let mut world = World::new(seeded(seed), &mut coverage);
        (0..150).for_each(|_| world.random_event());
        world.recover();
    }
    let Coverage { taken, dropped, expelled, recalled, failed } = coverage;
    assert!([taken, dropped, expelled, recalled, failed].iter().all(|&count| count >= 20), "{coverage:?}");
}
