//! Counts by vertex on the wire and in the state folder.
//!
//! Each slice returns how many of its sets hold each vertex. The head adds these up, and commits the sums with the
//! tally and the pending rows, so every set is counted once. A client gets them when the job is done.

use wildsets_common::counting::VertexTally;
use wildsets_common::rows::Tally;
use wildsets_common::search::Plan;
use wildsets_common::{BigUint, Vertex, Window};

use crate::batch::Bounds;
use crate::convert::Invalid;
use crate::v1::VertexCounts;

/// So many counts take less than 1 MiB.
const PER_MESSAGE: usize = 1 << 15;

/// Whether every vertex is sure to lie in fewer than 2^128 of the sets.
pub fn fits(plan: &Plan) -> bool {
    let graph = plan.graph();
    let degree = graph.vertices().map(|v| graph.degree(v)).max().unwrap_or(0);
    // Members are connected, and a vertex lies in at most (e * degree)^k connected sets with k others.
    let ways = graph.vertex_count().min(3 * degree).max(2) as u128;
    let others = plan.window().max.saturating_sub(1) as u32;
    graph.vertex_count() <= 128 || ways.checked_pow(others).is_some_and(|sets| sets <= u128::MAX / 2)
}

impl VertexCounts {
    /// The message for a count of each vertex in turn.
    pub fn new(counts: impl IntoIterator<Item = u128>) -> Self {
        let mut message = Self::default();
        for (v, sets) in (0..).zip(counts).filter(|&(_, sets)| sets > 0) {
            message.vertices.push(v);
            message.low.push(sets as u64);
            message.high.push((sets >> 64) as u64);
        }
        message
    }

    /// The message for a stretch of a search that [`fits`].
    pub fn of(tally: VertexTally) -> Result<Self, Invalid> {
        let counts: Result<Vec<_>, _> = tally.finish().holding.iter().map(u128::try_from).collect();
        counts.map(Self::new).map_err(|_| Invalid::Rows("a vertex lies in too many sets"))
    }

    /// Checks that each count belongs to a vertex of the graph, and no two to the same.
    pub fn check(&self, bounds: Bounds) -> Result<(), Invalid> {
        let is_sound = [self.low.len(), self.high.len()] == [self.vertices.len(); 2]
            && self.vertices.is_sorted_by(|u, v| u < v)
            && self.vertices.last().is_none_or(|&v| (v as usize) < bounds.vertices);
        is_sound.then_some(()).ok_or(Invalid::Rows("their counts by vertex do not fit the graph"))
    }

    /// Each vertex with its count.
    pub fn iter(&self) -> impl Iterator<Item = (Vertex, u128)> {
        let counts =
            self.high.iter().zip(&self.low).map(|(&high, &low)| u128::from(high) << 64 | u128::from(low));
        self.vertices.iter().copied().zip(counts)
    }

    /// The same counts in short messages. They must have been checked.
    pub fn chunks(&self) -> impl Iterator<Item = Self> {
        let counts = self.low.chunks(PER_MESSAGE).zip(self.high.chunks(PER_MESSAGE));
        (self.vertices.chunks(PER_MESSAGE).zip(counts)).map(|(vertices, (low, high))| Self {
            vertices: vertices.into(),
            low: low.into(),
            high: high.into(),
        })
    }

    /// About how many bytes it takes in memory.
    pub fn memory(&self) -> usize {
        size_of_val(&self.vertices[..]) + size_of_val(&self.low[..]) + size_of_val(&self.high[..])
    }
}

/// Whether these can be the counts by vertex of the sets in `tally`: a set of k vertices is counted k times.
pub(crate) fn add_up(counts: &[(Vertex, u128)], tally: &Tally, window: Window) -> bool {
    let by_size = tally.by_size(window).into_iter().enumerate().map(|(size, sets)| sets * size);
    by_size.sum::<BigUint>() == counts.iter().map(|&(_, sets)| sets).sum()
}

#[cfg(test)]
mod tests {
    use prost::Message;
    use wildsets_common::testing::{grid, star};
    use wildsets_common::{Family, Graph, Query};

    use super::*;

    const BOUNDS: Bounds = Bounds { vertices: 100_000, window: Window { min: 0, max: 3 } };

    #[test]
    fn counts_of_any_size_come_back_from_short_messages() {
        let counts =
            Vec::from_iter((0..BOUNDS.vertices).map(|v| [0, u128::MAX, 1 << 64, u128::MAX - 7][v % 4]));
        let chunks = Vec::from_iter(VertexCounts::new(counts.clone()).chunks());
        assert!(chunks.iter().all(|chunk| chunk.check(BOUNDS).is_ok() && chunk.encoded_len() < 1 << 20));
        assert!(chunks.iter().flat_map(VertexCounts::iter).eq((0..).zip(counts).filter(|&(v, _)| v % 4 > 0)));
    }

    #[test]
    fn unsound_counts_are_refused() {
        let is_sound = |vertices: &[Vertex], low: usize, high: usize| {
            VertexCounts { vertices: vertices.into(), low: vec![1; low], high: vec![0; high] }
                .check(BOUNDS)
                .is_ok()
        };
        assert!(is_sound(&[3, 99_999], 2, 2));
        assert!(!is_sound(&[3, 100_000], 2, 2) && !is_sound(&[3, 3], 2, 2));
        assert!(!is_sound(&[3, 4], 1, 2) && !is_sound(&[3, 4], 2, 1));
    }

    #[test]
    fn a_set_is_counted_once_for_each_of_its_vertices() {
        // The sets {0}, {0, 1}, {0, 2} and {0, 1, 2}.
        let mut tally = Tally::default();
        tally.add(1, 2, 1);
        assert!(add_up(&[(0, 4), (1, 2), (2, 2)], &tally, BOUNDS.window));
        assert!(!add_up(&[(0, 4), (1, 2)], &tally, BOUNDS.window));
    }

    #[test]
    fn a_search_fits_if_its_graph_or_its_sets_are_small() {
        let fit = |graph: Graph, max_size| {
            let mut query = Query::new(Family::Connected);
            query.max_size = max_size;
            fits(&Plan::new(graph.into(), query).unwrap())
        };
        // The hub of a star lies in 2^leaves sets.
        assert!(fit(star(127), None) && !fit(star(128), None));
        assert!(fit(star(2000), Some(12)) && fit(grid(30, 30), Some(36)) && !fit(grid(30, 30), None));
    }
}
