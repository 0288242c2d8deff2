//! The sweep's states for connected sets.
//!
//! The ones so far fall into connected components, here *parts*. Only undecided vertices can still join two parts,
//! so all that matters about a part is its undecided neighbours. The undecided vertices that have a decided
//! neighbour are the *boundary*. Those with the same decided neighbours form a *class*, which is one bit of a word:
//! a part touches all of a class or none of it. The sweep gives up beyond 64 classes.
//!
//! A state is a sorted list with a word for each part: the classes that it touches. So the empty set is `[]`, and a
//! set that cannot grow is `[0]`. Taking a vertex merges the parts that touch it. A state is dropped if it has
//! several parts and any of them touches nothing, so every state after the last vertex is a member's. A son costs a
//! few word operations for each part.
//!
//! On the cycle a-b-c-d with a and c decided, b and d form one class x. Then {a} and {c} share the state `[x]`, and
//! {a, c} has `[x, x]`, which is dropped unless b or d is taken.

use super::layout::Layout;
use super::pass::Rule;
use crate::counting::{Halt, Meter};
use crate::search::bits::bits;

/// With fewer states than this, measuring the gaps between classes costs more than it saves.
const WORTH_MEASURING: usize = 64;

#[derive(Default)]
pub(super) struct Connected {
    /// The positions on the boundary, the next to be decided last.
    boundary: Vec<usize>,
    class_of: Vec<Option<u8>>,
    /// The classes in use, and the number of vertices in each.
    used: u64,
    sizes: Vec<usize>,
    /// For each position, the end of the shortest stretch from it that has no edge to a later vertex.
    region_end: Vec<usize>,

    /// The class of the vertex being decided, as a mask, or 0 if it is not on the boundary.
    own: u64,
    /// The same mask if the class has no other vertex, and otherwise 0.
    emptied: u64,
    /// Each class from which the vertex splits its neighbours off, and their new class.
    splits: Vec<(usize, usize)>,
    /// The classes next to the vertex.
    near: u64,
    /// Groups of classes, such that no path of undecided vertices joins two groups.
    regions: Vec<u64>,
    /// For two classes before the decision, a lower bound on the vertices of a path that joins them, if measured.
    gaps: Vec<[u8; 64]>,
    apart: Vec<u8>,
}

impl Connected {
    pub fn new(layout: &Layout) -> Self {
        let mut region_end = vec![0; layout.len()];
        for position in (0..layout.len()).rev() {
            let (last, mut end) = (layout.neighbours(position, 0).max().unwrap_or(0), position + 1);
            while end <= last {
                end = region_end[end];
            }
            region_end[position] = end;
        }
        Self { class_of: vec![None; layout.len()], sizes: vec![0; 64], region_end, ..Self::default() }
    }

    fn class(&self, position: usize) -> u64 {
        self.class_of[position].map_or(0, |class| 1 << class)
    }

    /// Takes the vertex at `position` off the boundary, and gives its neighbours classes of their own.
    fn refine(&mut self, layout: &Layout, position: usize) -> Result<(), Halt> {
        (self.own, self.emptied, self.near) = (self.class(position), 0, 0);
        if let Some(class) = bits(self.own).next() {
            self.boundary.pop();
            self.sizes[class] -= 1;
            self.emptied = if self.sizes[class] == 0 { self.own } else { 0 };
            self.used &= !self.emptied;
        }
        self.splits.clear();
        let mut neighbours: Vec<_> =
            layout.neighbours(position, position).map(|u| (self.class_of[u], u)).collect();
        neighbours.sort_unstable();
        for group in neighbours.chunk_by(|a, b| a.0 == b.0) {
            let old = group[0].0.map(usize::from);
            if let Some(whole) = old.filter(|&old| self.sizes[old] == group.len()) {
                self.near |= 1 << whole;
                continue;
            }
            let new = bits(!self.used).next().ok_or(Halt::TooWide)?;
            (self.used, self.near, self.sizes[new]) =
                (self.used | 1 << new, self.near | 1 << new, group.len());
            group.iter().for_each(|&(_, u)| self.class_of[u] = Some(new as u8));
            match old {
                Some(old) => {
                    self.sizes[old] -= group.len();
                    self.splits.push((old, new));
                }
                None => {
                    self.boundary.extend(group.iter().rev().map(|&(_, u)| u));
                    self.boundary.sort_by(|u, v| v.cmp(u));
                }
            }
        }
        Ok(())
    }

    /// Fills `regions` for the undecided positions from `first` on. Returns the work.
    fn find_regions(&mut self, first: usize) -> usize {
        let mut regions = std::mem::take(&mut self.regions);
        regions.clear();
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
        self.regions = regions;
        work
    }

    /// Breadth-first search from each class, over the vertices from `first` on. Returns the work.
    fn measure_gaps(&mut self, layout: &Layout, first: usize) -> usize {
        let radius = layout.plan.window().max.min(usize::from(u8::MAX / 2)) as u8;
        self.gaps = vec![[radius + 1; 64]; 64];
        let (mut seen, mut work) = (vec![0u64; layout.len()], layout.len());
        for class in bits(self.used) {
            let mut is_new = |&u: &usize| std::mem::replace(&mut seen[u], 1 << class) != 1 << class;
            let mut front: Vec<_> = self
                .boundary
                .iter()
                .copied()
                .filter(|&u| self.class(u) == 1 << class)
                .filter(&mut is_new)
                .collect();
            for length in 1..=radius {
                for other in front.iter().filter_map(|&u| self.class_of[u]) {
                    let gap = &mut self.gaps[class][usize::from(other)];
                    *gap = length.min(*gap);
                }
                work += 10 + 30 * front.len();
                front = front.iter().flat_map(|&u| layout.neighbours(u, first)).filter(&mut is_new).collect();
            }
        }
        work
    }

    /// Whether undecided vertices might yet join all these parts.
    fn can_join(&self, parts: &[u64]) -> bool {
        let mut reached = parts[0];
        loop {
            let touching = parts.iter().chain(&self.regions).filter(|&classes| classes & reached != 0);
            let more = touching.fold(reached, |all, classes| all | classes);
            if parts.iter().all(|part| part & more != 0) {
                return true;
            } else if std::mem::replace(&mut reached, more) == more {
                return false;
            }
        }
    }
}

impl Rule for Connected {
    fn first(&self) -> Vec<u64> {
        Vec::new()
    }

    fn enter(
        &mut self,
        layout: &Layout,
        position: usize,
        states: usize,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        self.gaps.clear();
        if states >= WORTH_MEASURING && layout.plan.window().max < layout.len() / 2 {
            meter.spend(self.measure_gaps(layout, position))?;
        }
        self.refine(layout, position)?;
        meter.spend(500 + self.find_regions(position + 1))
    }

    /// Two parts need at least the vertices of a shortest path between them, on which other parts are free.
    fn needs_more_than(&mut self, parts: &[u64], room: usize) -> bool {
        let count = parts.len();
        if count < 2 || self.gaps.is_empty() {
            return count > 1 && room == 0;
        }
        self.apart.clear();
        for &part in parts {
            let mut gaps = [u8::MAX; 64];
            for class in bits(part) {
                gaps.iter_mut().zip(&self.gaps[class]).for_each(|(gap, &other)| *gap = other.min(*gap));
            }
            self.apart.extend(
                parts.iter().map(|&other| bits(other).fold(u8::MAX, |gap, class| gap.min(gaps[class]))),
            );
        }
        for via in 0..count {
            for from in 0..count {
                let first = self.apart[from * count + via];
                for to in 0..count {
                    let through = first.saturating_add(self.apart[via * count + to]);
                    self.apart[from * count + to] = through.min(self.apart[from * count + to]);
                }
            }
        }
        self.apart.iter().any(|&gap| usize::from(gap) > room)
    }

    fn son(&mut self, parts: &[u64], take: bool, son: &mut Vec<u64>) -> Option<()> {
        let (joining, mut joined) = (if take { self.own } else { 0 }, self.near);
        for &part in parts {
            let mut classes = part & !self.emptied;
            self.splits.iter().for_each(|&(old, new)| classes |= (classes >> old & 1) << new);
            if part & joining != 0 { joined |= classes } else { son.push(classes) }
        }
        if take {
            son.push(joined);
        }
        if son.len() > 1 {
            son.sort_unstable();
            (son[0] != 0 && (self.regions.len() == 1 || self.can_join(son))).then_some(())?;
            // Whatever joins a part joins its copies too. But alone it would need no joining, so one copy stays.
            son.dedup();
            if let [only] = son[..] {
                son.push(only);
            }
        }
        Some(())
    }

    fn work(&self, states: usize, words: usize) -> usize {
        60 * states + words * if self.gaps.is_empty() { 20 } else { 50 }
    }

    fn bytes(&self) -> usize {
        0
    }
}
