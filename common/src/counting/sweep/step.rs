//! One step of the sweep: pairs each state of a layer with outcomes of a summary, and merges equal sons.
//!
//! A [`Relation`] makes the sons. Size is no part of a state, since that would split equal states: a state only records
//! the fewest and the most ones that lead to it, and is dropped if none of those can end within the window.
//!
//! A large layer is cut into shards by hash, and a step runs in rounds of two phases. First each old shard makes some
//! sons, and sorts them by their new shard. Then each new shard numbers its sons, and adds up their counts. So threads
//! share nothing that they write, and the result is the same for any number of them.

use std::sync::{Arc, Mutex, PoisonError};

use super::relation::{GROUP, PAIR_WORK, Pair, Relation, Router};
use super::states::{Iter, Sons, Span, State, States};
use super::summary::{Counts, Job, Summary};
use super::tile::Tile;
use crate::counting::diagram::{Pairs, Step};
use crate::counting::table::{MAX_SHARDS, Product, StateId, Table};
use crate::counting::{Halt, Meter};

/// A step has a shard for so much work, and each old shard brings so much to a round.
const SHARD_WORK: usize = 1 << 20;
const ROUND_WORK: usize = 200_000;

/// The states after some steps.
pub(super) struct Layer {
    pub shards: Vec<States>,
    pub counts: Counts,
}

impl Layer {
    pub fn len(&self) -> usize {
        self.shards.iter().map(States::len).sum()
    }

    pub fn bytes(&self) -> usize {
        self.shards.iter().map(States::bytes).sum::<usize>() + self.counts.table.bytes()
    }

    pub fn states(&self) -> impl Iterator<Item = State<'_>> {
        self.shards.iter().flat_map(States::iter)
    }
}

/// Memory that steps hand on, since asking the system for it again would take a fifth of their time.
#[derive(Default)]
pub(super) struct Buffers {
    states: Vec<States>,
    sums: Vec<Vec<u64>>,
    sons: Vec<Sons>,
    pub tiles: Vec<Tile>,
}

impl Buffers {
    /// So many shards with no state.
    pub fn shards(&mut self, shards: usize) -> impl Iterator<Item = (States, Vec<u64>)> + use<> {
        let (mut states, mut sums) = (std::mem::take(&mut self.states), std::mem::take(&mut self.sums));
        (0..shards).map(move |_| {
            let (mut states, mut sums) = (states.pop().unwrap_or_default(), sums.pop().unwrap_or_default());
            states.clear(0);
            sums.clear();
            (states, sums)
        })
    }

    pub fn recycle(&mut self, layer: Layer) {
        self.states = layer.shards;
        self.sums = Arc::into_inner(layer.counts.table).map_or(Vec::new(), |table| table.shards);
    }
}

pub(super) struct Operands<'a> {
    pub job: &'a Job,
    pub layer: &'a Layer,
    pub summary: &'a Summary,
    /// About how many pairs there are.
    pub pairs: usize,
}

/// An old shard, as far as it has made its sons.
struct Source<'a, R> {
    relation: R,
    states: std::iter::Peekable<Iter<'a>>,
    next: StateId,
    /// Those of this round, by new shard.
    sons: Vec<Sons>,
    /// If steps are recorded, the new shard of each pair of this round that has a son.
    routes: Vec<Option<u8>>,
    pairs: Pairs,
    work: usize,
}

/// A new shard.
struct Target {
    states: States,
    sums: Vec<u64>,
    /// The numbers of this round's sons, by old shard.
    numbers: Vec<Vec<u32>>,
    work: usize,
}

impl Operands<'_> {
    /// The next layer, and the record of the step if the job keeps one. Others hold `held` bytes meanwhile.
    pub fn step<R: Relation + Send>(
        &self,
        relation: impl Fn() -> R,
        (buffers, held): (&mut Buffers, usize),
        meter: &mut Meter,
    ) -> Result<(Layer, Option<Step>), Halt> {
        let (left, right) = (&self.layer.counts, &self.summary.counts);
        let counts = left.times([right].into_iter(), self.job);
        let shape = counts.table.shape;
        let product = Product { sizes: self.job.sizes, left: &left.table, right: &right.table, shape };
        let work = self.pairs.saturating_mul(2 * PAIR_WORK + product.work());
        let shards = (work / SHARD_WORK).min(self.pairs / 8).clamp(1, MAX_SHARDS).next_power_of_two();
        let (mut sources, mut targets) =
            (self.sources(relation, shards, buffers), self.targets(shards, buffers));
        let threads = if work < SHARD_WORK { 1 } else { meter.threads() };
        in_parallel(threads, &mut targets, |_, target| target.states.clear(self.layer.len() / shards));
        let held = held + self.layer.bytes();
        while sources.iter_mut().any(|source| source.states.peek().is_some()) {
            in_parallel(threads, &mut sources, |_, source| self.make_sons(source, product.work()));
            let sons: Vec<_> = sources.iter().map(|source| &source.sons[..]).collect();
            let room = meter.room(held + targets.iter().map(Target::bytes).sum::<usize>())?;
            in_parallel(threads, &mut targets, |shard, target| target.add_sons(shard, &sons, &product, room));
            if targets.iter().any(|target| {
                target.states.is_full() || target.sums.len() < target.states.len() * shape.words()
            }) {
                return Err(Halt::OutOfMemory);
            }
            if self.job.records {
                in_parallel(threads, &mut sources, |shard, source| source.record(shard, &targets));
            }
            let works = sources
                .iter_mut()
                .map(|source| &mut source.work)
                .chain(targets.iter_mut().map(|target| &mut target.work));
            meter.spend(200 + works.map(std::mem::take).sum::<usize>())?;
            let recorded: usize = sources.iter().map(|source| source.pairs.bytes()).sum();
            meter.allow(held + recorded + targets.iter().map(Target::bytes).sum::<usize>())?;
        }

        let (states, sums): (Vec<_>, _) =
            targets.into_iter().map(|target| (target.states, target.sums)).unzip();
        buffers.sons.extend(sources.iter_mut().flat_map(|source| source.sons.drain(..)));
        let record = self.job.records.then(|| Step {
            left: None,
            right: right.table.clone(),
            origin: self.summary.origin,
            partners: self.summary.outcomes.iter().map(|outcome| outcome.id).collect(),
            pairs: sources.into_iter().map(|source| source.pairs).collect(),
            shape,
            states: states.iter().map(States::len).collect(),
        });
        let table = Arc::new(Table { shape, shards: sums });
        Ok((Layer { shards: states, counts: Counts { table, ..counts } }, record))
    }

    fn sources<R>(
        &self,
        relation: impl Fn() -> R,
        shards: usize,
        buffers: &mut Buffers,
    ) -> Vec<Source<'_, R>> {
        let sources = self.layer.shards.iter().enumerate().map(|(shard, states)| Source {
            relation: relation(),
            states: states.iter().peekable(),
            next: StateId::new(shard, 0),
            sons: (0..shards).map(|_| buffers.sons.pop().unwrap_or_default()).collect(),
            routes: Vec::new(),
            pairs: Pairs::default(),
            work: 0,
        });
        sources.collect()
    }

    fn targets(&self, shards: usize, buffers: &mut Buffers) -> Vec<Target> {
        let numbers = vec![Vec::new(); self.layer.shards.len()];
        let target = |(states, sums)| Target { states, sums, numbers: numbers.clone(), work: 0 };
        buffers.shards(shards).map(target).collect()
    }

    /// The first phase of a round, for one old shard. A pair's arithmetic will take up to `arithmetic` work.
    fn make_sons(&self, source: &mut Source<'_, impl Relation>, arithmetic: usize) {
        let (job, outcomes, window) = (self.job, &self.summary.outcomes[..], self.job.plan.window());
        let before = job.whole.vertices - self.layer.counts.extent.vertices;
        let extent = self.layer.counts.extent.plus(self.summary.counts.extent);
        let later = job.whole.vertices - extent.vertices;
        let later_weight =
            Some(job.whole.weight).filter(|&all| all < u128::MAX).map(|all| all - extent.weight);
        let Source { relation, states, next, sons, routes, pairs, work } = source;
        sons.iter_mut().for_each(Sons::clear);
        let weights = job.max_weight().map(|max| (max, later_weight));
        let mut router = Router { shards: sons, routes, weights, son: Vec::new() };
        let (mut group, mut promised) = (Vec::with_capacity(GROUP), 0);
        while promised < ROUND_WORK
            && let Some(State { words: state, flags, span: own }) = states.next()
        {
            let (words, room) = (job.unweighted(state), window.max - own.least as usize);
            let range = relation.partners(words);
            let partners =
                range.clone().map_or(outcomes, |range| &outcomes[range.start as usize..range.end as usize]);
            let first = router.routes.len();
            if job.records {
                pairs.ranges.extend(range);
                router.routes.resize(first + partners.len(), None);
            }
            let is_alive = room >= before || !relation.needs_more_than(words, room);
            for (outcome, route) in partners.iter().zip(first as u32..) {
                let span = Span { least: own.least + outcome.span.least, most: own.most + outcome.span.most };
                if is_alive && span.least as usize <= window.max && span.most as usize + later >= window.min {
                    group.push(Pair { words, flags, outcome, state, id: *next, span, route });
                }
                if group.len() == GROUP {
                    relation.sons(&group, &mut router);
                    group.clear();
                }
            }
            let own = 4 + partners.len() * relation.work(words.len());
            (*work, promised) = (*work + own, promised + own + partners.len().saturating_mul(arithmetic));
            next.0 += 1;
        }
        relation.sons(&group, &mut router);
    }
}

impl<R> Source<'_, R> {
    /// Adds this round's sons to the record, in the order of their pairs.
    fn record(&mut self, shard: usize, targets: &[Target]) {
        let mut numbers: Vec<_> = targets.iter().map(|target| target.numbers[shard].iter()).collect();
        let mut son = |to: usize| numbers[to].next().map(|&number| StateId::new(to, number as usize));
        let sons =
            self.routes.drain(..).map(|route| route.and_then(|to| son(to.into())).unwrap_or(StateId::DEAD));
        self.pairs.sons.extend(sons);
    }
}

impl Target {
    /// The second phase of a round. It leaves the sums short rather than let them grow by more than `room` bytes.
    fn add_sons(&mut self, shard: usize, sons: &[&[Sons]], product: &Product<'_>, room: usize) {
        for (sons, numbers) in sons.iter().zip(&mut self.numbers) {
            numbers.clear();
            self.states.intern(&sons[shard], numbers);
        }
        let words = product.shape.words();
        if (self.states.len() * words - self.sums.len()) > room / 8 {
            return;
        }
        self.sums.resize(self.states.len() * words, 0);
        for (sons, numbers) in sons.iter().zip(&self.numbers) {
            self.work += product.add_all(&mut self.sums, &sons[shard].parents, numbers);
        }
    }

    fn bytes(&self) -> usize {
        self.states.bytes() + size_of_val(&self.sums[..])
    }
}

/// Calls `work` on each item with its index, on up to so many threads.
pub(super) fn in_parallel<T: Send>(threads: usize, items: &mut [T], work: impl Fn(usize, &mut T) + Sync) {
    let helpers = threads.min(items.len()).saturating_sub(1);
    let queue = Mutex::new(items.iter_mut().enumerate());
    let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
    let run = || std::iter::from_fn(next).for_each(|(index, item)| work(index, item));
    if helpers == 0 {
        return run();
    }
    std::thread::scope(|scope| {
        // A thread that cannot start leaves its share to the others.
        (0..helpers).for_each(|_| _ = std::thread::Builder::new().spawn_scoped(scope, run));
        run();
    });
}
