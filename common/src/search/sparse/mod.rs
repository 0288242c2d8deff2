//! The search with adjacency lists, for small sets of large networks.
//!
//! Ones grow from a root and stay connected, as in Wernicke's ESU. The root is a set's first vertex in an order
//! that puts hubs first, so a hub is paid for once, and is a zero ever after. Nothing here is kept for every pair
//! of vertices, and a step costs what the neighbourhood of its ones does.
//!
//! | module | does |
//! |---|---|
//! | `node` | holds the row at the top of the stack, on the `ranked` graph |
//! | `step` | splits it, by its `simple` vertices |
//! | `geodesics` | tests metric and convex sets, by cached `distances` |
//! | `pairs` | finds the final rows of the last two levels, under a bound on weight with the help of `weights` |
//! | `star` | finds their clashes with the neighbours of the root, by bitsets |
//! | `connected` | counts the last levels of connected sets, three of them by formulas |
//! | `shapes` | counts the rows of `pairs` by shape, without listing them |
//! | `scope` | hands a row to the search with bitsets, where that is better |

mod connected;
mod distances;
mod geodesics;
mod holding;
mod list;
mod node;
mod pairs;
mod ranked;
mod scope;
mod shapes;
mod simple;
mod star;
mod step;
mod walk;
mod weights;

use std::sync::Arc;

use self::ranked::Rank;
pub(super) use self::ranked::Ranked;
use self::step::{Rest, Stepper};
use super::pending::{Kind, Pending, SparseRow, next_share};
use super::{Batch, Plan};

/// The memory of one stack's distances: its balls, and the sets of its `star`.
pub(super) const CACHE_BYTES: usize = 112 << 20;
/// The vertices and arcs that are looked at for one unit of work.
const UNIT: usize = 32;

/// The top of a stack, while its rows share their root.
pub(super) struct Sparse {
    stepper: Stepper,
    max_size: usize,
    /// Each is an ancestor of the next.
    frames: Vec<Frame>,
}

/// A row that has been stepped on, and stands for the sets that hold one of its untried branches.
struct Frame {
    /// Its ones and its trail are the first so many of the node's.
    size: usize,
    trail: usize,
    /// Where its branches start in the stepper's list. They end where those of the next frame start.
    start: usize,
    share: f64,
    /// Whether its sons are final.
    is_last: bool,
}

impl Sparse {
    pub fn new(plan: Arc<Plan>) -> Self {
        Self { max_size: plan.window().max, stepper: Stepper::new(plan), frames: Vec::new() }
    }

    pub fn is_empty(&self) -> bool {
        self.frames.is_empty()
    }

    pub fn share(&self) -> f64 {
        self.frames.iter().map(|frame| frame.share).sum()
    }

    /// Takes on a row, when nothing else is pending here.
    pub fn load(&mut self, row: &SparseRow, share: f64) {
        let rest = self.stepper.load(row);
        self.push(0, share, &rest);
    }

    /// Takes at least one step, and returns the work spent. If a son is a dense row, all that is pending here goes
    /// to `rows`, and then that son. The batch is incomplete until `settle`.
    pub fn run(&mut self, work: u64, batch: &mut Batch, rows: &mut Vec<Pending>) -> u64 {
        self.stepper.prepare(batch.keep);
        let (mut spent, work) = (0, (work as usize).saturating_mul(UNIT));
        while let Some(frame) = self.frames.last_mut() {
            let stepper = &mut self.stepper;
            let left = stepper.branches.len() - frame.start;
            let Some(v) = stepper.branches.pop() else { break };
            let share = frame.share * next_share(left, self.max_size - frame.size);
            frame.share -= share;
            let (start, mut rest) = (stepper.branches.len(), Rest::Branches);
            if frame.is_last {
                stepper.finish(v, batch);
                frame.trail = stepper.node.trail().len();
            } else {
                stepper.back_to(frame.size, frame.trail);
                stepper.take(v);
                frame.trail = stepper.node.trail().len();
                rest = stepper.step(batch);
            }
            spent += UNIT + stepper.take_work();
            if left == 1 {
                self.frames.pop();
            }
            if let Rest::Dense(row) = rest {
                self.drain(rows);
                rows.push(Pending { share, kind: Kind::Dense(row) });
            } else {
                self.push(start, share, &rest);
            }
            if spent >= work || batch.is_full() {
                break;
            }
        }
        (spent / UNIT) as u64
    }

    /// Puts in the batch whatever has been counted and is not there yet.
    pub fn settle(&mut self, batch: &mut Batch) {
        self.stepper.settle(batch);
    }

    /// Moves every row to `rows`, from the bottom up.
    pub fn drain(&mut self, rows: &mut Vec<Pending>) {
        let Stepper { node, branches, .. } = &mut self.stepper;
        let (first, vertex) =
            (node.first().saturating_sub(node.graph.first_root()), |v: &Rank| node.graph.vertex(*v));
        let bottom = rows.len();
        for Frame { size, trail, start, share, .. } in self.frames.drain(..).rev() {
            let ones = &node.ones()[..size];
            let row = SparseRow {
                first,
                ones: ones.iter().map(vertex).collect(),
                zeros: node.trail()[..trail].iter().filter(|v| !ones.contains(v)).map(vertex).collect(),
                branches: branches[start..].iter().map(vertex).collect(),
            };
            branches.truncate(start);
            rows.push(Pending { share, kind: Kind::Sparse(row) });
        }
        rows[bottom..].reverse();
    }

    /// Makes a frame of the node, if it has branches from `start` on.
    #[inline]
    fn push(&mut self, start: usize, share: f64, rest: &Rest) {
        let Stepper { node, branches, .. } = &self.stepper;
        if branches.len() > start {
            let (size, trail, is_last) =
                (node.ones().len(), node.trail().len(), matches!(rest, Rest::LastBranches));
            self.frames.push(Frame { size, trail, start, share, is_last });
        }
    }
}
