//! Rows without ones. A set's *root* is its first rank, which has its highest potential. Such a row has two sons: the
//! sets of the first root that may beat the floor, and those of all later roots.
//!
//! Potentials alone bound the sets of a root well if those are small. If they may be large, one dual ascent on all free
//! vertices bounds the sets of every root at once. That rules out most roots, and gives a useful bound if the search is
//! stopped early. The ascent is run again from time to time, as the earlier roots fall away.

use super::node::Node;
use super::relaxation::Relaxation;
use super::{INFINITE, Pending, Problem, Rank, Ranking, Value};

/// The rest of the search does so many times the work of these ascents.
const SEARCH_PER_ASCENT: usize = 3;

/// What one stack knows of the roots. It holds for any row and any floor.
#[derive(Default)]
pub(super) struct Roots {
    /// For each root, a bound on its sets. It is empty until the first ascent.
    own: Vec<Value>,
    /// The highest of those from each root on.
    onward: Vec<Value>,
    /// The work that the node will have done when the next ascent is due.
    due: usize,
}

impl Roots {
    /// Pushes the sons of a row without ones.
    pub fn split(
        &mut self,
        row: &Pending,
        node: &mut Node,
        relaxation: &mut Relaxation,
        ranking: &mut Ranking,
        rows: &mut Vec<Pending>,
    ) -> Option<()> {
        let problem = node.problem.clone();
        if row.first == 0 && problem.plan.window().min == 0 {
            ranking.offer(0, Vec::new());
        }
        let by_potential = |first| Some(problem.round_down(problem.bound_from(first)?, 1).min(row.bound));
        by_potential(row.first).filter(|_| !loses_every_tie(&problem, row.first, ranking))?;
        if problem.max_size / 2 > problem.small_room && node.work >= self.due {
            self.tighten(row.first, node, relaxation);
        }
        let bound = |first: Rank, known: &[Value]| {
            let known = known.get(first as usize).map_or(INFINITE, |&known| problem.round_down(known, 1));
            Some(by_potential(first)?.min(known)).filter(|&bound| bound >= ranking.least())
        };
        let mut roots = (row.first..).take_while(|&root| bound(root, &self.onward).is_some());
        let (root, own) = roots.find_map(|root| Some((root, bound(root, &self.own)?)))?;
        let (first, share) = (root + 1, row.share / 2.0);
        rows.extend(bound(first, &self.onward).map(|bound| Pending {
            bound,
            share,
            first,
            ..Pending::default()
        }));
        rows.push(Pending { bound: own, share, first, ones: vec![root], ..Pending::default() });
        Some(())
    }

    fn tighten(&mut self, first: Rank, node: &mut Node, relaxation: &mut Relaxation) {
        let start = node.work;
        self.own.resize(node.problem.allowed as usize, INFINITE);
        if node.load(Pending { first, ..Pending::default() }).is_some() {
            relaxation.bound_roots(node, &mut self.own[first as usize..]);
        }
        node.unload();
        self.onward.clone_from(&self.own);
        (1..self.own.len()).rev().for_each(|v| self.onward[v - 1] = self.onward[v - 1].max(self.onward[v]));
        self.due = node.work + SEARCH_PER_ASCENT * (node.work - start);
    }
}

/// Whether the ranks from `first` on can reach the floor only with vertices of the highest potential, all of which
/// come after the floor's first vertex. Without scores, this ends the search after its first roots.
fn loses_every_tie(problem: &Problem, first: Rank, ranking: &Ranking) -> bool {
    let (potentials, Some(floor)) = (&problem.potentials()[first as usize..], ranking.floor()) else {
        return false;
    };
    let equal = potentials.partition_point(|&potential| potential == potentials[0]);
    problem.bound_from(first) == Some(floor.value.0)
        && floor.set.len() <= equal
        && floor.set.first().is_none_or(|&v| v < problem.vertex(first))
}
