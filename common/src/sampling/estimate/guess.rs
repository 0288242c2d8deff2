//! An estimated quantity, and the interval around it.

use num_traits::{ToPrimitive, Zero};

use crate::BigUint;

/// An estimated quantity.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Guess<T> {
    /// The estimate.
    pub value: T,
    /// An interval meant to hold the truth at least 95 times in 100, unless there were only a few coarse probes.
    pub interval: Option<(T, T)>,
}

impl<T: Clone> Guess<T> {
    pub(super) fn exactly(value: T) -> Self {
        Self { interval: Some((value.clone(), value.clone())), value }
    }
}

impl Guess<f64> {
    /// The pace of a search varies along its way, and with the machine's load, by up to about a factor of two.
    pub(super) fn roughly(self) -> Self {
        Self { interval: self.interval.map(|(low, high)| (low / 2.0, high * 2.0)), ..self }
    }
}

impl Guess<BigUint> {
    /// The upper end of the interval over the lower, if there is one.
    pub(super) fn width(&self) -> Option<f64> {
        let (low, high) = self.interval.as_ref()?;
        let scaled =
            |number: &BigUint| (number >> high.bits().saturating_sub(100)).to_f64().unwrap_or_default();
        Some(if low == high { 1.0 } else { scaled(high) / scaled(low) })
    }

    /// Whether `number` lies in the interval.
    pub(super) fn holds(&self, number: &BigUint) -> bool {
        self.interval.as_ref().is_some_and(|(low, high)| (low..=high).contains(&number))
    }

    /// Widens the interval by the factor that parts the intervals of a related guess and of a `sounder` one.
    pub(super) fn stretched(mut self, related: &Self, sounder: &Self) -> Self {
        if let (Some((low, high)), Some((claimed_low, claimed_high)), Some((least, most))) =
            (&mut self.interval, &related.interval, &sounder.interval)
        {
            if most < claimed_low {
                *low = &*low * most / claimed_low;
            } else if claimed_high < least {
                *high = &*high * least / claimed_high.max(&1u8.into());
            }
        }
        self
    }

    /// Drops an interval that lies below what has been `found` already.
    pub(super) fn given(self, found: &BigUint) -> Self {
        Self { interval: self.interval.filter(|(_, high)| high >= found), ..self }
    }

    /// Student's interval, taken on the logarithm, since a mean of probes errs by a factor. There is none if
    /// the relative error passes `tolerance`.
    pub(super) fn mean(guesses: &[BigUint], tolerance: f64) -> Self {
        let (sum, count) = (guesses.iter().sum::<BigUint>(), guesses.len());
        let value = (&sum + count / 2) / count;
        if count < 3 || sum.is_zero() {
            return Self { value, interval: None };
        }
        let dropped = sum.bits().saturating_sub(100);
        let scaled = |number: &BigUint| (number >> dropped).to_f64().unwrap_or_default();
        let (n, total) = (count as f64, scaled(&sum));
        let squares: f64 = guesses.iter().map(|guess| (scaled(guess) * n / total - 1.0).powi(2)).sum();
        let error = (squares / (n - 1.0) / n).sqrt();
        if error > tolerance {
            return Self { value, interval: None };
        }
        // Close to the 97.5% point of Student's distribution.
        let quantile = 1.96 + 2.4 / (n - 1.0) + 4.6 / (n - 1.0).powi(2);
        let times = |factor: f64| (&sum * (factor * (1u64 << 40) as f64) as u128 / count) >> 40u8;
        // Probes miss rare large subtrees more often than they overrate them, the more so the wider they spread.
        let (down, up) = (quantile * error, quantile * error * (1.0 + 2.0 * error));
        Self { value, interval: Some((times((-down).exp()), times(up.exp()) + 1u8)) }
    }
}
