//! One worker's LIFO stack, which hands each pending row to the code for its kind.

use std::sync::Arc;

use super::accessible::{self, Eliminator};
use super::dense::Dense;
use super::pending::{DenseRow, Kind, Pending, SparseRow};
use super::sparse::Sparse;
use super::{Batch, Keep, Plan, ShapeCounter, dense, knapsack};

/// The work charged for a step on a row in its stored form, as a [`Pending`].
const STEP: u64 = 16;

/// One worker's resumable LIFO stack. It keeps its tables between rows, so reuse it.
pub struct Stack {
    plan: Arc<Plan>,
    /// From the bottom up, the stack is `rows`, then the rows inside `sparse` or `dense`, then `unrefined`, then
    /// the rows inside `shapes`.
    rows: Vec<Pending>,
    /// Made when it is first needed.
    sparse: Option<Sparse>,
    dense: Dense,
    /// Rows that hold too much: sets that are too heavy, or not accessible.
    unrefined: Vec<Pending>,
    eliminator: Eliminator,
    shapes: ShapeCounter,
}

impl Stack {
    /// An empty stack.
    pub fn new(plan: Arc<Plan>) -> Self {
        let dense = Dense::new(plan.clone());
        Self {
            shapes: ShapeCounter::new(plan.clone()),
            plan,
            rows: Vec::new(),
            sparse: None,
            dense,
            unrefined: Vec::new(),
            eliminator: Eliminator::default(),
        }
    }

    /// Adds a row. It is searched before any row that was pushed earlier and has not been started.
    pub fn push(&mut self, row: Pending) {
        self.rows.push(row);
    }

    /// Whether no row is pending.
    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
            && !self.has_sparse()
            && self.dense.is_empty()
            && self.unrefined.is_empty()
            && self.shapes.pending.is_empty()
    }

    /// Searches until the stack is empty, the batch is full, or about `work` units are spent. A unit
    /// takes some 10 to 1000 ns, and at least one row is always popped.
    pub fn run(&mut self, work: u64, batch: &mut Batch) {
        let (before, mut spent) = (self.share(), 0);
        while !self.is_empty() {
            spent += if !self.shapes.pending.is_empty() {
                self.shapes.step(batch)
            } else if self.needs_refining() {
                self.step_refined(work - spent, batch)
            } else {
                self.step(work - spent, batch)
            };
            spent += self.shapes.take_rows(batch);
            if spent >= work || batch.is_full() {
                break;
            }
        }
        self.sparse.iter_mut().for_each(|sparse| sparse.settle(batch));
        batch.share += (before - self.share()).max(0.0);
    }

    /// Takes every pending row off, the oldest (and likely largest) first.
    pub fn drain(&mut self) -> Vec<Pending> {
        let mut rows = std::mem::take(&mut self.rows);
        self.sparse.iter_mut().for_each(|sparse| sparse.drain(&mut rows));
        self.dense.drain(&mut rows);
        rows.append(&mut self.unrefined);
        rows.append(&mut self.shapes.pending);
        rows
    }

    /// One step, on an empty stack: the pending sons of `row`. Its final sons go to the batch.
    pub fn sons(&mut self, mut row: Pending, batch: &mut Batch) -> Vec<Pending> {
        if let Some(later) = row.halve(self.plan.window().max) {
            return vec![later, row];
        }
        self.push(row);
        self.run(1, batch);
        self.drain()
    }

    /// Splits `rows`, largest first, until `fac` are pending, none is, or the batch is full.
    pub fn split(&mut self, rows: Vec<Pending>, fac: usize, batch: &mut Batch) -> Vec<Pending> {
        // Shares are not negative, so their bits sort as they do. Ties go to the older row.
        let mut age = u64::MAX;
        let mut keyed = |row: Pending| {
            age -= 1;
            ((row.share.to_bits(), age), row)
        };
        let mut queue: std::collections::BTreeMap<_, _> = rows.into_iter().map(&mut keyed).collect();
        while queue.len() < fac && !batch.is_full() {
            let Some((_, row)) = queue.pop_last() else { break };
            queue.extend(self.sons(row, batch).into_iter().map(&mut keyed));
        }
        queue.into_values().rev().collect()
    }

    /// Gives up work from the bottom, for an idle thread, unless that would leave nothing.
    pub(super) fn steal(&mut self) -> Option<Pending> {
        let max = self.plan.window().max;
        if self.rows.is_empty() {
            self.sparse.iter_mut().for_each(|sparse| sparse.drain(&mut self.rows));
        }
        if let Some(later) = self.rows.first_mut().and_then(|row| row.halve(max)) {
            return Some(later);
        }
        let above = self.rows.len() > 1 || self.has_sparse() || !self.dense.is_empty();
        if !self.rows.is_empty() && above {
            return Some(self.rows.remove(0));
        }
        let bottom = |rows: &mut Vec<Pending>| (rows.len() > 1).then(|| rows.remove(0));
        self.dense
            .steal()
            .or_else(|| bottom(&mut self.unrefined))
            .or_else(|| bottom(&mut self.shapes.pending))
    }

    fn share(&self) -> f64 {
        self.rows.iter().map(Pending::share).sum::<f64>()
            + self.sparse.as_ref().map_or(0.0, Sparse::share)
            + self.dense.share()
    }

    fn has_sparse(&self) -> bool {
        self.sparse.as_ref().is_some_and(|sparse| !sparse.is_empty())
    }

    /// Whether the next step may find rows that hold too much. The sparse step applies the weights itself.
    fn needs_refining(&self) -> bool {
        let starts_sparse = |row: &Pending| matches!(row.kind, Kind::Roots { .. } | Kind::Sparse(_));
        let is_sparse =
            || self.has_sparse() || self.dense.is_empty() && self.rows.last().is_some_and(starts_sparse);
        self.plan.filters()
            || self.plan.query().weights.is_some() && !(self.unrefined.is_empty() && is_sparse())
    }

    /// Works on the top row, and returns the work spent.
    fn step(&mut self, work: u64, batch: &mut Batch) -> u64 {
        if !self.dense.is_empty() {
            return self.dense.run(work, batch);
        }
        if let Some(sparse) = self.sparse.as_mut().filter(|sparse| !sparse.is_empty()) {
            return sparse.run(work, batch, &mut self.rows);
        }
        let Some(Pending { share, kind }) = self.rows.pop() else { return 0 };
        match kind {
            Kind::Whole => self.start(share, batch),
            Kind::Task(task) => self.rows.push(Pending { share, kind: task.conditions.row(&self.plan) }),
            Kind::Roots { from, to } => {
                let own = share / f64::from(to - from);
                if from + 1 < to {
                    self.rows.push(Pending { share: share - own, kind: Kind::Roots { from: from + 1, to } });
                }
                let branches = vec![self.plan.roots()[from as usize]];
                let row = SparseRow { first: from, ones: Vec::new(), zeros: Vec::new(), branches };
                return self.load_sparse(&row, own, work, batch);
            }
            Kind::Sparse(row) => return self.load_sparse(&row, share, work, batch),
            Kind::Dense(row) => return self.dense.load(&row, share, batch),
            Kind::Overweight { .. } | Kind::Unfiltered { .. } => {
                // The move is free, so that the shortest run still takes a step on the row.
                self.unrefined.push(Pending { share, kind });
                return 0;
            }
            Kind::Tallied { .. } => {
                self.shapes.pending.push(Pending { share, kind });
                return 0;
            }
            Kind::Clause(_) | Kind::Level(_) | Kind::Candidate(_) => {
                let Self { plan, eliminator, rows, .. } = self;
                let row = Pending { share, kind };
                return plan
                    .reference()
                    .map_or(STEP, |reference| reference.step(plan, eliminator, row, batch, rows));
            }
        }
        STEP
    }

    fn load_sparse(&mut self, row: &SparseRow, share: f64, work: u64, batch: &mut Batch) -> u64 {
        let sparse = self.sparse.get_or_insert_with(|| Sparse::new(self.plan.clone()));
        sparse.load(row, share);
        sparse.run(work, batch, &mut self.rows)
    }

    /// Like `step`, but every final row goes through the bound on weight and then the filter, as the query needs.
    fn step_refined(&mut self, work: u64, batch: &mut Batch) -> u64 {
        let (mut found, mut light) = (Batch::new(Keep::Rows), Batch::new(Keep::Rows));
        let mut spent = STEP;
        match self.unrefined.pop().map(|row| row.kind) {
            Some(Kind::Overweight { ones, twos }) => found.rows.push(ones, twos),
            Some(Kind::Unfiltered { ones, twos }) => light.rows.push(ones, twos),
            _ => spent = self.step(work.min(STEP), &mut found),
        }
        let Self { plan, unrefined, eliminator, .. } = self;
        let mut unfiltered = found.rows.iter();
        if let Some(weights) = &plan.query().weights {
            let next = if plan.filters() { &mut light } else { &mut *batch };
            unfiltered.by_ref().for_each(|row| knapsack::trim(row, weights, plan.window(), next, unrefined));
        }
        for row in unfiltered.chain(light.rows.iter()) {
            match eliminator.tried < accessible::MOST_TRIES {
                true => accessible::filter(row, plan, eliminator, batch, unrefined),
                false => accessible::defer(row, unrefined),
            }
        }
        spent + found.rows.len() as u64 + accessible::TRY_WORK * std::mem::take(&mut eliminator.tried)
    }

    /// Replaces the whole search by its first row.
    fn start(&mut self, share: f64, batch: &mut Batch) {
        let (plan, window) = (&self.plan, self.plan.window());
        let include = &plan.query().include;
        let free = plan
            .graph()
            .vertices()
            .filter(|&v| plan.is_root_from(0, v) && include.binary_search(&v).is_err());
        if window.min > window.max || include.len() > window.max {
            return;
        }
        let kind = if let Some(reference) = plan.reference() {
            reference.first(plan)
        } else if plan.graph().vertex_count() <= dense::SMALL.min(plan.dense_limit)
            && !plan.counts_by_formulas(batch.keep)
        {
            Kind::Dense(DenseRow {
                ones: include.iter().copied().collect(),
                free: free.collect(),
                branches: Vec::new(),
            })
        } else if let Some(&root) = include.first() {
            Kind::Sparse(SparseRow { first: 0, ones: Vec::new(), zeros: Vec::new(), branches: vec![root] })
        } else if window.max <= 1 || plan.roots().is_empty() {
            let twos: Vec<_> = free.filter(|_| window.max > 0).collect();
            return batch.push_within(window, &[], &twos);
        } else {
            batch.push_within(window, &[], &[]);
            Kind::Roots { from: 0, to: plan.roots().len() as u32 }
        };
        self.rows.push(Pending { share, kind });
    }
}
