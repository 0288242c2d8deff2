//! The rule for connected sets.
//!
//! If the ones are connected, a free vertex is simple exactly when it has a neighbour among them. It gains its
//! other neighbours that are free and not simple, and nothing clashes. Each takes one bitset operation. Ones that
//! are not connected, as after `--include`, are repaired by the neighbours of their first component that lead
//! toward another.

use super::rule::{Effect, Node, Rule};
use super::set::Set;
use super::tables::Tables;
use crate::search::Plan;

pub(super) struct Connected {
    block_graph: bool,
}

impl<const W: usize> Rule<W> for Connected {
    /// Whether the ones are known to be connected.
    type Carry = bool;
    const GEODESIC: bool = false;
    const CONFLICT_SCORE: u32 = 1;

    fn new(plan: &Plan) -> Self {
        Self { block_graph: plan.is_block_graph() }
    }

    fn start(&mut self, _count: usize) -> bool {
        true
    }

    #[inline(always)]
    fn back_to(&mut self, _joined: &bool) {}

    #[inline(always)]
    fn add(&mut self, tables: &Tables<W>, node: &mut Node<W, bool>, v: usize) {
        if node.size > 0 && !node.near.contains(v) {
            match (tables.adjacent[v] & node.near & node.free).first() {
                Some(cut) if self.block_graph && node.carry && node.budget > 1 => node.take(tables, cut),
                _ => node.carry = false,
            }
        }
        node.take(tables, v);
    }

    #[inline(always)]
    fn simple(&mut self, tables: &Tables<W>, node: &mut Node<W, bool>) -> Result<Set<W>, Set<W>> {
        if !node.carry {
            if let Some(bridges) = bridges(tables, node.ones, node.free, node.budget) {
                return Err(bridges);
            }
            node.carry = true;
        }
        Ok(node.near & node.free)
    }

    #[inline(always)]
    fn effect(&self, tables: &Tables<W>, node: &Node<W, bool>, simple: Set<W>, v: usize) -> Effect<W> {
        Effect { gains: tables.adjacent[v] & (node.free - simple), clashes: Set::EMPTY, score: 0 }
    }

    fn without(&self, _tables: &Tables<W>, _node: &Node<W, bool>, free: Set<W>, zero: usize) -> Set<W> {
        free.without(zero)
    }

    #[inline(always)]
    fn may_skip(&self) -> bool {
        self.block_graph
    }
}

/// If the ones are not connected, the free neighbours of their first part through which another part might
/// be reached with `budget` more ones. There are none if some part is out of reach.
#[cold]
#[inline(never)]
fn bridges<const W: usize>(tables: &Tables<W>, ones: Set<W>, free: Set<W>, budget: usize) -> Option<Set<W>> {
    // Everything within so many free vertices of `start`, never passing through `avoid`.
    let spread = |start: Set<W>, avoid: Set<W>, steps: usize| {
        let (mut reached, mut front, mut next) = (start, start, Set::EMPTY);
        for _ in 0..=steps {
            reached |= front;
            while !front.is_empty() {
                let around = tables.around(front) - avoid - reached;
                (front, next) = (around & ones, next | (around & free));
                reached |= front;
            }
            (front, next) = (next - reached, Set::EMPTY);
            if front.is_empty() {
                break;
            }
        }
        reached
    };
    let part = spread(Set::single(ones.first()?), Set::EMPTY, 0);
    if ones.is_subset(part) {
        return None;
    }
    if !ones.is_subset(spread(part, Set::EMPTY, budget)) {
        return Some(Set::EMPTY);
    }
    Some(tables.around(part) & free & spread(ones - part, part, budget))
}
