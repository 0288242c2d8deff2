//! What a stretch of search yields.

use super::{Rows, Tally};
use crate::shapes::{Orbits, Shape, ShapeTally};
use crate::{Vertex, Window};

/// Whether final rows are wanted themselves, or only counted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Keep {
    /// A tally with the right sets of each size. It may pack them into fewer rows, which is faster.
    Sizes,
    /// The tally alone.
    Tally,
    /// The rows and their tally.
    Rows,
    /// Enough for counts by vertex: a tally as under `Sizes`, and which vertices its sets hold. The
    /// rows and their tally always serve instead.
    Vertices,
    /// Enough for counts by shape: a tally as under `Sizes`, and the shapes of its sets. The rows and their tally
    /// always serve instead, and are what a size bound above 8 gives.
    Shapes,
    /// Like `Shapes`, with each vertex's orbits, for a size bound of up to 5.
    Orbits,
}

impl Keep {
    /// Whether a row that is found is listed.
    #[inline(always)]
    pub(crate) fn lists(self) -> bool {
        matches!(self, Self::Rows | Self::Vertices | Self::Shapes | Self::Orbits)
    }

    /// Whether a search in this window counts its sets by shape.
    #[doc(hidden)]
    #[inline(always)]
    pub fn counts_shapes(self, window: Window) -> bool {
        match self {
            Self::Shapes => window.max <= Shape::MAX_SIZE,
            Self::Orbits => window.max <= Orbits::MAX_SIZE,
            _ => false,
        }
    }
}

/// The final rows found in a stretch of search.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Batch {
    /// Whether `rows` is filled.
    pub keep: Keep,
    /// The rows, under [`Keep::Rows`].
    pub rows: Rows,
    /// Their shapes.
    pub tally: Tally,
    /// The rough share of the whole search that the stretch finished. All shares add up to 1.
    pub share: f64,
    /// Under [`Keep::Vertices`], of the tallied sets that lie in no listed row, how many hold a vertex. A vertex
    /// may come more than once.
    #[doc(hidden)]
    pub holding: Vec<(Vertex, u128)>,
    /// Under [`Keep::Shapes`] and [`Keep::Orbits`], sets that lie in no listed row. A set may come in a later batch
    /// than the one that tallies it.
    #[doc(hidden)]
    pub shapes: ShapeTally,
    /// The first rows as text, if a searching thread has made it for its sink's writer.
    pub(crate) printed: Printed,
}

/// The lines of the first rows of a batch.
#[derive(Debug, Clone, Default)]
pub(crate) struct Printed {
    pub text: Vec<u8>,
    pub rows: usize,
}

impl Batch {
    /// A stack pauses once its batch holds this many bytes of rows.
    pub const FULL: usize = 256 << 10;

    /// An empty batch.
    pub fn new(keep: Keep) -> Self {
        let (rows, tally, share, holding, shapes, printed) = Default::default();
        Self { keep, rows, tally, share, holding, shapes, printed }
    }

    /// Adds a final row. Both lists are in order.
    pub fn push(&mut self, ones: &[Vertex], twos: &[Vertex]) {
        self.tally.add(ones.len(), twos.len(), 1);
        if self.keep.lists() {
            self.rows.push(ones.iter().copied(), twos.iter().copied());
        }
    }

    /// Adds a final row, unless none of its sets lies in `window`.
    pub(crate) fn push_within(&mut self, window: Window, ones: &[Vertex], twos: &[Vertex]) {
        if !window.room(ones.len(), twos.len()).is_empty() {
            self.push(ones, twos);
        }
    }

    /// Empties the batch, and keeps its buffer.
    pub fn clear(&mut self) {
        self.rows.clear();
        self.holding.clear();
        self.shapes.clear();
        (self.tally, self.share, self.printed) = Default::default();
    }

    /// Whether it is time to hand the rows on.
    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.rows.bytes() + size_of_val(&self.holding[..]) >= Self::FULL
    }
}
