//! Wong's dual ascent, for the prize-collecting Steiner arborescence problem.
//!
//! An arborescence grows from a root. Its *loss* is the cost of its arcs, plus the prizes of the vertices that it
//! misses. Take a vertex t with a prize, and a set around t that does not hold the root. An arborescence either misses
//! t or has an arc into the set. So if the same amount is taken off t's prize and off every arc into the set, each
//! arborescence loses at least that much less. The ascent does so again and again, with the set of vertices that
//! reach t by *saturated* arcs, whose cost is used up. It takes the set with fewest arcs first (Pajor, Uchoa and
//! Werneck).
//!
//! The invariant is that an arborescence's loss is at least the sum of the amounts, plus its loss under the *reduced*
//! costs and prizes that are left. So the sum is a bound, wherever the ascent stops. Each amount saturates an arc or
//! uses up a prize, and costs a pass over the arcs into the set.
//!
//! If a prize of 5 lies behind an arc that costs 3, the bound is 3, and to miss the prize loses 2 more.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::{INFINITE, Value};

/// An ascent stops after looking at so many arcs, so that a step stays short.
pub(super) const MAX_WORK: usize = 1 << 27;

/// A digraph with an arc each way for every edge. Arcs are numbered by their heads.
#[derive(Default)]
pub(super) struct Digraph {
    pub root: usize,
    pub starts: Vec<usize>,
    pub tails: Vec<u32>,
    /// The reverse of each arc.
    pub twins: Vec<u32>,
    pub costs: Vec<Value>,
    /// [`INFINITE`] for a vertex that must be reached.
    pub prizes: Vec<Value>,
}

impl Digraph {
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn arcs_into(&self, v: usize) -> Range<usize> {
        self.starts[v]..self.starts[v + 1]
    }

    /// The head and the number of each arc out of `v`.
    #[inline]
    pub fn arcs_from(&self, v: usize) -> impl Iterator<Item = (usize, usize)> {
        self.arcs_into(v).map(|arc| (self.tails[arc] as usize, self.twins[arc] as usize))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Idle,
    /// It has a prize left, and a place in the queue.
    Active,
    /// The root reaches it by saturated arcs.
    Rooted,
}

#[derive(Default)]
pub(super) struct Ascent {
    /// The reduced costs and prizes.
    pub costs: Vec<Value>,
    pub prizes: Vec<Value>,
    /// For each vertex, the sum of the amounts of the sets that hold it.
    pub loads: Vec<Value>,
    /// The arcs looked at in the last ascent.
    pub work: usize,
    loss: Value,
    statuses: Vec<Status>,
    queue: BinaryHeap<Reverse<(usize, usize)>>,
    /// The vertices whose sets hold each active vertex. They wait until its prize is used up.
    waiting: Vec<Vec<usize>>,
    /// The set is the vertices that have the current stamp.
    stamps: Vec<usize>,
    stamp: usize,
    /// The vertices of the set, each with the loss when it came in.
    members: Vec<(usize, Value)>,
    unscanned: Vec<usize>,
    /// The arcs into the set, each with its head.
    cut: Vec<(u32, u32)>,
}

impl Ascent {
    /// A bound on the loss. It stops early once that is above `enough`.
    pub fn run(&mut self, graph: &Digraph, enough: Value) -> Value {
        self.costs.clone_from(&graph.costs);
        self.prizes.clone_from(&graph.prizes);
        self.statuses.clear();
        self.statuses.extend(graph.prizes.iter().map(|&p| if p > 0 { Status::Active } else { Status::Idle }));
        self.loads.clear();
        self.loads.resize(graph.len(), 0);
        self.stamps.resize(graph.len(), 0);
        self.waiting.resize_with(graph.len(), Vec::new);
        self.waiting.iter_mut().for_each(Vec::clear);
        (self.loss, self.work) = (0, graph.tails.len());
        self.root(graph, graph.root);
        self.queue.clear();
        let active = (0..graph.len()).filter(|&t| self.statuses[t] == Status::Active);
        self.queue.extend(active.map(|t| Reverse((graph.arcs_into(t).len(), t))));
        while self.loss <= enough
            && self.work < MAX_WORK
            && let Some(Reverse((_, t))) = self.queue.pop()
        {
            if self.statuses[t] == Status::Active {
                self.raise(graph, t, enough);
                self.members.drain(..).for_each(|(v, before)| self.loads[v] += self.loss - before);
            }
        }
        self.loss
    }

    /// Works on the set around `t` until it is done with, or has clearly more arcs than the next.
    fn raise(&mut self, graph: &Digraph, t: usize, enough: Value) -> Option<()> {
        let limit = self.queue.peek().map_or(usize::MAX, |&Reverse((arcs, _))| arcs + arcs / 4);
        self.stamp += 1;
        self.stamps[t] = self.stamp;
        self.cut.clear();
        self.unscanned.clear();
        self.unscanned.push(t);
        while self.loss <= enough && self.work < MAX_WORK {
            while let Some(v) = self.unscanned.pop() {
                self.work += graph.arcs_into(v).len();
                self.members.push((v, self.loss));
                for arc in graph.arcs_into(v) {
                    if self.costs[arc] == 0 {
                        self.enter(graph, t, arc, v)?;
                    } else if self.stamps[graph.tails[arc] as usize] != self.stamp {
                        self.cut.push((arc as u32, v as u32));
                    }
                }
            }
            self.cut.retain(|&(arc, _)| self.stamps[graph.tails[arc as usize] as usize] != self.stamp);
            self.work += self.cut.len();
            if self.cut.len() > limit {
                self.queue.push(Reverse((self.cut.len(), t)));
                break;
            }
            let costs = self.cut.iter().map(|&(arc, _)| self.costs[arc as usize]);
            let amount = costs.fold(self.prizes[t], Value::min);
            self.cut.iter().for_each(|&(arc, _)| self.costs[arc as usize] -= amount);
            self.loss += amount;
            self.prizes[t] -= amount;
            if self.prizes[t] == 0 {
                self.statuses[t] = Status::Idle;
                self.wake(t);
                break;
            }
            for i in 0..self.cut.len() {
                let (arc, head) = self.cut[i];
                if self.costs[arc as usize] == 0 {
                    self.enter(graph, t, arc as usize, head as usize)?;
                }
            }
        }
        Some(())
    }

    /// Adds the tail of a saturated arc to the set around `t`. Returns `None` if that ends the work on the set.
    #[inline]
    fn enter(&mut self, graph: &Digraph, t: usize, arc: usize, head: usize) -> Option<()> {
        let tail = graph.tails[arc] as usize;
        if std::mem::replace(&mut self.stamps[tail], self.stamp) == self.stamp {
            return Some(());
        }
        match self.statuses[tail] {
            Status::Idle => {
                self.unscanned.push(tail);
                return Some(());
            }
            Status::Active => {
                self.statuses[t] = Status::Idle;
                self.waiting[tail].push(t);
            }
            Status::Rooted => self.root(graph, head),
        }
        None
    }

    fn wake(&mut self, t: usize) {
        for waiter in self.waiting[t].drain(..) {
            if self.statuses[waiter] == Status::Idle {
                self.statuses[waiter] = Status::Active;
                self.queue.push(Reverse((self.cut.len(), waiter)));
            }
        }
    }

    /// Marks all that `start` reaches by saturated arcs.
    fn root(&mut self, graph: &Digraph, start: usize) {
        self.statuses[start] = Status::Rooted;
        self.unscanned.clear();
        self.unscanned.push(start);
        while let Some(v) = self.unscanned.pop() {
            for (head, arc) in graph.arcs_from(v) {
                if self.statuses[head] != Status::Rooted && self.costs[arc] == 0 {
                    self.statuses[head] = Status::Rooted;
                    self.unscanned.push(head);
                }
            }
        }
    }

    /// The least reduced cost of a path from any of the `sources` to each vertex, or to them from each if it goes
    /// `backwards`. It is [`INFINITE`] where it would be above `limit`.
    pub fn distances(
        &self,
        graph: &Digraph,
        sources: impl Iterator<Item = usize>,
        backwards: bool,
        limit: Value,
    ) -> Vec<Value> {
        let mut distances = vec![INFINITE; graph.len()];
        // Most arcs that matter are saturated, and their ends need no heap.
        let (mut level, mut heap) = (Vec::from_iter(sources), BinaryHeap::new());
        level.iter().for_each(|&v| distances[v] = 0);
        loop {
            let v = match level.pop() {
                Some(v) => v,
                None => match heap.pop() {
                    Some((Reverse(distance), v)) if distance == distances[v] => v,
                    Some(_) => continue,
                    None => return distances,
                },
            };
            for arc in graph.arcs_into(v) {
                let cost = self.costs[if backwards { arc } else { graph.twins[arc] as usize }];
                let (u, distance) = (graph.tails[arc] as usize, distances[v] + cost);
                if distance < distances[u] && distance <= limit {
                    distances[u] = distance;
                    if cost == 0 { level.push(u) } else { heap.push((Reverse(distance), u)) }
                }
            }
        }
    }
}
