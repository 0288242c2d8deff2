//! In how many sets each vertex lies, from rows.

use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;

use crate::rows::Tally;
use crate::search::Batch;
use crate::{BigUint, Vertex, Window};

/// A count, and the share of each vertex in it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ByVertex {
    /// The number of sets.
    pub sets: BigUint,
    /// For each vertex, the number of those sets that hold it.
    pub holding: Vec<BigUint>,
}

/// Adds up rows by vertex. [`super::by_vertex()`] uses it on a search; it serves for saved rows too.
#[derive(Debug, Clone)]
pub struct VertexTally {
    window: Window,
    tally: Tally,
    /// For each shape of row, the number of its sets that hold a given one, and a given two.
    shapes: FxHashMap<(usize, usize), [BigUint; 2]>,
    /// Sums of terms below 2^64, of which there are fewer than 2^64.
    small: Vec<u128>,
    large: Vec<BigUint>,
}

impl VertexTally {
    /// No rows yet, of a graph with so many vertices.
    pub fn new(vertices: usize, window: Window) -> Self {
        let (small, large) = (vec![0; vertices], vec![BigUint::ZERO; vertices]);
        Self { window, tally: Tally::default(), shapes: FxHashMap::default(), small, large }
    }

    /// Adds the rows of a batch that kept them.
    pub fn add(&mut self, batch: &Batch) {
        let Self { window, tally, shapes, small, large } = self;
        let sets = |ones, twos| Tally::of_one_row(ones, twos).sets(*window);
        let mut credit = |vertices: &[Vertex], sets: &BigUint| match sets.to_u64() {
            Some(sets) => vertices.iter().for_each(|&v| small[v as usize] += u128::from(sets)),
            None => vertices.iter().for_each(|&v| large[v as usize] += sets),
        };
        for row in batch.rows.iter() {
            let (ones, twos) = (row.ones.len(), row.twos.len());
            let [with_one, with_two] = shapes
                .entry((ones, twos))
                .or_insert_with(|| [sets(ones, twos), sets(ones + 1, twos.saturating_sub(1))]);
            credit(row.ones, with_one);
            credit(row.twos, with_two);
        }
        for &(v, sets) in &batch.holding {
            match u64::try_from(sets) {
                Ok(_) => small[v as usize] += sets,
                Err(_) => large[v as usize] += sets,
            }
        }
        tally.merge(&batch.tally);
    }

    /// The counts of all rows added.
    pub fn finish(self) -> ByVertex {
        let holding = self.large.into_iter().zip(self.small).map(|(large, small)| large + small).collect();
        ByVertex { sets: self.tally.sets(self.window), holding }
    }
}
