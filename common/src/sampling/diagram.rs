//! Samples from the sweep: the members at random ranks.

use std::ops::ControlFlow;

use num_traits::Zero;

use super::Draws;
use crate::counting::diagram::Diagram;
use crate::counting::{Error, Meter};
use crate::random::Random;
use crate::{Vertex, Window};

/// One walk down the diagram serves about so many vertices of members.
const BATCH: usize = 1 << 23;

pub(super) fn sample(
    diagram: &Diagram,
    window: Window,
    draws: Draws,
    meter: &mut Meter,
    each: &mut dyn FnMut(&[Vertex]) -> ControlFlow<()>,
) -> Result<(), Error> {
    let members = diagram.members();
    if members.is_zero() && draws.count > 0 {
        return Err(Error::NoMember);
    }
    let (mut random, mut left) = (Random::new(draws.seed, 0), draws.count);
    while left > 0 {
        let batch = left.min((BATCH / (window.max + 64)).max(1) as u64);
        left -= batch;
        let ranks: Vec<_> = (0..batch).map(|_| random.below_big(&members)).collect();
        if diagram.unrank(ranks, meter)?.iter().any(|set| each(set).is_break()) {
            break;
        }
    }
    Ok(())
}
