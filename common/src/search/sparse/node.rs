//! The row at the top of the stack. It changes in place, and a trail takes each change back.

use std::sync::Arc;

use super::list::List;
use super::ranked::{Quad, Rank, Ranked};
use crate::Vertex;

#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
pub(super) enum State {
    /// A one or a zero. Ranks before the first are zeros.
    Fixed,
    /// Free, with no neighbour among the ones.
    Far,
    /// Free, with a neighbour among the ones.
    Near,
}

pub(super) struct Node {
    pub graph: Arc<Ranked>,
    first: Rank,
    states: Vec<State>,
    ones: Vec<Rank>,
    /// The ones, and the zeros from the first rank on, in the order in which they were fixed.
    trail: Vec<Rank>,
    /// How much of the trail has stood since `take_unchanged`.
    unchanged: usize,
    /// For each one in turn, the vertices that were near once it was taken.
    near: List,
    /// For each one, where its part of `near` starts, and where the vertices start that were far before it.
    parts: Vec<(usize, usize)>,
}

impl Node {
    pub fn new(graph: Arc<Ranked>) -> Self {
        let (states, (ones, trail, near, parts)) = (vec![State::Far; graph.len()], Default::default());
        Self { graph, first: 0, states, ones, trail, unchanged: 0, near, parts }
    }

    /// Becomes the row without ones in which the ranks from `first` on are free.
    pub fn reset(&mut self, first: Rank) {
        self.trail.iter().chain(&*self.near).for_each(|&v| self.states[v as usize] = State::Far);
        let state = if first > self.first { State::Fixed } else { State::Far };
        self.states[first.min(self.first) as usize..first.max(self.first) as usize].fill(state);
        (self.first, self.unchanged) = (first, 0);
        self.ones.clear();
        self.trail.clear();
        self.near.clear();
        self.parts.clear();
    }

    /// Makes `v` a zero, if it is free.
    #[inline]
    pub fn fix(&mut self, v: Rank) {
        if std::mem::replace(&mut self.states[v as usize], State::Fixed) != State::Fixed {
            self.trail.push(v);
        }
    }

    /// Makes zeros of the near vertices that are `unwanted`. They stay in the list of `near`.
    pub fn fix_near(&mut self, unwanted: impl Fn(Rank) -> bool) {
        for i in self.start()..self.near.len() {
            if unwanted(self.near[i]) {
                self.fix(self.near[i]);
            }
        }
    }

    /// Makes `v` a one. It stays on the trail, as a zero, when the row goes back to fewer ones.
    #[inline]
    pub fn take(&mut self, v: Rank) {
        self.fix(v);
        self.ones.push(v);
        let (before, start, states) = (self.start(), self.near.len(), &mut self.states[..]);
        self.near.repeat_if(before, |w| states[w as usize] == State::Near);
        self.parts.push((start, self.near.len()));
        let fresh = self.near.len();
        let neighbours = self.graph.quads_from(v, self.first).as_flattened();
        self.near.extend_if(neighbours, |w| states[w as usize] == State::Far);
        self.near[fresh..].iter().for_each(|&w| states[w as usize] = State::Near);
    }

    /// Goes back to the first `size` ones and the first `fixed` entries of the trail.
    #[inline]
    pub fn back_to(&mut self, size: usize, fixed: usize) {
        self.trail[fixed..].iter().for_each(|&v| self.states[v as usize] = State::Near);
        self.trail.truncate(fixed);
        self.unchanged = self.unchanged.min(fixed);
        self.ones.truncate(size);
        while self.parts.len() > size
            && let Some((start, fresh)) = self.parts.pop()
        {
            self.near[fresh..].iter().for_each(|&v| self.states[v as usize] = State::Far);
            self.near.truncate(start);
        }
    }

    #[inline]
    fn start(&self) -> usize {
        self.parts.last().map_or(0, |&(start, _)| start)
    }

    #[inline]
    pub fn first(&self) -> Rank {
        self.first
    }

    #[inline]
    pub fn ones(&self) -> &[Rank] {
        &self.ones
    }

    #[inline]
    pub fn trail(&self) -> &[Rank] {
        &self.trail
    }

    /// How much of the trail has stood since the last call.
    #[inline]
    pub fn take_unchanged(&mut self) -> usize {
        std::mem::replace(&mut self.unchanged, self.trail.len())
    }

    /// The vertices that were near when the last one was taken: by their first neighbour among the ones, and
    /// then by rank. That order depends on the row alone.
    #[inline]
    pub fn near(&self) -> &[Rank] {
        &self.near[self.start()..]
    }

    #[inline]
    pub fn states(&self) -> &[State] {
        &self.states
    }

    #[inline]
    pub fn state(&self, v: Rank) -> State {
        self.states[v as usize]
    }

    #[inline]
    pub fn is_free(&self, v: Rank) -> bool {
        self.state(v) != State::Fixed
    }

    /// Every free neighbour of `v`, among some fixed ranks.
    #[inline]
    pub fn around(&self, v: Rank) -> &[Quad] {
        self.graph.quads_from(v, self.first)
    }

    /// How many neighbours of `v` are far.
    #[inline]
    pub fn far_degree(&self, v: Rank) -> usize {
        let far = |quad: &Quad| quad.iter().filter(|&&u| self.state(u) == State::Far).count();
        self.around(v).iter().map(far).sum()
    }

    /// These ranks as vertices, in order.
    pub fn vertices(&self, ranks: impl IntoIterator<Item = Rank>) -> Vec<Vertex> {
        let mut vertices: Vec<_> = ranks.into_iter().map(|v| self.graph.vertex(v)).collect();
        vertices.sort_unstable();
        vertices
    }
}
