//! Counts by shape and by orbit in messages, and what a head can keep of them.

use wildsets_common::BigUint;
use wildsets_common::search::Keep;
use wildsets_common::shapes::{Shape, ShapeTally, orbit_count};

use crate::batch::Bounds;
use crate::convert::Invalid;
use crate::{limits, v1};

/// About the most memory that the counts of all 13,599 shapes take.
const SHAPE_BYTES: usize = 2 << 20;

impl Bounds {
    /// Refuses counts by shape or by orbit that a head cannot keep.
    pub fn check_shapes(self, keep: Keep) -> Result<(), Invalid> {
        match keep {
            Keep::Shapes if !keep.counts_shapes(self.window) => {
                Err(Invalid::Spec("by_shape needs a max_size of at most 8"))
            }
            Keep::Orbits if !keep.counts_shapes(self.window) => {
                Err(Invalid::Spec("by_orbit needs a max_size of at most 5"))
            }
            Keep::Orbits if self.orbit_cells() > limits::ORBITS => Err(Invalid::TooLarge {
                what: "counts by orbit",
                count: self.orbit_cells(),
                limit: limits::ORBITS,
            }),
            _ => Ok(()),
        }
    }

    /// The counts that `bytes` encode, if they fit. No bytes are no sets.
    pub fn decode_shapes(self, bytes: &[u8], by_orbit: bool) -> Result<ShapeTally, Invalid> {
        if bytes.is_empty() {
            return Ok(ShapeTally::default());
        }
        let tally = ShapeTally::decode(bytes, if by_orbit { self.vertices } else { 0 }, self.window);
        tally.ok_or(Invalid::Rows("their shapes do not fit the graph and the window"))
    }

    fn orbit_cells(self) -> usize {
        self.vertices * orbit_count(self.window.max)
    }
}

impl v1::Job {
    /// About the most memory that one copy of its counts by shape and by orbit takes.
    pub fn shape_memory(&self) -> u64 {
        let orbits = if self.by_orbit { size_of::<u128>() * self.bounds().orbit_cells() } else { 0 };
        (usize::from(self.by_shape) * SHAPE_BYTES + orbits) as u64
    }
}

impl v1::ShapeCount {
    /// The message for so many sets of one shape.
    pub fn new(shape: Shape, count: &BigUint) -> Self {
        Self {
            graph6: shape.graph6(),
            count: count.to_string(),
            vertices: shape.vertex_count() as u32,
            edges: shape.edge_count() as u32,
            graphlet: shape.graphlet().map(|number| number as u32),
            name: shape.name().unwrap_or_default(),
        }
    }
}

impl v1::ShapeCounts {
    /// Adds the counts to `tally`, if they fit `bounds`.
    pub fn add_to(&self, bounds: Bounds, tally: &mut ShapeTally) -> Result<(), Invalid> {
        let shapes = self.by_shape.iter().try_for_each(|entry| {
            let shape =
                Shape::from_graph6(&entry.graph6).filter(|s| bounds.window.contains(s.vertex_count()))?;
            entry.count.parse().ok().map(|count| tally.add_large(shape, count))
        });
        let orbits = self.by_orbit.iter().try_for_each(|line| {
            let counts = line.counts.iter().map(|count| count.parse().ok()).collect::<Option<Vec<_>>>()?;
            tally.add_orbits((bounds.vertices, bounds.window), line.vertex, &counts)
        });
        shapes.and(orbits).ok_or(Invalid::Rows("their shapes do not fit the graph and the window"))
    }
}
