//! For a count by vertex: how many of the sets that were counted without a row hold each vertex.

use super::ranked::{Rank, Ranked};
use crate::search::Batch;

#[derive(Default)]
pub(super) struct Holding {
    /// Formulas overcount and then subtract, so a sum may be negative until its formula is finished.
    sums: Vec<i128>,
    /// Every rank whose sum is not zero, perhaps repeatedly.
    touched: Vec<Rank>,
}

impl Holding {
    pub fn prepare(&mut self, graph: &Ranked) {
        self.sums.resize(graph.len(), 0);
    }

    #[inline(always)]
    pub fn add(&mut self, v: Rank, sets: i128) {
        let sum = &mut self.sums[v as usize];
        if *sum == 0 {
            self.touched.push(v);
        }
        *sum += sets;
    }

    /// Moves the sums, whose formulas are all finished, to the batch.
    pub fn hand_over(&mut self, graph: &Ranked, batch: &mut Batch) {
        for v in self.touched.drain(..) {
            let sets = std::mem::take(&mut self.sums[v as usize]);
            debug_assert!(sets >= 0);
            if sets > 0 {
                batch.holding.push((graph.vertex(v), sets as u128));
            }
        }
    }
}
