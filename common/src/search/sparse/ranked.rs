//! The graph with its vertices renumbered in the order of the roots.
//!
//! The sets of a root hold later roots only. With lists sorted by rank, a vertex's later neighbours are the end
//! of its list, and the hubs, which come first, are skipped without a look.

use crate::Vertex;
use crate::query::Weights;
use crate::search::Plan;

/// A vertex by its place in the order: first the excluded vertices, then the roots. Rank 0 is no vertex.
pub(super) type Rank = u32;

/// Four neighbours. Lists are padded in front with rank 0, so that on a road network, where four is enough,
/// the processor can predict every loop over them.
pub(super) type Quad = [Rank; 4];

#[derive(Debug)]
pub(in crate::search) struct Ranked {
    vertices: Vec<Vertex>,
    ranks: Vec<Rank>,
    /// For each rank, its first quad and its degree.
    lists: Vec<(u32, u32)>,
    quads: Vec<Quad>,
    /// For each rank, the greatest degree from there on.
    greatest_degrees: Vec<u32>,
    excluded: u32,
    /// Empty if the query has no weights.
    weights: Vec<u128>,
    /// As in the plan.
    pub is_portable: bool,
}

impl Ranked {
    pub fn new(plan: &Plan) -> Self {
        let (graph, query) = (plan.graph(), plan.query());
        let vertices = [&[Vertex::MAX], &query.exclude[..], plan.roots()].concat();
        let (mut ranks, mut lists, mut length) = (vec![0; graph.vertex_count()], vec![(0, 0)], 0);
        // For each vertex, where its next neighbour goes.
        let mut ends = vec![0; graph.vertex_count()];
        for (&v, rank) in vertices[1..].iter().zip(1..) {
            let degree = graph.degree(v);
            lists.push((length as u32, degree as u32));
            length += degree.div_ceil(4);
            (ranks[v as usize], ends[v as usize]) = (rank, 4 * length - degree);
        }
        let mut quads = vec![Quad::default(); length];
        for (&v, rank) in vertices[1..].iter().zip(1..) {
            for &u in graph.neighbours(v) {
                quads.as_flattened_mut()[ends[u as usize]] = rank;
                ends[u as usize] += 1;
            }
        }
        let by_rank = |weights: &Weights| {
            [0].into_iter().chain(vertices[1..].iter().map(|&v| weights.of[v as usize])).collect()
        };
        let weights = query.weights.as_ref().map(by_rank).unwrap_or_default();
        let mut greatest_degrees: Vec<_> = lists.iter().map(|&(_, degree)| degree).collect();
        (1..lists.len())
            .rev()
            .for_each(|v| greatest_degrees[v - 1] = greatest_degrees[v - 1].max(greatest_degrees[v]));
        Self {
            vertices,
            ranks,
            lists,
            quads,
            greatest_degrees,
            excluded: query.exclude.len() as u32,
            weights,
            is_portable: plan.is_portable,
        }
    }

    /// The length of a table with an entry for each rank.
    pub(super) fn len(&self) -> usize {
        self.vertices.len()
    }

    #[inline]
    pub(super) fn vertex(&self, v: Rank) -> Vertex {
        self.vertices[v as usize]
    }

    pub(super) fn rank(&self, v: Vertex) -> Rank {
        self.ranks[v as usize]
    }

    /// The rank of the root at position 0.
    pub(super) fn first_root(&self) -> Rank {
        1 + self.excluded
    }

    /// The query must have weights.
    #[inline]
    pub(super) fn weight(&self, v: Rank) -> u128 {
        self.weights[v as usize]
    }

    /// The weight of each rank, or none if the query has none.
    #[inline]
    pub(super) fn weights(&self) -> &[u128] {
        &self.weights
    }

    #[inline]
    pub(super) fn degree(&self, v: Rank) -> usize {
        self.lists[v as usize].1 as usize
    }

    #[inline]
    pub(super) fn greatest_degree_from(&self, first: Rank) -> usize {
        self.greatest_degrees[first as usize] as usize
    }

    #[inline]
    pub(super) fn neighbours(&self, v: Rank) -> &[Rank] {
        let padded = self.quads(v).as_flattened();
        &padded[padded.len() - self.degree(v)..]
    }

    #[inline(always)]
    pub(super) fn quads(&self, v: Rank) -> &[Quad] {
        let (start, degree) = self.lists[v as usize];
        &self.quads[start as usize..][..(degree as usize).div_ceil(4)]
    }

    /// The neighbours of `v` from rank `first` on, perhaps behind a few earlier ranks.
    #[inline(always)]
    pub(super) fn quads_from(&self, v: Rank, first: Rank) -> &[Quad] {
        let quads = self.quads(v);
        if quads.len() <= 2 { quads } else { &quads[quads.partition_point(|quad| quad[3] < first)..] }
    }
}
