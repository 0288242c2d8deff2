//! Orders for the connected sets of small dense graphs, by the rank of their cuts.
//!
//! The *cut-rank* is the rank over GF(2) of the matrix of edges between the decided and the undecided vertices. In a
//! dense graph with structure, it follows the number of states far better than the size of the frontier does. With
//! four and a half rows of the 9x9 rook graph decided, 40 vertices are on the frontier, and the rank is 10.
//!
//! A basis of the rows is carried from cut to cut, so a vertex costs about the square of the rank.

use rand::Rng;
use rand::seq::SliceRandom;

use crate::{Graph, Vertex};

/// The bits of state for each unit of rank, in eighths.
pub(super) const EIGHTHS: usize = 14;

/// Whether a graph is small enough for this, and so dense that it may pay.
pub(super) fn suits(graph: &Graph) -> bool {
    graph.vertex_count() <= 128 && graph.edge_count() >= 4 * graph.vertex_count()
}

#[derive(Clone, Default)]
struct Cut {
    decided: u128,
    basis: Vec<u128>,
}

impl Cut {
    /// Becomes `before` with one more vertex decided.
    fn after(&mut self, before: &Self, v: Vertex, neighbours: u128) {
        self.decided = before.decided | 1 << v;
        self.basis.clear();
        for row in before.basis.iter().chain([&neighbours]) {
            let rest = self.basis.iter().fold(row & !self.decided, |rest, row| rest.min(rest ^ row));
            self.basis.extend(Some(rest).filter(|&rest| rest != 0));
        }
    }
}

fn neighbours(graph: &Graph, v: Vertex) -> u128 {
    graph.neighbours(v).iter().fold(0, |set, u| set | 1 << u)
}

/// The rank after each of these vertices.
pub(super) fn profile(graph: &Graph, order: &[Vertex]) -> Vec<usize> {
    let mut cut = Cut::default();
    let after = |&v: &Vertex| {
        cut.after(&cut.clone(), v, neighbours(graph, v));
        cut.basis.len()
    };
    order.iter().map(after).collect()
}

/// Always takes a vertex that leaves the least rank, and of those one with the most decided neighbours. Also returns
/// the work.
pub(super) fn greedy(graph: &Graph, rng: &mut impl Rng) -> (Vec<Vertex>, usize) {
    let mut left: Vec<_> = graph.vertices().map(|v| (v, neighbours(graph, v))).collect();
    left.shuffle(rng);
    let (mut cut, mut next, mut order, mut work) = (Cut::default(), Cut::default(), Vec::new(), 0);
    while let Some(best) = (0..left.len()).min_by_key(|&index| {
        let (v, neighbours) = left[index];
        next.after(&cut, v, neighbours);
        (next.basis.len(), (neighbours & cut.decided).count_zeros())
    }) {
        work += left.len() * (20 + cut.basis.len().pow(2));
        let (v, neighbours) = left.swap_remove(best);
        cut.after(&cut.clone(), v, neighbours);
        order.push(v);
    }
    (order, work)
}
