//! Counts a block that is too wide for the sweep by its rows, so that a chain of such blocks still costs their sum.
//!
//! The row search lists the members of the block alone, and each row becomes a state of a first layer: its ones and its
//! twos. A pass then decides the vertices as ever. A one must be taken, a two may be, and a state forgets a vertex once
//! that is decided. The rows are disjoint, so each member has one way through.
//!
//! Most vertices are *plain*: nothing hangs from them, and all that matters of them is how many a set holds. So a row's
//! plain ones and twos move to the first plain vertices, and rows that then look alike are one state with their number
//! as its count. If only c is not plain, the rows (a, b, c) = 102 and 012 both become 102, with the count 2.
//!
//! The cost is that of the rows, and the memory that of the distinct ones.

use std::sync::Arc;

use super::blocks::Block;
use super::decomposition::Decomposition;
use super::layout::Layout;
use super::rule::{Decider, Rule};
use super::states::{Sons, Span, State, States};
use super::step::Layer;
use super::summary::{Counts, Extent, Job};
use crate::Vertex;
use crate::counting::forecast::Forecast;
use crate::counting::table::{Shape, StateId, Table};
use crate::counting::{Halt, Meter};
use crate::search::{Batch, Keep, Stack};

/// The rows of a block are not considered until its sweep is forecast to take so much work.
pub(super) const LISTING_THRESHOLD: f64 = 2e6;
/// The forecast of the rows may cost one part in so many of the sweep, or of the rows once they are under way.
const PROBING: f64 = 16.0;
/// Rows that would take more work than this, some hours, are not listed.
const MAX_WORK: f64 = 1e13;
/// The search's units of work in one step.
const STRIDE: u64 = 4096;
/// The work of a row besides its search, and for each vertex of the block if none is plain.
const ROW: (f64, f64) = (60.0, 15.0);

pub(super) struct Listing {
    forecast: Forecast,
    stack: Stack,
    /// The vertices that are not excluded, the plain ones first, and the position of each vertex there.
    order: Vec<Vertex>,
    positions: Vec<usize>,
    plain: usize,
    states: States,
    counts: Vec<u64>,
    /// The work of the rows so far.
    spent: f64,
}

impl Listing {
    pub fn new(block: &Block, is_plain: impl Fn(Vertex) -> bool) -> Self {
        let (plan, graph) = (&block.plan, block.plan.graph());
        let is_plain = |v: Vertex| block.top != Some(v) && is_plain(block.vertices[v as usize]);
        let mut order: Vec<_> =
            graph.vertices().filter(|v| plan.query().exclude.binary_search(v).is_err()).collect();
        // Rows differ most in the vertices that the search comes to last, so states merge soonest if those go first.
        order.sort_by_key(|&v| (!is_plain(v), block.top == Some(v), graph.degree(v)));
        let mut positions = vec![0; graph.vertex_count()];
        order.iter().enumerate().for_each(|(position, &v)| positions[v as usize] = position);
        let (mut stack, plain) = (Stack::new(plan.clone()), order.partition_point(|&v| is_plain(v)));
        stack.push(plan.root());
        let (forecast, states, counts) = (Forecast::new(plan, Keep::Tally), States::default(), Vec::new());
        Self { forecast, stack, order, positions, plain, states, counts, spent: 0.0 }
    }

    /// The likely work that is left, once there is a forecast.
    pub fn work_left(&self) -> Option<f64> {
        let Forecast { ended, work, row_work, .. } = self.forecast;
        let row = ROW.0 + if self.plain == 0 { ROW.1 * self.order.len() as f64 } else { 0.0 };
        (ended >= 2).then(|| (work * (1.0 + row / row_work) - self.spent).max(self.spent))
    }

    /// Whether it should take a step, beside a sweep that costs at least `sweep_work`.
    pub fn is_due(&self, sweep_work: f64) -> bool {
        self.forecast.work < MAX_WORK
            && self.work_left().map_or(PROBING * self.forecast.spent, |left| self.spent + left) < sweep_work
    }

    /// Refines the forecast, and returns the work of that. `None` if it is final, or rules the rows out.
    pub fn refine(&mut self) -> Option<f64> {
        let before = self.forecast.spent;
        (!self.forecast.is_final() && self.forecast.work < MAX_WORK).then(|| {
            self.forecast.refine();
            self.forecast.spent - before
        })
    }

    /// Whether it has listed any rows.
    pub fn has_started(&self) -> bool {
        self.spent > 0.0
    }

    pub fn is_done(&self) -> bool {
        self.stack.is_empty()
    }

    /// Refines the forecast, or lists some rows. Others hold `held` bytes.
    pub fn step(&mut self, job: &Job, held: usize, meter: &mut Meter) -> Result<(), Halt> {
        // The first forecast can be too low by many orders of magnitude, so probing goes on beside the rows.
        let is_unsure = self.work_left().is_none_or(|left| PROBING * self.forecast.spent < self.spent + left);
        if is_unsure && let Some(work) = self.refine() {
            return meter.spend(work as usize);
        }
        let (mut batch, mut sons, mut numbers) = (Batch::new(Keep::Rows), Sons::default(), Vec::new());
        self.stack.run(STRIDE, &mut batch);
        let width = self.order.len().div_ceil(64);
        let mut words = vec![0; 2 * width + job.max_weight().map_or(0, |_| 2)];
        for row in batch.rows.iter() {
            words.fill(0);
            let mut plain = 0..;
            for (vertices, words) in [row.ones, row.twos].into_iter().zip(words.chunks_mut(width)) {
                for position in vertices.iter().map(|&v| self.positions[v as usize]) {
                    let position = if position < self.plain { plain.next().unwrap_or(0) } else { position };
                    words[position / 64] |= 1 << (position % 64);
                }
            }
            let state = State { words: &words, flags: 0, span: Span::default() };
            sons.push(state, state.hash(), (StateId::DEAD, StateId::DEAD));
        }
        self.states.intern(&sons, &mut numbers);
        self.counts.resize(self.states.len(), 0);
        numbers.iter().for_each(|&number| self.counts[number as usize] += 1);

        let searched =
            if self.stack.is_empty() { 0.0 } else { STRIDE as f64 * self.forecast.step_work / 2.0 };
        let work = searched + numbers.len() as f64 * ROW.0;
        self.spent += work;
        meter.spend(work as usize)?;
        // The pass will hold two layers.
        meter.allow(held + 2 * (self.states.bytes() + size_of_val(&self.counts[..])))?;
        if self.states.is_full() { Err(Halt::TooWide) } else { Ok(()) }
    }

    /// The order of the pass, and its first layer.
    pub fn finish(self) -> (Decomposition, Layer) {
        let table = Table { shape: Shape { buckets: 1, limbs: 1 }, shards: vec![self.counts] };
        let counts = Counts { bits: table.bits(), table: Arc::new(table), extent: Extent::default() };
        let decomposition = Decomposition::of_order(self.order.into_iter().map(|v| (v, 0)), 0.0);
        (decomposition, Layer { shards: vec![self.states], counts })
    }
}

/// The rule whose states are the rest of a row: its ones, and then its twos.
#[derive(Clone, Copy, Default)]
pub(super) struct Listed {
    position: usize,
}

impl Rule for Listed {
    /// The listing brings its own.
    fn first(&self) -> Vec<u64> {
        Vec::new()
    }

    /// Only one row holds the empty set.
    fn finished(&self, state: &[u64]) -> Option<Vec<u64>> {
        state[..state.len() / 2].iter().all(|&ones| ones == 0).then(|| vec![0; state.len()])
    }

    fn enter(&mut self, _: &Layout, position: usize, _: &mut Meter) -> Result<(), Halt> {
        self.position = position;
        Ok(())
    }

    fn decider(&self) -> Box<dyn Decider + '_> {
        Box::new(*self)
    }

    fn bytes(&self) -> usize {
        0
    }
}

impl Decider for Listed {
    fn needs_more_than(&mut self, state: &[u64], room: usize) -> bool {
        state[..state.len() / 2].iter().map(|ones| ones.count_ones() as usize).sum::<usize>() > room
    }

    fn son(&mut self, state: &[u64], take: bool, son: &mut Vec<u64>) -> Option<()> {
        let (ones, bit) = (self.position / 64, 1 << (self.position % 64));
        let twos = ones + state.len() / 2;
        (state[twos] & bit != 0 || (state[ones] & bit != 0) == take).then_some(())?;
        son.extend_from_slice(state);
        (son[ones], son[twos]) = (son[ones] & !bit, son[twos] & !bit);
        Some(())
    }

    fn work(&self, words: usize) -> usize {
        15 + 3 * words
    }
}
