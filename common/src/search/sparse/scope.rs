//! When a row goes on as a dense one.
//!
//! Bitsets prune more, and a step on them does not grow with the number of ones. But their tables must be built for
//! each scope, which pays only if there is room for many more ones, and few vertices are within reach.

use super::node::Node;
use super::walk::Walk;
use crate::Vertex;
use crate::search::pending::DenseRow;
use crate::search::{Plan, dense};

/// With room for so many more ones, tables always pay.
const ALWAYS: usize = 64;
/// Otherwise the scope, and the vertices around it that decide its distances, may have so many arcs for each vertex
/// that the scope may have.
const ARCS: usize = 8;

/// The most vertices for which tables pay, with room for `budget` more ones.
#[inline]
pub(super) fn limit(plan: &Plan, budget: usize) -> usize {
    // Connected sets leave nothing to prune, unless a branch may skip a cut vertex.
    let prunes = plan.condition().uses_distances() || plan.is_block_graph();
    let limit = match budget {
        ALWAYS.. => dense::MAX_VERTICES,
        13.. if prunes => 2048,
        6.. if prunes => 512,
        _ => 0,
    };
    limit.min(plan.dense_limit)
}

/// The ones and the free vertices within `budget` steps of them, in order, if tables for those would pay.
pub(super) fn find(plan: &Plan, node: &Node, budget: usize, walk: &mut Walk) -> Option<Vec<Vertex>> {
    let (graph, limit) = (&*node.graph, limit(plan, budget));
    let arcs = if budget < ALWAYS { ARCS * limit.max(dense::SMALL) } else { usize::MAX };
    walk.start(graph, node.ones());
    for _ in 0..budget {
        if !walk.spread(graph, 1, arcs, |v| node.is_free(v)) || walk.reached().len() > limit {
            return None;
        } else if walk.last_layer().is_empty() {
            break;
        }
    }
    let size = walk.reached().len();
    if budget < ALWAYS && plan.condition().uses_distances() {
        walk.rewind().spread(graph, (plan.window().max - 1) / 2, 2 * arcs, |_| true).then_some(())?;
    }
    Some(node.vertices(walk.reached()[..size].iter().copied()))
}

/// The row of `node` on such a scope, unless the scope lacks an included vertex.
pub(super) fn row(plan: &Plan, node: &Node, scope: &[Vertex]) -> Option<DenseRow> {
    let (include, ones) = (&plan.query().include, node.vertices(node.ones().iter().copied()));
    let is_one = |v: &Vertex| ones.binary_search(v).is_ok() || include.binary_search(v).is_ok();
    include.iter().all(|v| scope.binary_search(v).is_ok()).then(|| DenseRow {
        ones: scope.iter().copied().filter(is_one).collect(),
        free: scope.iter().copied().filter(|v| !is_one(v)).collect(),
        branches: Vec::new(),
    })
}
