//! Finds two rows that share a set, without comparing every pair.
//!
//! If a vertex is a two in no row of a group, then the rows in which it is a one are disjoint from the others, and
//! both halves can be checked apart. Of `120`, `012` and `001`, the first digit sets the first row apart, and the
//! second digit then separates the remaining rows. Rows from a branching search fall apart in this way, at the
//! vertices that it branched on.
//!
//! Failing that, the group is split on any vertex, and the rows that have it as a two go to both halves. Either
//! way, two rows that share a set stay together in some group. Groups that are small, or that no split helps, are
//! compared in pairs, so the worst case is quadratic.

use super::{Overlap, Sets, holds};
use crate::rows::Row;
use crate::{Vertex, Window};

/// Groups up to this size are compared in pairs.
const FEW: usize = 5;

/// Rows, by their number.
pub(super) struct Table {
    vertex_count: usize,
    vertices: Vec<Vertex>,
    /// Where the ones and the twos of each row start, and where the last row ends.
    starts: Vec<usize>,
}

/// How a vertex occurs in a group.
#[derive(Debug, Clone, Copy, Default)]
struct Uses {
    ones: usize,
    twos: usize,
    /// Where the list of the rows with it as a one ends.
    end: usize,
}

impl Table {
    pub fn new(vertex_count: usize) -> Self {
        Self { vertex_count, vertices: Vec::new(), starts: vec![0] }
    }

    pub fn push(&mut self, row: Row<'_>) {
        for part in [row.ones, row.twos] {
            self.vertices.extend_from_slice(part);
            self.starts.push(self.vertices.len());
        }
    }

    fn row(&self, number: usize) -> Row<'_> {
        let part = |index: usize| &self.vertices[self.starts[index]..self.starts[index + 1]];
        Row { ones: part(2 * number), twos: part(2 * number + 1) }
    }

    pub fn overlap(&self, window: Window) -> Option<Overlap> {
        let mut groups = vec![(0..self.starts.len() / 2).collect::<Vec<_>>()];
        let mut uses = vec![Uses::default(); self.vertex_count];
        while let Some(group) = groups.pop() {
            if group.len() > FEW && self.divide(&group, &mut uses, &mut groups) {
                continue;
            }
            let mut pairs =
                (0..group.len()).flat_map(|j| (0..j).map(move |i| [i, j])).map(|pair| pair.map(|i| group[i]));
            if let Some(overlap) =
                pairs.find_map(|rows| Some(Overlap { rows, set: self.shared(rows, window)? }))
            {
                return Some(overlap);
            }
        }
        None
    }

    fn shared(&self, rows: [usize; 2], window: Window) -> Option<Vec<Vertex>> {
        let [a, b] = rows.map(|number| self.row(number));
        let allows =
            |row: Row<'_>, ones: &[Vertex]| ones.iter().all(|&v| holds(row.ones, v) || holds(row.twos, v));
        if !allows(a, b.ones) || !allows(b, a.ones) {
            return None;
        }
        let mut ones = [a.ones, b.ones].concat();
        ones.sort_unstable();
        ones.dedup();
        let twos: Vec<_> = a.twos.iter().copied().filter(|&v| holds(b.twos, v)).collect();
        let least = window.room(ones.len(), twos.len()).next()?;
        Sets { row: Row { ones: &ones, twos: &twos }, least, most: least }.example(&[], &[])
    }

    /// Adds smaller groups that hold every overlap of `group`, unless that would not pay.
    fn divide(&self, group: &[usize], uses: &mut [Uses], groups: &mut Vec<Vec<usize>>) -> bool {
        let mut ones = Vec::new();
        for &v in group.iter().flat_map(|&number| self.row(number).ones) {
            ones.extend((uses[v as usize].ones == 0).then_some(v));
            uses[v as usize].ones += 1;
        }
        for &v in group.iter().flat_map(|&number| self.row(number).twos) {
            uses[v as usize].twos += usize::from(uses[v as usize].ones > 0);
        }
        let is_divided = self.peel(group, &ones, uses, groups) || self.cut(group, &ones, uses, groups);
        ones.iter().for_each(|&v| uses[v as usize] = Uses::default());
        is_divided
    }

    /// Takes off the rows of one vertex after another, as each stops being a two in the rows that are left.
    fn peel(
        &self,
        group: &[usize],
        ones: &[Vertex],
        uses: &mut [Uses],
        groups: &mut Vec<Vec<usize>>,
    ) -> bool {
        let mut total = 0;
        let is_varied = |uses: &Uses| uses.ones < group.len();
        for &v in ones {
            uses[v as usize].end = total;
            total += if is_varied(&uses[v as usize]) { uses[v as usize].ones } else { 0 };
        }
        let mut lists = vec![0; total];
        for (place, &number) in group.iter().enumerate() {
            for &v in self.row(number).ones {
                let uses = &mut uses[v as usize];
                if is_varied(uses) {
                    lists[uses.end] = place;
                    uses.end += 1;
                }
            }
        }

        let is_ready = |&v: &Vertex| uses[v as usize].twos == 0 && is_varied(&uses[v as usize]);
        let mut ready: Vec<_> = ones.iter().copied().filter(is_ready).collect();
        if ready.is_empty() {
            return false;
        }
        let mut is_left = vec![true; group.len()];
        while let Some(v) = ready.pop() {
            let Uses { ones: count, end, .. } = uses[v as usize];
            let places = lists[end - count..end].iter().filter(|&&place| std::mem::take(&mut is_left[place]));
            let part: Vec<_> = places.map(|&place| group[place]).collect();
            for &u in part.iter().flat_map(|&number| self.row(number).twos) {
                let uses = &mut uses[u as usize];
                if uses.ones > 0 {
                    uses.twos -= 1;
                    ready.extend((uses.twos == 0).then_some(u));
                }
            }
            groups.extend((part.len() > 1).then_some(part));
        }
        groups.push(
            group.iter().zip(is_left).filter(|(_, is_left)| *is_left).map(|(&number, _)| number).collect(),
        );
        true
    }

    /// Cuts at the vertex that leaves the fewest pairs. Rows that have it as a two go to both sides.
    fn cut(&self, group: &[usize], ones: &[Vertex], uses: &[Uses], groups: &mut Vec<Vec<usize>>) -> bool {
        let square = |size: usize| (size as u128).pow(2);
        let pairs = |v: Vertex| {
            let Uses { ones, twos, .. } = uses[v as usize];
            square(ones + twos) + square(group.len() - ones)
        };
        let Some(v) =
            ones.iter().copied().min_by_key(|&v| pairs(v)).filter(|&v| pairs(v) < square(group.len()))
        else {
            return false;
        };
        let side = |keeps: &dyn Fn(Row<'_>) -> bool| {
            group.iter().copied().filter(|&number| keeps(self.row(number))).collect()
        };
        groups.push(side(&|row| !holds(row.ones, v)));
        groups.push(side(&|row| holds(row.ones, v) || holds(row.twos, v)));
        true
    }
}
