//! Candidate orders for the sweep, each made in near-linear time.
//!
//! A [`Kind`] ranks the vertices, [`greedy`] breaks the ties so that few edges cross the cut, and [`nest`] finishes
//! one component of the undecided vertices before it starts the next. No kind suits every graph: a grid wants its
//! columns in turn, and a network wants its hubs first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::Rng;
use rand::seq::SliceRandom;

use crate::{Graph, Vertex};

/// Which vertices come first. The *rim* is the vertices farthest from a random one.
#[derive(Debug, Clone, Copy)]
pub(super) enum Kind {
    /// All rank the same, so the order grows greedily from a random vertex.
    Greedy,
    /// Vertices near one on the rim.
    FromRim,
    /// Vertices nearer to one on the rim than to another: the columns of a grid.
    Across,
    /// Vertices near the far side, as seen from a random vertex.
    FromSide,
    /// Vertices of high degree, which leave the rest in pieces.
    Hubs,
}

pub(super) const KINDS: [Kind; 6] =
    [Kind::FromRim, Kind::Across, Kind::Greedy, Kind::FromSide, Kind::Across, Kind::Hubs];

pub(super) fn candidate(graph: &Graph, kind: Kind, rng: &mut impl Rng) -> Vec<Vertex> {
    let mut shuffled: Vec<_> = graph.vertices().collect();
    shuffled.shuffle(rng);
    let from_rim = |starts: &[Vertex]| depths(graph, starts, Some(1));
    let ranks = match kind {
        Kind::Greedy => vec![0; graph.vertex_count()],
        Kind::FromRim => from_rim(&shuffled),
        Kind::Across => {
            let first = from_rim(&shuffled);
            shuffled.shuffle(rng);
            first.iter().zip(from_rim(&shuffled)).map(|(a, b)| a - b).collect()
        }
        Kind::FromSide => depths(graph, &shuffled, None),
        Kind::Hubs => graph.vertices().map(|v| -i64::from((graph.degree(v) + 1).pow(2).ilog2())).collect(),
    };
    nest(graph, &greedy(graph, &ranks, &shuffled))
}

/// In each component, the distance from the vertices farthest from its first in `starts`, or from `most` of them.
fn depths(graph: &Graph, starts: &[Vertex], most: Option<usize>) -> Vec<i64> {
    let spread = |mut queue: Vec<Vertex>, depths: &mut [i64]| {
        queue.iter().for_each(|&v| depths[v as usize] = 0);
        let mut next = 0;
        while let Some(&u) = queue.get(next) {
            next += 1;
            for &v in graph.neighbours(u) {
                if depths[v as usize] < 0 {
                    depths[v as usize] = depths[u as usize] + 1;
                    queue.push(v);
                }
            }
        }
        queue
    };
    let (mut outward, mut inward) = (vec![-1; graph.vertex_count()], vec![-1; graph.vertex_count()]);
    for &start in starts {
        if outward[start as usize] < 0 {
            let reached = spread(vec![start], &mut outward);
            let rim = reached.chunk_by(|&u, &v| outward[u as usize] == outward[v as usize]).next_back();
            let mut rim = rim.unwrap_or_default().to_vec();
            rim.sort_by_key(|&v| graph.degree(v));
            rim.truncate(most.unwrap_or(usize::MAX));
            spread(rim, &mut inward);
        }
    }
    inward
}

/// By rank; then the vertex that adds least to the edges across the cut; then one next to the latest.
fn greedy(graph: &Graph, ranks: &[i64], shuffled: &[Vertex]) -> Vec<Vertex> {
    let mut gains: Vec<_> = graph.vertices().map(|v| Some(-(graph.degree(v) as i32))).collect();
    let mut tiebreaks = vec![0; graph.vertex_count()];
    shuffled.iter().zip(0u32..).for_each(|(&v, tiebreak)| tiebreaks[v as usize] = tiebreak);
    let entry = |v: Vertex, gain: i32, time: usize| {
        (Reverse(ranks[v as usize] as i32), time > 0, gain, time as u32, tiebreaks[v as usize])
    };
    let mut queue: BinaryHeap<_> = graph.vertices().map(|v| entry(v, -(graph.degree(v) as i32), 0)).collect();
    let mut order = Vec::with_capacity(graph.vertex_count());
    while let Some((.., tiebreak)) = queue.pop().filter(|_| order.len() < shuffled.len()) {
        let u = shuffled[tiebreak as usize];
        if gains[u as usize].take().is_some() {
            order.push(u);
            for &v in graph.neighbours(u) {
                if let Some(gain) = &mut gains[v as usize] {
                    *gain += 2;
                    queue.push(entry(v, *gain, order.len()));
                }
            }
        }
    }
    order
}

/// Like `order`, but whenever the undecided vertices fall into pieces, it finishes each before it starts the
/// next, and the largest last. So a tree's cuts have logarithmic width.
pub(super) fn nest(graph: &Graph, order: &[Vertex]) -> Vec<Vertex> {
    // Going backward, each vertex becomes the head of the pieces that it joins.
    let mut heads: Vec<Option<Vertex>> = vec![None; order.len()];
    let (mut sizes, mut pieces) = (vec![1; order.len()], vec![Vec::new(); order.len()]);
    for &v in order.iter().rev() {
        heads[v as usize] = Some(v);
        for &neighbour in graph.neighbours(v) {
            let mut u = neighbour;
            while let Some(head) = heads[u as usize].filter(|_| u != v) {
                heads[u as usize] = Some(v);
                if head == u {
                    sizes[v as usize] += sizes[u as usize];
                    pieces[v as usize].push(u);
                    break;
                }
                u = head;
            }
        }
    }
    let mut stack: Vec<_> = order.iter().copied().filter(|&v| heads[v as usize] == Some(v)).collect();
    let mut nested = Vec::with_capacity(order.len());
    while let Some(v) = stack.pop() {
        nested.push(v);
        pieces[v as usize].sort_by_key(|&u| Reverse(sizes[u as usize]));
        stack.append(&mut pieces[v as usize]);
    }
    nested
}
