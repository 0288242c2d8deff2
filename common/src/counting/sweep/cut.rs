//! Estimates how many states the sweep has at a *cut*: a division of the vertices into decided and undecided.
//!
//! The search for an order needs this for millions of cuts, so it cannot build the states. It assumes that each
//! frontier vertex adds 9/8 to 14/8 bits of state, more with more undecided neighbours. Of those with the same
//! undecided neighbours, the second adds 9/8, the third 5/8, and the rest nothing. The *width* is the sum of those
//! bits, and the estimate is 2 to that power. A wrong estimate can cost time, but cannot change a count.
//!
//! Each vertex keeps the number of its undecided neighbours and the XOR of their random keys, by which equal
//! neighbourhoods are told. So moving a vertex across the cut takes time in proportion to its degree.
//!
//! With one column of a 3x3 grid decided, three vertices each have one undecided neighbour: 27/8 bits, or about 10
//! states. With all leaves of a star decided, three of them count: 23/8 bits, or about 7 states.

use rand::Rng;

use crate::{Graph, Vertex};

/// The bits of state that a decided vertex with 1, 2, 3 or more undecided neighbours adds, in eighths.
const EIGHTHS: [usize; 4] = [9, 12, 13, 14];
/// Those that the second and the third with the same undecided neighbours add. They may lie in different parts of a set,
/// and an order that took them for one would leave the vertices with many decided neighbours for last.
const TWIN_EIGHTHS: [usize; 2] = [9, 5];
/// The size of the hash table of neighbourhoods. A collision only makes the estimate too low.
const BUCKETS: usize = 4096;

#[derive(Clone, Copy, Default)]
struct Side {
    is_decided: bool,
    /// The number of undecided neighbours, and the hash of their set.
    degree: u32,
    hash: u32,
    key: u32,
}

pub(super) struct Cut<'a> {
    graph: &'a Graph,
    sides: Vec<Side>,
    buckets: Vec<u32>,
    eighths: usize,
}

impl<'a> Cut<'a> {
    /// No vertex is decided.
    pub fn new(graph: &'a Graph, rng: &mut impl Rng) -> Self {
        let side = |v| Side { degree: graph.degree(v) as u32, key: rng.random(), ..Side::default() };
        let mut sides: Vec<_> = graph.vertices().map(side).collect();
        for (u, v) in graph.edges().map(|(u, v)| (u as usize, v as usize)) {
            sides[u].hash ^= sides[v].key;
            sides[v].hash ^= sides[u].key;
        }
        Self { graph, sides, buckets: vec![0; BUCKETS], eighths: 0 }
    }

    /// The binary logarithm of the estimate, in eighths.
    pub fn eighths(&self) -> usize {
        self.eighths
    }

    /// The estimate.
    #[inline]
    pub fn states(&self) -> f64 {
        power_of_two(self.eighths)
    }

    /// Moves `v` to the other side, and returns the work.
    #[inline]
    pub fn flip(&mut self, v: Vertex) -> usize {
        let side = &mut self.sides[v as usize];
        side.is_decided ^= true;
        let side = *side;
        self.count(side, side.is_decided);
        for &u in self.graph.neighbours(v) {
            let before = self.sides[u as usize];
            let degree = if side.is_decided { before.degree - 1 } else { before.degree + 1 };
            let after = Side { degree, hash: before.hash ^ side.key, ..before };
            self.sides[u as usize] = after;
            if before.is_decided {
                self.count(before, false);
                self.count(after, true);
            }
        }
        15 + 8 * self.graph.degree(v)
    }

    /// Adds a decided vertex to the estimate, or takes it out.
    #[inline]
    fn count(&mut self, side: Side, add: bool) {
        let Some(kind) = (side.degree as usize).min(EIGHTHS.len()).checked_sub(1) else { return };
        let twins = &mut self.buckets[(side.hash as usize * EIGHTHS.len() + kind) % BUCKETS];
        let added = |twins: u32| [EIGHTHS[kind], TWIN_EIGHTHS[0], TWIN_EIGHTHS[1], 0][twins.min(3) as usize];
        if add {
            self.eighths += added(*twins);
            *twins += 1;
        } else {
            *twins -= 1;
            self.eighths -= added(*twins);
        }
    }
}

/// 2 to the power of so many eighths. It grows only linearly beyond all hope, and is the same on every machine.
#[inline]
pub(super) fn power_of_two(eighths: usize) -> f64 {
    const ROOTS: [f64; 8] = [1.0, 1.09, 1.19, 1.3, 1.41, 1.54, 1.68, 1.83];
    let bits = (eighths / 8).min(500);
    f64::from_bits((1023 + bits as u64) << 52) * (ROOTS[eighths % 8] + (eighths / 8 - bits) as f64)
}
