//! The simple vertices of a row whose ones are a member, and which of them clash.
//!
//! The clashes of a vertex v are found in the cheapest of three ways, which all give the same.
//!
//! | way | costs | serves |
//! |---|---|---|
//! | look up each simple vertex in the ball around v | the simple vertices | most rows |
//! | walk from v along the paths that avoid the ones | those paths | a hub whose neighbours seldom meet, and graphs too large for the cache |
//! | ask the `star` of the root | its degree, over 64 | the last two levels, where the root is a hub |

use std::ops::Deref;

use super::geodesics::Geodesics;
use super::list::List;
use super::node::Node;
use super::ranked::Rank;
use super::walk::Walk;
use crate::search::bits;

/// A walk may follow one arc for every so many simple vertices.
const WALK_SHARE: usize = 32;
/// It may follow so many, rather than bring in a ball at the cost of another.
const WALK_UNCACHED: usize = 256;

/// Some of the simple vertices, as a list and as a set.
pub(super) struct Simple {
    list: List,
    set: Vec<u64>,
    walk: Walk,
    suspects: List,
    /// The vertices looked at, for the caller to take.
    pub work: usize,
}

impl Simple {
    pub fn new(ranks: usize) -> Self {
        let (list, walk, suspects) = Default::default();
        Self { list, set: bits::empty(ranks), walk, suspects, work: 0 }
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
        self.list.iter().for_each(|&v| self.set[v as usize / 64] = 0);
        self.list.clear();
        fill(&mut self.list);
        self.list.iter().for_each(|&v| bits::insert(&mut self.set, v));
    }

    #[inline]
    pub fn pop(&mut self) -> Option<Rank> {
        let v = *self.list.last()?;
        self.list.truncate(self.list.len() - 1);
        bits::remove(&mut self.set, v);
        Some(v)
    }

    #[inline(always)]
    pub fn holds(&self, v: Rank) -> bool {
        bits::has(&self.set, v)
    }

    /// Whether a listed vertex clashes with `v`, which `geodesics` supposes.
    pub fn has_clash(&mut self, node: &Node, geodesics: &mut Geodesics, v: Rank) -> bool {
        let is_narrowed = self.find_suspects(node, geodesics, v);
        let suspects = if is_narrowed { &self.suspects } else { &self.list };
        self.work += suspects.len();
        geodesics.any_fails(suspects)
    }

    /// Sets `clashes` to the listed vertices that clash with `v`, which `geodesics` supposes.
    #[inline]
    pub fn find_clashes(&mut self, node: &Node, geodesics: &mut Geodesics, v: Rank, clashes: &mut List) {
        let is_narrowed = self.find_suspects(node, geodesics, v);
        let suspects = if is_narrowed { &self.suspects } else { &self.list };
        self.work += suspects.len();
        geodesics.find_failing(suspects, clashes);
    }

    /// Returns whether it is cheap to list the simple vertices that `v` has a short cut to, or a few more.
    #[inline]
    fn find_suspects(&mut self, node: &Node, geodesics: &Geodesics, v: Rank) -> bool {
        let (graph, radius) = (&*node.graph, geodesics.longest_short_cut());
        self.suspects.clear();
        if radius < 2 || graph.degree(v) == 1 || self.list.is_empty() {
            return true;
        }
        let arcs = (self.list.len() / WALK_SHARE).max(if geodesics.keeps_ball() { 0 } else { WALK_UNCACHED });
        if 2 * graph.degree(v) > arcs {
            return false;
        }
        let is_whole =
            self.walk.start(graph, node.ones()).start_again(&[v]).spread(graph, radius, arcs, |_| true);
        if is_whole {
            self.suspects.extend_if(self.walk.reached(), |u| bits::has(&self.set, u));
        }
        self.work += self.walk.arcs();
        is_whole
    }
}

impl Deref for Simple {
    type Target = [Rank];

    #[inline]
    fn deref(&self) -> &[Rank] {
        &self.list
    }
}
