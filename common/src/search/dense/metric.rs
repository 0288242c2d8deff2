//! The rule for metric sets.
//!
//! A *first step* from s toward t is a neighbour of s that is closer to t. Say that a one s *covers* t if t is s,
//! is its neighbour, or has a first step from s toward it that is a one. By induction on distance, the ones are
//! metric exactly when each covers all the others. A free vertex is then simple exactly when all the ones cover it.
//! If s does not cover a one t, the repairs are the free first steps from s toward t.
//!
//! Adding a one costs a few bitset operations for each adjacent one, and is undone on backtracking. On the cycle
//! a-b-c-d, the one a covers b and d. Once b is a one too, a covers c, so b gains c.

use super::rule::{Effect, Node, Rule};
use super::set::Set;
use super::tables::{Tables, Trailed};
use crate::search::Plan;

pub(super) struct Metric<const W: usize> {
    /// For each one: itself, its neighbours, and the vertices toward which it has a first step that is a one.
    covered: Trailed<W>,
}

#[derive(Clone, Copy)]
pub(super) struct Carry<const W: usize> {
    /// The ones that may not cover every one and every free vertex.
    open: Set<W>,
    mark: usize,
}

impl<const W: usize> Rule<W> for Metric<W> {
    type Carry = Carry<W>;
    const GEODESIC: bool = true;
    const CONFLICT_SCORE: u32 = 2;

    fn new(_plan: &Plan) -> Self {
        Self { covered: Trailed::default() }
    }

    fn start(&mut self, count: usize) -> Carry<W> {
        self.covered.reset(count);
        Carry { open: Set::EMPTY, mark: 0 }
    }

    #[inline(always)]
    fn back_to(&mut self, carry: &Carry<W>) {
        self.covered.undo(carry.mark);
    }

    #[inline(always)]
    fn add(&mut self, tables: &Tables<W>, node: &mut Node<W, Carry<W>>, v: usize) {
        let mut covered = tables.adjacent[v].with(v);
        for s in tables.adjacent[v] & node.ones {
            covered |= tables.toward(v, s);
            self.covered.grow(s, tables.toward(s, v));
        }
        self.covered.entries[v] = covered;
        node.carry = Carry { open: node.carry.open.with(v), mark: self.covered.mark() };
        node.take(tables, v);
    }

    #[inline(always)]
    fn simple(&mut self, tables: &Tables<W>, node: &mut Node<W, Carry<W>>) -> Result<Set<W>, Set<W>> {
        let (all, mut uncovered, mut open) = (node.ones | node.free, Set::EMPTY, Set::EMPTY);
        for s in node.carry.open {
            let missing = all - self.covered.entries[s];
            uncovered |= missing;
            open |= Set::single_if(s, !missing.is_empty());
        }
        node.carry.open = open;
        if uncovered.meets(node.ones) {
            return Err(self.repairs(tables, node));
        }
        if node.budget > 2 {
            node.free = self.reachable(tables, node, node.free, open);
        }
        Ok(node.free - uncovered)
    }

    #[inline(always)]
    fn effect(&self, tables: &Tables<W>, node: &Node<W, Carry<W>>, simple: Set<W>, v: usize) -> Effect<W> {
        let (adjacent, hard) = (tables.adjacent[v], node.free - simple);
        let (mut covered, mut gains, mut helps) = (adjacent.with(v), adjacent & hard, Set::EMPTY);
        for s in adjacent & node.ones {
            covered |= tables.toward(v, s);
            let toward = tables.toward(s, v);
            gains &= self.covered.entries[s] | toward;
            helps |= toward - self.covered.entries[s];
        }
        for s in node.carry.open - adjacent {
            gains &= self.covered.entries[s];
        }
        let score = (helps & hard).len() + (node.free - covered).len() + (adjacent & node.free).len();
        Effect { gains, clashes: simple - covered, score }
    }

    #[inline(always)]
    fn without(&self, tables: &Tables<W>, node: &Node<W, Carry<W>>, free: Set<W>, zero: usize) -> Set<W> {
        self.reachable(tables, node, free.without(zero), tables.adjacent[zero] & node.carry.open)
    }
}

impl<const W: usize> Metric<W> {
    /// The most of `free` toward which every one keeps a first step. Only the `changed` ones may lack any.
    #[inline(always)]
    fn reachable(
        &self,
        tables: &Tables<W>,
        node: &Node<W, Carry<W>>,
        mut free: Set<W>,
        mut changed: Set<W>,
    ) -> Set<W> {
        while !changed.is_empty() {
            let before = free;
            for s in changed {
                let mut reachable = self.covered.entries[s];
                for u in tables.adjacent[s] & before {
                    reachable |= tables.toward(s, u);
                }
                free &= reachable;
            }
            changed = tables.around((before - free) & node.near) & node.carry.open;
        }
        free
    }

    /// The free first steps for the pair of ones that has fewest and lacks one.
    #[inline(always)]
    fn repairs(&self, tables: &Tables<W>, node: &mut Node<W, Carry<W>>) -> Set<W> {
        if node.budget == 0 {
            return Set::EMPTY;
        }
        let (mut best, mut fewest) = (Set::EMPTY, usize::MAX);
        // Pairs with no step in common each need a one of their own.
        let (mut common, mut taken, mut needed) = (node.free, Set::EMPTY, 0);
        for s in node.carry.open {
            for t in node.ones - self.covered.entries[s] {
                let steps = tables.steps(s, t) & node.free;
                let count = steps.len();
                if count == 0 {
                    return Set::EMPTY;
                }
                if count < fewest {
                    (best, fewest) = (steps, count);
                }
                common &= steps;
                if !steps.meets(taken) {
                    (taken, needed) = (taken | steps, needed + 1);
                }
            }
        }
        if node.budget == 1 {
            common
        } else if needed > node.budget {
            Set::EMPTY
        } else {
            best
        }
    }
}
