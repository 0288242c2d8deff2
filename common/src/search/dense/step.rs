//! One step of the search with bitsets, for any family. [`crate::search`] describes it, and defines its terms.
//!
//! A *hard* vertex is free and not simple. A *quiet* vertex is simple and has not been branched on. The *conflicts*
//! of a simple vertex are its gains and clashes. Choosing the branches is a greedy vertex cover of the conflicts,
//! so that many vertices stay twos. Any choice gives the same sets, and a good choice gives fewer rows.
//!
//! The *budget* is how many more ones the size bound allows. With a budget of 1, all simple vertices are twos,
//! since no set in the window takes two of them. With a budget of 2, the sons for simple vertices are final, and
//! are written without being stacked. Most of a bounded search is spent on these last levels.

use std::sync::Arc;

use super::region::Region;
use super::roots;
use super::rule::{Effect, Node, Rule};
use super::set::Set;
use super::tables::Tables;
use crate::search::{Batch, Keep, Plan, knapsack};
use crate::{Vertex, Window};

pub(super) struct Stepper<const W: usize, R> {
    pub plan: Arc<Plan>,
    pub window: Window,
    /// The vertex at each position.
    pub vertices: Vec<Vertex>,
    /// The positions with their weights, lightest first. Empty if the query has no weights.
    by_weight: Vec<(u128, usize)>,
    pub tables: Tables<W>,
    pub rule: R,
    /// A step adds its branches here, the first to be tried last.
    pub branches: Vec<u32>,
    /// The neighbours of the ones that may need a branch.
    candidates: Vec<Candidate<W>>,
}

#[derive(Clone, Copy)]
struct Candidate<const W: usize> {
    vertex: u32,
    score: u32,
    /// It needs a branch while it is free and one of these is too.
    conflicts: Set<W>,
}

impl<const W: usize, R: Rule<W>> Stepper<W, R> {
    pub fn new(plan: Arc<Plan>) -> Self {
        Self {
            window: plan.window(),
            rule: R::new(&plan),
            plan,
            vertices: Vec::new(),
            by_weight: Vec::new(),
            tables: Tables::default(),
            branches: Vec::new(),
            candidates: Vec::new(),
        }
    }

    pub fn enter(&mut self, region: &Region, radius: usize) {
        region.scope().clone_into(&mut self.vertices);
        self.tables.fill_adjacent(region);
        if R::GEODESIC {
            self.tables.fill_distances(region, radius);
        }
        if let Some(weights) = &self.plan.query().weights {
            self.by_weight = self.vertices.iter().map(|&v| weights.of[v as usize]).zip(0..).collect();
            self.by_weight.sort_unstable();
        }
    }

    /// Adds the final sons of `node` to the batch, and lists the branches that lead to the others.
    #[inline(always)]
    pub fn step(&mut self, node: &mut Node<W, R::Carry>, batch: &mut Batch) {
        if !self.by_weight.is_empty() && !self.weigh(node) {
            return;
        }
        if node.size < self.window.min && node.size + node.free.len().min(node.budget) < self.window.min {
            return;
        }
        if node.size == 0 {
            let twos = match node.budget {
                0 => Set::EMPTY,
                1 => node.free,
                _ => roots::branch(&self.tables, node.free, R::CENTRAL_ROOTS, &mut self.branches),
            };
            return self.emit(batch, Set::EMPTY, 0, twos);
        }
        let simple = match self.rule.simple(&self.tables, node) {
            Ok(simple) => simple,
            Err(repairs) => return self.branch_on_all(repairs, node.free),
        };
        let twos = match node.budget {
            0 => Set::EMPTY,
            1 => simple,
            2 => self.finish_simple(node, simple, batch),
            3 if !R::GEODESIC && self.count_gains(node, simple, batch) => simple,
            _ if R::GEODESIC => self.branch_on_conflicts(node, simple),
            _ => self.branch_on_gains(node, simple),
        };
        self.emit(batch, node.ones, node.size, twos);
    }

    /// Branches on neighbours of the ones, the best score first, and then on the jumps. Returns the rest.
    #[inline(always)]
    fn branch_on_conflicts(&mut self, node: &Node<W, R::Carry>, simple: Set<W>) -> Set<W> {
        self.candidates.clear();
        let (mut unscored, mut beyond) = (node.near & node.free, node.free - node.near);
        while !unscored.is_empty() {
            let mut gained = Set::EMPTY;
            for v in unscored {
                let Effect { gains, clashes, score } = self.rule.effect(&self.tables, node, simple, v);
                let conflicts = if simple.contains(v) { gains | clashes } else { Set::single(v) };
                if !conflicts.is_empty() {
                    self.candidates.push(Candidate { vertex: v as u32, score: score as u32, conflicts });
                }
                gained |= conflicts & beyond;
            }
            // A gain with further neighbours would be a branch in the next step. Branching on it now, two steps
            // from the ones, lets the vertex that gains it stay a two.
            unscored = Set::EMPTY;
            if self.rule.may_skip() {
                for t in gained {
                    unscored |= Set::single_if(t, self.tables.adjacent[t].meets(beyond));
                }
                beyond = Set::EMPTY;
            }
        }
        let (start, mut free) = (self.branches.len(), node.free);
        while let Some(Candidate { vertex, .. }) = self.best_candidate(free) {
            free = self.rule.without(&self.tables, node, free, vertex as usize);
            self.branches.push(vertex);
        }
        let (quiet, mut hard) = (free & simple, free - simple);
        if !hard.is_empty() {
            hard &= self.tables.around(quiet);
            self.branches.extend(hard.into_iter().map(|v| v as u32));
        }
        self.branches[start..].reverse();
        quiet
    }

    /// Where nothing clashes: branches on the simple vertices that gain, most first. Returns the rest.
    #[inline(always)]
    fn branch_on_gains(&mut self, node: &mut Node<W, R::Carry>, simple: Set<W>) -> Set<W> {
        let (adjacent, hard) = (&self.tables.adjacent, node.free - simple);
        let (start, mut busy, mut skipped) = (self.branches.len(), Set::EMPTY, Set::EMPTY);
        for v in simple - node.idle {
            let gains = adjacent[v] & hard;
            if gains.is_empty() {
                continue;
            }
            busy = busy.with(v);
            // If all its gains would be branches next, they are branches now, and it stays a two.
            if self.rule.may_skip() && gains.into_iter().all(|t| adjacent[t].meets(hard - gains)) {
                skipped = skipped.with(v);
                gains.into_iter().for_each(|t| self.branches.push(ranked(t, gains.len())));
            } else {
                self.branches.push(ranked(v, gains.len()));
            }
        }
        sort_ranked(&mut self.branches[start..]);
        node.idle = simple - busy;
        node.idle | skipped
    }

    /// With room for three more ones, tallies the connected sets that hold a gain, if only sizes are wanted.
    ///
    /// Such a set goes to the first pair of a simple vertex and its gain that it holds, and any third vertex is
    /// a two. These rows overlap beyond the window, so they can be counted, but never listed.
    #[inline(always)]
    fn count_gains(&self, node: &Node<W, R::Carry>, simple: Set<W>, batch: &mut Batch) -> bool {
        if batch.keep != Keep::Sizes {
            return false;
        }
        let Some(by_twos) = batch.tally.line(node.size + 2, self.vertices.len()) else { return false };
        let (adjacent, hard) = (&self.tables.adjacent, node.free - simple);
        let (fewest, all) = (self.window.min.saturating_sub(node.size + 2), simple.len());
        let mut passed = Set::EMPTY;
        for v in simple - node.idle {
            let gains = adjacent[v] & hard;
            let (beyond, mut untried) = (hard - gains, all + gains.len());
            passed = passed.with(v);
            for gain in gains {
                untried -= 1;
                let twos = untried + (adjacent[gain] & beyond).len() - (adjacent[gain] & passed).len();
                by_twos[twos] += u64::from(twos >= fewest);
            }
        }
        true
    }

    /// With room for two more ones, the son for a simple vertex is final, and its twos are known. Outputs
    /// those sons, branches on the jumps, and returns the simple vertices that are left.
    #[inline(always)]
    fn finish_simple(&mut self, node: &mut Node<W, R::Carry>, simple: Set<W>, batch: &mut Batch) -> Set<W> {
        let (mut quiet, hard) = (simple, node.free - simple);
        if !R::GEODESIC
            && !batch.keep.lists()
            && node.size + 2 >= self.window.min
            && let Some(by_twos) = batch.tally.line(node.size + 1, self.vertices.len())
        {
            // Most of a bounded count is spent here, so the loop has no condition that could be mispredicted.
            let mut left = simple.len();
            for v in simple - node.idle {
                let gains = (self.tables.adjacent[v] & hard).len();
                left -= usize::from(gains > 0);
                quiet -= Set::single_if(v, gains > 0);
                by_twos[left + gains] += u64::from(gains > 0);
            }
            return quiet;
        }

        let (start, before) = (self.branches.len(), *node);
        self.candidates.clear();
        for v in simple - node.idle {
            let Effect { gains, clashes, .. } = self.rule.effect(&self.tables, &before, simple, v);
            if !gains.is_empty() {
                quiet = quiet.without(v);
                self.finish(node, v, (quiet - clashes) | gains, batch);
            } else if clashes.meets(quiet) {
                self.candidates.push(Candidate { vertex: v as u32, score: 0, conflicts: clashes });
            }
        }
        if R::GEODESIC {
            while let Some(Candidate { vertex, conflicts, .. }) = self.best_candidate(quiet) {
                quiet = quiet.without(vertex as usize);
                self.finish(node, vertex as usize, quiet - conflicts, batch);
            }
            // No quiet vertex gains, so a jump takes two hard neighbours of the ones, adjacent to each other.
            let mut jumps = hard & node.near;
            for v in jumps {
                jumps = jumps.without(v);
                if self.tables.adjacent[v].meets(jumps) {
                    self.branches.push(v as u32);
                }
            }
        }
        self.branches[start..].reverse();
        quiet
    }

    /// Outputs the final son for `v`, or leaves it as a branch if the batch has no room.
    #[inline(always)]
    fn finish(&mut self, node: &mut Node<W, R::Carry>, v: usize, twos: Set<W>, batch: &mut Batch) {
        if W > 4 && batch.is_full() {
            self.branches.push(v as u32);
        } else {
            node.free = node.free.without(v);
            self.emit(batch, node.ones.with(v), node.size + 1, twos);
        }
    }

    /// Takes out the candidate with the best score, among those that still need a branch.
    #[inline(always)]
    fn best_candidate(&mut self, free: Set<W>) -> Option<Candidate<W>> {
        let mut best = 0;
        for (i, candidate) in self.candidates.iter().enumerate() {
            let conflicts = (candidate.conflicts & free).len() as u32;
            let key = u64::from(candidate.score + R::CONFLICT_SCORE * conflicts) << 32
                | u64::from(!candidate.vertex << 16)
                | i as u64;
            best = best.max(if conflicts > 0 { key } else { 0 });
        }
        (best > 0).then(|| self.candidates.swap_remove(best as usize & 0xffff))
    }

    /// Branches on every vertex of `set`, those with most free neighbours first.
    #[inline(always)]
    fn branch_on_all(&mut self, set: Set<W>, free: Set<W>) {
        let start = self.branches.len();
        for v in set {
            self.branches.push(ranked(v, (self.tables.adjacent[v] & free).len()));
        }
        sort_ranked(&mut self.branches[start..]);
    }

    /// Drops the free vertices that are too heavy, and lowers the budget to the most that could fit.
    /// Returns whether the ones themselves are light enough.
    #[cold]
    #[inline(never)]
    fn weigh(&self, node: &mut Node<W, R::Carry>) -> bool {
        let ones = node.ones.into_iter().map(|v| self.vertices[v]);
        let Some(slack) = self.plan.query().weights.as_ref().and_then(|weights| weights.slack(ones)) else {
            return false;
        };
        let light = || self.by_weight.iter().filter(|&&(weight, v)| weight <= slack && node.free.contains(v));
        let fitting = knapsack::fitting(light().map(|&(weight, _)| weight), slack);
        node.free = light().map(|&(_, v)| v).collect();
        node.budget = fitting.min(self.window.max - node.size);
        true
    }

    #[inline(always)]
    fn emit(&self, batch: &mut Batch, ones: Set<W>, size: usize, twos: Set<W>) {
        let free = twos.len();
        if size + free >= self.window.min {
            batch.tally.add(size, free, 1);
            if batch.keep.lists() {
                self.list(batch, ones, twos);
            }
        }
    }

    #[inline(never)]
    fn list(&self, batch: &mut Batch, ones: Set<W>, twos: Set<W>) {
        let vertex = |v: usize| self.vertices[v];
        batch.rows.push(ones.into_iter().map(vertex), twos.into_iter().map(vertex));
    }
}

/// A position, packed so that it sorts by its score, and among equal scores before the lower positions.
#[inline(always)]
fn ranked(v: usize, score: usize) -> u32 {
    (score << 16 | (0xffff - v)) as u32
}

/// Sorts ranked positions, the best last, and unpacks them.
#[inline(always)]
fn sort_ranked(keys: &mut [u32]) {
    match keys {
        [] => {}
        [only] => *only = !*only & 0xffff,
        [a, b] => (*a, *b) = (!(*a).min(*b) & 0xffff, !(*a).max(*b) & 0xffff),
        _ => {
            keys.sort_unstable();
            keys.iter_mut().for_each(|key| *key = !*key & 0xffff);
        }
    }
}
