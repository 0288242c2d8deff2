//! Simulates clusters of 16 to 4096 one-thread satellites, with the real scheduler and the real search.
//!
//! Only the clock is simulated. Every slice is really searched, and is charged for the final rows that it
//! finds, at a rate that stretches the whole search to the length asked for. So a simulated row takes many
//! milliseconds and cannot be interrupted, which is coarser than in a real job of that length.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap, VecDeque};
use std::error::Error;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use clap::Parser;
use wildsets_common::search::{Batch, Keep, Pending, Plan, Stack};
use wildsets_common::{Family, Query, formats};
use wildsets_head::scheduler::{Action, Attempt, JobKey, Order, SatelliteId, Scheduler};
use wildsets_support::units::duration;

const JOB: JobKey = JobKey(0);
/// The head's default.
const FAC: usize = 16;
/// The head commits a long job this often.
const COMMIT_EVERY: Duration = Duration::from_millis(250);

/// Print the efficiency of simulated clusters on one search
#[derive(Parser)]
struct Args {
    graph: PathBuf,
    #[arg(long, default_value = "metric")]
    family: Family,
    #[arg(long)]
    max_size: Option<usize>,
    /// The ideal length of the job on 1024 satellites
    #[arg(long, default_value = "10m", value_parser = duration)]
    length: Duration,
    /// The head's time for one slice, as measured with the example `echo`
    #[arg(long, value_parser = duration)]
    slice_cost: Duration,
    /// The head's time for one commit with 1024 satellites, measured likewise. It grows in step with more
    #[arg(long, value_parser = duration)]
    commit_cost: Duration,
    /// The network's delay, one way
    #[arg(long, default_value = "0.5ms", value_parser = duration)]
    latency: Duration,
    #[arg(long, value_delimiter = ',', default_value = "16,64,256,1024,4096")]
    satellites: Vec<u32>,
}

/// The search, and what it costs.
struct Tree {
    root: Pending,
    stack: Stack,
    rows: u64,
    row_cost: Duration,
}

/// What a slice has come to.
struct Outcome {
    attempt: Attempt,
    rows: u64,
    leftovers: Vec<Pending>,
}

impl Tree {
    fn new(plan: &Arc<Plan>, work: Duration) -> Self {
        let mut tree = Self { root: plan.root(), stack: Stack::new(plan.clone()), rows: 0, row_cost: work };
        tree.rows = tree.rows_under(plan.root());
        tree.row_cost = work.div_f64(tree.rows.max(1) as f64);
        tree
    }

    fn cost(&self, rows: u64) -> Duration {
        self.row_cost.mul_f64(rows as f64)
    }

    fn rows_under(&mut self, row: Pending) -> u64 {
        let mut batch = Batch::new(Keep::Tally);
        self.stack.push(row);
        self.stack.run(u64::MAX, &mut batch);
        batch.tally.rows()
    }

    /// The number of final rows of the first split, and its pending rows.
    fn split(&mut self, fac: usize) -> (u64, Vec<Pending>) {
        let mut batch = Batch::new(Keep::Tally);
        let pending = self.stack.split(vec![self.root.clone()], fac, &mut batch);
        (batch.tally.rows(), pending)
    }

    /// Searches a slice for `time`. As on a satellite, it always gets ahead.
    fn search(&mut self, slice: &Slice, time: Duration) -> Outcome {
        let (budget, mut batch) =
            (time.div_duration_f64(self.row_cost).ceil() as u64, Batch::new(Keep::Rows));
        slice.rows.iter().for_each(|row| self.stack.push(row.clone()));
        let mut rows = 0;
        while rows < budget.max(1) && !self.stack.is_empty() {
            self.stack.run(1, &mut batch);
            rows += batch.rows.len() as u64;
            batch.rows.clear();
        }
        Outcome { attempt: slice.attempt, rows, leftovers: self.stack.drain() }
    }

    /// The paper's way: one split at `fac`, whose rows go to satellites as they fall idle, free of overhead.
    fn single_split(&mut self, satellites: u32, fac: usize) -> Duration {
        let mut loads = BinaryHeap::from(vec![Reverse(0); satellites as usize]);
        for row in self.split(fac).1.into_iter().rev() {
            loads.peek_mut().expect("there is a satellite").0 += self.rows_under(row);
        }
        self.cost(loads.into_iter().map(|load| load.0).max().unwrap_or(0))
    }
}

struct Slice {
    attempt: Attempt,
    rows: Vec<Pending>,
    time: Duration,
}

#[derive(Default)]
struct Satellite {
    /// The first is under way, and the rest are in reserve.
    slices: VecDeque<Slice>,
    started: Duration,
    /// When the first will end.
    end: Moment,
}

enum Event {
    Ordered(Order<Pending>),
    Searched(Outcome),
    Reported(Outcome),
}

/// A time, and a serial number that orders events at the same time.
type Moment = (Duration, u64);

struct Cluster<'a> {
    args: &'a Args,
    tree: &'a mut Tree,
    scheduler: Scheduler<Pending>,
    satellites: Vec<Satellite>,
    events: BTreeMap<Moment, (SatelliteId, Event)>,
    serial: u64,
    /// The head does one thing at a time, and is busy until then.
    head_free: Duration,
    head_busy: Duration,
    next_commit: Duration,
    slices: u64,
    rows: u64,
}

impl<'a> Cluster<'a> {
    /// Runs the job to its end.
    fn run(args: &'a Args, tree: &'a mut Tree, satellites: u32) -> Self {
        let (rows, pending) = tree.split(FAC);
        let mut scheduler = Scheduler::new(FAC, Duration::MAX);
        (0..satellites).for_each(|id| scheduler.on_join(SatelliteId(id.into()), 1, Duration::ZERO));
        scheduler.add_job(JOB, pending.into_iter().map(|row| vec![row]), Duration::ZERO);
        let satellites = (0..satellites).map(|_| Satellite::default()).collect();
        let (events, serial, head_free, head_busy, next_commit, slices) = Default::default();
        let mut cluster = Self {
            args,
            tree,
            scheduler,
            satellites,
            events,
            serial,
            head_free,
            head_busy,
            next_commit,
            slices,
            rows,
        };
        cluster.dispatch();
        while let Some(((now, _), (id, event))) = cluster.events.pop_first() {
            match event {
                Event::Ordered(order) => cluster.on_order(id, order, now),
                Event::Searched(outcome) => cluster.on_searched(id, outcome, now),
                Event::Reported(outcome) => cluster.on_report(id, outcome, now),
            }
        }
        assert_eq!(cluster.rows, cluster.tree.rows, "the cluster must find every row once");
        cluster
    }

    fn schedule(&mut self, time: Duration, id: SatelliteId, event: Event) -> Moment {
        self.serial += 1;
        self.events.insert((time, self.serial), (id, event));
        (time, self.serial)
    }

    fn dispatch(&mut self) {
        for action in self.scheduler.dispatch(self.head_free) {
            if let Action::Tell(id, order) = action {
                self.schedule(self.head_free + self.args.latency, id, Event::Ordered(order));
            }
        }
    }

    fn on_report(&mut self, id: SatelliteId, outcome: Outcome, now: Duration) {
        let mut work = self.args.slice_cost;
        self.head_free = self.head_free.max(now);
        if self.head_free >= self.next_commit {
            let commit = self.args.commit_cost.mul_f64((self.satellites.len() as f64 / 1024.0).max(1.0));
            self.next_commit = self.head_free + commit + commit.max(COMMIT_EVERY);
            work += commit;
        }
        self.head_free += work;
        self.head_busy += work;
        self.slices += 1;
        self.rows += outcome.rows;
        self.scheduler.on_outcome(id, outcome.attempt, outcome.leftovers, self.tree.cost(outcome.rows));
        self.dispatch();
    }

    fn on_order(&mut self, id: SatelliteId, order: Order<Pending>, now: Duration) {
        let satellite = &mut self.satellites[id.0 as usize];
        match order {
            Order::Search { attempt, rows, time, .. } => {
                satellite.slices.push_back(Slice { attempt, rows, time });
                if satellite.slices.len() == 1 {
                    self.start(id, now);
                }
            }
            // A slice under way is searched again from its start, this time only up to the recall.
            Order::Recall(attempt) => {
                match satellite.slices.iter().position(|slice| slice.attempt == attempt) {
                    Some(0) => {
                        let started = satellite.started;
                        satellite.slices[0].time = satellite.slices[0].time.min(now - started);
                        self.events.remove(&satellite.end);
                        self.start(id, started);
                    }
                    Some(reserve) => satellite.slices[reserve].time = Duration::ZERO,
                    None => {}
                }
            }
            Order::Forget(_) => {}
        }
    }

    fn on_searched(&mut self, id: SatelliteId, outcome: Outcome, now: Duration) {
        self.schedule(now + self.args.latency, id, Event::Reported(outcome));
        self.satellites[id.0 as usize].slices.pop_front();
        self.start(id, now);
    }

    /// A satellite is taken to spend as long on the messages of a slice as the head does.
    fn start(&mut self, id: SatelliteId, now: Duration) {
        let Some(slice) = self.satellites[id.0 as usize].slices.front() else { return };
        let outcome = self.tree.search(slice, slice.time);
        let end = now + self.args.slice_cost + self.tree.cost(outcome.rows);
        let end = self.schedule(end, id, Event::Searched(outcome));
        let satellite = &mut self.satellites[id.0 as usize];
        (satellite.started, satellite.end) = (now, end);
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let args = Args::parse();
    let loaded = formats::open(&args.graph, &Default::default())?.next().ok_or("the file has no graph")??;
    let mut query = Query::new(args.family);
    query.max_size = args.max_size;
    let work = args.length * 1024;
    let mut tree = Tree::new(&Plan::new(Arc::new(loaded.graph), query)?, work);

    println!("Simulated: {} rows of {:.0?} each.\n", tree.rows, tree.row_cost);
    println!(
        "| satellites | seconds | efficiency | slices a second | head busy | one split, fac N | fac 16 N |"
    );
    println!("|--:|--:|--:|--:|--:|--:|--:|");
    for &satellites in &args.satellites {
        let percent = |part: Duration, whole| format!("{:.1}%", 100.0 * part.div_duration_f64(whole));
        let efficiency = |time| percent(work / satellites, time);
        let [narrow, wide] =
            [1, 16].map(|each| efficiency(tree.single_split(satellites, each * satellites as usize)));
        let Cluster { head_free: time, head_busy, slices, .. } = Cluster::run(&args, &mut tree, satellites);
        let (seconds, busy) = (time.as_secs_f64(), percent(head_busy, time));
        let rate = slices as f64 / seconds;
        println!(
            "| {satellites} | {seconds:.0} | {} | {rate:.0} | {busy} | {narrow} | {wide} |",
            efficiency(time)
        );
    }
    Ok(())
}
