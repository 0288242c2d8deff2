//! The hash table that numbers the distinct states of one shard. States are compared in full, so collisions do no
//! harm.
//!
//! A large table does not fit in the cache, and waiting for memory would be most of a sweep. So states are looked
//! up in groups, whose slots are all read first so that the loads overlap. No general hash map offers that.

use std::hint::black_box;

use crate::counting::table::StateId;

/// So many states are looked up together.
const GROUP: usize = 32;
/// The words before each state: a number and its flags and length, and its span.
const HEADER: usize = 2;
const LENGTH_BITS: u32 = 24;

/// The fewest and the most ones of a partial set that leads to a state.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Span {
    pub least: u32,
    pub most: u32,
}

/// Two states are the same if their words and flags are.
#[derive(Clone, Copy)]
pub(super) struct State<'a> {
    pub words: &'a [u64],
    pub flags: u8,
    pub span: Span,
}

impl<'a> State<'a> {
    #[inline(always)]
    fn write(self, number: u32, to: &mut Vec<u64>) {
        let (name, span) = (pack(number, self.label()), pack(self.span.least, self.span.most));
        // A call to copy memory would take longer than a few words do.
        match *self.words {
            [a] => to.extend_from_slice(&[name, span, a]),
            [a, b] => to.extend_from_slice(&[name, span, a, b]),
            [a, b, c] => to.extend_from_slice(&[name, span, a, b, c]),
            [a, b, c, d] => to.extend_from_slice(&[name, span, a, b, c, d]),
            _ => {
                to.extend_from_slice(&[name, span]);
                to.extend_from_slice(self.words);
            }
        }
    }

    /// Takes a state and its number off the start of `from`.
    #[inline]
    fn read(from: &mut &'a [u64]) -> Option<(Self, u32)> {
        let (&[name, span], rest) = from.split_first_chunk()?;
        let ((number, label), (least, most)) = (unpack(name), unpack(span));
        let words;
        (words, *from) = rest.split_at(label as usize % (1 << LENGTH_BITS));
        Some((Self { words, flags: (label >> LENGTH_BITS) as u8, span: Span { least, most } }, number))
    }

    #[inline]
    fn label(self) -> u32 {
        u32::from(self.flags) << LENGTH_BITS | self.words.len() as u32
    }

    /// The same on every machine, since it decides the order of the states, and so the sample for a seed.
    #[inline(always)]
    pub fn hash(self) -> u32 {
        let mix = |hash: u64, &[first, second]: &[u64; 2]| {
            let product = u128::from(hash ^ first) * u128::from(0x9e37_79b9_7f4a_7c15 ^ second);
            (product >> 64) as u64 ^ product as u64
        };
        let (pairs, odd) = self.words.as_chunks();
        let hash = pairs.iter().fold(0x243f_6a88_85a3_08d3 ^ u64::from(self.label()) << 32, mix);
        let hash = odd.iter().fold(hash, |hash, &word| mix(hash, &[word, 0]));
        (mix(hash, &[0, 0]) >> 32) as u32
    }
}

#[inline]
fn pack(high: u32, low: u32) -> u64 {
    u64::from(high) << 32 | u64::from(low)
}

#[inline]
fn unpack(word: u64) -> (u32, u32) {
    ((word >> 32) as u32, word as u32)
}

/// Sons that wait for their numbers, each with the pair of states that it comes from.
#[derive(Default)]
pub(super) struct Sons {
    words: Vec<u64>,
    hashes: Vec<u32>,
    pub parents: Vec<(StateId, StateId)>,
}

impl Sons {
    #[inline(always)]
    pub fn push(&mut self, son: State<'_>, hash: u32, parents: (StateId, StateId)) {
        son.write(0, &mut self.words);
        self.hashes.push(hash);
        self.parents.push(parents);
    }

    pub fn clear(&mut self) {
        self.words.clear();
        self.hashes.clear();
        self.parents.clear();
    }
}

/// States, numbered as they first come.
#[derive(Default)]
pub(super) struct States {
    len: usize,
    words: Vec<u64>,
    /// Open addressing: a state's hash and the place of its first word, or zero. At most half are taken.
    slots: Vec<u64>,
}

/// The states of a shard, in order.
#[derive(Clone)]
pub(super) struct Iter<'a>(&'a [u64]);

impl<'a> Iterator for Iter<'a> {
    type Item = State<'a>;

    #[inline]
    fn next(&mut self) -> Option<State<'a>> {
        State::read(&mut self.0).map(|(state, _)| state)
    }
}

impl States {
    pub fn of(state: State<'_>) -> Self {
        let mut states = Self::default();
        states.push(state);
        states
    }

    /// Adds a state that it does not have. `intern` will not find it.
    #[inline]
    pub fn push(&mut self, state: State<'_>) {
        state.write(self.len as u32, &mut self.words);
        self.len += 1;
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.words[..]) + size_of_val(&self.slots[..])
    }

    /// Whether more sons might not find numbers and places.
    pub fn is_full(&self) -> bool {
        self.words.len() > u32::MAX as usize / 2 || self.len > StateId::MAX_INDEX / 2
    }

    /// Forgets the states, and makes room for about so many.
    pub fn clear(&mut self, expected: usize) {
        self.len = 0;
        self.words.clear();
        self.slots.clear();
        self.slots.resize((2 * expected).next_power_of_two(), 0);
    }

    pub fn iter(&self) -> Iter<'_> {
        Iter(&self.words)
    }

    /// Each state, with its place for `at`.
    pub fn with_places(&self) -> impl Iterator<Item = (u32, State<'_>)> {
        let mut states = self.iter();
        std::iter::from_fn(move || Some(((self.words.len() - states.0.len()) as u32, states.next()?)))
    }

    /// The state at a place, and its number.
    #[inline]
    pub fn at(&self, place: u32) -> Option<(State<'_>, u32)> {
        State::read(&mut &self.words[place as usize..])
    }

    /// Appends the number of each son to `numbers`.
    pub fn intern(&mut self, sons: &Sons, numbers: &mut Vec<u32>) {
        let (mut states, length) = (Iter(&sons.words), sons.words.len() / sons.hashes.len().max(1));
        for hashes in sons.hashes.chunks(GROUP) {
            while self.slots.len() < 2 * (self.len + hashes.len()) {
                self.grow();
            }
            let mask = self.slots.len() - 1;
            let first_slots = || hashes.iter().map(|&hash| self.slots[hash as usize & mask]);
            black_box(first_slots().fold(0, |any, slot| any | slot));
            let word = |slot, offset: usize| {
                let place = (unpack(slot).1 as usize + offset).saturating_sub(HEADER);
                self.words.get(place).copied().unwrap_or(0)
            };
            black_box(first_slots().fold(0, |any, slot| any | word(slot, 0) | word(slot, length)));
            numbers.extend(hashes.iter().zip(&mut states).map(|(&hash, state)| self.number(state, hash)));
        }
    }

    #[inline]
    fn number(&mut self, state: State<'_>, hash: u32) -> u32 {
        let mask = self.slots.len() - 1;
        let mut index = hash as usize & mask;
        while let (known, start @ 1..) = unpack(self.slots[index]) {
            if known == hash {
                let (header, words) = self.words[start as usize - HEADER..].split_at_mut(HEADER);
                let ((number, label), (least, most)) = (unpack(header[0]), unpack(header[1]));
                if label == state.label() && words.iter().zip(state.words).all(|(a, b)| a == b) {
                    header[1] = pack(least.min(state.span.least), most.max(state.span.most));
                    return number;
                }
            }
            index = (index + 1) & mask;
        }
        let number = self.len as u32;
        self.len += 1;
        self.slots[index] = pack(hash, (self.words.len() + HEADER) as u32);
        state.write(number, &mut self.words);
        number
    }

    fn grow(&mut self) {
        let mut slots = vec![0; (2 * self.slots.len()).max(2)];
        let mask = slots.len() - 1;
        for &slot in self.slots.iter().filter(|&&slot| slot != 0) {
            let mut index = unpack(slot).0 as usize & mask;
            while slots[index] != 0 {
                index = (index + 1) & mask;
            }
            slots[index] = slot;
        }
        self.slots = slots;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn states_with_one_hash_stay_apart() {
        let mut states = States::default();
        states.clear(8);
        let all: [(&[u64], u8); 7] =
            [(&[1, 2], 0), (&[1], 0), (&[], 0), (&[1, 3], 0), (&[1], 1), (&[1], 0), (&[1, 2], 0)];
        let numbers =
            all.map(|(words, flags)| states.number(State { words, flags, span: Span::default() }, 7));
        assert_eq!(numbers, [0, 1, 2, 3, 4, 1, 0]);
        assert!(states.iter().map(|state| (state.words, state.flags)).eq(all[..5].iter().copied()));
    }
}
