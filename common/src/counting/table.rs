//! The counts of the sweep: for each state, how many partial sets of each size lead to it.
//!
//! So a state has a polynomial, with a coefficient for each bucket of [`Sizes`]. Every step of the sweep pairs the
//! states of a left table with those of a right one, and adds the product of their polynomials to that of their son.
//! To decide a vertex is to pair with the table (1, x). If two states have 1 + x and 2x, and both lead to one son
//! with the vertex taken, that son gets x + 3x^2.
//!
//! Counts are exact. All numbers of a table have the same number of limbs, which a bound on their sum decides.

use std::hint::black_box;

use super::limbs::{add, add_product, to_big, trimmed};
use super::sizes::Sizes;
use crate::BigUint;

/// States lie in up to so many shards, which threads can fill side by side.
pub(super) const MAX_SHARDS: usize = 32;
const INDEX_BITS: u32 = u32::BITS - MAX_SHARDS.ilog2();
/// From so many coefficients on, two polynomials are multiplied as two long integers.
const KRONECKER: usize = 48;
/// More sums than this do not fit in the cache.
const CACHED_WORDS: usize = 1 << 15;

/// A state's shard, and its index there.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct StateId(pub u32);

impl StateId {
    /// In place of a son that no member has.
    pub const DEAD: Self = Self(u32::MAX);
    /// The most states of a shard.
    pub const MAX_INDEX: usize = (1 << INDEX_BITS) - 1;

    #[inline]
    pub fn new(shard: usize, index: usize) -> Self {
        Self((shard as u32) << INDEX_BITS | index as u32)
    }

    #[inline]
    pub fn shard(self) -> usize {
        (self.0 >> INDEX_BITS) as usize
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize & Self::MAX_INDEX
    }
}

/// The size of each polynomial of a table.
#[derive(Debug, Clone, Copy)]
pub(super) struct Shape {
    pub buckets: usize,
    pub limbs: usize,
}

impl Shape {
    #[inline]
    pub fn words(self) -> usize {
        self.buckets * self.limbs
    }
}

#[derive(Debug)]
pub(super) struct Table {
    pub shape: Shape,
    pub shards: Vec<Vec<u64>>,
}

impl Table {
    /// A state for each of these sizes, with a single set of that size.
    pub fn of_single_sets(sizes: Sizes, of: &[usize]) -> Self {
        let buckets = sizes.buckets(of.iter().copied().max().unwrap_or(0));
        let polynomial =
            |&size| (0..buckets).map(move |bucket| u64::from(sizes.bucket(size) == Some(bucket)));
        Self { shape: Shape { buckets, limbs: 1 }, shards: vec![of.iter().flat_map(polynomial).collect()] }
    }

    /// Zeros, for so many states in each shard.
    pub fn zeros(shape: Shape, states: impl Iterator<Item = usize>) -> Self {
        Self { shape, shards: states.map(|states| vec![0; states * shape.words()]).collect() }
    }

    /// The number of states in each shard.
    pub fn states(&self) -> impl Iterator<Item = usize> {
        self.shards.iter().map(|shard| shard.len() / self.shape.words())
    }

    pub fn ids(&self) -> impl Iterator<Item = StateId> {
        self.states().enumerate().flat_map(|(shard, states)| (0..states).map(move |i| StateId::new(shard, i)))
    }

    pub fn bytes(&self) -> usize {
        self.shards.iter().map(|shard| size_of_val(&shard[..])).sum()
    }

    #[inline]
    pub fn polynomial(&self, state: StateId) -> &[u64] {
        &self.shards[state.shard()][state.index() * self.shape.words()..][..self.shape.words()]
    }

    #[inline]
    pub fn polynomial_mut(&mut self, state: StateId) -> &mut [u64] {
        &mut self.shards[state.shard()][state.index() * self.shape.words()..][..self.shape.words()]
    }

    /// A coefficient, trimmed.
    #[inline]
    pub fn get(&self, state: StateId, bucket: usize) -> &[u64] {
        trimmed(&self.polynomial(state)[bucket * self.shape.limbs..][..self.shape.limbs])
    }

    #[inline]
    pub fn get_mut(&mut self, state: StateId, bucket: usize) -> &mut [u64] {
        let limbs = self.shape.limbs;
        &mut self.polynomial_mut(state)[bucket * limbs..][..limbs]
    }

    /// The coefficients of a state that are not zero, trimmed, with their buckets.
    #[inline]
    pub fn terms(&self, state: StateId) -> impl Iterator<Item = (usize, &[u64])> + Clone {
        let mut rest = self.polynomial(state);
        let numbers = std::iter::from_fn(move || rest.split_off(..self.shape.limbs));
        numbers.map(trimmed).enumerate().filter(|(_, number)| !number.is_empty())
    }

    /// The number of bits in the sum of all counts.
    pub fn bits(&self) -> usize {
        let limbs = self.shape.limbs;
        let mut sum = vec![0; limbs + 1];
        for number in self.shards.iter().flat_map(|shard| shard.chunks_exact(limbs)) {
            sum[limbs] += u64::from(add(&mut sum, number));
        }
        let sum = trimmed(&sum);
        sum.last().map_or(0, |last| 64 * sum.len() - last.leading_zeros() as usize)
    }

    /// The counts of all states together, for each bucket. Those below the window are zero.
    pub fn by_bucket(&self, sizes: Sizes) -> Vec<BigUint> {
        let mut counts = vec![BigUint::ZERO; sizes.last + 1];
        for (bucket, number) in self.ids().flat_map(|state| self.terms(state)) {
            if bucket >= sizes.min {
                counts[bucket] += to_big(number);
            }
        }
        counts
    }
}

/// Multiplies polynomials of two tables.
#[derive(Clone, Copy)]
pub(super) struct Product<'a> {
    pub sizes: Sizes,
    pub left: &'a Table,
    pub right: &'a Table,
    /// That of the sums, which has room for any.
    pub shape: Shape,
}

impl Product<'_> {
    /// About the most work of one `add_to`.
    pub fn work(&self) -> usize {
        4 + self.left.shape.words().saturating_mul(self.right.shape.words())
    }

    /// Adds the product of each pair to the polynomial with its number in `sums`, and returns the work.
    pub fn add_all(&self, sums: &mut [u64], pairs: &[(StateId, StateId)], numbers: &[u32]) -> usize {
        let words = self.shape.words();
        let is_plain = words == self.left.shape.words()
            && self.right.shape.words() == 1
            && self.right.shards.iter().flatten().take(3).eq(&[1, 1]);
        let mut work = 0;
        for (pairs, numbers) in pairs.chunks(32).zip(numbers.chunks(32)) {
            let pairs =
                pairs.iter().zip(numbers).map(|(&(left, right), &to)| (left, right, to as usize * words));
            // Loads that overlap come first.
            if sums.len() > CACHED_WORDS {
                black_box(
                    pairs
                        .clone()
                        .fold(0, |any, (left, _, to)| any | sums[to] | self.left.polynomial(left)[0]),
                );
            }
            match words {
                1 if is_plain => work += self.add_plain::<1>(sums, pairs),
                2 if is_plain => work += self.add_plain::<2>(sums, pairs),
                3 if is_plain => work += self.add_plain::<3>(sums, pairs),
                4 if is_plain => work += self.add_plain::<4>(sums, pairs),
                5 if is_plain => work += self.add_plain::<5>(sums, pairs),
                _ => pairs
                    .for_each(|(left, right, to)| work += self.add_to(&mut sums[to..][..words], left, right)),
            }
        }
        work
    }

    /// The same where every right state has the number 1, and a left one has `N` words.
    #[inline]
    fn add_plain<const N: usize>(
        &self,
        sums: &mut [u64],
        pairs: impl Iterator<Item = (StateId, StateId, usize)>,
    ) -> usize {
        let mut work = 0;
        for (left, _, to) in pairs {
            add(&mut sums[to..][..N], &self.left.shards[left.shard()][left.index() * N..][..N]);
            work += 4 + N;
        }
        work
    }

    /// Adds the product for two states to `sums`, and returns the work.
    #[inline]
    pub fn add_to(&self, sums: &mut [u64], left: StateId, right: StateId) -> usize {
        if self.sizes.last > 0 || !self.sizes.is_open {
            return self.add_polynomials_to(sums, left, right);
        }
        match trimmed(self.right.polynomial(right)) {
            [1] if self.left.shape.limbs == sums.len() => {
                add(sums, self.left.polynomial(left));
                4 + sums.len()
            }
            factor => add_product(sums, trimmed(self.left.polynomial(left)), factor),
        }
    }

    fn add_polynomials_to(&self, sums: &mut [u64], left: StateId, right: StateId) -> usize {
        let Shape { buckets, limbs } = self.left.shape;
        if buckets.min(self.right.shape.buckets) >= KRONECKER
            && let Some(work) = self.add_by_kronecker(sums, left, right)
        {
            return work;
        }
        let mut work = self.right.shape.words();
        for (shift, factor) in self.right.terms(right) {
            // No number overflows, so those that stay in their order add like one long integer.
            if factor == [1] && limbs == self.shape.limbs {
                let (terms, sums) = (self.left.polynomial(left), &mut sums[shift * limbs..]);
                add(sums, terms);
                if self.sizes.is_open && terms.len() > sums.len() {
                    let (beyond, last) = (&terms[sums.len()..], sums.len() - limbs);
                    beyond.chunks_exact(limbs).for_each(|term| _ = add(&mut sums[last..], term));
                }
                work += 3 + terms.len();
                continue;
            }
            for (bucket, term) in self.left.terms(left) {
                let Some(bucket) = self.sizes.bucket(bucket + shift) else { break };
                work += add_product(&mut sums[bucket * self.shape.limbs..][..self.shape.limbs], term, factor);
            }
            work += buckets;
        }
        work
    }

    /// Kronecker substitution: a polynomial whose coefficients lie a limb count apart is one integer, and the
    /// product of two such holds the coefficients of theirs. Gives `None` if either has too few terms to gain.
    #[cold]
    fn add_by_kronecker(&self, sums: &mut [u64], left: StateId, right: StateId) -> Option<usize> {
        let limbs = self.shape.limbs;
        let integer = |table: &Table, state| {
            table.terms(state).nth(KRONECKER - 1)?;
            let mut spread = vec![0; table.shape.buckets * limbs];
            for (bucket, term) in table.terms(state) {
                spread[bucket * limbs..][..term.len()].copy_from_slice(term);
            }
            Some(to_big(&spread))
        };
        let mut product = (integer(self.left, left)? * integer(self.right, right)?).to_u64_digits();
        product.resize(product.len().next_multiple_of(limbs), 0);
        for (size, term) in product.chunks_exact(limbs).enumerate() {
            let Some(bucket) = self.sizes.bucket(size) else { break };
            add(&mut sums[bucket * limbs..], term);
        }
        Some(4 * product.len() * product.len().isqrt())
    }
}
