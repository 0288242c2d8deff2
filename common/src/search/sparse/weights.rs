//! The weights of a row's simple vertices, in order. Those that fit in a son are the first so many, so they are
//! counted, and credited with the son, without a look at each.

use super::holding::Holding;
use super::ranked::Rank;

#[derive(Default)]
pub(super) struct SortedWeights {
    weights: Vec<u128>,
    /// For each place, the sons that have yet to be credited to it and to all before it. Empty until there is one.
    sons: Vec<u32>,
}

impl SortedWeights {
    /// The weights before have been settled.
    pub fn set(&mut self, weights: impl Iterator<Item = u128>) {
        self.weights.clear();
        self.weights.extend(weights);
        self.weights.sort_unstable();
    }

    #[inline]
    pub fn count_within(&self, slack: u128) -> usize {
        self.weights.partition_point(|&weight| weight <= slack)
    }

    /// Notes one more son for each vertex that weighs at most `slack`.
    pub fn credit_within(&mut self, slack: u128) {
        self.sons.resize(self.weights.len(), 0);
        self.count_within(slack).checked_sub(1).into_iter().for_each(|last| self.sons[last] += 1);
    }

    /// Takes out a vertex of this weight, and returns the sons that have been noted for it.
    #[inline]
    pub fn remove(&mut self, weight: u128) -> u32 {
        let Ok(place) = self.weights.binary_search(&weight) else { return 0 };
        self.weights.remove(place);
        if self.sons.is_empty() {
            return 0;
        }
        let (sons, own) = (self.sons[place..].iter().sum(), self.sons.remove(place));
        place.checked_sub(1).into_iter().for_each(|before| self.sons[before] += own);
        sons
    }

    /// Credits the vertices that are left, which have these weights, with their sons.
    pub fn settle(&mut self, vertices: impl Iterator<Item = (Rank, u128)>, holding: &mut Holding) {
        (1..self.sons.len()).rev().for_each(|place| self.sons[place - 1] += self.sons[place]);
        vertices.for_each(|(v, weight)| holding.add(v, self.sons[self.count_within(weight) - 1].into()));
        self.sons.clear();
    }
}
