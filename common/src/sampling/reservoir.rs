//! Draws uniform sets from a stream of rows, without storing the stream and whatever its order.
//!
//! A row's *shape* is its numbers of ones and twos, and rows of one shape hold equally many sets. So a draw picks a
//! shape and a size in proportion to their sets, then a row of that shape uniformly, and then that many of its twos
//! uniformly. Of the rows `122` and `010`, the first is picked 4 times in 5, and each of the five sets equally
//! often.
//!
//! A seeded hash puts the rows of a shape in a pseudo-random order that does not depend on the stream's. A draw
//! either repeats a row that was drawn before, with the right chance, or takes the next in that order. So k draws
//! need only the k least hashes of each shape, which a heap keeps. That costs one hash for each row.

use std::collections::BinaryHeap;
use std::ops::ControlFlow;

use rustc_hash::FxHashMap;
use twox_hash::XxHash64;

use super::Draws;
use crate::counting::{Error, Executor, Halt};
use crate::random::Random;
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
        let key = Random::new(draws.seed, 1).word();
        Self { window, draws, key, tally: Tally::default(), kept: FxHashMap::default(), quotas: None }
    }

    /// Given the tally of the rows to come, keeps only those that `members` will draw.
    pub(super) fn expect(&mut self, tally: &Tally, executor: &dyn Executor) -> Result<(), Error> {
        // With so many draws, nearly every row is drawn anyway.
        if self.draws.count / 8 >= tally.rows() {
            return Ok(());
        }
        let mut picker = Picker::new(tally, Some(self.window), self.draws)?;
        for draw in 0..self.draws.count {
            if draw % 4096 == 0 && executor.poll().is_break() {
                return Err(Halt::Stopped.into());
            }
            picker.draw();
        }
        self.quotas = Some(picker.distinct);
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
        let (window, mut random, mut set) = (self.window, Random::new(self.draws.seed, 2), Vec::new());
        self.draw(Some(window), &mut |row, taken| {
            set.clear();
            set.extend_from_slice(row.twos);
            for i in 0..taken {
                set.swap(i, i + random.below((row.twos.len() - i) as u64) as usize);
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
        let mut picker = Picker::new(&self.tally, window, self.draws)?;
        let kept: FxHashMap<_, _> =
            self.kept.into_iter().map(|(shape, rows)| (shape, rows.into_sorted_vec())).collect();
        for _ in 0..self.draws.count {
            let (Group { shape, taken, .. }, place) = picker.draw();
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
struct Group {
    shape: Shape,
    rows: u64,
    taken: usize,
}

struct Picker {
    random: Random,
    groups: Vec<Group>,
    /// The weight of the groups before each, and of all.
    starts: Vec<BigUint>,
    total: BigUint,
    /// How many distinct rows of each shape have been drawn.
    distinct: FxHashMap<Shape, u64>,
}

impl Picker {
    /// Weighs a row by its sets in `window`; without one, all rows weigh the same.
    fn new(tally: &Tally, window: Option<Window>, draws: Draws) -> Result<Self, Error> {
        let (mut groups, mut starts, mut total) = (Vec::new(), Vec::new(), BigUint::ZERO);
        for (ones, twos, rows) in tally.shapes() {
            let room = window.map_or(0..1, |window| window.room(ones, twos));
            for (taken, ways) in crate::rows::binomials(twos).enumerate().take(room.end).skip(room.start) {
                groups.push(Group { shape: (ones, twos), rows, taken });
                starts.push(total.clone());
                total += ways * rows;
            }
        }
        if groups.is_empty() && draws.count > 0 {
            return Err(Error::NoMember);
        }
        Ok(Self { random: Random::new(draws.seed, 0), groups, starts, total, distinct: FxHashMap::default() })
    }

    /// A group, and the place of a row in the shuffle of its shape. A row that has not been drawn before is as
    /// random as the next in the shuffle, so it may as well be that one.
    fn draw(&mut self) -> (Group, usize) {
        let number = self.random.below_big(&self.total);
        let group = self.groups[self.starts.partition_point(|start| *start <= number) - 1];
        let distinct = self.distinct.entry(group.shape).or_default();
        let place = self.random.below(group.rows).min(*distinct);
        *distinct += u64::from(place == *distinct);
        (group, place as usize)
    }
}
