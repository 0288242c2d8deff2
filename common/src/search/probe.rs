//! Estimates the size of a search without running it, by Chen's stratified form of Knuth's random probe.
//!
//! A probe takes the steps of the search, but groups pending rows with a similar [`Outline`] into a *stratum*, and
//! follows only one row of each. That row has a *weight*: the number of rows that it stands for. Its sons inherit
//! the weight, and its final rows count that many times.
//!
//! A row's *mass* is its weight times a guess at the size of the search under it. When two rows meet in a stratum,
//! one is kept, with a chance in proportion to its mass, and gets the mass of both. So each row's expected weight
//! stays as it was, and the estimate is unbiased however poor the strata and the guesses are. Those affect only its
//! variance.
//!
//! Say that two rows of weight 1 have guesses of 3 and 1. The first is kept 3 times in 4, with weight 4/3, and the
//! second otherwise, with weight 4. A probe costs one step for each stratum, and a greater *fineness* makes more
//! strata.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::outline::Outline;
use super::{Batch, Keep, Pending, Plan, Stack};
use crate::BigUint;
use crate::random::Random;
use crate::rows::{Tally, binomials};

/// At this fineness, strata tell numbers of free vertices apart to 1%. Beyond it, they are split at random.
pub(crate) const EXACT: u32 = 7;

/// Fathers come before their sons, so that a stratum is complete when its turn comes.
type Stratum = (usize, Reverse<u32>, usize, u64);

pub(crate) struct Probe {
    plan: Arc<Plan>,
    stack: Stack,
    /// What the search that is estimated keeps: `Tally`, or `Sizes` for a count.
    pub keep: Keep,
    random: Random,
    fineness: u32,
    /// The row that stands for each stratum, and its mass.
    strata: BTreeMap<Stratum, (Pending, BigUint)>,
    /// The estimates so far: final rows by their numbers of ones and twos, and steps of the search.
    shapes: FxHashMap<(usize, usize), BigUint>,
    steps: BigUint,
}

impl Probe {
    pub fn new(plan: Arc<Plan>, seed: u64) -> Self {
        let (stack, random, steps) = (Stack::new(plan.clone()), Random::new(seed, 0), BigUint::ZERO);
        let (strata, shapes) = Default::default();
        Self { plan, stack, keep: Keep::Tally, random, fineness: 0, strata, shapes, steps }
    }

    /// Starts a new probe. Each degree of fineness multiplies its cost by up to about four.
    pub fn restart(&mut self, fineness: u32) {
        (self.fineness, self.steps) = (fineness, BigUint::ZERO);
        self.strata.clear();
        self.shapes.clear();
        self.insert(self.plan.root(), 1u8.into());
    }

    /// Takes one step, and returns false if the probe had ended.
    pub fn step(&mut self) -> bool {
        let Some((_, (row, mass))) = self.strata.pop_first() else { return false };
        // Rounded up or down at random, so that it is right on average.
        let size_guess = self.size_guess(&row.outline(&self.plan));
        let weight = (mass + self.random.below(size_guess)) / size_guess;
        let mut batch = Batch::new(self.keep);
        for son in self.stack.sons(row, &mut batch) {
            self.insert(son, weight.clone());
        }
        for (ones, twos, rows) in batch.tally.shapes() {
            *self.shapes.entry((ones, twos)).or_default() += &weight * rows;
        }
        self.steps += weight;
        true
    }

    pub fn steps(&self) -> &BigUint {
        &self.steps
    }

    pub fn rows(&self) -> BigUint {
        self.shapes.values().sum()
    }

    pub fn sets(&self) -> BigUint {
        let sets = |&(ones, twos): &(usize, usize)| Tally::of_one_row(ones, twos).sets(self.plan.window());
        self.shapes.iter().map(|(shape, rows)| sets(shape) * rows).sum()
    }

    /// The sets of each size from 0 to the greatest of the window.
    pub fn by_size(&self) -> Vec<BigUint> {
        let window = self.plan.window();
        let mut sets = vec![BigUint::ZERO; window.max + 1];
        for (&(ones, twos), rows) in &self.shapes {
            let room = window.room(ones, twos);
            for (taken, ways) in binomials(twos).enumerate().take(room.end).skip(room.start) {
                sets[ones + taken] += ways * rows;
            }
        }
        sets
    }

    /// A guess at the size of the search under a row, as against others in its stratum.
    fn size_guess(&self, outline: &Outline) -> u64 {
        let room = self.plan.window().max.saturating_sub(outline.ones);
        // Of a sparse row's room, one place goes to its branch, and the last to the twos of final rows.
        let (choices, levels) =
            if outline.near > 0 { (outline.near, room.saturating_sub(2)) } else { (outline.free, room) };
        (choices.min(1 << 15) as u64 + 1).pow(levels.clamp(1, 4) as u32)
    }

    fn insert(&mut self, row: Pending, weight: BigUint) {
        let outline @ Outline { depth, branches, free, .. } = row.outline(&self.plan);
        let mass = weight * self.size_guess(&outline);
        let branches =
            (branches as u64).saturating_pow(if self.fineness < 2 { 1 } else { 2 }).checked_ilog2();
        let sublot = self.random.below(1 << self.fineness.saturating_sub(EXACT));
        let blur = EXACT.max(free.max(1).ilog2()).saturating_sub(self.fineness);
        let free = free >> blur << blur;
        match self.strata.entry((depth, Reverse(branches.unwrap_or(u32::MAX)), free, sublot)) {
            Entry::Vacant(stratum) => _ = stratum.insert((row, mass)),
            Entry::Occupied(stratum) => {
                let (kept, total) = stratum.into_mut();
                *total += &mass;
                if self.random.below_big(total) < mass {
                    *kept = row;
                }
            }
        }
    }
}
