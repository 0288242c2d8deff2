//! Who searches what, and for how long: events and the time go in, actions come out.
//!
//! A *slice* is a stack of pending rows that is handed to a satellite as one, and each handing-out is an *attempt*.
//! Every pending row of a job lies in exactly one slice, and every slice is either queued or leased to
//! one attempt. The scheduler never looks inside a row, so simulations drive it with rows of their own.
//!
//! A *task* is a row that cannot pause, and may take minutes. It is a slice of its own, is never recalled, and never
//! waits in a satellite's reserve, where an idle one could not take it.

mod pool;
#[cfg(test)]
mod simulation;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::time::Duration;

use self::pool::Pool;

/// The time budget while satellites are hungry or a job is new.
const SHORTEST: Duration = Duration::from_millis(5);
/// The time budget of a long job, and so about the most that the loss of a slice costs.
const LONGEST: Duration = Duration::from_secs(1);
/// No budget is below this much for each thread of the cluster, so that hunger cannot swamp the head.
const SHORTEST_PER_THREAD: Duration = Duration::from_micros(100);
/// In between, a budget is the age of the youngest job divided by this.
const SLICES_PER_AGE: u32 = 16;
/// The byte budgets of all slices under way add up to about this much, within the range that follows.
const BYTES_UNDER_WAY: u64 = 32 << 20;
const SLICE_BYTES: (u64, u64) = (32 << 10, 4 << 20);
/// A slice that is lost or fails this often in a row fails its job.
pub const STRIKES: u32 = 5;

/// A job, by a number that no other job has.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct JobKey(pub u64);

/// One session of a satellite. It gets a new id each time it joins.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SatelliteId(pub u64);

/// One handing-out of a slice.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Attempt(pub u64);

/// What a satellite is told.
#[derive(Debug, Clone, PartialEq)]
#[allow(missing_docs, reason = "the fields are those of the messages")]
pub enum Order<R> {
    /// Search this stack of rows until a budget is spent.
    Search { job: JobKey, attempt: Attempt, rows: Vec<R>, time: Duration, bytes: u64 },
    /// Hand a slice back early.
    Recall(Attempt),
    /// The job no longer runs.
    Forget(JobKey),
}

/// What the scheduler wants done.
#[derive(Debug, Clone, PartialEq)]
pub enum Action<R> {
    /// Send an order.
    Tell(SatelliteId, Order<R>),
    /// Close the connection of a satellite whose lease has run out, while it held so many slices.
    Expel(SatelliteId, usize),
    /// Remove a job that cannot go on, for this reason.
    Fail(JobKey, String),
}

/// A stack of pending rows, bottom first, that is handed out as one.
#[derive(Debug)]
struct Slice<R> {
    rows: Vec<R>,
    strikes: u32,
}

#[derive(Debug)]
struct Lease<R> {
    satellite: SatelliteId,
    job: JobKey,
    /// `None` once the job is removed. The attempt still fills its slot until the satellite answers.
    slice: Option<Slice<R>>,
    time: Duration,
}

#[derive(Debug)]
struct Job<R> {
    queue: VecDeque<Slice<R>>,
    leased: BTreeSet<Attempt>,
    /// The satellites that may have its tables.
    known_to: BTreeSet<SatelliteId>,
    added: Duration,
    /// The search time it has been granted. The job with the least goes next.
    service: Duration,
    held: bool,
    failed: bool,
    is_task: fn(&R) -> bool,
}

impl<R> Job<R> {
    fn is_task(&self, slice: &Slice<R>) -> bool {
        matches!(&slice.rows[..], [row] if (self.is_task)(row))
    }
}

/// The scheduler of rows of type `R`. Times are measured from any fixed moment.
#[derive(Debug)]
pub struct Scheduler<R> {
    fac: usize,
    lease: Duration,
    jobs: BTreeMap<JobKey, Job<R>>,
    pool: Pool,
    leases: BTreeMap<Attempt, Lease<R>>,
    /// The attempts that are worth recalling, and those that have been.
    long: BTreeSet<Attempt>,
    recalled: BTreeSet<Attempt>,
    attempts: u64,
    /// The service of the job served last. No job may lag behind it, so none saves up a claim while idle.
    floor: Duration,
    actions: Vec<Action<R>>,
}

impl<R: Clone> Scheduler<R> {
    /// Keeps at least `fac` slices of each job queued where it can, and expels a satellite that has been
    /// silent for longer than `lease`.
    pub fn new(fac: usize, lease: Duration) -> Self {
        Self {
            fac,
            lease,
            jobs: BTreeMap::new(),
            pool: Pool::default(),
            leases: BTreeMap::new(),
            long: BTreeSet::new(),
            recalled: BTreeSet::new(),
            attempts: 0,
            floor: Duration::ZERO,
            actions: Vec::new(),
        }
    }

    /// Starts or continues a job from these stacks of pending rows.
    pub fn add_job(&mut self, key: JobKey, stacks: impl IntoIterator<Item = Vec<R>>, now: Duration) {
        let queue: VecDeque<_> = stacks.into_iter().map(|rows| Slice { rows, strikes: 0 }).collect();
        self.recall(queue.len());
        let (leased, known_to) = Default::default();
        let (added, service, is_task) = (now, self.floor, |_: &R| false);
        self.jobs.insert(
            key,
            Job { queue, leased, known_to, added, service, held: false, failed: false, is_task },
        );
    }

    /// Says which rows of a job are tasks.
    pub fn expect_tasks(&mut self, key: JobKey, is_task: fn(&R) -> bool) {
        self.jobs.entry(key).and_modify(|job| job.is_task = is_task);
    }

    /// Stops a job. Whatever its slices under way come to will be dropped.
    pub fn remove_job(&mut self, key: JobKey) {
        let Some(job) = self.jobs.remove(&key) else { return };
        for attempt in job.leased {
            self.leases.entry(attempt).and_modify(|lease| lease.slice = None);
        }
        self.actions.extend(job.known_to.into_iter().map(|id| Action::Tell(id, Order::Forget(key))));
    }

    /// Hands out no slice of a job while it is held.
    pub fn hold(&mut self, key: JobKey, held: bool) {
        self.jobs.entry(key).and_modify(|job| job.held = held);
    }

    /// The stacks that hold a job's pending rows, leased or not. There is none once it is finished.
    pub fn pending(&self, key: JobKey) -> impl Iterator<Item = &[R]> {
        self.jobs.get(&key).into_iter().flat_map(|job| {
            let leased = job.leased.iter().filter_map(|attempt| self.leases.get(attempt)?.slice.as_ref());
            leased.chain(&job.queue).map(|slice| &slice.rows[..])
        })
    }

    /// The number of slices that a satellite holds.
    pub fn load(&self, id: SatelliteId) -> usize {
        self.pool.load(id)
    }

    /// The threads of all satellites.
    pub fn threads(&self) -> usize {
        self.pool.threads()
    }

    /// A satellite joins.
    pub fn on_join(&mut self, id: SatelliteId, threads: usize, now: Duration) {
        self.pool.join(id, threads.max(1), now);
    }

    /// A satellite renews its lease.
    pub fn on_heard(&mut self, id: SatelliteId, now: Duration) {
        self.pool.update(id, |satellite| satellite.heard = now);
    }

    /// A satellite wants no more slices, and is not to blame for any that it still holds when it goes.
    pub fn on_leaving(&mut self, id: SatelliteId) {
        self.pool.update(id, |satellite| satellite.leaving = true);
    }

    /// A satellite is gone, whether it left, died, froze or was cut off.
    pub fn on_loss(&mut self, id: SatelliteId) {
        let Some(satellite) = self.pool.remove(id) else { return };
        for job in self.jobs.values_mut() {
            job.known_to.remove(&id);
        }
        for &attempt in &satellite.attempts {
            self.requeue(id, attempt, (!satellite.leaving).then_some("its satellite was lost"));
        }
    }

    /// A slice could not be searched.
    pub fn on_failure(&mut self, id: SatelliteId, attempt: Attempt, reason: &str) {
        self.requeue(id, attempt, Some(reason));
    }

    /// The job to which an attempt's outcome would count, if any.
    pub fn job_of(&self, id: SatelliteId, attempt: Attempt) -> Option<JobKey> {
        let lease = self.leases.get(&attempt).filter(|lease| lease.satellite == id && lease.slice.is_some());
        lease.map(|lease| lease.job)
    }

    /// A slice ends, with `leftovers` on its stack, after `spent`. Returns the job to which its final rows
    /// belong, or `None` if they must be dropped because the attempt is late or repeated.
    pub fn on_outcome(
        &mut self,
        id: SatelliteId,
        attempt: Attempt,
        mut leftovers: Vec<R>,
        spent: Duration,
    ) -> Option<JobKey> {
        let lease = self.release(id, attempt).filter(|lease| lease.slice.is_some())?;
        let level = self.fac.max(self.pool.threads());
        let job = self.jobs.get_mut(&lease.job)?;
        job.service = job.service.saturating_sub(lease.time) + spent.min(self.lease);

        let tasks = leftovers.extract_if(.., |row| (job.is_task)(row));
        job.queue.extend(tasks.map(|row| Slice { rows: vec![row], strikes: 0 }));
        // The bottom rows are the large ones. The top ones stay together, as each is not worth a trip.
        let peeled = level.saturating_sub(job.queue.len()).min(leftovers.len() / 2);
        job.queue.extend(leftovers.drain(..peeled).map(|row| Slice { rows: vec![row], strikes: 0 }));
        if !leftovers.is_empty() {
            job.queue.push_back(Slice { rows: leftovers, strikes: 0 });
        }
        Some(lease.job)
    }

    /// Expels the satellites whose leases have run out.
    pub fn on_tick(&mut self, now: Duration) {
        for id in self.pool.silent_since(now.saturating_sub(self.lease)) {
            self.actions.push(Action::Expel(id, self.load(id)));
            self.on_loss(id);
        }
    }

    /// Hands out what can be, and returns every action that is due.
    pub fn dispatch(&mut self, now: Duration) -> Vec<Action<R>> {
        let youngest = self.jobs.values().map(|job| job.added).max().unwrap_or(now);
        let shortest = (SHORTEST_PER_THREAD * self.pool.threads() as u32).clamp(SHORTEST, LONGEST);
        let usual = (now.saturating_sub(youngest) / SLICES_PER_AGE).clamp(shortest, LONGEST);
        while let Some(id) = self.pool.least_loaded()
            && self.assign(id, shortest, usual)
        {}
        if self.jobs.values().any(|job| !job.held) {
            self.recall(self.pool.idle().saturating_sub(self.recalled.len()));
        }
        std::mem::take(&mut self.actions)
    }

    /// Leases the next slice to a satellite, if any is ready.
    fn assign(&mut self, id: SatelliteId, shortest: Duration, usual: Duration) -> bool {
        let fits = |job: &Job<R>| {
            job.queue
                .front()
                .is_some_and(|slice| !job.is_task(slice) || self.pool.has_thread_beside(id, &job.leased))
        };
        let ready = self.jobs.iter_mut().filter(|(_, job)| !job.held && !job.failed && fits(job));
        let Some((&key, job)) = ready.min_by_key(|(_, job)| job.service) else { return false };
        let Some(slice) = job.queue.pop_front() else { return false };
        self.attempts += 1;
        let attempt = Attempt(self.attempts);

        // Nothing follows a suspect onto its satellite, so a slice that kills cannot keep taking another
        // with it. An innocent one clears its name by a short search, as a task cannot.
        let is_task = job.is_task(&slice);
        let suspect = slice.strikes > 0 && !is_task;
        self.pool.update(id, |satellite| satellite.take(attempt, suspect));
        let time = if suspect || job.queue.len() < self.pool.idle() { shortest } else { usual };
        if time > 2 * shortest && !is_task {
            self.long.insert(attempt);
        }
        self.floor = self.floor.max(job.service);
        job.service = self.floor + time;
        job.leased.insert(attempt);
        job.known_to.insert(id);

        let bytes = (BYTES_UNDER_WAY / self.pool.slots().max(1) as u64).clamp(SLICE_BYTES.0, SLICE_BYTES.1);
        let order = Order::Search { job: key, attempt, rows: slice.rows.clone(), time, bytes };
        self.actions.push(Action::Tell(id, order));
        self.leases.insert(attempt, Lease { satellite: id, job: key, slice: Some(slice), time });
        true
    }

    /// Asks for up to `count` long slices back, oldest first.
    fn recall(&mut self, count: usize) {
        for attempt in std::iter::from_fn(|| self.long.pop_first()).take(count) {
            self.recalled.insert(attempt);
            let tell = |lease: &Lease<R>| Action::Tell(lease.satellite, Order::Recall(attempt));
            self.actions.extend(self.leases.get(&attempt).map(tell));
        }
    }

    /// Ends an attempt, if this satellite holds it.
    fn release(&mut self, id: SatelliteId, attempt: Attempt) -> Option<Lease<R>> {
        self.leases.get(&attempt).filter(|lease| lease.satellite == id)?;
        let lease = self.leases.remove(&attempt)?;
        self.long.remove(&attempt);
        self.recalled.remove(&attempt);
        self.pool.update(id, |satellite| satellite.release(attempt));
        self.jobs.get_mut(&lease.job).map(|job| job.leased.remove(&attempt));
        Some(lease)
    }

    /// Puts an attempt's slice back at the front, with a strike if there is a `fault`.
    fn requeue(&mut self, id: SatelliteId, attempt: Attempt, fault: Option<&str>) {
        let Some(Lease { job: key, slice: Some(mut slice), .. }) = self.release(id, attempt) else { return };
        let Some(job) = self.jobs.get_mut(&key) else { return };
        slice.strikes += u32::from(fault.is_some());
        if let Some(fault) = fault.filter(|_| slice.strikes >= STRIKES) {
            job.failed = true;
            let reason = format!("a slice failed {STRIKES} times in a row, the last time because {fault}");
            self.actions.push(Action::Fail(key, reason));
        }
        job.queue.push_front(slice);
    }
}
