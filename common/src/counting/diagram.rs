//! What a sweep leaves: its last table and, for counts by vertex and samples, a record of its steps.
//!
//! Each step adds products of a left and a right table, so the record is an arithmetic circuit whose value is the
//! number of members. Its inputs are the tables (1, x) of the vertices, and each member uses one entry of each. So
//! the members that hold a vertex are the derivative by its x. One walk backward over the steps finds all the
//! derivatives, as in reverse-mode differentiation. For the path a-b, the members are 1 + a + b + ab, and the
//! derivative by a is 1 + b, or 2.
//!
//! The walk needs the left table of every step. A pass of n steps keeps every k-th table, where k is the square root of
//! n, and the others are recomputed from those.

use std::ops::Range;
use std::sync::Arc;

use super::limbs::{add_product, to_big};
use super::sizes::Sizes;
use super::table::{Product, Shape, StateId, Table};
use super::{ByVertex, Halt, Meter};
use crate::rows::Tally;
use crate::{BigUint, Vertex};

/// The state of a vertex's table in which it is a one.
pub(super) const TAKEN: StateId = StateId(1);

/// Where a right table comes from.
#[derive(Debug, Clone, Copy)]
pub(super) enum Origin {
    /// It counts no vertex.
    Constant,
    Vertex(Vertex),
    /// It is the result of an earlier pass, by number.
    Pass(usize),
}

/// The pairs of one shard of a step's left states, in order.
#[derive(Default)]
pub(super) struct Pairs {
    /// For each left state, its range of `Step::partners`. If there are none, each pairs with all.
    pub ranges: Vec<Range<u32>>,
    pub sons: Vec<StateId>,
}

impl Pairs {
    pub fn bytes(&self) -> usize {
        size_of_val(&self.ranges[..]) + size_of_val(&self.sons[..])
    }
}

pub(super) struct Step {
    /// Kept for some steps, among them the first of a pass.
    pub left: Option<Arc<Table>>,
    pub right: Arc<Table>,
    pub origin: Origin,
    /// The right states that have a part in it.
    pub partners: Vec<StateId>,
    pub pairs: Vec<Pairs>,
    /// The shape of the result, and its states in each shard.
    pub shape: Shape,
    pub states: Vec<usize>,
}

impl Step {
    pub fn bytes(&self) -> usize {
        let tables = self.left.iter().chain([&self.right]).map(|table| table.bytes()).sum::<usize>();
        size_of::<Self>()
            + tables
            + size_of_val(&self.partners[..])
            + self.pairs.iter().map(Pairs::bytes).sum::<usize>()
    }

    /// Shows `visit` each left state, right state and son, by the order of the left states.
    #[inline]
    pub fn for_each_pair(
        &self,
        mut visit: impl FnMut(StateId, StateId, StateId) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        for (shard, Pairs { ranges, sons }) in self.pairs.iter().enumerate() {
            let (mut sons, mut index) = (sons.iter(), 0);
            while sons.len() > 0 {
                let range =
                    ranges.get(index).map_or(0..self.partners.len(), |r| r.start as usize..r.end as usize);
                for (&right, &son) in self.partners[range].iter().zip(&mut sons) {
                    if son != StateId::DEAD {
                        visit(StateId::new(shard, index), right, son)?;
                    }
                }
                index += 1;
            }
        }
        Ok(())
    }

    fn result(&self, left: &Table, sizes: Sizes, meter: &mut Meter) -> Result<Table, Halt> {
        let product = Product { sizes, left, right: &self.right, shape: self.shape };
        let mut sums = Table::zeros(self.shape, self.states.iter().copied());
        self.for_each_pair(|left, right, son| {
            meter.spend(product.add_to(sums.polynomial_mut(son), left, right))
        })?;
        Ok(sums)
    }
}

pub(crate) struct Diagram {
    pub(super) sizes: Sizes,
    /// The members, but for their size.
    pub(super) total: Arc<Table>,
    /// Empty unless they were recorded. The last pass gives the total.
    pub(super) passes: Vec<Vec<Step>>,
    /// The totals of the other tasks, if the count was split. Nothing is recorded then.
    pub(super) of_other_tasks: Vec<Arc<Table>>,
}

impl Diagram {
    /// The members in each bucket.
    pub fn by_bucket(&self) -> Vec<BigUint> {
        let mut counts = self.total.by_bucket(self.sizes);
        for other in &self.of_other_tasks {
            counts.iter_mut().zip(other.by_bucket(self.sizes)).for_each(|(count, more)| *count += more);
        }
        counts
    }

    /// Adds the members to `tally`, by size if they were counted so.
    pub fn add_to(&self, tally: &mut Tally) {
        for (bucket, sets) in self.by_bucket().iter().enumerate() {
            tally.add_sets((!self.sizes.is_open).then_some(bucket), sets);
        }
    }

    pub fn members(&self) -> BigUint {
        self.by_bucket().iter().sum()
    }

    /// Checks that a walk backward stays within the memory limit, so that none fails halfway.
    pub fn check_memory(&self, meter: &Meter) -> Result<(), Halt> {
        let entries = |step: &Step| 8 * step.states.iter().sum::<usize>() * step.shape.buckets;
        let stretches = self.passes.iter().flat_map(|pass| stretches(pass));
        let tables =
            stretches.map(|steps| steps.iter().map(|step| entries(step) * step.shape.limbs).sum()).max();
        let derivatives =
            self.passes.iter().flatten().map(|step| 2 * entries(step) * self.total.shape.limbs).max();
        let steps: usize = self.passes.iter().flatten().map(Step::bytes).sum();
        meter.allow(steps + tables.unwrap_or(0) + derivatives.unwrap_or(0))
    }

    /// Shows `visit` the steps of a pass from the last to the first, each with its left table.
    pub(super) fn walk_backward(
        &self,
        pass: &[Step],
        meter: &mut Meter,
        mut visit: impl FnMut(&Step, &Table, &mut Meter) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        for steps in stretches(pass).rev() {
            let mut tables: Vec<_> = steps[0].left.iter().cloned().collect();
            for (index, step) in steps[..steps.len() - 1].iter().enumerate() {
                tables.push(Arc::new(step.result(&tables[index], self.sizes, meter)?));
            }
            steps.iter().zip(tables).rev().try_for_each(|(step, left)| visit(step, &left, meter))?;
        }
        Ok(())
    }

    /// The members that hold each of so many vertices.
    pub fn by_vertex(&self, vertices: usize, meter: &mut Meter) -> Result<ByVertex, Halt> {
        self.check_memory(meter)?;
        let mut holding = vec![BigUint::ZERO; vertices];
        let mut of_total = self.blank_derivatives(&self.total);
        for (state, bucket) in
            self.total.ids().flat_map(|id| (self.sizes.min..self.total.shape.buckets).map(move |b| (id, b)))
        {
            of_total.get_mut(state, bucket)[0] = 1;
        }
        let mut of_results: Vec<_> =
            self.passes.iter().skip(1).map(|_| None).chain([Some(of_total)]).collect();
        for pass in self.passes.iter().rev() {
            let Some(mut after) = of_results.pop().flatten() else { continue };
            self.walk_backward(pass, meter, |step, left, meter| {
                let of_right;
                (after, of_right) = self.differentiate(step, left, &after, meter)?;
                match step.origin {
                    Origin::Constant => {}
                    Origin::Vertex(v) => {
                        holding[v as usize] = of_right.terms(TAKEN).map(|(_, sets)| to_big(sets)).sum()
                    }
                    Origin::Pass(pass) => of_results[pass] = Some(of_right),
                }
                Ok(())
            })?;
        }
        Ok(ByVertex { sets: self.members(), holding })
    }

    /// The derivatives by the counts of a step's left and right tables, from those by its result. Counts of zero are
    /// left out. Each other derivative counts distinct members, so it has no more limbs than the total.
    fn differentiate(
        &self,
        step: &Step,
        left: &Table,
        after: &Table,
        meter: &mut Meter,
    ) -> Result<(Table, Table), Halt> {
        let (mut of_left, mut of_right) = (self.blank_derivatives(left), self.blank_derivatives(&step.right));
        step.for_each_pair(|i, j, son| {
            let is_wanted = j == TAKEN || matches!(step.origin, Origin::Pass(_));
            for (b, factor) in step.right.terms(j) {
                let mut work = left.shape.words();
                for (a, term) in left.terms(i) {
                    let Some(bucket) = self.sizes.bucket(a + b) else { break };
                    let completions = after.get(son, bucket);
                    work += add_product(of_left.get_mut(i, a), completions, factor);
                    if is_wanted {
                        work += add_product(of_right.get_mut(j, b), completions, term);
                    }
                }
                meter.spend(work)?;
            }
            Ok(())
        })?;
        Ok((of_left, of_right))
    }

    fn blank_derivatives(&self, table: &Table) -> Table {
        Table::zeros(Shape { limbs: self.total.shape.limbs, ..table.shape }, table.states())
    }
}

/// The steps from each one that keeps its left table to the next.
fn stretches(pass: &[Step]) -> impl DoubleEndedIterator<Item = &[Step]> {
    pass.chunk_by(|_, next| next.left.is_none())
}
