//! One step of the branch and bound: replaces a pending row by its sons.

use std::cmp::Reverse;
use std::sync::Arc;

use super::geodesics::Geodesics;
use super::node::Node;
use super::reach::Reach;
use super::relaxation::Relaxation;
use super::roots::Roots;
use super::{Pending, Problem, Rank, Ranking, Value};
use crate::query::Filter;
use crate::search::Eliminator;

/// In a graph of up to so many vertices, propagating zeros is worth its passes even for small sets.
const SMALL_GRAPH: usize = 128;
/// A row is bounded again before it branches, if the relaxation has fixed one in so many vertices of its region.
const RESTART_RATIO: usize = 8;

/// What becomes of a row that may hold a set of interest.
enum Split {
    /// It is stepped on again.
    Again,
    /// It has a son with this vertex, and one without.
    On(Rank),
    /// It has room for one vertex, and a son for each of these with the value that it brings. The best is last.
    Last(Vec<(Value, Reverse<Rank>)>),
}

pub(super) struct Stepper {
    pub node: Node,
    geodesics: Geodesics,
    reach: Reach,
    relaxation: Relaxation,
    roots: Roots,
    eliminator: Eliminator,
    joined: Vec<Rank>,
}

impl Stepper {
    pub fn new(problem: Arc<Problem>) -> Self {
        let (geodesics, reach, relaxation, roots, eliminator, joined) = Default::default();
        Self { node: Node::new(problem), geodesics, reach, relaxation, roots, eliminator, joined }
    }

    /// Pushes the sons of `row`, the most promising last.
    pub fn step(&mut self, row: Pending, ranking: &mut Ranking, rows: &mut Vec<Pending>) {
        if row.bound < ranking.least() {
            return;
        } else if row.ones.is_empty() {
            self.roots.split(&row, &mut self.node, &mut self.relaxation, ranking, rows);
            return;
        }
        let split = self.node.load(row).and_then(|()| self.examine(ranking));
        let mut row = self.node.unload();
        match split {
            None => {}
            Some(Split::Again) => rows.push(row),
            Some(Split::On(v)) => {
                row.share /= 2.0;
                let mut without = row.clone();
                without.zeros.push(v);
                row.ones.push(v);
                rows.extend([without, row]);
            }
            Some(Split::Last(sons)) => {
                let (share, first) = (row.share / sons.len() as f64, self.node.problem.allowed);
                rows.extend(sons.into_iter().map(|(bound, Reverse(v))| {
                    let ones = [&row.ones[..], &[v]].concat();
                    Pending { bound, share, first, ones, zeros: Vec::new(), ..row }
                }));
            }
        }
    }

    fn examine(&mut self, ranking: &mut Ranking) -> Option<Split> {
        let Self { node, geodesics, reach, joined, .. } = self;
        if node.problem.has_dominance {
            node.apply_dominance()?;
        }
        let repair = geodesics.repair(node)?;
        node.component(joined);
        if repair.is_none()
            && joined.len() == node.size()
            && node.need() == 0
            && node.value >= ranking.least()
        {
            let passes = match node.problem.plan.filter() {
                Filter::None => Some(true),
                Filter::Accessible => self.eliminator.try_accessible(&node.problem.plan, &node.vertices()),
            };
            node.work += 256 * std::mem::take(&mut self.eliminator.tried) as usize;
            match passes {
                Some(true) => ranking.offer(node.value, node.vertices()),
                Some(false) => {}
                None => return Some(Split::Again),
            }
        }
        let room = Some(node.room()).filter(|&room| room >= node.need().max(1))?;
        let is_large = room > node.problem.small_room;
        if is_large || node.problem.len() <= SMALL_GRAPH {
            geodesics.propagate_zeros(node)?;
        }
        reach.explore(node, joined, ranking.least())?;
        let mut bound = reach.bound(node)?;
        self.tighten(bound, ranking)?;

        let mut candidates = Vec::new();
        if is_large {
            let Self { node, reach, .. } = self;
            let (ones, zeros) = (node.size(), node.row.zeros.len());
            let relaxed;
            (relaxed, candidates) =
                self.relaxation.apply(node, reach.region.iter().map(|&(v, _)| v), ranking)?;
            bound = bound.min(relaxed);
            // Once vertices have been made ones, the ones themselves have yet to be offered.
            if node.size() > ones || RESTART_RATIO * (node.row.zeros.len() - zeros) >= reach.region.len() {
                node.row.bound = node.row.bound.min(node.problem.round_down(bound, node.size()));
                return Some(Split::Again);
            }
            reach.region.retain(|&(v, _)| node.is_free(v));
            self.tighten(bound, ranking)?;
        }
        self.choose(repair, &candidates, bound, ranking)
    }

    /// Takes a bound on the sets that hold more than the ones. Returns `None` if none of them can beat the floor.
    fn tighten(&mut self, bound: Value, ranking: &Ranking) -> Option<()> {
        let node = &mut self.node;
        node.row.bound = node.row.bound.min(node.problem.round_down(bound, node.size() + 1));
        let Some(floor) = ranking.floor().filter(|floor| node.row.bound <= floor.value.0) else {
            return Some(());
        };
        // At best a set ties with the floor. It then has the same size, and must have an earlier vertex.
        let more = floor.set.len().checked_sub(node.size()).filter(|_| node.row.bound == floor.value.0)?;
        let mut earliest: Vec<_> = self.reach.region.iter().map(|&(v, _)| node.problem.vertex(v)).collect();
        earliest.sort_unstable();
        let mut set = [earliest.get(..more)?, &node.vertices()].concat();
        set.sort_unstable();
        (set < floor.set).then_some(())
    }

    /// Where to branch, given the vertices that the relaxation suggests and the row's own `bound`.
    fn choose(
        &self,
        repair: Option<Rank>,
        candidates: &[Rank],
        bound: Value,
        ranking: &Ranking,
    ) -> Option<Split> {
        let Self { node, reach, .. } = self;
        let (room, is_free) = (node.room(), |v: &Rank| node.is_free(*v));
        let near = reach.region.iter().take_while(|&&(_, depth)| depth == 1);
        let near = near.map(|&(v, _)| (node.value + node.gain(v, room), Reverse(v)));
        if room == 1 {
            let mut sons: Vec<_> = near.filter(|&(value, _)| value >= ranking.least()).collect();
            sons.sort_unstable();
            return Some(Split::Last(sons));
        }
        let only_ties = node.problem.round_down(bound, node.size() + 1) == ranking.least();
        let earliest = || reach.region.iter().map(|&(v, _)| v).min_by_key(|&v| node.problem.vertex(v));
        let vertex = (repair.filter(is_free))
            .or_else(|| candidates.iter().copied().rfind(is_free).filter(|_| !only_ties))
            .or(reach.bridge.filter(is_free))
            .or_else(|| only_ties.then(earliest).flatten())
            .or_else(|| near.max().map(|(_, Reverse(v))| v));
        vertex.map(Split::On)
    }
}
