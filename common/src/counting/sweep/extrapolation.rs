//! Forecasts the work and the states of a run, from the moves that it has taken.
//!
//! A decomposition gives each move a *width*, the logarithm of its estimated size. For an order those estimates may be
//! far too high: geodesics tie the vertices of a frontier together, and so do the edges of a dense graph. So the true
//! size is taken to be c * 2^(a * width). The slope a comes from the most states at the greatest width so far and at
//! half of that, and c from the widest moves. With 10 states at width 6 and 80 at width 12, a is 1/2, and width 20 is
//! forecast to have 1280.
//!
//! At one width the states still grow, as more decided vertices can join the frontier in more ways. So the growth of the
//! latest moves is taken to go on for a few more.
//!
//! The forecast steers the planner and is shown to users. It cannot change a count.

use super::cut::power_of_two;
use super::decomposition::{Decomposition, Kind, Width};
use super::planner::PAIR;

/// Moves are told apart up to this width.
const WIDEST: usize = 127;
/// The moves within so many bits of the widest so far give the rate.
const NEAR: usize = 3;
/// The work of the estimated pairs that are added to those seen, so that the first moves count for little.
const PRIOR: f64 = 1e5;
/// The work of a move, whatever its states.
const MOVE: f64 = 3000.0;
/// Growth is measured over the first number of moves, and goes on for at most the second.
const TREND: (usize, u32) = (4, 8);
/// A step takes so many times the memory of its larger layer.
const LAYERS: f64 = 2.5;

/// What the moves of one width have come to.
#[derive(Clone, Copy, Default)]
struct Moves {
    ahead: u32,
    taken: u32,
    work: f64,
    most_states: usize,
}

pub(super) struct Extrapolation {
    kind: Kind,
    by_width: Vec<Moves>,
    /// The estimated work of all moves, before any has been taken.
    whole: f64,
    /// The most bits of states that are estimated for any move, and for one that was taken.
    most_bits: (usize, usize),
    /// The states and the bytes of the largest layer.
    largest: (usize, usize),
    /// The most states so far after each of the latest moves, the oldest first.
    latest: [usize; TREND.0 + 1],
}

impl Extrapolation {
    pub fn new(decomposition: &Decomposition) -> Self {
        let widths = || decomposition.paths.iter().flat_map(|path| &path.moves).map(|&(_, width)| width);
        let mut by_width = vec![Moves::default(); widths().map(index).max().unwrap_or(0) + 1];
        widths().for_each(|width| by_width[index(width)].ahead += 1);
        let most_bits = (widths().map(|width| width.states.into()).max().unwrap_or(0), 0);
        let whole = estimated(&by_width);
        Self { kind: decomposition.kind, by_width, whole, most_bits, largest: (1, 0), latest: [1; _] }
    }

    /// Notes a move that took `work`, and left a layer of so many states and bytes.
    pub fn observe(&mut self, width: Width, work: f64, (states, bytes): (usize, usize)) {
        let moves = &mut self.by_width[index(width)];
        (moves.ahead, moves.taken) = (moves.ahead - 1, moves.taken + 1);
        (moves.work, moves.most_states) = (moves.work + work, moves.most_states.max(states));
        self.most_bits.1 = self.most_bits.1.max(width.states.into());
        self.largest = self.largest.max((states, bytes));
        self.latest.rotate_left(1);
        self.latest[TREND.0] = self.largest.0;
    }

    /// The part of the estimated work that is yet to come, by the widths alone.
    pub fn share_left(&self) -> f64 {
        estimated(&self.by_width) / self.whole.max(1.0)
    }

    /// How many of the moves to come are at least so wide.
    pub fn as_wide(&self, width: Width) -> u32 {
        self.by_width[index(width)..].iter().map(|moves| moves.ahead).sum()
    }

    /// The likely work of the moves to come.
    pub fn work_left(&self) -> f64 {
        let (size, top) = (self.size(), self.top());
        let near = self.by_width.iter().enumerate().take(top + 1).skip(top.saturating_sub(NEAR));
        let (work, pairs) = near.fold((PRIOR, PRIOR / PAIR), |(work, pairs), (width, moves)| {
            let taken = f64::from(moves.taken);
            (work + (moves.work - MOVE * taken).max(0.0), pairs + taken * size(width))
        });
        let (ahead, rate) = (self.by_width.iter().enumerate(), self.trend() * work / pairs);
        ahead.map(|(width, moves)| f64::from(moves.ahead) * (MOVE + rate * size(width))).sum()
    }

    /// The likely states of the largest layer, and the bytes of its step.
    pub fn peak(&self) -> (f64, f64) {
        let growth = self.trend() * self.size()(self.most_bits.0 - self.most_bits.1);
        (growth * self.largest.0 as f64, growth * LAYERS * self.largest.1 as f64)
    }

    /// The likely size of a move of each width, up to a factor.
    pub fn size(&self) -> impl Fn(usize) -> f64 + use<> {
        let eighths = |width: usize| {
            let most = self.by_width[..=width].iter().map(|moves| moves.most_states).max().unwrap_or(0);
            (most.clamp(1, 1 << 30) as u128).pow(4).ilog2() as usize * 2
        };
        let slope = match (self.kind, self.top()) {
            (Kind::Tree, _) | (Kind::Order, ..6) => 8.0,
            (Kind::Order, top) => {
                ((eighths(top) - eighths(top / 2)) as f64 / (top - top / 2) as f64).min(10.0)
            }
        };
        move |width| power_of_two((slope * width as f64) as usize)
    }

    /// The factor by which the states of an order are likely to outgrow what their widths say.
    fn trend(&self) -> f64 {
        let Kind::Order = self.kind else { return 1.0 };
        let ahead: u32 =
            self.by_width[self.top().saturating_sub(NEAR)..].iter().map(|moves| moves.ahead).sum();
        let growth = (self.latest[TREND.0] as f64 / self.latest[0] as f64).sqrt().sqrt().min(1.5);
        (0..TREND.1.min(ahead / 2)).fold(1.0, |factor, _| factor * growth)
    }

    /// The greatest width so far.
    fn top(&self) -> usize {
        self.by_width.iter().rposition(|moves| moves.taken > 0).unwrap_or(0)
    }
}

fn index(width: Width) -> usize {
    WIDEST.min(width.work.into())
}

fn estimated(by_width: &[Moves]) -> f64 {
    by_width.iter().rev().fold(0.0, |work, moves| 2.0 * work + f64::from(moves.ahead))
}
