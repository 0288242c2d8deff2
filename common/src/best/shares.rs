//! Shares out the positive edges between free vertices, so that the relaxation has only vertices to gain from.
//!
//! A set that induces an edge holds both its ends. So however the edge's value is parted between them, the set gains
//! no more than the shares of its vertices. The bound is least where the gains are most even, as in Danisch, Chan and
//! Sozio's search for dense subgraphs. So each edge in turn evens out the gains of its ends, in a few passes.
//!
//! Let an edge of value 4 join vertices of values 1 and -5. Halves give gains of 3 and -3, so a bound of 3. With the
//! whole edge at the second, they are 1 and -1.

use super::Value;
use super::ascent::Digraph;

const PASSES: usize = 16;

/// Adds its shares to the gain of each vertex. `shares` come as half of each arc's edge, or 0 where there is nothing
/// to share. A vertex has at most `most` of those edges in a set.
pub(super) fn share_out(graph: &Digraph, shares: &mut [Value], most: usize, gains: &mut [Value]) {
    // A vertex with more edges gains only from its best, and they stay halved.
    let (mut is_hub, mut own) = (vec![false; graph.len()], Vec::new());
    for (v, gain) in gains.iter_mut().enumerate() {
        own.clear();
        own.extend(shares[graph.arcs_into(v)].iter().filter(|&&share| share > 0));
        is_hub[v] = own.len() > most;
        if is_hub[v] {
            own.select_nth_unstable_by(most, |a: &Value, b| b.cmp(a));
        }
        *gain += own.iter().take(most).sum::<Value>();
    }
    let arcs =
        (0..graph.len()).flat_map(|v| graph.arcs_into(v).map(move |arc| (graph.tails[arc] as usize, v, arc)));
    let edges: Vec<_> =
        arcs.filter(|&(u, v, arc)| u < v && shares[arc] > 0 && !is_hub[u] && !is_hub[v]).collect();
    for _ in 0..PASSES {
        for &(u, v, arc) in &edges {
            let twin = graph.twins[arc] as usize;
            let moved = ((gains[u] - gains[v]) / 2).clamp(-shares[arc], shares[twin]);
            (gains[u], shares[twin]) = (gains[u] - moved, shares[twin] - moved);
            (gains[v], shares[arc]) = (gains[v] + moved, shares[arc] + moved);
        }
    }
}
