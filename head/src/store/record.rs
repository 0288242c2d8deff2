//! All that is stored about a job besides its log. The tags are part of the state folder's format.

use bytes::Bytes;
use prost::Message;
use wildsets_common::codec;
use wildsets_common::shapes::ShapeTally;
use wildsets_proto::convert::Invalid;
use wildsets_proto::{best, v1};

use super::log::Extent;

/// A job as of one commit. Its tally, its pending rows and the extent of its log always belong together.
#[derive(Clone, PartialEq, Message)]
pub struct Record {
    /// Its description and progress. A job that waits or is paused is stored as running.
    #[prost(message, required, tag = "1")]
    pub job: v1::Job,
    /// A checksum of what was submitted, which tells a retry from another job.
    #[prost(fixed32, tag = "2")]
    pub fingerprint: u32,
    /// Its final rows by shape.
    #[prost(message, required, tag = "3")]
    pub tally: v1::Tally,
    /// The part of its log that counts.
    #[prost(message, required, tag = "4")]
    pub extent: Extent,
    /// Its pending rows.
    #[prost(message, repeated, tag = "5")]
    pub stacks: Vec<Stack>,
    /// The best sets so far, encoded, if it finds those.
    #[prost(bytes = "bytes", optional, tag = "20")]
    pub ranking: Option<Bytes>,
    /// How many of its tally's sets hold each vertex, if it counts that.
    #[prost(message, optional, tag = "40")]
    pub by_vertex: Option<v1::VertexCounts>,
    /// Its sets by shape and its vertices by orbit, encoded, if it counts those.
    #[prost(bytes = "bytes", tag = "30")]
    pub shapes: Bytes,
}

/// Encoded pending rows, bottom first.
#[derive(Clone, PartialEq, Message)]
pub struct Stack {
    /// The rows.
    #[prost(bytes = "bytes", repeated, tag = "1")]
    pub rows: Vec<Bytes>,
}

impl Record {
    /// The stored form. SQLite has no checksums of its own, and a flipped bit could change a count.
    pub fn seal(&self) -> Vec<u8> {
        codec::seal(self.encode_to_vec())
    }

    /// About how many bytes it takes in memory.
    pub fn memory(&self) -> u64 {
        let rows = self.stacks.iter().flat_map(|stack| &stack.rows);
        let pending: usize = rows.map(|row| size_of::<Stack>() + size_of::<Bytes>() + row.len()).sum();
        let pending = pending + self.ranking.as_ref().map_or(0, Bytes::len);
        let by_vertex = self.by_vertex.as_ref().map_or(0, v1::VertexCounts::memory);
        let swept: usize = self.tally.swept.iter().map(|sets| size_of_val(sets) + sets.sets.len()).sum();
        (pending + size_of_val(&self.tally.shapes[..]) + swept + by_vertex + self.shapes.len()) as u64
    }

    /// Its counts by shape and by orbit.
    pub fn shape_tally(&self) -> Result<ShapeTally, Invalid> {
        self.job.bounds().decode_shapes(&self.shapes, self.job.by_orbit)
    }

    /// The record in `sealed`, or what is wrong with it.
    pub fn unseal(sealed: &[u8]) -> Result<Self, String> {
        let bytes = codec::unseal(sealed).map_err(|error| error.to_string())?;
        let record = Self::decode(bytes).map_err(|error| error.to_string())?;
        let tally = record.tally.to_tally(record.job.bounds()).map_err(|error| error.to_string())?;
        if let Some(counts) = &record.by_vertex {
            counts.check(record.job.bounds()).map_err(|error| error.to_string())?;
        }
        record.shape_tally().map_err(|error| error.to_string())?;
        record.ranking.as_deref().map(best::parse_ranking).transpose().map_err(|error| error.to_string())?;
        let logged = if record.job.count_only { 0 } else { tally.rows() };
        if (record.job.rows, record.extent.end.row) != (tally.rows(), logged) {
            return Err("its counts of rows disagree".into());
        }
        Ok(record)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_job_the_tally_and_the_log_must_count_the_same_rows() {
        let is_read = |count_only, shown, tallied, logged| {
            let mut record = Record::default();
            (record.job.count_only, record.job.rows, record.extent.end.row) = (count_only, shown, logged);
            record.tally.shapes.push(v1::Shape { ones: 0, twos: 0, rows: tallied });
            Record::unseal(&record.seal()).is_ok()
        };
        assert!(is_read(false, 3, 3, 3) && is_read(true, 3, 3, 0));
        assert!(!is_read(false, 2, 3, 3) && !is_read(false, 3, u64::MAX, 3) && !is_read(false, 3, 3, 2));
    }
}
