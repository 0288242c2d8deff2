//! Counts the members of a family as the paths through the layers of a sweep.
//!
//! The paths that lead to a state are the sum of those that lead to its fathers, so one pass forward counts them
//! all, and needs only two layers at a time. A pass backward counts the ways to finish from each state in the same
//! way. To respect the size window, a state has a number for each *bucket* of sizes. With no bound there is one
//! bucket. With `--min-size 2` there are three: sizes 0, 1, and 2 or more.
//!
//! A layer costs two additions for each state and bucket. The numbers are exact, and lie side by side in one array
//! of 64-bit *limbs*, which saves an allocation for each.

use std::ops::Range;

use super::sweep::{DEAD, Fold, Layer};
use super::{Halt, Meter};
use crate::{BigUint, Window};

/// Sorts paths into *buckets* by their number of ones so far, as finely as the question needs.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Sizes {
    /// The first bucket whose paths count in the end.
    min: usize,
    last: usize,
    /// Whether the last bucket holds all greater sizes too. If not, they are dropped.
    open: bool,
}

impl Sizes {
    /// A bucket for each size.
    pub fn exact(window: Window) -> Self {
        Self { min: window.min, last: window.max, open: false }
    }

    /// Just enough buckets to tell whether a path through so many layers lies in the window.
    pub fn coarse(window: Window, layers: usize) -> Self {
        match window.min <= layers && layers <= window.max {
            true => Self { min: window.min, last: window.min, open: true },
            false => Self::exact(window),
        }
    }

    /// The number of buckets after so many layers.
    pub(super) fn buckets(self, depth: usize) -> usize {
        depth.min(self.last) + 1
    }

    /// The bucket to which a one leads.
    pub(super) fn after(self, bucket: usize) -> Option<usize> {
        if bucket < self.last { Some(bucket + 1) } else { self.open.then_some(bucket) }
    }

    /// The moves out of the buckets at `depth`, as runs: which son, from which buckets, and to which first bucket.
    fn moves(self, depth: usize) -> impl Iterator<Item = (usize, Range<usize>, usize)> + Clone {
        let (buckets, last) = (self.buckets(depth), self.last);
        let stays = if self.open { last..buckets } else { 0..0 };
        [(0, 0..buckets, 0), (1, 0..buckets.min(last), 1), (1, stays, last)]
            .into_iter()
            .filter(|run| !run.1.is_empty())
    }
}

/// A number for each state and bucket at one depth. All have the same number of limbs, and none can overflow in
/// the next layer, so a run of buckets adds like one long integer.
#[derive(Debug, Clone)]
pub(super) struct Paths {
    buckets: usize,
    limbs: usize,
    /// A bound on the length of each number; going forward, also on that of their sum.
    bits: usize,
    words: Vec<u64>,
}

impl Paths {
    /// The one path that has yet to start.
    pub fn first() -> Self {
        Self { buckets: 1, limbs: 1, bits: 1, words: vec![1] }
    }

    /// The ways to finish from the `states` after the last layer: one if the size is right.
    pub fn last(sizes: Sizes, depth: usize, states: usize) -> Self {
        let state: Vec<_> = (0..sizes.buckets(depth)).map(|bucket| u64::from(bucket >= sizes.min)).collect();
        Self { buckets: state.len(), limbs: 1, bits: 1, words: state.repeat(states) }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.words[..])
    }

    pub fn limbs(&self) -> usize {
        self.limbs
    }

    #[inline]
    pub fn get(&self, state: u32, bucket: usize) -> &[u64] {
        &self.words[(state as usize * self.buckets + bucket) * self.limbs..][..self.limbs]
    }

    /// The paths that lead to each state after `layer`, from these, which lead to the states before it.
    /// Others hold `held` bytes meanwhile.
    pub fn forward(&self, layer: &Layer, sizes: Sizes, held: usize, meter: &mut Meter) -> Result<Self, Halt> {
        let mut next = self.blank(layer.width, sizes.buckets(layer.depth + 1), held, meter)?;
        let (limbs, stride) = (self.limbs, next.buckets * next.limbs);
        for (son, buckets, to) in sizes.moves(layer.depth) {
            for (sons, state) in layer.sons.iter().zip(self.words.chunks_exact(self.buckets * limbs)) {
                if sons[son] != DEAD {
                    let sums = &mut next.words[sons[son] as usize * stride + to * limbs..];
                    add(sums, &state[buckets.start * limbs..buckets.end * limbs]);
                    meter.spend(4 + buckets.len() * limbs)?;
                }
            }
        }
        next.with_headroom(held + self.bytes(), meter)
    }

    /// The ways to finish from each state before `layer`, from these, which finish from the states after it.
    pub fn backward(
        &self,
        layer: &Layer,
        sizes: Sizes,
        held: usize,
        meter: &mut Meter,
    ) -> Result<Self, Halt> {
        let mut before = self.blank(layer.sons.len(), sizes.buckets(layer.depth), held, meter)?;
        let (limbs, stride) = (self.limbs, self.buckets * self.limbs);
        for (son, buckets, to) in sizes.moves(layer.depth) {
            for (sons, state) in layer.sons.iter().zip(before.words.chunks_exact_mut(before.buckets * limbs))
            {
                if sons[son] != DEAD {
                    let terms =
                        &self.words[sons[son] as usize * stride + to * limbs..][..buckets.len() * limbs];
                    add(&mut state[buckets.start * limbs..], terms);
                    meter.spend(4 + terms.len())?;
                }
            }
        }
        before.with_headroom(held + self.bytes(), meter)
    }

    /// Zeros, with room for numbers twice as large as these.
    fn blank(&self, states: usize, buckets: usize, held: usize, meter: &mut Meter) -> Result<Self, Halt> {
        let words = states.saturating_mul(buckets * self.limbs);
        meter.allow(words.saturating_mul(8).saturating_add(held + self.bytes()))?;
        meter.spend(words)?;
        Ok(Self { buckets, limbs: self.limbs, bits: self.bits + 1, words: vec![0; words] })
    }

    /// Once the bound has used up the spare bits, measures the numbers, and adds a limb if they need it.
    fn with_headroom(mut self, held: usize, meter: &mut Meter) -> Result<Self, Halt> {
        let limbs = self.limbs;
        if self.bits < 64 * limbs {
            return Ok(self);
        }
        let mut sum = vec![0; limbs + 1];
        self.words.chunks_exact(limbs).for_each(|number| sum[limbs] += u64::from(add(&mut sum, number)));
        self.bits = to_big(&sum).bits() as usize;
        meter.spend(2 * self.words.len())?;
        if self.bits + 8 > 64 * limbs {
            self.limbs = (self.bits + 8).div_ceil(64);
            let mut wide = vec![0; self.words.len() / limbs * self.limbs];
            meter.allow(held + self.bytes() + size_of_val(&wide[..]))?;
            for (wide, number) in wide.chunks_exact_mut(self.limbs).zip(self.words.chunks_exact(limbs)) {
                wide[..limbs].copy_from_slice(number);
            }
            self.words = wide;
        }
        Ok(self)
    }
}

/// Adds `terms` to the start of `sums`, and returns the carry.
#[inline]
fn add(sums: &mut [u64], terms: &[u64]) -> bool {
    let mut carry = false;
    for (sum, &term) in sums.iter_mut().zip(terms) {
        (*sum, carry) = sum.carrying_add(term, carry);
    }
    carry
}

pub(super) fn to_big(limbs: &[u64]) -> BigUint {
    BigUint::new(limbs.iter().flat_map(|&limb| [limb as u32, (limb >> 32) as u32]).collect())
}

/// Counts members as the sweep goes, and forgets each layer.
pub(super) struct PathCounter {
    sizes: Sizes,
    paths: Paths,
}

impl PathCounter {
    pub fn new(sizes: Sizes) -> Self {
        Self { sizes, paths: Paths::first() }
    }

    /// The members in each bucket, after the last layer.
    pub fn by_bucket(&self) -> Vec<BigUint> {
        let Paths { buckets, limbs, ref words, .. } = self.paths;
        let mut counts = vec![BigUint::ZERO; self.sizes.last + 1];
        for (number, bucket) in words.chunks_exact(limbs).zip((0..buckets).cycle()) {
            if bucket >= self.sizes.min {
                counts[bucket] += to_big(number);
            }
        }
        counts
    }
}

impl Fold for PathCounter {
    fn add(&mut self, layer: Layer, held: usize, meter: &mut Meter) -> Result<(), Halt> {
        self.paths = self.paths.forward(&layer, self.sizes, held + layer.bytes(), meter)?;
        Ok(())
    }

    fn bytes(&self) -> usize {
        self.paths.bytes()
    }
}
