//! Decides several vertices for connected sets at once, one cache-sized *tile* of the layer after another.
//!
//! A [step](super::step) for a large layer spends most of its time on moving states through memory. But a move changes
//! only the [classes](super::connected) at its vertex. Of every other class, it keeps whether some part touches it. So
//! states that differ in which of the *fixed* classes they touch have no son in common, for as many moves as leave those
//! classes alone. Such states are sorted into tiles, and each [`Tile`] takes all those moves by itself. Threads share
//! the tiles, and the result is the same for any number of them.
//!
//! On a grid, the first half of a row changes no class of the second half. With 7 classes there, a layer falls into up to
//! 128 tiles, and is sorted twice for each row and not once for each vertex.
//!
//! Tiles record no steps, and know neither weights nor spans. Jobs that need those take one step for each vertex.

use std::sync::{Arc, Mutex, PoisonError};

use super::connected::Connected;
use super::layout::Layout;
use super::packed::Packing;
use super::states::{Span, State, States};
use super::step::{Buffers, Layer, in_parallel};
use super::summary::{Counts, Job, NONEMPTY, Summary, TOP};
use super::tile::Tile;
use super::transition::Transition;
use crate::counting::table::{MAX_SHARDS, StateId, Table};
use crate::counting::{Halt, Meter};

/// The most moves of a tile.
pub(super) const MAX_MOVES: usize = 12;
/// A smaller layer gains nothing by tiles.
const LEAST_STATES: usize = 128;
/// Small tiles are merged to about so many states.
const MEAN_TILE: usize = 1024;
/// The largest tile should have at most so many states, or at most one in so many of the layer's.
const GOOD_TILE: (usize, usize) = (1 << 14, 16);
/// Where the fixed classes tell too few states apart for that, a tile may have so many.
const LARGE_TILE: usize = 1 << 19;
/// The sizes of tiles are estimated from so many states.
const SAMPLE: usize = 512;
/// The work of sorting a state into its tile, and of writing it to the next layer.
const STATE_WORK: usize = 20;

/// What one move has come to, in all tiles.
#[derive(Clone, Copy, Default)]
pub(super) struct Effort {
    pub work: usize,
    pub states: usize,
}

/// Some moves for one layer.
pub(super) struct Tiling<'a> {
    job: &'a Job,
    layer: &'a Layer,
    /// That of the layer, and the most parts of its states.
    packing: Packing,
    parts: usize,
    moves: Vec<(Transition, &'a Summary)>,
    /// The classes that no move changes.
    fixed: u64,
}

/// The states of an old shard, sorted by tile: where each lies in the shard, and where each tile starts.
#[derive(Default)]
struct Sorted {
    places: Vec<u32>,
    starts: Vec<usize>,
}

/// A new shard.
#[derive(Default)]
struct Target {
    states: States,
    sums: Vec<u64>,
    parts: usize,
    efforts: [Effort; MAX_MOVES],
    is_out_of_memory: bool,
}

/// Whether tiles can decide vertices for this layer, and may gain by it.
pub(super) fn suits(job: &Job, layer: &Layer) -> bool {
    let (window, vertices) = (job.plan.window(), job.whole.vertices);
    let prunes = window.max < vertices || 2 * window.min > vertices;
    layer.len() >= LEAST_STATES && !job.records && job.max_weight().is_none() && !prunes
}

impl<'a> Tiling<'a> {
    /// Moves `rule` on from `position`, by as many of the vertices with these summaries as leave the tiles small. Gives
    /// `None` if not even one does.
    pub fn new(
        (job, layer): (&'a Job, &'a Layer),
        (rule, layout, position): (&mut Connected, &Layout, usize),
        summaries: &[&'a Summary],
        meter: &mut Meter,
    ) -> Result<Option<Self>, Halt> {
        let (packing, parts, states) = (rule.packing, rule.parts, layer.len());
        let good = GOOD_TILE.0.max(states / GOOD_TILE.1);
        let sampled = layer.states().step_by(states.div_ceil(SAMPLE)).filter(|_| states > good);
        let mut sample: Vec<_> = sampled.map(|state| packing.union(state.words)).collect();
        let (mut moves, mut fixed, mut limit) = (Vec::new(), u64::MAX, good);
        for (position, &summary) in (position..).zip(summaries) {
            let still_fixed = fixed & rule.kept_by(layout, position);
            sample.iter_mut().for_each(|classes| *classes &= still_fixed);
            sample.sort_unstable();
            let largest =
                sample.chunk_by(u64::eq).map(<[_]>::len).max().map_or(0, |most| most * states / sample.len());
            if moves.is_empty() && largest > good {
                limit = LARGE_TILE;
            }
            if largest > limit {
                break;
            }
            let transition = rule.decide(layout, position, states, meter)?;
            (rule.packing, fixed) = (transition.to, still_fixed);
            moves.push((transition, summary));
        }
        Ok((!moves.is_empty()).then_some(Self { job, layer, packing, parts, moves, fixed }))
    }

    /// The next layer, the most parts of its states, and the effort of each move. Others hold `held` bytes meanwhile.
    pub fn run(
        &self,
        (buffers, held): (&mut Buffers, usize),
        meter: &mut Meter,
    ) -> Result<(Layer, usize, Vec<Effort>), Halt> {
        let states = self.layer.len();
        let threads = if states > GOOD_TILE.0 { meter.threads() } else { 1 };
        let mut sorted: Vec<_> = self.layer.shards.iter().map(|_| Sorted::default()).collect();
        in_parallel(threads, &mut sorted, |shard, sorted| *sorted = self.sort(&self.layer.shards[shard]));
        let size = |tile: usize| sorted.iter().map(|sorted| sorted.of(tile).len()).sum::<usize>();
        let mut tiles: Vec<_> = (0..self.tiles()).filter(|&tile| size(tile) > 0).collect();
        // The tiles of a round are then about equally large.
        tiles.sort_by_cached_key(|&tile| std::cmp::Reverse(size(tile)));

        let counts = self.layer.counts.times(self.moves.iter().map(|(_, summary)| &summary.counts), self.job);
        let target = |(states, sums)| Target { states, sums, ..Target::default() };
        let mut targets: Vec<_> = buffers.shards(tiles.len().min(MAX_SHARDS)).map(target).collect();
        let (held, idle) = (held + self.layer.bytes() + 4 * states, Mutex::new(&mut buffers.tiles));
        let idle = || idle.lock().unwrap_or_else(PoisonError::into_inner);
        let mut efforts =
            vec![Effort { work: states * STATE_WORK / self.moves.len(), states: 0 }; self.moves.len()];
        meter.spend(states * STATE_WORK)?;
        for round in tiles.chunks(MAX_SHARDS) {
            let room = meter.room(held + targets.iter().map(Target::bytes).sum::<usize>())?;
            in_parallel(threads, &mut targets[..round.len()], |shard, target| {
                let mut tile = idle().pop().unwrap_or_else(Tile::new);
                self.gather(&sorted, round[shard], &counts.table, &mut tile);
                self.take_moves(&mut tile, (round[shard], &counts), room, target);
                idle().push(tile);
            });
            for target in &mut targets {
                for (all, own) in efforts.iter_mut().zip(std::mem::take(&mut target.efforts)) {
                    (all.work, all.states) = (all.work + own.work, all.states + own.states);
                    meter.spend(own.work)?;
                }
            }
            if targets.iter().any(|target| target.is_out_of_memory || target.states.is_full()) {
                return Err(Halt::OutOfMemory);
            }
        }
        meter.allow(held + targets.iter().map(Target::bytes).sum::<usize>())?;

        let parts = targets.iter().map(|target| target.parts).max().unwrap_or(0);
        let (shards, sums) = targets.into_iter().map(|target| (target.states, target.sums)).unzip();
        let table = Arc::new(Table { shape: counts.table.shape, shards: sums });
        Ok((Layer { shards, counts: Counts { table, ..counts } }, parts, efforts))
    }

    /// The odd tiles have the states with the flag `TOP`.
    fn tiles(&self) -> usize {
        2 * if self.layer.len() > GOOD_TILE.0 { self.layer.len() / MEAN_TILE } else { 1 }
    }

    fn sort(&self, states: &States) -> Sorted {
        let tiles = self.tiles();
        let tile_and_place = |(place, state): (u32, State<'_>)| {
            let hash =
                (self.packing.union(state.words) & self.fixed).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32;
            (((hash * tiles as u64) >> 32) as u32 & !1 | u32::from(state.flags & TOP != 0), place)
        };
        let keyed: Vec<_> = states.with_places().map(tile_and_place).collect();
        let (mut starts, mut places) = (vec![0; tiles + 1], vec![0; keyed.len()]);
        keyed.iter().for_each(|&(tile, _)| starts[tile as usize] += 1);
        (1..=tiles).for_each(|tile| starts[tile] += starts[tile - 1]);
        for &(tile, place) in keyed.iter().rev() {
            starts[tile as usize] -= 1;
            places[starts[tile as usize]] = place;
        }
        Sorted { places, starts }
    }

    /// Fills `tile` with the states of the tile with this number, and widens their counts to those of `like`.
    fn gather(&self, sorted: &[Sorted], number: usize, like: &Table, tile: &mut Tile) {
        let table = &self.layer.counts.table;
        tile.clear((self.packing.words, self.parts), like.shape);
        for (shard, (states, sorted)) in self.layer.shards.iter().zip(sorted).enumerate() {
            for (state, index) in sorted.of(number).iter().filter_map(|&place| states.at(place)) {
                tile.push(
                    state.words,
                    table.polynomial(StateId::new(shard, index as usize)),
                    table.shape.limbs,
                );
            }
        }
    }

    /// Takes all moves in `room` bytes, and adds the last sons to `target`.
    fn take_moves(
        &self,
        tile: &mut Tile,
        (number, counts): (usize, &Counts),
        room: usize,
        target: &mut Target,
    ) {
        let mut packing = self.packing;
        for ((transition, summary), effort) in self.moves.iter().zip(&mut target.efforts) {
            if tile.bytes_for(summary) > room || tile.len() > StateId::MAX_INDEX / 4 {
                target.is_out_of_memory = true;
                return;
            }
            *effort = Effort { work: tile.decide(transition, summary, self.job.sizes), states: tile.len() };
            packing = transition.to;
        }
        let (top, span) =
            (if number % 2 == 1 { TOP } else { 0 }, Span { least: 0, most: counts.extent.vertices as u32 });
        for words in tile.states(packing) {
            target.states.push(match words[0] {
                0 => State { words, flags: 0, span: Span::default() },
                _ => State { words, flags: NONEMPTY | top, span },
            });
        }
        target.sums.extend_from_slice(tile.counts());
        target.parts = target.parts.max(tile.parts);
    }
}

impl Sorted {
    fn of(&self, tile: usize) -> &[u32] {
        &self.places[self.starts[tile]..self.starts[tile + 1]]
    }
}

impl Target {
    fn bytes(&self) -> usize {
        self.states.bytes() + size_of_val(&self.sums[..])
    }
}
