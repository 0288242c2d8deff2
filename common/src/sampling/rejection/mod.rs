//! Draws uniform members without counting them, by rejection sampling.
//!
//! Connected sets are hard to count, but trees that may pass a vertex twice are easy: the rooted subtrees of the
//! graph's universal [`cover`]. A *trial* draws one of these [`trees`] uniformly. It is accepted if it repeats no
//! vertex, is the breadth-first tree of the subgraph on its vertices, and those are a member, which the [`checker`]
//! decides.
//!
//! A connected set of k vertices has exactly one such tree at each of its k roots, so all members of one size are
//! equally likely. The size is drawn in proportion to its rooted trees divided by k, which makes members of
//! different sizes equally likely too. With an included vertex, that is the only root, and there is no division.
//!
//! A triangle has three trees of size 3 at the root a: a with the children b and c, and the paths a-b-c and a-c-b.
//! Only the first is accepted. A draw takes as many trials as there are trees for each member, here 3. That is few
//! for small sets of a sparse network, and grows exponentially with the size wherever there are short cycles.
//!
//! Trials run in batches of a fixed amount of work, each with its own random stream, so their outcome is the same
//! on any number of threads.

mod checker;
mod cover;
mod sampler;
#[cfg(test)]
mod tests;
mod trees;

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

pub(super) use self::cover::Cover;
pub(super) use self::sampler::{Sampler, sample};

use self::checker::{Checker, EDGE_WORK, adjacent};
use self::trees::Trees;
use crate::Vertex;
use crate::counting::{Error, Halt, MAX_REJECTION_SIZE as MAX_SIZE, Meter};
use crate::random::Random;
use crate::rows::Rows;
use crate::search::Plan;

/// About the nanoseconds of a batch, and of unranking one vertex, which takes more in a larger tree.
pub(super) const BATCH_WORK: u64 = 1_000_000;
const VERTEX_WORK: u64 = 48;
const SIZE_WORK: u64 = 4;
/// The most batches of a round: for each thread, and in all. A round cannot be interrupted.
const ROUND: (usize, usize) = (32, 256);
/// The streams below this one belong to the other methods.
const FIRST_STREAM: u64 = 1 << 32;

/// What came of a batch of trials.
pub(super) struct TrialBatch {
    /// Its place among the batches of one seed, from 0.
    pub number: u64,
    pub trials: u64,
    /// The accepted sets, as rows without twos.
    pub members: Rows,
}

/// The trials that belong to one plan and seed.
pub(super) struct Trials<'a> {
    plan: &'a Plan,
    cover: Cover,
    trees: Trees,
    seed: u64,
    threads: usize,
    /// How many batches have been run.
    batches: u64,
}

impl<'a> Trials<'a> {
    /// Counts the trees of the `cover` of `plan`.
    pub fn new(
        plan: &'a Plan,
        cover: Cover,
        seed: u64,
        threads: usize,
        meter: &mut Meter,
    ) -> Result<Self, Error> {
        let trees = Trees::count(&cover, meter)
            .map_err(|halt| if halt == Halt::Stopped { halt.into() } else { Error::TooManyTrees })?;
        Ok(Self { plan, cover, trees, seed, threads: threads.max(1), batches: 0 })
    }

    /// Each size that has any trees, and how many, so counted that a member is exactly one of them.
    pub fn candidates(&self) -> Vec<(usize, u128)> {
        let trees = |size| match size {
            0 => 1,
            // The division is exact: no two vertices of a tree see the same tree around them.
            _ if self.plan.query().include.is_empty() => self.trees.of_size(size) / size as u128,
            _ => self.trees.of_size(size),
        };
        self.cover.sizes.clone().map(|size| (size, trees(size))).filter(|&(_, trees)| trees > 0).collect()
    }

    /// Runs the next batches, from one to `most`, and returns them in order. Rounds start small, for small samples.
    /// `size` picks the size of each trial among the candidates, given the number of its batch.
    pub fn round(&mut self, most: u64, size: impl Fn(u64, &mut Random) -> usize + Sync) -> Vec<TrialBatch> {
        let count = most.min(1 + self.batches).min(self.threads.saturating_mul(ROUND.0).min(ROUND.1) as u64);
        let (next, end) = (AtomicU64::new(self.batches), self.batches + count);
        let work = || {
            let mut checker = Checker::new(self.plan);
            let numbers =
                std::iter::repeat_with(|| next.fetch_add(1, Relaxed)).take_while(|&number| number < end);
            numbers.map(|number| self.batch(number, &size, &mut checker)).collect::<Vec<_>>()
        };
        let mut batches = std::thread::scope(|scope| {
            let spawn = |_| std::thread::Builder::new().spawn_scoped(scope, work).ok();
            let others: Vec<_> = (1..self.threads.min(count as usize)).map_while(spawn).collect();
            let mut batches = work();
            for other in others {
                batches.extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            }
            batches
        });
        batches.sort_unstable_by_key(|batch| batch.number);
        self.batches = end;
        batches
    }

    fn batch(
        &self,
        number: u64,
        size: impl Fn(u64, &mut Random) -> usize,
        checker: &mut Checker,
    ) -> TrialBatch {
        let (mut random, mut set) = (Random::new(self.seed, FIRST_STREAM + number), Vec::new());
        let mut batch = TrialBatch { number, trials: 0, members: Rows::default() };
        checker.work = 0;
        while checker.work < BATCH_WORK {
            let size = size(number, &mut random);
            let rank = if size == 0 { 0 } else { random.below_wide(self.trees.of_size(size)) };
            batch.trials += 1;
            if self.is_accepted(size, rank, &mut set, checker) {
                set.sort_unstable();
                batch.members.push(set.iter().copied(), []);
            }
        }
        batch
    }

    /// Whether the tree of this size and rank stands for a member, which is then in `set`.
    fn is_accepted(&self, size: usize, rank: u128, set: &mut Vec<Vertex>, checker: &mut Checker) -> bool {
        set.clear();
        checker.work += VERTEX_WORK;
        let admit = |parent: usize, v| {
            checker.work += VERTEX_WORK + SIZE_WORK * size as u64 + EDGE_WORK * parent as u64;
            // In the breadth-first tree, a vertex's parent is its earliest neighbour.
            let is_canonical =
                !set.contains(&v) && !set[..parent].iter().any(|&u| adjacent(self.plan.graph(), u, v));
            set.push(v);
            is_canonical
        };
        size == 0 || self.trees.unrank(&self.cover, size, rank, admit) && checker.is_member(set)
    }
}
