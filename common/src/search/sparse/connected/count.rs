//! Counts the connected sets of a row: branches on every near vertex until three more ones are left, and leaves
//! those to the `formulas`.

use super::formulas::Formulas;
use crate::Window;
use crate::rows::Tally;
use crate::search::sparse::holding::Holding;
use crate::search::sparse::list::List;
use crate::search::sparse::node::{Free, Node, State};
use crate::search::sparse::ranked::{Rank, Ranked};
use crate::search::{Batch, Keep};

/// The arcs after which the sums are settled, long before any can overflow.
const UNSETTLED: usize = 1 << 26;
/// So many arcs of a count by vertex are charged as one. Every pause settles the notes, at a cost that is in step
/// with the graph, so pauses should be rare.
const NOTED_ARCS: usize = 32;

pub(in crate::search::sparse) struct Counter {
    window: Window,
    formulas: Formulas,
    /// The first rank and the trail that the formulas have been told of.
    first: Rank,
    trail: Vec<Rank>,
    /// The near vertices of each level, which end where the list does.
    near: List,
    /// Since the last settling: the sets with a far vertex that are one short of the bound, those that reach it,
    /// and the arcs followed.
    pairs: u64,
    triples: u128,
    arcs: usize,
}

impl Counter {
    pub fn new(graph: &Ranked, window: Window) -> Self {
        let (first, trail, near, pairs, triples, arcs) = Default::default();
        Self { window, formulas: Formulas::new(graph), first, trail, near, pairs, triples, arcs }
    }

    /// Counts the sets of `node`, whose ones are connected and leave room for three or more. Returns the work
    /// to charge, in arcs.
    pub fn count(&mut self, node: &mut Node, holding: &mut Holding, batch: &mut Batch) -> usize {
        self.near.clear();
        self.near.extend(node.near());
        let size = node.ones().len();
        if batch.keep == Keep::Vertices {
            self.formulas.prepare_notes();
            self.follow::<true>(node, holding);
            let sets = self.grow::<true>(&mut node.free(), size, 0, holding, &mut batch.tally);
            node.ones().iter().for_each(|&v| holding.add(v, sets));
        } else {
            self.follow::<false>(node, holding);
            self.grow::<false>(&mut node.free(), size, 0, holding, &mut batch.tally);
        }
        let arcs = self.formulas.take_arcs();
        self.arcs += arcs;
        if self.arcs > UNSETTLED {
            self.settle(node, holding, &mut batch.tally);
        }
        if batch.keep == Keep::Vertices { arcs / NOTED_ARCS } else { arcs }
    }

    /// Adds what has been counted to the tally, and to `holding`.
    pub fn settle(&mut self, node: &mut Node, holding: &mut Holding, tally: &mut Tally) {
        let (pairs, triples) = (std::mem::take(&mut self.pairs), std::mem::take(&mut self.triples));
        super::add_last_sizes(tally, self.window, pairs, triples);
        if self.formulas.has_notes() {
            self.follow::<true>(node, holding);
            self.formulas.settle(&node.free(), holding);
        }
        self.arcs = 0;
    }

    /// Counts the row with `size` ones whose near vertices are `near` from `start` on. If `BY_VERTEX`, credits its
    /// free vertices, and returns the number of its sets.
    #[inline(always)]
    fn grow<const BY_VERTEX: bool>(
        &mut self,
        free: &mut Free,
        size: usize,
        start: usize,
        holding: &mut Holding,
        tally: &mut Tally,
    ) -> i128 {
        if size + 3 < self.window.max {
            return self.branch::<BY_VERTEX>(free, size, start, holding, tally);
        }
        let near = &self.near[start..];
        let far = self.formulas.sum::<BY_VERTEX>(free, near);
        self.pairs += far.pairs;
        self.triples += u128::from(far.triples);
        tally.add(size, near.len(), u64::from(size + near.len() >= self.window.min));
        let wanted = [0, 1, 2].map(|more| size + more >= self.window.min);
        if BY_VERTEX { self.formulas.credit(free, near, far, wanted, holding) } else { 0 }
    }

    fn branch<const BY_VERTEX: bool>(
        &mut self,
        free: &mut Free,
        size: usize,
        start: usize,
        holding: &mut Holding,
        tally: &mut Tally,
    ) -> i128 {
        let (end, is_wanted) = (self.near.len(), size >= self.window.min);
        tally.add(size, 0, is_wanted.into());
        let mut sets = is_wanted.into();
        for i in start..end {
            let v = self.near[i];
            free.set(v, State::Fixed);
            let around = free.around(v);
            self.formulas.change::<BY_VERTEX>(v, around, -1, holding);
            free.reach(around, &mut self.near);
            let with_v = self.grow::<BY_VERTEX>(free, size + 1, i + 1, holding, tally);
            free.leave(&mut self.near, end);
            if BY_VERTEX {
                holding.add(v, with_v);
                sets += with_v;
            }
        }
        for &v in &self.near[start..] {
            free.set(v, State::Near);
            self.formulas.change::<BY_VERTEX>(v, free.around(v), 1, holding);
        }
        sets
    }

    /// Tells the formulas what has been fixed and freed since they were last used.
    fn follow<const BY_VERTEX: bool>(&mut self, node: &mut Node, holding: &mut Holding) {
        let (unchanged, graph) = (node.take_unchanged(), &*node.graph);
        let mut change = |v, by| self.formulas.change::<BY_VERTEX>(v, graph.quads(v), by, holding);
        // The last root leaves the trail, but as a rule stays fixed.
        let stays = self.trail.get(unchanged) == Some(&self.first) && self.first < node.first();
        let freed = self.trail.drain(unchanged..).skip(stays.into());
        freed.chain(node.first()..self.first).for_each(|v| change(v, 1));
        (self.first + Rank::from(stays)..node.first())
            .chain(node.trail()[unchanged..].iter().copied())
            .for_each(|v| change(v, -1));
        self.trail.extend_from_slice(&node.trail()[unchanged..]);
        self.first = node.first();
    }
}
