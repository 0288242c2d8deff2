//! Counts final rows by shape. A row that its census cannot take at once is split, and its halves are pending rows,
//! so a long count can pause, and can move to another thread or machine.

use std::ops::ControlFlow::{self, Continue};
use std::sync::Arc;

use super::pending::{Kind, Pending, branch_on};
use super::{Batch, Keep, Plan};
use crate::rows::Row;
use crate::shapes::{Census, ShapeTally};

/// The vertices and arcs that are looked at for one unit of work.
const UNIT: usize = 32;

/// Turns final rows into counts by shape.
pub struct ShapeCounter {
    plan: Arc<Plan>,
    /// Made when it is first needed.
    census: Option<Box<Census>>,
    /// Rows that have been tallied, and not counted.
    pub(super) pending: Vec<Pending>,
}

impl ShapeCounter {
    /// For the rows of `plan`.
    pub fn new(plan: Arc<Plan>) -> Self {
        Self { plan, census: None, pending: Vec::new() }
    }

    /// Adds to `tally` all that a batch holds, whether its search counted shapes or listed rows. `keep` must count
    /// shapes. It calls `poll` between rows, and after a break the tally is of no use.
    pub fn add<B>(
        &mut self,
        keep: Keep,
        batch: &Batch,
        tally: &mut ShapeTally,
        poll: impl Fn() -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        const POLL_WORK: u64 = 4096;
        tally.merge(&batch.shapes);
        let (mut rows, mut spent) = (batch.rows.iter(), 0);
        loop {
            spent += match self.pending.pop() {
                Some(row) => self.count_pending(keep, &row, tally),
                None => match rows.next() {
                    Some(row) => self.count(keep, row, tally),
                    None => return Continue(()),
                },
            };
            if spent >= POLL_WORK {
                spent = 0;
                poll()?;
            }
        }
    }

    /// If the batch is to count shapes, replaces its rows by their counts or by pending rows. Returns the work spent.
    #[inline]
    pub(super) fn take_rows(&mut self, batch: &mut Batch) -> u64 {
        if !batch.keep.counts_shapes(self.plan.window()) {
            return 0;
        }
        let spent = batch.rows.iter().map(|row| self.count(batch.keep, row, &mut batch.shapes)).sum();
        batch.rows.clear();
        spent
    }

    /// Works on the top pending row, and returns the work spent. Its sets are nothing to a search of another kind.
    pub(super) fn step(&mut self, batch: &mut Batch) -> u64 {
        let row = self.pending.pop().filter(|_| batch.keep.counts_shapes(self.plan.window()));
        row.map_or(1, |row| self.count_pending(batch.keep, &row, &mut batch.shapes))
    }

    fn count_pending(&mut self, keep: Keep, row: &Pending, tally: &mut ShapeTally) -> u64 {
        let Kind::Tallied { ones, twos } = &row.kind else { return 1 };
        self.count(keep, Row { ones, twos }, tally)
    }

    fn count(&mut self, keep: Keep, row: Row<'_>, tally: &mut ShapeTally) -> u64 {
        let (graph, n) = (self.plan.graph(), self.plan.graph().vertex_count());
        let census = self.census.get_or_insert_with(|| Census::new(n, n, self.plan.window()));
        census.prepare(keep == Keep::Orbits, tally);
        if let Some(two) = census.add_row(graph, row.ones, row.twos, tally) {
            let pending = |(ones, twos)| Pending { share: 0.0, kind: Kind::Tallied { ones, twos } };
            self.pending.extend(branch_on(row, two).map(pending));
        }
        1 + (std::mem::take(&mut census.work) / UNIT) as u64
    }
}
