//! The simple vertices of a row whose ones are a member, and which of them clash.

use std::ops::Deref;

use super::geodesics::Geodesics;
use super::list::List;
use super::node::Node;
use super::ranked::Rank;
use super::walk::Walk;

/// Among more vertices than this, a walk may find the few that can clash sooner than a look at each.
const MANY: usize = 64;
/// Such a walk may follow one arc for every so many vertices.
const WALK_SHARE: usize = 8;

/// Some of the simple vertices, as a list and as a set.
pub(super) struct Simple {
    list: List,
    is_listed: Vec<bool>,
    walk: Walk,
    suspects: List,
    /// The vertices looked at, for the caller to take.
    pub work: usize,
}

impl Simple {
    pub fn new(ranks: usize) -> Self {
        let (list, walk, suspects) = Default::default();
        Self { list, is_listed: vec![false; ranks], walk, suspects, work: 0 }
    }

    /// Becomes all the simple vertices, in the order of `Node::near`.
    pub fn find(&mut self, node: &Node, geodesics: Option<&mut Geodesics>) {
        self.set(|list| {
            list.extend_if(node.near(), |v| node.is_free(v));
            geodesics.into_iter().for_each(|geodesics| geodesics.retain_passing(list));
        });
        self.work += node.near().len() * node.ones().len();
    }

    /// Becomes what `fill` puts in an empty list.
    pub fn set(&mut self, fill: impl FnOnce(&mut List)) {
        self.list.iter().for_each(|&v| self.is_listed[v as usize] = false);
        self.list.clear();
        fill(&mut self.list);
        self.list.iter().for_each(|&v| self.is_listed[v as usize] = true);
    }

    #[inline]
    pub fn pop(&mut self) -> Option<Rank> {
        let v = *self.list.last()?;
        self.list.truncate(self.list.len() - 1);
        self.is_listed[v as usize] = false;
        Some(v)
    }

    #[inline(always)]
    pub fn holds(&self, v: Rank) -> bool {
        self.is_listed[v as usize]
    }

    /// Whether a listed vertex clashes with `v`, which `geodesics` supposes.
    pub fn has_clash(&mut self, node: &Node, geodesics: &mut Geodesics, v: Rank) -> bool {
        let suspects = self.suspects(node, geodesics, v);
        geodesics.any_fails(suspects)
    }

    /// Sets `clashes` to the listed vertices that clash with `v`, which `geodesics` supposes.
    pub fn find_clashes(&mut self, node: &Node, geodesics: &mut Geodesics, v: Rank, clashes: &mut List) {
        match self.suspects(node, geodesics, v) {
            [] => clashes.clear(),
            suspects => geodesics.find_failing(suspects, clashes),
        }
    }

    /// Some listed vertices, with all that clash with `v`. A clash takes a short cut that avoids the ones. Around
    /// a hub that is a one, few vertices may have any, and then finding them must not cost the hub's degree.
    #[inline]
    fn suspects(&mut self, node: &Node, geodesics: &Geodesics, v: Rank) -> &[Rank] {
        let (graph, radius) = (&*node.graph, geodesics.longest_short_cut());
        if radius < 2 || graph.degree(v) == 1 {
            return &[];
        }
        if self.list.len() > MANY && graph.degree(v) * WALK_SHARE < self.list.len() {
            let (walk, is_outside) = (self.walk.start(graph, &[v]), |u| !node.ones().contains(&u));
            if walk.spread(graph, radius, self.list.len() / WALK_SHARE, is_outside) {
                self.work += walk.arcs();
                self.suspects.clear();
                self.suspects.extend_if(&walk.reached()[1..], |u| self.is_listed[u as usize]);
                return &self.suspects;
            }
        }
        self.work += self.list.len();
        &self.list
    }
}

impl Deref for Simple {
    type Target = [Rank];

    #[inline]
    fn deref(&self) -> &[Rank] {
        &self.list
    }
}
