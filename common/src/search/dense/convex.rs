//! The rule for convex sets.
//!
//! A *first step* from s toward t is a neighbour of s that is closer to t. By induction on distance, a set within
//! one component is convex exactly when it holds every first step between two of its vertices. So t *forces* u if u
//! is a first step from some one toward t. What a one forces becomes a one, until the ones are their own convex
//! hull: there is never a choice of repairs. A vertex that forces a zero is *barred*, and becomes a zero. A
//! neighbour of the ones is simple if it forces only ones.
//!
//! Adding a one costs a few bitset operations for each of its neighbours, and is undone on backtracking. On the
//! cycle a-b-c-d with the one b, both a and c are simple. They clash, since together they force d.

use super::rule::{Effect, Node, Rule};
use super::set::Set;
use super::tables::{Tables, Trailed};
use crate::search::Plan;

pub(super) struct Convex<const W: usize> {
    /// For each neighbour of the ones, the other vertices toward which it is a first step from a one.
    /// Any of them, in a member, forces it.
    forced_by: Trailed<W>,
    /// The vertices that force two or more free vertices, as `simple` last found them.
    forcing_two: Set<W>,
}

#[derive(Clone, Copy)]
pub(super) struct Carry<const W: usize> {
    /// The vertices that are too far from a one, or force a vertex outside the scope.
    barred: Set<W>,
    mark: usize,
}

impl<const W: usize> Rule<W> for Convex<W> {
    type Carry = Carry<W>;
    const GEODESIC: bool = true;
    const CONFLICT_SCORE: u32 = 16;
    const CENTRAL_ROOTS: bool = true;

    fn new(_plan: &Plan) -> Self {
        Self { forced_by: Trailed::default(), forcing_two: Set::EMPTY }
    }

    fn start(&mut self, count: usize) -> Carry<W> {
        self.forced_by.reset(count);
        Carry { barred: Set::EMPTY, mark: 0 }
    }

    #[inline(always)]
    fn back_to(&mut self, carry: &Carry<W>) {
        self.forced_by.undo(carry.mark);
    }

    #[inline(always)]
    fn add(&mut self, tables: &Tables<W>, node: &mut Node<W, Carry<W>>, v: usize) {
        for u in tables.adjacent[v] - node.ones {
            self.forced_by.grow(u, tables.toward(v, u).without(u));
        }
        let too_far = Set([u64::MAX; W]) - tables.in_range(v);
        node.carry = Carry {
            barred: node.carry.barred | too_far | tables.via_outside[v],
            mark: self.forced_by.mark(),
        };
        node.take(tables, v);
    }

    /// Grows the ones to their convex hull.
    #[inline(always)]
    fn simple(&mut self, tables: &Tables<W>, node: &mut Node<W, Carry<W>>) -> Result<Set<W>, Set<W>> {
        loop {
            let mut barred = node.carry.barred;
            for zero in node.near - node.ones - node.free {
                barred |= self.forced_by.entries[zero];
            }
            if barred.meets(node.ones) {
                return Err(Set::EMPTY);
            }
            let (mut forcing, mut forcing_two, mut forced) = (Set::EMPTY, Set::EMPTY, Set::EMPTY);
            for u in node.near & node.free {
                let forced_by = self.forced_by.entries[u];
                forcing_two |= forcing & forced_by;
                forcing |= forced_by;
                if forced_by.meets(node.ones) {
                    forced = forced.with(u);
                }
            }
            if forced.is_empty() {
                self.forcing_two = forcing_two;
                node.free = self.unbarred(node, node.free, barred);
                return Ok((node.near & node.free) - forcing);
            }
            if forced.len() > node.budget || forced.meets(barred) {
                return Err(Set::EMPTY);
            }
            for u in forced {
                self.add(tables, node, u);
            }
        }
    }

    #[inline(always)]
    fn effect(&self, tables: &Tables<W>, node: &Node<W, Carry<W>>, simple: Set<W>, v: usize) -> Effect<W> {
        let (adjacent, helps) = (tables.adjacent[v], self.forced_by.entries[v] & node.free);
        let non_adjacent = if node.budget == 2 { simple } else { node.free }.without(v) - adjacent;
        let (others, zeros) = (adjacent - node.ones, adjacent - node.ones - node.free);
        // The non-adjacent vertices toward which `v` has a first step that is a zero, or any that is not a one.
        let mut barred = tables.via_outside[v] | (non_adjacent - tables.in_range(v));
        let mut clashes = Set::EMPTY;
        if non_adjacent.len() < others.len() {
            for t in non_adjacent {
                let steps = tables.steps(v, t);
                barred |= Set::single_if(t, steps.meets(zeros));
                clashes |= Set::single_if(t, steps.meets(others));
            }
        } else {
            for u in zeros {
                barred |= tables.toward(v, u);
            }
            for u in others - zeros {
                clashes |= tables.toward(v, u);
            }
        }
        clashes = (clashes | barred) & non_adjacent & simple;
        let score = (barred & non_adjacent).len()
            + 2 * helps.len()
            + 4 * ((adjacent & node.free).len() + clashes.len())
            + 8 * usize::from(!node.near.contains(v));
        Effect { gains: (helps & adjacent) - self.forcing_two, clashes, score }
    }

    #[inline(always)]
    fn may_skip(&self) -> bool {
        true
    }

    #[inline(always)]
    fn without(&self, _tables: &Tables<W>, node: &Node<W, Carry<W>>, free: Set<W>, zero: usize) -> Set<W> {
        self.unbarred(node, free, Set::single(zero))
    }
}

impl<const W: usize> Convex<W> {
    /// `free` without the `barred` vertices, those that force them, and so on.
    #[inline(always)]
    fn unbarred(&self, node: &Node<W, Carry<W>>, mut free: Set<W>, mut barred: Set<W>) -> Set<W> {
        while barred.meets(free) {
            let zeros = barred & free & node.near;
            free -= barred;
            for zero in zeros {
                barred |= self.forced_by.entries[zero];
            }
        }
        free
    }
}
