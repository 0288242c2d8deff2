//! The part of the graph that decides the distances within a scope, up to a radius.
//!
//! A path of at most r edges between two vertices of the scope stays within r / 2 steps of it. Those further
//! vertices are the *halo*.

use crate::{Graph, Vertex};

const ABSENT: u32 = u32::MAX;

/// The subgraph on a scope and a halo around it. The scope's vertices take the first positions.
#[derive(Default)]
pub(super) struct Region {
    vertices: Vec<Vertex>,
    scope: usize,
    /// The position of each vertex of the graph.
    positions: Vec<u32>,
    starts: Vec<usize>,
    neighbours: Vec<u32>,
}

impl Region {
    /// Gathers every path of at most `radius` edges between vertices of `scope`.
    pub fn gather(&mut self, graph: &Graph, scope: &[Vertex], radius: usize) {
        self.positions.resize(graph.vertex_count(), ABSENT);
        self.vertices.drain(..).for_each(|v| self.positions[v as usize] = ABSENT);
        scope.iter().for_each(|&v| self.enter(v));
        self.scope = scope.len();
        let mut layer = 0..scope.len();
        for _ in 0..radius / 2 {
            if layer.is_empty() {
                break;
            }
            for i in layer.clone() {
                graph.neighbours(self.vertices[i]).iter().for_each(|&v| self.enter(v));
            }
            layer = layer.end..self.vertices.len();
        }

        self.neighbours.clear();
        self.starts.clear();
        self.starts.push(0);
        for &u in &self.vertices {
            // A hub at the rim has far more neighbours than the region has vertices.
            if graph.degree(u) > 8 * self.vertices.len() {
                let adjacent = self.vertices.iter().zip(0..).filter(|&(&v, _)| graph.adjacent(u, v));
                self.neighbours.extend(adjacent.map(|(_, position)| position));
            } else {
                let positions = graph.neighbours(u).iter().map(|&v| self.positions[v as usize]);
                self.neighbours.extend(positions.filter(|&position| position != ABSENT));
            }
            self.starts.push(self.neighbours.len());
        }
    }

    #[inline]
    fn enter(&mut self, v: Vertex) {
        if self.positions[v as usize] == ABSENT {
            self.positions[v as usize] = self.vertices.len() as u32;
            self.vertices.push(v);
        }
    }

    /// The vertices of the scope, in order.
    pub fn scope(&self) -> &[Vertex] {
        &self.vertices[..self.scope]
    }

    /// The number of vertices, with the halo.
    pub fn len(&self) -> usize {
        self.vertices.len()
    }

    /// The position of `v`, if it is in the scope.
    pub fn position(&self, v: Vertex) -> Option<usize> {
        self.positions
            .get(v as usize)
            .map(|&position| position as usize)
            .filter(|&position| position < self.scope)
    }

    #[inline]
    pub fn neighbours(&self, position: usize) -> impl Iterator<Item = usize> + '_ {
        self.neighbours[self.starts[position]..self.starts[position + 1]].iter().map(|&v| v as usize)
    }
}
