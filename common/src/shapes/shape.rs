//! Graphs of up to 8 vertices, up to isomorphism.
//!
//! A labelled graph is a *code*: the upper triangle of its adjacency matrix, column by column, from the lowest bit
//! up. That is graph6's order. The canonical labelling is the one whose graph6 string sorts last. It is found a
//! vertex at a time: only a vertex with the greatest next column can come next, and of twins only one is tried.

use super::graphlets;
use crate::Vertex;

pub(super) const MAX_SIZE: usize = Shape::MAX_SIZE;

/// Where the column of `vertex` starts in a code.
#[inline(always)]
pub(super) const fn column(vertex: usize) -> usize {
    vertex * vertex.saturating_sub(1) / 2
}

/// An isomorphism class of graphs. Shapes sort by their vertices, then by graphlet number, and then by their edges.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Shape {
    pub(super) size: usize,
    pub(super) code: u32,
}

impl Shape {
    /// The most vertices that a shape has.
    pub const MAX_SIZE: usize = 8;

    /// The shape of a labelled graph, and which of its vertices stands at each canonical position.
    pub(super) fn of(size: usize, code: u32) -> (Self, [u8; MAX_SIZE]) {
        let labelling = Labelling::of(size, code);
        let columns =
            (1..size).map(|j| u32::from(labelling.columns[j].reverse_bits() >> (8 - j)) << column(j));
        (Self { size, code: columns.sum() }, labelling.order.to_le_bytes())
    }

    /// The shape that [`Shape::graph6`] spells so. Another labelling gives the same shape.
    pub fn from_graph6(text: &str) -> Option<Self> {
        let sixes = text.bytes().map(|byte| byte.checked_sub(63).filter(|&six| six < 64));
        let sixes: Vec<_> = sixes.collect::<Option<_>>()?;
        let (&size, groups) = sixes.split_first()?;
        let size =
            Some(usize::from(size)).filter(|&n| n <= MAX_SIZE && groups.len() == column(n).div_ceil(6))?;
        let code = groups.iter().rev().fold(0, |code, six| code << 6 | u32::from(six.reverse_bits() >> 2));
        (code >> column(size) == 0).then(|| Self::of(size, code).0)
    }

    /// The number of vertices.
    pub fn vertex_count(self) -> usize {
        self.size
    }

    /// The number of edges.
    pub fn edge_count(self) -> usize {
        self.code.count_ones() as usize
    }

    /// The edges, in the labelling of [`Shape::graph6`], with the lesser end first.
    pub fn edges(self) -> impl Iterator<Item = (Vertex, Vertex)> {
        let pairs = (0..self.size as Vertex).flat_map(|v| (0..v).map(move |u| (u, v)));
        pairs.enumerate().filter(move |(bit, _)| self.code >> bit & 1 == 1).map(|(_, edge)| edge)
    }

    /// Of the graph6 strings of all its labellings, the one that sorts last in ASCII.
    pub fn graph6(self) -> String {
        let groups =
            (0..column(self.size).div_ceil(6)).map(|i| ((self.code >> (6 * i)) as u8).reverse_bits() >> 2);
        std::iter::once(self.size as u8).chain(groups).map(|six| char::from(63 + six)).collect()
    }

    /// Its number among Pržulj's graphlets G0 to G29, if it is connected and has 2 to 5 vertices.
    pub fn graphlet(self) -> Option<usize> {
        graphlets::number(self)
    }

    /// Its usual name, such as `C4` or `paw`, if it has one.
    pub fn name(self) -> Option<String> {
        let (n, m) = (self.size, self.edge_count());
        let degree = |v| self.edges().filter(|&(a, b)| a == v || b == v).count();
        let widest = (0..n as Vertex).map(degree).max().unwrap_or(0);
        match self.graphlet().and_then(graphlets::name) {
            Some(name) => Some(name.into()),
            None if m == column(n) => Some(format!("K{n}")),
            None if !self.is_connected() => None,
            None if widest == 2 => Some(format!("{}{n}", if m == n { 'C' } else { 'P' })),
            None if widest == m => Some(format!("K1,{m}")),
            None => None,
        }
    }

    /// The canonical labelling puts each vertex after a neighbour, where there is one to be had.
    fn is_connected(self) -> bool {
        (1..self.size).all(|v| self.code >> column(v) & ((1 << v) - 1) != 0)
    }
}

impl Ord for Shape {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        let key =
            |shape: &Self| (shape.size, shape.graphlet(), shape.edge_count(), shape.code.reverse_bits());
        key(self).cmp(&key(other))
    }
}

impl PartialOrd for Shape {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

/// The search for a canonical labelling. Its words have a byte for each vertex.
#[derive(Default)]
struct Labelling {
    size: usize,
    /// For each vertex: a 1 for each neighbour, and a full byte for each earlier twin.
    adjacent: [u64; MAX_SIZE],
    twins: [u64; MAX_SIZE],
    /// The greatest columns so far, each as a 1 and then its rows, and the order that gives them.
    columns: [u8; MAX_SIZE],
    order: u64,
}

impl Labelling {
    const ONES: u64 = u64::from_le_bytes([1; MAX_SIZE]);

    fn of(size: usize, code: u32) -> Self {
        let mut labelling = Self { size, ..Self::default() };
        let Self { adjacent, twins, .. } = &mut labelling;
        let pairs = || (0..size).flat_map(|v| (0..v).map(move |u| (u, v)));
        for (u, v) in pairs() {
            let edge = u64::from(code >> (column(v) + u) & 1);
            adjacent[u] |= edge << (8 * v);
            adjacent[v] |= edge << (8 * u);
        }
        for (u, v) in pairs() {
            let are_twins = (adjacent[u] ^ adjacent[v]) & !(1 << (8 * u) | 1 << (8 * v)) == 0;
            twins[v] |= (0xff * u64::from(are_twins)) << (8 * u);
        }
        labelling.place(0, 0, (0..size).map(|v| 1 << (8 * v)).sum());
        labelling
    }

    /// Chooses the vertex at position `at`. `next` has the column that each would give there, or 0 if it is placed.
    fn place(&mut self, at: usize, order: u64, next: u64) {
        if at == self.size {
            self.order = order;
            return;
        }
        let greatest = next.to_le_bytes().into_iter().fold(0, u8::max);
        if greatest < self.columns[at] {
            return;
        }
        if greatest > self.columns[at] {
            self.columns[at..].fill(0);
            self.columns[at] = greatest;
        }
        // The highest bit of each byte that equals it.
        let (differences, low) = (next ^ (u64::from(greatest) * Self::ONES), 0x7f * Self::ONES);
        let mut ties = !(((differences & low) + low) | differences | low);
        while ties != 0 {
            let v = ties.trailing_zeros() as usize / 8;
            ties &= ties - 1;
            if next & self.twins[v] == 0 {
                let left = next & !(0xff << (8 * v));
                self.place(at + 1, order | (v as u64) << (8 * at), left << 1 | left >> at & self.adjacent[v]);
            }
        }
    }
}
