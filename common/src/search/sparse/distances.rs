//! Distances in the whole graph, from a cache of balls of bounded size.
//!
//! A *ball* has the distances from one vertex up to a radius, in a byte for every rank. A question that reaches
//! past the radius is answered by a search from the other end. Once such searches have cost as much as one more
//! layer would, the ball grows by that layer (the rule of ski rental). So a ball that is asked much soon answers
//! at once, and one that is asked little never pays for the neighbours of a hub.
//!
//! Answers are exact whatever the cache holds.

use std::sync::Arc;

use super::list::List;
use super::ranked::{Rank, Ranked};
use super::walk::Walk;

/// A ball lists its vertices while they are fewer than one in so many ranks. Beyond that, its cells are scanned.
const LISTED: usize = 32;
/// A cache with room for less than one ball in so many is seldom hit, and its memory is always cold.
const SELDOM: usize = 3;
/// It then keeps so few balls that they stay in the processor's cache, and lets them list more.
const FEW: usize = 16;
const LISTED_OF_FEW: usize = 4;
/// What a question past the radius costs besides its search, and what an arc of that search costs, in arcs of
/// a growing ball.
const QUESTION: usize = 32;
const SEARCHED_ARC: usize = 3;

/// What a ball knows of a rank: nothing, or its distance and whether several of its neighbours are closer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Cell(u8);

impl Cell {
    pub const UNKNOWN: Self = Self(0);

    /// The cell at this distance with a single closer neighbour, or with any number if they are not counted.
    #[inline(always)]
    pub fn at(distance: usize) -> Self {
        Self((distance as u8 + 1) << 1)
    }

    /// One more than the distance, or 0 if it is unknown.
    #[inline(always)]
    pub fn level(self) -> usize {
        usize::from(self.0 >> 1)
    }

    #[inline(always)]
    pub fn has_several_steps(self) -> bool {
        self.0 & 1 == 1
    }
}

pub(super) struct Ball {
    pub cells: Vec<Cell>,
    pub radius: usize,
    centre: Rank,
    /// Its vertices, nearest first, unless they are too many. The outer layer starts at `rim`.
    listed: Option<Vec<Rank>>,
    rim: usize,
    /// The arcs out of the outer layer, once that has been needed.
    growth: Option<usize>,
    /// The cost of the questions past the radius.
    missed: usize,
    is_held: bool,
    is_recent: bool,
}

/// A place in the cache.
#[derive(Clone, Copy)]
pub(super) struct Slot(usize);

pub(super) struct Distances {
    graph: Arc<Ranked>,
    counts_steps: bool,
    balls: Vec<Ball>,
    capacity: usize,
    most_listed: usize,
    /// For each rank, the slot that last had its ball.
    slots: Vec<u32>,
    /// The slot that the clock algorithm looks at next.
    hand: usize,
    rim: List,
    walk: Walk,
    /// The arcs followed, for the caller to take.
    pub work: usize,
}

impl Distances {
    /// Cells tell of several steps only if it `counts_steps`.
    pub fn new(graph: Arc<Ranked>, counts_steps: bool, bytes: usize) -> Self {
        let capacity = bytes / (size_of::<Ball>() + graph.len() + graph.len() / LISTED * size_of::<Rank>());
        let (capacity, listed) = if SELDOM * capacity < graph.len() {
            (capacity.min(FEW), LISTED_OF_FEW)
        } else {
            (capacity, LISTED)
        };
        let (slots, (balls, rim, walk)) = (vec![0; graph.len()], Default::default());
        Self {
            most_listed: graph.len() / listed,
            graph,
            counts_steps,
            balls,
            capacity,
            slots,
            hand: 0,
            rim,
            walk,
            work: 0,
        }
    }

    #[inline(always)]
    pub fn ball(&self, slot: Slot) -> &Ball {
        &self.balls[slot.0]
    }

    /// The ball around `centre`, of radius 1 or more. It stays until it is released.
    #[inline]
    pub fn hold(&mut self, centre: Rank) -> Slot {
        let mut slot = self.slots[centre as usize] as usize;
        match self.balls.get_mut(slot).filter(|ball| ball.centre == centre) {
            Some(ball) => ball.is_recent = true,
            None => slot = self.admit(centre),
        }
        self.balls[slot].is_held = true;
        Slot(slot)
    }

    #[inline]
    pub fn release(&mut self, slot: Slot) {
        self.balls[slot.0].is_held = false;
    }

    /// Whether the ball around `v` is in the cache, or would stay there.
    #[inline]
    pub fn keeps(&self, v: Rank) -> bool {
        let slot = self.slots[v as usize] as usize;
        self.capacity >= self.slots.len() || self.balls.get(slot).is_some_and(|ball| ball.centre == v)
    }

    /// Notes a question that a ball of this `radius` would have answered, and grows the ball if that is due.
    pub fn miss(&mut self, slot: Slot, radius: usize) {
        self.balls[slot.0].missed += QUESTION;
        while self.balls[slot.0].radius < radius {
            let growth = self.balls[slot.0].growth.unwrap_or_else(|| {
                self.find_rim(slot.0);
                self.rim.iter().map(|&v| self.graph.degree(v)).sum()
            });
            let ball = &mut self.balls[slot.0];
            ball.growth = Some(growth);
            let Some(left) = ball.missed.checked_sub(growth) else { return };
            ball.missed = left;
            self.grow(slot.0);
        }
    }

    /// The distance from the centre to `v`, if it is at most `limit`.
    #[inline]
    pub fn distance(&mut self, slot: Slot, v: Rank, limit: usize) -> Option<usize> {
        let ball = self.ball(slot);
        match ball.cells[v as usize].level().checked_sub(1) {
            None if limit > ball.radius => self.search(slot, v, limit),
            known => known.filter(|&distance| distance <= limit),
        }
    }

    /// The neighbours of `v` within `limit` of the centre, earliest first, until `each` returns false.
    #[inline]
    pub fn all_within(
        &mut self,
        slot: Slot,
        v: Rank,
        limit: usize,
        mut each: impl FnMut(Rank) -> bool,
    ) -> bool {
        let (degree, ball) = (self.graph.degree(v), &mut self.balls[slot.0]);
        self.work += degree;
        if limit > ball.radius {
            return (0..degree).all(|i| {
                let u = self.graph.neighbours(v)[i];
                self.distance(slot, u, limit).is_none() || each(u)
            });
        }
        let is_within = |u: Rank| ball.cells[u as usize].level().wrapping_sub(1) <= limit;
        let stop = self.graph.neighbours(v).iter().position(|&u| is_within(u) && !each(u));
        if ball.cells[v as usize] == Cell::UNKNOWN {
            ball.missed += stop.unwrap_or(degree);
        }
        stop.is_none()
    }

    /// `distance`, for a vertex outside the ball. The first vertices of the ball that a walk meets are on its rim.
    #[inline(never)]
    fn search(&mut self, slot: Slot, v: Rank, limit: usize) -> Option<usize> {
        self.miss(slot, limit);
        let Self { graph, balls, walk, work, .. } = self;
        let ball = &mut balls[slot.0];
        if let Some(distance) = ball.cells[v as usize].level().checked_sub(1) {
            return (distance <= limit).then_some(distance);
        }
        walk.start(graph, &[v]);
        let distance = (ball.radius + 1..=limit).find(|_| {
            walk.spread(graph, 1, usize::MAX, |_| true);
            walk.last_layer().iter().any(|&u| ball.cells[u as usize] != Cell::UNKNOWN)
        });
        ball.missed += SEARCHED_ARC * walk.arcs();
        *work += walk.arcs();
        distance
    }

    /// Puts a new ball in a slot that is not held and has not been used lately, or else in a new one.
    #[inline(never)]
    fn admit(&mut self, centre: Rank) -> usize {
        let turns = if self.balls.len() < self.capacity { 0 } else { 2 * self.balls.len() };
        let evicted = (0..turns).find_map(|_| {
            self.hand = (self.hand + 1) % self.balls.len();
            let ball = &mut self.balls[self.hand];
            (!ball.is_held && !std::mem::take(&mut ball.is_recent)).then_some(self.hand)
        });
        let (mut cells, mut listed) = match evicted.map(|slot| &mut self.balls[slot]) {
            Some(ball) => ball.take_cleared(),
            None => (vec![Cell::UNKNOWN; self.graph.len()], Vec::new()),
        };
        self.work += if listed.capacity() == 0 { cells.len() / LISTED } else { 0 };
        cells[centre as usize] = Cell::at(0);
        listed.push(centre);
        let (listed, (radius, rim, growth, missed, is_held, is_recent)) = (Some(listed), Default::default());
        let ball = Ball { cells, radius, centre, listed, rim, growth, missed, is_held, is_recent };
        let slot = evicted.unwrap_or(self.balls.len());
        match self.balls.get_mut(slot) {
            Some(old) => *old = ball,
            None => self.balls.push(ball),
        }
        self.slots[centre as usize] = slot as u32;
        self.grow(slot);
        slot
    }

    fn find_rim(&mut self, slot: usize) {
        let Ball { cells, radius, listed, rim, .. } = &self.balls[slot];
        self.rim.clear();
        match listed {
            Some(listed) => self.rim.extend(&listed[*rim..]),
            None => self.rim.extend_below(cells.len(), |v| cells[v as usize].level() == radius + 1),
        }
    }

    fn grow(&mut self, slot: usize) {
        self.find_rim(slot);
        let Self { graph, balls, rim, work, .. } = self;
        let (ball, old) = (&mut balls[slot], rim.len());
        let (next, several) = (Cell::at(ball.radius + 1), u8::from(self.counts_steps));
        for i in 0..old {
            let (neighbours, cells) = (graph.neighbours(rim[i]), &mut ball.cells[..]);
            *work += neighbours.len();
            rim.extend_if(neighbours, |v| {
                let cell = cells[v as usize];
                let is_new = cell == Cell::UNKNOWN;
                cells[v as usize].0 =
                    cell.0 | (u8::from(is_new) * next.0) | (u8::from(cell == next) & several);
                is_new
            });
        }
        let layer = &rim[old..];
        ball.listed = ball.listed.take().filter(|listed| listed.len() + layer.len() <= self.most_listed);
        if let Some(listed) = &mut ball.listed {
            ball.rim = listed.len();
            listed.reserve_exact(layer.len());
            listed.extend(layer);
        }
        (ball.radius, ball.growth) = (ball.radius + 1, None);
    }
}

impl Ball {
    /// Gives up its buffers, emptied.
    fn take_cleared(&mut self) -> (Vec<Cell>, Vec<Rank>) {
        let mut cells = std::mem::take(&mut self.cells);
        match &mut self.listed {
            Some(listed) => listed.drain(..).for_each(|v| cells[v as usize] = Cell::UNKNOWN),
            None => cells.fill(Cell::UNKNOWN),
        }
        (cells, self.listed.take().unwrap_or_default())
    }
}
