//! One worker's LIFO stack of pending rows.

use std::sync::Arc;

use super::step::Stepper;
use super::{Pending, Problem, Ranking};

/// The vertices and arcs that are looked at for one unit of work, and that a step is charged besides.
const UNIT: usize = 32;

/// One worker's resumable stack. It keeps its tables between rows, so reuse it.
pub struct Stack {
    /// From the bottom up. Any of them may be taken off between two runs.
    pub rows: Vec<Pending>,
    stepper: Stepper,
}

impl Stack {
    /// An empty stack.
    pub fn new(problem: Arc<Problem>) -> Self {
        Self { rows: Vec::new(), stepper: Stepper::new(problem) }
    }

    /// Searches until the stack is empty or about `work` units are spent. A unit takes some 100 ns, and at least one
    /// row is always popped.
    pub fn run(&mut self, work: u64, ranking: &mut Ranking) {
        let start = self.stepper.node.work;
        while let Some(row) = self.rows.pop() {
            self.stepper.step(row, ranking, &mut self.rows);
            self.stepper.node.work += UNIT;
            if ((self.stepper.node.work - start) / UNIT) as u64 >= work {
                break;
            }
        }
    }

    /// The rough share of the whole search that is pending here.
    pub fn share(&self) -> f64 {
        self.rows.iter().map(|row| row.share).sum()
    }
}
