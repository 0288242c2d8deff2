//! Exactly uniform random numbers. They depend only on the generator's words, so a seed gives the same everywhere.

use rand::{RngCore, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::BigUint;

#[derive(Debug, Clone)]
pub(crate) struct Random(ChaCha8Rng);

impl Random {
    /// The streams of one seed are independent.
    pub fn new(seed: u64, stream: u64) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        rng.set_stream(stream);
        Self(rng)
    }

    pub fn word(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// A number below `bound`, which is positive.
    pub fn below(&mut self, bound: u64) -> u64 {
        let mask = u64::MAX.checked_shr((bound - 1).leading_zeros()).unwrap_or(0);
        loop {
            let number = self.word() & mask;
            if number < bound {
                return number;
            }
        }
    }

    /// Like `below`, for two words.
    pub fn below_wide(&mut self, bound: u128) -> u128 {
        if let Ok(bound) = u64::try_from(bound) {
            return self.below(bound).into();
        }
        loop {
            let number =
                (u128::from(self.word()) << 64 | u128::from(self.word())) >> (bound - 1).leading_zeros();
            if number < bound {
                return number;
            }
        }
    }

    /// Like `below`, at any magnitude.
    pub fn below_big(&mut self, bound: &BigUint) -> BigUint {
        let digits = bound.bits().div_ceil(32);
        loop {
            let number = BigUint::new((0..digits).map(|_| self.0.next_u32()).collect())
                >> (32 * digits - bound.bits());
            if number < *bound {
                return number;
            }
        }
    }
}
