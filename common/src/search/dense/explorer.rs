//! The stack of rows within one scope, for one family and one width.

use std::sync::Arc;

use super::region::Region;
use super::rule::{Node, Rule};
use super::set::Set;
use super::step::Stepper;
use crate::search::pending::{DenseRow, Kind, Pending, next_share};
use crate::search::{Batch, Plan};

/// An [`Explorer`] of any family and width. Methods that search return the work spent.
pub(super) trait Explore: Send {
    /// Builds the tables for the scope of `region`.
    fn enter(&mut self, region: &Region, radius: usize);
    fn load(&mut self, region: &Region, row: &DenseRow, share: f64, batch: &mut Batch) -> u64;
    fn run(&mut self, work: u64, batch: &mut Batch) -> u64;
    fn steal(&mut self) -> Option<Pending>;
    fn drain(&mut self, rows: &mut Vec<Pending>);
    fn is_empty(&self) -> bool;
    fn share(&self) -> f64;
}

/// A row that has been stepped on, and stands for the sets that hold one of its untried branches.
struct Frame<const W: usize, C> {
    node: Node<W, C>,
    /// Where its branches start in the stepper's list. They end where those of the next frame start.
    start: usize,
    share: f64,
}

pub(super) struct Explorer<const W: usize, R: Rule<W>> {
    stepper: Stepper<W, R>,
    frames: Vec<Frame<W, R::Carry>>,
    /// A row that is loaded and has no branches yet, with its share.
    fresh: Option<(Node<W, R::Carry>, f64)>,
}

impl<const W: usize, R: Rule<W>> Explorer<W, R> {
    pub fn new(plan: Arc<Plan>) -> Self {
        Self { stepper: Stepper::new(plan), frames: Vec::new(), fresh: None }
    }

    /// The hot loop. It is compiled twice: for any processor, and into `search_avx2`.
    #[inline(always)]
    fn search(&mut self, work: u64, batch: &mut Batch) -> u64 {
        let Self { stepper, frames, fresh } = self;
        let (mut next, mut spent) = (fresh.take(), 0);
        loop {
            let (mut node, share) = if let Some(row) = next.take() {
                row
            } else {
                let Some(frame) = frames.last_mut() else { break };
                let left = stepper.branches.len() - frame.start;
                let Some(v) = stepper.branches.pop() else { break };
                let share = frame.share * next_share(left, frame.node.budget);
                frame.share -= share;
                frame.node.free = frame.node.free.without(v as usize);
                let mut son = frame.node;
                if left == 1 {
                    frames.pop();
                }
                stepper.rule.back_to(&son.carry);
                stepper.rule.add(&stepper.tables, &mut son, v as usize);
                (son, share)
            };
            let start = stepper.branches.len();
            stepper.step(&mut node, batch);
            if stepper.branches.len() > start {
                frames.push(Frame { node, start, share });
            }
            spent += W as u64;
            if spent >= work || batch.is_full() {
                break;
            }
        }
        spent
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
    fn search_avx2(&mut self, work: u64, batch: &mut Batch) -> u64 {
        self.search(work, batch)
    }

    /// The frame at `index`, as a row that any stack can load.
    fn export(&self, index: usize) -> Pending {
        let Frame { node, start, share } = &self.frames[index];
        let end = self.frames.get(index + 1).map_or(self.stepper.branches.len(), |next| next.start);
        let vertex = |v: usize| self.stepper.vertices[v];
        let row = DenseRow {
            ones: node.ones.into_iter().map(vertex).collect(),
            free: node.free.into_iter().map(vertex).collect(),
            branches: self.stepper.branches[*start..end].iter().map(|&v| vertex(v as usize)).collect(),
        };
        Pending { share: *share, kind: Kind::Dense(row) }
    }
}

impl<const W: usize, R: Rule<W>> Explore for Explorer<W, R> {
    fn enter(&mut self, region: &Region, radius: usize) {
        self.stepper.enter(region, radius);
    }

    fn load(&mut self, region: &Region, row: &DenseRow, share: f64, batch: &mut Batch) -> u64 {
        let stepper = &mut self.stepper;
        let position = |v| region.position(v);
        let (size, max) = (row.ones.len(), stepper.window.max);
        if size + usize::from(!row.branches.is_empty()) > max {
            return 1;
        }
        let (carry, none) = (stepper.rule.start(stepper.vertices.len()), Set::EMPTY);
        let mut node = Node { ones: none, free: none, near: none, idle: none, size: 0, budget: max, carry };
        // Neighbours first, as in the search, so that the rule knows connected ones to be connected.
        let mut ones: Set<W> = row.ones.iter().filter_map(position).collect();
        while let Some(v) = (ones & node.near).first().or(ones.first()) {
            ones = ones.without(v);
            stepper.rule.add(&stepper.tables, &mut node, v);
        }
        node.free = row.free.iter().filter_map(position).collect();
        if row.branches.is_empty() {
            self.fresh = Some((node, share));
        } else {
            stepper.branches.extend(row.branches.iter().filter_map(|&v| position(v)).map(|v| v as u32));
            self.frames.push(Frame { node, start: 0, share });
        }
        self.run(1, batch)
    }

    #[allow(unsafe_code, reason = "a portable build counts bits in software, at twice the time")]
    fn run(&mut self, work: u64, batch: &mut Batch) -> u64 {
        #[cfg(target_arch = "x86_64")]
        if const { W <= super::set::NARROW } && !self.stepper.plan.is_portable {
            use std::arch::is_x86_feature_detected as has;
            if has!("avx2") && has!("bmi1") && has!("bmi2") && has!("lzcnt") && has!("popcnt") {
                // SAFETY: the processor has every feature that the function is compiled for.
                return unsafe { self.search_avx2(work, batch) };
            }
        }
        self.search(work, batch)
    }

    fn steal(&mut self) -> Option<Pending> {
        let taken = self.frames.get(1)?.start;
        let row = self.export(0);
        self.frames.remove(0);
        self.frames.iter_mut().for_each(|frame| frame.start -= taken);
        self.stepper.branches.drain(..taken);
        Some(row)
    }

    fn drain(&mut self, rows: &mut Vec<Pending>) {
        rows.extend((0..self.frames.len()).map(|index| self.export(index)));
        self.frames.clear();
        self.stepper.branches.clear();
    }

    fn is_empty(&self) -> bool {
        self.frames.is_empty()
    }

    fn share(&self) -> f64 {
        self.frames.iter().map(|frame| frame.share).sum()
    }
}
