//! States of connected sets, packed into a few words, and the operations on many of them side by side.
//!
//! A state is a list of parts, and a part is a set of [classes](super::connected). The parts are sorted, greatest
//! first, and each takes as many bits as there are classes in use. So a state of the 13x13 grid takes two words.
//!
//! A state may leave out last words that are zero. Code for one state at a time would still spend most of its time on
//! mispredicted jumps. So [`Lanes`] holds the first parts of many states in one array, the second parts in the next,
//! and so on. Every operation is then a loop with no jump, which compiles to vector instructions. Some use `max` in
//! place of `|`, since they would otherwise compile to masked stores, which are slow on AMD processors.

use num_traits::PrimInt;

use super::connected::Decision;
use super::relation::GROUP;

/// The bit that tells a part which touches no class from no part at all.
pub(super) const PRESENT: u64 = 1;
/// The bits that a class may have. Parts are compared as signed numbers, which is faster.
pub(super) const CLASSES: u64 = u64::MAX >> 1 & !PRESENT;

/// How the parts of a state lie in its words.
#[derive(Clone, Copy)]
pub(super) struct Packing {
    bits: usize,
    per_word: usize,
    pub words: usize,
}

impl Packing {
    /// Has room for so many parts of these classes.
    pub fn new(classes: u64, parts: usize) -> Self {
        let bits = (classes | PRESENT).ilog2() as usize + 1;
        Self { bits, per_word: 64 / bits, words: 1 }.with_room(parts)
    }

    /// The same with room for so many parts.
    pub fn with_room(self, parts: usize) -> Self {
        Self { words: parts.div_ceil(self.per_word).max(1), ..self }
    }

    /// The bits of one part.
    #[inline]
    pub fn mask(self) -> u64 {
        (1 << self.bits) - 1
    }

    /// The classes of each part.
    #[inline]
    pub fn parts(self, state: &[u64]) -> impl Iterator<Item = u64> {
        let of_word =
            move |&word: &u64| (0..self.per_word).map(move |i| word >> (i * self.bits) & self.mask());
        state.iter().flat_map(of_word).take_while(|&part| part != 0).map(|part| part & !PRESENT)
    }

    /// The classes that any part touches.
    #[inline]
    pub fn union(self, state: &[u64]) -> u64 {
        let word = state.iter().fold(0, |all, word| all | word);
        let (mut all, mut shift) = (word, self.bits);
        while shift < self.per_word * self.bits {
            (all, shift) = (all | all >> shift, 2 * shift);
        }
        all & self.mask() & !PRESENT
    }
}

/// An integer that holds a part. The narrower one is twice as fast.
pub(super) trait Part: PrimInt {
    fn of(word: u64) -> Self;
    fn word(self) -> u64;
}

impl Part for i32 {
    #[inline]
    fn of(word: u64) -> Self {
        word as Self
    }

    #[inline]
    fn word(self) -> u64 {
        u64::from(self as u32)
    }
}

impl Part for i64 {
    #[inline]
    fn of(word: u64) -> Self {
        word as Self
    }

    #[inline]
    fn word(self) -> u64 {
        self as u64
    }
}

/// All bits if `holds`, and otherwise none.
#[inline]
pub(super) fn mask<P: Part>(holds: bool) -> P {
    if holds { !P::zero() } else { P::zero() }
}

/// A value for each lane. Like all operations on lanes, it is inlined by force to get its caller's processor features.
#[inline(always)]
pub(super) fn each<T: PrimInt>(value: impl Fn(usize) -> T) -> [T; GROUP] {
    let mut values = [T::zero(); GROUP];
    for (lane, slot) in values.iter_mut().enumerate() {
        *slot = value(lane);
    }
    values
}

/// Up to [`GROUP`] states, one in each lane. Until they are sorted, their parts may lie in any rows.
#[derive(Default)]
pub(super) struct Lanes<P> {
    rows: Vec<[P; GROUP]>,
}

impl<P: Part> Lanes<P> {
    /// `words` has the first words of the states, then the second, and so on.
    #[inline(always)]
    pub fn unpack(&mut self, packing: Packing, words: &[[u64; GROUP]]) {
        self.rows.clear();
        for word in words {
            let used = word.iter().fold(0, |all, word| all | word);
            for shift in
                (0..packing.per_word).map(|i| i * packing.bits).take_while(|&shift| used >> shift != 0)
            {
                self.rows.push(each(|lane| P::of(word[lane] >> shift & packing.mask())));
            }
        }
    }

    /// The reverse, for sorted states. Returns the most parts of any.
    #[inline(always)]
    pub fn pack(&self, packing: Packing, words: &mut Vec<[u64; GROUP]>) -> usize {
        words.clear();
        words.resize(packing.words, [0; GROUP]);
        for (word, rows) in words.iter_mut().zip(self.rows.chunks(packing.per_word)) {
            for (i, row) in rows.iter().enumerate() {
                *word = each(|lane| word[lane] | row[lane].word() << (i * packing.bits));
            }
        }
        let is_used = |row: &[P; GROUP]| !row.iter().fold(P::zero(), |all, &part| all | part).is_zero();
        self.rows.iter().rposition(is_used).map_or(0, |last| last + 1)
    }

    /// Decides a vertex: as a one in the lanes that `takes` masks, where the parts that touch it become one part.
    #[inline(always)]
    pub fn decide(&mut self, decision: &Decision, takes: &[P; GROUP]) {
        let (own, kept) = (P::of(decision.own), !P::of(decision.emptied));
        let mut joined = each(|lane| takes[lane] & P::of(decision.near | PRESENT));
        for row in &mut self.rows {
            for lane in 0..GROUP {
                let (meets, part) = (mask::<P>(!(row[lane] & own & takes[lane]).is_zero()), row[lane] & kept);
                (row[lane], joined[lane]) = (part & !meets, joined[lane] | part & meets);
            }
        }
        self.rows.push(joined);
        for &(old, new) in &decision.splits {
            let (from, to) = (old.trailing_zeros(), new.trailing_zeros());
            for row in &mut self.rows {
                *row = each(|lane| row[lane] | (row[lane].unsigned_shr(from) & P::one()).unsigned_shl(to));
            }
        }
    }

    /// Replaces the parts that meet `joining` by their union.
    #[inline(always)]
    pub fn merge(&mut self, joining: &[P; GROUP]) {
        let meets = |part: P, lane: usize| mask::<P>(!(part & joining[lane]).is_zero());
        let mut joined = [P::zero(); GROUP];
        for row in &self.rows {
            joined = each(|lane| joined[lane] | row[lane] & meets(row[lane], lane));
        }
        for row in &mut self.rows {
            for lane in 0..GROUP {
                let meets = meets(row[lane], lane);
                (row[lane], joined[lane]) =
                    ((row[lane] & !meets).max(joined[lane] & meets), joined[lane] & !meets);
            }
        }
    }

    /// Takes classes out of every part.
    #[inline(always)]
    pub fn release(&mut self, classes: u64) {
        for row in &mut self.rows {
            *row = each(|lane| row[lane] & !P::of(classes));
        }
    }

    /// Puts the parts in order. Returns a mask of the dead states: they have several parts, and one touches nothing.
    #[inline(always)]
    pub fn sort(&mut self) -> [P; GROUP] {
        let [mut has_one, mut has_two, mut has_closed] = [[P::zero(); GROUP]; 3];
        for end in 0..self.rows.len() {
            let mut rest = self.rows[end];
            for lane in 0..GROUP {
                let is_part = mask::<P>(!rest[lane].is_zero());
                (has_two[lane], has_one[lane]) =
                    (has_two[lane] | has_one[lane] & is_part, has_one[lane] | is_part);
                has_closed[lane] = has_closed[lane] | mask(rest[lane] == P::of(PRESENT));
            }
            // Whatever joins a part joins its copies too, so they are dropped.
            for row in &mut self.rows[..end] {
                for lane in 0..GROUP {
                    let (part, other) = (row[lane], rest[lane]);
                    (row[lane], rest[lane]) = (part.max(other), part.min(other) & mask(other != part));
                }
            }
            self.rows[end] = rest;
        }
        // But a part alone would need no joining, so then one copy stays.
        if let [first, second, ..] = &mut self.rows[..] {
            *second =
                each(|lane| second[lane].max(first[lane] & has_two[lane] & mask(second[lane] < P::one())));
        }
        each(|lane| has_two[lane] & has_closed[lane])
    }

    /// Adds to `dead` the sorted states whose parts cannot all be joined through `regions`.
    #[inline(always)]
    pub fn find_apart(&self, regions: &[u64], dead: &mut [P; GROUP]) {
        let [first, others @ ..] = &self.rows[..] else { return };
        let mut reached = each(|lane| first[lane] & !P::of(PRESENT));
        loop {
            let before = reached;
            let regions = regions.iter().map(|&region| [P::of(region); GROUP]);
            for row in regions.chain(others.iter().copied()) {
                let met =
                    |lane: usize| row[lane] & !P::of(PRESENT) & mask(!(row[lane] & reached[lane]).is_zero());
                reached = each(|lane| reached[lane] | met(lane));
            }
            if reached == before {
                break;
            }
        }
        for row in others {
            *dead = each(|lane| dead[lane] | row[lane] & mask((row[lane] & reached[lane]).is_zero()));
        }
    }
}
