//! The limits on what is read. Each is checked before the memory is taken.

use super::error::{Result, refuse};

/// Bytes of a file after unpacking, or of one graph of a stream.
pub(crate) const BYTES: u64 = 4 << 30;
/// Packed data may give this many bytes whatever its own size.
const FREE_UNPACKING: u64 = 128 << 20;
/// Past that, it may grow so many times.
pub(super) const UNPACKING_RATIO: u64 = 200;
/// The memory of the xz decoder, in KiB. `xz -9` needs a quarter of it.
pub(super) const XZ_KIB: u32 = 260 << 10;
// A fuzzer has to meet the limits without taking gigabytes.
const VERTICES: u64 = if cfg!(fuzzing) { 5_000 } else { 50_000_000 };
const EDGES: u64 = 10 * VERTICES;
/// Edges that DOT's `{a b} -- {c d}` may stand for, with the vertices gone through to find them.
const EXPANSION: u64 = VERTICES;
/// Levels of XML elements, of brackets or of DOT subgraphs. The parsers recurse, and must fit a small stack.
const DEPTH: usize = 200;

pub(super) fn bytes(count: u64) -> Result<()> {
    if count > BYTES {
        refuse!("the file is larger than the limit of {} GiB", BYTES >> 30);
    }
    Ok(())
}

/// The most that so many packed bytes may give.
pub(super) fn unpacked(packed: u64) -> u64 {
    FREE_UNPACKING.max(packed.saturating_mul(UNPACKING_RATIO))
}

pub(super) fn vertices(count: u64) -> Result<usize> {
    if count > VERTICES {
        refuse!("{count} vertices are more than the limit of {VERTICES}");
    }
    Ok(count as usize)
}

pub(super) fn edges(count: u64) -> Result<usize> {
    if count > EDGES {
        refuse!("{count} edges are more than the limit of {EDGES}");
    }
    Ok(count as usize)
}

pub(super) fn expansion(count: u64) -> Result<()> {
    if count > EXPANSION {
        refuse!("the edges between subgraphs are more than the limit of {EXPANSION}");
    }
    Ok(())
}

pub(super) fn depth(levels: usize) -> Result<usize> {
    if levels > DEPTH {
        refuse!("the nesting is deeper than the limit of {DEPTH} levels");
    }
    Ok(levels)
}
