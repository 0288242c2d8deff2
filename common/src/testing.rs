//! The families straight from their definitions, and graphs to try them on. For the project's own tests.
//!
//! Nothing here is shared with the search, so it can judge it.

use std::collections::{BTreeMap, BTreeSet};

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{Family, Graph, Query, Vertex};

/// A random source that gives the same numbers everywhere.
pub fn seeded(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

/// Distances from `s` along paths whose vertices are all `allowed`.
fn distances(graph: &Graph, s: Vertex, allowed: impl Fn(Vertex) -> bool) -> Vec<Option<usize>> {
    let mut found = vec![None; graph.vertex_count()];
    found[s as usize] = Some(0);
    let mut queue = std::collections::VecDeque::from([(s, 0)]);
    while let Some((u, distance)) = queue.pop_front() {
        for &v in graph.neighbours(u) {
            if allowed(v) && found[v as usize].is_none() {
                found[v as usize] = Some(distance + 1);
                queue.push_back((v, distance + 1));
            }
        }
    }
    found
}

/// Decides membership by definition.
pub struct Judge<'a> {
    graph: &'a Graph,
    whole: Vec<Vec<Option<usize>>>,
}

impl<'a> Judge<'a> {
    /// A judge of the vertex sets of `graph`.
    pub fn new(graph: &'a Graph) -> Self {
        Self { graph, whole: graph.vertices().map(|s| distances(graph, s, |_| true)).collect() }
    }

    /// Whether `set` belongs to `family`.
    pub fn is_member(&self, family: Family, set: &[Vertex]) -> bool {
        let distance = |s: Vertex, t: Vertex| self.whole[s as usize][t as usize];
        let between = |s, u, t| distance(s, u).zip(distance(u, t)).map(|(a, b)| a + b) == distance(s, t);
        let pairs_hold = set.iter().all(|&s| {
            let inside = distances(self.graph, s, |v| set.contains(&v));
            set.iter().all(|&t| {
                inside[t as usize].is_some()
                    && match family {
                        Family::Connected => true,
                        Family::Metric | Family::Accessible => inside[t as usize] == distance(s, t),
                        Family::Convex => {
                            self.graph.vertices().all(|u| !between(s, u, t) || set.contains(&u))
                        }
                    }
            })
        });
        let without = |i: usize| [&set[..i], &set[i + 1..]].concat();
        pairs_hold
            && match family {
                Family::Connected | Family::Metric | Family::Convex => true,
                Family::Accessible => {
                    set.is_empty() || (0..set.len()).any(|i| self.is_member(family, &without(i)))
                }
            }
    }

    /// Every set that `query` asks for, each in order. It tries all connected sets up to the greatest size.
    pub fn members(&self, query: &Query) -> BTreeSet<Vec<Vertex>> {
        let window = query.window(self.graph);
        let mut all = BTreeSet::from([Vec::new()]);
        let mut level: BTreeSet<Vec<Vertex>> = self.graph.vertices().map(|v| vec![v]).collect();
        for size in 1..=window.max {
            let mut next = BTreeSet::new();
            for set in level.iter().filter(|_| size < window.max) {
                for &v in set.iter().flat_map(|&u| self.graph.neighbours(u)) {
                    if let Err(place) = set.binary_search(&v) {
                        next.insert([&set[..place], &[v], &set[place..]].concat());
                    }
                }
            }
            all.append(&mut level);
            level = next;
        }
        all.retain(|set| {
            window.contains(set.len())
                && query.include.iter().all(|v| set.contains(v))
                && !query.exclude.iter().any(|v| set.contains(v))
                && (query.weights.as_ref())
                    .is_none_or(|w| set.iter().map(|&v| w.of[v as usize]).sum::<u128>() <= w.max)
                && self.is_member(query.family, set)
        });
        all
    }
}

fn graph(count: usize, edges: &[(Vertex, Vertex)]) -> Graph {
    Graph::numbered(count, edges).expect("the edges are in range")
}

fn pairs(count: usize) -> Vec<(Vertex, Vertex)> {
    (0..count as Vertex).flat_map(|v| (0..v).map(move |u| (u, v))).collect()
}

/// Every labelled graph on `count` vertices.
pub fn all_graphs(count: usize) -> impl Iterator<Item = Graph> {
    let pairs = pairs(count);
    (0..1u64 << pairs.len()).map(move |mask| {
        let edges: Vec<_> = (0..pairs.len()).filter(|i| mask >> i & 1 == 1).map(|i| pairs[i]).collect();
        graph(count, &edges)
    })
}

/// A uniform graph with `count` vertices and `edges` edges, or all edges if there are fewer.
pub fn random_graph(rng: &mut impl Rng, count: usize, edges: usize) -> Graph {
    graph(count, pairs(count).partial_shuffle(rng, edges).0)
}

/// A query on `graph` with a random window and, at times, included and excluded vertices and weights.
pub fn random_query(rng: &mut impl Rng, graph: &Graph, family: Family) -> Query {
    let mut query = Query::new(family);
    if rng.random_bool(0.6) {
        query.max_size = Some(rng.random_range(0..=graph.vertex_count() + 1));
    }
    if rng.random_bool(0.4) {
        query.min_size = rng.random_range(0..=query.max_size.unwrap_or(5));
    }
    let fixed: BTreeMap<Vertex, bool> = (0..rng.random_range(0..8usize).saturating_sub(3))
        .filter(|_| graph.vertex_count() > 0)
        .map(|_| (rng.random_range(graph.vertices()), rng.random()))
        .collect();
    (query.include, query.exclude) = fixed.keys().partition(|v| fixed[v]);
    if rng.random_bool(0.25) {
        let of = graph.vertices().map(|_| rng.random_range(1..10)).collect();
        query.weights = Some(crate::query::Weights { of, max: rng.random_range(0..40) });
    }
    query
}

/// The grid with so many rows and columns, numbered row by row.
pub fn grid(rows: u32, columns: u32) -> Graph {
    let right = (0..rows * columns).filter(|v| v % columns + 1 < columns).map(|v| (v, v + 1));
    let down = (columns..rows * columns).map(|v| (v - columns, v));
    graph((rows * columns) as usize, &right.chain(down).collect::<Vec<_>>())
}

/// The cycle on `count` vertices.
pub fn cycle(count: u32) -> Graph {
    graph(count as usize, &(0..count).map(|v| (v, (v + 1) % count)).collect::<Vec<_>>())
}

/// The star whose hub is vertex 0.
pub fn star(leaves: u32) -> Graph {
    graph(leaves as usize + 1, &(1..=leaves).map(|v| (0, v)).collect::<Vec<_>>())
}

/// A graph of `examples/`, whose vertices are numbered from 1.
pub fn example(name: &str) -> Graph {
    let path = format!("{}/../examples/{name}.edges", env!("CARGO_MANIFEST_DIR"));
    let text = std::fs::read_to_string(path).expect("the example exists");
    let words = text.lines().filter(|line| !line.starts_with('#')).flat_map(str::split_whitespace);
    let ends: Vec<Vertex> = words.map(|word| word.parse().expect("a vertex number")).collect();
    let edges: Vec<_> = ends.chunks(2).map(|edge| (edge[0] - 1, edge[1] - 1)).collect();
    let count = ends.iter().max().map_or(0, |&v| v as usize);
    Graph::new(crate::graph::Names::numbered(1..count + 1), &edges).expect("the edges are in range")
}
