//! Sets and rows as the mean of independent probes, with an interval from their spread.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Instant;

use super::{Effort, Guess, Sets};
use crate::BigUint;
use crate::random::Random;
use crate::search::Plan;
use crate::search::probe::{EXACT, Probe};

/// Probes grow finer while so many fit in the time. A few exact ones are worth more than any number of coarse.
const COARSE_PROBES: f64 = 24.0;
const FINE_PROBES: f64 = 100.0;
const FINEST: u32 = 16;
/// Coarse probes whose mean has a greater relative error than this have likely all missed most of the tree.
const COARSE_ERROR: f64 = 0.25;

pub(super) struct Probed {
    pub sets: Sets,
    pub rows: Guess<BigUint>,
    pub probes: u64,
}

/// The guesses of one probe.
struct Found {
    sets: BigUint,
    by_size: Vec<BigUint>,
    rows: BigUint,
}

/// Probes while it may `go_on`, which should be for the time of the `effort`. At least one probe must end.
pub(super) fn estimate(plan: &Arc<Plan>, effort: Effort, go_on: &dyn Fn() -> bool) -> Option<Probed> {
    let (found, fineness) = probe(plan, effort, go_on);
    let sizes = found.first()?.by_size.len();
    let tolerance = if fineness < EXACT { COARSE_ERROR } else { f64::INFINITY };
    let mean =
        |part: &dyn Fn(&Found) -> BigUint| Guess::mean(&Vec::from_iter(found.iter().map(part)), tolerance);
    let by_size = (0..sizes).map(|size| match plan.window().contains(size) {
        true => mean(&|found| found.by_size[size].clone()),
        false => Guess::exactly(BigUint::ZERO),
    });
    let sets = Sets { total: mean(&|found| found.sets.clone()), by_size: by_size.collect() };
    Some(Probed { sets, rows: mean(&|found| found.rows.clone()), probes: found.len() as u64 })
}

/// The guesses of each probe that ends in time, and their fineness. Leaving out the one under way adds no
/// bias, since those before it could have come in any order.
fn probe(plan: &Arc<Plan>, effort: Effort, go_on: &dyn Fn() -> bool) -> (Vec<Found>, u32) {
    let mut random = Random::new(effort.seed, 1);
    let mut own = Probe::new(plan.clone(), random.word());
    let (mut fineness, mut pilot) = (0, None);
    loop {
        let start = Instant::now();
        let Some(guess) = finish(&mut own, fineness, effort, go_on) else {
            return (Vec::from_iter(pilot), fineness);
        };
        pilot = Some(guess);
        let fitting = effort.time.as_secs_f64() * effort.threads as f64 / start.elapsed().as_secs_f64();
        if fitting < if fineness < EXACT { COARSE_PROBES } else { FINE_PROBES } || fineness == FINEST {
            break;
        }
        fineness += 1;
    }

    let repeat = |mut probe: Probe, go_on: &dyn Fn() -> bool| {
        std::iter::from_fn(|| finish(&mut probe, fineness, effort, go_on)).collect::<Vec<_>>()
    };
    let stop = AtomicBool::new(false);
    let guesses = std::thread::scope(|scope| {
        let mut spawn = |_| {
            let (seed, stop) = (random.word(), &stop);
            let work = move || repeat(Probe::new(plan.clone(), seed), &|| !stop.load(Relaxed));
            std::thread::Builder::new().spawn_scoped(scope, work).ok()
        };
        let others: Vec<_> = (1..effort.threads).map_while(&mut spawn).collect();
        let mut guesses = repeat(own, go_on);
        stop.store(true, Relaxed);
        guesses.extend(others.into_iter().flat_map(|other| other.join().unwrap_or_default()));
        guesses
    });
    (if guesses.is_empty() { Vec::from_iter(pilot) } else { guesses }, fineness)
}

fn finish(probe: &mut Probe, fineness: u32, effort: Effort, go_on: &dyn Fn() -> bool) -> Option<Found> {
    probe.restart(fineness);
    while go_on() {
        // Beside a hub, a few steps are long enough to wait for.
        if (0..4).any(|_| !probe.step()) {
            let by_size = if effort.by_size { probe.by_size() } else { Vec::new() };
            return Some(Found { sets: probe.sets(), by_size, rows: probe.rows() });
        }
    }
    None
}
