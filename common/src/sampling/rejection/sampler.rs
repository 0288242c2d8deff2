//! A sample from the accepted trials, in their order.

use std::ops::ControlFlow::{self, Break, Continue};

use super::{Cover, Trials};
use crate::counting::{Error, Executor, Halt, Meter, Options};
use crate::random::Random;
use crate::sampling::{Draws, Each};
use crate::search::Plan;

/// Rejection gives up once it needs this many batches for each draw. They hold up to a few million trials.
const HOPELESS: u64 = 512;

/// Draws by rejection alone.
pub(in crate::sampling) fn sample(
    plan: &Plan,
    draws: Draws,
    options: &Options,
    executor: &dyn Executor,
    each: Each<'_>,
) -> Result<(), Error> {
    let cover = Cover::new(plan).ok_or(Error::TooManyTrees)?;
    Sampler::new(plan, cover, draws, options, executor)?.draw(u64::MAX, each).map(drop)
}

/// A sample under way.
pub(in crate::sampling) struct Sampler<'a> {
    trials: Trials<'a>,
    executor: &'a dyn Executor,
    /// Each size, with the number of trees up to it.
    sizes: Vec<(usize, u128)>,
    /// How many draws are still wanted.
    pub left: u64,
    pub tried: u64,
    pub accepted: u64,
}

impl<'a> Sampler<'a> {
    pub fn new(
        plan: &'a Plan,
        cover: Cover,
        draws: Draws,
        options: &Options,
        executor: &'a dyn Executor,
    ) -> Result<Self, Error> {
        let trials =
            Trials::new(plan, cover, draws.seed, executor.threads(), &mut Meter::new(executor, options))?;
        let (mut sizes, mut total) = (trials.candidates(), 0u128);
        for (_, trees) in &mut sizes {
            total = total.checked_add(*trees).ok_or(Error::TooManyTrees)?;
            *trees = total;
        }
        Ok(Self { trials, executor, sizes, left: draws.count, tried: 0, accepted: 0 })
    }

    /// Shows `each` the draws of the next so many batches. Breaks once no more are wanted.
    pub fn draw(&mut self, mut batches: u64, each: Each<'_>) -> Result<ControlFlow<()>, Error> {
        if self.left == 0 {
            return Ok(Break(()));
        }
        let sizes = &self.sizes;
        let &(_, total) = sizes.last().ok_or(Error::NoMember)?;
        let size = |_, random: &mut Random| {
            let tree = random.below_wide(total);
            sizes[sizes.partition_point(|&(_, trees)| trees <= tree)].0
        };
        while batches > 0 {
            if self.executor.poll().is_break() {
                return Err(Halt::Stopped.into());
            }
            // Every decision falls between two batches, wherever rounds end.
            for batch in self.trials.round(batches, size) {
                for member in batch.members.iter() {
                    self.left -= 1;
                    if each(member.ones).is_break() || self.left == 0 {
                        return Ok(Break(()));
                    }
                }
                batches -= 1;
                self.tried += batch.trials;
                self.accepted += batch.members.len() as u64;
                if (1 + batch.number) / HOPELESS > self.accepted {
                    return Err(Error::Hopeless { tried: self.tried, accepted: self.accepted });
                }
            }
        }
        Ok(Continue(()))
    }
}
