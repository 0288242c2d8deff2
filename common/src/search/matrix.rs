//! The adjacency matrix of a small graph, on which breadth-first search costs the same however dense it is.

use super::bits;
use crate::{Graph, Vertex};

/// Each vertex with its neighbours, as a set.
pub(super) struct Matrix(Vec<Vec<u64>>);

impl Matrix {
    pub fn new(graph: &Graph) -> Self {
        let closed = |v| bits::collect(graph.vertex_count(), graph.neighbours(v).iter().copied().chain([v]));
        Self(graph.vertices().map(closed).collect())
    }

    pub fn closed(&self, v: Vertex) -> &[u64] {
        &self.0[v as usize]
    }

    /// The vertices at each distance from `source`.
    pub fn layers(&self, source: Vertex) -> Vec<Vec<u64>> {
        let mut seen = bits::collect(self.0.len(), [source]);
        let first = Some(seen.clone());
        let next = |layer: &Vec<u64>| {
            let mut next = bits::empty(self.0.len());
            bits::iter(layer).for_each(|v| bits::add_all(&mut next, self.closed(v)));
            next.iter_mut().zip(&seen).for_each(|(word, seen)| *word &= !seen);
            bits::add_all(&mut seen, &next);
            next.iter().any(|&word| word != 0).then_some(next)
        };
        std::iter::successors(first, next).collect()
    }
}
