//! Numbers the rooted subtrees of the universal cover, so that one can be drawn uniformly.
//!
//! Such a tree is a root, and for each of its vertices some neighbours other than the parent, as children. It
//! may pass a vertex of the graph twice, and that is what makes it easy to count. With `x` marking a vertex, the
//! *branches* that hang from `u` by the arc to `v` are
//!
//! ```text
//! branch(u, v) = x * product of (1 + branch(v, w)) over the neighbours w of v other than u.
//! ```
//!
//! Each vertex keeps that product over its first `i` neighbours and over its last `i`, for every `i`. These
//! count *forests*. One of each leaves out the parent, with no division, and a binary search in them finds the
//! next child.
//!
//! On the path a-b-c, `branch(b, c)` is `x` and `branch(a, b)` is `x + x^2`: b alone, or b with c.
//!
//! For sizes up to `k`, each arc takes `3k` numbers and `O(k^2)` steps. A tree is found from its rank in
//! `O(k (k + log degree))` steps.

use std::ops::Range;

use num_traits::{PrimInt, SaturatingMul};

use super::MAX_SIZE;
use super::cover::{Arc, Cover};
use crate::Vertex;
use crate::counting::{Halt, Meter};

/// The trees of a cover, counted in the narrowest integers that hold them.
pub(super) enum Trees {
    Narrow(Tables<u64>),
    Wide(Tables<u128>),
}

impl Trees {
    /// Fails if they are too many for 128 bits, or for the memory.
    pub fn count(cover: &Cover, meter: &mut Meter) -> Result<Self, Halt> {
        match Tables::count(cover, meter) {
            Err(Halt::TooWide) => Tables::count(cover, meter).map(Self::Wide),
            narrow => narrow.map(Self::Narrow),
        }
    }

    /// The number of rooted trees with so many vertices, of which there is at least one.
    pub fn of_size(&self, size: usize) -> u128 {
        match self {
            Self::Narrow(tables) => tables.of_size(size).into(),
            Self::Wide(tables) => tables.of_size(size),
        }
    }

    /// Shows `admit` each vertex of the tree with this size and rank, breadth first, with the position of its
    /// parent in that order (0 for the root too). Returns whether all were admitted, and stops if one is not.
    ///
    /// The order of a vertex's children depends only on which they are, and on its parent.
    #[inline]
    pub fn unrank(
        &self,
        cover: &Cover,
        size: usize,
        rank: u128,
        admit: impl FnMut(usize, Vertex) -> bool,
    ) -> bool {
        match self {
            Self::Narrow(tables) => tables.unrank(cover, size, rank as u64, admit),
            Self::Wide(tables) => tables.unrank(cover, size, rank, admit),
        }
    }
}

/// The end of a vertex's neighbours that a forest is counted from.
#[derive(Clone, Copy)]
enum End {
    First,
    Last,
}

impl End {
    const BOTH: [Self; 2] = [Self::First, Self::Last];

    /// The slot of the arc that has `i` others between it and this end.
    #[inline]
    fn arc(self, slots: &Range<usize>, i: usize) -> usize {
        match self {
            Self::First => slots.start + i,
            Self::Last => slots.end - 1 - i,
        }
    }
}

/// Each table has a layer for each size. Sums saturate, so if a total has not, every term of it is exact.
pub(super) struct Tables<N> {
    /// At the slot of an arc, its branches.
    branches: Vec<Vec<N>>,
    /// At slot `i` of a vertex, the forests on its `i` arcs at either end.
    forests: [Vec<Vec<N>>; 2],
    /// The trees with a forest of this size at the roots before each, and at all.
    before: Vec<Vec<N>>,
}

/// A branch that has yet to be unranked.
#[derive(Clone, Copy)]
struct Branch<N> {
    arc: Arc,
    size: usize,
    rank: N,
}

impl<N: PrimInt + SaturatingMul> Tables<N> {
    fn count(cover: &Cover, meter: &mut Meter) -> Result<Self, Halt> {
        let (slots, largest) = (cover.arcs.len(), *cover.sizes.end());
        meter.allow(largest * (3 * slots + cover.roots.len()) * size_of::<N>())?;
        let empty = || vec![vec![N::one(); slots]];
        let mut tables = Self { branches: vec![Vec::new()], forests: [empty(), empty()], before: Vec::new() };
        for size in 0..largest {
            if size > 0 {
                tables.add_branches(cover, size, meter)?;
                End::BOTH.into_iter().try_for_each(|end| tables.add_forests(cover, end, size, meter))?;
            }
            let (forests, mut before) = (&tables.forests[0][size], vec![N::zero()]);
            for (i, &root) in cover.roots.iter().enumerate() {
                before.push(before[i].saturating_add(forests[cover.slots(root).end]));
            }
            tables.before.push(before);
            if tables.of_size(size + 1) == N::max_value() {
                return Err(Halt::TooWide);
            }
        }
        Ok(tables)
    }

    fn add_branches(&mut self, cover: &Cover, size: usize, meter: &mut Meter) -> Result<(), Halt> {
        let mut layer = vec![N::zero(); cover.arcs.len()];
        for slots in cover.all_slots() {
            meter.spend(slots.len() * size)?;
            // The branches into this vertex, since they read its own slots.
            for (i, Arc { head: parent, back }) in cover.arcs[slots.clone()].iter().enumerate() {
                let ways = self.splits(&slots, i, size - 1).map(|(first, last)| first.saturating_mul(&last));
                layer[cover.slots(*parent).start + *back as usize] = ways.fold(N::zero(), N::saturating_add);
            }
        }
        self.branches.push(layer);
        Ok(())
    }

    fn add_forests(&mut self, cover: &Cover, end: End, size: usize, meter: &mut Meter) -> Result<(), Halt> {
        let mut layer = vec![N::zero(); cover.arcs.len()];
        for slots in cover.all_slots() {
            meter.spend(slots.len() * size)?;
            for (i, slot) in slots.clone().enumerate() {
                let ways =
                    self.joins(end, &slots, i, size).map(|(branch, rest)| branch.saturating_mul(&rest));
                layer[slot + 1] = ways.fold(layer[slot], N::saturating_add);
            }
        }
        self.forests[end as usize].push(layer);
        Ok(())
    }

    /// The ways to share `size` vertices between the forests before arc `i` and after it, by rising size of the first.
    #[inline]
    fn splits(&self, slots: &Range<usize>, i: usize, size: usize) -> impl Iterator<Item = (N, N)> {
        let ([first, last], before, after) = (&self.forests, slots.start + i, slots.end - 1 - i);
        first[..=size]
            .iter()
            .zip(last[..=size].iter().rev())
            .map(move |(first, last)| (first[before], last[after]))
    }

    /// The ways to share `size` vertices between a branch on arc `i` from the `end`, and a forest on the arcs
    /// nearer to that end, by rising size of the branch from 1.
    #[inline]
    fn joins(&self, end: End, slots: &Range<usize>, i: usize, size: usize) -> impl Iterator<Item = (N, N)> {
        let (arc, nearer) = (end.arc(slots, i), slots.start + i);
        let forests = self.forests[end as usize][..size].iter().rev();
        self.branches[1..]
            .iter()
            .zip(forests)
            .map(move |(branches, forests)| (branches[arc], forests[nearer]))
    }

    fn of_size(&self, size: usize) -> N {
        self.before[size - 1].last().copied().unwrap_or(N::zero())
    }

    fn unrank(
        &self,
        cover: &Cover,
        size: usize,
        rank: N,
        mut admit: impl FnMut(usize, Vertex) -> bool,
    ) -> bool {
        let before = &self.before[size - 1];
        let root = before.partition_point(|&trees| trees <= rank) - 1;
        let arc = Arc { head: cover.roots[root], back: 0 };
        let (mut queue, mut placed) = ([Branch { arc, size, rank: rank - before[root] }; MAX_SIZE], 1);
        if !admit(0, arc.head) {
            return false;
        }
        for parent in 0..size {
            let Branch { arc, size, rank } = queue[parent];
            if size == 1 {
                continue;
            }
            let (slots, back) = (cover.slots(arc.head), arc.back as usize);
            // The arcs, size and rank of the forest at either end.
            let forests = if parent == 0 {
                [(slots.len(), size - 1, rank), (0, 0, N::zero())]
            } else {
                let (taken, first, last) = choose(self.splits(&slots, back, size - 1), rank);
                [(back, taken, first), (slots.len() - 1 - back, size - 1 - taken, last)]
            };
            for (end, (mut arcs, mut left, mut rank)) in End::BOTH.into_iter().zip(forests) {
                while left > 0 {
                    // Forests are in the order of their arc that is farthest from the end.
                    let counts = &self.forests[end as usize][left][slots.start..][..arcs];
                    arcs = counts.partition_point(|&forests| forests <= rank) - 1;
                    let (more, own, rest) = choose(self.joins(end, &slots, arcs, left), rank - counts[arcs]);
                    let child = Branch { arc: cover.arcs[end.arc(&slots, arcs)], size: 1 + more, rank: own };
                    if !admit(parent, child.arc.head) {
                        return false;
                    }
                    (queue[placed], placed, left, rank) = (child, placed + 1, left - child.size, rest);
                }
            }
        }
        true
    }
}

/// Which term of a sum of products has this rank, and the rank in each of its factors.
#[inline]
fn choose<N: PrimInt>(terms: impl Iterator<Item = (N, N)>, mut rank: N) -> (usize, N, N) {
    for (term, (left, right)) in terms.enumerate() {
        match rank.checked_sub(&(left * right)) {
            Some(rest) => rank = rest,
            None => return (term, rank % left, rank / left),
        }
    }
    unreachable!("a rank is below its sum")
}
