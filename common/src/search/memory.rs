//! The memory that a plan and its search take, for a head that must keep within a limit.

use super::reference::{self, Reference};
use super::superclause::Formula;
use super::{Plan, dense, sparse};

/// For each vertex: the end of its name, and its places in the graph and among the roots, and its entries and
/// padding in the ranked copy.
const VERTEX_BYTES: usize = 52;
/// For each edge: its two arcs, in the graph and in the copy.
const EDGE_BYTES: usize = 16;

#[doc(hidden)]
impl Plan {
    /// About how many bytes the plan holds, with its graph.
    pub fn memory(&self) -> u64 {
        let (graph, query) = (self.graph(), self.query());
        let names: usize = graph.names().iter().map(str::len).sum();
        let weights = query.weights.as_ref().map_or(0, |weights| 2 * size_of_val(&weights.of[..]));
        let fixed = size_of::<u32>() * (query.include.capacity() + query.exclude.capacity());
        let engine = match self.reference() {
            Some(Reference::Superclauses(formula)) => formula.memory(),
            Some(Reference::Levels(_)) => size_of::<u32>() * graph.vertex_count().pow(2),
            None => 0,
        };
        let lists = VERTEX_BYTES * graph.vertex_count() + EDGE_BYTES * graph.edge_count();
        (names + lists + weights + fixed + engine) as u64
    }

    /// About the most bytes that a stack takes for its tables and its breadth-first searches.
    pub fn stack_memory(&self) -> u64 {
        let (vertices, edges) = (self.graph().vertex_count(), self.graph().edge_count());
        // The widest tables pay only for large sets.
        let scope = if vertices > 2048 && self.window().max >= 64 { dense::MAX_VERTICES } else { 2048 };
        // A ball takes about a byte and a half for each vertex.
        let balls = if self.condition().uses_distances() { vertices.saturating_mul(2 * vertices) } else { 0 };
        dense::table_bytes(scope) + (64 * vertices + 16 * edges + balls.min(sparse::CACHE_BYTES)) as u64
    }

    /// The most bytes that the superclause engine takes while it prepares a graph of so many vertices.
    pub fn most_formula_memory(vertices: usize) -> u64 {
        if vertices > reference::MAX_VERTICES { 0 } else { Formula::most_memory(vertices) as u64 }
    }
}
