//! Theorem 2 of the paper: makes the accessible sets of each size, a *level*, from those one smaller.
//!
//! A set may have several parents: accessible subsets that lack one vertex. It is made only from the parent that
//! lacks the greatest such vertex, as in reverse search, and so exactly once. On the path 1-2-3, {1, 2, 3} comes
//! from {1, 2} and not from {2, 3}. Each set costs a test of accessibility for each of its sons' other parents, and
//! is a row by itself.
//!
//! The rule does the work of the paper's Avoid(i) without the rest of the level at hand, so a level is cut into
//! pieces that are searched independently. A stack holds at most [`PIECE`] + n sets of each size: 200 MB for 1024
//! vertices. A test that takes long pauses, and its set waits on the stack as a [`Candidate`].

use serde::{Deserialize, Serialize};

use super::{Eliminator, MOST_TRIES, TRY_WORK};
use crate::graph::bfs::FAR;
use crate::search::matrix::Matrix;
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
        require(self.0.len() <= PIECE, "it holds too many sets")?;
        admit_sets(plan, &self.0)
    }
}

/// An accessible set and all that descend from it, unless it has a parent that lacks a vertex from `from` on.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(in crate::search) struct Candidate {
    set: Vec<u64>,
    from: Vertex,
}

impl Candidate {
    pub fn admit(&self, plan: &Plan) -> Result<(), ForeignRow> {
        admit_sets(plan, std::slice::from_ref(&self.set))
    }
}

fn admit_sets(plan: &Plan, sets: &[Vec<u64>]) -> Result<(), ForeignRow> {
    let all = bits::collect(plan.graph().vertex_count(), plan.graph().vertices());
    let fits = |set: &Vec<u64>| set.len() == all.len() && bits::is_subset(set, &all);
    require(sets.iter().all(fits), "it has an unknown vertex")
}

/// The distances between all vertices.
#[derive(Debug)]
pub(in crate::search) struct Distances(Vec<Vec<u32>>);

impl Distances {
    pub fn new(graph: &Graph) -> Self {
        let matrix = Matrix::new(graph);
        let from = |source| {
            let mut distances = vec![FAR; graph.vertex_count()];
            for (layer, distance) in matrix.layers(source).iter().zip(0..) {
                bits::iter(layer).for_each(|v| distances[v as usize] = distance);
            }
            distances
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
    plan: &'a Plan,
    distances: &'a Distances,
    eliminator: &'a mut Eliminator,
    sons: Vec<Vec<u64>>,
    paused: Vec<Candidate>,
}

impl<'a> LevelStep<'a> {
    pub fn new(plan: &'a Plan, distances: &'a Distances, eliminator: &'a mut Eliminator) -> Self {
        Self { plan, distances, eliminator, sons: Vec::new(), paused: Vec::new() }
    }

    /// Outputs the sets of a piece until their sons fill another, and stacks the rest under those sons.
    /// Returns the work spent.
    pub fn run(mut self, level: Level, share: f64, batch: &mut Batch, pending: &mut Vec<Pending>) -> u64 {
        let (Level(mut sets), mut done) = (level, 0);
        while let Some(set) = sets.get(done).filter(|_| self.sons.len() < PIECE && self.paused.is_empty()) {
            if self.plan.query().include.iter().all(|&v| bits::has(set, v)) {
                batch.push_within(self.plan.window(), &bits::iter(set).collect::<Vec<_>>(), &[]);
            }
            self.extend(set);
            done += 1;
        }
        let own = part(share, done, sets.len());
        if done < sets.len() {
            pending.push(Pending { share: share - own, kind: Kind::Level(Level(sets.split_off(done))) });
        }
        (done * self.plan.graph().vertex_count()) as u64 + self.finish(own, pending)
    }

    /// Goes on with a test that has paused. Returns the work spent.
    pub fn resume(mut self, candidate: Candidate, share: f64, pending: &mut Vec<Pending>) -> u64 {
        self.test(candidate);
        self.finish(share, pending)
    }

    /// Stacks the sons and the paused tests, and returns the work of all tests.
    fn finish(self, share: f64, pending: &mut Vec<Pending>) -> u64 {
        let all = self.sons.len() + self.paused.len();
        let pieces =
            self.sons.chunks(PIECE).rev().map(|piece| (piece.len(), Kind::Level(Level(piece.to_vec()))));
        let rows = pieces.chain(self.paused.into_iter().map(|candidate| (1, Kind::Candidate(candidate))));
        pending.extend(rows.map(|(sets, kind)| Pending { share: part(share, sets, all), kind }));
        1 + TRY_WORK * std::mem::take(&mut self.eliminator.tried)
    }

    /// Adds the sons of `set` that may lead to a member.
    fn extend(&mut self, set: &[u64]) {
        let (plan, max) = (self.plan, self.plan.window().max);
        let (graph, query) = (plan.graph(), plan.query());
        for v in graph.vertices().filter(|&v| !bits::has(set, v) && plan.is_root_from(0, v)) {
            if bits::len(set) >= max || !self.distances.stays_metric(graph, set, v) {
                continue;
            }
            let mut son = set.to_vec();
            bits::insert(&mut son, v);
            let missing = query.include.iter().filter(|&&u| !bits::has(&son, u)).count();
            let is_light =
                query.weights.as_ref().is_none_or(|weights| weights.slack(bits::iter(&son)).is_some());
            if is_light && bits::len(&son) + missing <= max {
                self.test(Candidate { set: son, from: v + 1 });
            }
        }
    }

    /// Makes the candidate a son, drops it because it has a later parent, or pauses.
    fn test(&mut self, Candidate { set, from }: Candidate) {
        let (graph, vertices) = (self.plan.graph(), Vec::from_iter(bits::iter(&set)));
        let removable = self.eliminator.removable(graph, &vertices);
        for i in (0..vertices.len()).filter(|&i| vertices[i] >= from && removable[i]) {
            let parent = [&vertices[..i], &vertices[i + 1..]].concat();
            let has_time = self.eliminator.tried < MOST_TRIES;
            match has_time.then(|| self.eliminator.residue(graph, &parent, &self.plan.decisions)).flatten() {
                None => return self.paused.push(Candidate { set, from: vertices[i] }),
                Some(residue) if residue.is_empty() => return,
                Some(_) => {}
            }
        }
        self.sons.push(set);
    }
}

fn part(share: f64, some: usize, all: usize) -> f64 {
    share * (some as f64 / all.max(1) as f64)
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::query::Engine;
    use crate::search::accessible::Decisions;
    use crate::search::tests::{bounded, plan};
    use crate::search::{Keep, Stack};
    use crate::testing::{self, Judge, seeded};
    use crate::{Family, Query};

    #[test]
    fn a_long_test_of_a_parent_pauses_and_ends_rightly() {
        let (graph, mut rng) = (testing::example("cube-5"), seeded(5));
        let judge = Judge::new(&graph);
        let is_metric = |set: &[Vertex]| judge.is_member(Family::Metric, set);
        let is_long =
            |set: &[Vertex]| Eliminator::default().residue(&graph, set, &Decisions::default()).is_none();
        let sets = (0..3000).map(|_| Vec::from_iter(graph.vertices().filter(|_| rng.random_bool(0.75))));
        let parents = sets.filter(|set| is_metric(set) && is_long(set));
        let with =
            |parent: &[Vertex], v| Vec::from_iter(graph.vertices().filter(|u| *u == v || parent.contains(u)));
        let sons = parents.filter_map(|parent| {
            let v = graph.vertices().rev().find(|v| !parent.contains(v) && is_metric(&with(&parent, *v)))?;
            Some((with(&parent, v), v))
        });
        let sons = Vec::from_iter(sons.take(2));
        assert_eq!(sons.len(), 2);
        for (son, from) in sons {
            let query = Query { engine: Engine::Superclause, ..bounded(Family::Accessible, son.len()) };
            let (plan, mut batch) = (plan(&graph, &query), Batch::new(Keep::Rows));
            let kind = Kind::Candidate(Candidate { set: bits::collect(32, son.iter().copied()), from });
            let (mut pending, mut steps) = (vec![Pending { share: 1.0, kind }], 0);
            while let Some(row) = pending.pop() {
                plan.admit(&row).unwrap();
                steps += usize::from(matches!(row.kind, Kind::Candidate(_)));
                pending.extend(Stack::new(plan.clone()).sons(row, &mut batch));
            }
            let has_parent = son.iter().filter(|&&v| v >= from).any(|&v| {
                let parent = Vec::from_iter(son.iter().copied().filter(|&u| u != v));
                is_metric(&parent) && Eliminator::default().is_accessible(&graph, &parent)
            });
            assert!(steps > 1);
            assert_eq!(batch.rows.len(), usize::from(!has_parent));
        }
    }
}
