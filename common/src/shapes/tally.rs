//! Sets counted by shape, and the form in which those counts travel and are stored.

use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;

use super::labelled::{self, ShapeId};
use super::orbits::OrbitTally;
use super::shape::{MAX_SIZE, Shape, column};
use crate::{BigUint, Vertex, Window, codec};

/// Each shape's size, code and count, and each vertex's orbits.
type Encoded = (Vec<(u8, u32, Vec<u8>)>, Vec<(Vertex, Vec<u128>)>);

/// How many sets have each shape and, if that was asked, how often each vertex lies in each orbit.
#[derive(Debug, Clone, Default)]
pub struct ShapeTally {
    /// By id. Sums of terms below 2^64, of which there are fewer than 2^64.
    small: Vec<u128>,
    large: FxHashMap<Shape, BigUint>,
    pub(super) orbits: OrbitTally,
}

impl ShapeTally {
    #[inline(always)]
    pub(super) fn add(&mut self, id: ShapeId, count: u64) {
        match self.small.get_mut(usize::from(id)) {
            Some(sum) => *sum += u128::from(count),
            None => self.add_new(id, count),
        }
    }

    #[cold]
    fn add_new(&mut self, id: ShapeId, count: u64) {
        self.small.resize(usize::from(id), 0);
        self.small.push(count.into());
    }

    pub(super) fn add_any(&mut self, id: ShapeId, count: &BigUint) {
        match count.to_u64() {
            Some(count) => self.add(id, count),
            None => self.add_large(labelled::shape(id), count.clone()),
        }
    }

    /// Counts so many more sets of one shape.
    pub fn add_large(&mut self, shape: Shape, count: BigUint) {
        if count.bits() > 0 {
            *self.large.entry(shape).or_default() += count;
        }
    }

    /// Adds to the first orbits of `v`. Returns `None` if the graph lacks `v`, or the window some of these orbits.
    pub fn add_orbits(
        &mut self,
        (vertices, window): (usize, Window),
        v: Vertex,
        counts: &[u128],
    ) -> Option<()> {
        self.orbits.prepare(vertices, window);
        self.orbits.fits(v, counts).then(|| self.orbits.add_line(v, counts))
    }

    /// Adds every set of `other`, which is of the same search.
    pub fn merge(&mut self, other: &Self) {
        self.small.resize(self.small.len().max(other.small.len()), 0);
        self.small.iter_mut().zip(&other.small).for_each(|(sum, count)| *sum += count);
        other.large.iter().for_each(|(&shape, count)| self.add_large(shape, count.clone()));
        self.orbits.merge(&other.orbits);
    }

    /// Forgets the sets, and keeps the buffers.
    pub fn clear(&mut self) {
        self.small.clear();
        self.large.clear();
        self.orbits.clear();
    }

    /// The shapes that occur, in order, each with its count.
    pub fn by_shape(&self) -> Vec<(Shape, BigUint)> {
        let mut totals = self.large.clone();
        for (&count, id) in self.small.iter().zip(0..).filter(|(count, _)| **count > 0) {
            *totals.entry(labelled::shape(id)).or_default() += count;
        }
        let mut counts: Vec<_> = totals.into_iter().collect();
        counts.sort_unstable_by_key(|&(shape, _)| shape);
        counts
    }

    /// The counts of `v`, for the first so many orbits. Any others are 0.
    pub fn orbits_of(&self, v: Vertex) -> &[u128] {
        self.orbits.line(v)
    }

    /// The bytes that [`ShapeTally::decode`] reads. They are part of the format of a head's state folder.
    pub fn encode(&self) -> Vec<u8> {
        let entry = |(shape, count): (Shape, BigUint)| (shape.size as u8, shape.code, count.to_bytes_le());
        let shapes: Vec<_> = self.by_shape().into_iter().map(entry).collect();
        codec::encode(&(shapes, self.orbits.lines().collect::<Vec<_>>()))
    }

    /// The tally from a peer or a file, if it fits a graph of so many vertices and the window.
    pub fn decode(bytes: &[u8], vertices: usize, window: Window) -> Option<Self> {
        let ((shapes, lines), mut tally): (Encoded, _) = (codec::decode(bytes).ok()?, Self::default());
        for (size, code, count) in shapes {
            let size = usize::from(size);
            // Fewer than 2^32 vertices have fewer than 2^256 sets of 8.
            let fits =
                size <= MAX_SIZE && window.contains(size) && code >> column(size) == 0 && count.len() <= 32;
            fits.then(|| tally.add_large(Shape { size, code }, BigUint::from_bytes_le(&count)))?;
        }
        lines.iter().try_for_each(|(v, counts)| tally.add_orbits((vertices, window), *v, counts))?;
        Some(tally)
    }
}
