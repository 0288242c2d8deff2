//! Final 012-rows: one, a batch of them, and their tally.

mod batch;
mod members;
mod tally;

pub(crate) use batch::Printed;
pub use batch::{Batch, Keep};
pub use members::Members;
pub use tally::Tally;
pub(crate) use tally::binomials;

use num_bigint::BigUint;

use crate::{Vertex, Window};

/// A 012-row: the sets that hold all its ones, any of its twos, and nothing else.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Row<'a> {
    /// The vertices in every set, in order.
    pub ones: &'a [Vertex],
    /// The free vertices, in order.
    pub twos: &'a [Vertex],
}

impl Row<'_> {
    /// How many of the row's sets lie in `window`.
    pub fn count(self, window: Window) -> BigUint {
        Tally::of_one_row(self.ones.len(), self.twos.len()).sets(window)
    }

    /// Whether `set`, which has no repeats, is one of the row's sets in `window`.
    pub fn contains(self, set: &[Vertex], window: Window) -> bool {
        let held = |part: &[Vertex]| set.iter().filter(|v| part.binary_search(v).is_ok()).count();
        window.contains(set.len())
            && held(self.ones) == self.ones.len()
            && held(self.twos) == set.len() - self.ones.len()
    }

    /// The row's sets in `window`, smallest first.
    pub fn members(self, window: Window) -> Members {
        Members::new(self, window)
    }
}

/// Rows in one buffer.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Rows {
    /// The ones and then the twos of each row in turn.
    vertices: Vec<Vertex>,
    /// How many ones and twos each row has.
    shapes: Vec<(u32, u32)>,
}

impl Rows {
    /// Adds a row. Both lists are in order, and share no vertex.
    #[inline(always)]
    pub fn push(&mut self, ones: impl IntoIterator<Item = Vertex>, twos: impl IntoIterator<Item = Vertex>) {
        let start = self.vertices.len();
        self.vertices.extend(ones);
        let middle = self.vertices.len();
        self.vertices.extend(twos);
        self.shapes.push(((middle - start) as u32, (self.vertices.len() - middle) as u32));
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.shapes.len()
    }

    /// Whether there is no row.
    pub fn is_empty(&self) -> bool {
        self.shapes.is_empty()
    }

    /// The memory that the rows take.
    #[inline]
    pub fn bytes(&self) -> usize {
        size_of_val(&self.vertices[..]) + size_of_val(&self.shapes[..])
    }

    /// The two columns: how many ones and twos each row has, and the ones and twos of each row in turn.
    #[doc(hidden)]
    pub fn columns(&self) -> (&[(u32, u32)], &[Vertex]) {
        (&self.shapes, &self.vertices)
    }

    /// Forgets the rows, and keeps the buffer.
    pub fn clear(&mut self) {
        self.vertices.clear();
        self.shapes.clear();
    }

    /// Every row, in the order pushed.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Row<'_>> {
        let mut rest = &self.vertices[..];
        self.shapes.iter().map(move |&(ones, twos)| {
            let row;
            (row, rest) = rest.split_at((ones + twos) as usize);
            let (ones, twos) = row.split_at(ones as usize);
            Row { ones, twos }
        })
    }
}
