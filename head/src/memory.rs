//! Keeps the head within `--max-memory`. Whatever grows with the input is claimed here before it is allocated.
//!
//! Nobody waits for memory: a claim is granted or refused at once, and ends when it is dropped.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use bytes::Bytes;
use tonic::Status;

/// A claim of up to this much is always granted, so that a full head can still be asked to make room.
pub const SMALL: u64 = 64 << 10;

/// The account. Its clones share it.
#[derive(Debug, Clone)]
pub struct Memory {
    limit: u64,
    claimed: Arc<AtomicU64>,
}

/// Bytes that count against the limit.
#[derive(Debug)]
pub struct Claim {
    memory: Memory,
    bytes: u64,
}

/// A claim that was refused.
#[derive(Debug, Clone, Copy, thiserror::Error)]
#[error(
    "the head is short of memory: this needs {} MiB, and {} of its {} MiB are free: wait for jobs to end, \
     or raise --max-memory",
    wanted.div_ceil(1 << 20),
    free >> 20,
    limit >> 20
)]
pub struct Shortage {
    /// The size that the claim would have had.
    pub wanted: u64,
    free: u64,
    limit: u64,
}

impl Memory {
    /// An account with nothing claimed.
    pub fn new(limit: u64) -> Self {
        Self { limit, claimed: Arc::default() }
    }

    /// The bytes of all claims.
    pub fn claimed(&self) -> u64 {
        self.claimed.load(Relaxed)
    }

    /// The bytes that can still be claimed.
    pub fn free(&self) -> u64 {
        self.limit.saturating_sub(self.claimed())
    }

    /// Claims bytes that are about to be allocated.
    pub fn claim(&self, bytes: u64) -> Result<Claim, Shortage> {
        let mut claim = self.note(0);
        claim.grow(bytes).map(|()| claim)
    }

    /// Claims bytes that are in use already, even past the limit.
    pub fn note(&self, bytes: u64) -> Claim {
        self.claimed.fetch_add(bytes, Relaxed);
        Claim { memory: self.clone(), bytes }
    }
}

impl Claim {
    /// Its size.
    pub fn bytes(&self) -> u64 {
        self.bytes
    }

    /// Adds bytes that are about to be allocated.
    pub fn grow(&mut self, more: u64) -> Result<(), Shortage> {
        let (limit, wanted) = (self.memory.limit, self.bytes.saturating_add(more));
        let grant =
            |claimed: u64| claimed.checked_add(more).filter(|&total| total <= limit || wanted <= SMALL);
        let shortage = |claimed| Shortage { wanted, free: limit.saturating_sub(claimed - self.bytes), limit };
        self.memory.claimed.try_update(Relaxed, Relaxed, grant).map_err(shortage)?;
        self.bytes = wanted;
        Ok(())
    }

    /// Makes the claim last as long as any part of `bytes`.
    pub fn attach(self, bytes: Bytes) -> Bytes {
        struct Claimed {
            bytes: Bytes,
            _claim: Claim,
        }
        impl AsRef<[u8]> for Claimed {
            fn as_ref(&self) -> &[u8] {
                &self.bytes
            }
        }
        Bytes::from_owner(Claimed { bytes, _claim: self })
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        self.memory.claimed.fetch_sub(self.bytes, Relaxed);
    }
}

impl From<Shortage> for Status {
    fn from(shortage: Shortage) -> Self {
        Self::resource_exhausted(shortage.to_string())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_account_grants_only_small_claims_until_one_ends() {
        let memory = Memory::new(10 * SMALL);
        let part = memory.claim(9 * SMALL).unwrap().attach("bytes".into()).slice(1..2);
        let overdraft = memory.note(2 * SMALL);
        let mut small = memory.claim(SMALL).unwrap();
        assert!(small.grow(1).is_err() && memory.claim(u64::MAX).is_err());
        drop(part);
        small.grow(7 * SMALL).unwrap();
        drop((small, overdraft));
        assert_eq!(memory.claimed(), 0);
    }
}
