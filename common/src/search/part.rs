//! Deals one search to parts that never talk to each other.
//!
//! Every part walks the top of the search in the same order, cuts it into the same small pieces, and keeps
//! those that are dealt to it. Nothing here depends on threads, the clock or the machine.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::fmt;
use std::hash::Hasher;
use std::str::FromStr;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::pending::Kind;
use super::{Batch, Keep, Pending, Plan, Stack};
use crate::Family;
use crate::answer::Fingerprint;

const MAX_PARTS: u32 = 100_000;

/// Part I of N, written `I/N` with I from 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Part {
    index: u32,
    count: u32,
}

/// Text that names no part.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("expected I/N, such as 0/7, with I from 0 to N - 1 and N at most {MAX_PARTS}")]
#[non_exhaustive]
pub struct InvalidPart;

/// What a saved part says about itself.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stamp {
    /// Which part it is.
    pub part: Part,
    /// A hash of the graph, the query and the deal. Parts that agree in it fit together, whichever release
    /// made each.
    pub job: Fingerprint,
}

/// What is dealt to one part.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Hand {
    /// The part and its job.
    pub stamp: Stamp,
    /// Its share of the final rows that turned up in the deal.
    pub found: Batch,
    /// The rows that it has to search.
    pub pending: Vec<Pending>,
}

impl Part {
    /// I, from 0.
    pub fn index(self) -> u32 {
        self.index
    }

    /// N.
    pub fn count(self) -> u32 {
        self.count
    }

    /// This part's share of a search that is to `keep` this. The rows of all parts are exactly those of the whole.
    pub fn deal(self, plan: &Arc<Plan>, keep: Keep) -> Hand {
        // Shares are rough, so each part gets many pieces. Every part pays for all of them, hence the cap.
        let pieces = (2048 * self.count).min(1 << 19).max(32 * self.count);
        let small = 1.0 / f64::from(pieces);
        let mut job = twox_hash::XxHash64::with_seed(0);
        job.write(&json(&(Fingerprint::of(plan.graph()), plan.query(), plan.window(), self.count)));

        let (mut found, mut pending) = (Batch::new(Keep::Rows), Vec::new());
        let mut loads: BinaryHeap<_> = (0..self.count).map(|part| Reverse((0f64.to_bits(), part))).collect();
        let mut turns = (0..self.count).cycle();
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
                    rows = rows.into_iter().flat_map(octaves).collect();
                }
                for (row, turn) in batch.rows.iter().zip(&mut turns) {
                    job.write(&json(&(row.ones, row.twos)));
                    if turn == self.index {
                        found.push(row.ones, row.twos);
                    }
                }
                batch.clear();
                steps += 1;
            } else if let Some(mut least) = loads.peek_mut() {
                // Loads are not negative, so their bits sort as they do.
                let Reverse((load, part)) = &mut *least;
                *load = (f64::from_bits(*load) + row.share.max(small / 16.0)).to_bits();
                job.write(&json(&(&row.kind, *part)));
                if *part == self.index {
                    pending.push(row);
                }
            }
        }
        pending.reverse();
        Hand { stamp: Stamp { part: self, job: Fingerprint(job.finish()) }, found, pending }
    }
}

/// Whether a row of a large graph has a single son, with room for too few ones to be worth cutting up in a count.
/// Every part would pay for that, and the pieces would miss the formulas for the last three levels.
fn is_shallow(plan: &Plan, row: &Pending) -> bool {
    let ones = match &row.kind {
        Kind::Roots { from, to } if to - from == 1 => 1,
        Kind::Sparse(row) if row.branches.len() == 1 => row.ones.len() + 1,
        _ => return false,
    };
    plan.window().max <= ones + if plan.family() == Family::Connected { 3 } else { 2 }
}

/// Cuts a range of roots at the powers of two, and gives each cut the same share. Hubs come first, and may
/// hold nearly all the work or no more than any root: this guess is within a logarithm of both.
fn octaves(row: Pending) -> Vec<Pending> {
    let Kind::Roots { from: 0, to } = row.kind else { return vec![row] };
    let count = to.max(1).ilog2() + 1;
    let octave = |i: u32| Kind::Roots { from: (1 << i) - 1, to: to.min(u32::MAX >> (31 - i)) };
    (0..count).rev().map(|i| Pending { share: row.share / f64::from(count), kind: octave(i) }).collect()
}

/// Bytes that are the same on every machine.
fn json(value: &impl Serialize) -> Vec<u8> {
    serde_json::to_vec(value).expect("rows and queries hold no maps")
}

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

impl FromStr for Part {
    type Err = InvalidPart;

    fn from_str(text: &str) -> Result<Self, InvalidPart> {
        match text.split_once('/').map(|(index, count)| (index.parse(), count.parse())) {
            Some((Ok(index), Ok(count))) if index < count && count <= MAX_PARTS => Ok(Self { index, count }),
            _ => Err(InvalidPart),
        }
    }
}

impl TryFrom<String> for Part {
    type Error = InvalidPart;

    fn try_from(text: String) -> Result<Self, InvalidPart> {
        text.parse()
    }
}

impl From<Part> for String {
    fn from(part: Part) -> Self {
        part.to_string()
    }
}

#[cfg(test)]
mod tests {
    use std::ops::ControlFlow::Continue;

    use rand::Rng;

    use super::*;
    use crate::testing::{example, grid, random_graph, random_query, seeded};
    use crate::{Graph, Query, Vertex};

    type Listed = Vec<(Vec<Vertex>, Vec<Vertex>)>;

    fn rows(plan: &Arc<Plan>, found: &Batch, pending: Vec<Pending>) -> Listed {
        let mut rows = Vec::new();
        let mut sink = |batch: &Batch| {
            rows.extend(batch.rows.iter().map(|row| (row.ones.to_vec(), row.twos.to_vec())));
            Continue(())
        };
        assert!(sink(found).is_continue());
        assert!(crate::search::run(plan, pending, 1, Keep::Rows, &mut sink).is_empty());
        rows
    }

    /// Checks that the parts make up the whole, and returns the largest one's rows over the mean.
    fn imbalance(graph: Graph, query: Query, count: u32) -> f64 {
        let plan = Plan::new(Arc::new(graph), query).unwrap();
        let hands: Vec<_> = (0..count).map(|index| Part { index, count }.deal(&plan, Keep::Rows)).collect();
        assert!(hands.iter().all(|hand| hand.stamp.job == hands[0].stamp.job));
        let parts: Vec<_> = hands.into_iter().map(|hand| rows(&plan, &hand.found, hand.pending)).collect();
        let (mut joined, mut whole) =
            (parts.concat(), rows(&plan, &Batch::new(Keep::Rows), vec![plan.root()]));
        joined.sort();
        whole.sort();
        assert!(joined == whole, "{:?}", plan.query());
        parts.iter().map(Vec::len).max().unwrap() as f64 * f64::from(count) / whole.len() as f64
    }

    fn bounded(max_size: usize) -> Query {
        Query { max_size: Some(max_size), ..Query::default() }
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
        assert!(imbalance(example("gr-40-200"), bounded(10), 7) < 1.5);
    }

    #[test]
    fn parts_are_even_on_sparse_graphs_with_hubs_and_without() {
        let (mut rng, mut edges) = (seeded(8), vec![(0, 1)]);
        for v in 2..1500 {
            let (s, t) = edges[rng.random_range(0..edges.len())];
            edges.push((v, if rng.random() { s } else { t }));
        }
        assert!(imbalance(Graph::numbered(1500, &edges).unwrap(), bounded(4), 3) < 1.5);
        assert!(imbalance(grid(40, 40), bounded(5), 3) < 1.5);
    }

    #[test]
    fn a_part_lies_below_its_count() {
        assert_eq!("6/7".parse(), Ok(Part { index: 6, count: 7 }));
        assert!(
            ["7/7", "0/0", "-1/7", "3", "0/100001", "a/b"].iter().all(|text| text.parse::<Part>().is_err())
        );
    }
}
