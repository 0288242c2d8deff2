//! Estimates the sets as the exact number of trees, times the fraction of trials that rejection accepts.
//!
//! With 1,000 trees, and 30 of 100 trials accepted, that is 300 sets. Each size has trials of its own, and Wilson's
//! interval for a binomial. The sizes are independent, so the margin of the total is the root of their summed
//! squares. A size with no accepted trial can only be too low, so those margins are added in full.

use std::time::Instant;

use num_traits::FromPrimitive;

use super::{Effort, Guess, Sets};
use crate::BigUint;
use crate::counting::{Local, Meter, Options};
use crate::sampling::rejection::{Cover, Trials};
use crate::search::Plan;

/// The 99.5% point of the normal distribution. These intervals are so narrow that they can afford it.
const QUANTILE: f64 = 2.576;
/// Once every interval is this narrow, the time is better spent on probes.
const NARROW: f64 = 1.02;
/// So it is if no tree of the most numerous size is accepted in this part of the time.
const GIVE_UP_FRACTION: f64 = 0.25;
/// The most bytes for the tables of trees.
const MEMORY: u64 = 1 << 30;
/// More than the relative error of the arithmetic.
const ROUNDING: f64 = 1e-12;

/// The trials of one size.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Share {
    pub trees: u128,
    pub tried: u64,
    pub accepted: u64,
}

/// Runs trials for up to the time of the `effort`, while it may `go_on`. At least one must be accepted.
pub(super) fn estimate(plan: &Plan, effort: Effort, go_on: &dyn Fn() -> bool) -> Option<Sets> {
    let start = Instant::now();
    let is_over = || start.elapsed() >= effort.time || !go_on();
    let (executor, options) =
        (Local::new(1).until(&is_over), Options { memory: MEMORY, ..Options::default() });
    let cover = Cover::new(plan).filter(|cover| cover.is_local(plan))?;
    let mut trials =
        Trials::new(plan, cover, effort.seed, effort.threads, &mut Meter::new(&executor, &options)).ok()?;

    let candidates = trials.candidates();
    let mut shares = vec![Share::default(); 1 + candidates.last()?.0];
    candidates.iter().for_each(|&(size, trees)| shares[size].trees = trees);
    // Every other batch goes to the size with most trees, and the rest to all in turn, the greatest first.
    let &(main, _) = candidates.iter().max_by_key(|&&(_, trees)| trees)?;
    let size = |batch: u64| match batch % 2 {
        0 => main,
        _ => candidates[candidates.len() - 1 - (batch / 2) as usize % candidates.len()].0,
    };
    let (first, give_up_after) = (Instant::now(), effort.time.mul_f64(GIVE_UP_FRACTION));
    let is_narrow = |shares: &[Share]| sum(shares).width().is_some_and(|width| width <= NARROW);
    loop {
        for batch in trials.round(u64::MAX, |batch, _| size(batch)) {
            let share = &mut shares[size(batch.number)];
            share.tried += batch.trials;
            share.accepted += batch.members.len() as u64;
        }
        let is_done = is_narrow(&shares) && (!effort.by_size || shares.chunks(1).all(is_narrow));
        let is_late = is_over() || shares[main].accepted == 0 && first.elapsed() >= give_up_after;
        // A size without trials would be missing from the total, so each has some at the probes' expense.
        let is_whole = candidates.iter().all(|&(size, _)| shares[size].tried > 0);
        if (is_done || is_late) && is_whole || !go_on() {
            break;
        }
    }

    let sizes = if effort.by_size { plan.window().max + 1 } else { 0 };
    let by_size = (0..sizes).map(|size| sum(shares.get(size..=size).unwrap_or_default())).collect();
    shares.iter().any(|share| share.accepted > 0).then(|| Sets { total: sum(&shares), by_size })
}

/// The members of these sizes together.
pub(super) fn sum(shares: &[Share]) -> Guess<BigUint> {
    let (mut value, mut below, mut above, mut unseen) = (0.0, 0.0, 0.0, 0.0);
    for share in shares {
        let [low, middle, high] = share.wilson().map(|chance| chance * share.trees as f64);
        value += middle;
        below = f64::hypot(below, middle - low);
        if share.accepted > 0 {
            above = f64::hypot(above, high - middle);
        } else {
            unseen += high;
        }
    }
    // The truth is a whole number, so the ends may be rounded inwards.
    let (low, high) =
        (((value - below) * (1.0 - ROUNDING)).ceil(), ((value + above + unseen) * (1.0 + ROUNDING)).floor());
    let value = value.round();
    let whole = |number: f64| BigUint::from_f64(number).unwrap_or_default();
    Guess { value: whole(value), interval: Some((whole(low.min(value)), whole(high.max(value)))) }
}

impl Share {
    /// The chance of acceptance, between the ends of its interval.
    fn wilson(self) -> [f64; 3] {
        if self.tried == 0 {
            return [0.0, 0.0, 1.0];
        }
        let (tried, accepted, square) = (self.tried as f64, self.accepted as f64, QUANTILE * QUANTILE);
        let margin = QUANTILE * (accepted * (tried - accepted) / tried + square / 4.0).sqrt();
        let end = |margin: f64| (accepted + square / 2.0 + margin) / (tried + square);
        [end(-margin), accepted / tried, end(margin)]
    }
}
