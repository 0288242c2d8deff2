//! Recognises distance-hereditary graphs in linear time.

use rustc_hash::FxHashMap;

use super::layers::{all_in_layers, is_block_graph};
use crate::{Graph, Vertex};

/// Whether every induced path is a geodesic. Then the connected sets are the metric ones.
pub(crate) fn is_distance_hereditary(graph: &Graph) -> bool {
    has_hereditary_layers(graph) && (is_block_graph(graph) || Pruning::new(graph).removes_all())
}

/// A scrambled number for each vertex (SplitMix64). A set is known by the sum of its keys.
fn key(v: Vertex) -> u64 {
    let x = (u64::from(v) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let x = (x ^ x >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let x = (x ^ x >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ x >> 31
}

fn sum(set: impl Iterator<Item = Vertex>) -> u64 {
    set.map(key).fold(0, u64::wrapping_add)
}

/// A necessary condition that most graphs fail near the root: two vertices of a layer have the same parents
/// if they are adjacent or share a child.
fn has_hereditary_layers(graph: &Graph) -> bool {
    let mut parents_of = vec![0; graph.vertex_count()];
    all_in_layers(graph, |v, distance| {
        let (layer, neighbours) = (distance[v as usize], graph.neighbours(v).iter().copied());
        let parents = neighbours.clone().filter(|&u| distance[u as usize] < layer);
        // Zero stands for a vertex yet to be shown.
        let own = sum(parents.clone()) | 1;
        parents_of[v as usize] = own;
        let mut grandparents = parents.map(|u| parents_of[u as usize]);
        let first = grandparents.next();
        let mut peers = neighbours.filter(|&u| distance[u as usize] == layer).map(|u| parents_of[u as usize]);
        grandparents.all(|other| Some(other) == first) && peers.all(|other| other == 0 || other == own)
    })
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Waiting,
    Filed,
    Removed,
}

/// Removes leaves and twins, which empties exactly the distance-hereditary graphs (Bandelt and Mulder).
struct Pruning<'a> {
    graph: &'a Graph,
    state: Vec<State>,
    degree: Vec<u32>,
    /// The sum of the keys of each vertex's remaining neighbours.
    sums: Vec<u64>,
    /// Vertices that could not be removed, under the sums of their open and closed neighbourhoods.
    filed: FxHashMap<u64, Vertex>,
    /// Filed vertices whose sum was taken by one that is no twin. There is almost never one.
    overflow: Vec<Vertex>,
    waiting: Vec<Vertex>,
}

impl<'a> Pruning<'a> {
    fn new(graph: &'a Graph) -> Self {
        Self {
            graph,
            state: vec![State::Waiting; graph.vertex_count()],
            degree: graph.vertices().map(|v| graph.degree(v) as u32).collect(),
            sums: graph.vertices().map(|v| sum(graph.neighbours(v).iter().copied())).collect(),
            filed: FxHashMap::default(),
            overflow: Vec::new(),
            waiting: graph.vertices().collect(),
        }
    }

    fn removes_all(mut self) -> bool {
        while let Some(v) = self.waiting.pop() {
            if self.degree[v as usize] <= 1 || self.has_twin(v) {
                self.remove(v);
                continue;
            }
            self.state[v as usize] = State::Filed;
            for sum in self.neighbourhoods(v) {
                self.overflow.extend(self.filed.insert(sum, v));
            }
        }
        self.state.iter().all(|&state| state == State::Removed)
    }

    fn neighbourhoods(&self, v: Vertex) -> [u64; 2] {
        [self.sums[v as usize], self.sums[v as usize].wrapping_add(key(v))]
    }

    /// Sums only suggest a twin. The neighbours decide.
    fn has_twin(&self, v: Vertex) -> bool {
        let remains = |u: Vertex| self.state[u as usize] != State::Removed;
        let candidates = self.neighbourhoods(v).into_iter().filter_map(|sum| self.filed.get(&sum));
        candidates.chain(&self.overflow).any(|&twin| {
            (twin != v && remains(twin) && self.degree[twin as usize] == self.degree[v as usize])
                && self
                    .graph
                    .neighbours(v)
                    .iter()
                    .all(|&u| u == twin || !remains(u) || self.graph.adjacent(twin, u))
        })
    }

    fn remove(&mut self, v: Vertex) {
        self.state[v as usize] = State::Removed;
        for &u in self.graph.neighbours(v) {
            if self.state[u as usize] == State::Filed {
                for sum in self.neighbourhoods(u) {
                    self.overflow.extend(self.filed.remove(&sum).filter(|&other| other != u));
                }
                self.state[u as usize] = State::Waiting;
                self.waiting.push(u);
            }
            self.degree[u as usize] -= 1;
            self.sums[u as usize] = self.sums[u as usize].wrapping_sub(key(v));
        }
    }
}
