//! Samples from rows that come in any order.
//!
//! Rows of one shape hold equally many sets. So a draw picks a shape by the tally, and then a row of that shape
//! uniformly. A seeded hash of each row shuffles the rows of a shape, whatever order they came in, and only the
//! first few of that shuffle are kept: as many as there can be distinct rows among the draws.

use std::collections::BinaryHeap;
use std::ops::ControlFlow;

use rustc_hash::FxHashMap;
use twox_hash::XxHash64;

use super::Draws;
use super::draw::Dice;
use crate::counting::{Error, Executor, Halt};
use crate::rows::{Row, Tally};
use crate::search::Batch;
use crate::{BigUint, Vertex, Window};

/// The numbers of ones and of twos.
type Shape = (usize, usize);
/// A row's hash, and its ones followed by its twos.
type Hashed = (u64, Box<[Vertex]>);

/// Keeps enough of a stream of rows to draw from all of them. [`super::sample`] uses it on a search; it serves
/// for saved rows too. It holds up to as many rows of each shape as there are draws.
#[derive(Debug, Clone)]
pub struct Reservoir {
    window: Window,
    draws: Draws,
    key: u64,
    tally: Tally,
    /// For each shape, the rows with the least hashes.
    kept: FxHashMap<Shape, BinaryHeap<Hashed>>,
    /// How many rows of each shape the draws need, if that is known.
    quotas: Option<FxHashMap<Shape, u64>>,
}

impl Reservoir {
    /// No rows yet.
    pub fn new(window: Window, draws: Draws) -> Self {
        let key = Dice::new(draws.seed, 1).word();
        Self { window, draws, key, tally: Tally::default(), kept: FxHashMap::default(), quotas: None }
    }

    /// Given the tally of the rows to come, keeps only those that `members` will draw.
    pub(super) fn expect(&mut self, tally: &Tally, host: &dyn Executor) -> Result<(), Error> {
        // With so many draws, nearly every row is drawn anyway.
        if self.draws.count / 8 >= tally.rows() {
            return Ok(());
        }
        let mut lottery = Lottery::new(tally, Some(self.window), self.draws)?;
        for draw in 0..self.draws.count {
            if draw % 4096 == 0 && host.poll().is_break() {
                return Err(Halt::Stopped.into());
            }
            lottery.draw();
        }
        self.quotas = Some(lottery.distinct);
        Ok(())
    }

    /// Adds the rows of a batch that kept them.
    pub fn add(&mut self, batch: &Batch) {
        let mut bytes = Vec::new();
        for Row { ones, twos } in batch.rows.iter() {
            let shape = (ones.len(), twos.len());
            let quota =
                self.quotas.as_ref().map_or(Some(self.draws.count), |quotas| quotas.get(&shape).copied());
            let Some(quota) = quota else { continue };
            bytes.clear();
            [ones, twos].iter().for_each(|part| bytes.extend(part.iter().flat_map(|v| v.to_le_bytes())));
            let (hash, kept) = (XxHash64::oneshot(self.key, &bytes), self.kept.entry(shape).or_default());
            if (kept.len() as u64) < quota || kept.peek().is_some_and(|(last, _)| hash <= *last) {
                kept.push((hash, [ones, twos].concat().into()));
                if kept.len() as u64 > quota {
                    kept.pop();
                }
            }
        }
        self.tally.merge(&batch.tally);
    }

    /// Draws sets uniformly from all rows added, and shows `each` of them, in order, until it breaks.
    pub fn members(self, each: &mut dyn FnMut(&[Vertex]) -> ControlFlow<()>) -> Result<(), Error> {
        let (window, mut dice, mut set) = (self.window, Dice::new(self.draws.seed, 2), Vec::new());
        self.draw(Some(window), &mut |row, taken| {
            set.clear();
            set.extend_from_slice(row.twos);
            for i in 0..taken {
                set.swap(i, i + dice.below((row.twos.len() - i) as u64) as usize);
            }
            set.truncate(taken);
            set.extend_from_slice(row.ones);
            set.sort_unstable();
            each(&set)
        })
    }

    /// Draws uniformly among the rows themselves, and shows `each` of them until it breaks.
    pub fn rows(self, each: &mut dyn FnMut(Row<'_>) -> ControlFlow<()>) -> Result<(), Error> {
        self.draw(None, &mut |row, _| each(row))
    }

    fn draw(
        self,
        window: Option<Window>,
        each: &mut dyn FnMut(Row<'_>, usize) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let mut lottery = Lottery::new(&self.tally, window, self.draws)?;
        let kept: FxHashMap<_, _> =
            self.kept.into_iter().map(|(shape, rows)| (shape, rows.into_sorted_vec())).collect();
        for _ in 0..self.draws.count {
            let (Ticket { shape, taken, .. }, place) = lottery.draw();
            let row = kept.get(&shape).and_then(|rows| rows.get(place));
            let (_, row) =
                row.ok_or_else(|| Error::Host("two runs of one search gave different rows".into()))?;
            let (ones, twos) = row.split_at(shape.0);
            if each(Row { ones, twos }, taken).is_break() {
                break;
            }
        }
        Ok(())
    }
}

/// The sets of so many rows of one shape that take so many twos.
#[derive(Clone, Copy)]
struct Ticket {
    shape: Shape,
    rows: u64,
    taken: usize,
}

struct Lottery {
    dice: Dice,
    tickets: Vec<Ticket>,
    /// The weight of the tickets before each, and of all.
    starts: Vec<BigUint>,
    total: BigUint,
    /// How many distinct rows of each shape have been drawn.
    distinct: FxHashMap<Shape, u64>,
}

impl Lottery {
    /// Weighs a row by its sets in `window`; without one, all rows weigh the same.
    fn new(tally: &Tally, window: Option<Window>, draws: Draws) -> Result<Self, Error> {
        let (mut tickets, mut starts, mut total) = (Vec::new(), Vec::new(), BigUint::ZERO);
        for (ones, twos, rows) in tally.shapes() {
            let room = window.map_or(0..1, |window| window.room(ones, twos));
            for (taken, ways) in crate::rows::binomials(twos).enumerate().take(room.end).skip(room.start) {
                tickets.push(Ticket { shape: (ones, twos), rows, taken });
                starts.push(total.clone());
                total += ways * rows;
            }
        }
        if tickets.is_empty() && draws.count > 0 {
            return Err(Error::NoMember);
        }
        Ok(Self { dice: Dice::new(draws.seed, 0), tickets, starts, total, distinct: FxHashMap::default() })
    }

    /// A ticket, and the place of a row in the shuffle of its shape. A row that has not been drawn before is as
    /// random as the next in the shuffle, so it may as well be that one.
    fn draw(&mut self) -> (Ticket, usize) {
        let number = self.dice.below_big(&self.total);
        let ticket = self.tickets[self.starts.partition_point(|start| *start <= number) - 1];
        let distinct = self.distinct.entry(ticket.shape).or_default();
        let place = self.dice.below(ticket.rows).min(*distinct);
        *distinct += u64::from(place == *distinct);
        (ticket, place as usize)
    }
}
