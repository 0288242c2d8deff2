//! A job's encoded spec, which is its graph and query, and the memory that decoding and planning it take.

use std::fs::File;
use std::io;
use std::path::Path;

use bytes::Bytes;
use prost::Message;
use prost::encoding::{DecodeContext, WireType, decode_key, decode_varint, skip_field};
use tonic::Status;
use wildsets_common::search::Plan;
use wildsets_proto::convert::{self, Invalid};
use wildsets_proto::v1;

use crate::memory::{Memory, Shortage};
use crate::store::log::{self, Reader};

/// What a decoded name, weight or score takes besides its text.
const STRING_BYTES: usize = 64;
/// What a vertex and an edge take at most while the graph is built and its class is recognised.
const PLANNING_BYTES: (usize, usize) = (128, 40);

/// Why a spec cannot be brought into memory.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs, reason = "the messages say it")]
pub enum SpecError {
    #[error(transparent)]
    Invalid(#[from] Invalid),
    #[error(transparent)]
    Shortage(#[from] Shortage),
    #[error(transparent)]
    Log(#[from] io::Error),
}

impl From<SpecError> for Status {
    fn from(error: SpecError) -> Self {
        match error {
            SpecError::Invalid(invalid) => invalid.into(),
            SpecError::Shortage(shortage) => shortage.into(),
            SpecError::Log(error) => log::unreadable(error),
        }
    }
}

/// The bytes of a spec, and its fingerprint. That leaves out `sizes_only` and `sweep`, since a job that tallies the
/// real rows answers such a request too.
pub fn encode(spec: &mut v1::Spec) -> (Bytes, u32) {
    let (sizes_only, sweep) = (std::mem::take(&mut spec.sizes_only), spec.sweep.take());
    let mut bytes = spec.encode_to_vec();
    let fingerprint = crc32fast::hash(&bytes);
    (spec.sizes_only, spec.sweep) = (sizes_only, sweep);
    bytes.extend(v1::Spec { sizes_only, sweep, ..Default::default() }.encode_to_vec());
    (bytes.into(), fingerprint)
}

/// The spec at the start of a job's log, with a claim on its bytes.
pub fn read(log: &Path, memory: &Memory) -> Result<Bytes, SpecError> {
    let mut file = File::open(log)?;
    let claim = memory.claim(Reader::spec_length(&mut file)? as u64)?;
    Ok(claim.attach(Reader::spec(file)?))
}

/// About the most bytes that a spec takes once it is decoded, which can be thirty times its own.
pub fn decoded_memory(spec: &[u8]) -> u64 {
    let names = fields(spec, 1).flat_map(|graph| fields(graph, 3));
    let weights = fields(spec, 2).flat_map(|query| fields(query, 6)).flat_map(|weights| fields(weights, 1));
    let scores = fields(spec, 20).flat_map(|objective| fields(objective, 1).chain(fields(objective, 3)));
    let strings: usize = names.chain(weights).chain(scores).map(|text| STRING_BYTES + text.len()).sum();
    // Each number ends in such a byte.
    let numbers = spec.iter().filter(|byte| byte.is_ascii()).count();
    (strings + size_of::<u32>() * numbers) as u64
}

/// About the most bytes that making a spec's plan takes, unless its graph is too large for any head.
pub fn planning_memory(spec: &v1::Spec) -> Result<u64, Invalid> {
    let Some(graph) = &spec.graph else { return Ok(0) };
    let (vertices, edges) = (graph.vertex_count as usize, graph.edge_ends.len() / 2);
    convert::check_size(vertices, edges)?;
    let names: usize = graph.names.iter().map(String::len).sum();
    let has_formula = spec.query.as_ref().is_some_and(|query| query.engine() == v1::Engine::Superclause);
    let formula = if has_formula { Plan::most_formula_memory(vertices) } else { 0 };
    Ok((names + PLANNING_BYTES.0 * vertices + PLANNING_BYTES.1 * edges) as u64 + formula)
}

/// The strings or messages in one field of an encoded message, as far as it parses. Nothing is allocated.
pub fn fields(mut message: &[u8], number: u32) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        loop {
            match decode_key(&mut message).ok()? {
                (found, WireType::LengthDelimited) if found == number => {
                    let length = decode_varint(&mut message).ok()?;
                    return message.split_off(..usize::try_from(length).ok()?);
                }
                (other, kind) => skip_field(kind, other, &mut message, DecodeContext::default()).ok()?,
            }
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_weights_and_numbers_are_measured_before_they_are_decoded() {
        let measure = |graph, weights| {
            let query = Some(v1::Query { weights, ..Default::default() });
            decoded_memory(&v1::Spec { graph: Some(graph), query, ..Default::default() }.encode_to_vec())
        };
        let strings = || vec![String::new(); 1000];
        let least = size_of_val(&strings()[..]) as u64;
        assert!(measure(v1::Graph { names: strings(), ..Default::default() }, None) >= least);
        assert!(measure(v1::Graph::default(), Some(v1::Weights { of: strings(), max: "1".into() })) >= least);
        let ends = measure(v1::Graph { edge_ends: vec![1 << 22; 1000], ..Default::default() }, None);
        assert!((4000..4100).contains(&ends));
    }
}
