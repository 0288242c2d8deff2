//! Theorem 2 of the paper: makes the accessible sets of each size, a *level*, from those one smaller.
//!
//! A set may have several parents: accessible subsets that lack one vertex. It is made only from the parent that
//! lacks the greatest such vertex, as in reverse search, and so exactly once. On the path 1-2-3, {1, 2, 3} comes
//! from {1, 2} and not from {2, 3}. Each set costs a test of accessibility for each of its sons' other parents, and
//! is a row by itself.
//!
//! The rule does the work of the paper's Avoid(i) without the rest of the level at hand, so a level is cut into
//! pieces that are searched independently. A stack holds at most [`PIECE`] + n sets of each size: 200 MB for 1024
//! vertices.

use serde::{Deserialize, Serialize};

use super::Eliminator;
use crate::graph::bfs::Bfs;
use crate::search::pending::{ForeignRow, Kind, Pending, require};
use crate::search::{Batch, Plan, bits};
use crate::{Graph, Vertex};

/// The most sets in one piece of a level.
const PIECE: usize = 128;

/// Accessible sets of one size, and all that descend from them.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(in crate::search) struct Level(Vec<Vec<u64>>);

impl Level {
    /// The empty set.
    pub fn first(plan: &Plan) -> Self {
        Self(vec![bits::empty(plan.graph().vertex_count())])
    }

    pub fn admit(&self, plan: &Plan) -> Result<(), ForeignRow> {
        let all = bits::collect(plan.graph().vertex_count(), plan.graph().vertices());
        require(self.0.len() <= PIECE, "it holds too many sets")?;
        let fits = |set: &Vec<u64>| set.len() == all.len() && bits::is_subset(set, &all);
        require(self.0.iter().all(fits), "it has an unknown vertex")
    }
}

/// The distances between all vertices.
#[derive(Debug)]
pub(in crate::search) struct Distances(Vec<Vec<u32>>);

impl Distances {
    pub fn new(graph: &Graph) -> Self {
        let mut bfs = Bfs::new(graph);
        let from = |source| {
            bfs.run(graph, source);
            graph.vertices().map(|v| bfs.distance(v)).collect()
        };
        Self(graph.vertices().map(from).collect())
    }

    /// Whether a geodesic inside the metric `set` leads from `v` to each of its vertices.
    fn stays_metric(&self, graph: &Graph, set: &[u64], v: Vertex) -> bool {
        let firsts = || graph.neighbours(v).iter().filter(|&&u| bits::has(set, u));
        bits::iter(set)
            .map(|t| &self.0[t as usize])
            .all(|to| firsts().any(|&u| to[u as usize] < to[v as usize]))
    }
}

/// One step from a level to the next.
pub(in crate::search) struct LevelStep<'a> {
    pub plan: &'a Plan,
    pub distances: &'a Distances,
    pub eliminator: &'a mut Eliminator,
}

impl LevelStep<'_> {
    /// Outputs the sets of a piece until their sons fill another, and stacks the rest under those sons.
    /// Returns the work spent.
    pub fn run(mut self, level: Level, share: f64, batch: &mut Batch, pending: &mut Vec<Pending>) -> u64 {
        let (Level(mut sets), mut next, mut done) = (level, Vec::new(), 0);
        while let Some(set) = sets.get(done).filter(|_| next.len() < PIECE) {
            if self.plan.query().include.iter().all(|&v| bits::has(set, v)) {
                batch.push_within(self.plan.window(), &bits::iter(set).collect::<Vec<_>>(), &[]);
            }
            self.extend(set, &mut next);
            done += 1;
        }
        let part = |share: f64, some: usize, all: usize| share * (some as f64 / all.max(1) as f64);
        let own = part(share, done, sets.len());
        if done < sets.len() {
            pending.push(Pending { share: share - own, kind: Kind::Level(Level(sets.split_off(done))) });
        }
        pending.extend(next.chunks(PIECE).rev().map(|piece| Pending {
            share: part(own, piece.len(), next.len()),
            kind: Kind::Level(Level(piece.to_vec())),
        }));
        (1 + done * self.plan.graph().vertex_count()) as u64
    }

    /// Adds the sons of `set` that may lead to a member.
    fn extend(&mut self, set: &[u64], sons: &mut Vec<Vec<u64>>) {
        let (graph, query, max) = (self.plan.graph(), self.plan.query(), self.plan.window().max);
        for v in graph.vertices().filter(|&v| !bits::has(set, v) && self.plan.is_root_from(0, v)) {
            if bits::len(set) >= max || !self.distances.stays_metric(graph, set, v) {
                continue;
            }
            let mut son = set.to_vec();
            bits::insert(&mut son, v);
            let missing = query.include.iter().filter(|&&u| !bits::has(&son, u)).count();
            let is_light =
                query.weights.as_ref().is_none_or(|weights| weights.slack(bits::iter(&son)).is_some());
            if is_light && bits::len(&son) + missing <= max && !self.has_later_parent(&son, v) {
                sons.push(son);
            }
        }
    }

    fn has_later_parent(&mut self, set: &[u64], v: Vertex) -> bool {
        let (graph, set) = (self.plan.graph(), bits::iter(set).collect::<Vec<_>>());
        let removable = self.eliminator.removable(graph, &set);
        let without = |i: usize| [&set[..i], &set[i + 1..]].concat();
        (0..set.len())
            .any(|i| set[i] > v && removable[i] && self.eliminator.is_accessible(graph, &without(i)))
    }
}
