//! One step of the search with adjacency lists, for any family.

use std::sync::Arc;

use super::connected::{self, Counter, Tallier, WeightedCounter};
use super::geodesics::{Geodesics, MAX_ONES};
use super::holding::Holding;
use super::node::{Node, State};
use super::pairs::{Father, Pairs};
use super::ranked::Rank;
use super::scope;
use super::simple::Simple;
use super::star::Star;
use super::walk::Walk;
use crate::query::Condition;
use crate::search::pending::{DenseRow, SparseRow};
use crate::search::{Batch, Keep, Plan};
use crate::{Window, membership};

/// What a step leaves of its row.
pub(super) enum Rest {
    /// The sets that hold one of the branches that it has added, if any.
    Branches,
    /// The same, and `Stepper::finish` serves for those branches.
    LastBranches,
    /// All of it, for the search with bitsets.
    Dense(DenseRow),
}

pub(super) struct Stepper {
    plan: Arc<Plan>,
    window: Window,
    pub node: Node,
    /// A step adds its branches here, the first to be tried last.
    pub branches: Vec<Rank>,
    /// `None` if distances do not matter.
    geodesics: Option<Geodesics>,
    /// With more ones than this, `geodesics` has too few bits.
    most_ones: usize,
    /// The greatest weight of a vertex.
    heaviest: u128,
    include: Vec<Rank>,
    simple: Simple,
    quiet: Vec<Rank>,
    pairs: Pairs,
    /// Made when it is first needed.
    counter: Option<Counter>,
    weighted: WeightedCounter,
    tallier: Tallier,
    holding: Holding,
    walk: Walk,
    /// The vertices and arcs looked at.
    work: usize,
}

impl Stepper {
    pub fn new(plan: Arc<Plan>) -> Self {
        let (graph, window, query) = (plan.ranked(), plan.window(), plan.query());
        let star_bytes = plan.cache_bytes / 4;
        let geodesics =
            |is_convex| Some(Geodesics::new(graph.clone(), is_convex, plan.cache_bytes - star_bytes));
        Self {
            window,
            node: Node::new(graph.clone()),
            branches: Vec::new(),
            geodesics: match plan.condition() {
                Condition::SomePath => None,
                Condition::EveryGeodesic => geodesics(true),
                Condition::SomeGeodesic => geodesics(false),
            },
            most_ones: if window.max <= MAX_ONES { MAX_ONES } else { MAX_ONES - 2 },
            heaviest: query.weights.iter().flat_map(|weights| &weights.of).copied().max().unwrap_or(0),
            include: query.include.iter().map(|&v| graph.rank(v)).collect(),
            simple: Simple::new(graph.len()),
            quiet: Vec::new(),
            pairs: Pairs::new(window, Star::new(graph.len(), star_bytes)),
            counter: None,
            weighted: WeightedCounter::new(graph, window),
            tallier: Tallier::default(),
            holding: Holding::default(),
            walk: Walk::default(),
            work: 0,
            plan,
        }
    }

    /// The vertices and arcs looked at since the last call.
    #[inline]
    pub fn take_work(&mut self) -> usize {
        let geodesic = self.geodesics.as_mut().map_or(0, Geodesics::take_work);
        std::mem::take(&mut self.work) + std::mem::take(&mut self.simple.work) + geodesic
    }

    /// Makes room for what `keep` asks.
    pub fn prepare(&mut self, keep: Keep) {
        if keep == Keep::Vertices {
            self.holding.prepare(&self.node.graph);
        }
    }

    /// Makes `row` the node, and adds its branches. Nothing else may be pending.
    pub fn load(&mut self, row: &SparseRow) -> Rest {
        self.back_to(0, self.node.trail().len());
        self.node.reset(self.node.graph.first_root() + row.first);
        row.zeros.iter().for_each(|&v| self.node.fix(self.node.graph.rank(v)));
        row.ones.iter().for_each(|&v| self.take(self.node.graph.rank(v)));
        self.work += row.zeros.len() + row.branches.len();

        let is_last = !row.ones.is_empty() && self.budget() == 2 && self.has_bits();
        let slack = self.slack().filter(|_| is_last && self.is_member());
        self.branches.clear();
        self.branches.extend(row.branches.iter().map(|&v| self.node.graph.rank(v)));
        let Some(slack) = slack else { return Rest::Branches };

        self.simple.find(&self.node, self.geodesics.as_mut());
        let mut branches = self.branches.clone();
        branches.sort_unstable();
        self.quiet.clear();
        self.quiet.extend(self.simple.iter().filter(|v| branches.binary_search(v).is_err()));
        branches.clone_from(&self.branches);
        branches.retain(|&v| self.simple.holds(v));
        self.simple.set(|list| [&self.quiet, &branches].iter().for_each(|part| list.extend(part)));
        self.pairs.open(&self.node, self.geodesics.as_ref(), &self.simple, slack);
        Rest::LastBranches
    }

    /// Goes back to a row with so many ones, and so long a trail.
    #[inline]
    pub fn back_to(&mut self, size: usize, trail: usize) {
        self.pairs.settle(&self.node, &self.simple, &mut self.holding);
        if let Some(geodesics) = &mut self.geodesics {
            geodesics.back_to(&self.node, size);
        }
        self.node.back_to(size, trail);
    }

    /// Makes `v` a one.
    #[inline]
    pub fn take(&mut self, v: Rank) {
        self.node.take(v);
        self.work += self.node.near().len() + self.node.graph.degree(v);
        if let Some(geodesics) = self.geodesics.as_mut().filter(|_| self.node.ones().len() <= self.most_ones)
        {
            geodesics.take(&self.node, v);
        }
    }

    /// Emits the sons for one of the last branches, and makes it a zero.
    #[inline]
    pub fn finish(&mut self, v: Rank, batch: &mut Batch) {
        self.node.fix(v);
        let Self { node, geodesics, simple, holding, pairs, .. } = self;
        self.work += pairs.finish(Father { node, geodesics: geodesics.as_mut(), simple, holding }, v, batch);
    }

    /// Puts in the batch whatever has been counted and is not there yet.
    pub fn settle(&mut self, batch: &mut Batch) {
        self.pairs.settle(&self.node, &self.simple, &mut self.holding);
        if let Some(counter) = &mut self.counter {
            counter.settle(&mut self.node, &mut self.holding, &mut batch.tally);
        }
        self.pairs.shapes.settle(&self.node, batch);
        self.holding.hand_over(&self.node.graph, batch);
    }

    /// Emits the final sons of the node, whose last one has just been taken.
    #[inline]
    pub fn step(&mut self, batch: &mut Batch) -> Rest {
        let (budget, Some(slack)) = (self.budget(), self.slack()) else { return Rest::Branches };
        if let Some(slack) = slack {
            self.node.fix_heavier(slack);
        }
        let may_fit = scope::limit(&self.plan, budget) > 0;
        if may_fit {
            let scope = scope::find(&self.plan, &self.node, budget, &mut self.walk);
            self.work += self.walk.arcs();
            if let Some(scope) = scope {
                return scope::row(&self.plan, &self.node, &scope).map_or(Rest::Branches, Rest::Dense);
            }
        }
        if !self.is_member() {
            return Rest::Branches;
        }
        match (budget, batch.keep) {
            _ if !self.has_bits() => self.branch_on_all(batch),
            _ if budget == 0 || self.node.near().is_empty() => self.emit(&[], batch),
            _ if self.geodesics.is_some() || may_fit => return self.branch(slack, batch),
            (2.., Keep::Sizes | Keep::Vertices)
                if let Some(slack) = slack
                    && WeightedCounter::is_quick(&self.node, budget) =>
            {
                self.work += self.weighted.count(&mut self.node, slack, &mut self.holding, batch);
            }
            _ if slack.is_some() => return self.branch(slack, batch),
            (3.., Keep::Sizes | Keep::Vertices) if connected::is_quick(&self.node, budget - 3) => {
                let counter = self.counter.get_or_insert_with(|| Counter::new(&self.node.graph, self.window));
                self.work += counter.count(&mut self.node, &mut self.holding, batch);
            }
            (2, Keep::Sizes) | (2.., Keep::Tally) if connected::is_quick(&self.node, budget - 2) => {
                self.work += self.tallier.tally(&mut self.node, self.window, &mut batch.tally);
            }
            _ => return self.branch(slack, batch),
        }
        Rest::Branches
    }

    #[inline]
    fn budget(&self) -> usize {
        self.window.max - self.node.ones().len()
    }

    #[inline]
    fn has_bits(&self) -> bool {
        self.geodesics.is_none() || self.node.ones().len() <= self.most_ones
    }

    /// `None` if the ones are too heavy. Otherwise the weight that they leave, if any set could pass it.
    #[inline]
    fn slack(&self) -> Option<Option<u128>> {
        let Some(weights) = &self.plan.query().weights else { return Some(None) };
        let slack = weights.slack(self.node.ones().iter().map(|&v| self.node.graph.vertex(v)))?;
        Some(Some(slack).filter(|&slack| {
            self.heaviest.checked_mul(self.budget() as u128).is_none_or(|most| most > slack)
        }))
    }

    /// Whether the ones hold the included vertices and, as far as `geodesics` can tell, are in the family. If not,
    /// adds their repairs as branches.
    #[inline]
    fn is_member(&mut self) -> bool {
        if !self.include.is_empty() && !self.holds_included() {
            return false;
        }
        let (budget, has_bits) = (self.budget(), self.has_bits());
        self.geodesics
            .as_mut()
            .is_none_or(|geodesics| !has_bits || geodesics.check(&self.node, budget, &mut self.branches))
    }

    /// If an included vertex is missing, branches on the near vertices through which it can be reached.
    fn holds_included(&mut self) -> bool {
        let (node, budget) = (&self.node, self.budget());
        let missing = || self.include.iter().copied().filter(|v| !node.ones().contains(v));
        let Some(wanted) = missing().min_by_key(|&v| node.state(v) != State::Near) else { return true };
        if missing().count() > budget || !missing().all(|v| node.is_free(v)) {
            return false;
        }
        if node.state(wanted) == State::Near {
            self.branches.push(wanted);
        } else if budget > 1 {
            let (graph, walk) = (&*node.graph, self.walk.start(&node.graph, &[wanted]));
            walk.spread(graph, budget - 2, usize::MAX, |v| node.state(v) == State::Far);
            let far = walk.reached().len();
            walk.rewind().spread(graph, 1, usize::MAX, |v| node.state(v) == State::Near);
            self.branches.extend(walk.reached()[far..].iter().rev());
            self.work += walk.arcs();
        }
        false
    }

    /// The step on ones that are a member: branches on simple vertices until the rest neither lead anywhere nor
    /// clash, and then on the near vertices that are not simple but could be repaired.
    fn branch(&mut self, slack: Option<u128>, batch: &mut Batch) -> Rest {
        let (budget, start) = (self.budget(), self.branches.len());
        self.simple.find(&self.node, self.geodesics.as_mut());
        if budget == 1 {
            self.emit(&self.simple, batch);
            return Rest::Branches;
        }
        let Self { node, geodesics, simple, quiet, branches, pairs, .. } = self;
        let is_open = |v: Rank| node.is_free(v) & !simple.holds(v);
        if let Some(geodesics) = geodesics {
            // With room for two, a simple vertex that repairs another gains it, and is an earlier branch.
            let is_usable =
                |v| if budget == 2 { node.state(v) == State::Near && is_open(v) } else { node.is_free(v) };
            let hard = node.near().iter().rev().filter(|&&v| is_open(v));
            branches.extend(hard.filter(|&&v| geodesics.may_pass(node, v, budget - 1, is_usable)));
        }
        let first_simple = branches.len();
        quiet.clear();
        // A closer look at what a vertex leads to makes for fewer rows, which a mere count does not need.
        let mut closer =
            geodesics.as_mut().filter(|_| budget == 2 && matches!(batch.keep, Keep::Rows | Keep::Tally));
        for &v in simple.iter() {
            let leads = node.around(v).iter().any(|quad| quad.iter().fold(false, |any, &u| any | is_open(u)))
                && closer.as_mut().is_none_or(|geodesics| pairs.gains_any(node, geodesics, simple, v));
            if leads { branches.push(v) } else { quiet.push(v) }
        }
        if let Some(geodesics) =
            geodesics.as_mut().filter(|geodesics| geodesics.count_unclashing(node, quiet) < quiet.len())
        {
            simple.set(|list| {
                quiet.reverse();
                list.extend(quiet);
            });
            quiet.clear();
            while let Some(v) = simple.pop() {
                let clashes = node.graph.degree(v) > 1
                    && !simple.is_empty()
                    && geodesics.supposing(v, |geodesics| simple.has_clash(node, geodesics, v));
                if clashes { branches.push(v) } else { quiet.push(v) }
            }
        }
        if let Some(slack) = slack {
            self.branch_on_heavy(slack);
        }
        self.branches[first_simple..].reverse();
        self.emit(&self.quiet, batch);
        if budget > 2 || self.branches.len() == start {
            return Rest::Branches;
        }
        let parts = [&self.quiet[..], &self.branches[first_simple..]];
        self.simple.set(|list| parts.iter().for_each(|part| list.extend(part)));
        self.pairs.open(&self.node, self.geodesics.as_ref(), &self.simple, slack);
        Rest::LastBranches
    }

    /// Branches on the heaviest quiet vertices, until any of the rest that there is room for fit in `slack`.
    fn branch_on_heavy(&mut self, slack: u128) {
        let (budget, graph) = (self.budget(), &self.node.graph);
        self.quiet.sort_by_key(|&v| graph.weight(v));
        let fit = |quiet: &[Rank]| {
            quiet
                .iter()
                .rev()
                .take(budget)
                .try_fold(slack, |left, &v| left.checked_sub(graph.weight(v)))
                .is_some()
        };
        while !fit(&self.quiet) {
            self.branches.extend(self.quiet.pop());
        }
    }

    /// The plain step, for more ones than `geodesics` can hold. Few rows get here without fitting in bitsets.
    #[cold]
    fn branch_on_all(&mut self, batch: &mut Batch) {
        let (node, graph) = (&self.node, self.plan.graph());
        let is_member = match membership::check(graph, &node.vertices(node.ones().iter().copied())) {
            Some(membership::Fault::Leak(_)) => match self.plan.condition() {
                Condition::SomePath | Condition::SomeGeodesic => true,
                Condition::EveryGeodesic => false,
            },
            fault => fault.is_none(),
        };
        if is_member {
            self.emit(&[], batch);
        }
        if self.budget() > 0 {
            self.branches.extend(node.near().iter().rev().filter(|&&v| node.is_free(v)));
        }
        self.work += graph.vertex_count();
    }

    #[inline]
    fn emit(&self, twos: &[Rank], batch: &mut Batch) {
        let (node, size) = (&self.node, self.node.ones().len());
        if size + twos.len() < self.window.min {
            return;
        }
        match batch.keep.lists() {
            true => {
                batch.push(&node.vertices(node.ones().iter().copied()), &node.vertices(twos.iter().copied()))
            }
            false => batch.tally.add(size, twos.len(), 1),
        }
    }
}
