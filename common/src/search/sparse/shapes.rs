//! Counts by shape the sons that `pairs` finds, without listing their twos. A son costs the neighbours of its new one,
//! the classes of twos, and its gains and clashes, which [the search](crate::search) defines.

use super::node::Node;
use super::ranked::{Rank, Ranked};
use crate::search::{Batch, Keep};
use crate::shapes::{Adjacency, RowCounter, Son};
use crate::{Vertex, Window};

pub(super) struct Shapes {
    window: Window,
    /// Made when it is first needed.
    counter: Option<Box<RowCounter>>,
    /// Whether the counter has the row open whose sons come next.
    is_open: bool,
}

impl Shapes {
    pub fn new(window: Window) -> Self {
        Self { window, counter: None, is_open: false }
    }

    #[inline(always)]
    pub fn serves(&self, keep: Keep) -> bool {
        keep.counts_shapes(self.window)
    }

    /// Whether a search that is to `keep` this needs every clash listed. Shapes need only their number by class.
    #[inline(always)]
    pub fn lists_clashes(&self, keep: Keep) -> bool {
        keep.lists() && !(keep == Keep::Shapes && self.serves(keep))
    }

    /// Says that the next son is of another row.
    #[inline]
    pub fn leave_row(&mut self) {
        self.is_open = false;
    }

    /// Counts a son of `node`, whose one has just left the `simple` vertices.
    #[inline(never)]
    pub fn add(&mut self, node: &Node, simple: &[Rank], son: &Son<'_>, batch: &mut Batch) {
        let (graph, tally) = (&*node.graph, &mut batch.shapes);
        let counter =
            self.counter.get_or_insert_with(|| RowCounter::new(graph.len() - 1, graph.len(), self.window));
        if !std::mem::replace(&mut self.is_open, true) {
            counter.close(graph, tally);
            counter.prepare(batch.keep == Keep::Orbits, tally);
            counter.open_row(graph, node.ones(), simple.iter().copied().chain([son.one]));
        }
        counter.add_son(graph, son, tally);
    }

    /// Puts in the batch whatever has been counted and is not there yet.
    pub fn settle(&mut self, node: &Node, batch: &mut Batch) {
        self.leave_row();
        self.counter.iter_mut().for_each(|counter| counter.close(&*node.graph, &mut batch.shapes));
    }
}

impl Adjacency for Ranked {
    #[inline(always)]
    fn neighbours(&self, v: Rank) -> &[Rank] {
        self.neighbours(v)
    }

    #[inline(always)]
    fn vertex(&self, v: Rank) -> Vertex {
        self.vertex(v)
    }
}
