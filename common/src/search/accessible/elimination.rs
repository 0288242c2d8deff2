//! Decides whether a metric set X is accessible, by seeking an elimination order: the paper's tower, from the top
//! down.
//!
//! Inside X, distances are those of the whole graph, so only the subgraph on X matters. And X stays metric without
//! v exactly when every two non-adjacent neighbours of v share another neighbour in X. Such a vertex is
//! *removable*. X is accessible if removals can bring it down to four vertices, since every metric set of that size
//! is accessible.
//!
//! Greedy removal, lowest degree first, takes polynomial time and nearly always succeeds. Its failure proves
//! nothing, since the order matters: the hub of a wheel with five spokes is removable, but leaves a 5-cycle, where
//! no vertex is. Starting on the rim succeeds. So if greedy removal is stuck, a depth-first search tries every
//! order, and remembers the subsets that failed.
//!
//! That search is exponential at worst, and can take hours. It therefore pauses after [`SETS_PER_CALL`] sets and
//! leaves its stack in [`Decisions`], so that the row search can be stopped meanwhile.

use std::sync::{Mutex, MutexGuard, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::search::bits;
use crate::{Graph, Vertex};

/// The memory that one thread may spend on remembering dead ends. Beyond it they are forgotten.
const MEMO_BYTES: usize = 64 << 20;

/// The sets that the depth-first search tries before it pauses.
const SETS_PER_CALL: u64 = 256;
/// Past so many decisions, those that have been made are forgotten.
const MAX_DECISIONS: usize = 256;

/// A depth-first search through the orders of one set.
#[derive(Debug)]
enum Decision {
    Open { stack: Vec<Vec<u64>>, seen: Memo, pauses: u64 },
    Made(bool),
}

impl Decision {
    fn progress(&self) -> u64 {
        match self {
            Self::Open { pauses, .. } => *pauses,
            Self::Made(_) => u64::MAX,
        }
    }
}

/// The decisions that have paused, by their sets. All stacks of a plan share them, so a row that is put
/// back goes on from where it was, on any thread.
#[derive(Debug, Default)]
pub(in crate::search) struct Decisions(Mutex<FxHashMap<Vec<Vertex>, Decision>>);

impl Decisions {
    fn lock(&self) -> MutexGuard<'_, FxHashMap<Vec<Vertex>, Decision>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Two threads may be at the same set. The one that has come further prevails, so that it ends.
    fn keep(&self, set: &[Vertex], decision: Decision) {
        let mut decisions = self.lock();
        if decisions.len() >= MAX_DECISIONS {
            decisions.retain(|_, decision| matches!(decision, Decision::Open { .. }));
        }
        if decisions.get(set).is_none_or(|other| other.progress() < decision.progress()) {
            decisions.insert(set.to_vec(), decision);
        }
    }
}

/// Sets of vertices, each in order, in half of [`MEMO_BYTES`].
#[derive(Debug, Default)]
struct Memo {
    sets: FxHashSet<Box<[Vertex]>>,
    bytes: usize,
}

impl Memo {
    /// Whether `set` is new.
    fn insert(&mut self, set: Box<[Vertex]>) -> bool {
        if self.bytes > MEMO_BYTES / 2 {
            *self = Self::default();
        }
        let bytes = size_of_val(&*set) + 64;
        let is_new = self.sets.insert(set);
        self.bytes += if is_new { bytes } else { 0 };
        is_new
    }
}

/// The subgraph on one set, with vertices numbered by their place in it. Its buffers serve the next set too.
#[derive(Debug, Default)]
pub(crate) struct Eliminator {
    words: usize,
    adjacency: Vec<u64>,
    /// One more than each vertex's place in the set while it is loaded, and otherwise zero.
    places: Vec<u32>,
    /// Sets that are known not to be accessible. The rows of one search meet the same ones again and again.
    dead_ends: Memo,
    /// The sets tried in search of an order, for the caller to take.
    pub tried: u64,
}

impl Eliminator {
    /// Whether the metric `set`, which has no repeats, can be built through metric sets only.
    pub fn is_accessible(&mut self, graph: &Graph, set: &[Vertex]) -> bool {
        let decisions = Decisions::default();
        loop {
            if let Some(residue) = self.residue(graph, set, &decisions) {
                return residue.is_empty();
            }
        }
    }

    /// An empty list if the metric `set` is accessible, and otherwise the vertices that greedy removal leaves.
    /// `None` if the search has paused, and needs another call.
    pub(in crate::search) fn residue(
        &mut self,
        graph: &Graph,
        set: &[Vertex],
        decisions: &Decisions,
    ) -> Option<Vec<Vertex>> {
        if set.len() <= 4 || self.load(graph, set) < set.len() {
            return Some(Vec::new());
        }
        let mut left = bits::collect(set.len(), 0..set.len() as u32);
        self.eliminate_greedily(&mut left);
        if bits::len(&left) <= 4 || self.decide(set, decisions)? {
            return Some(Vec::new());
        }
        Some(bits::iter(&left).map(|place| set[place as usize]).collect())
    }

    /// Continues the depth-first search on the loaded `set`. `None` if it pauses again.
    fn decide(&mut self, set: &[Vertex], decisions: &Decisions) -> Option<bool> {
        let earlier = decisions.lock().remove(set);
        let is_long = earlier.is_some();
        let whole = || Decision::Open {
            stack: vec![bits::collect(set.len(), 0..set.len() as u32)],
            seen: Memo::default(),
            pauses: 0,
        };
        let decision = match earlier.unwrap_or_else(whole) {
            Decision::Open { stack, seen, pauses } => self.try_orders(set, stack, seen, pauses),
            made => made,
        };
        let verdict = if let Decision::Made(verdict) = decision { Some(verdict) } else { None };
        if is_long || verdict.is_none() {
            decisions.keep(set, decision);
        }
        verdict
    }

    /// Builds the subgraph on `set`, and returns its number of edges.
    fn load(&mut self, graph: &Graph, set: &[Vertex]) -> usize {
        self.words = set.len().div_ceil(64);
        self.adjacency.clear();
        self.adjacency.resize(set.len() * self.words, 0);
        self.places.resize(graph.vertex_count(), 0);
        set.iter().zip(1..).for_each(|(&v, place)| self.places[v as usize] = place);
        for (&v, row) in set.iter().zip(self.adjacency.chunks_exact_mut(self.words)) {
            if graph.degree(v) <= 8 * set.len() {
                let places =
                    graph.neighbours(v).iter().filter_map(|&u| self.places[u as usize].checked_sub(1));
                places.for_each(|place| bits::insert(row, place));
            } else {
                set.iter()
                    .zip(0..)
                    .filter(|&(&u, _)| graph.adjacent(u, v))
                    .for_each(|(_, u)| bits::insert(row, u));
            }
        }
        set.iter().for_each(|&v| self.places[v as usize] = 0);
        bits::len(&self.adjacency) / 2
    }

    /// Whether the metric `set` stays metric without its vertex at each place.
    pub fn removable(&mut self, graph: &Graph, set: &[Vertex]) -> Vec<bool> {
        self.load(graph, set);
        let all = bits::collect(set.len(), 0..set.len() as u32);
        (0..set.len() as u32).map(|v| self.is_removable(&all, v)).collect()
    }

    #[inline]
    fn around(&self, v: u32) -> &[u64] {
        &self.adjacency[v as usize * self.words..][..self.words]
    }

    fn is_removable(&self, set: &[u64], v: u32) -> bool {
        let mut neighbours = bits::both(self.around(v), set);
        while let Some(a) = neighbours.next() {
            let shared =
                |b| self.around(a).iter().zip(self.around(b)).zip(set).map(|((a, b), set)| a & b & set);
            let is_bridged =
                |b| bits::has(self.around(a), b) || shared(b).map(u64::count_ones).sum::<u32>() > 1;
            if !neighbours.clone().all(is_bridged) {
                return false;
            }
        }
        true
    }

    /// A vertex whose neighbours are a clique, or that has a twin, can be left out of every set of a tower.
    fn is_safe(&self, set: &[u64], v: u32) -> bool {
        let neighbours = bits::both(self.around(v), set);
        let sees_all = |a| neighbours.clone().all(|b| a == b || bits::has(self.around(a), b));
        let is_twin = |u| {
            let unlike =
                self.around(u).iter().zip(self.around(v)).zip(set).map(|((u, v), set)| (u ^ v) & set);
            u != v && bits::elements(unlike).all(|w| w == u || w == v)
        };
        neighbours.clone().all(sees_all) || bits::iter(set).any(is_twin)
    }

    #[inline]
    fn degree(&self, set: &[u64], v: u32) -> u32 {
        self.around(v).iter().zip(set).map(|(around, set)| (around & set).count_ones()).sum()
    }

    /// Removes vertices while `set` stays metric. Those of low degree hold least together, so they go first.
    fn eliminate_greedily(&self, set: &mut [u64]) {
        // A vertex that cannot go is tried again only when it loses a neighbour.
        let mut untried = set.to_vec();
        let next = |set: &[u64], untried: &[u64]| {
            let degrees = || bits::iter(untried).map(|v| (self.degree(set, v), v));
            degrees().find(|&(degree, _)| degree <= 2).or_else(|| degrees().min())
        };
        while let Some((_, v)) = next(set, &untried) {
            bits::remove(&mut untried, v);
            if self.is_removable(set, v) {
                bits::remove(set, v);
                bits::both(self.around(v), set).for_each(|u| bits::insert(&mut untried, u));
            }
        }
    }

    /// Removes safe vertices, trying each again when it loses a neighbour.
    fn simplify(&self, set: &mut [u64]) {
        let mut worklist: Vec<_> = bits::iter(set).collect();
        while let Some(v) = worklist.pop() {
            if bits::has(set, v) && self.is_safe(set, v) {
                bits::remove(set, v);
                worklist.extend(bits::both(self.around(v), set));
            }
        }
    }

    /// Runs the depth-first search until it ends or pauses.
    fn try_orders(
        &mut self,
        vertices: &[Vertex],
        mut stack: Vec<Vec<u64>>,
        mut seen: Memo,
        pauses: u64,
    ) -> Decision {
        let end = self.tried + SETS_PER_CALL;
        while let Some(mut set) = stack.pop_if(|_| self.tried < end) {
            self.tried += 1;
            self.simplify(&mut set);
            if bits::len(&set) <= 4 {
                return Decision::Made(true);
            }
            let mut key: Box<[Vertex]> = bits::iter(&set).map(|place| vertices[place as usize]).collect();
            key.sort_unstable();
            if self.dead_ends.sets.contains(&key) || !seen.insert(key) {
                continue;
            }
            let mut removable: Vec<_> = bits::iter(&set).filter(|&v| self.is_removable(&set, v)).collect();
            if removable.is_empty() || self.has_hole(&set) {
                continue;
            }
            removable.sort_by_cached_key(|&v| std::cmp::Reverse(self.degree(&set, v)));
            stack.extend(removable.into_iter().map(|v| {
                let mut smaller = set.clone();
                bits::remove(&mut smaller, v);
                smaller
            }));
        }
        if !stack.is_empty() {
            return Decision::Open { stack, seen, pauses: pauses + 1 };
        }
        for set in seen.sets {
            self.dead_ends.insert(set);
        }
        Decision::Made(false)
    }

    /// Whether some cycle of the connected `set` is no sum of triangles and squares. Each vertex of a tower
    /// closes only such sums, so a set with a hole is not accessible.
    fn has_hole(&self, set: &[u64]) -> bool {
        let edges: Vec<_> = (bits::iter(set))
            .flat_map(|a| bits::both(self.around(a), set).filter(move |&b| a < b).map(move |b| (a, b)))
            .collect();
        let edge = |a: u32, b: u32| edges.partition_point(|&other| other < (a.min(b), a.max(b))) as u32;
        let mut missing = (edges.len() + 1).saturating_sub(bits::len(set));
        // Gaussian elimination over two elements: each independent cycle is stored under its first edge.
        let (mut basis, mut cycle) = (vec![Vec::new(); edges.len()], bits::empty(edges.len()));
        for (a, b) in
            bits::iter(set).flat_map(|a| bits::iter(set).filter(move |&b| a < b).map(move |b| (a, b)))
        {
            let shared = bits::both(self.around(a), self.around(b)).filter(|&c| bits::has(set, c));
            let direct = bits::has(self.around(a), b).then_some(a);
            // A path from a to b is known by its last vertex but one.
            let path = |c| (c != a).then(|| edge(a, c)).into_iter().chain([edge(c, b)]);
            let mut paths = direct.into_iter().chain(shared);
            let Some(first) = paths.next() else { continue };
            for other in paths {
                path(first).chain(path(other)).for_each(|edge| bits::insert(&mut cycle, edge));
                while let Some(lead) = { bits::iter(&cycle).next() } {
                    if basis[lead as usize].is_empty() {
                        basis[lead as usize] = cycle.clone();
                        missing = missing.saturating_sub(1);
                    }
                    cycle.iter_mut().zip(&basis[lead as usize]).for_each(|(word, other)| *word ^= other);
                }
                if missing == 0 {
                    return false;
                }
            }
        }
        missing > 0
    }
}
