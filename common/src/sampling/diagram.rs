//! Samples from the sweep: the members at random ranks.

use std::ops::ControlFlow;

use num_traits::Zero;

use super::Draws;
use crate::counting::diagram::Ranking;
use crate::counting::{Error, Meter};
use crate::random::Random;
use crate::{Vertex, Window};

/// One walk down the diagram serves about so many vertices of members.
const BATCH: usize = 1 << 23;

pub(super) fn sample(
    ranking: &Ranking<'_>,
    window: Window,
    draws: Draws,
    meter: &mut Meter,
    each: &mut dyn FnMut(&[Vertex]) -> ControlFlow<()>,
) -> Result<(), Error> {
    if ranking.members.is_zero() && draws.count > 0 {
        return Err(Error::NoMember);
    }
    let (mut random, mut left) = (Random::new(draws.seed, 0), draws.count);
    while left > 0 {
        let batch = left.min((BATCH / (window.max + 64)).max(1) as u64);
        left -= batch;
        let ranks: Vec<_> = (0..batch).map(|_| random.below_big(&ranking.members)).collect();
        if ranking.unrank(&ranks, meter)?.iter().any(|set| each(set).is_break()) {
            break;
        }
    }
    Ok(())
}
