//! The first and last steps of geodesics, by breadth-first searches that share no code with the search's.

use rustc_hash::FxHashMap;

use crate::{Graph, Vertex};

/// The most distances that are remembered.
const REMEMBERED: usize = 1 << 24;
/// The most words of 64 bits that a graph's [`FirstSteps`] may take.
const MAX_WORDS: usize = 1 << 24;
/// Past this many vertices, rows are too sparse for bitsets to pay.
const MAX_VERTICES: usize = 4096;

/// The vertices around a source with their distances, grown only as far as asked.
struct Ball {
    distances: FxHashMap<Vertex, u32>,
    rim: Vec<Vertex>,
}

/// Last steps on a graph of any size.
pub(super) struct Balls<'a> {
    graph: &'a Graph,
    balls: FxHashMap<Vertex, Ball>,
    size: usize,
}

impl<'a> Balls<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        Self { graph, balls: FxHashMap::default(), size: 0 }
    }

    /// The neighbours of `t` that are nearer to `s`, which is not `t`. There are none if no path joins them.
    pub fn last_steps(&mut self, s: Vertex, t: Vertex) -> Vec<Vertex> {
        if self.size > REMEMBERED {
            *self = Self::new(self.graph);
        }
        let ball = self.balls.entry(s).or_insert_with(|| {
            self.size += 16;
            Ball { distances: [(s, 0)].into_iter().collect(), rim: vec![s] }
        });
        loop {
            let reached =
                self.graph.neighbours(t).iter().filter_map(|&u| Some((u, *ball.distances.get(&u)?)));
            if let Some(least) = reached.clone().map(|(_, distance)| distance).min() {
                return reached.filter(|&(_, distance)| distance == least).map(|(u, _)| u).collect();
            }
            let Some(distance) = ball.rim.first().map(|v| ball.distances[v] + 1) else { return Vec::new() };
            for u in std::mem::take(&mut ball.rim) {
                for &v in self.graph.neighbours(u) {
                    ball.distances.entry(v).or_insert_with(|| {
                        ball.rim.push(v);
                        distance
                    });
                }
            }
            self.size += ball.rim.len();
        }
    }
}

/// First steps on a small graph, as bitsets of the targets that each step leads toward.
pub(super) struct FirstSteps<'a> {
    graph: &'a Graph,
    pub words: usize,
    /// For each source that has been asked about, a bitset for each neighbour in turn.
    first_steps: Vec<Vec<u64>>,
}

impl<'a> FirstSteps<'a> {
    pub fn new(graph: &'a Graph) -> Option<Self> {
        let (count, words) = (graph.vertex_count(), graph.vertex_count().div_ceil(64).max(1));
        let fits = count <= MAX_VERTICES && 2 * graph.edge_count() * words <= MAX_WORDS;
        fits.then(|| Self { graph, words, first_steps: vec![Vec::new(); count] })
    }

    /// Each neighbour of `s`, with the vertices beyond it that it is nearer to.
    pub fn of(&mut self, s: Vertex) -> impl Iterator<Item = (Vertex, &[u64])> {
        let neighbours = self.graph.neighbours(s);
        if self.first_steps[s as usize].is_empty() && !neighbours.is_empty() {
            self.first_steps[s as usize] = self.measure(s);
        }
        neighbours.iter().copied().zip(self.first_steps[s as usize].chunks_exact(self.words))
    }

    fn measure(&self, s: Vertex) -> Vec<u64> {
        let mut distances = vec![u32::MAX; self.graph.vertex_count()];
        let mut order = vec![s];
        distances[s as usize] = 0;
        for next in 0.. {
            let Some(&u) = order.get(next) else { break };
            for &v in self.graph.neighbours(u) {
                if distances[v as usize] == u32::MAX {
                    distances[v as usize] = distances[u as usize] + 1;
                    order.push(v);
                }
            }
        }
        let mut first_steps = vec![0; self.graph.degree(s) * self.words];
        for (&first, targets) in self.graph.neighbours(s).iter().zip(first_steps.chunks_exact_mut(self.words))
        {
            let mut open = vec![first];
            while let Some(u) = open.pop() {
                for &v in self.graph.neighbours(u) {
                    let (word, bit) = (&mut targets[v as usize / 64], 1 << (v % 64));
                    if distances[v as usize] == distances[u as usize] + 1 && *word & bit == 0 {
                        *word |= bit;
                        open.push(v);
                    }
                }
            }
        }
        first_steps
    }
}
