//! Makes the sons in a [`step`](super::step). A *pair* is a state of the layer and an outcome of a summary. A
//! [`Relation`] computes the son of each pair, by the rules of the family. The [`Router`] adds the weight, drops a son
//! that is too heavy, and sends the others to their shards by hash.
//!
//! Under a bound on weight, the weight so far is the last two words of a state. A relation never sees those.

use std::ops::Range;

use super::states::{Sons, Span, State};
use super::summary::{LIGHT, NONEMPTY, Outcome};
use crate::counting::table::StateId;
use crate::search::bits::bits;

/// A relation gets up to so many pairs at once.
pub(super) const GROUP: usize = 32;
/// The work of a pair, but for its words and its arithmetic.
pub(super) const PAIR_WORK: usize = 20;

/// A state, and an outcome that keeps it within the size bound.
pub(super) struct Pair<'a> {
    pub words: &'a [u64],
    pub flags: u8,
    pub outcome: &'a Outcome,
    /// The whole state, with its weight.
    pub state: &'a [u64],
    pub id: StateId,
    /// That of the son.
    pub span: Span,
    /// Its index in `Router::routes`.
    pub route: u32,
}

/// Which outcomes a state pairs with, and their sons.
pub(super) trait Relation {
    /// The range of outcomes that may pair with `state`, or `None` for all, whatever the state.
    fn partners(&self, _state: &[u64]) -> Option<Range<u32>> {
        None
    }

    /// Whether `state` surely needs more than `room` further ones.
    fn needs_more_than(&mut self, _state: &[u64], _room: usize) -> bool {
        false
    }

    /// Gives `router` the son of each pair in turn, unless no member has that.
    fn sons(&mut self, pairs: &[Pair<'_>], router: &mut Router<'_>);

    /// The work of a pair whose state has so many words.
    fn work(&self, words: usize) -> usize {
        PAIR_WORK + 10 * words
    }
}

/// Completes sons, and sorts them by their shard.
pub(super) struct Router<'a> {
    pub shards: &'a mut [Sons],
    /// If steps are recorded, the shard of each pair that has a son.
    pub routes: &'a mut Vec<Option<u8>>,
    /// The bound on weight, and what the vertices weigh that are yet to be counted, if that is known.
    pub weights: Option<(u128, Option<u128>)>,
    pub son: Vec<u64>,
}

impl Router<'_> {
    /// Takes the sons in the `alive` lanes of `words`. Those whose outcome has the flag `top` gain it.
    pub fn push_lanes(&mut self, pairs: &[Pair<'_>], words: &[[u64; GROUP]], alive: u64, top: u8) {
        match (words, self.weights) {
            ([a], None) => self.push_short(pairs, [a], alive, top),
            ([a, b], None) => self.push_short(pairs, [a, b], alive, top),
            ([a, b, c], None) => self.push_short(pairs, [a, b, c], alive, top),
            ([a, b, c, d], None) => self.push_short(pairs, [a, b, c, d], alive, top),
            _ => bits(alive).for_each(|lane| {
                self.son.clear();
                self.son.extend(words.iter().map(|word| word[lane]));
                self.push_own(&pairs[lane], pairs[lane].outcome.flags & top);
            }),
        }
    }

    /// The same for sons that stay in registers.
    #[inline(always)]
    fn push_short<const N: usize>(
        &mut self,
        pairs: &[Pair<'_>],
        words: [&[u64; GROUP]; N],
        alive: u64,
        top: u8,
    ) {
        // The hashes come first, so that no store waits for its address.
        let (mut hashes, mut flags) = ([0; GROUP], [0; GROUP]);
        for (lane, pair) in (0..GROUP).zip(pairs) {
            flags[lane] = pair.flags | pair.outcome.flags & (NONEMPTY | top);
            hashes[lane] =
                State { words: &words.map(|word| word[lane]), flags: flags[lane], span: pair.span }.hash();
        }
        for lane in bits(alive).map(|lane| lane % GROUP) {
            let (pair, words) = (&pairs[lane], words.map(|word| word[lane]));
            let son = State { words: &words, flags: flags[lane], span: pair.span };
            route(self.shards, self.routes, pair, son, hashes[lane]);
        }
    }

    /// Takes the son of a pair that was written to `son`. It gains the flag `top`.
    #[inline(always)]
    pub fn push_own(&mut self, pair: &Pair<'_>, top: u8) {
        let mut flags = pair.flags | pair.outcome.flags & (NONEMPTY | LIGHT) | top;
        if let Some((max, later)) = self.weights {
            let weight = weight(pair.state).checked_add(pair.outcome.weight);
            let Some(weight) = weight.filter(|&weight| weight <= max) else { return };
            flags |= if later.is_some_and(|later| later <= max - weight) { LIGHT } else { 0 };
            self.son.extend(if flags & LIGHT != 0 { [0, 0] } else { [(weight >> 64) as u64, weight as u64] });
        }
        let son = State { words: &self.son, flags, span: pair.span };
        route(self.shards, self.routes, pair, son, son.hash());
    }
}

#[inline(always)]
fn route(shards: &mut [Sons], routes: &mut [Option<u8>], pair: &Pair<'_>, son: State<'_>, hash: u32) {
    let shard = ((u64::from(hash) * shards.len() as u64) >> 32) as usize;
    shards[shard].push(son, hash, (pair.id, pair.outcome.id));
    if let Some(route) = routes.get_mut(pair.route as usize) {
        *route = Some(shard as u8);
    }
}

/// The weight of a state that has one.
#[inline]
pub(super) fn weight(state: &[u64]) -> u128 {
    state.last_chunk().map_or(0, |&[high, low]| u128::from(high) << 64 | u128::from(low))
}
