//! Searches for a decomposition of one block in which the sweep has little work.
//!
//! Any decomposition gives the right count. The search runs in rounds, each with twice the work of the one before,
//! so that the sweep can stop it when it no longer pays. A round looks for a path by [`order`] and,
//! for connected sets, for a tree by [`branching`](super::branching), and keeps the best of each kind.
//!
//! The estimates of the two kinds can be off by different factors of ten or more. So each is scaled by what runs of
//! its kind have really cost so far, and a run that proves costly gives way to the other kind.
//!
//! Ties are broken by a generator with a fixed seed, so the same input always gets the same decomposition.

use std::sync::Arc;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::blocks::Block;
use super::branching::{Tree, TreeSearch};
use super::decomposition::{Arithmetic, Decomposition, Kind};
use super::order::{self, Model, OrderSearch};
use super::rank;
use super::run::Run;
use super::summary::Job;
use crate::counting::{Halt, Meter};
use crate::search::task::Hint;
use crate::{Graph, Vertex};

/// One kind of decomposition is given up while the other's estimate is so many times lower.
const HOPELESS: f64 = 1000.0;
/// A run starts again for a decomposition that should cost less than this part of what it has left.
const WORTH_A_RESTART: f64 = 0.7;
/// The work of an estimated pair of states until a run has shown better, and the work that this prior weighs as.
pub(super) const PAIR: f64 = 60.0;
const PRIOR: f64 = 1e7;

pub(super) struct Planner {
    /// The block without the edges of excluded vertices, which no state remembers, and those vertices.
    graph: Arc<Graph>,
    exclude: Vec<Vertex>,
    top: Option<Vertex>,
    arithmetic: Arithmetic,
    rng: ChaCha8Rng,
    rounds: u32,
    orders: OrderSearch,
    trees: Option<TreeSearch>,
    /// For each kind, the best so far, and the work for each estimated pair.
    best: [Option<Decomposition>; 2],
    rates: [f64; 2],
    /// The kind and the estimate of the latest run, and the share of it that is left, or 1 if it has failed.
    latest: Option<(Kind, f64, f64)>,
}

impl Planner {
    /// It looks for trees only if the job `may_join` tables.
    pub fn new(job: &Job, block: &Block, may_join: bool) -> Self {
        let (mut graph, exclude) = (block.plan.graph().clone(), block.plan.query().exclude.clone());
        if !exclude.is_empty() {
            let is_kept = |v| exclude.binary_search(&v).is_err();
            let edges: Vec<_> = graph.edges().filter(|&(u, v)| is_kept(u) && is_kept(v)).collect();
            graph = Graph::new(graph.names().clone(), &edges).map_or(graph, Arc::new);
        }
        let (arithmetic, has_trees) =
            (Arithmetic::of(job), may_join && !block.plan.condition().uses_distances());
        let model = match block.plan.condition().uses_distances() {
            true => Model::Frontier,
            false if rank::suits(&graph) => Model::Rank,
            false => Model::Partitions,
        };
        Self {
            graph,
            exclude,
            top: block.top,
            arithmetic,
            rng: ChaCha8Rng::seed_from_u64(0),
            rounds: 0,
            orders: OrderSearch::new(model),
            trees: has_trees.then(|| TreeSearch::new(block.top, arithmetic)),
            best: [None, None],
            rates: [PAIR; 2],
            latest: None,
        }
    }

    /// The decomposition of a hint, if it is one of this block.
    pub fn adopt(&self, hint: &Hint) -> Option<Decomposition> {
        let kept = self.graph.vertices().filter(|v| self.exclude.binary_search(v).is_err());
        match hint {
            Hint::Order(order) => {
                let mut vertices: Vec<_> = order.iter().map(|&(v, _)| v).collect();
                vertices.sort_unstable();
                let order = order.iter().map(|&(v, width)| (v, width.into()));
                kept.eq(vertices).then(|| Decomposition::of_order(order, 0.0))
            }
            Hint::Tree(sons) => {
                self.trees.as_ref()?;
                Some(Tree::of_sons(&self.graph, self.top, sons, self.arithmetic)?.decomposition(kept))
            }
        }
    }

    pub fn rounds(&self) -> u32 {
        self.rounds
    }

    /// About the work of the next round.
    pub fn next_round(&self) -> f64 {
        first_round(&self.graph) * (1u64 << self.rounds.min(40)) as f64
    }

    /// Learns from a run, which is under way or has failed.
    pub fn observe(&mut self, run: &Run, has_failed: bool) {
        let Decomposition { cost, kind, ref paths, .. } = run.decomposition;
        let prior = PRIOR + 3000.0 * paths.iter().map(|path| path.moves.len()).sum::<usize>() as f64;
        self.rates[kind as usize] =
            (prior + run.spent) / (prior / PAIR + (1.0 - run.extrapolation.share_left()) * cost);
        self.latest = Some((kind, cost, if has_failed { 1.0 } else { run.extrapolation.share_left() }));
    }

    /// The likely work of the best decomposition of a kind.
    fn work(&self, kind: Kind) -> f64 {
        self.best[kind as usize].as_ref().map_or(f64::INFINITY, |best| best.cost * self.rates[kind as usize])
    }

    /// Takes one more round, and returns the best decomposition if it is worth leaving the latest run for.
    pub fn improve(&mut self, meter: &mut Meter) -> Result<Option<Decomposition>, Halt> {
        let (work, anneals) = (self.next_round(), self.rounds > 1);
        let is_kept = |v: Vertex| self.exclude.binary_search(&v).is_err();
        if self.rounds < 3 || self.work(Kind::Order) < HOPELESS * self.work(Kind::Tree) {
            let order = self.orders.improve(&self.graph, (work, anneals), &mut self.rng, meter)?;
            let cost = 2.0 * order.cost * self.arithmetic.factor(self.graph.vertex_count() / 2, 1);
            let order = order.vertices.into_iter().zip(order.widths).filter(|&(v, _)| is_kept(v));
            let best = &mut self.best[Kind::Order as usize];
            *best = best
                .take()
                .filter(|best| best.cost <= cost)
                .or_else(|| Some(Decomposition::of_order(order, cost)));
        }
        if self.work(Kind::Order) > 8.0 * work
            && (self.rounds < 3 || self.work(Kind::Tree) < HOPELESS * self.work(Kind::Order))
            && let Some(trees) = &mut self.trees
            && let Some(tree) = trees.improve(&self.graph, work, &mut self.rng, meter)?
        {
            self.best[Kind::Tree as usize] =
                Some(tree.decomposition(self.graph.vertices().filter(|&v| is_kept(v))));
        }
        self.rounds += 1;
        let kind = if self.work(Kind::Tree) < self.work(Kind::Order) { Kind::Tree } else { Kind::Order };
        let left =
            self.latest.map_or(f64::INFINITY, |(kind, cost, share)| share * cost * self.rates[kind as usize]);
        Ok(self.best[kind as usize].as_ref().filter(|_| self.work(kind) < WORTH_A_RESTART * left).cloned())
    }
}

/// About the work of the first round on this graph.
pub(super) fn first_round(graph: &Graph) -> f64 {
    3.0 * order::candidate_work(graph) as f64
}
