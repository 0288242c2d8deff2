//! A good arborescence, which shows where to branch. For connected sets it is also offered to the ranking.
//!
//! Takahashi and Matsuyama's heuristic joins on the nearest vertex with a prize, again and again. It keeps to the arcs
//! that the dual ascent has saturated, as Wong's does. Strong pruning (Johnson, Minkoff and Phillips) then cuts off
//! each branch that costs more than it wins. Nothing that is proven rests on the result.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::ascent::Digraph;
use super::{INFINITE, Value};

pub(super) struct Tree {
    /// Each comes after its father, and the root first.
    pub vertices: Vec<usize>,
    /// How many sons each vertex of the digraph has.
    pub sons: Vec<u32>,
    /// The arc into each vertex of the tree.
    arcs: Vec<usize>,
    holds: Vec<bool>,
}

impl Tree {
    /// A tree of the arcs that are `usable`.
    pub fn new(graph: &Digraph, usable: impl Fn(usize) -> bool) -> Self {
        let count = graph.len();
        let (sons, arcs, holds) = (vec![0; count], vec![0; count], vec![false; count]);
        let mut tree = Self { vertices: vec![graph.root], sons, arcs, holds };
        tree.holds[graph.root] = true;
        tree.join_prizes(graph, usable);
        tree.prune(graph);
        tree
    }

    pub fn holds(&self, v: usize) -> bool {
        self.holds[v]
    }

    fn father(&self, graph: &Digraph, v: usize) -> usize {
        graph.tails[self.arcs[v]] as usize
    }

    fn join_prizes(&mut self, graph: &Digraph, usable: impl Fn(usize) -> bool) {
        let mut distances = vec![INFINITE; graph.len()];
        distances[graph.root] = 0;
        let mut heap = BinaryHeap::from([(Reverse(0), graph.root)]);
        while let Some((Reverse(distance), mut v)) = heap.pop() {
            if distance > distances[v] {
                continue;
            }
            if graph.prizes[v] > 0 && !self.holds[v] {
                let start = self.vertices.len();
                while !std::mem::replace(&mut self.holds[v], true) {
                    self.vertices.push(v);
                    distances[v] = 0;
                    heap.push((Reverse(0), v));
                    v = self.father(graph, v);
                }
                self.vertices[start..].reverse();
                continue;
            }
            for (head, arc) in graph.arcs_from(v).filter(|&(_, arc)| usable(arc)) {
                if distance + graph.costs[arc] < distances[head] {
                    (distances[head], self.arcs[head]) = (distance + graph.costs[arc], arc);
                    heap.push((Reverse(distances[head]), head));
                }
            }
        }
    }

    fn prune(&mut self, graph: &Digraph) {
        let mut worth = graph.prizes.clone();
        for &v in self.vertices[1..].iter().rev() {
            let (father, net) = (self.father(graph, v), worth[v] - graph.costs[self.arcs[v]]);
            self.holds[v] = net > 0;
            worth[father] = (worth[father] + net.max(0)).min(INFINITE);
        }
        for &v in &self.vertices[1..] {
            let father = self.father(graph, v);
            self.holds[v] &= self.holds[father];
            self.sons[father] += u32::from(self.holds[v]);
        }
        self.vertices.retain(|&v| self.holds[v]);
    }

    /// Takes off leaves, the lowest `merit` first, while `take_off` agrees. Those that must be reached stay.
    pub fn shrink(
        &mut self,
        graph: &Digraph,
        merit: impl Fn(usize) -> Value,
        mut take_off: impl FnMut(usize) -> bool,
    ) {
        let leaf = |sons: &[u32], v: usize| {
            (sons[v] == 0 && graph.prizes[v] < INFINITE).then(|| (Reverse(merit(v)), v))
        };
        let mut leaves: BinaryHeap<_> = self.vertices.iter().filter_map(|&v| leaf(&self.sons, v)).collect();
        while let Some((_, v)) = leaves.pop().filter(|&(_, v)| take_off(v)) {
            let father = self.father(graph, v);
            self.holds[v] = false;
            self.sons[father] -= 1;
            leaves.extend(leaf(&self.sons, father));
        }
        self.vertices.retain(|&v| self.holds[v]);
    }

    /// Adds the neighbours that `take` agrees to, the highest `merit` first.
    pub fn extend(
        &mut self,
        graph: &Digraph,
        merit: impl Fn(usize) -> Value,
        mut take: impl FnMut(usize) -> bool,
    ) {
        let (mut seen, mut heap, mut done) = (self.holds.clone(), BinaryHeap::new(), 0);
        loop {
            for (head, arc) in self.vertices[done..].iter().flat_map(|&v| graph.arcs_from(v)) {
                if !std::mem::replace(&mut seen[head], true) {
                    heap.push((merit(head), head, arc));
                }
            }
            done = self.vertices.len();
            let Some((_, v, arc)) = heap.pop() else { return };
            if take(v) {
                (self.holds[v], self.arcs[v]) = (true, arc);
                self.sons[graph.tails[arc] as usize] += 1;
                self.vertices.push(v);
            }
        }
    }
}
