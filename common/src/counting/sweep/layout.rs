//! A linear layout: the vertices that one pass decides, in its order. A *position* is an index into it.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::search::Plan;
use crate::{Graph, Vertex};

pub(super) struct Layout {
    pub plan: Arc<Plan>,
    pub vertices: Vec<Vertex>,
    positions: FxHashMap<Vertex, usize>,
    /// The positions of each one's neighbours, from its start to the next.
    starts: Vec<usize>,
    adjacent: Vec<usize>,
}

impl Layout {
    /// Costs in proportion to the layout and its edges, however large the graph.
    pub fn new(plan: Arc<Plan>, vertices: Vec<Vertex>) -> Self {
        let positions: FxHashMap<_, _> = vertices.iter().copied().zip(0..).collect();
        let (graph, mut starts, mut adjacent) = (plan.graph(), vec![0], Vec::new());
        for &v in &vertices {
            match graph.degree(v) > 4 * vertices.len() {
                true => {
                    adjacent.extend((0..vertices.len()).filter(|&other| graph.adjacent(v, vertices[other])))
                }
                false => adjacent.extend(graph.neighbours(v).iter().filter_map(|u| positions.get(u))),
            }
            starts.push(adjacent.len());
        }
        Self { plan, vertices, positions, starts, adjacent }
    }

    pub fn graph(&self) -> &Graph {
        self.plan.graph()
    }

    pub fn len(&self) -> usize {
        self.vertices.len()
    }

    pub fn position(&self, v: Vertex) -> Option<usize> {
        self.positions.get(&v).copied()
    }

    pub fn positions(&self, vertices: &[Vertex]) -> impl Iterator<Item = usize> {
        vertices.iter().filter_map(|&v| self.position(v))
    }

    /// The positions of the neighbours of the vertex at `position`, from `first` on.
    pub fn neighbours(&self, position: usize, first: usize) -> impl Iterator<Item = usize> {
        let all = &self.adjacent[self.starts[position]..self.starts[position + 1]];
        all.iter().copied().filter(move |&other| other >= first)
    }
}
