//! Scores, kept exact: 0.1 and 0.2 together score 0.3.

use std::fmt;
use std::str::FromStr;

use super::ObjectiveError;

/// No digit of a score lies farther from the point. Every `f64` stays within it.
const MAX_PLACES: i64 = 400;

/// A decimal of either sign, exactly as it was written. It is shown with no exponent and no trailing zero.
///
/// ```
/// use wildsets_common::objective::Score;
///
/// assert_eq!("-1250e-2".parse::<Score>()?.to_string(), "-12.5");
/// assert_eq!(Score::from(3).to_f64(), 3.0);
/// # Ok::<(), wildsets_common::objective::ObjectiveError>(())
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Score {
    /// They do not end in a zero, so equal numbers have equal fields.
    digits: i128,
    exponent: i32,
}

impl Score {
    /// So many units of `10^exponent`.
    pub(crate) fn new(mut digits: i128, mut exponent: i32) -> Self {
        if digits == 0 {
            return Self::default();
        }
        while digits % 10 == 0 {
            (digits, exponent) = (digits / 10, exponent + 1);
        }
        Self { digits, exponent }
    }

    /// The power of ten of its last digit.
    pub(crate) fn exponent(self) -> i32 {
        self.exponent
    }

    /// How many units of `10^exponent` it is, if that number is whole and fits.
    pub(crate) fn in_units(self, exponent: i32) -> Option<i128> {
        match self.digits {
            0 => Some(0),
            digits => digits.checked_mul(10i128.checked_pow((self.exponent - exponent).try_into().ok()?)?),
        }
    }

    /// The nearest `f64`.
    pub fn to_f64(self) -> f64 {
        format!("{}e{}", self.digits, self.exponent).parse().expect("digits and an exponent make a float")
    }
}

impl From<i64> for Score {
    fn from(whole: i64) -> Self {
        Self::new(whole.into(), 0)
    }
}

impl FromStr for Score {
    type Err = ObjectiveError;

    fn from_str(text: &str) -> Result<Self, ObjectiveError> {
        let malformed = || ObjectiveError::NotDecimal(text.chars().take(40).collect());
        let unsigned = text.strip_prefix(['+', '-', '\u{2212}']).unwrap_or(text);
        let (number, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
        let exponent: i32 = exponent.parse().map_err(|_| malformed())?;
        let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
        let all = || whole.bytes().chain(fraction.bytes());
        if all().next().is_none() || !all().all(|byte| byte.is_ascii_digit()) {
            return Err(malformed());
        }
        let kept = whole.len() + fraction.len() - all().rev().take_while(|&byte| byte == b'0').count();
        let exponent = i64::from(exponent) + whole.len() as i64 - kept as i64;
        if kept == 0 {
            return Ok(Self::default());
        }
        let append = |sum: i128, byte: u8| sum.checked_mul(10)?.checked_add((byte - b'0').into());
        let digits = all().take(kept).try_fold(0, append).filter(|_| exponent.abs() <= MAX_PLACES);
        let digits = digits.ok_or(ObjectiveError::TooManyDigits)?;
        let is_negative = text.starts_with(['-', '\u{2212}']);
        Ok(Self { digits: if is_negative { -digits } else { digits }, exponent: exponent as i32 })
    }
}

impl fmt::Display for Score {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (sign, digits) = (if self.digits < 0 { "-" } else { "" }, self.digits.unsigned_abs());
        let places = self.exponent.unsigned_abs() as usize;
        if self.exponent >= 0 {
            return f.pad(&format!("{sign}{digits}{}", "0".repeat(places)));
        }
        let padded = format!("{digits:0>width$}", width = places + 1);
        let (whole, fraction) = padded.split_at(padded.len() - places);
        f.pad(&format!("{sign}{whole}.{fraction}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_is_shown_alike() {
        for (spellings, shown) in [
            (&["-2.50", "\u{2212}2.5", "-25e-1", "-0.025E+2"][..], "-2.5"),
            (&["0", "-0.0", "+.0e999999"], "0"),
            (&["1e3", "1000.", "+01000"], "1000"),
            (&["7e-5", ".00007"], "0.00007"),
        ] {
            spellings.iter().for_each(|text| assert_eq!(text.parse::<Score>().unwrap().to_string(), shown));
        }
    }

    #[test]
    fn what_cannot_be_exact_is_refused() {
        for text in ["", ".", "-", "--1", "1e", "e1", "1,5", "1.2.3", "nan", "-inf", "0x10", "1 "] {
            assert_eq!(text.parse::<Score>(), Err(ObjectiveError::NotDecimal(text.into())));
        }
        for text in ["1e2000000000", "1e-401", &"7".repeat(40)] {
            assert_eq!(text.parse::<Score>(), Err(ObjectiveError::TooManyDigits));
        }
    }
}
