//! A *summary* is what a finished part of the graph shows to the rest: a few outcomes, and the count of each.
//!
//! | the summary of | has the outcomes |
//! |---|---|
//! | a vertex, with the blocks below it | empty; holds the vertex; not empty but without it, so nothing can be added |
//! | the components so far | empty; not empty, so nothing can be added |
//! | a subtree of a tree decomposition | each way in which its ones hold and join the vertices of its separator |
//!
//! Under a bound on weight, each outcome comes once for each weight.

use std::ops::Range;
use std::sync::Arc;

use super::states::Span;
use crate::Vertex;
use crate::counting::diagram::{Origin, TAKEN};
use crate::counting::sizes::Sizes;
use crate::counting::table::{Shape, StateId, Table};
use crate::search::Plan;
use crate::search::task::Conditions;

/// The flag of a state with a one.
pub(super) const NONEMPTY: u8 = 1;
/// The flag of a state in which the cut vertex above the block is a one.
pub(super) const TOP: u8 = 2;
/// The flag of a state that stays within the bound on weight whatever is added. Its weight is then zero.
pub(super) const LIGHT: u8 = 4;

/// What all steps of a sweep share.
pub(super) struct Job {
    pub plan: Arc<Plan>,
    pub sizes: Sizes,
    /// Whether the steps are kept, for a walk backward.
    pub records: bool,
    /// Those of its task. They restrict the outcomes of a vertex, and change no block and no decomposition.
    pub conditions: Conditions,
    /// The vertices that are not excluded.
    pub whole: Extent,
    /// The tables of a vertex: where it is counted, and where it is only looked at.
    counted: Arc<Table>,
    uncounted: Arc<Table>,
}

/// The vertices whose ones a table counts.
#[derive(Clone, Copy, Default)]
pub(super) struct Extent {
    pub vertices: usize,
    /// Their weight together, which saturates.
    pub weight: u128,
}

impl Extent {
    pub fn plus(self, other: Self) -> Self {
        Self { vertices: self.vertices + other.vertices, weight: self.weight.saturating_add(other.weight) }
    }
}

/// A table, with what the next step must know of it.
#[derive(Clone)]
pub(super) struct Counts {
    pub table: Arc<Table>,
    /// The sum of all counts is at most 2 to this power.
    pub bits: usize,
    pub extent: Extent,
}

impl Counts {
    /// The counts of the products with all of `factors`, but with no state in the table yet. The bound on the bits is
    /// measured anew before it costs a limb.
    pub fn times<'a>(&self, factors: impl Iterator<Item = &'a Self>, job: &Job) -> Self {
        let (more, extent) = factors.fold((0, self.extent), |(bits, extent), factor| {
            (bits + factor.bits, extent.plus(factor.extent))
        });
        let (mut bits, limbs) = (self.bits + more, self.table.shape.limbs);
        if bits / 64 >= limbs {
            bits = self.bits.min(self.table.bits()) + more;
        }
        let shape = Shape { buckets: job.sizes.buckets(extent.vertices), limbs: limbs.max(bits / 64 + 1) };
        Self { table: Arc::new(Table { shape, shards: Vec::new() }), bits, extent }
    }
}

#[derive(Clone)]
pub(super) struct Outcome {
    pub id: StateId,
    pub flags: u8,
    pub span: Span,
    pub weight: u128,
    /// Its range of `Summary::parts`.
    pub parts: Range<usize>,
}

pub(super) struct Summary {
    pub outcomes: Vec<Outcome>,
    /// Components of ones, each as the set of its places in the separator.
    pub parts: Vec<u64>,
    pub counts: Counts,
    pub origin: Origin,
}

impl Job {
    pub fn new(plan: &Arc<Plan>, sizes: Sizes, records: bool, conditions: Conditions) -> Self {
        let [counted, uncounted] = [1, 0].map(|size| Arc::new(Table::of_single_sets(sizes, &[0, size])));
        let mut job = Self {
            plan: plan.clone(),
            sizes,
            records,
            conditions,
            whole: Extent::default(),
            counted,
            uncounted,
        };
        let vertices = plan.graph().vertices().filter(|&v| !job.is_excluded(v));
        job.whole = vertices.map(|v| job.extent(v)).fold(Extent::default(), Extent::plus);
        job
    }

    pub fn is_excluded(&self, v: Vertex) -> bool {
        self.plan.query().exclude.binary_search(&v).is_ok()
    }

    pub fn is_included(&self, v: Vertex) -> bool {
        self.plan.query().include.binary_search(&v).is_ok()
    }

    /// Whether all that matters of `v` is that it adds one to the size of a set.
    pub fn is_plain(&self, v: Vertex) -> bool {
        !self.records && self.max_weight().is_none() && !self.is_included(v) && !self.conditions.contains(v)
    }

    pub fn max_weight(&self) -> Option<u128> {
        self.plan.query().weights.as_ref().map(|weights| weights.max)
    }

    /// A state without its weight.
    #[inline]
    pub fn unweighted<'a>(&self, state: &'a [u64]) -> &'a [u64] {
        &state[..state.len() - if self.plan.query().weights.is_some() { 2 } else { 0 }]
    }

    /// The summary of no vertex at all.
    pub fn nothing(&self) -> Summary {
        let table = Arc::new(Table::of_single_sets(self.sizes, &[0]));
        let counts = Counts { table, bits: 0, extent: Extent::default() };
        Summary { outcomes: vec![no_one()], parts: Vec::new(), counts, origin: Origin::Constant }
    }

    /// The summary of `v` alone. Each vertex is counted in one pass, and other passes only ask whether it is a one.
    pub fn vertex(&self, v: Vertex, is_counted: bool) -> Summary {
        let (table, extent, origin) = match is_counted {
            true => (self.counted.clone(), self.extent(v), Origin::Vertex(v)),
            false => (self.uncounted.clone(), Extent::default(), Origin::Constant),
        };
        let span = Span { least: is_counted.into(), most: is_counted.into() };
        let taken = Outcome { id: TAKEN, flags: NONEMPTY | TOP, span, weight: extent.weight, parts: 0..0 };
        let left_out = Some(no_one()).filter(|_| !self.is_included(v) && !self.conditions.ones.contains(&v));
        let outcomes =
            left_out.into_iter().chain(Some(taken).filter(|_| !self.conditions.zeros.contains(&v))).collect();
        Summary { outcomes, parts: Vec::new(), counts: Counts { table, bits: 1, extent }, origin }
    }

    fn extent(&self, v: Vertex) -> Extent {
        let weight = self.plan.query().weights.as_ref().map_or(0, |weights| weights.of[v as usize]);
        Extent { vertices: 1, weight }
    }
}

fn no_one() -> Outcome {
    Outcome { id: StateId(0), flags: 0, span: Span::default(), weight: 0, parts: 0..0 }
}

impl Summary {
    pub fn bytes(&self) -> usize {
        size_of_val(&self.outcomes[..]) + size_of_val(&self.parts[..]) + self.counts.table.bytes()
    }
}
