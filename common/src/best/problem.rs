//! What every stack of one search for the best sets shares: the graph by rank, and its scores as values.
//!
//! A vertex's *potential* bounds what it adds to a set that it joins by an edge. That is its value, plus half of each
//! of its best positive edges, as many as the size bound allows. If all its edges are negative, the highest of them,
//! its *penalty*, is added instead. A vertex's *rank* is its place in the order of falling potential, so every list of
//! neighbours starts with the most promising. Stored rows rely on this order.

use std::cmp::Reverse;
use std::num::NonZeroU64;
use std::ops::Range;
use std::sync::Arc;

use super::ranking::Scale;
use super::{Pending, Rank, Ranking, Value};
use crate::objective::{Objective, ObjectiveError, Score};
use crate::query::{Condition, Filter};
use crate::search::Plan;
use crate::{Graph, Vertex};

/// The least [`Scale::unit`]. It leaves room for multipliers that are fractions of a score.
const LEAST_UNIT: u64 = 1 << 12;
/// The most that the values of all vertices and edges may add up to, regardless of sign.
const MAX_TOTAL: u128 = 1 << 118;
/// The most room for which [`Problem::cap`] is known.
const CAPPED_ROOM: usize = 8;

/// A plan and an objective, checked and prepared for search. Making one takes about linear time.
#[derive(Debug)]
pub struct Problem {
    pub(super) plan: Arc<Plan>,
    pub(super) top: usize,
    pub(super) scale: Scale,
    /// The ranks from here on are those of excluded vertices.
    pub(super) allowed: Rank,
    /// The most vertices of a member, by the bounds on size and on weight.
    pub(super) max_size: usize,
    pub(super) least_weight: u128,
    /// Whether a set is of no interest if a connected set beats it, so that dominance applies.
    pub(super) has_dominance: bool,
    pub(super) has_positive_edge: bool,
    /// Rows with room for more vertices than this are relaxed. Tests lower it, to try small sets as large ones.
    pub(super) small_room: usize,
    vertices: Vec<Vertex>,
    ranks: Vec<Rank>,
    starts: Vec<usize>,
    neighbours: Vec<Rank>,
    /// The value of each arc's edge, unless all are 0.
    edges: Vec<Value>,
    /// By vertex, not by rank.
    shares: Vec<Shares>,
    values: Vec<Value>,
    potentials: Vec<Value>,
    /// The sum of the potentials before each rank.
    sums: Vec<Value>,
    worst_penalty: Value,
    /// The most that a vertex adds with half of no edge, of one, and so on. There are none without positive edges.
    caps: Vec<Value>,
}

/// What a vertex's edges can add to a set.
#[derive(Debug, Clone, Default)]
struct Shares {
    /// The highest value of its edges, or 0 if that is less.
    penalty: Value,
    /// The sum of its negative edges.
    losses: Value,
    /// Half of its best positive edge, of its two best, and so on.
    halves: Vec<Value>,
}

impl Shares {
    fn new(mut edges: Vec<Value>, degree: usize) -> Self {
        edges.sort_unstable_by_key(|&value| Reverse(value));
        let penalty = edges.first().filter(|_| edges.len() == degree).map_or(0, |&best| best.min(0));
        let (gains, losses) = edges.split_at(edges.partition_point(|&value| value > 0));
        let halves = running_sums(gains.iter().map(|value| value / 2)).collect();
        Self { penalty, losses: losses.iter().sum(), halves }
    }

    fn best(&self, count: usize) -> Value {
        self.halves[..count.min(self.halves.len())].last().copied().unwrap_or(0)
    }
}

fn running_sums(values: impl Iterator<Item = Value>) -> impl Iterator<Item = Value> {
    values.scan(0, |sum, value| {
        *sum += value;
        Some(*sum)
    })
}

/// An objective as values, by vertex.
struct Values {
    scale: Scale,
    vertices: Vec<Value>,
    edges: Vec<(Vertex, Vertex, Value)>,
}

impl Values {
    fn new(graph: &Graph, max_size: usize, objective: &Objective) -> Result<Self, ObjectiveError> {
        let (count, edges) = (graph.vertex_count(), objective.edges.as_deref().unwrap_or_default());
        let alike = || vec![Score::from(i64::from(objective.edges.is_none())); count];
        let scores = objective.vertices.clone().unwrap_or_else(alike);
        if scores.len() != count {
            return Err(ObjectiveError::ScoreCount { scores: scores.len(), vertices: count });
        }
        check_edges(graph, edges)?;
        let all = scores.iter().chain(edges.iter().map(|(.., score)| score));
        let exponent = all.map(|score| score.exponent()).fold(0, i32::min);
        let unit = (max_size as u64 + 1).next_power_of_two().max(LEAST_UNIT);
        let (factor, mut total) = (Value::from(unit) * if objective.minimize { -1 } else { 1 }, 0u128);
        let mut value = |score: Score| {
            let value = score.in_units(exponent).and_then(|units| units.checked_mul(factor));
            total = total.saturating_add(value.map_or(u128::MAX, Value::unsigned_abs));
            value.filter(|_| total <= MAX_TOTAL).ok_or(ObjectiveError::TooManyDigits)
        };
        let unit = NonZeroU64::new(unit).expect("it is at least LEAST_UNIT");
        Ok(Self {
            scale: Scale { unit, exponent: exponent as i16, minimize: objective.minimize },
            vertices: scores.iter().map(|&score| Ok(value(score)? - 1)).collect::<Result<_, _>>()?,
            edges: edges.iter().map(|&(u, v, score)| Ok((u, v, value(score)?))).collect::<Result<_, _>>()?,
        })
    }

    /// Those of each vertex, or none if no edge has a score.
    fn shares(&self, graph: &Graph) -> Vec<Shares> {
        let mut around = vec![Vec::new(); if self.edges.is_empty() { 0 } else { graph.vertex_count() }];
        for &(u, v, value) in &self.edges {
            [u, v].into_iter().for_each(|end| around[end as usize].push(value));
        }
        around.into_iter().zip(0..).map(|(edges, v)| Shares::new(edges, graph.degree(v))).collect()
    }
}

fn check_edges(graph: &Graph, edges: &[(Vertex, Vertex, Score)]) -> Result<(), ObjectiveError> {
    let name = |v: Vertex| graph.names()[v].to_owned();
    let mut pairs: Vec<_> = edges.iter().map(|&(u, v, _)| (u.min(v), u.max(v))).collect();
    pairs.sort_unstable();
    for (i, &(u, v)) in pairs.iter().enumerate() {
        if !graph.vertices().contains(&v) {
            return Err(ObjectiveError::NoSuchVertex(v));
        } else if !graph.adjacent(u, v) {
            return Err(ObjectiveError::NoSuchEdge(name(u), name(v)));
        } else if pairs.get(i + 1) == Some(&(u, v)) {
            return Err(ObjectiveError::RepeatedEdge(name(u), name(v)));
        }
    }
    Ok(())
}

impl Problem {
    /// Refuses an objective that does not fit the plan's graph, or whose scores cannot be added exactly.
    pub fn new(plan: Arc<Plan>, objective: &Objective) -> Result<Self, ObjectiveError> {
        let (graph, query, top) = (plan.graph().clone(), plan.query(), objective.top);
        if !(1..=Objective::MAX_TOP).contains(&top) {
            return Err(ObjectiveError::Top(top));
        }
        let values = Values::new(&graph, plan.window().max, objective)?;
        let shares = values.shares(&graph);
        let allowed = graph.vertex_count() - query.exclude.len();
        let least_weight =
            query.weights.iter().flat_map(|weights| &weights.of).min().map_or(1, |&least| least);
        let affordable = query.weights.as_ref().map_or(u128::MAX, |weights| weights.max / least_weight);
        let max_size = affordable.min(plan.window().max.min(allowed) as u128) as usize;

        let potential = |v: Vertex| {
            let edges =
                shares.get(v as usize).map_or(0, |of| of.penalty + of.best(max_size.saturating_sub(1)));
            values.vertices[v as usize] + edges
        };
        let is_allowed = |v: &Vertex| query.exclude.binary_search(v).is_err();
        let mut order: Vec<_> = graph.vertices().filter(is_allowed).map(|v| (-potential(v), v)).collect();
        order.sort_unstable();
        let vertices: Vec<_> = order.iter().map(|&(_, v)| v).chain(query.exclude.iter().copied()).collect();
        let mut ranks = vec![0; vertices.len()];
        vertices.iter().zip(0..).for_each(|(&v, rank)| ranks[v as usize] = rank);
        let potentials: Vec<_> = order.iter().map(|&(negated, _)| -negated).collect();

        let has_positive_edge = shares.iter().any(|of| !of.halves.is_empty());
        let cap = |edges| values.vertices.iter().zip(&shares).map(|(value, of)| value + of.best(edges)).max();
        let caps = (0..CAPPED_ROOM).map_while(|edges| cap(edges).filter(|_| has_positive_edge));
        let is_connected = matches!((plan.condition(), plan.filter()), (Condition::SomePath, Filter::None));
        let mut problem = Self {
            top,
            scale: values.scale,
            allowed: allowed as Rank,
            max_size,
            least_weight,
            has_dominance: top == 1 && is_connected && max_size == allowed && query.weights.is_none(),
            has_positive_edge,
            small_room: if has_positive_edge { 3 } else { 6 },
            caps: caps.collect(),
            starts: Vec::new(),
            neighbours: Vec::new(),
            edges: Vec::new(),
            values: vertices.iter().map(|&v| values.vertices[v as usize]).collect(),
            sums: [0].into_iter().chain(running_sums(potentials.iter().copied())).collect(),
            worst_penalty: shares.iter().map(|of| of.penalty).fold(0, Value::min),
            potentials,
            shares,
            vertices,
            ranks,
            plan,
        };
        problem.list_arcs(&graph, &values.edges);
        Ok(problem)
    }

    fn list_arcs(&mut self, graph: &Graph, edges: &[(Vertex, Vertex, Value)]) {
        self.starts.push(0);
        for (rank, &v) in self.vertices.iter().enumerate() {
            self.starts.push(self.starts[rank] + graph.degree(v));
        }
        self.neighbours = vec![0; 2 * graph.edge_count()];
        let mut ends = self.starts.clone();
        for (&v, rank) in self.vertices.iter().zip(0..) {
            for &u in graph.neighbours(v) {
                let end = &mut ends[self.ranks[u as usize] as usize];
                self.neighbours[*end] = rank;
                *end += 1;
            }
        }
        self.edges = vec![0; if edges.is_empty() { 0 } else { self.neighbours.len() }];
        for &(u, v, value) in edges {
            for (u, v) in [(self.rank(u), self.rank(v)), (self.rank(v), self.rank(u))] {
                let arc = self.arcs(u).start + self.neighbours(u).partition_point(|&other| other < v);
                self.edges[arc] = value;
            }
        }
    }

    /// The pending row that stands for the whole search.
    pub fn root(&self) -> Pending {
        let ones = self.plan.query().include.iter().map(|&v| self.rank(v)).collect();
        let empty = (self.plan.window().min == 0).then_some(0);
        let bound = self.bound_from(0).max(empty).unwrap_or(0);
        Pending { bound, share: 1.0, ones, ..Pending::default() }
    }

    /// A ranking to which nothing has been offered.
    pub fn ranking(&self) -> Ranking {
        Ranking { scale: self.scale, top: self.top, entries: Default::default(), inherited: None }
    }

    /// About the most bytes that the problem of this graph takes, besides its plan.
    pub fn most_memory(graph: &Graph) -> u64 {
        (320 * graph.vertex_count() + 160 * graph.edge_count()) as u64
    }

    /// A bound on the members that are not empty and have only ranks from `first` on, unless there is none.
    pub(super) fn bound_from(&self, first: Rank) -> Option<Value> {
        let (first, rest) = (first as usize, &self.potentials[first as usize..]);
        let (least, most) = (self.plan.window().min.max(1), self.max_size.min(rest.len()));
        let size = (least <= most).then(|| rest.partition_point(|&p| p > 0).clamp(least, most))?;
        // One vertex of a set is joined on by no edge.
        Some(self.sums[first + size] - self.sums[first] - self.worst_penalty)
    }

    /// The highest value that is at most `bound`, and that a set of at least `size` vertices can have.
    pub(super) fn round_down(&self, bound: Value, size: usize) -> Value {
        let (unit, least) = (self.scale.unit(), size.max(self.plan.window().min) as Value);
        bound.min((bound + self.max_size as Value).div_euclid(unit) * unit - least)
    }

    /// The value of a set without repeats.
    pub(super) fn value_of(&self, mut set: Vec<Rank>) -> Value {
        set.sort_unstable();
        let earlier = |v| self.scored_edges(v).filter(move |&(u, _)| u < v);
        let induced = set.iter().flat_map(|&v| earlier(v)).filter(|(u, _)| set.binary_search(u).is_ok());
        induced.map(|(_, value)| value).chain(set.iter().map(|&v| self.value(v))).sum()
    }

    pub(super) fn len(&self) -> usize {
        self.vertices.len()
    }

    #[inline]
    pub(super) fn vertex(&self, v: Rank) -> Vertex {
        self.vertices[v as usize]
    }

    pub(super) fn rank(&self, v: Vertex) -> Rank {
        self.ranks[v as usize]
    }

    #[inline]
    pub(super) fn arcs(&self, v: Rank) -> Range<usize> {
        self.starts[v as usize]..self.starts[v as usize + 1]
    }

    /// In order of rank.
    #[inline]
    pub(super) fn neighbours(&self, v: Rank) -> &[Rank] {
        &self.neighbours[self.arcs(v)]
    }

    #[inline]
    pub(super) fn edge(&self, arc: usize) -> Value {
        self.edges.get(arc).copied().unwrap_or(0)
    }

    /// The neighbours of `v` and the values of the edges to them, or nothing if no edge has a score.
    #[inline]
    pub(super) fn scored_edges(&self, v: Rank) -> impl Iterator<Item = (Rank, Value)> {
        let values = self.edges.get(self.arcs(v)).unwrap_or_default();
        self.neighbours(v).iter().copied().zip(values.iter().copied())
    }

    #[inline]
    pub(super) fn value(&self, v: Rank) -> Value {
        self.values[v as usize]
    }

    /// Those of the ranks that are allowed.
    #[inline]
    pub(super) fn potentials(&self) -> &[Value] {
        &self.potentials
    }

    /// The most that the edge which joins `v` to a set can add, or 0 if that is less.
    #[inline]
    pub(super) fn penalty(&self, v: Rank) -> Value {
        self.shares_of(v).map_or(0, |of| of.penalty)
    }

    /// Half of the best `count` positive edges of `v`.
    #[inline]
    pub(super) fn half_edges(&self, v: Rank, count: usize) -> Value {
        self.shares_of(v).map_or(0, |of| of.best(count))
    }

    /// The most that a vertex with no edge to the ones gains in so much room, if edges make that depend on the room.
    pub(super) fn cap(&self, room: usize) -> Option<Value> {
        self.caps.get(room - 1).copied()
    }

    /// Whether `v` adds to the value of every set.
    pub(super) fn always_gains(&self, v: Rank) -> bool {
        v < self.allowed && self.value(v) + self.shares_of(v).map_or(0, |of| of.losses) > 0
    }

    #[inline]
    fn shares_of(&self, v: Rank) -> Option<&Shares> {
        if self.shares.is_empty() { None } else { Some(&self.shares[self.vertex(v) as usize]) }
    }

    /// 0 if the query has no weights.
    #[inline]
    pub(super) fn weight(&self, v: Rank) -> u128 {
        self.plan.query().weights.as_ref().map_or(0, |weights| weights.of[self.vertex(v) as usize])
    }
}
