//! The row that is being stepped on, with a mark for each vertex.
//!
//! A method that returns `None` has shown that the row holds no set of interest.

use std::sync::Arc;

use super::{Pending, Problem, Rank, Value};
use crate::Vertex;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    Unmarked,
    Zero,
    One,
    /// A one that a walk through the ones has come to.
    Joined,
}

pub(super) struct Node {
    pub problem: Arc<Problem>,
    pub row: Pending,
    /// The value of the ones.
    pub value: Value,
    /// The weight that may still be added.
    pub slack: u128,
    /// The vertices and arcs looked at so far.
    pub work: usize,
    marks: Vec<Mark>,
    /// For each vertex, the value of its edges to the ones.
    links: Vec<Value>,
}

impl Node {
    pub fn new(problem: Arc<Problem>) -> Self {
        let (marks, links) = (vec![Mark::Unmarked; problem.len()], vec![0; problem.len()]);
        Self { problem, row: Pending::default(), value: 0, slack: 0, work: 0, marks, links }
    }

    /// Takes on a row. Whatever this returns, call [`Node::unload`] before the next.
    pub fn load(&mut self, mut row: Pending) -> Option<()> {
        self.work += row.ones.len() + row.zeros.len();
        let ones = std::mem::take(&mut row.ones);
        row.zeros.retain(|&v| v >= row.first);
        row.zeros.iter().for_each(|&v| self.marks[v as usize] = Mark::Zero);
        row.ones.reserve(ones.len() + 1);
        let slack = self.problem.plan.query().weights.as_ref().map_or(u128::MAX, |weights| weights.max);
        (self.row, self.value, self.slack) = (row, 0, slack);
        ones.into_iter().try_for_each(|v| self.add(v))
    }

    /// Gives up the row, with all that has been fixed in it.
    pub fn unload(&mut self) -> Pending {
        let row = std::mem::take(&mut self.row);
        row.ones.iter().chain(&row.zeros).for_each(|&v| self.marks[v as usize] = Mark::Unmarked);
        for (u, _) in row.ones.iter().flat_map(|&v| self.problem.scored_edges(v)) {
            self.links[u as usize] = 0;
        }
        row
    }

    fn add(&mut self, v: Rank) -> Option<()> {
        let problem = &*self.problem;
        self.slack = self.slack.checked_sub(problem.weight(v)).filter(|_| self.size() < problem.max_size)?;
        self.value += problem.value(v) + self.links[v as usize];
        problem.scored_edges(v).for_each(|(u, value)| self.links[u as usize] += value);
        self.marks[v as usize] = Mark::One;
        self.row.ones.push(v);
        Some(())
    }

    /// Makes `v` a one, if it is not one yet.
    pub fn fix_one(&mut self, v: Rank) -> Option<()> {
        if self.is_free(v) { self.add(v) } else { self.is_one(v).then_some(()) }
    }

    /// Makes `v` a zero, if it is not one yet.
    pub fn fix_zero(&mut self, v: Rank) -> Option<()> {
        if self.is_free(v) {
            self.marks[v as usize] = Mark::Zero;
            self.row.zeros.push(v);
        }
        (!self.is_one(v)).then_some(())
    }

    #[inline]
    pub fn is_one(&self, v: Rank) -> bool {
        matches!(self.marks[v as usize], Mark::One | Mark::Joined)
    }

    #[inline]
    pub fn is_free(&self, v: Rank) -> bool {
        self.row.first <= v && v < self.problem.allowed && self.marks[v as usize] == Mark::Unmarked
    }

    #[inline]
    pub fn is_zero(&self, v: Rank) -> bool {
        !self.is_free(v) && !self.is_one(v)
    }

    pub fn size(&self) -> usize {
        self.row.ones.len()
    }

    /// The ones, as vertices of the graph.
    pub fn vertices(&self) -> Vec<Vertex> {
        self.row.ones.iter().map(|&v| self.problem.vertex(v)).collect()
    }

    /// The most vertices that may be added.
    pub fn room(&self) -> usize {
        let room = self.problem.max_size - self.size();
        if self.slack == u128::MAX {
            return room;
        }
        (self.slack / self.problem.least_weight).min(room as u128) as usize
    }

    /// The fewest vertices that must be added.
    pub fn need(&self) -> usize {
        self.problem.plan.window().min.saturating_sub(self.size())
    }

    /// The most that the free `v` adds, if `room` vertices are added. Its negative edges to them are left out.
    #[inline]
    pub fn gain(&self, v: Rank, room: usize) -> Value {
        self.sole_gain(v) + self.problem.half_edges(v, room - 1)
    }

    /// What the free `v` adds to the ones alone.
    #[inline]
    pub fn sole_gain(&self, v: Rank) -> Value {
        self.problem.value(v) + self.links[v as usize]
    }

    /// Lists the ones that the first is joined to through ones.
    pub fn component(&mut self, joined: &mut Vec<Rank>) {
        let Self { problem, row, marks, work, .. } = self;
        joined.clear();
        joined.push(row.ones[0]);
        marks[row.ones[0] as usize] = Mark::Joined;
        let mut done = 0;
        while let Some(&v) = joined.get(done).filter(|_| joined.len() < row.ones.len()) {
            done += 1;
            *work += problem.neighbours(v).len();
            for &u in problem.neighbours(v) {
                if marks[u as usize] == Mark::One {
                    marks[u as usize] = Mark::Joined;
                    joined.push(u);
                }
            }
        }
        joined.iter().for_each(|&v| marks[v as usize] = Mark::One);
    }

    /// Under dominance, the best set holds every neighbour that always gains. So such a neighbour of a one is a one,
    /// and the neighbours of such a zero are zeros. This does the work of contracting positive edges.
    pub fn apply_dominance(&mut self) -> Option<()> {
        let problem = self.problem.clone();
        let mut done = 0;
        while let Some(&v) = self.row.ones.get(done) {
            done += 1;
            self.work += problem.neighbours(v).len();
            let mut gaining = problem.neighbours(v).iter().filter(|&&u| problem.always_gains(u));
            gaining.try_for_each(|&u| self.fix_one(u))?;
        }
        for next in 0.. {
            let listed = |next: Rank| self.row.zeros.get((next - self.row.first) as usize).copied();
            let Some(v) = (if next < self.row.first { Some(next) } else { listed(next) }) else { break };
            if problem.always_gains(v) && !self.is_one(v) {
                self.work += problem.neighbours(v).len();
                problem.neighbours(v).iter().try_for_each(|&u| self.fix_zero(u))?;
            }
        }
        Some(())
    }
}
