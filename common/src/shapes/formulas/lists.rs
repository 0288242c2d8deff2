//! Sorted lists of neighbours. Where degrees fall along the vertices, each has few *earlier* neighbours.

use std::cmp::Reverse;
use std::ops::Range;

use crate::{Graph, Vertex};

#[derive(Default)]
pub(super) struct Lists {
    /// For each vertex: where its list starts in `ends`, where its later neighbours start, and where it stops.
    places: Vec<[u32; 3]>,
    ends: Vec<u32>,
}

impl Lists {
    /// The graph without its excluded vertices, renumbered by falling degree, and the vertex that has each number.
    pub fn ranked(graph: &Graph, excluded: &[Vertex]) -> (Self, Vec<Vertex>) {
        let mut ranks = vec![Some(0); graph.vertex_count()];
        excluded.iter().for_each(|&v| ranks[v as usize] = None);
        let mut vertices: Vec<_> = graph.vertices().filter(|&v| ranks[v as usize].is_some()).collect();
        vertices.sort_by_key(|&v| Reverse(graph.degree(v)));
        vertices.iter().zip(0..).for_each(|(&v, rank)| ranks[v as usize] = Some(rank));
        let (mut lists, mut list) = (Self::default(), Vec::new());
        for &v in &vertices {
            list.extend(graph.neighbours(v).iter().filter_map(|&u| ranks[u as usize]));
            list.sort_unstable();
            lists.push(list.drain(..));
        }
        (lists, vertices)
    }

    /// Adds a vertex with these neighbours, which are in order.
    pub fn push(&mut self, neighbours: impl Iterator<Item = u32>) {
        let (v, start) = (self.places.len() as u32, self.ends.len());
        self.ends.extend(neighbours);
        let later = start + self.ends[start..].partition_point(|&u| u < v);
        self.places.push([start, later, self.ends.len()].map(|place| place as u32));
    }

    pub fn clear(&mut self) {
        self.places.clear();
        self.ends.clear();
    }

    pub fn len(&self) -> usize {
        self.places.len()
    }

    pub fn arc_count(&self) -> usize {
        self.ends.len()
    }

    pub fn vertices(&self) -> Range<usize> {
        0..self.len()
    }

    #[inline(always)]
    pub fn all(&self, v: usize) -> impl DoubleEndedIterator<Item = usize> + ExactSizeIterator + Clone {
        self.between(self.places[v][0], self.places[v][2])
    }

    #[inline(always)]
    pub fn earlier(&self, v: usize) -> impl ExactSizeIterator<Item = usize> {
        self.between(self.places[v][0], self.places[v][1])
    }

    #[inline(always)]
    pub fn later(&self, v: usize) -> impl ExactSizeIterator<Item = usize> {
        self.between(self.places[v][1], self.places[v][2])
    }

    /// The earlier neighbours, each with a number below `arc_count` for its edge.
    #[inline(always)]
    pub fn edges(&self, v: usize) -> impl Iterator<Item = (usize, usize)> {
        self.earlier(v).zip(self.places[v][0] as usize..)
    }

    #[inline(always)]
    pub fn degree(&self, v: usize) -> usize {
        (self.places[v][2] - self.places[v][0]) as usize
    }

    #[inline(always)]
    fn between(
        &self,
        from: u32,
        to: u32,
    ) -> impl DoubleEndedIterator<Item = usize> + ExactSizeIterator + Clone {
        self.ends[from as usize..to as usize].iter().map(|&v| v as usize)
    }
}
