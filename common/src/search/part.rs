//! Partitions one search statically, among parts that never communicate: `--part I/N`.
//!
//! Every part runs the same top of the search, until each pending row holds a small estimated *share* of the whole.
//! It assigns these rows in turn, each to the part with the least load so far, and keeps only its own. Shares of
//! 0.4, 0.3, 0.2 and 0.1 would go to parts 0, 1, 1 and 0 of two. Final rows that turn up on the way go round-robin.
//!
//! Nothing here depends on threads, the clock or the machine. So all parts compute the same assignment, and every
//! row belongs to exactly one. A hash of the assignment goes into each part's [`Stamp`], by which `merge` refuses
//! parts that disagree. Every part pays for the whole top of the search, which aims at 2048 rows a part, or fewer
//! past 256 parts.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::Hasher;
use std::sync::Arc;

use serde::Serialize;

use super::pending::Kind;
use super::{Batch, Keep, Pending, Plan, Stack};
use crate::answer::{Fingerprint, Part, Stamp};

/// What is assigned to one part.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Assignment {
    /// The part and its job.
    pub stamp: Stamp,
    /// Its share of the final rows that turned up while the search was partitioned.
    pub found: Batch,
    /// The rows that it has to search.
    pub pending: Vec<Pending>,
}

impl Part {
    /// This part's share of a search that is to `keep` this. The rows of all parts are exactly those of the whole.
    pub fn assignment(self, plan: &Arc<Plan>, keep: Keep) -> Assignment {
        // Shares are rough, so each part gets many pieces. Every part pays for all of them, hence the cap.
        let pieces = (2048 * self.count()).min(1 << 19).max(32 * self.count());
        let small = 1.0 / f64::from(pieces);
        let (mut found, mut loads) = (Batch::new(Keep::Rows), Loads::new(self, plan));
        let mut turns = (0..self.count()).cycle();
        let (mut stack, mut batch) = (Stack::new(plan.clone()), Batch::new(Keep::Rows));
        let (mut rows, mut steps) = (vec![plan.root()], 0u64);
        while let Some(row) = rows.pop() {
            if row.share > small
                && (keep == Keep::Rows || !is_shallow(plan, &row))
                && steps < 16 * u64::from(pieces)
            {
                let is_whole = row.kind == Kind::Whole;
                rows.extend(stack.sons(row, &mut batch));
                if is_whole {
                    rows = rows.into_iter().flat_map(split_roots).collect();
                }
                for (row, turn) in batch.rows.iter().zip(&mut turns) {
                    loads.job.write(&json(&(row.ones, row.twos)));
                    if turn == self.index() {
                        found.push(row.ones, row.twos);
                    }
                }
                batch.clear();
                steps += 1;
            } else {
                loads.assign(row, small / 16.0);
            }
        }
        loads.finish(found)
    }

    /// This part's share of the `tasks` of a count, the largest first, and of the sets that were `found` before.
    pub(crate) fn of_tasks(self, plan: &Plan, found: Batch, tasks: Vec<Pending>) -> Assignment {
        let mut loads = Loads::new(self, plan);
        loads.job.write(&json(&("tasks", found.tally.has_sizes())));
        tasks.into_iter().for_each(|task| loads.assign(task, 0.0));
        loads.finish(if self.index() == 0 { found } else { Batch::new(found.keep) })
    }
}

/// The load of every part, the hash of what has been assigned, and the rows of one part.
struct Loads {
    own: Part,
    loads: BinaryHeap<Reverse<(u64, u32)>>,
    job: twox_hash::XxHash64,
    pending: Vec<Pending>,
}

impl Loads {
    fn new(own: Part, plan: &Plan) -> Self {
        let mut job = twox_hash::XxHash64::with_seed(0);
        job.write(&json(&(Fingerprint::of(plan.graph()), plan.query(), plan.window(), own.count())));
        let loads = (0..own.count()).map(|part| Reverse((0f64.to_bits(), part))).collect();
        Self { own, loads, job, pending: Vec::new() }
    }

    /// Gives `row` to the part with the least load, which grows by at least `least`.
    fn assign(&mut self, row: Pending, least: f64) {
        // Loads are not negative, so their bits sort as they do.
        let Some(mut first) = self.loads.peek_mut() else { return };
        let Reverse((load, part)) = &mut *first;
        *load = (f64::from_bits(*load) + row.share.max(least)).to_bits();
        self.job.write(&json(&(&row.kind, *part)));
        if *part == self.own.index() {
            self.pending.push(row);
        }
    }

    fn finish(mut self, found: Batch) -> Assignment {
        self.pending.reverse();
        let stamp = Stamp { part: self.own, job: Fingerprint(self.job.finish()) };
        Assignment { stamp, found, pending: self.pending }
    }
}

/// Whether a count should leave this row whole: it has one son, with room for only the last few ones. `sparse`
/// counts those levels at once, which is faster than any split of them.
fn is_shallow(plan: &Plan, row: &Pending) -> bool {
    let ones = match &row.kind {
        Kind::Roots { from, to } if to - from == 1 => 1,
        Kind::Sparse(row) if row.branches.len() == 1 => row.ones.len() + 1,
        _ => return false,
    };
    plan.window().max <= ones + if plan.condition().uses_distances() { 2 } else { 3 }
}

/// Cuts a range of roots at the powers of two, and gives each cut the same share. Hubs come first, and may
/// hold nearly all the work or no more than any root: this guess is within a logarithm of both.
fn split_roots(row: Pending) -> Vec<Pending> {
    let Kind::Roots { from: 0, to } = row.kind else { return vec![row] };
    let count = to.max(1).ilog2() + 1;
    let range = |i: u32| Kind::Roots { from: (1 << i) - 1, to: to.min(u32::MAX >> (31 - i)) };
    (0..count).rev().map(|i| Pending { share: row.share / f64::from(count), kind: range(i) }).collect()
}

/// Bytes that are the same on every machine.
fn json(value: &impl Serialize) -> Vec<u8> {
    serde_json::to_vec(value).expect("rows and queries hold no maps")
}

#[cfg(test)]
mod tests {
    use std::ops::ControlFlow::Continue;

    use rand::Rng;

    use super::*;
    use crate::search::tests::{OwnedRow, bounded, owned};
    use crate::testing::{example, grid, random_graph, random_query, seeded};
    use crate::{Family, Graph, Query};

    fn rows(plan: &Arc<Plan>, found: &Batch, pending: Vec<Pending>) -> Vec<OwnedRow> {
        let mut rows = Vec::new();
        let mut sink = |batch: &Batch| {
            rows.extend(owned(batch));
            Continue(())
        };
        assert!(sink(found).is_continue());
        assert!(crate::search::run(plan, pending, 1, Keep::Rows, &mut sink).is_empty());
        rows
    }

    /// Checks that the parts make up the whole, and returns the largest one's rows over the mean.
    fn imbalance(graph: Graph, query: Query, count: u32) -> f64 {
        let plan = Plan::new(Arc::new(graph), query).unwrap();
        let assignments: Vec<_> = (0..count)
            .map(|index| format!("{index}/{count}").parse::<Part>().unwrap().assignment(&plan, Keep::Rows))
            .collect();
        assert!(assignments.iter().all(|assignment| assignment.stamp.job == assignments[0].stamp.job));
        let parts: Vec<_> = assignments
            .into_iter()
            .map(|assignment| rows(&plan, &assignment.found, assignment.pending))
            .collect();
        let (mut joined, mut whole) =
            (parts.concat(), rows(&plan, &Batch::new(Keep::Rows), vec![plan.root()]));
        joined.sort();
        whole.sort();
        assert!(joined == whole, "{:?}", plan.query());
        parts.iter().map(Vec::len).max().unwrap() as f64 * f64::from(count) / whole.len() as f64
    }

    #[test]
    fn parts_make_up_the_whole_of_any_query() {
        let mut rng = seeded(7);
        for &family in Family::ALL.iter().cycle().take(80) {
            let graph = random_graph(&mut rng, 12, 20);
            let query = random_query(&mut rng, &graph, family);
            imbalance(graph, query, rng.random_range(1..5));
        }
    }

    #[test]
    fn parts_are_even_on_a_dense_graph() {
        assert!(imbalance(example("gr-40-200"), bounded(Family::Metric, 10), 7) < 1.5);
    }

    #[test]
    fn parts_are_even_on_sparse_graphs_with_hubs_and_without() {
        let (mut rng, mut edges) = (seeded(8), vec![(0, 1)]);
        for v in 2..1500 {
            let (s, t) = edges[rng.random_range(0..edges.len())];
            edges.push((v, if rng.random() { s } else { t }));
        }
        assert!(imbalance(Graph::numbered(1500, &edges).unwrap(), bounded(Family::Metric, 4), 3) < 1.5);
        assert!(imbalance(grid(40, 40), bounded(Family::Metric, 5), 3) < 1.5);
    }
}
