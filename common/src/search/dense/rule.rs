//! What a family adds to the search with bitsets.

use super::set::Set;
use super::tables::Tables;
use crate::search::Plan;

/// A row, with what has been worked out about its ones.
#[derive(Clone, Copy)]
pub(super) struct Node<const W: usize, C> {
    pub ones: Set<W>,
    pub free: Set<W>,
    /// The neighbours of the ones.
    pub near: Set<W>,
    /// Simple vertices that are known to gain nothing. It stays empty where vertices can clash.
    pub idle: Set<W>,
    /// The number of ones.
    pub size: usize,
    /// How many more ones there is room for.
    pub budget: usize,
    pub carry: C,
}

impl<const W: usize, C> Node<W, C> {
    /// Makes `v` a one. There must be room for it.
    #[inline(always)]
    pub fn take(&mut self, tables: &Tables<W>, v: usize) {
        self.ones = self.ones.with(v);
        self.free = self.free.without(v);
        self.near |= tables.adjacent[v];
        self.size += 1;
        self.budget -= 1;
    }
}

/// What making a neighbour of the ones a one does to the free vertices.
#[derive(Clone, Copy)]
pub(super) struct Effect<const W: usize> {
    /// Exact for a simple vertex, like `clashes`, and of no use for any other.
    pub gains: Set<W>,
    pub clashes: Set<W>,
    /// A guess at how much the choice of this vertex settles further off. It only orders the branches.
    pub score: usize,
}

/// Finds a family's simple vertices, gains, clashes and repairs. A rule works incrementally: a row's *carry* is what
/// its sons inherit. That and the rule's own tables only save work: a row has the same sons when it is loaded afresh.
pub(super) trait Rule<const W: usize>: Send {
    type Carry: Copy + Send;
    /// Whether distances matter. If not, nothing clashes and there are no jumps.
    const GEODESIC: bool;
    /// What each gain or clash that a branch would settle adds to its score.
    const CONFLICT_SCORE: u32;
    /// Whether roots are better chosen by the geodesics through them than by degree.
    const CENTRAL_ROOTS: bool = false;

    fn new(plan: &Plan) -> Self;

    /// The carry of a row without ones, in a scope of `count` vertices.
    fn start(&mut self, count: usize) -> Self::Carry;

    /// Forgets the ones that were added since `carry` was made.
    fn back_to(&mut self, carry: &Self::Carry);

    /// Makes `v` a one, and perhaps a free vertex that it forces.
    fn add(&mut self, tables: &Tables<W>, node: &mut Node<W, Self::Carry>, v: usize);

    /// The simple vertices, if the ones are a member, perhaps after adding those that they force. If not,
    /// free vertices of which every member holds one: none if the row has no member.
    fn simple(&mut self, tables: &Tables<W>, node: &mut Node<W, Self::Carry>) -> Result<Set<W>, Set<W>>;

    fn effect(&self, tables: &Tables<W>, node: &Node<W, Self::Carry>, simple: Set<W>, v: usize) -> Effect<W>;

    /// What is left of `free` when `zero` is taken out, with the vertices that could not do without it.
    /// It starts from the free vertices that `simple` left, if there is room for three more ones.
    fn without(&self, tables: &Tables<W>, node: &Node<W, Self::Carry>, free: Set<W>, zero: usize) -> Set<W>;

    /// Whether a branch may stand two steps from the ones, since it forces whatever lies between.
    fn may_skip(&self) -> bool {
        false
    }
}
