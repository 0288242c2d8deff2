//! The hash table that numbers the distinct states of one layer. States are compared in full, so collisions do no
//! harm.
//!
//! A large layer does not fit in the cache, and waiting for memory would be most of a sweep. So states are looked
//! up in groups, whose slots are all read first so that the loads overlap. No general hash map offers that.

use std::hash::{BuildHasher, Hasher};
use std::hint::black_box;

use foldhash::fast::FixedState;

/// The words before each state: its number and its length, and its span.
const HEADER: usize = 2;

/// The fewest and the most ones on a path to a state.
#[derive(Debug, Clone, Copy)]
pub(super) struct Span {
    pub least: u32,
    pub most: u32,
}

fn pack(high: u32, low: u32) -> u64 {
    u64::from(high) << 32 | u64::from(low)
}

fn unpack(word: u64) -> (u32, u32) {
    ((word >> 32) as u32, word as u32)
}

/// States that wait for their numbers.
#[derive(Default)]
pub(super) struct Lookups {
    words: Vec<u64>,
    /// Each state's hash, span and length, and the place for its number.
    entries: Vec<(u32, Span, usize, usize)>,
}

impl Lookups {
    #[inline]
    pub fn push(&mut self, state: &[u64], span: Span, place: usize) {
        let mut hasher = FixedState::default().build_hasher();
        for &word in state {
            hasher.write_u64(word);
            self.words.push(word);
        }
        self.entries.push(((hasher.finish() >> 32) as u32 ^ state.len() as u32, span, state.len(), place));
    }
}

/// States as strings of words, numbered as they first come.
#[derive(Default)]
pub(super) struct States {
    len: usize,
    words: Vec<u64>,
    /// Open addressing: a state's hash and the place of its first word, or zero. At most half are taken.
    slots: Vec<u64>,
}

impl States {
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.words[..]) + size_of_val(&self.slots[..])
    }

    /// Whether further states might not get 32-bit numbers and offsets.
    pub fn is_full(&self) -> bool {
        self.words.len() > u32::MAX as usize - (1 << 28)
    }

    /// Forgets the states, and makes room for about so many.
    pub fn clear(&mut self, expected: usize) {
        self.len = 0;
        self.words.clear();
        self.slots.clear();
        self.slots.resize((2 * expected).next_power_of_two(), 0);
    }

    pub fn iter(&self) -> impl Iterator<Item = (&[u64], Span)> {
        let mut rest = &self.words[..];
        std::iter::from_fn(move || {
            let (&[name, span], words) = rest.split_first_chunk()?;
            let (state, (least, most));
            ((state, rest), (least, most)) = (words.split_at(unpack(name).1 as usize), unpack(span));
            Some((state, Span { least, most }))
        })
    }

    /// Empties `lookups`, and writes the number of each state to its place in `numbers`.
    pub fn intern(&mut self, lookups: &mut Lookups, numbers: &mut [u32]) {
        while self.slots.len() < 2 * (self.len + lookups.entries.len()) {
            self.grow();
        }
        let mask = self.slots.len().wrapping_sub(1);
        let first_slots = || lookups.entries.iter().map(|&(hash, ..)| self.slots[hash as usize & mask]);
        black_box(first_slots().fold(0, |any, slot| any | slot));
        let name = |slot| self.words.get((unpack(slot).1 as usize).saturating_sub(1)).copied().unwrap_or(0);
        black_box(first_slots().fold(0, |any, slot| any | name(slot)));

        let mut rest = &lookups.words[..];
        for (hash, span, len, place) in lookups.entries.drain(..) {
            let state;
            (state, rest) = rest.split_at(len);
            numbers[place] = self.number(state, hash, span);
        }
        lookups.words.clear();
    }

    #[inline]
    fn number(&mut self, state: &[u64], hash: u32, span: Span) -> u32 {
        let mask = self.slots.len() - 1;
        let mut index = hash as usize & mask;
        while let (known, start @ 1..) = unpack(self.slots[index]) {
            if known == hash {
                let (header, words) = self.words[start as usize - HEADER..].split_at_mut(HEADER);
                let ((number, len), (least, most)) = (unpack(header[0]), unpack(header[1]));
                if len as usize == state.len() && words.iter().zip(state).all(|(a, b)| a == b) {
                    header[1] = pack(least.min(span.least), most.max(span.most));
                    return number;
                }
            }
            index = (index + 1) & mask;
        }
        let number = self.len as u32;
        self.len += 1;
        self.words.extend([pack(number, state.len() as u32), pack(span.least, span.most)]);
        self.slots[index] = pack(hash, self.words.len() as u32);
        self.words.extend_from_slice(state);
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
        let (mut states, span) = (States::default(), Span { least: 0, most: 0 });
        states.clear(8);
        let all: [&[u64]; 6] = [&[1, 2], &[1], &[], &[1, 3], &[1], &[1, 2]];
        assert_eq!(all.map(|state| states.number(state, 7, span)), [0, 1, 2, 3, 1, 0]);
        assert!(states.iter().map(|(state, _)| state).eq(all[..4].iter().copied()));
    }
}
