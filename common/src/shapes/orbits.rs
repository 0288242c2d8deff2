//! Vertices counted by orbit.

use super::graphlets::{self, orbit_count};
use super::{Shape, ShapeTally};
use crate::{BigUint, Graph, Query, Vertex, Window};

/// In how many sets each vertex lies in each orbit. Orbits have Pržulj's numbers, as in ORCA.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Orbits {
    pub(crate) by_shape: Vec<(Shape, BigUint)>,
    pub(crate) width: usize,
    pub(crate) table: Vec<u128>,
}

impl Orbits {
    /// The most vertices of a set whose orbits have numbers.
    pub const MAX_SIZE: usize = graphlets::MAX_SIZE;

    /// The table has the orbits of the query's bound, even if the graph is smaller.
    #[doc(hidden)]
    pub fn new(tally: &ShapeTally, graph: &Graph, query: &Query) -> Self {
        let width = orbit_count(query.max_size.unwrap_or(usize::MAX));
        let mut table = vec![0; graph.vertex_count() * width];
        for (v, counts) in tally.orbits.lines() {
            table[v as usize * width..][..counts.len()].copy_from_slice(counts);
        }
        Self { by_shape: tally.by_shape(), width, table }
    }

    /// Whether each set of two or more vertices has been credited to as many, as it must.
    #[doc(hidden)]
    pub fn add_up(&self) -> bool {
        let graphlets = self.by_shape.iter().filter(|(shape, _)| shape.vertex_count() > 1);
        let wanted: BigUint = graphlets.map(|(shape, count)| count * shape.vertex_count()).sum();
        let add = |(sum, carries): (u128, u64), &count| {
            let (sum, carries_one) = sum.overflowing_add(count);
            (sum, carries + u64::from(carries_one))
        };
        let (sum, carries) = self.table.iter().fold((0, 0), add);
        (BigUint::from(carries) << u128::BITS) + sum == wanted
    }

    /// The number of orbits: 1, 4, 15 or 73 under a size bound of 2, 3, 4 or 5.
    pub fn orbit_count(&self) -> usize {
        self.width
    }

    /// The count of each orbit for `v`, which is a vertex of the graph.
    pub fn of(&self, v: Vertex) -> &[u128] {
        &self.table[v as usize * self.width..][..self.width]
    }

    /// The same sets by shape.
    pub fn by_shape(&self) -> &[(Shape, BigUint)] {
        &self.by_shape
    }
}

/// A line of counts for each vertex that has been met. A vertex lies in fewer than 2^124 sets of 5, so the counts
/// are right modulo 2^128, whatever is added and subtracted on the way.
#[derive(Debug, Clone, Default)]
pub(super) struct OrbitTally {
    width: usize,
    /// For each vertex, one more than the number of its line, or 0.
    places: Vec<u32>,
    vertices: Vec<Vertex>,
    counts: Vec<u128>,
}

impl OrbitTally {
    /// Comes before any count is added.
    #[inline]
    pub fn prepare(&mut self, vertices: usize, window: Window) {
        if self.vertices.is_empty() {
            self.width = orbit_count(window.max);
        }
        if self.places.is_empty() {
            self.places = vec![0; vertices];
        }
    }

    /// Takes the lines of these vertices, of which the graph has so many in all, in place of any others.
    pub fn set(&mut self, all: usize, window: Window, vertices: Vec<Vertex>, counts: Vec<u128>) {
        let mut places = vec![0; all];
        vertices.iter().zip(1..).for_each(|(&v, place)| places[v as usize] = place);
        *self = Self { width: orbit_count(window.max), places, vertices, counts };
    }

    pub fn fits(&self, v: Vertex, counts: &[u128]) -> bool {
        (v as usize) < self.places.len() && counts.len() <= self.width
    }

    #[inline(always)]
    pub fn add(&mut self, v: Vertex, orbit: usize, count: u128) {
        let at = self.start(v) + orbit;
        self.counts[at] = self.counts[at].wrapping_add(count);
    }

    pub fn add_line(&mut self, v: Vertex, counts: &[u128]) {
        let start = self.start(v);
        self.counts[start..].iter_mut().zip(counts).for_each(|(sum, count)| *sum = sum.wrapping_add(*count));
    }

    #[inline(always)]
    fn start(&mut self, v: Vertex) -> usize {
        if self.places[v as usize] == 0 {
            self.add_vertex(v);
        }
        (self.places[v as usize] as usize - 1) * self.width
    }

    #[cold]
    fn add_vertex(&mut self, v: Vertex) {
        self.vertices.push(v);
        self.places[v as usize] = self.vertices.len() as u32;
        self.counts.resize(self.counts.len() + self.width, 0);
    }

    pub fn merge(&mut self, other: &Self) {
        if self.places.is_empty() {
            return self.clone_from(other);
        }
        other.lines().for_each(|(v, counts)| self.add_line(v, counts));
    }

    pub fn clear(&mut self) {
        self.vertices.drain(..).for_each(|v| self.places[v as usize] = 0);
        self.counts.clear();
    }

    /// Empty if `v` has not been met.
    pub fn line(&self, v: Vertex) -> &[u128] {
        match self.places.get(v as usize) {
            None | Some(0) => &[],
            Some(&place) => &self.counts[(place as usize - 1) * self.width..][..self.width],
        }
    }

    pub fn lines(&self) -> impl Iterator<Item = (Vertex, &[u128])> {
        self.vertices.iter().map(|&v| (v, self.line(v)))
    }
}
