//! Takes a few moves for the states of one [tile](super::tiling), which are few enough to stay in the cache.
//!
//! This is a [step](super::step) with all that a tile does not need left out. There is one shard, and a state is only
//! its [packed](super::packed) parts, with no flags, span or weight. Each state has its number as its place, so
//! the hash table needs only 4 bytes for a slot.

use std::hint::black_box;

use super::packed::{Lanes, PRESENT, Packing, Part, mask};
use super::relation::GROUP;
use super::summary::{NONEMPTY, Summary, TOP};
use super::transition::{AnyLanes, Transition};
use crate::counting::sizes::Sizes;
use crate::counting::table::{Product, Shape, StateId, Table};
use crate::search::bits::bits;

/// The work of a pair, but for its arithmetic: a constant, and so much for each word.
const PAIR_WORK: (usize, usize) = (4, 3);

/// The states of a tile and their counts. Its memory serves one tile after another.
pub(super) struct Tile {
    /// So many words for each state, which has at most so many parts.
    states: Vec<u64>,
    words: usize,
    pub parts: usize,
    /// It has one shard.
    counts: Table,
    sons: Sons,
    sums: Vec<u64>,
}

/// The distinct sons of a move, numbered as they first come.
#[derive(Default)]
struct Sons {
    len: usize,
    words: Vec<u64>,
    /// Open addressing: zero, or one more than the number of a son. The bits that no number needs hold some of its hash.
    slots: Vec<u32>,
    /// The first so many are the pairs that have a son, and its number.
    alive: usize,
    pairs: Vec<(StateId, StateId)>,
    numbers: Vec<u32>,
}

impl Tile {
    pub fn new() -> Self {
        let counts = Table { shape: Shape { buckets: 1, limbs: 1 }, shards: vec![Vec::new()] };
        Self { states: Vec::new(), words: 1, parts: 0, counts, sons: Sons::default(), sums: Vec::new() }
    }

    /// Starts again with no state. `shape` must have room for the counts after the last move.
    pub fn clear(&mut self, (words, parts): (usize, usize), shape: Shape) {
        (self.words, self.parts, self.counts.shape) = (words, parts, shape);
        self.states.clear();
        self.counts.shards[0].clear();
    }

    /// Adds a state that it does not have, with a polynomial of so many `limbs` for each bucket.
    #[inline]
    pub fn push(&mut self, state: &[u64], polynomial: &[u64], limbs: usize) {
        fn padded(to: &mut Vec<u64>, words: &[u64], length: usize) {
            // A call to copy memory would take longer than a few words do.
            (0..length).for_each(|index| to.push(*words.get(index).unwrap_or(&0)));
        }
        let Table { shape, shards } = &mut self.counts;
        padded(&mut self.states, state, self.words);
        if limbs == shape.limbs {
            return padded(&mut shards[0], polynomial, shape.words());
        }
        let numbers = polynomial.chunks_exact(limbs).chain(std::iter::repeat(&[][..]));
        numbers.take(shape.buckets).for_each(|number| padded(&mut shards[0], number, shape.limbs));
    }

    pub fn len(&self) -> usize {
        self.states.len() / self.words
    }

    /// The most bytes that the move with this summary can take.
    pub fn bytes_for(&self, summary: &Summary) -> usize {
        let state = 8 * (self.words + 1 + self.counts.shape.words());
        self.len() * (state + summary.outcomes.len() * (state + 28))
    }

    /// Each state, with no more words than the longest needs.
    pub fn states(&self, packing: Packing) -> impl Iterator<Item = &[u64]> {
        let words = packing.with_room(self.parts).words;
        self.states.chunks_exact(self.words).map(move |state| &state[..words])
    }

    /// The polynomials of the states, in their order.
    pub fn counts(&self) -> &[u64] {
        &self.counts.shards[0]
    }

    /// Decides the one vertex of `transition`, which has this summary. Returns the work.
    pub fn decide(&mut self, transition: &Transition, summary: &Summary, sizes: Sizes) -> usize {
        let (to, pairs) = (transition.to.with_room(self.parts + 1), self.len() * summary.outcomes.len());
        self.sons.clear(pairs);
        self.parts = self.make_sons(transition, to, summary);

        let (sons, shape) = (&mut self.sons, self.counts.shape);
        self.sums.clear();
        self.sums.resize(sons.len * shape.words(), 0);
        let product = Product { sizes, left: &self.counts, right: &summary.counts.table, shape };
        let work = product.add_all(&mut self.sums, &sons.pairs[..sons.alive], &sons.numbers[..sons.alive]);
        std::mem::swap(&mut self.counts.shards[0], &mut self.sums);
        std::mem::swap(&mut self.states, &mut sons.words);
        self.words = to.words;
        200 + work + pairs * (PAIR_WORK.0 + PAIR_WORK.1 * to.words)
    }

    /// Returns the most parts of any son.
    #[allow(unsafe_code, reason = "with AVX2 an instruction takes twice as many lanes")]
    fn make_sons(&mut self, transition: &Transition, to: Packing, summary: &Summary) -> usize {
        #[cfg(target_arch = "x86_64")]
        if !transition.is_portable && std::arch::is_x86_feature_detected!("avx2") {
            // SAFETY: the processor has the feature that the function is compiled for.
            return unsafe { self.make_sons_avx2(transition, to, summary) };
        }
        self.make_sons_in_any_lanes(transition, to, summary)
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2")]
    fn make_sons_avx2(&mut self, transition: &Transition, to: Packing, summary: &Summary) -> usize {
        self.make_sons_in_any_lanes(transition, to, summary)
    }

    #[inline(always)]
    fn make_sons_in_any_lanes(&mut self, transition: &Transition, to: Packing, summary: &Summary) -> usize {
        match transition.lanes() {
            AnyLanes::Narrow(lanes) => self.make_sons_in(lanes, transition, to, summary),
            AnyLanes::Wide(lanes) => self.make_sons_in(lanes, transition, to, summary),
        }
    }

    #[inline(always)]
    fn make_sons_in<P: Part>(
        &mut self,
        mut lanes: Lanes<P>,
        transition: &Transition,
        to: Packing,
        summary: &Summary,
    ) -> usize {
        let (mut states, mut sons, mut most_parts) = (vec![[0; GROUP]; self.words], Vec::new(), 0);
        for (group, first) in self.states.chunks(GROUP * self.words).zip((0..).step_by(GROUP)) {
            for (index, word) in states.iter_mut().enumerate() {
                *word = [0; GROUP];
                word.iter_mut()
                    .zip(group.chunks_exact(self.words))
                    .for_each(|(word, state)| *word = state[index]);
            }
            for outcome in &summary.outcomes {
                let (mut alive, takes) = ((1 << (group.len() / self.words)) - 1, outcome.flags & TOP != 0);
                if outcome.flags & NONEMPTY != 0 && !takes {
                    // A whole member lies below the vertex, and pairs only with the empty set.
                    alive &=
                        (0..GROUP).fold(0, |empty, lane| empty | u64::from(states[0][lane] == 0) << lane);
                    if alive == 0 {
                        continue;
                    }
                    lanes.unpack(transition.from, &[[PRESENT; GROUP]]);
                } else {
                    lanes.unpack(transition.from, &states);
                }
                lanes.decide(&transition.decisions[0], &[mask(takes); GROUP]);
                let (dead, parts) = transition.finish(&mut lanes, to, &mut sons);
                most_parts = most_parts.max(parts);
                self.sons.add(&sons, alive & !dead, (first, outcome.id));
            }
        }
        most_parts
    }
}

impl Sons {
    /// Makes room for so many sons.
    fn clear(&mut self, most: usize) {
        (self.len, self.alive) = (0, 0);
        self.slots.clear();
        self.slots.resize((2 * most).next_power_of_two().max(2), 0);
        self.words.clear();
        self.pairs.resize(self.pairs.len().max(most), (StateId::DEAD, StateId::DEAD));
        self.numbers.resize(self.pairs.len(), 0);
    }

    /// Numbers the sons in the `alive` lanes. `parents` is the index of the first lane's state, and the outcome.
    fn add(&mut self, sons: &[[u64; GROUP]], alive: u64, parents: (usize, StateId)) {
        // Each arm is compiled for its own length.
        match sons.len() {
            1 => self.add_each(&sons[..1], alive, parents),
            2 => self.add_each(&sons[..2], alive, parents),
            3 => self.add_each(&sons[..3], alive, parents),
            4 => self.add_each(&sons[..4], alive, parents),
            _ => self.add_each(sons, alive, parents),
        }
    }

    #[inline(always)]
    fn add_each(&mut self, sons: &[[u64; GROUP]], alive: u64, (first, outcome): (usize, StateId)) {
        let (words, slots, length) = (&mut self.words, &mut self.slots[..], sons.len());
        let (mut len, shift, last_slot) = (self.len, 64 - slots.len().ilog2(), slots.len() - 1);
        let mut hashes = [0u64; GROUP];
        for word in sons {
            for (hash, word) in hashes.iter_mut().zip(word) {
                *hash = (hash.rotate_left(32) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            }
        }
        // Loads that overlap come first.
        black_box(hashes.iter().fold(0, |any, hash| any | slots[(hash >> shift) as usize]));
        let added = self.alive..self.alive + alive.count_ones() as usize;
        self.alive = added.end;
        let pairs = self.pairs[added.clone()].iter_mut().zip(&mut self.numbers[added]);
        for (lane, (pair, son)) in bits(alive).map(|lane| lane % GROUP).zip(pairs) {
            let (mut index, tag) =
                ((hashes[lane] >> shift) as usize, (hashes[lane] >> 32 << (64 - shift)) as u32);
            let number = loop {
                let slot = slots[index];
                if slot == 0 {
                    words.extend(sons.iter().map(|word| word[lane]));
                    len += 1;
                    slots[index] = tag | len as u32;
                    break len - 1;
                }
                let number = ((slot ^ tag) as usize).wrapping_sub(1);
                if number < last_slot
                    && words[number * length..][..length]
                        .iter()
                        .zip(sons)
                        .all(|(known, word)| *known == word[lane])
                {
                    break number;
                }
                index = (index + 1) & last_slot;
            };
            (*pair, *son) = ((StateId::new(0, first + lane), outcome), number as u32);
        }
        self.len = len;
    }
}
