//! The paper's shuffled stack (5.4.4): the same rows in a varied order.
//!
//! A row's sons do not depend on when it is searched, so the search may go on from any pending row. It picks one at
//! random, descends through random sons, and then searches normally for a while. Rows near the top of the search
//! are favoured, so the first rows are not a uniform sample.

use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::random::Random;
use crate::search::{Batch, Keep, Plan, Sink, Stack};

/// With more pending rows than this, the latest are finished first, which bounds the memory.
const POOL: usize = 1 << 14;
/// The work between two shuffles starts small, for variety, and grows, for speed.
const TURNS: std::ops::RangeInclusive<u64> = 16..=1 << 14;
const BATCH_TIME: Duration = Duration::from_millis(5);

/// Searches on this thread, and every so often goes on from a pending row picked at random. Returns whether
/// `sink` has had every row. The order depends on `seed` alone, and its first rows are no uniform sample.
pub fn shuffled(plan: &Arc<Plan>, seed: u64, keep: Keep, sink: &mut dyn Sink) -> bool {
    let (mut stack, mut random) = (Stack::new(plan.clone()), Random::new(seed, 0));
    let (mut pool, mut batch, mut handed) = (vec![plan.root()], Batch::new(keep), Instant::now());
    let mut turn = *TURNS.start();
    while let Some(last) = pool.len().checked_sub(1) {
        let pick = if last < POOL { random.below(last as u64 + 1) as usize } else { last };
        // One step first, which halves a row with many branches, so that the later ones get their chance.
        let mut sons = stack.sons(pool.swap_remove(pick), &mut batch);
        while !sons.is_empty() {
            let son = sons.swap_remove(random.below(sons.len() as u64) as usize);
            pool.append(&mut sons);
            if random.below(8) == 0 {
                stack.push(son);
                stack.run(turn, &mut batch);
                pool.extend(stack.drain());
            } else {
                sons = stack.sons(son, &mut batch);
            }
        }
        turn = (turn + 1).min(*TURNS.end());
        // Where a batch with rows ends changes where a stack pauses, so that must not depend on the clock.
        if pool.is_empty() || !batch.rows.is_empty() || handed.elapsed() >= BATCH_TIME {
            if sink.take(&batch).is_break() {
                break;
            }
            batch.clear();
            handed = Instant::now();
        }
    }
    pool.is_empty()
}
