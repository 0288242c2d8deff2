//! The sweep of one task: takes the blocks in turn, and splits the task where that pays.

use super::blocks::{self, Block, Blocks};
use super::current::Current;
use super::pass::Context;
use super::run::{Finished, Run};
use super::split::{Covers, LEAST_TASK};
use super::step::Buffers;
use super::summary::{Job, Summary};
use crate::Vertex;
use crate::counting::diagram::{Diagram, Step};
use crate::counting::{Halt, Meter};
use crate::search::task::Conditions;

/// About the part of a task's work that goes to the son with the vertex, which has more ways to be joined.
const TAKEN_SHARE: f64 = 0.7;

/// The tasks that replace one, each with its share of that, the largest first.
pub(in crate::counting) type Sons = Vec<(Conditions, f64)>;

/// The likely size of the sweep of one block.
#[derive(Clone, Copy, Default)]
pub(in crate::counting) struct SizeEstimate {
    /// The most vertices on its frontier.
    pub width: usize,
    /// The states of its largest layer, and the bytes of that step.
    pub states: f64,
    pub bytes: f64,
}

pub(super) struct Task {
    pub job: Job,
    may_join: bool,
    pub blocks: Blocks,
    pub current: Option<Current>,
    finished: Finished,
    /// The memory of `finished`, but for the total.
    bytes: usize,
    buffers: Buffers,
    /// The work of the finished blocks, and of the current one.
    spent: (f64, f64),
    /// The work of the costliest finished block, and its size.
    costliest: (f64, SizeEstimate),
}

impl Task {
    pub fn new(job: Job) -> Self {
        let finished = Finished { below: Default::default(), total: job.nothing(), passes: Vec::new() };
        let may_join = blocks::can_join(&job);
        let (blocks, buffers) = (Blocks::new(&job, may_join), Buffers::default());
        Self {
            job,
            may_join,
            blocks,
            current: None,
            finished,
            bytes: 0,
            buffers,
            spent: (0.0, 0.0),
            costliest: Default::default(),
        }
    }

    pub fn is_done(&self) -> bool {
        self.current.is_none() && self.blocks.len() == 0
    }

    pub fn into_diagram(self) -> Diagram {
        let Finished { total, passes, .. } = self.finished;
        Diagram { sizes: self.job.sizes, total: total.counts.table, passes, of_other_tasks: Vec::new() }
    }

    /// Does the next piece of work, unless that is forecast to take more than is `left`. Returns whether it did.
    pub fn step(&mut self, left: f64, meter: &mut Meter) -> Result<bool, Halt> {
        let before = meter.spent();
        let stepped = match &mut self.current {
            None => self.start_block(meter).map(|()| true),
            Some(current) => {
                let held = self.bytes + self.finished.total.bytes();
                current.step(
                    left,
                    &self.finished,
                    Context { job: &self.job, buffers: &mut self.buffers, held, meter },
                )
            }
        };
        self.spent.1 += (meter.spent() - before) as f64;
        self.finish_block();
        stepped
    }

    fn start_block(&mut self, meter: &mut Meter) -> Result<(), Halt> {
        let block = self.blocks.next(&self.job, meter)?;
        let hint = self.job.conditions.hint.as_ref().filter(|&&(_, later)| later == self.blocks.len());
        self.current =
            block.map(|block| Current::new(&self.job, block, self.may_join, hint.map(|(hint, _)| hint)));
        Ok(())
    }

    /// Moves on, if the run is done.
    fn finish_block(&mut self) {
        let done = self.current.take_if(|current| current.run.as_ref().is_some_and(|run| run.is_done()));
        let Some(Current { block, run: Some(run), .. }) = done else { return };
        if run.spent > self.costliest.0 {
            self.costliest = (run.spent, size_estimate(&block, &run));
        }
        let (Some(summary), passes) = run.into_parts() else { return };
        let below = &mut self.finished.below;
        self.bytes += passes.iter().flatten().map(Step::bytes).sum::<usize>();
        self.bytes -=
            block.vertices.iter().filter_map(|v| below.remove(v)).map(|used| used.bytes()).sum::<usize>();
        self.finished.passes.extend(passes);
        self.spent = (self.spent.0 + self.spent.1, 0.0);
        match block.top {
            Some(top) => {
                self.bytes += Summary::bytes(&summary);
                below.insert(block.vertices[top as usize], summary);
            }
            None => self.finished.total = summary,
        }
    }

    pub fn spent(&self) -> f64 {
        self.spent.0 + self.spent.1
    }

    /// The likely work that is left of the block under way.
    pub fn work_left(&self) -> f64 {
        self.current.as_ref().map_or(if self.is_done() { 0.0 } else { self.spent() }, Current::work_left)
    }

    /// The rough share of its work that is done. Until the largest block starts, nothing is known of that.
    pub fn share(&self) -> f64 {
        let spent = self.spent();
        if self.blocks.len() == 0 { spent / (1.0 + spent + self.work_left()) } else { 0.0 }
    }

    /// The likely bytes of the largest step of the block under way.
    pub fn peak_bytes(&self) -> f64 {
        self.current.as_ref().and_then(Current::latest).map_or(0.0, |run| run.extrapolation.peak().1)
    }

    /// The size of the costliest block so far, unless the one under way has no decomposition.
    pub fn size_estimate(&self) -> Option<SizeEstimate> {
        let Some(current) = &self.current else { return Some(self.costliest.1) };
        let run = current.latest()?;
        Some(if run.spent + run.work_left() > self.costliest.0 {
            size_estimate(&current.block, run)
        } else {
            self.costliest.1
        })
    }

    /// Whether the largest block has its decomposition, and is so costly that it may pay to share it.
    pub fn is_ready_to_split(&self, workers: u32) -> bool {
        self.blocks.len() == 0
            && self.current.as_ref().is_some_and(|current| current.is_settled(workers))
            && self.work_left() >= (2.0 * LEAST_TASK).max(4.0 * self.spent.1)
    }

    /// The tasks for so many workers, unless they would repeat too much work.
    pub fn split_for_workers(&self, workers: u32) -> Option<Sons> {
        let splitter = self.current.as_ref()?.splitter(&self.job)?;
        self.sons(splitter.for_workers(self.work_left(), self.spent.0, workers))
    }

    /// Smaller tasks in place of one that has run out of memory, unless they would take too long.
    pub fn split_for_memory(&self) -> Option<Sons> {
        self.sons(self.current.as_ref()?.split_for_memory(&self.job))
    }

    /// A task for each subset of these vertices of the current block.
    fn sons(&self, chosen: Vec<Vertex>) -> Option<Sons> {
        let (job, current) = (&self.job, self.current.as_ref()?);
        let hint = Some((current.latest()?.decomposition.hint(), self.blocks.len()));
        let mut sons = vec![(Conditions { hint, ..job.conditions.clone() }, 1.0)];
        for v in chosen.iter().map(|&v| current.block.vertices[v as usize]) {
            let mut without = sons.clone();
            for ((with, taken), (without, left_out)) in sons.iter_mut().zip(&mut without) {
                with.ones.push(v);
                without.zeros.push(v);
                (*taken, *left_out) = (*taken * TAKEN_SHARE, *left_out * (1.0 - TAKEN_SHARE));
            }
            sons.append(&mut without);
        }
        sons.sort_by_key(|(conditions, _)| conditions.zeros.len());
        Some(sons).filter(|sons| sons.len() > 1)
    }
}

fn size_estimate(block: &Block, run: &Run) -> SizeEstimate {
    let (states, bytes) = run.extrapolation.peak();
    SizeEstimate { width: Covers::new(block.plan.graph(), &run.decomposition).width(), states, bytes }
}
