//! The data of a report: the largest rows, and the counts by size and by vertex.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::ControlFlow::{Break, Continue};
use std::sync::Arc;

use num_traits::ToPrimitive;
use wildsets_common::counting::VertexTally;
use wildsets_common::rows::{Row, Tally};
use wildsets_common::search::{Batch, Keep, Plan};
use wildsets_common::{BigUint, Vertex, Window};

use crate::{Ending, Error, Runner};

pub(super) struct Survey {
    /// The largest first.
    pub(super) largest: Vec<Ranked>,
    /// How many rows they were chosen from.
    pub(super) rows: u64,
    /// Whether those were all.
    pub(super) all_rows: bool,
    pub(super) sets: BigUint,
    pub(super) by_size: Vec<BigUint>,
    pub(super) by_vertex: Vec<BigUint>,
    /// Unless it is complete, the counts are lower bounds.
    pub(super) ending: Ending,
}

impl Survey {
    /// Takes everything from one search, which stops after about `limit` rows.
    pub(super) fn of_rows(plan: &Arc<Plan>, runner: &Runner, top: usize, limit: u64) -> Result<Self, Error> {
        let window = plan.window();
        let mut largest = Largest::new(top, window);
        let (mut tally, mut vertices) =
            (Tally::default(), VertexTally::new(plan.graph().vertex_count(), window));
        let ending = runner.run(plan, Keep::Rows, &mut |batch: &Batch| {
            tally.merge(&batch.tally);
            vertices.add(batch);
            largest.add(batch);
            if tally.rows() < limit { Continue(()) } else { Break(()) }
        })?;
        let counts = vertices.finish();
        Ok(Self {
            largest: largest.kept,
            rows: tally.rows(),
            all_rows: ending.is_complete(),
            sets: counts.sets,
            by_size: tally.by_size(window),
            by_vertex: counts.holding,
            ending,
        })
    }

    /// Makes the counts whole, if the search stopped at its limit and not for good.
    pub(super) fn complete_counts(&mut self, plan: &Arc<Plan>, runner: &Runner) -> Result<(), Error> {
        if self.ending != Ending::Limit {
            return Ok(());
        }
        let counts =
            runner.count_by_size(plan).and_then(|by_size| Ok((by_size, runner.count_by_vertex(plan)?)));
        self.ending = match counts {
            Ok((by_size, counts)) => {
                (self.sets, self.by_size, self.by_vertex) = (counts.sets, by_size, counts.holding);
                Ending::Complete
            }
            Err(Error::Stopped { ending, .. }) => ending,
            Err(error) => return Err(error),
        };
        Ok(())
    }
}

/// `part` divided by `whole`, however large both are. A share of nothing is 0.
pub(super) fn share(part: &BigUint, whole: &BigUint) -> f64 {
    let scaled =
        |number: &BigUint| (number >> whole.bits().saturating_sub(1000)).to_f64().unwrap_or_default();
    scaled(part) / scaled(whole).max(1.0)
}

/// A row, with the number of its sets.
pub(super) struct Ranked {
    pub(super) sets: BigUint,
    ones: Vec<Vertex>,
    twos: Vec<Vertex>,
}

impl Ranked {
    pub(super) fn row(&self) -> Row<'_> {
        Row { ones: &self.ones, twos: &self.twos }
    }
}

/// The rows with the most sets. Ties go by the rows themselves, so the order of arrival does not matter.
struct Largest {
    top: usize,
    window: Window,
    /// The sets of a row with so many ones and twos.
    shapes: BTreeMap<(usize, usize), BigUint>,
    kept: Vec<Ranked>,
}

impl Largest {
    fn new(top: usize, window: Window) -> Self {
        Self { top, window, shapes: BTreeMap::new(), kept: Vec::new() }
    }

    fn add(&mut self, batch: &Batch) {
        for row in batch.rows.iter() {
            let shape = (row.ones.len(), row.twos.len());
            let sets = &*self.shapes.entry(shape).or_insert_with(|| row.count(self.window));
            let is_before = |kept: &Ranked| (Reverse(&kept.sets), kept.row()) < (Reverse(sets), row);
            if !self.kept.get(self.top - 1).is_some_and(is_before) {
                let ranked = Ranked { sets: sets.clone(), ones: row.ones.into(), twos: row.twos.into() };
                self.kept.insert(self.kept.partition_point(is_before), ranked);
                self.kept.truncate(self.top);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_rank_by_their_sets_within_the_window_in_any_order() {
        let mut rows: [(&[Vertex], &[Vertex]); 4] =
            [(&[0, 1, 2], &[3, 4, 5, 6]), (&[5], &[6, 7]), (&[4], &[6, 7]), (&[6], &[7])];
        for _ in 0..rows.len() {
            let (mut batch, mut largest) =
                (Batch::new(Keep::Rows), Largest::new(3, Window { min: 0, max: 3 }));
            rows.rotate_left(1);
            rows.iter().for_each(|(ones, twos)| batch.push(ones, twos));
            largest.add(&batch);
            assert_eq!(largest.kept.iter().map(|kept| kept.ones[0]).collect::<Vec<_>>(), [4, 5, 6]);
        }
    }

    #[test]
    fn shares_hold_beyond_the_range_of_a_float() {
        let huge = BigUint::from(3u8) << 5000u32;
        assert_eq!(share(&(&huge >> 2u8), &huge), 0.25);
        assert_eq!(share(&BigUint::ZERO, &BigUint::ZERO), 0.0);
    }
}
