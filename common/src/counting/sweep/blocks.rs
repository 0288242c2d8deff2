//! Cuts the graph into its blocks, in an order in which the sweep can take them one at a time.
//!
//! A set is a member exactly when it is connected and its part in each block is a member of that block. The blocks of a
//! component form a tree, which is rooted here at the largest. Each other block hangs from a cut vertex, its *top*, and
//! is summed up for that vertex before the block above it starts. So a chain of blocks costs the sum of their costs.
//! The exception is a bound on weight that excludes some set and is over 256 times the greatest common divisor of the
//! weights. Joining tables would then cost too much, so the whole graph is one block.

use std::cmp::Reverse;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::summary::Job;
use crate::counting::{Halt, Meter};
use crate::search::Plan;
use crate::{Family, Graph, Query, Vertex};

/// A join of two tables pairs every two weights. With more weights than this, one pass over the graph is cheaper.
const FEW_WEIGHTS: u128 = 256;
const NONE: u32 = u32::MAX;

/// A block with a plan of its own, on vertices numbered from 0.
pub(super) struct Block {
    pub plan: Arc<Plan>,
    /// The vertex of the graph for each of those.
    pub vertices: Vec<Vertex>,
    pub top: Option<Vertex>,
    /// Whether every order is as good as any other.
    pub is_clique: bool,
}

/// The blocks that are left, each after those below it.
pub(super) struct Blocks {
    /// The vertices of each, with the top first if it has one, and whether it has. The next block comes last.
    left: Vec<(Vec<Vertex>, bool)>,
    /// Each vertex's number in the block at hand.
    numbers: Vec<u32>,
    cliques: FxHashMap<usize, Arc<Plan>>,
}

/// Whether the job's tables can be joined at a bearable cost.
pub(super) fn can_join(job: &Job) -> bool {
    job.plan.query().weights.as_ref().is_none_or(|weights| {
        let unit = weights.of.iter().fold(0, |unit, &weight| num_integer::gcd(unit, weight));
        weights.max >= job.whole.weight || weights.max / unit.max(1) <= FEW_WEIGHTS
    })
}

impl Blocks {
    /// Unless it `may_join`, the whole graph is one block.
    pub fn new(job: &Job, may_join: bool) -> Self {
        let graph = job.plan.graph();
        // A geodesic may run through an excluded vertex.
        let is_kept = |v| job.plan.condition().uses_distances() || !job.is_excluded(v);
        let left = match may_join {
            true => rooted(graph, biconnected(graph, is_kept)),
            false => vec![(graph.vertices().collect(), false)],
        };
        Self { left, numbers: vec![NONE; graph.vertex_count()], cliques: FxHashMap::default() }
    }

    pub fn len(&self) -> usize {
        self.left.len()
    }

    pub fn next(&mut self, job: &Job, meter: &mut Meter) -> Result<Option<Block>, Halt> {
        let Some((mut vertices, has_top)) = self.left.pop() else { return Ok(None) };
        let (graph, query) = (job.plan.graph(), job.plan.query());
        if vertices.len() == graph.vertex_count() {
            let (plan, vertices) = (job.plan.clone(), graph.vertices().collect());
            return Ok(Some(Block { plan, vertices, top: None, is_clique: false }));
        }
        // Below an excluded vertex, a block is a component of its own.
        let top = (has_top && !job.is_excluded(vertices[0])).then_some(0);
        let edges = self.edges(graph, &vertices, has_top);
        meter.spend(1000 + 200 * edges.len())?;
        let is_clique = 2 * edges.len() == vertices.len() * (vertices.len() - 1);
        let plan = if is_clique {
            vertices.retain(|&v| !job.is_excluded(v));
            self.clique(vertices.len())?
        } else {
            let those = |test: &dyn Fn(Vertex) -> bool| {
                (0..).zip(&vertices).filter(|&(_, &v)| test(v)).map(|(i, _)| i).collect()
            };
            let family = if job.plan.condition().uses_distances() { query.family } else { Family::Connected };
            let (include, exclude) = (those(&|v| job.is_included(v)), those(&|v| job.is_excluded(v)));
            plan_of(
                vertices.len(),
                &edges,
                Query { max_size: query.max_size, include, exclude, ..Query::new(family) },
            )?
        };
        Ok(Some(Block { plan, vertices, top, is_clique }))
    }

    /// The edges of a block, by number. The top may be a hub, so its own neighbours are not looked at.
    fn edges(&mut self, graph: &Graph, vertices: &[Vertex], has_top: bool) -> Vec<(Vertex, Vertex)> {
        vertices.iter().zip(0..).for_each(|(&v, number)| self.numbers[v as usize] = number);
        let mut edges = Vec::new();
        for (&v, number) in vertices.iter().zip(0..).skip(has_top.into()) {
            let others = graph.neighbours(v).iter().map(|&u| self.numbers[u as usize]);
            edges.extend(others.filter(|&other| other < number).map(|other| (other, number)));
        }
        vertices.iter().for_each(|&v| self.numbers[v as usize] = NONE);
        edges
    }

    /// Every subset of a clique is a member, in every family.
    fn clique(&mut self, size: usize) -> Result<Arc<Plan>, Halt> {
        if let Some(plan) = self.cliques.get(&size) {
            return Ok(plan.clone());
        }
        let edges: Vec<_> = (0..size as Vertex).flat_map(|v| (0..v).map(move |u| (u, v))).collect();
        let plan = plan_of(size, &edges, Query::new(Family::Connected))?;
        Ok(self.cliques.entry(size).or_insert(plan).clone())
    }
}

fn plan_of(vertices: usize, edges: &[(Vertex, Vertex)], query: Query) -> Result<Arc<Plan>, Halt> {
    let graph = Graph::numbered(vertices, edges).map_err(|_| Halt::TooWide)?;
    Plan::new(Arc::new(graph), query).map_err(|_| Halt::TooWide)
}

/// The blocks of the graph on the kept vertices, by Hopcroft and Tarjan's depth-first search. A vertex without
/// neighbours is a block too.
fn biconnected(graph: &Graph, is_kept: impl Fn(Vertex) -> bool) -> Vec<Vec<Vertex>> {
    let (mut blocks, mut depths) = (Vec::new(), vec![NONE; graph.vertex_count()]);
    for root in graph.vertices().filter(|&v| is_kept(v)) {
        if depths[root as usize] != NONE {
            continue;
        }
        depths[root as usize] = 0;
        let before = blocks.len();
        // Each vertex of the path has its neighbours to go, the least depth that its subtree has an edge to, and its
        // place among the vertices that are in no block yet.
        let (mut path, mut open) = (vec![(root, graph.neighbours(root).iter(), 0, 0)], Vec::new());
        while let Some((_, neighbours, low, _)) = path.last_mut() {
            match neighbours.find(|&&u| is_kept(u)) {
                Some(&u) if depths[u as usize] != NONE => *low = depths[u as usize].min(*low),
                Some(&u) => {
                    depths[u as usize] = path.len() as u32;
                    path.push((u, graph.neighbours(u).iter(), path.len() as u32, open.len()));
                    open.push(u);
                }
                None => {
                    let (Some((_, _, low, start)), Some((parent, _, above, _))) =
                        (path.pop(), path.last_mut())
                    else {
                        break;
                    };
                    *above = low.min(*above);
                    if low >= depths[*parent as usize] {
                        blocks.push(open.drain(start..).chain([*parent]).collect());
                    }
                }
            }
        }
        if blocks.len() == before {
            blocks.push(vec![root]);
        }
    }
    blocks
}

/// The blocks in breadth-first order from the largest of each component, and whether each has a top.
fn rooted(graph: &Graph, mut blocks: Vec<Vec<Vertex>>) -> Vec<(Vec<Vertex>, bool)> {
    blocks.sort_by_key(|block| Reverse(block.len()));
    let mut holders = vec![Vec::new(); graph.vertex_count()];
    for (index, block) in blocks.iter().enumerate() {
        block.iter().for_each(|&v| holders[v as usize].push(index));
    }
    let mut order = Vec::with_capacity(blocks.len());
    for root in 0..blocks.len() {
        let mut next = order.len();
        order.extend(Some((std::mem::take(&mut blocks[root]), false)).filter(|(block, _)| !block.is_empty()));
        while next < order.len() {
            for place in 0..order[next].0.len() {
                let top = order[next].0[place];
                for index in std::mem::take(&mut holders[top as usize]) {
                    let mut block = std::mem::take(&mut blocks[index]);
                    if let Some(place) = block.iter().position(|&v| v == top) {
                        block.swap(0, place);
                        order.push((block, true));
                    }
                }
            }
            next += 1;
        }
    }
    order
}
