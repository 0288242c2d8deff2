//! Tells which vertices keep the ones metric or convex, by their distances from each one.
//!
//! A *first step* from w toward x is a neighbour of w that is closer to x. Say w *passes* x if one of those steps
//! is a one or, for convex sets, if all of them are. By induction on distance, a set is a member exactly when each
//! of its vertices passes those that were taken before it.
//!
//! Ones are bits of a word. Each rank has the word of its neighbours among the ones, and each one x has a word for
//! the ones at each distance from it. So whether w passes x is a look at w's distance from x, and one AND.

use std::sync::Arc;

use super::distances::{Ball, Cell, Distances, Slot};
use super::list::List;
use super::node::Node;
use super::ranked::{Rank, Ranked};
use crate::search::bits;

/// The most ones that it can hold.
pub(super) const MAX_ONES: usize = 64;
const LEVELS: usize = 128;

#[derive(Clone)]
struct One {
    rank: Rank,
    ball: Option<Slot>,
    /// Its distance from each one.
    distances: [u8; MAX_ONES],
    /// For each `Cell::level` of a vertex, the ones that are first steps toward this one if adjacent to it.
    steps: [u64; LEVELS],
}

pub(super) struct Geodesics {
    is_convex: bool,
    distances: Distances,
    /// For each free rank and each one, its neighbours among the ones that have been taken.
    attached: Vec<u64>,
    ones: Vec<One>,
    len: usize,
}

/// What can be read off the ball of a one, with no search.
struct BallView<'a> {
    cells: &'a [Cell],
    steps: &'a [u64; LEVELS],
    /// The level that stands in for an unknown one.
    beyond: usize,
}

impl BallView<'_> {
    /// Whether `w` surely passes, and whether that takes a closer look. If neither, it fails.
    #[inline(always)]
    fn judge(&self, w: Rank, attached: u64) -> (bool, bool) {
        let cell = self.cells[w as usize];
        let (is_unknown, has_several) = (cell.level() == 0, cell.has_several_steps());
        let steps = attached & self.steps[if is_unknown { self.beyond } else { cell.level() } % LEVELS];
        let is_unsure = (is_unknown & (steps == 0)) | (has_several & (steps & steps.wrapping_sub(1) != 0));
        ((steps != 0) & !has_several, is_unsure)
    }
}

impl Geodesics {
    pub fn new(graph: Arc<Ranked>, is_convex: bool, cache_bytes: usize) -> Self {
        let mut one = One { rank: 0, ball: None, distances: [0; MAX_ONES], steps: [0; LEVELS] };
        // A neighbour passes.
        one.steps[2] = u64::MAX;
        let (attached, distances) = (vec![0; graph.len()], Distances::new(graph, is_convex, cache_bytes));
        Self { is_convex, distances, attached, ones: vec![one; MAX_ONES], len: 0 }
    }

    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.distances.work)
    }

    pub fn is_convex(&self) -> bool {
        self.is_convex
    }

    /// Whether the first one is the only neighbour of `v` among the ones.
    #[inline(always)]
    pub fn is_attached_to_root_alone(&self, v: Rank) -> bool {
        self.attached[v as usize] == 1
    }

    /// The distance of the simple vertex `v` from the first one.
    pub fn distance_from_root(&self, v: Rank) -> usize {
        self.nearest(0, self.attached[v as usize]) + 1
    }

    /// Whether `u` is a one, at most so far from the first.
    pub fn is_one_within(&self, u: Rank, limit: usize) -> bool {
        let mut ones = self.ones[..self.len].iter().zip(&self.ones[0].distances);
        ones.any(|(one, &distance)| one.rank == u && usize::from(distance) <= limit)
    }

    /// Adds the latest one of the node.
    pub fn take(&mut self, node: &Node, v: Rank) {
        let bit = 1 << self.len;
        self.push(v, self.attached[v as usize]);
        node.around(v).as_flattened().iter().for_each(|&w| self.attached[w as usize] |= bit);
    }

    /// Forgets all but the first `size` ones.
    pub fn back_to(&mut self, node: &Node, size: usize) {
        while self.len > size {
            self.pop();
            let (v, bit) = (self.ones[self.len].rank, 1 << self.len);
            node.around(v).as_flattened().iter().for_each(|&w| self.attached[w as usize] &= !bit);
        }
    }

    /// Runs `question` as if `v` were a one, at no cost for its neighbours: their words lack its bit.
    #[inline]
    pub fn supposing<T>(&mut self, v: Rank, question: impl FnOnce(&mut Self) -> T) -> T {
        self.push(v, self.attached[v as usize]);
        let answer = question(self);
        self.pop();
        answer
    }

    /// Keeps the vertices of `list` that pass every one.
    pub fn retain_passing(&mut self, list: &mut List) {
        (0..self.len).for_each(|x| self.retain_passing_one(x, list, 0));
    }

    /// Keeps those of `list`, which are near neighbours of the supposed one, that pass every one.
    #[inline]
    pub fn retain_passing_near(&mut self, list: &mut List) {
        let last = self.len - 1;
        list.retain(|w| (0..last).all(|x| self.passes(x, w, self.attached[w as usize] | 1 << last)));
    }

    /// The same for far neighbours. Their one first step must be the supposed one, so they all have the same cell.
    #[inline]
    pub fn retain_passing_far(&mut self, list: &mut List) {
        let last = self.len - 1;
        for x in (0..last).rev() {
            if list.is_empty() {
                return;
            }
            let slot = self.ball(x);
            let ball = self.distances.ball(slot);
            match self.cell_behind(ball, self.ones[last].distances[x]) {
                Some(cell) => list.retain(|w| ball.cells[w as usize] == cell),
                None => self.retain_passing_one(x, list, 1 << last),
            }
        }
    }

    /// Whether the supposed one passes the others once its neighbour `w` is a one too.
    pub fn is_repaired_by(&mut self, w: Rank) -> bool {
        let (last, v) = (self.len - 1, self.ones[self.len - 1].rank);
        self.push(w, self.attached[w as usize] | 1 << last);
        let attached = self.attached[v as usize] | 1 << (last + 1);
        let passes = (0..last).all(|x| self.passes(x, v, attached));
        self.pop();
        passes
    }

    /// The most edges of a path that makes the supposed one, which is simple, clash with a simple vertex.
    pub fn longest_short_cut(&self) -> usize {
        let farthest = self.ones[self.len - 1].distances[..self.len].iter().max();
        usize::from(farthest.copied().unwrap_or(0)) + usize::from(self.is_convex)
    }

    /// How many of the `simple` vertices, from the start, surely do not clash with each other. For metric sets
    /// it is enough that they have a neighbour among the ones in common.
    pub fn count_unclashing(&self, node: &Node, simple: &[Rank]) -> usize {
        let mut common = if self.is_convex { 0 } else { u64::MAX };
        let shares = |&&v: &&Rank| {
            let is_leaf = node.graph.degree(v) == 1;
            common &= if is_leaf { u64::MAX } else { self.attached[v as usize] };
            is_leaf || common != 0
        };
        simple.iter().take_while(shares).count()
    }

    /// Whether asking about the supposed one would not take the place of another ball.
    #[inline]
    pub fn keeps_ball(&self) -> bool {
        self.distances.keeps(self.ones[self.len - 1].rank)
    }

    /// Sets `failing` to those of `targets` that do not pass the supposed one.
    pub fn find_failing(&mut self, targets: &[Rank], failing: &mut List) {
        let (x, mut is_unsure) = (self.len - 1, false);
        failing.clear();
        if targets.is_empty() {
            return;
        }
        let slot = self.ball(x);
        let (view, attached) = (self.view(x, slot), &self.attached[..]);
        failing.extend_if(targets, |w| {
            let (passes, unsure) = view.judge(w, attached[w as usize]);
            is_unsure |= unsure;
            !passes
        });
        if is_unsure {
            failing.retain(|w| !self.passes(x, w, self.attached[w as usize]));
        }
    }

    /// Whether one of `targets` does not pass the supposed one.
    pub fn any_fails(&mut self, targets: &[Rank]) -> bool {
        targets.iter().any(|&w| !self.passes(self.len - 1, w, self.attached[w as usize]))
    }

    /// Whether the near vertex `v` could pass every one with the help of up to `room` `usable` vertices.
    /// It may say yes in vain.
    #[inline]
    pub fn may_pass(&mut self, node: &Node, v: Rank, room: usize, usable: impl Fn(Rank) -> bool) -> bool {
        (0..self.len).all(|x| {
            let mut steps = 0;
            if self.passes(x, v, self.attached[v as usize]) {
                true
            } else if self.is_convex {
                self.all_steps(x, v, |u| {
                    steps += usize::from(usable(u));
                    if usable(u) { steps <= room } else { node.ones().contains(&u) }
                })
            } else {
                !self.all_steps(x, v, |u| !usable(u))
            }
        })
    }

    /// Returns whether the ones are a member. If not, adds free vertices to `repairs`, of which every member with
    /// up to `budget` more ones holds one.
    pub fn check(&mut self, node: &Node, budget: usize, repairs: &mut Vec<Rank>) -> bool {
        let (start, mut is_member) = (repairs.len(), true);
        for (x, later) in (1..self.len).rev().flat_map(|later| (0..later).map(move |x| (x, later))) {
            let (w, end) = (self.ones[later].rank, repairs.len());
            if self.passes(x, w, self.attached[w as usize]) {
                continue;
            }
            let is_convex = self.is_convex;
            let is_open = budget > 0
                && self.all_steps(x, w, |u| {
                    repairs.extend(node.is_free(u).then_some(u));
                    !is_convex || node.is_free(u) || node.ones().contains(&u)
                });
            let found = repairs.len() - end;
            if !is_open || found == 0 || is_convex && found > budget {
                repairs.truncate(start);
                return false;
            }
            // The pair with the fewest steps is kept. A convex set holds all of them, so one will do.
            repairs.truncate(end + if is_convex { 1 } else { found });
            if !std::mem::take(&mut is_member) {
                repairs.drain(if repairs.len() - end < end - start {
                    start..end
                } else {
                    end..repairs.len()
                });
            }
        }
        is_member
    }

    #[inline]
    fn push(&mut self, v: Rank, attached: u64) {
        let new = self.len;
        for x in 0..new {
            let distance = self.distance(x, v, attached);
            for (from, to) in [(x, new), (new, x)] {
                self.ones[from].distances[to] = distance as u8;
                self.ones[from].steps[distance + 2] |= 1 << to;
            }
        }
        (self.ones[new].rank, self.len) = (v, new + 1);
    }

    #[inline]
    fn pop(&mut self) {
        self.len -= 1;
        let (earlier, [last, ..]) = self.ones.split_at_mut(self.len) else { return };
        for (one, &distance) in earlier.iter_mut().zip(&last.distances) {
            one.steps[usize::from(distance) + 2] &= !(1 << self.len);
            last.steps[usize::from(distance) + 2] = 0;
        }
        last.ball.take().into_iter().for_each(|slot| self.distances.release(slot));
    }

    #[inline(always)]
    fn ball(&mut self, x: usize) -> Slot {
        let One { rank, ball, .. } = &mut self.ones[x];
        *ball.get_or_insert_with(|| self.distances.hold(*rank))
    }

    #[inline(always)]
    fn view(&self, x: usize, slot: Slot) -> BallView<'_> {
        let ball = self.distances.ball(slot);
        // A vertex outside the ball that is next to a one on its rim is just outside. Its other steps are unknown.
        let beyond = if self.is_convex { 0 } else { ball.radius + 2 };
        BallView { cells: &ball.cells, steps: &self.ones[x].steps, beyond }
    }

    /// The cell, in `ball`, of a vertex whose only first step is a one at this distance, if the ball can tell.
    #[inline(always)]
    fn cell_behind(&self, ball: &Ball, distance: u8) -> Option<Cell> {
        match usize::from(distance) {
            distance if distance < ball.radius => Some(Cell::at(distance + 1)),
            distance => (distance == ball.radius && !self.is_convex).then_some(Cell::UNKNOWN),
        }
    }

    /// Keeps the vertices of `list` that pass `x`, with `more` neighbours among the ones than their words say.
    #[inline(always)]
    fn retain_passing_one(&mut self, x: usize, list: &mut List, more: u64) {
        if list.is_empty() {
            return;
        }
        let (slot, mut is_unsure) = (self.ball(x), false);
        let (view, attached) = (self.view(x, slot), &self.attached[..]);
        list.retain(|w| {
            let (passes, unsure) = view.judge(w, attached[w as usize] | more);
            is_unsure |= unsure;
            passes | unsure
        });
        if is_unsure {
            list.retain(|w| self.passes(x, w, self.attached[w as usize] | more));
        }
    }

    #[inline(always)]
    fn passes(&mut self, x: usize, w: Rank, attached: u64) -> bool {
        let slot = self.ball(x);
        match self.view(x, slot).judge(w, attached) {
            (_, true) => self.passes_on_a_closer_look(x, slot, w, attached),
            (passes, false) => passes,
        }
    }

    #[inline(never)]
    fn passes_on_a_closer_look(&mut self, x: usize, slot: Slot, w: Rank, attached: u64) -> bool {
        let nearest = self.nearest(x, attached);
        if !self.is_convex {
            return self.distances.distance(slot, w, nearest).is_none();
        }
        if self.distances.ball(slot).cells[w as usize].level() == 0 {
            self.distances.miss(slot, nearest + 1);
        }
        let (inside, mut all) = ((attached & self.ones[x].steps[nearest + 2]).count_ones(), 0);
        self.distances.all_within(slot, w, nearest, |_| {
            all += 1;
            all <= inside
        })
    }

    /// Shows `each` the first steps from `w` toward `x`, until it returns false. Returns whether it never did.
    #[inline]
    fn all_steps(&mut self, x: usize, w: Rank, each: impl FnMut(Rank) -> bool) -> bool {
        let (distance, slot) = (self.distance(x, w, self.attached[w as usize]), self.ball(x));
        self.distances.all_within(slot, w, distance - 1, each)
    }

    /// The distance from `x` to `w`, which has these neighbours among the ones.
    #[inline(always)]
    fn distance(&mut self, x: usize, w: Rank, attached: u64) -> usize {
        if attached >> x & 1 == 1 {
            return 1;
        }
        let slot = self.ball(x);
        match self.distances.ball(slot).cells[w as usize].level() {
            0 => {
                let nearest = self.nearest(x, attached);
                self.distances.distance(slot, w, nearest).unwrap_or(nearest + 1)
            }
            level => level - 1,
        }
    }

    /// The least distance from `x` to some ones. It is capped, for the sake of rows from outside.
    #[inline]
    fn nearest(&self, x: usize, ones: u64) -> usize {
        let distances = bits::of_word(ones).map(|y| self.ones[x].distances[y as usize]);
        distances.map(usize::from).fold(MAX_ONES, usize::min)
    }
}
