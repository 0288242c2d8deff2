//! Finds the members at given ranks, by one walk backward over the steps of a sweep.
//!
//! A count in a table is a sum of products, and a rank below it falls into one of them. There it splits into a rank
//! below each factor, by quotient and remainder. So a rank below the total leads to one entry of every vertex's table,
//! and each member has exactly one rank. If a count is 2 * 3 + 4 * 5, rank 13 falls into the second product as 7,
//! and becomes 1 on the left and 2 on the right.

use num_integer::Integer;

use super::diagram::{Diagram, Origin, Step, TAKEN};
use super::limbs::to_big;
use super::table::{StateId, Table};
use super::{Halt, Meter};
use crate::{BigUint, Vertex};

/// A member on its way back: the count of a table that it is among, and its rank there.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Draw {
    state: StateId,
    bucket: usize,
    rank: BigUint,
    member: usize,
}

/// The draws among one count that have yet to fall into a product, and the sum of the products so far.
struct Queue<'a> {
    draws: &'a mut [Draw],
    passed: BigUint,
}

impl<'a> Queue<'a> {
    /// Passes a product, and returns the draws that fall into it, with their ranks there.
    fn pass(&mut self, product: BigUint) -> &'a mut [Draw] {
        let end = product + &self.passed;
        let falling = self.draws.partition_point(|draw| draw.rank < end);
        let draws = self.draws.split_off_mut(..falling).unwrap_or_default();
        draws.iter_mut().for_each(|draw| draw.rank -= &self.passed);
        self.passed = end;
        draws
    }
}

impl Diagram {
    /// The members with these ranks, each in order. Ranks are below the number of members.
    pub fn unrank(&self, ranks: Vec<BigUint>, meter: &mut Meter) -> Result<Vec<Vec<Vertex>>, Halt> {
        let mut members = vec![Vec::new(); ranks.len()];
        let mut of_results: Vec<_> = self.passes.iter().skip(1).map(|_| Vec::new()).collect();
        of_results.push(self.first_draws(ranks));
        for pass in self.passes.iter().rev() {
            let mut draws = of_results.pop().unwrap_or_default();
            if draws.is_empty() {
                continue;
            }
            draws.sort_unstable();
            self.walk_backward(pass, meter, |step, left, meter| {
                draws = self.split(step, left, &mut draws, meter, |draw| match step.origin {
                    Origin::Vertex(v) if draw.state == TAKEN => members[draw.member].push(v),
                    // Only the empty set lies in the first bucket, unless that holds all sizes.
                    Origin::Pass(pass) if draw.bucket > 0 || self.sizes.last == 0 => {
                        of_results[pass].push(draw)
                    }
                    _ => {}
                })?;
                Ok(())
            })?;
        }
        members.iter_mut().for_each(|member| member.sort_unstable());
        Ok(members)
    }

    fn first_draws(&self, ranks: Vec<BigUint>) -> Vec<Draw> {
        let draw = |(member, rank)| Draw { state: StateId(0), bucket: 0, rank, member };
        let mut draws: Vec<_> = ranks.into_iter().enumerate().map(draw).collect();
        draws.sort_unstable();
        let mut queue = Queue { draws: &mut draws, passed: BigUint::ZERO };
        for state in self.total.ids() {
            for (bucket, count) in self.total.terms(state).filter(|&(bucket, _)| bucket >= self.sizes.min) {
                queue
                    .pass(to_big(count))
                    .iter_mut()
                    .for_each(|draw| (draw.state, draw.bucket) = (state, bucket));
            }
        }
        draws
    }

    /// Splits draws among the result of a step, which are in order. Gives their right halves to `on_right`, and
    /// returns the left halves in order.
    fn split(
        &self,
        step: &Step,
        left: &Table,
        draws: &mut [Draw],
        meter: &mut Meter,
        mut on_right: impl FnMut(Draw),
    ) -> Result<Vec<Draw>, Halt> {
        let mut on_left = Vec::with_capacity(draws.len());
        // For each state, its range of the queues, which are by bucket.
        let mut ranges: Vec<_> = step.states.iter().map(|&states| vec![(0u32, 0u32); states]).collect();
        let mut queues = Vec::new();
        for draws in draws.chunk_by_mut(|a, b| (a.state, a.bucket) == (b.state, b.bucket)) {
            let range = &mut ranges[draws[0].state.shard()][draws[0].state.index()];
            *range = (if range.1 == 0 { queues.len() as u32 } else { range.0 }, queues.len() as u32 + 1);
            queues.push((draws[0].bucket, Queue { draws, passed: BigUint::ZERO }));
        }
        step.for_each_pair(|i, j, son| {
            let (start, end) = ranges[son.shard()][son.index()];
            for (bucket, queue) in &mut queues[start as usize..end as usize] {
                for (b, factor) in step.right.terms(j).take_while(|&(b, _)| b <= *bucket) {
                    let has_more = self.sizes.is_open && *bucket == self.sizes.last;
                    let end =
                        if has_more { left.shape.buckets } else { left.shape.buckets.min(*bucket - b + 1) };
                    for a in (*bucket - b..end).filter(|&a| !left.get(i, a).is_empty()) {
                        if queue.draws.is_empty() {
                            break;
                        }
                        let divisor = (factor != [1]).then(|| to_big(factor));
                        let falling = queue.pass(divisor.iter().fold(to_big(left.get(i, a)), |a, b| a * b));
                        meter.spend(100 + 40 * falling.len())?;
                        for Draw { rank, member, .. } in falling {
                            let (rank, remainder) = match &divisor {
                                Some(divisor) => rank.div_rem(divisor),
                                None => (std::mem::take(rank), BigUint::ZERO),
                            };
                            on_left.push(Draw { state: i, bucket: a, rank, member: *member });
                            on_right(Draw { state: j, bucket: b, rank: remainder, member: *member });
                        }
                    }
                }
            }
            meter.spend(4)
        })?;
        on_left.chunk_by_mut(|a, b| a.state == b.state).for_each(<[Draw]>::sort);
        Ok(on_left)
    }
}
