//! The row at the top of the stack. It changes in place, and a trail takes each change back.

use std::sync::Arc;

use super::list::List;
use super::ranked::{Quad, Rank, Ranked};
use crate::Vertex;

#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
pub(super) enum State {
    /// A one or a zero. Ranks before the first are zeros.
    Fixed = 0,
    /// Free, with no neighbour among the ones.
    Far = 1,
    /// Free, with a neighbour among the ones.
    Near = 2,
}

impl State {
    /// 1 if it is far, and otherwise 0.
    #[inline(always)]
    pub fn far(self) -> u32 {
        self as u32 & 1
    }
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

    /// Makes zeros of the near vertices that weigh more than `slack`. They stay in the list of `near`.
    pub fn fix_heavier(&mut self, slack: u128) {
        for i in self.start()..self.near.len() {
            if self.graph.weight(self.near[i]) > slack {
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
        let around = self.graph.quads_from(v, self.first);
        Free { graph: &self.graph, first: self.first, states }.reach(around, &mut self.near);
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

    /// The states, for a search that leaves them as it found them.
    #[inline]
    pub fn free(&mut self) -> Free<'_> {
        Free { graph: &self.graph, first: self.first, states: &mut self.states }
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

    /// These ranks as vertices, in order.
    pub fn vertices(&self, ranks: impl IntoIterator<Item = Rank>) -> Vec<Vertex> {
        let mut vertices: Vec<_> = ranks.into_iter().map(|v| self.graph.vertex(v)).collect();
        vertices.sort_unstable();
        vertices
    }
}

/// Which vertices of a row are free, and which of those are near.
pub(super) struct Free<'a> {
    pub graph: &'a Ranked,
    pub first: Rank,
    states: &'a mut [State],
}

impl<'a> Free<'a> {
    #[inline(always)]
    pub fn states(&self) -> &[State] {
        self.states
    }

    #[inline(always)]
    pub fn set(&mut self, v: Rank, state: State) {
        self.states[v as usize] = state;
    }

    /// Every free neighbour of `v`, among some fixed ranks.
    #[inline(always)]
    pub fn around(&self, v: Rank) -> &'a [Quad] {
        self.graph.quads_from(v, self.first)
    }

    /// How many neighbours of `v` are far.
    #[inline(always)]
    pub fn far_degree(&self, v: Rank) -> usize {
        let mut far = 0;
        for quad in self.around(v) {
            quad.iter().for_each(|&u| far += self.states[u as usize].far());
        }
        far as usize
    }

    /// Makes the far vertices `around` a new one near, and appends them.
    #[inline(always)]
    pub fn reach(&mut self, around: &[Quad], near: &mut List) {
        near.extend_quads_if(around, |w| {
            let state = &mut self.states[w as usize];
            let is_far = *state == State::Far;
            *state = std::hint::select_unpredictable(is_far, State::Near, *state);
            is_far
        });
    }

    /// Makes the vertices of `near` from `start` on far again, and drops them.
    #[inline(always)]
    pub fn leave(&mut self, near: &mut List, start: usize) {
        near[start..].iter().for_each(|&v| self.set(v, State::Far));
        near.truncate(start);
    }
}
