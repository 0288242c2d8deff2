//! The *region* of a row: the free vertices that a set which beats the floor can reach. And a bound from it.
//!
//! The *room* is the most vertices that may still be added, and the *cap* is the highest potential of a free vertex. If
//! every added vertex had that potential, the set would beat the floor by at most the *margin*. Each vertex that is
//! taken uses up its *deficit* of that margin: the cap less its potential. A member is connected, so each of its
//! vertices ends a path from the ones that keeps within the room, the margin and the bound on weight. Bellman-Ford
//! passes find those paths. With room for over 64 vertices they check only the length. Neighbours come in order of
//! rising deficit, so with a high floor a hub costs only its few good neighbours.
//!
//! A member can be grown so that its i-th new vertex lies within i steps of the ones. To take the best such vertex for
//! each i in turn is the greedy algorithm on a matroid, so no member gains more.
//!
//! With room for two, neighbours that gain 1 and -4, and vertices two steps away that gain 5 and 3, the bound is
//! 1 + 5. The cost is that of the arcs in the region, times the room at worst.

use std::collections::BinaryHeap;

use super::node::Node;
use super::{INFINITE, Rank, Value};

/// With more room than this, paths are judged by their length alone. The margin is then too wide to matter.
const MAX_CHECKED_ROOM: usize = 64;

/// A vertex of the region or a one, with the least of each measure over the paths to it.
#[derive(Clone, Copy)]
struct Label {
    vertex: Rank,
    /// The free vertices on the path.
    depth: usize,
    deficit: Value,
    weight: u128,
    /// One more than the last pass that it was listed for.
    pass: usize,
}

#[derive(Default)]
pub(super) struct Reach {
    /// The region, nearest first, each vertex with its depth.
    pub region: Vec<(Rank, usize)>,
    /// If the ones are not connected, a free vertex on a shortest path between two of their components.
    pub bridge: Option<Rank>,
    /// The fewest vertices that join the farthest one on.
    gap: usize,
    labels: Vec<Label>,
    /// One more than each vertex's position among the labels, or 0.
    places: Vec<u32>,
    passes: [Vec<u32>; 2],
    heap: BinaryHeap<Value>,
}

/// The cap, and the margin over `least`.
fn margin(node: &Node, room: usize, least: Value) -> Option<(Value, Value)> {
    let (problem, need) = (&*node.problem, node.need().max(1));
    let cap = *problem.potentials().get(node.row.first as usize)?;
    let halves: Value = node.row.ones.iter().map(|&v| problem.half_edges(v, room)).sum();
    let filled = cap.saturating_mul(if cap > 0 { room } else { need } as Value).clamp(-INFINITE, INFINITE);
    Some((cap, node.value + halves + filled - least))
}

/// The least that a vertex must gain for a set to have the value `least`, if the rest of the room gains all it can.
/// With positive edges this says far more than the margin, whose potentials allow for edges that no longer fit.
fn least_gain(node: &Node, room: usize, least: Value) -> Option<Value> {
    let cap = node.problem.cap(room)?.max(0);
    let near = node.row.ones.iter().flat_map(|&v| node.problem.neighbours(v)).filter(|&&v| node.is_free(v));
    let mut best: Vec<_> = near.map(|&v| (node.gain(v, room), v)).filter(|&(gain, _)| gain > cap).collect();
    best.sort_unstable();
    best.dedup();
    let others = best.iter().rev().map(|&(gain, _)| gain).chain(std::iter::repeat(cap));
    Some(least - node.value - others.take(room - 1).sum::<Value>())
}

impl Reach {
    /// Finds the region of the sets that hold more than the ones, and have at least the value `least`. `joined` is a
    /// component of the ones. Returns `None` if there are no such sets.
    pub fn explore(&mut self, node: &mut Node, joined: &[Rank], least: Value) -> Option<()> {
        let (room, is_connected) = (node.room(), joined.len() == node.size());
        let ((cap, margin), checks_margin) = (margin(node, room, least)?, room <= MAX_CHECKED_ROOM);
        if margin < 0 {
            return None;
        }
        let least_gain = least_gain(node, room, least);
        let Self { labels, places, passes: [current, next], .. } = self;
        let (problem, mut work) = (&*node.problem, 0);
        places.resize(problem.len(), 0);
        labels.drain(..).for_each(|label| places[label.vertex as usize] = 0);
        labels.extend(joined.iter().map(|&vertex| Label {
            vertex,
            depth: 0,
            deficit: 0,
            weight: 0,
            pass: 1,
        }));
        joined.iter().zip(1..).for_each(|(&v, place)| places[v as usize] = place);
        next.clear();
        next.extend(0..joined.len() as u32);
        self.bridge = None;

        // Ones take no room, so a pass goes on through those that it comes to.
        for pass in 0..room + usize::from(!is_connected) {
            std::mem::swap(current, next);
            next.clear();
            let mut done = 0;
            while let Some(from) = current.get(done).map(|&place| labels[place as usize]) {
                done += 1;
                for &vertex in problem.neighbours(from.vertex) {
                    work += 1;
                    let mut label = Label { vertex, depth: pass, pass: pass + 1, ..from };
                    let is_free = node.is_free(vertex);
                    if is_free && pass < room {
                        if least_gain.is_some_and(|least| node.gain(vertex, room) < least) {
                            continue;
                        }
                        (label.depth, label.pass) = (pass + 1, pass + 2);
                        if checks_margin {
                            label.deficit += cap - problem.potentials()[vertex as usize];
                            label.weight = label.weight.saturating_add(problem.weight(vertex));
                        }
                        if label.deficit > margin && is_connected {
                            break;
                        } else if label.deficit > margin || label.weight > node.slack {
                            continue;
                        }
                    } else if is_connected || !node.is_one(vertex) {
                        continue;
                    }
                    let (place, list) =
                        (&mut places[vertex as usize], if is_free { &mut *next } else { &mut *current });
                    let Some(known) = place.checked_sub(1).map(|place| &mut labels[place as usize]) else {
                        list.push(labels.len() as u32);
                        labels.push(label);
                        *place = labels.len() as u32;
                        self.bridge = self.bridge.or((!is_free).then_some(from.vertex));
                        continue;
                    };
                    if label.deficit < known.deficit || label.weight < known.weight {
                        known.deficit = known.deficit.min(label.deficit);
                        known.weight = known.weight.min(label.weight);
                        // A one may have been passed through already, with its worse label.
                        if std::mem::replace(&mut known.pass, label.pass) != label.pass || !is_free {
                            list.push(*place - 1);
                        }
                    }
                }
            }
            if next.is_empty() {
                break;
            }
        }
        node.work += work + labels.len();
        let depth = |&v: &Rank| Some(labels[places[v as usize].checked_sub(1)? as usize].depth);
        self.gap = node.row.ones.iter().try_fold(0, |gap, v| Some(depth(v)?.max(gap)))?;
        self.region.clear();
        let free = labels.iter().filter(|label| node.is_free(label.vertex));
        self.region.extend(free.map(|label| (label.vertex, label.depth)));
        node.row.first = self.region.iter().map(|&(v, _)| v).min()?;
        Some(())
    }

    /// The most that a vertex of the region adds to a set, given the edge that joins it on.
    pub fn gain(node: &Node, (v, depth): (Rank, usize), room: usize, is_connected: bool) -> Value {
        node.gain(v, room) + if depth > 1 && is_connected { node.problem.penalty(v) } else { 0 }
    }

    /// A bound on the sets that hold more than the ones, unless the region is too small for any.
    pub fn bound(&mut self, node: &Node) -> Option<Value> {
        let (room, fewest) = (node.room(), node.need().max(self.gap));
        let (mut region, mut sum, mut best) = (self.region.iter().peekable(), node.value, None);
        self.heap.clear();
        for count in 1..=room {
            while let Some(&near) = region.next_if(|&&(_, depth)| depth <= count) {
                self.heap.push(Self::gain(node, near, room, self.bridge.is_none()));
            }
            let Some(gain) = self.heap.pop() else { break };
            sum += gain;
            best = best.max((count >= fewest).then_some(sum));
        }
        best
    }
}
