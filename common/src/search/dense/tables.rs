//! Neighbours and distances within a scope, as bitsets.
//!
//! The rules ask only whether a neighbour u of s is a *first step* toward t, that is, closer to t than s is. The
//! distances of two neighbours to t differ by at most 1, so their values modulo 3 decide that: if s is at 0 and u
//! at 2, u is closer. So three bitsets for each vertex replace the distance matrix, and three ANDs answer for every
//! t at once.

use super::region::Region;
use super::set::Set;

/// The most words for which a set for each pair of vertices stays in the cache.
const TABLED: usize = 4;

/// Distances are those of the whole graph, and are known up to a radius.
#[derive(Default)]
pub(super) struct Tables<const W: usize> {
    pub adjacent: Vec<Set<W>>,
    /// For each vertex, the vertices at a distance of 0, 1 and 2 modulo 3.
    pub levels: Vec<[Set<W>; 3]>,
    /// For each vertex, the vertices toward which it has a first step outside the scope.
    pub via_outside: Vec<Set<W>>,
    /// In a narrow scope, what `toward` gives, for every two neighbours.
    towards: Vec<Set<W>>,
}

impl<const W: usize> Tables<W> {
    pub fn fill_adjacent(&mut self, region: &Region) {
        let count = region.scope().len();
        self.adjacent.clear();
        self.adjacent
            .extend((0..count).map(|u| region.neighbours(u).filter(|&v| v < count).collect::<Set<W>>()));
    }

    /// Breadth-first search from 64 vertices at a time, a bit for each.
    pub fn fill_distances(&mut self, region: &Region, radius: usize) {
        let count = region.scope().len();
        self.levels.clear();
        self.levels.resize(count, [Set::EMPTY; 3]);
        self.via_outside.clear();
        self.via_outside.resize(count, Set::EMPTY);
        // For each vertex, the sources that have reached it, and those that reach it at the next distance.
        let mut marks = vec![(0u64, 0u64); region.len()];
        let mut reached = vec![0; region.len() + 1];
        let mut front = Vec::with_capacity(region.len());
        for word in 0..count.div_ceil(64) {
            marks.fill((0, 0));
            front.extend((64 * word..count).take(64).map(|v| (v, 1u64 << (v % 64))));
            for distance in 0..=radius {
                for &(v, sources) in &front {
                    marks[v] = (marks[v].0 | sources, 0);
                    if let Some(levels) = self.levels.get_mut(v) {
                        levels[distance % 3].0[word] |= sources;
                    }
                }
                if distance == radius || front.is_empty() {
                    break;
                }
                let mut found = 0;
                for &(u, sources) in &front {
                    for v in region.neighbours(u) {
                        let (seen, next) = marks[v];
                        let new = sources & !seen;
                        marks[v].1 = next | new;
                        reached[found] = v;
                        found += usize::from((next == 0) & (new != 0));
                        if u >= count && v < count {
                            self.via_outside[v].0[word] |= new;
                        }
                    }
                }
                front.clear();
                front.extend(reached[..found].iter().map(|&v| (v, marks[v].1)));
            }
            front.clear();
        }
        if W <= TABLED {
            self.towards.resize(self.towards.len().max(count * count), Set::EMPTY);
            for s in 0..count {
                for u in self.adjacent[s] {
                    self.towards[s * count + u] = self.toward_by_levels(s, u);
                }
            }
        }
    }

    /// The neighbours of the vertices of `set`.
    #[inline(always)]
    pub fn around(&self, set: Set<W>) -> Set<W> {
        let mut around = Set::EMPTY;
        for v in set {
            around |= self.adjacent[v];
        }
        around
    }

    /// The vertices whose distance from `s` is within the radius.
    #[inline(always)]
    pub fn in_range(&self, s: usize) -> Set<W> {
        let [a, b, c] = self.levels[s];
        a | b | c
    }

    /// The vertices toward which the neighbour `u` is a first step from `s`; `u` is among them.
    #[inline(always)]
    pub fn toward(&self, s: usize, u: usize) -> Set<W> {
        if W <= TABLED { self.towards[s * self.levels.len() + u] } else { self.toward_by_levels(s, u) }
    }

    #[inline(always)]
    fn toward_by_levels(&self, s: usize, u: usize) -> Set<W> {
        let (s, u) = (&self.levels[s], &self.levels[u]);
        (s[1] & u[0]) | (s[2] & u[1]) | (s[0] & u[2])
    }

    /// The first steps from `s` toward another vertex `t`.
    #[inline(always)]
    pub fn steps(&self, s: usize, t: usize) -> Set<W> {
        let t = &self.levels[t];
        let mut closer = Set::EMPTY;
        for level in 0..3 {
            let mask = Set([u64::from(t[level].contains(s)).wrapping_neg(); W]);
            closer |= t[(level + 2) % 3] & mask;
        }
        self.adjacent[s] & closer
    }
}

/// A table with an entry for each vertex, whose changes can be taken back.
#[derive(Default)]
pub(super) struct Trailed<const W: usize> {
    pub entries: Vec<Set<W>>,
    trail: Vec<(usize, Set<W>)>,
}

impl<const W: usize> Trailed<W> {
    pub fn reset(&mut self, count: usize) {
        self.entries.clear();
        self.entries.resize(count, Set::EMPTY);
        self.trail.clear();
    }

    #[inline(always)]
    pub fn grow(&mut self, v: usize, more: Set<W>) {
        self.trail.push((v, self.entries[v]));
        self.entries[v] |= more;
    }

    #[inline(always)]
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    #[inline(always)]
    pub fn undo(&mut self, mark: usize) {
        for &(v, before) in self.trail[mark..].iter().rev() {
            self.entries[v] = before;
        }
        self.trail.truncate(mark);
    }
}
