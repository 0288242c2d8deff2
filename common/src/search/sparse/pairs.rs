//! The sons of a row whose ones are a member, and that has room for two more. They are all final.
//!
//! The son for a simple branch v has as twos the other simple vertices, less those that clash with v, and with
//! those that v gains. Only the clashes and the gains are found, so counting a son does not cost its twos.
//! A branch that is not simple needs a neighbour that repairs it, and has a son without twos for each.

use super::geodesics::Geodesics;
use super::holding::Holding;
use super::list::List;
use super::node::{Node, State};
use super::ranked::Rank;
use super::shapes::Shapes;
use super::simple::Simple;
use super::star::Star;
use super::weights::SortedWeights;
use crate::search::{Batch, Keep};
use crate::shapes::Son;
use crate::{Vertex, Window};

pub(super) struct Pairs {
    /// The least size of a set.
    least: usize,
    /// The weight that the ones leave, if that can rule out a set, and then the weights of the simple vertices.
    slack: Option<u128>,
    weights: SortedWeights,
    /// Whether some near vertex is not simple.
    has_hard: bool,
    /// So many simple vertices, which are the last to be left, do not clash with each other.
    unclashing: usize,
    near: List,
    gains: List,
    clashes: List,
    /// The clashes that are counted, and not listed.
    unlisted: usize,
    star: Star,
    /// Whether `star` serves this row.
    has_star: bool,
    /// The branch that `clashes` belongs to.
    previous: Option<Rank>,
    /// The simple vertices in the order of the graph, once a son has been listed.
    in_order: Vec<(Vertex, Rank)>,
    is_clash: Vec<bool>,
    /// The sons that have yet to be credited to the simple vertices that are left.
    uncredited: i128,
    pub shapes: Shapes,
}

/// What a son is worked out from.
pub(super) struct Father<'a> {
    pub node: &'a Node,
    pub geodesics: Option<&'a mut Geodesics>,
    /// The simple vertices. Those that are branches come last, and the next of them last of all.
    pub simple: &'a mut Simple,
    pub holding: &'a mut Holding,
}

impl Pairs {
    pub fn new(window: Window, star: Star) -> Self {
        let (slack, weights, has_hard, unclashing, near, gains, clashes) = Default::default();
        let (unlisted, has_star, previous, in_order, is_clash, uncredited) = Default::default();
        Self {
            least: window.min,
            shapes: Shapes::new(window),
            slack,
            weights,
            has_hard,
            unclashing,
            near,
            gains,
            clashes,
            unlisted,
            star,
            has_star,
            previous,
            in_order,
            is_clash,
            uncredited,
        }
    }

    /// Starts on a row. The one before has been settled.
    pub fn open(&mut self, node: &Node, geodesics: Option<&Geodesics>, simple: &Simple, slack: Option<u128>) {
        (self.slack, self.previous, self.has_hard) = (slack, None, simple.len() < node.near().len());
        self.unclashing = geodesics.map_or(0, |geodesics| geodesics.count_unclashing(node, simple));
        self.has_star = self.unclashing < simple.len()
            && geodesics.is_some_and(|geodesics| self.star.open(node, geodesics, simple));
        self.in_order.clear();
        self.shapes.leave_row();
        if slack.is_some() {
            self.weights.set(simple.iter().map(|&v| node.graph.weight(v)));
        }
    }

    /// Credits the simple vertices that are left with the sons so far.
    #[inline]
    pub fn settle(&mut self, node: &Node, simple: &Simple, holding: &mut Holding) {
        match std::mem::take(&mut self.uncredited) {
            0 => {}
            sons if self.slack.is_none() => simple.iter().for_each(|&v| holding.add(v, sons)),
            _ => self.weights.settle(simple.iter().map(|&v| (v, node.graph.weight(v))), holding),
        }
    }

    /// Emits the sons for the branch `v`, which has just been made a zero. Returns the vertices looked at.
    #[inline]
    pub fn finish(&mut self, mut father: Father<'_>, v: Rank, batch: &mut Batch) -> usize {
        let (node, is_simple) = (father.node, father.simple.holds(v));
        if is_simple {
            father.simple.pop();
            let sons =
                self.slack.map_or(self.uncredited, |_| self.weights.remove(node.graph.weight(v)).into());
            if sons > 0 {
                father.holding.add(v, sons);
            }
        }
        let slack = match self.slack.map(|slack| slack.checked_sub(node.graph.weight(v))) {
            Some(None) => {
                (self.previous, self.has_star) = (None, false);
                return 1;
            }
            slack => slack.flatten(),
        };
        match &mut father.geodesics {
            None => self.find_far(node, v),
            Some(geodesics) if !is_simple => {
                geodesics.supposing(v, |geodesics| self.find_repairs(node, geodesics, v))
            }
            Some(geodesics) => geodesics.supposing(v, |geodesics| {
                self.find_gains(node, geodesics, father.simple, v, self.has_hard);
                let lists = slack.is_some() || self.shapes.lists_clashes(batch.keep);
                self.find_clashes((node, geodesics), father.simple, v, lists);
            }),
        }
        let looked_at = 4 * node.around(v).len() * node.ones().len() + self.star.take_work();
        if let Some(slack) = slack {
            self.gains.retain(|w| node.graph.weight(w) <= slack);
        }
        if is_simple {
            self.previous = Some(v);
            return looked_at + self.emit_son(father, v, slack, batch);
        }
        self.previous = None;
        for &w in self.gains.iter() {
            batch.push(&node.vertices(node.ones().iter().copied().chain([v, w])), &[]);
        }
        looked_at
    }

    /// Whether the simple vertex `v` gains anything.
    pub fn gains_any(&mut self, node: &Node, geodesics: &mut Geodesics, simple: &Simple, v: Rank) -> bool {
        geodesics.supposing(v, |geodesics| self.find_gains(node, geodesics, simple, v, true));
        !self.gains.is_empty()
    }

    #[inline(always)]
    fn find_far(&mut self, node: &Node, v: Rank) {
        self.gains.clear();
        self.gains.extend_quads_if(node.around(v), |w| node.state(w) == State::Far);
    }

    /// Sets `gains` to those of the simple vertex `v`, which `geodesics` supposes.
    #[inline]
    fn find_gains(
        &mut self,
        node: &Node,
        geodesics: &mut Geodesics,
        simple: &Simple,
        v: Rank,
        has_hard: bool,
    ) {
        self.find_far(node, v);
        geodesics.retain_passing_far(&mut self.gains);
        if has_hard {
            self.near.clear();
            self.near.extend_quads_if(node.around(v), |w| (node.state(w) == State::Near) & !simple.holds(w));
            geodesics.retain_passing_near(&mut self.near);
            self.gains.extend(&self.near);
        }
    }

    /// Finds the clashes of `v`, which `geodesics` supposes and has just left `simple`. Unless it `lists`, some
    /// may only be counted.
    #[inline]
    fn find_clashes(
        &mut self,
        (node, geodesics): (&Node, &mut Geodesics),
        simple: &mut Simple,
        v: Rank,
        lists: bool,
    ) {
        self.unlisted = 0;
        if simple.len() < self.unclashing {
            return self.clashes.clear();
        }
        if self.has_star {
            if let Some(unlisted) = self.star.pop_clashes((node, geodesics), v, lists, &mut self.clashes) {
                self.unlisted = unlisted;
                return;
            }
            (self.previous, self.has_star) = (None, false);
        }
        if !self.reuse_twin(node, v) {
            simple.find_clashes(node, geodesics, v, &mut self.clashes);
        }
    }

    /// Sets `gains` to the vertices that make a member with `v`, which `geodesics` supposes and is not simple.
    fn find_repairs(&mut self, node: &Node, geodesics: &mut Geodesics, v: Rank) {
        self.gains.clear();
        self.gains.extend_quads_if(node.around(v), |w| node.state(w) == State::Near);
        geodesics.retain_passing_near(&mut self.gains);
        self.gains.retain(|w| geodesics.is_repaired_by(w));
    }

    /// Twins clash with the same vertices. Between two hubs, finding those costs as much as a hub has neighbours.
    #[inline]
    fn reuse_twin(&mut self, node: &Node, v: Rank) -> bool {
        let is_twin = |u| node.graph.neighbours(u) == node.graph.neighbours(v);
        let reuses = self.clashes.last() == Some(&v) && self.previous.is_some_and(is_twin);
        if reuses {
            self.clashes.truncate(self.clashes.len() - 1);
        }
        reuses
    }

    #[inline]
    fn emit_son(&mut self, father: Father<'_>, v: Rank, slack: Option<u128>, batch: &mut Batch) -> usize {
        let Father { node, simple, holding, .. } = father;
        let kept = match slack {
            None => simple.len() - self.clashes.len() - self.unlisted,
            Some(slack) => {
                let light_clashes = self.clashes.iter().filter(|&&w| node.graph.weight(w) <= slack).count();
                self.weights.count_within(slack) - light_clashes
            }
        };
        let (size, twos, least) = (node.ones().len() + 1, kept + self.gains.len(), self.least);
        let is_by_shape = slack.is_none() && self.shapes.serves(batch.keep);
        if is_by_shape {
            let (around, gains, clashes) = (node.around(v).as_flattened(), &self.gains, &self.clashes);
            let son = Son { one: v, around, gains, clashes, inner_clashes: (node.ones()[0], self.unlisted) };
            self.shapes.add(node, simple, &son, batch);
        }
        if size + twos < least {
            return 0;
        }
        let ones = node.ones().iter().copied().chain([v]);
        if batch.keep.lists() && !is_by_shape && batch.keep != Keep::Vertices {
            batch.push(&node.vertices(ones), &self.twos(node, simple, slack));
            return simple.len();
        }
        batch.tally.add(size, twos, 1);
        if batch.keep == Keep::Vertices {
            ones.for_each(|one| holding.add(one, (twos + usize::from(size >= least)) as i128));
            self.gains.iter().for_each(|&w| holding.add(w, 1));
            let fits = |w: &&Rank| slack.is_none_or(|slack| node.graph.weight(**w) <= slack);
            self.clashes.iter().filter(fits).for_each(|&w| holding.add(w, -1));
            slack.into_iter().for_each(|slack| self.weights.credit_within(slack));
            self.uncredited += 1;
        }
        0
    }

    fn twos(&mut self, node: &Node, simple: &Simple, slack: Option<u128>) -> Vec<Vertex> {
        if self.in_order.is_empty() {
            self.in_order.extend(simple.iter().map(|&v| (node.graph.vertex(v), v)));
            self.in_order.sort_unstable();
        }
        self.is_clash.resize(node.graph.len(), false);
        self.clashes.iter().for_each(|&v| self.is_clash[v as usize] = true);
        let is_kept = |v: Rank| {
            simple.holds(v)
                && !self.is_clash[v as usize]
                && slack.is_none_or(|slack| node.graph.weight(v) <= slack)
        };
        let mut twos = Vec::with_capacity(simple.len() + self.gains.len());
        twos.extend(self.in_order.iter().filter(|&&(_, v)| is_kept(v)).map(|&(vertex, _)| vertex));
        self.clashes.iter().for_each(|&v| self.is_clash[v as usize] = false);
        twos.extend(self.gains.iter().map(|&v| node.graph.vertex(v)));
        // The stable sort, which finds the long run.
        twos.sort();
        twos
    }
}
