//! The min-fill heuristic for an order of elimination, from which a tree decomposition follows.
//!
//! To eliminate a vertex is to join its neighbours into a clique and take it out. The heuristic takes a vertex with at
//! most two neighbours if there is one, and otherwise one that adds the fewest edges. It gives up if all that are left
//! have more than 32 neighbours. On a cycle, any vertex adds one, and no vertex ever has more than two neighbours.
//! Scores are brought up to date only for the neighbours of the last vertex, which is much faster and nearly as good.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::Rng;
use rustc_hash::FxHashSet;

use crate::counting::{Halt, Meter};
use crate::{Graph, Vertex};

/// No table with a wider separator could be filled.
const WIDEST: usize = 32;

/// The vertices in their order, `last` last, unless all that are left have too many neighbours. Also returns how many
/// came before the first with more than two neighbours: no order does better on those.
pub(super) fn min_fill(
    graph: &Graph,
    last: Option<Vertex>,
    rng: &mut impl Rng,
    meter: &mut Meter,
) -> Result<Option<(Vec<Vertex>, usize)>, Halt> {
    let mut adjacent: Vec<FxHashSet<_>> =
        graph.vertices().map(|v| graph.neighbours(v).iter().copied().collect()).collect();
    let (mut scores, mut queue) = (vec![None; graph.vertex_count()], BinaryHeap::new());
    let (mut order, mut safe, mut changed) = (Vec::new(), None, graph.vertices().collect::<Vec<_>>());
    loop {
        for &v in changed.iter().filter(|&&v| Some(v) != last) {
            let own = &adjacent[v as usize];
            scores[v as usize] = (own.len() <= WIDEST).then(|| {
                let fill_in = |&u: &Vertex| {
                    own.iter().filter(|&&w| u < w && !adjacent[u as usize].contains(&w)).count()
                };
                (
                    if own.len() <= 2 { 0 } else { 1 + own.iter().map(fill_in).sum::<usize>() },
                    rng.random::<u32>(),
                )
            });
            queue.extend(scores[v as usize].map(|score| Reverse((score, v))));
            meter.spend(150 + 4 * own.len().min(WIDEST).pow(2))?;
        }
        let mut entries = std::iter::from_fn(|| queue.pop());
        let Some(Reverse((_, v))) = entries.find(|&Reverse((score, v))| scores[v as usize] == Some(score))
        else {
            break;
        };
        changed = adjacent[v as usize].drain().collect();
        changed.sort_unstable();
        for &u in &changed {
            adjacent[u as usize].remove(&v);
            adjacent[u as usize].extend(changed.iter().filter(|&&w| w != u));
        }
        safe = safe.or((changed.len() > 2).then_some(order.len()));
        scores[v as usize] = None;
        order.push(v);
    }
    let safe = safe.unwrap_or(order.len());
    order.extend(last);
    Ok((order.len() == graph.vertex_count()).then_some((order, safe)))
}
