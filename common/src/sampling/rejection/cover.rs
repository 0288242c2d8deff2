//! The part of the graph that members can lie in, laid out for counting trees on its arcs.

use std::ops::{Range, RangeInclusive};

use super::MAX_SIZE;
use crate::Vertex;
use crate::graph::bfs::Bfs;
use crate::search::{Plan, knapsack};

/// An arc, with the position of its tail among the neighbours of its head.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Arc {
    pub head: Vertex,
    pub back: u32,
}

/// The universal cover of the subgraph that the query leaves: its vertices are the walks from a root that never
/// step straight back. It is known by the arcs that it repeats.
pub(in crate::sampling) struct Cover {
    /// Each vertex has a *slot* for each of its arcs, and one more.
    starts: Vec<usize>,
    pub(super) arcs: Vec<Arc>,
    /// An included vertex, if there is one, and otherwise all.
    pub(super) roots: Vec<Vertex>,
    /// The sizes that a member may have.
    pub(super) sizes: RangeInclusive<usize>,
}

impl Cover {
    /// There is none if a member may have more than [`MAX_SIZE`] vertices.
    pub fn new(plan: &Plan) -> Option<Self> {
        let (graph, query, window) = (plan.graph(), plan.query(), plan.window());
        let root = query.include.iter().copied().min_by_key(|&v| graph.degree(v));
        let vertices = usable(plan, root);
        let largest = window.max.min(affordable(plan, &vertices));
        if largest > MAX_SIZE {
            return None;
        }

        let mut is_usable = vec![false; graph.vertex_count()];
        vertices.iter().for_each(|&v| is_usable[v as usize] = true);
        let (mut starts, mut arcs, mut entered) = (vec![0], Vec::new(), vec![0; graph.vertex_count()]);
        for v in graph.vertices() {
            if is_usable[v as usize] {
                for &head in graph.neighbours(v).iter().filter(|&&w| is_usable[w as usize]) {
                    // Tails come in order, as neighbours do.
                    arcs.push(Arc { head, back: entered[head as usize] });
                    entered[head as usize] += 1;
                }
                arcs.push(Arc::default());
            }
            starts.push(arcs.len());
        }
        let roots = root.map_or(vertices, |root| vec![root]);
        Some(Self { starts, arcs, roots, sizes: window.min.max(query.include.len())..=largest })
    }

    /// Whether members are small beside the graph of `plan`. If not, hardly any tree of the cover fits in it.
    pub fn is_local(&self, plan: &Plan) -> bool {
        2 * self.sizes.end() <= plan.graph().vertex_count()
    }

    /// About the nanoseconds that counting its trees takes.
    pub fn work(&self) -> u64 {
        (self.arcs.len() * self.sizes.end() * (16 + 2 * self.sizes.end())) as u64
    }

    /// The slots of the arcs of `v`. Its spare slot is the end of the range.
    #[inline]
    pub(super) fn slots(&self, v: Vertex) -> Range<usize> {
        self.starts[v as usize]..self.starts[v as usize + 1] - 1
    }

    /// Those of every vertex that has an arc.
    pub(super) fn all_slots(&self) -> impl Iterator<Item = Range<usize>> {
        self.starts.windows(2).filter(|ends| ends[1] > ends[0] + 1).map(|ends| ends[0]..ends[1] - 1)
    }
}

/// The vertices that are not excluded, and near enough to the `root`.
fn usable(plan: &Plan, root: Option<Vertex>) -> Vec<Vertex> {
    let graph = plan.graph();
    let is_allowed = |v| plan.query().exclude.binary_search(&v).is_err();
    let Some(root) = root else { return graph.vertices().filter(|&v| is_allowed(v)).collect() };
    let mut bfs = Bfs::new(graph);
    bfs.run_within(graph, root, is_allowed, |_, distance| distance as usize >= plan.window().max);
    bfs.order().to_vec()
}

/// How many of the `vertices` the bound on weight can leave room for.
fn affordable(plan: &Plan, vertices: &[Vertex]) -> usize {
    let Some(weights) = &plan.query().weights else { return vertices.len() };
    let mut lightest: Vec<_> = vertices.iter().map(|&v| weights.of[v as usize]).collect();
    lightest.sort_unstable();
    knapsack::fitting(lightest, weights.max)
}
