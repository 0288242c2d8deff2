//! Decides whether a small connected set is a member, and looks at little of the graph to do so.
//!
//! A *bypass* is a path whose two ends lie in the set, and whose inner vertices do not. A geodesic that leaves the
//! set contains one. So the set is metric unless some bypass is shorter than the distance of its ends inside the
//! set, and convex unless one is at most as long. Four vertices of a 5-cycle are not metric: their ends are 3 apart
//! inside the set, and the fifth vertex is a bypass of length 2.
//!
//! Each pair costs one bidirectional breadth-first search, bounded by its distance inside the set. It always
//! extends the side with fewer arcs to follow, which avoids hubs. Near pairs come first, since they are the
//! cheapest to refute.

use super::MAX_SIZE;
use crate::query::{Condition, Filter};
use crate::search::bits::bits;
use crate::search::{Eliminator, Plan};
use crate::{Graph, Vertex};

/// About the nanoseconds of a test for an edge, and of following an arc.
pub(super) const EDGE_WORK: u64 = 12;
const ARC_WORK: u64 = 4;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Mark {
    Free,
    Member,
    /// Reached from this end of the bypass.
    Reached(u8),
}

pub(super) struct Checker<'a> {
    plan: &'a Plan,
    marks: Vec<Mark>,
    reached: [Vec<Vertex>; 2],
    eliminator: Eliminator,
    /// Grows by about the nanoseconds that checks take, and depends on their sets alone.
    pub work: u64,
}

/// Whether an edge joins `u` and `v`, at the cost of the one that is no hub.
#[inline]
pub(super) fn adjacent(graph: &Graph, u: Vertex, v: Vertex) -> bool {
    if graph.degree(u) < graph.degree(v) { graph.adjacent(u, v) } else { graph.adjacent(v, u) }
}

impl<'a> Checker<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        let marks = vec![Mark::Free; plan.graph().vertex_count()];
        Self { plan, marks, reached: Default::default(), eliminator: Eliminator::default(), work: 0 }
    }

    /// Whether the query asks for `set`, which is connected, of a size in the window, and holds nothing excluded.
    pub fn is_member(&mut self, set: &[Vertex]) -> bool {
        let (plan, query) = (self.plan, self.plan.query());
        query.include.iter().all(|v| set.contains(v))
            && query.weights.as_ref().is_none_or(|weights| weights.slack(set.iter().copied()).is_some())
            && match plan.condition() {
                Condition::SomePath => true,
                Condition::SomeGeodesic => !self.has_bypass(set, 1),
                Condition::EveryGeodesic => !self.has_bypass(set, 0),
            }
            && match plan.filter() {
                Filter::None => true,
                Filter::Accessible => self.eliminator.is_accessible(plan.graph(), set),
            }
    }

    /// Whether some bypass saves at least so many steps.
    fn has_bypass(&mut self, set: &[Vertex], saving: usize) -> bool {
        let mut edges = [0u64; MAX_SIZE];
        for (i, j) in (0..set.len()).flat_map(|j| (0..j).map(move |i| (i, j))) {
            let edge = u64::from(adjacent(self.plan.graph(), set[i], set[j]));
            (edges[i], edges[j]) = (edges[i] | edge << j, edges[j] | edge << i);
            self.work += EDGE_WORK;
        }
        set.iter().for_each(|&v| self.marks[v as usize] = Mark::Member);
        // Around each vertex, the others at this distance inside the set, and those no farther.
        let (mut spheres, mut balls) = (edges, edges);
        let found = (2..set.len()).any(|distance| {
            (0..set.len()).any(|i| {
                spheres[i] = bits(spheres[i]).fold(0, |next, j| next | edges[j]) & !balls[i] & !(1 << i);
                balls[i] |= spheres[i];
                let mut earlier = bits(spheres[i] & ((1 << i) - 1));
                distance - saving >= 2
                    && earlier.any(|j| self.are_joined([set[i], set[j]], distance - saving))
            })
        });
        set.iter().for_each(|&v| self.marks[v as usize] = Mark::Free);
        found
    }

    /// Whether a bypass of at most `longest` steps joins two members that are not adjacent.
    fn are_joined(&mut self, ends: [Vertex; 2], longest: usize) -> bool {
        let Self { plan, marks, reached, work, .. } = self;
        let graph = plan.graph();
        for (side, end) in ends.into_iter().enumerate() {
            marks[end as usize] = Mark::Reached(side as u8);
            reached[side].push(end);
        }
        // Where each side's frontier starts in `reached`, and how many arcs leave it.
        let (mut starts, mut arcs) = ([0, 0], ends.map(|end| graph.degree(end)));
        let found = (1..=longest).any(|length| {
            let side = usize::from(arcs[1] < arcs[0]);
            let (own, other) = (Mark::Reached(side as u8), Mark::Reached(1 - side as u8));
            let frontier = starts[side]..reached[side].len();
            *work += 4 * EDGE_WORK + ARC_WORK * arcs[side] as u64;
            (starts[side], arcs[side]) = (frontier.end, 0);
            for i in frontier {
                for &v in graph.neighbours(reached[side][i]) {
                    if marks[v as usize] == other {
                        return true;
                    } else if length < longest && marks[v as usize] == Mark::Free {
                        marks[v as usize] = own;
                        reached[side].push(v);
                        arcs[side] += graph.degree(v);
                    }
                }
            }
            false
        });
        reached.iter_mut().flat_map(|side| side.drain(..)).for_each(|v| marks[v as usize] = Mark::Free);
        ends.into_iter().for_each(|end| marks[end as usize] = Mark::Member);
        found
    }
}
