//! Undirected simple graphs with named vertices.

mod adjacency;
pub(crate) mod bfs;
pub mod classes;
mod geodesics;
mod names;

pub use geodesics::{Geodesics, Paths};
pub use names::Names;

/// A vertex, by its position among the graph's names.
pub type Vertex = u32;

/// Why a list of edges is not a graph.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum GraphError {
    /// An edge ends at a position that has no name.
    #[error("an edge ends at vertex {vertex}, but the graph has only {count} vertices")]
    NoSuchVertex {
        /// The position.
        vertex: Vertex,
        /// How many vertices there are.
        count: usize,
    },
}

/// An undirected simple graph, as sorted lists of neighbours.
///
/// ```
/// use wildsets_common::Graph;
///
/// let path = Graph::new(["a", "b", "c"].iter().collect(), &[(0, 1), (2, 1), (1, 0)])?;
/// assert_eq!(path.edge_count(), 2);
/// assert_eq!(path.neighbours(1), [0, 2]);
/// assert_eq!((&path.names()[2], path.names().find("a")), ("c", Some(0)));
/// # Ok::<(), wildsets_common::graph::GraphError>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Graph {
    names: Names,
    starts: Vec<usize>,
    neighbours: Vec<Vertex>,
}

impl Graph {
    /// The graph on `names` with these edges. Direction, loops and repeats are dropped.
    pub fn new(names: Names, edges: &[(Vertex, Vertex)]) -> Result<Self, GraphError> {
        let count = names.len();
        if let Some(vertex) = edges.iter().map(|&(u, v)| u.max(v)).find(|&v| v as usize >= count) {
            return Err(GraphError::NoSuchVertex { vertex, count });
        }
        let (starts, neighbours) = adjacency::lists(count, edges);
        Ok(Self { names, starts, neighbours })
    }

    /// Like [`Graph::new`], on `count` vertices named `0`, `1` and so on.
    pub fn numbered(count: usize, edges: &[(Vertex, Vertex)]) -> Result<Self, GraphError> {
        Self::new(Names::numbered(0..count), edges)
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.names.len()
    }

    /// The number of edges.
    pub fn edge_count(&self) -> usize {
        self.neighbours.len() / 2
    }

    /// Every vertex, in order.
    pub fn vertices(&self) -> std::ops::Range<Vertex> {
        0..self.vertex_count() as Vertex
    }

    /// Every edge once, with the lesser end first, in order.
    pub fn edges(&self) -> impl Iterator<Item = (Vertex, Vertex)> + '_ {
        self.vertices().flat_map(|u| self.neighbours(u).iter().filter(move |&&v| u < v).map(move |&v| (u, v)))
    }

    /// The neighbours of `v`, in order.
    #[inline]
    pub fn neighbours(&self, v: Vertex) -> &[Vertex] {
        &self.neighbours[self.starts[v as usize]..self.starts[v as usize + 1]]
    }

    /// The number of neighbours of `v`.
    #[inline]
    pub fn degree(&self, v: Vertex) -> usize {
        self.neighbours(v).len()
    }

    /// Whether an edge joins `u` and `v`.
    pub fn adjacent(&self, u: Vertex, v: Vertex) -> bool {
        self.neighbours(u).binary_search(&v).is_ok()
    }

    /// The names of the vertices.
    pub fn names(&self) -> &Names {
        &self.names
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn direction_loops_and_repeats_are_dropped() {
        let graph = Graph::numbered(5, &[(2, 1), (1, 2), (3, 3), (0, 2), (2, 1)]).unwrap();
        assert_eq!(graph.edges().collect::<Vec<_>>(), [(0, 2), (1, 2)]);
        assert_eq!(graph.neighbours(2), [0, 1]);
        assert_eq!((graph.vertex_count(), graph.edge_count(), graph.degree(3)), (5, 2, 0));
    }

    #[test]
    fn an_edge_to_nowhere_is_refused() {
        assert_eq!(Graph::numbered(2, &[(0, 2)]), Err(GraphError::NoSuchVertex { vertex: 2, count: 2 }));
    }
}
