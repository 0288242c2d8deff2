//! The sweep's states for connected sets.
//!
//! The ones so far fall into connected components, here *parts*. Only undecided vertices can still join two parts,
//! so all that matters about a part is its undecided neighbours. The undecided vertices that have a decided
//! neighbour are the *boundary*. Those with the same decided neighbours form a *class*, which is one bit of a word:
//! a part touches all of a class or none of it. The sweep gives up beyond 62 classes.
//!
//! A state is a sorted list with the classes that each part touches. So the empty set is `[]`, and a set that cannot
//! grow is `[0]`. Taking a vertex merges the parts that touch it. A state is dropped if it has several parts and any of
//! them touches nothing, so every state after the last vertex is a member's. It may be dropped sooner, if its parts
//! cannot be joined through the undecided vertices or within the size bound. Whatever joins a part also joins those
//! with the same classes, so equal entries are kept once, or twice if there is no other entry. This module keeps track
//! of the classes, and describes each move as a [`Transition`] of the [`packed`](super::packed) states.
//!
//! A vertex of a separator is a *terminal*: a later join, or the summary of the pass, must know its part. It keeps a
//! class of its own until then, as if it had one more undecided neighbour.
//!
//! On the cycle a-b-c-d with a and c decided, b and d form one class x. Then {a} and {c} share the state `[x]`, and
//! {a, c} has `[x, x]`, which is dropped unless b or d is taken.

use std::sync::atomic::AtomicUsize;

use super::gaps::Gaps;
use super::layout::Layout;
use super::packed::{CLASSES, Packing};
use super::transition::Transition;
use crate::counting::{Halt, Meter};
use crate::search::bits::bits;

/// With fewer states than this, measuring the gaps between classes costs more than it saves.
const WORTH_MEASURING: usize = 64;

#[derive(Clone)]
pub(super) struct Connected {
    /// The positions on the boundary, the next to be decided last.
    boundary: Vec<usize>,
    class_of: Vec<Option<u8>>,
    /// The classes in use, and the number of vertices in each.
    used: u64,
    sizes: Vec<usize>,
    /// For each position, the end of the shortest stretch from it that has no edge to a later vertex.
    region_end: Vec<usize>,
    /// For each position, the separators to come that hold it, and its class as a terminal. Empty if there are none.
    terminals: Vec<(u32, u64)>,
    /// That of the current layer, and the most parts of its states.
    pub packing: Packing,
    pub parts: usize,
    is_portable: bool,
}

/// What deciding one vertex does to the classes.
#[derive(Default)]
pub(super) struct Decision {
    /// The class of the vertex, as a mask, or 0 if it is not on the boundary.
    pub own: u64,
    /// The same mask if the class has no other vertex, and otherwise 0.
    pub emptied: u64,
    /// Each class from which the vertex splits its neighbours off, and their new class.
    pub splits: Vec<(u64, u64)>,
    /// The classes next to the vertex.
    pub near: u64,
    /// The class that it gets as a terminal, if it is one.
    pub terminal: u64,
}

impl Connected {
    /// `separators` has each position once for every separator that holds it.
    pub fn new(layout: &Layout, separators: impl Iterator<Item = usize>, is_portable: bool) -> Self {
        let mut terminals = Vec::new();
        for position in separators {
            terminals.resize(layout.len(), (0, 0));
            terminals[position].0 += 1;
        }
        let mut region_end = vec![0; layout.len()];
        for position in (0..layout.len()).rev() {
            let (last, mut end) = (layout.neighbours(position, 0).max().unwrap_or(0), position + 1);
            while end <= last {
                end = region_end[end];
            }
            region_end[position] = end;
        }
        Self {
            boundary: Vec::new(),
            class_of: vec![None; layout.len()],
            used: 0,
            sizes: vec![0; 64],
            region_end,
            terminals,
            packing: Packing::new(0, 0),
            parts: 0,
            is_portable,
        }
    }

    /// The move that decides the vertex at `position`, the next in the layout, for so many states.
    pub fn decide(
        &mut self,
        layout: &Layout,
        position: usize,
        states: usize,
        meter: &mut Meter,
    ) -> Result<Transition, Halt> {
        // Terminals may be joined from outside, so nothing is known of their regions and gaps.
        let is_alone = self.terminals.is_empty();
        let (gaps, measuring) =
            match is_alone && states >= WORTH_MEASURING && layout.plan.window().max < layout.len() / 2 {
                true => Gaps::measure(layout, position, &self.boundary, &self.class_of, self.used),
                false => Default::default(),
            };
        let decisions = vec![self.refine(layout, position)?];
        let (regions, work) = if is_alone { self.regions(position + 1) } else { Default::default() };
        meter.spend(500 + measuring + work)?;
        Ok(Transition { gaps, regions, ..self.transition(decisions, 0) })
    }

    /// The classes that a son touches exactly if its state does, when the vertex at `position` is decided next.
    pub fn kept_by(&self, layout: &Layout, position: usize) -> u64 {
        let mut others = self.sizes.clone();
        let near = layout.neighbours(position, position).chain([position]);
        near.filter_map(|u| self.class_of[u]).for_each(|class| others[usize::from(class)] -= 1);
        let terminals = bits(self.used).filter(|&class| self.sizes[class] == 0);
        bits(self.used)
            .filter(|&class| others[class] > 0)
            .chain(terminals)
            .fold(0, |kept, class| kept | 1 << class)
    }

    /// The move that joins a subtree, and on the way decides the positions from `first` on that are in its separator.
    /// Also returns the class of each vertex of that.
    pub fn join(
        &mut self,
        layout: &Layout,
        first: usize,
        separator: &[usize],
    ) -> Result<(Transition, Vec<u64>), Halt> {
        let undecided = first..first + separator.iter().filter(|&&position| position >= first).count();
        let decisions = undecided.map(|position| self.refine(layout, position)).collect::<Result<_, _>>()?;
        let (terminals, released) = self.release(separator.iter().copied());
        Ok((self.transition(decisions, released), terminals))
    }

    fn transition(&self, decisions: Vec<Decision>, released: u64) -> Transition {
        let (from, to) = (self.packing, Packing::new(self.used, self.parts + decisions.len()));
        let (regions, gaps, most_parts) = (Vec::new(), Gaps::default(), AtomicUsize::new(0));
        Transition { from, to, decisions, released, regions, gaps, most_parts, is_portable: self.is_portable }
    }

    /// Follows a move that all states have taken.
    pub fn advance(&mut self, transition: Transition) {
        (self.packing, self.parts) = (transition.to, transition.most_parts.into_inner());
    }

    /// Is done with a separator. Returns the class of each of its vertices, and the classes that are now free.
    pub fn release(&mut self, separator: impl Iterator<Item = usize>) -> (Vec<u64>, u64) {
        let (mut classes, mut released) = (Vec::new(), 0);
        for position in separator {
            let (separators, class) = &mut self.terminals[position];
            *separators -= 1;
            classes.push(*class);
            released |= if *separators == 0 { *class } else { 0 };
        }
        self.used &= !released;
        (classes, released)
    }

    fn class(&self, position: usize) -> u64 {
        self.class_of[position].map_or(0, |class| 1 << class)
    }

    fn free_class(&self) -> Result<usize, Halt> {
        bits(CLASSES & !self.used).next().ok_or(Halt::TooWide)
    }

    /// Takes the vertex at `position` off the boundary, and gives its neighbours classes of their own.
    fn refine(&mut self, layout: &Layout, position: usize) -> Result<Decision, Halt> {
        let mut decision = Decision { own: self.class(position), ..Decision::default() };
        if let Some(class) = bits(decision.own).next() {
            self.boundary.pop();
            self.sizes[class] -= 1;
            decision.emptied = if self.sizes[class] == 0 { decision.own } else { 0 };
            self.used &= !decision.emptied;
        }
        let mut neighbours: Vec<_> =
            layout.neighbours(position, position).map(|u| (self.class_of[u], u)).collect();
        neighbours.sort_unstable();
        for group in neighbours.chunk_by(|a, b| a.0 == b.0) {
            let old = group[0].0.map(usize::from);
            if let Some(whole) = old.filter(|&old| self.sizes[old] == group.len()) {
                decision.near |= 1 << whole;
                continue;
            }
            let new = self.free_class()?;
            (self.used, decision.near, self.sizes[new]) =
                (self.used | 1 << new, decision.near | 1 << new, group.len());
            group.iter().for_each(|&(_, u)| self.class_of[u] = Some(new as u8));
            match old {
                Some(old) => {
                    self.sizes[old] -= group.len();
                    decision.splits.push((1 << old, 1 << new));
                }
                None => {
                    self.boundary.extend(group.iter().rev().map(|&(_, u)| u));
                    self.boundary.sort_by(|u, v| v.cmp(u));
                }
            }
        }
        let free = self.free_class();
        if let Some((1.., class)) = self.terminals.get_mut(position) {
            *class = 1 << free?;
            (self.used, decision.near, decision.terminal) =
                (self.used | *class, decision.near | *class, *class);
        }
        Ok(decision)
    }

    /// Groups of classes that no path over the positions from `first` on joins to another, and the work.
    fn regions(&self, first: usize) -> (Vec<u64>, usize) {
        let mut regions = Vec::new();
        let (mut end, mut work) = (first, 0);
        for &position in self.boundary.iter().rev() {
            // The boundary of a hub can be long, and the rest of it would add nothing.
            if regions.last() == Some(&self.used) {
                break;
            }
            work += 4;
            let class = self.class(position);
            match regions.last_mut() {
                Some(region) if position < end || *region & class != 0 => *region |= class,
                _ => regions.push(class),
            }
            while end <= position {
                end = self.region_end[end];
            }
        }
        regions.sort_unstable();
        regions.dedup();
        (regions, work)
    }
}
