//! The sweep's states for metric sets.
//!
//! Say that a vertex is *between* s and t if it is an inner vertex of a geodesic from s to t. By induction on
//! distance, a set is metric exactly when every two non-adjacent ones have a one between them. A metric set even
//! holds a *first step* from s toward t: a neighbour of s that is between them. A state has, in this order:
//!
//! - a word for the [`frontier`](super::frontier) classes that hold a one;
//! - the *free* vertices: those that are undecided and may still be taken;
//! - for each of those classes, the free vertices that it leaves *uncovered*: not adjacent, and so far without a
//!   one between;
//! - the *clauses*: sets of free vertices, of each of which at least one must be taken.
//!
//! Taking a vertex that a class leaves uncovered adds a clause: the first steps from the class toward it. An
//! uncovered vertex stops being free when no first step toward it is free. So a one without free neighbours leaves
//! nothing uncovered, and can be forgotten. A state with an empty clause is dropped, so every state after the last
//! vertex is a member's. A son costs a few bitset operations for each edge out of those classes, and for each pair
//! of clauses.
//!
//! On the cycle a-b-c-d in the order a, c, b, d, taking a leaves c uncovered. Taking c then adds the clause {b, d}.
//! Leaving b out shrinks it to {d}, and leaving d out too drops the state.

use super::frontier::{Frontier, sets};
use super::layout::Layout;
use super::rule::{Decider, Rule};
use crate::counting::{Halt, Meter};
use crate::search::Set;
use crate::search::bits::bits;

pub(super) struct Metric<const W: usize> {
    frontier: Frontier<W>,
}

impl<const W: usize> Metric<W> {
    pub fn new(layout: &Layout) -> Self {
        Self { frontier: Frontier::new(layout) }
    }
}

impl<const W: usize> Rule for Metric<W> {
    fn first(&self) -> Vec<u64> {
        [&[0], &self.frontier.everything().0[..]].concat()
    }

    fn finished(&self, _: &[u64]) -> Option<Vec<u64>> {
        Some(vec![0; 1 + W])
    }

    fn enter(&mut self, layout: &Layout, position: usize, meter: &mut Meter) -> Result<(), Halt> {
        self.frontier.enter(layout, position, meter)
    }

    fn decider(&self) -> Box<dyn Decider + '_> {
        let frontier = &self.frontier;
        Box::new(Builder { frontier, uncovered: vec![Set::EMPTY; frontier.all.len()], clauses: Vec::new() })
    }

    fn bytes(&self) -> usize {
        self.frontier.bytes()
    }
}

/// The son that is being built: its uncovered vertices by class, and its clauses.
struct Builder<'a, const W: usize> {
    frontier: &'a Frontier<W>,
    uncovered: Vec<Set<W>>,
    clauses: Vec<Set<W>>,
}

impl<const W: usize> Builder<'_, W> {
    /// Makes the vertex being decided a one.
    fn take(&mut self, ones: u64, free: Set<W>) {
        let (frontier, v) = (&self.frontier, self.frontier.position);
        self.clauses.retain(|clause| !clause.contains(v));
        let mut own = free - frontier.all[frontier.own].adjacent;
        for index in bits(ones) {
            let (class, uncovered) = (&frontier.all[index], &mut self.uncovered[index]);
            if uncovered.contains(v) {
                self.clauses.push(class.between & class.adjacent);
            }
            *uncovered -= class.beyond;
            own -= class.behind;
        }
        self.uncovered[frontier.own] = own;
    }

    /// Removes from `free` the uncovered vertices toward which no first step is free, until none is left.
    fn propagate(&self, ones: u64, mut free: Set<W>) -> Set<W> {
        loop {
            let before = free;
            for class in bits(ones) {
                let mut lost = self.uncovered[class];
                for &(u, toward) in &self.frontier.all[class].steps {
                    lost -= toward & Set([u64::from(free.contains(u)).wrapping_neg(); W]);
                }
                free -= lost;
            }
            if before.is_subset(free) {
                return free;
            }
        }
    }

    /// Appends the clauses in order, without those that contain another. Fails if one is empty.
    fn write_clauses(&mut self, free: Set<W>, son: &mut Vec<u64>) -> Option<()> {
        self.clauses.iter_mut().for_each(|clause| *clause &= free);
        // A subset sorts first.
        self.clauses.sort_unstable_by_key(|clause| clause.0);
        let start = son.len();
        for &clause in &self.clauses {
            (!clause.is_empty()).then_some(())?;
            if !sets(&son[start..]).any(|earlier| earlier.is_subset(clause)) {
                son.extend(clause.0);
            }
        }
        Some(())
    }
}

impl<const W: usize> Decider for Builder<'_, W> {
    /// Clauses with no vertex in common each need a one of their own.
    fn needs_more_than(&mut self, state: &[u64], room: usize) -> bool {
        let (clauses, mut seen) =
            (sets::<W>(&state[1..]).skip(1 + state[0].count_ones() as usize), Set::EMPTY);
        clauses.filter(|&clause| (!clause.meets(seen)).then(|| seen |= clause).is_some()).count() > room
    }

    fn son(&mut self, state: &[u64], take: bool, son: &mut Vec<u64>) -> Option<()> {
        let (mut ones, mut rest, v) = (state[0], sets::<W>(&state[1..]), self.frontier.position);
        let was_free = rest.next().filter(|free| !take || free.contains(v))?;
        if !was_free.contains(v) && self.frontier.merges.iter().all(|&(from, _)| ones >> from & 1 == 0) {
            son.extend_from_slice(state);
            return Some(());
        }
        bits(ones).zip(&mut rest).for_each(|(class, uncovered)| self.uncovered[class] = uncovered);
        self.clauses.clear();
        self.clauses.extend(rest);
        let mut free = was_free.without(v);
        if take {
            free &= self.frontier.in_range;
            self.take(ones, free);
            ones |= 1 << self.frontier.own;
        }
        free = self.propagate(ones, free);
        self.frontier.included.is_subset(free).then_some(())?;

        let mut merged = ones;
        for &(from, to) in self.frontier.merges.iter().filter(|&(from, _)| ones >> from & 1 == 1) {
            self.uncovered[to] =
                self.uncovered[from] | if merged >> to & 1 == 1 { self.uncovered[to] } else { Set::EMPTY };
            merged |= 1 << to;
        }
        let open = self.frontier.still_open(ones, &free);
        son.push(open);
        son.extend(free.0);
        bits(open).for_each(|class| son.extend((self.uncovered[class] & free).0));
        self.write_clauses(free, son)
    }

    fn work(&self, words: usize) -> usize {
        75 + 12 * words
    }
}
