//! Counts final rows by shape. A row that cannot be counted at once is split, and its halves are pending rows,
//! so a long count can pause, and can move to another thread or machine. Where formulas serve, they race the search.

use std::ops::ControlFlow::{self, Continue};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::pending::{Kind, Pending, branch_on};
use super::{Batch, Keep, Plan, Stack};
use crate::rows::Row;
use crate::shapes::{Formulas, RowCounter, ShapeTally};

/// The vertices and arcs that are looked at for one unit of work.
const UNIT: usize = 32;

/// The search starts once formulas have run so long, and then gets one part in so many of the time.
const HEAD_START: Duration = Duration::from_millis(100);
const SEARCH_SHARE: u32 = 10;
/// The work between two polls.
const POLL_WORK: u64 = 4096;

/// The counts by shape for `plan`, if formulas give them within about so much `memory`. It is a break if `poll` was.
///
/// Formulas pay for each clique and each pair of a hub's leaves, which the search may count by binomials. So that
/// runs beside them, on this thread, and whichever ends first gives the answer.
pub fn shapes_by_formulas<B>(
    plan: &Arc<Plan>,
    keep: Keep,
    (threads, memory): (usize, u64),
    poll: impl Fn() -> ControlFlow<B>,
) -> ControlFlow<B, Option<ShapeTally>> {
    let formulas = Formulas::new(plan.graph(), plan.query(), keep == Keep::Orbits);
    let Some(formulas) = formulas.filter(|formulas| formulas.pay_off(memory)) else { return Continue(None) };
    let (mut stack, mut batch) = (Stack::new(plan.clone()), Batch::new(keep));
    stack.push(plan.root());
    let (start, mut searched, mut flow) = (Instant::now(), Duration::ZERO, poll());
    let counts = flow.is_continue().then(|| {
        formulas.count(threads, &mut || {
            let now = Instant::now();
            while !stack.is_empty() && HEAD_START + (searched + now.elapsed()) * SEARCH_SHARE < now - start {
                stack.run(POLL_WORK, &mut batch);
            }
            (searched, flow) = (searched + now.elapsed(), poll());
            flow.is_continue() && !stack.is_empty()
        })
    });
    flow?;
    Continue(Some(counts.flatten().unwrap_or(batch.shapes)))
}

/// Turns final rows into counts by shape.
pub struct ShapeCounter {
    plan: Arc<Plan>,
    /// Made when it is first needed.
    counter: Option<Box<RowCounter>>,
    /// Rows that have been tallied, and not counted.
    pub(super) pending: Vec<Pending>,
}

impl ShapeCounter {
    /// For the rows of `plan`.
    pub fn new(plan: Arc<Plan>) -> Self {
        Self { plan, counter: None, pending: Vec::new() }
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
        let counter = self.counter.get_or_insert_with(|| RowCounter::new(n, n, self.plan.window()));
        counter.prepare(keep == Keep::Orbits, tally);
        if let Some(two) = counter.add_row(graph, row.ones, row.twos, tally) {
            let pending = |(ones, twos)| Pending { share: 0.0, kind: Kind::Tallied { ones, twos } };
            self.pending.extend(branch_on(row, two).map(pending));
        }
        1 + (std::mem::take(&mut counter.work) / UNIT) as u64
    }
}
