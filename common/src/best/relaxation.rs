//! Bounds a row, and fixes its vertices, as a prize-collecting Steiner arborescence problem.
//!
//! Every member is connected, so an arborescence from a one spans it. A free vertex's *gain* is its value, its edges to
//! the ones, and its `shares` of positive edges. The gain becomes its prize if it is positive, and otherwise the cost
//! of each arc into it. An arc also costs its edge, if that is negative. A member's value is then at most that of the
//! ones plus all prizes, less the loss of its arborescence, which `ascent` bounds. This is the transformation of
//! Leitner, Ljubić, Luipersbeck and Sinnl for the maximum-weight connected subgraph.
//!
//! What the bound has over the floor is the *gap*. A vertex is a zero if the reduced cost of a path to it is more than
//! the gap, and a one if its reduced prize is more than the gap. Such reductions keep every set that can beat the
//! floor, so they hold for any family, ties and number of sets. *Dominance* applies when only the single best connected
//! set is wanted, with no upper bound on size or weight. If also no edge is positive and the ones meet the least size,
//! a leaf of negative gain can be removed. So the path must then go on to a one, or to a vertex whose gain is not
//! negative.
//!
//! The tighter of the bounds on size and on weight is handled by Lagrangian relaxation: each vertex pays a *multiplier*
//! for what it uses, and the whole budget is paid back. Any multiplier gives a bound. The search for a good one starts
//! where the row's father left off.

use super::ascent::{Ascent, Digraph, MAX_WORK};
use super::node::Node;
use super::shares::share_out;
use super::tree::Tree;
use super::{INFINITE, Rank, Ranking, Value};
use crate::query::{Condition, Filter};

/// Weights are rounded down to about so many parts of the budget.
const WEIGHT_PARTS: u128 = 1 << 10;
/// How many multipliers are tried on a row that has none from its father, and on one that has.
const TRIES: (usize, usize) = (8, 2);

/// What the free vertices use of the bound on size or on weight.
#[derive(Default)]
struct Budget {
    uses: Vec<Value>,
    least: Value,
    most: Value,
}

impl Budget {
    /// What is paid back under this multiplier.
    fn constant_term(&self, multiplier: Value) -> Value {
        multiplier * if multiplier > 0 { self.most } else { self.least }
    }

    /// The bound that leaves connectivity aside, and its multiplier: Dantzig's, for the knapsack.
    fn knapsack(&self, gains: &[Value]) -> (Value, Value) {
        let items = || gains.iter().zip(&self.uses);
        let mut ratios: Vec<_> = items().filter(|(_, uses)| **uses > 0).map(|(g, &u)| (g / u, u)).collect();
        ratios.sort_unstable_by(|a, b| b.cmp(a));
        let mut used = 0;
        let critical = ratios.iter().find(|&&(ratio, uses)| {
            used += uses;
            used > if ratio > 0 { self.most } else { self.least - 1 }
        });
        let is_slack = |ratio: Value, uses: Value| ratio <= 0 && used - uses >= self.least;
        let multiplier = critical.map_or(0, |&(ratio, uses)| if is_slack(ratio, uses) { 0 } else { ratio });
        let multiplier = self.clamp(multiplier);
        let prizes: Value = items().map(|(gain, uses)| (gain - multiplier * uses).max(0)).sum();
        (prizes + self.constant_term(multiplier), multiplier)
    }

    /// The nearest multiplier that can help, and that lets no sum overflow.
    fn clamp(&self, multiplier: Value) -> Value {
        let total = self.uses.iter().sum::<Value>();
        let limit =
            |applies: bool| if applies { (INFINITE >> 5) / (total + self.most + self.least) } else { 0 };
        multiplier.clamp(-limit(self.least > 0), limit(self.most < total))
    }
}

#[derive(Default)]
pub(super) struct Relaxation {
    /// The ones and the region in order of rank, which are the vertices of the digraph.
    ranks: Vec<Rank>,
    /// One more than each rank's position there, or 0.
    places: Vec<u32>,
    graph: Digraph,
    /// What each arc costs for its edge.
    edge_costs: Vec<Value>,
    /// What the head of each arc gains from its edge, if any edge is positive.
    shares: Vec<Value>,
    /// `None` for a one.
    gains: Vec<Option<Value>>,
    budget: Budget,
    ascent: Ascent,
}

impl Relaxation {
    /// Fixes vertices of the node. Returns a bound and vertices to branch on, the best last, unless no set of
    /// the row can beat the floor.
    pub fn apply(
        &mut self,
        node: &mut Node,
        region: impl Iterator<Item = Rank>,
        ranking: &mut Ranking,
    ) -> Option<(Value, Vec<Rank>)> {
        self.build(node, region);
        let last_work = node.work + MAX_WORK;
        let (base, gains) = (node.value, Vec::from_iter(self.gains.iter().map(|gain| gain.unwrap_or(0))));
        let (critical, mut stride) = self.choose_budget(node, &gains);
        let (mut multiplier, tries) = match node.row.multiplier {
            Some(inherited) => {
                stride /= 8;
                (self.budget.clamp(inherited), TRIES.1)
            }
            None => (critical, TRIES.0),
        };
        let may_prune_leaves =
            node.problem.has_dominance && !node.problem.has_positive_edge && node.need() == 0;
        let (mut bound, mut tree, mut direction) =
            self.bound(node, base, multiplier, may_prune_leaves, ranking)?;
        for _ in 1..tries {
            let other = self.budget.clamp(multiplier + direction * stride);
            if other == multiplier || node.work > last_work {
                break;
            }
            let tried = self.bound(node, base, other, false, ranking)?;
            if tried.0 >= bound || tried.2 != direction {
                stride /= 2;
            }
            if tried.0 < bound {
                ((bound, tree, direction), multiplier) = (tried, other);
            }
        }
        node.row.multiplier = Some(multiplier);
        tree.vertices.sort_by_key(|&v| (tree.sons[v], gains[v].abs()));
        Some((bound, tree.vertices.iter().map(|&v| self.ranks[v]).collect()))
    }

    /// Lowers the `bounds` on the sets whose first rank is each of the free ones. The node has no ones and no zeros.
    ///
    /// An arborescence from any root has an arc into each set of the ascent that does not hold that root. So its value
    /// is at most the root's load plus the reduced prizes, of which only those of later ranks are to be had.
    pub fn bound_roots(&mut self, node: &mut Node, bounds: &mut [Value]) {
        self.build(node, node.row.first..node.problem.allowed);
        let gains = Vec::from_iter(self.gains.iter().flatten().copied());
        let (mut multiplier, stride) = self.choose_budget(node, &gains);
        let last_work = node.work + MAX_WORK;
        let [low, high] = [-INFINITE, INFINITE].map(|far| self.budget.clamp(far));
        let mut highest = |multiplier| {
            if node.work > last_work {
                return INFINITE;
            }
            self.price(multiplier);
            let Self { graph, budget, ascent, .. } = self;
            ascent.run(graph, INFINITE);
            node.work += ascent.work + 4 * graph.tails.len();
            let (mut later, mut highest) = (budget.constant_term(multiplier), -INFINITE);
            for (v, bound) in bounds.iter_mut().enumerate().rev() {
                later += ascent.prizes[v];
                let own = later + ascent.loads[v] + (gains[v] - multiplier * budget.uses[v]).min(0);
                (*bound, highest) = (own.min(*bound), own.max(highest));
            }
            highest
        };
        let (mut least, mut stride) = (highest(multiplier), -stride);
        for _ in 1..TRIES.0 {
            let other = (multiplier + stride).clamp(low, high);
            match (other != multiplier).then(|| highest(other)).filter(|&tried| tried < least) {
                Some(tried) => (least, multiplier) = (tried, other),
                None => stride /= -2,
            }
        }
    }

    fn build(&mut self, node: &mut Node, region: impl Iterator<Item = Rank>) {
        let Self { ranks, places, graph, edge_costs, shares, .. } = self;
        let (problem, room) = (&*node.problem, node.room());
        places.resize(problem.len(), 0);
        ranks.drain(..).for_each(|v| places[v as usize] = 0);
        ranks.extend(region.chain(node.row.ones.iter().copied()));
        ranks.sort_unstable();
        ranks.iter().zip(1..).for_each(|(&v, place)| places[v as usize] = place);
        graph.root = node.row.ones.first().map_or(0, |&one| places[one as usize] as usize - 1);
        graph.starts.clear();
        graph.tails.clear();
        edge_costs.clear();
        shares.clear();
        for &v in ranks.iter() {
            graph.starts.push(graph.tails.len());
            for (arc, &u) in problem.arcs(v).zip(problem.neighbours(v)) {
                if let Some(tail) = places[u as usize].checked_sub(1) {
                    graph.tails.push(tail);
                    // An edge at a one is in the value of the ones, or in a gain.
                    let edge = Some(problem.edge(arc))
                        .filter(|&edge| edge != 0 && !node.is_one(u) && !node.is_one(v))
                        .unwrap_or(0);
                    edge_costs.push(-edge.min(0));
                    shares.extend(problem.has_positive_edge.then_some(edge.max(0) / 2));
                }
            }
        }
        // The arcs into a vertex are in order of their tails, so their twins come up in order too.
        let mut next = graph.starts.clone();
        graph.starts.push(graph.tails.len());
        graph.twins.clear();
        graph.twins.extend(graph.tails.iter().map(|&tail| {
            next[tail as usize] += 1;
            next[tail as usize] as u32 - 1
        }));
        let mut gains = Vec::from_iter(ranks.iter().map(|&v| node.sole_gain(v)));
        if problem.has_positive_edge {
            share_out(graph, shares, room - 1, &mut gains);
        }
        self.gains.clear();
        self.gains.extend(ranks.iter().zip(gains).map(|(&v, gain)| node.is_free(v).then_some(gain)));
    }

    /// Takes the tighter of the bounds on size and on weight. Returns its multiplier as a knapsack, and a stride for
    /// the search from there.
    fn choose_budget(&mut self, node: &Node, gains: &[Value]) -> (Value, Value) {
        let uses = |of: &dyn Fn(Rank) -> Value| {
            self.ranks.iter().map(|&v| if node.is_free(v) { of(v) } else { 0 }).collect()
        };
        let size = Budget { uses: uses(&|_| 1), least: node.need() as Value, most: node.room() as Value };
        let weight = node.problem.plan.query().weights.as_ref().map(|_| {
            let part = (node.slack / WEIGHT_PARTS).max(1);
            let parts = |weight: u128| (weight / part).min(4 * WEIGHT_PARTS) as Value;
            Budget { uses: uses(&|v| parts(node.problem.weight(v))), least: 0, most: parts(node.slack) }
        });
        let budgets = weight.into_iter().chain([size]).map(|budget| (budget.knapsack(gains), budget));
        let ((_, multiplier), budget) = budgets.min_by_key(|((bound, _), _)| *bound).expect("size is there");
        let spread: Value = gains.iter().zip(&budget.uses).map(|(g, u)| (g - multiplier * u).abs()).sum();
        let stride = spread / budget.uses.iter().sum::<Value>().max(1);
        self.budget = budget;
        (multiplier, stride)
    }

    /// Sets the costs and the prizes under a multiplier. Returns the sum of the prizes of the free vertices.
    fn price(&mut self, multiplier: Value) -> Value {
        let Self { graph, budget, .. } = self;
        let mut prizes = 0;
        graph.costs.clone_from(&self.edge_costs);
        graph.prizes.clear();
        for (v, gain) in self.gains.iter().enumerate() {
            let gain = gain.map(|gain| gain - multiplier * budget.uses[v]);
            let (arcs, cost) = (graph.arcs_into(v), gain.map_or(0, |gain| -gain.min(0)));
            graph.costs[arcs].iter_mut().for_each(|arc| *arc += cost);
            graph.prizes.push(gain.map_or(INFINITE, |gain| gain.max(0)));
            prizes += gain.map_or(0, |gain| gain.max(0));
        }
        prizes
    }

    /// Bounds and reduces under one multiplier. Returns the bound, a tree, and the sign of a better multiplier's change.
    fn bound(
        &mut self,
        node: &mut Node,
        base: Value,
        multiplier: Value,
        may_prune_leaves: bool,
        ranking: &mut Ranking,
    ) -> Option<(Value, Tree, Value)> {
        let mut bound = base + self.budget.constant_term(multiplier) + self.price(multiplier);
        let Self { graph, budget, ascent, .. } = self;
        bound -= ascent.run(graph, (bound - ranking.least()).min(INFINITE / 2));
        node.work += ascent.work + 4 * graph.tails.len();
        if node.problem.round_down(bound, node.size()) < ranking.least().max(-INFINITE / 4) {
            return None;
        }
        let mut tree = Tree::new(graph, |arc| ascent.costs[arc] == 0);
        let used: Value = tree.vertices.iter().map(|&v| budget.uses[v]).sum();
        let wanted = match multiplier.signum() {
            1 => budget.most,
            -1 => budget.least,
            _ => used.clamp(budget.least.min(budget.most), budget.most),
        };
        self.offer(node, &mut tree, ranking);
        self.reduce(node, bound - ranking.least(), may_prune_leaves)?;
        Some((bound, tree, (used - wanted).signum()))
    }

    /// Fits the tree to the bounds on size and weight, and offers it if that makes it a member.
    fn offer(&self, node: &Node, tree: &mut Tree, ranking: &mut Ranking) {
        let (problem, graph) = (&*node.problem, &self.graph);
        let (plan, weight) = (&problem.plan, |v: usize| problem.weight(self.ranks[v]));
        let (window, max_weight) = (plan.window(), plan.query().weights.as_ref().map_or(0, |of| of.max));
        let gain = |v: usize| self.gains[v].unwrap_or(INFINITE);
        let merit = |v: usize| gain(v) / self.budget.uses[v].max(1);
        let Some(mut total) = tree.vertices.iter().try_fold(0u128, |sum, &v| sum.checked_add(weight(v)))
        else {
            return;
        };
        let mut size = tree.vertices.len();
        tree.shrink(graph, merit, |v| {
            let is_over = size > window.max || total > max_weight;
            (size, total) = if is_over { (size - 1, total - weight(v)) } else { (size, total) };
            is_over
        });
        tree.extend(graph, merit, |v| {
            let fits = size < window.max && weight(v) <= max_weight.saturating_sub(total);
            let takes = fits && (gain(v) > 0 || size < window.min);
            (size, total) = if takes { (size + 1, total + weight(v)) } else { (size, total) };
            takes
        });
        let holds_ones = (0..graph.len()).all(|v| self.gains[v].is_some() || tree.holds(v));
        let is_enough = matches!((plan.condition(), plan.filter()), (Condition::SomePath, Filter::None));
        if is_enough && holds_ones && window.contains(size) && total <= max_weight {
            let set: Vec<_> = tree.vertices.iter().map(|&v| self.ranks[v]).collect();
            let vertices = set.iter().map(|&v| problem.vertex(v)).collect();
            ranking.offer(problem.value_of(set), vertices);
        }
    }

    fn reduce(&self, node: &mut Node, gap: Value, may_prune_leaves: bool) -> Option<()> {
        let Self { graph, ascent, .. } = self;
        if gap >= INFINITE / 2 {
            return Some(());
        }
        let from_root = ascent.distances(graph, [graph.root].into_iter(), false, gap);
        let leaves = (0..graph.len()).filter(|&v| self.gains[v].is_none_or(|gain| gain >= 0));
        let to_leaf = may_prune_leaves.then(|| ascent.distances(graph, leaves, true, gap));
        for (v, &rank) in self.ranks.iter().enumerate() {
            if from_root[v] + to_leaf.as_ref().map_or(0, |distances| distances[v]) > gap {
                node.fix_zero(rank)?;
            }
            if ascent.prizes[v] > gap {
                node.fix_one(rank)?;
            }
        }
        Some(())
    }
}
