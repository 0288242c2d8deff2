//! Where a local run stands, in the form in which it is stored.
//!
//! A file holds a line that names the format and its version, the encoded [`Checkpoint`], and a checksum.
//! Version 2 has counts by shape and counts of the sweep before the checksum, and its pending rows may be tasks. It
//! is written only where it is needed.

use std::hash::Hasher;

use serde::{Deserialize, Serialize};

use crate::answer::Fingerprint;
use crate::codec::{self, CodecError};
use crate::rows::Tally;
use crate::search::{Batch, ForeignRow, Keep, Pending, Plan};
use crate::shapes::ShapeTally;
use crate::{BigUint, Query};

/// How every checkpoint starts.
pub const MAGIC: &[u8] = b"wildsets-checkpoint version ";
const VERSION: &[u8] = b"1\n";
const SECOND_VERSION: &[u8] = b"2\n";

/// Why a file is no checkpoint to continue from.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs, reason = "the messages say it")]
pub enum CheckpointError {
    #[error("it is not a checkpoint")]
    Alien,
    #[error("it was made by a later release of wildsets")]
    Version,
    #[error(
        "it is of a part that was assigned by another release of wildsets: finish all parts with that release"
    )]
    Origin,
    #[error("it is damaged")]
    Damaged(#[from] CodecError),
    #[error("it is damaged: its rows do not fit the graph")]
    Tally,
    #[error("it is damaged")]
    Foreign(#[from] ForeignRow),
}

/// A run at one moment. The order and the types of the fields are the format.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Checkpoint {
    /// The command, and those of its flags that shape the output.
    pub command: String,
    /// The graphs that the run has come to.
    pub inputs: Inputs,
    /// The output so far.
    pub written: Written,
    /// The search of the last of those graphs, once it has started.
    pub stage: Option<Stage>,
}

/// Tells sequences of graphs and queries apart. It guards against mix-ups, not forgery.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Inputs {
    /// The number of graphs.
    pub graphs: u64,
    digest: u64,
}

/// The output of a run so far.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub enum Written {
    /// The start of its file.
    #[allow(missing_docs, reason = "the names say it")]
    File { length: u64, crc32: u32 },
    /// What it has printed, to be printed again.
    Text(Vec<u8>),
}

/// A search that is under way.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Stage {
    /// A checksum of the rows that it started from. Another release may assign other rows to a part.
    origin: u32,
    /// The final rows, as (ones, twos, rows).
    shapes: Vec<(usize, usize, u64)>,
    pending: Vec<Pending>,
    #[serde(skip)]
    counts: Counts,
}

/// What version 2 adds to a stage.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
struct Counts {
    /// The encoded counts by shape, if the search has those.
    by_shape: Option<Vec<u8>>,
    /// The sets that lie in no row: their size if it is known, and their number with its lowest byte first.
    swept: Vec<(Option<usize>, Vec<u8>)>,
}

impl Checkpoint {
    /// The bytes of its file.
    pub fn to_bytes(&self) -> Vec<u8> {
        codec::seal(match self.stage.as_ref().filter(|stage| !stage.is_plain()) {
            None => [MAGIC, VERSION, &codec::encode(self)].concat(),
            Some(stage) => [MAGIC, SECOND_VERSION, &codec::encode(&(self, &stage.counts))].concat(),
        })
    }

    /// The checkpoint in a file's bytes.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, CheckpointError> {
        bytes.strip_prefix(MAGIC).ok_or(CheckpointError::Alien)?;
        let rest = codec::unseal(bytes)?.strip_prefix(MAGIC).unwrap_or_default();
        let Some(rest) = rest.strip_prefix(SECOND_VERSION) else {
            return Ok(codec::decode(rest.strip_prefix(VERSION).ok_or(CheckpointError::Version)?)?);
        };
        let (mut checkpoint, counts): (Self, _) = codec::decode(rest)?;
        checkpoint.stage.as_mut().ok_or(CheckpointError::Tally)?.counts = counts;
        Ok(checkpoint)
    }
}

impl Inputs {
    /// Adds the graph and the query of `plan`.
    pub fn push(&mut self, plan: &Plan) {
        // Spelt out, since a field that `Query` gains must not change the digest of an old query.
        let Query { family, min_size, max_size: _, include, exclude, weights, engine } = plan.query();
        let weights = weights.as_ref().map(|weights| (&weights.of, weights.max));
        let query = (family.name(), min_size, plan.window().max, include, exclude, weights, engine);
        let mut hasher = twox_hash::XxHash64::with_seed(self.digest);
        hasher.write(&codec::encode(&(Fingerprint::of(plan.graph()).to_string(), query)));
        *self = Self { graphs: self.graphs + 1, digest: hasher.finish() };
    }
}

impl Stage {
    /// The stage of a search of `plan` that started from `origin`, with what it has `found` and its pending rows.
    pub fn new(plan: &Plan, origin: &[Pending], found: &Batch, pending: &[Pending]) -> Self {
        Self {
            origin: crc32fast::hash(&codec::encode(&origin)),
            shapes: found.tally.shapes().collect(),
            pending: pending.to_vec(),
            counts: Counts {
                by_shape: found.keep.counts_shapes(plan.window()).then(|| found.shapes.encode()),
                swept: found.tally.swept().map(|(size, sets)| (size, sets.to_bytes_le())).collect(),
            },
        }
    }

    /// Whether it has only rows, as version 1 does.
    pub fn is_plain(&self) -> bool {
        self.counts == Counts::default() && !self.pending.iter().any(Pending::is_task)
    }

    /// Whether its search started from these rows.
    pub fn is_from(&self, origin: &[Pending]) -> bool {
        self.origin == crc32fast::hash(&codec::encode(&origin))
    }

    /// What it has found and its pending rows, if they can be those of a search of `plan` from `origin` that is to
    /// `keep` this. No row is listed.
    pub fn restore(
        self,
        plan: &Plan,
        origin: &[Pending],
        keep: Keep,
    ) -> Result<(Batch, Vec<Pending>), CheckpointError> {
        if !self.is_from(origin) {
            return Err(CheckpointError::Origin);
        }
        self.pending.iter().try_for_each(|row| plan.admit(row))?;
        let (vertices, window, mut found) = (plan.graph().vertex_count(), plan.window(), Batch::new(keep));
        found.tally = Tally::checked(self.shapes, vertices, window).ok_or(CheckpointError::Tally)?;
        for (size, sets) in &self.counts.swept {
            let added = found.tally.add_checked_sets(*size, &BigUint::from_bytes_le(sets), vertices, window);
            added.ok_or(CheckpointError::Tally)?;
        }
        if keep.counts_shapes(window) {
            let vertices = if keep == Keep::Orbits { vertices } else { 0 };
            let shapes = self.counts.by_shape.and_then(|bytes| ShapeTally::decode(&bytes, vertices, window));
            found.shapes = shapes.ok_or(CheckpointError::Tally)?;
        }
        Ok((found, self.pending))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_whole_checkpoint_of_this_version_is_read() {
        let written = Written::Text(b"47\n".into());
        let checkpoint =
            Checkpoint { command: "count".into(), inputs: Inputs::default(), written, stage: None };
        let bytes = checkpoint.to_bytes();
        assert_eq!(Checkpoint::from_bytes(&bytes), Ok(checkpoint));
        for at in 0..bytes.len() {
            let mut flipped = bytes.clone();
            flipped[at] ^= 2;
            assert!(
                Checkpoint::from_bytes(&flipped).is_err() && Checkpoint::from_bytes(&bytes[..at]).is_err()
            );
        }
        assert_eq!(
            Checkpoint::from_bytes(&codec::seal([MAGIC, b"12\n"].concat())),
            Err(CheckpointError::Version)
        );
        assert_eq!(Checkpoint::from_bytes(b"1 2\n"), Err(CheckpointError::Alien));
    }
}
