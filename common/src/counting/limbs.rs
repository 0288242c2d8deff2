//! Whole numbers as slices of words, lowest first, so that a table of them needs no allocation for each.

use crate::BigUint;

/// A number without its leading zeros.
#[inline]
pub(super) fn trimmed(limbs: &[u64]) -> &[u64] {
    &limbs[..limbs.iter().rposition(|&limb| limb != 0).map_or(0, |last| last + 1)]
}

pub(super) fn to_big(limbs: &[u64]) -> BigUint {
    BigUint::new(limbs.iter().flat_map(|&limb| [limb as u32, (limb >> 32) as u32]).collect())
}

/// Adds `terms` to the start of `sums`, and returns the carry.
#[inline]
pub(super) fn add(sums: &mut [u64], terms: &[u64]) -> bool {
    let mut carry = false;
    for (sum, &term) in sums.iter_mut().zip(terms) {
        (*sum, carry) = sum.carrying_add(term, carry);
    }
    carry
}

/// Adds `a` times `b` to `sum`, which has room for the result. Both are trimmed. Returns the work.
#[inline]
pub(super) fn add_product(sum: &mut [u64], a: &[u64], b: &[u64]) -> usize {
    let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
    for (shift, &factor) in short.iter().enumerate() {
        let (low, high) = sum[shift..].split_at_mut(long.len());
        let mut carry = 0;
        for (limb, &other) in low.iter_mut().zip(long) {
            (*limb, carry) = factor.carrying_mul_add(other, *limb, carry);
        }
        for limb in high {
            let overflow;
            (*limb, overflow) = limb.overflowing_add(carry);
            if !overflow {
                break;
            }
            carry = 1;
        }
    }
    4 + short.len() * (2 + long.len())
}
