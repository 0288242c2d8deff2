//! A linear layout: the vertices that are not excluded, in the order of a pass. A *position* is an index into it.

use crate::search::Plan;
use crate::{Graph, Vertex};

const EXCLUDED: usize = usize::MAX;

#[derive(Clone)]
pub(super) struct Layout<'a> {
    pub plan: &'a Plan,
    pub vertices: Vec<Vertex>,
    positions: Vec<usize>,
}

impl<'a> Layout<'a> {
    pub fn new(plan: &'a Plan, vertices: Vec<Vertex>) -> Self {
        let mut positions = vec![EXCLUDED; plan.graph().vertex_count()];
        vertices.iter().enumerate().for_each(|(position, &v)| positions[v as usize] = position);
        Self { plan, vertices, positions }
    }

    pub fn graph(&self) -> &'a Graph {
        self.plan.graph()
    }

    pub fn len(&self) -> usize {
        self.vertices.len()
    }

    pub fn position(&self, v: Vertex) -> Option<usize> {
        Some(self.positions[v as usize]).filter(|&position| position != EXCLUDED)
    }

    /// The positions of the neighbours of the vertex at `position`, from `first` on.
    pub fn neighbours(&self, position: usize, first: usize) -> impl Iterator<Item = usize> {
        let all = self.graph().neighbours(self.vertices[position]).iter();
        all.filter_map(|&v| self.position(v)).filter(move |&other| other >= first)
    }
}
