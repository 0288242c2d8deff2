//! A plain judge for graphs of thousands of vertices: visits every connected set once, and tests it by the
//! definitions against a table of all distances. It shares nothing with the search.

use crate::{Family, Graph, Query, Vertex};

/// What is known of a family without keeping its sets.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Totals {
    pub by_size: Vec<u64>,
    pub by_vertex: Vec<u64>,
    /// The sum of a hash of each set, which tells families apart that have the same counts.
    pub digest: u64,
}

impl Totals {
    pub fn new(graph: &Graph, query: &Query) -> Self {
        Self {
            by_size: vec![0; query.window(graph).max + 1],
            by_vertex: vec![0; graph.vertex_count()],
            digest: 0,
        }
    }

    pub fn add(&mut self, set: &[Vertex]) {
        let mix = |x: u64| (x ^ x >> 29).wrapping_add(1).wrapping_mul(0xbf58_476d_1ce4_e5b9).rotate_left(31);
        self.by_size[set.len()] += 1;
        set.iter().for_each(|&v| self.by_vertex[v as usize] += 1);
        self.digest =
            self.digest.wrapping_add(mix(set.iter().map(|&v| mix(mix(v.into()))).fold(0, u64::wrapping_add)));
    }
}

pub(super) struct OneByOne<'a> {
    graph: &'a Graph,
    /// For each two vertices, their distance and their number of geodesics, which stops at 255.
    table: Vec<Vec<(u8, u8)>>,
}

/// Breadth-first search on `count` vertices: the distance to each, or 255, and the number of geodesics.
fn geodesics<I: Iterator<Item = usize>>(
    count: usize,
    source: usize,
    neighbours: impl Fn(usize) -> I,
) -> Vec<(u8, u8)> {
    let (mut found, mut queue) = (vec![(u8::MAX, 0u8); count], std::collections::VecDeque::from([source]));
    found[source] = (0, 1);
    while let Some(u) = queue.pop_front() {
        let (distance, paths) = found[u];
        for v in neighbours(u).filter(|_| distance < u8::MAX - 1) {
            if found[v].0 == u8::MAX {
                found[v].0 = distance + 1;
                queue.push_back(v);
            }
            if found[v].0 == distance + 1 {
                found[v].1 = found[v].1.saturating_add(paths);
            }
        }
    }
    found
}

impl<'a> OneByOne<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        let neighbours = |u| graph.neighbours(u as Vertex).iter().map(|&v| v as usize);
        Self {
            graph,
            table: (0..graph.vertex_count())
                .map(|s| geodesics(graph.vertex_count(), s, neighbours))
                .collect(),
        }
    }

    /// The totals of `query`, unless it takes more than `most` connected sets to find them.
    pub fn totals(&self, query: &Query, most: u64) -> Option<Totals> {
        let (mut totals, window, mut left) = (Totals::new(self.graph, query), query.window(self.graph), most);
        let mut visit = |set: &[Vertex]| {
            let is_light = |weights: &crate::query::Weights| {
                set.iter().map(|&v| weights.of[v as usize]).sum::<u128>() <= weights.max
            };
            if window.contains(set.len())
                && query.include.iter().all(|v| set.contains(v))
                && query.weights.as_ref().is_none_or(is_light)
                && self.is_member(query.family, set)
            {
                totals.add(set);
            }
            left = left.checked_sub(1)?;
            Some(())
        };
        visit(&[])?;
        let mut is_seen = vec![false; self.graph.vertex_count()];
        query.exclude.iter().for_each(|&v| is_seen[v as usize] = true);
        for root in query.include.first().map_or(self.graph.vertices(), |&v| v..v + 1) {
            if !std::mem::replace(&mut is_seen[root as usize], true) {
                self.grow(&mut Vec::new(), &[root], window.max, &mut is_seen, &mut visit)?;
            }
        }
        Some(totals)
    }

    /// Visits the connected sets that add some of the `next` vertices to `set`, and otherwise unseen ones.
    fn grow(
        &self,
        set: &mut Vec<Vertex>,
        next: &[Vertex],
        max: usize,
        is_seen: &mut [bool],
        visit: &mut dyn FnMut(&[Vertex]) -> Option<()>,
    ) -> Option<()> {
        for (i, &v) in next.iter().enumerate() {
            set.push(v);
            visit(set)?;
            if set.len() < max {
                let new: Vec<_> =
                    self.graph.neighbours(v).iter().copied().filter(|&u| !is_seen[u as usize]).collect();
                new.iter().for_each(|&u| is_seen[u as usize] = true);
                self.grow(set, &[&next[i + 1..], &new].concat(), max, is_seen, visit)?;
                new.iter().for_each(|&u| is_seen[u as usize] = false);
            }
            set.pop();
        }
        Some(())
    }

    /// A connected set is metric if its distances are those of the graph, and convex if its geodesics are too.
    fn is_member(&self, family: Family, set: &[Vertex]) -> bool {
        let whole = |s: usize, t: usize| self.table[set[s] as usize][set[t] as usize];
        family == Family::Connected
            || (1..set.len()).rev().all(|s| {
                let inside = geodesics(set.len(), s, |u| (0..set.len()).filter(move |&v| whole(u, v).0 == 1));
                (0..s).all(|t| {
                    if family == Family::Convex {
                        inside[t] == whole(s, t)
                    } else {
                        inside[t].0 == whole(s, t).0
                    }
                })
            })
    }
}
