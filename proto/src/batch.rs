//! Final rows on the wire.
//!
//! A packed `repeated uint32` has the same encoding as `bytes` that hold varints. Other languages read the
//! columns as lists of numbers, while here they stay bytes, which the head stores and serves as they came.

use bytes::Bytes;
use prost::encoding::{decode_varint, encode_varint};
use wildsets_common::rows::Rows;
use wildsets_common::search::Batch;
use wildsets_common::{Vertex, Window};

use crate::convert::Invalid;

/// The message `wildsets.v1.RowBatch`.
#[derive(Clone, PartialEq, Eq, Hash, prost::Message)]
pub struct RowBatch {
    #[prost(bytes = "bytes", tag = "1")]
    shapes: Bytes,
    #[prost(bytes = "bytes", tag = "2")]
    vertices: Bytes,
}

/// What every row of a job must fit.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Bounds {
    /// The number of vertices of the graph.
    pub vertices: usize,
    /// The sizes that a row stands for.
    pub window: Window,
}

impl RowBatch {
    /// Encodes `rows`.
    pub fn new(rows: &Rows) -> Self {
        let (shapes, vertices) = rows.columns();
        let shapes: Vec<_> = shapes.iter().flat_map(|&(ones, twos)| [ones, twos]).collect();
        Self { shapes: pack(&shapes).into(), vertices: pack(vertices).into() }
    }

    /// The number of rows.
    pub fn rows(&self) -> u64 {
        self.shapes.iter().filter(|&&byte| ends_varint(byte)).count() as u64 / 2
    }

    /// The batch without its first `rows` rows.
    pub fn skip(&self, rows: usize) -> Result<Self, Invalid> {
        let shapes = unpack(&self.shapes)?;
        let skipped = shapes.get(..rows.saturating_mul(2)).ok_or(Invalid::Rows("too few rows"))?;
        let vertices = skipped.iter().map(|&count| count as usize).sum();
        Ok(Self { shapes: after(&self.shapes, 2 * rows), vertices: after(&self.vertices, vertices) })
    }

    /// Checks the rows, and adds them to `batch`.
    pub fn add_to(&self, bounds: Bounds, batch: &mut Batch) -> Result<(), Invalid> {
        let (shapes, vertices) = (unpack(&self.shapes)?, unpack(&self.vertices)?);
        if vertices.iter().copied().max().is_some_and(|v| v as usize >= bounds.vertices) {
            return Err(Invalid::Rows("a vertex is not in the graph"));
        }
        let (shapes, odd) = shapes.as_chunks();
        let mut rest = &vertices[..];
        for &[ones, twos] in shapes {
            let mut take = |count| rest.split_off(..count as usize).ok_or(Invalid::Rows("too few vertices"));
            let (ones, twos) = (take(ones)?, take(twos)?);
            if !rising_and_disjoint(ones, twos) {
                return Err(Invalid::Rows("vertices repeat or are out of order"));
            }
            if bounds.window.room(ones.len(), twos.len()).is_empty() {
                return Err(Invalid::Rows("a row has no set in the window"));
            }
            batch.push(ones, twos);
        }
        if odd.is_empty() && rest.is_empty() { Ok(()) } else { Err(Invalid::Rows("numbers are left over")) }
    }
}

fn rising_and_disjoint(ones: &[Vertex], twos: &[Vertex]) -> bool {
    // Lists whose residues differ are disjoint, which settles every row of a small graph without a branch.
    let scan = |list: &[Vertex]| {
        let (mut rising, mut least, mut residues) = (true, 0, 0u128);
        for &v in list {
            rising &= u64::from(v) >= least;
            least = u64::from(v) + 1;
            residues |= RESIDUE[v as usize % RESIDUE.len()];
        }
        (rising, residues)
    };
    let ((ones_rise, of_ones), (twos_rise, of_twos)) = (scan(ones), scan(twos));
    ones_rise && twos_rise && (of_ones & of_twos == 0 || ones.iter().all(|v| twos.binary_search(v).is_err()))
}

/// Each single bit. A look-up is quicker than a shift of 128 bits.
static RESIDUE: [u128; 128] = {
    let (mut bits, mut i) = ([0; 128], 0);
    while i < bits.len() {
        bits[i] = 1 << i;
        i += 1;
    }
    bits
};

fn ends_varint(byte: u8) -> bool {
    byte < 0x80
}

fn pack(numbers: &[u32]) -> Vec<u8> {
    if numbers.iter().fold(0, |bits, number| bits | number) < 0x80 {
        return numbers.iter().map(|&number| number as u8).collect();
    }
    let mut bytes = Vec::with_capacity(2 * numbers.len());
    numbers.iter().for_each(|&number| encode_varint(number.into(), &mut bytes));
    bytes
}

fn unpack(mut bytes: &[u8]) -> Result<Vec<u32>, Invalid> {
    if bytes.is_ascii() {
        return Ok(bytes.iter().map(|&byte| byte.into()).collect());
    }
    let mut numbers = Vec::with_capacity(bytes.len() / 2);
    while !bytes.is_empty() {
        let number = decode_varint(&mut bytes).ok().and_then(|number| number.try_into().ok());
        numbers.push(number.ok_or(Invalid::Rows("a number is malformed"))?);
    }
    Ok(numbers)
}

/// What follows the first `count` varints.
fn after(column: &Bytes, count: usize) -> Bytes {
    let ends = (1..=column.len()).filter(|&end| ends_varint(column[end - 1]));
    column.slice(std::iter::once(0).chain(ends).nth(count).unwrap_or(column.len())..)
}

#[cfg(test)]
mod tests {
    use prost::Message;
    use wildsets_common::search::Keep;

    use super::*;

    /// The message as another language sees it.
    #[derive(Clone, PartialEq, prost::Message)]
    struct Plain {
        #[prost(uint32, repeated, tag = "1")]
        shapes: Vec<u32>,
        #[prost(uint32, repeated, tag = "2")]
        vertices: Vec<u32>,
    }

    fn decode(encoded: &RowBatch) -> Result<Rows, Invalid> {
        let mut batch = Batch::new(Keep::Rows);
        encoded.add_to(Bounds { vertices: 100_000, window: Window { min: 1, max: 3 } }, &mut batch)?;
        Ok(batch.rows)
    }

    fn rows(rows: &[(&[Vertex], &[Vertex])]) -> Rows {
        let mut all = Rows::default();
        rows.iter().for_each(|(ones, twos)| all.push(ones.iter().copied(), twos.iter().copied()));
        all
    }

    #[test]
    fn a_batch_is_plain_protobuf() {
        let batch = RowBatch::new(&rows(&[(&[1, 300], &[]), (&[5], &[0, 70_000])]));
        let plain = Plain::decode(&batch.encode_to_vec()[..]).unwrap();
        assert_eq!(plain, Plain { shapes: vec![2, 0, 1, 2], vertices: vec![1, 300, 5, 0, 70_000] });
    }

    #[test]
    fn a_batch_can_be_entered_at_any_row() {
        let many: Vec<Vertex> = (1..100_000).collect();
        let all: [(&[Vertex], &[Vertex]); 4] = [(&[0], &many), (&[], &[3]), (&[128], &[0]), (&[1, 2], &[])];
        let batch = RowBatch::new(&rows(&all));
        for skipped in 0..=all.len() {
            let rest = batch.skip(skipped).unwrap();
            assert_eq!(rest.rows() as usize, all.len() - skipped);
            assert_eq!(decode(&rest), Ok(rows(&all[skipped..])));
        }
        assert!(batch.skip(5).is_err());
    }

    #[test]
    fn unsound_rows_are_refused() {
        let cases: [(&[u32], &[u32]); 10] = [
            (&[1, 0], &[100_000]),
            (&[2, 0], &[4, 4]),
            (&[0, 2], &[5, 4]),
            (&[1, 1], &[7, 7]),
            (&[1, 2], &[300, 44, 300]),
            (&[0, 0], &[]),
            (&[4, 0], &[1, 2, 3, 4]),
            (&[1, u32::MAX], &[1]),
            (&[1, 0], &[1, 2]),
            (&[1, 0, 0], &[1]),
        ];
        for (shapes, vertices) in cases {
            let plain = Plain { shapes: shapes.to_vec(), vertices: vertices.to_vec() };
            assert!(decode(&Message::decode(&plain.encode_to_vec()[..]).unwrap()).is_err(), "{plain:?}");
        }
    }
}
