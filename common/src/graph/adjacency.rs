//! Turns a list of edges into sorted lists of neighbours.
//!
//! Moving each arc to its vertex would miss the cache each time on a large graph. So arcs are distributed to blocks of
//! consecutive vertices, and each block is sorted while it fits the cache. An arc takes one word, with its tail's
//! place in the block above its head, so the lists are made in place.

use super::Vertex;

/// A block has at most 2 to this many vertices.
const BLOCK_BITS: u32 = 10;

/// Where the list of each of `count` vertices starts, and all the lists. Loops and repeats are dropped.
pub(super) fn lists(count: usize, edges: &[(Vertex, Vertex)]) -> (Vec<usize>, Vec<Vertex>) {
    let head_bits = (usize::BITS - count.saturating_sub(1).leading_zeros()).min(Vertex::BITS);
    let block_bits = BLOCK_BITS.min(Vertex::BITS - head_bits);
    let proper = || edges.iter().filter(|(u, v)| u != v);
    let block = |u: Vertex| (u >> block_bits) as usize;

    // Each block's start moves up as it is filled, and so becomes its end.
    let mut ends = vec![0; (count >> block_bits) + 2];
    proper().for_each(|&(u, v)| [u, v].into_iter().for_each(|end| ends[block(end) + 1] += 1));
    (1..ends.len()).for_each(|block| ends[block] += ends[block - 1]);
    let mut arcs: Vec<Vertex> = vec![0; ends[ends.len() - 1]];
    for &(u, v) in proper() {
        for (tail, head) in [(u, v), (v, u)] {
            let end = &mut ends[block(tail)];
            arcs[*end] = (u64::from(tail & ((1 << block_bits) - 1)) << head_bits) as Vertex | head;
            *end += 1;
        }
    }

    let (mut starts, mut start, mut kept) = (vec![0; count + 1], 0, 0);
    let mut scratch = Vec::new();
    for (block, &end) in ends.iter().enumerate() {
        sort(&mut arcs[start..end], &mut scratch);
        let mut last = u64::MAX;
        for place in start..end {
            let arc = u64::from(arcs[place]);
            if arc != last {
                starts[(block << block_bits) + (arc >> head_bits) as usize + 1] += 1;
                arcs[kept] = (arc & ((1 << head_bits) - 1)) as Vertex;
                (kept, last) = (kept + 1, arc);
            }
        }
        start = end;
    }
    (0..count).for_each(|v| starts[v + 1] += starts[v]);
    arcs.truncate(kept);
    arcs.shrink_to_fit();
    (starts, arcs)
}

/// A radix sort, by bytes from the lowest, unless the arcs are too few to gain by it or too many for the cache.
fn sort(arcs: &mut [Vertex], scratch: &mut Vec<Vertex>) {
    if !(1 << 10..1 << 20).contains(&arcs.len()) {
        return arcs.sort_unstable();
    }
    scratch.resize(arcs.len(), 0);
    let mut places = [[0u32; 256]; 4];
    for arc in arcs.iter() {
        places.iter_mut().zip(arc.to_le_bytes()).for_each(|(counts, byte)| counts[usize::from(byte)] += 1);
    }
    // After an even number of passes, the arcs are back where they were.
    let (mut from, mut to) = (arcs, &mut scratch[..]);
    for (places, shift) in places.iter_mut().zip([0, 8, 16, 24]) {
        places.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
        for &arc in from.iter() {
            let place = &mut places[usize::from((arc >> shift) as u8)];
            to[*place as usize] = arc;
            *place += 1;
        }
        (from, to) = (to, from);
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use rand::Rng;

    use super::*;
    use crate::testing::seeded;

    #[test]
    fn the_lists_are_those_of_a_sorted_set_of_arcs() {
        let mut rng = seeded(16);
        for count in [1, 2, 3, 64, 1023, 1024, 1025, 5000, (1 << 22) + 1] {
            let mut vertex = || if rng.random_bool(0.1) { count - 1 } else { rng.random_range(0..count) };
            let edges: Vec<_> = (0..3000).map(|_| (vertex(), vertex())).collect();
            let arcs: BTreeSet<_> =
                edges.iter().filter(|(u, v)| u != v).flat_map(|&(u, v)| [(u, v), (v, u)]).collect();
            let (starts, neighbours) = lists(count as usize, &edges);
            let list = |u: Vertex| &neighbours[starts[u as usize]..starts[u as usize + 1]];
            assert!((0..count).flat_map(|u| list(u).iter().map(move |&v| (u, v))).eq(arcs), "{count}");
        }
    }
}
