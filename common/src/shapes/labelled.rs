//! The shape of a graph that grows a vertex at a time.
//!
//! A labelled graph is held as its shape and the canonical position of each vertex. A new vertex is a *mask* of the
//! vertices that it is adjacent to. Once that is moved to canonical positions, the next shape depends on the shape
//! and the mask alone, so it is made canonical once for the whole process. There are 1,253 shapes that can grow, and
//! at most 128 masks for each.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use super::shape::{MAX_SIZE, Shape, column};

/// A shape's number in this process. Those of one size are consecutive, in the order in which they were met.
pub(super) type ShapeId = u16;

/// How many graphs have fewer than so many vertices (OEIS A006897).
const FIRST_IDS: [ShapeId; MAX_SIZE + 1] = [0, 1, 2, 4, 8, 19, 53, 209, 1253];
const GROWING: usize = FIRST_IDS[MAX_SIZE] as usize;
const MASKS: usize = 1 << (MAX_SIZE - 1);

/// For a shape and a canonical mask: the next shape's id, and above that the new position of each old one in 4 bits.
/// 0 until it is first needed.
static STEPS: [[AtomicU64; MASKS]; GROWING] = [const { [const { AtomicU64::new(0) }; MASKS] }; GROWING];

/// For each mask, a byte of ones for each of its bits.
const SPREAD: [u64; MASKS] = {
    let (mut table, mut mask) = ([0; MASKS], 1);
    while mask < MASKS {
        table[mask] = table[mask / 2] << 8 | if mask % 2 == 1 { 0xff } else { 0 };
        mask += 1;
    }
    table
};

/// The shapes that have an id.
#[derive(Default)]
struct Known {
    ids: FxHashMap<Shape, ShapeId>,
    by_size: [Vec<Shape>; MAX_SIZE + 1],
}

impl Known {
    fn lock() -> MutexGuard<'static, Self> {
        static KNOWN: LazyLock<Mutex<Known>> = LazyLock::new(|| {
            let mut known = Known::default();
            known.id(Shape::of(0, 0).0);
            Mutex::new(known)
        });
        KNOWN.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn id(&mut self, shape: Shape) -> ShapeId {
        *self.ids.entry(shape).or_insert_with(|| {
            self.by_size[shape.size].push(shape);
            FIRST_IDS[shape.size] + self.by_size[shape.size].len() as ShapeId - 1
        })
    }
}

/// The shape that has this id.
pub(super) fn shape(id: ShapeId) -> Shape {
    let size = FIRST_IDS.partition_point(|&first| first <= id) - 1;
    Known::lock().by_size[size][usize::from(id - FIRST_IDS[size])]
}

/// A labelled graph of fewer than 8 vertices. The default is empty.
#[derive(Clone, Copy, Default)]
pub(super) struct Labelled {
    pub id: ShapeId,
    pub size: usize,
    code: u32,
    /// A byte for each vertex, with the bit of its canonical position.
    positions: u64,
}

impl Labelled {
    /// The shape with one more vertex.
    #[inline(always)]
    pub fn id_with(self, mask: u8) -> ShapeId {
        self.step(mask) as ShapeId
    }

    /// The code with one more vertex.
    #[inline(always)]
    pub fn code_with(self, mask: u8) -> u32 {
        self.code | u32::from(mask) << column(self.size)
    }

    /// The graph with one more vertex.
    #[inline(always)]
    pub fn with(self, mask: u8) -> Self {
        let (step, before) = (self.step(mask), self.positions | 1 << (9 * self.size));
        let moved = |vertex: usize| {
            let position = (before >> (8 * vertex)).trailing_zeros();
            1 << (8 * vertex as u64 + (step >> (16 + 4 * position) & 7))
        };
        let positions = (0..self.size + 1).map(moved).sum();
        Self { id: step as ShapeId, size: self.size + 1, code: self.code_with(mask), positions }
    }

    #[inline(always)]
    fn step(self, mask: u8) -> u64 {
        // The product adds up the bytes in its highest one.
        let bytes = self.positions & SPREAD[usize::from(mask) % MASKS];
        let canonical = (bytes.wrapping_mul(0x0101_0101_0101_0101) >> 56) as usize % MASKS;
        match STEPS[usize::from(self.id)][canonical].load(Relaxed) {
            0 => find_step(self.id, canonical),
            step => step,
        }
    }
}

#[cold]
fn find_step(id: ShapeId, mask: usize) -> u64 {
    let Shape { size, code } = shape(id);
    let (next, order) = Shape::of(size + 1, code | (mask as u32) << column(size));
    let moves: u64 = (0..=size).map(|position| (position as u64) << (4 * order[position])).sum();
    let step = moves << 16 | u64::from(Known::lock().id(next));
    STEPS[usize::from(id)][mask].store(step, Relaxed);
    step
}
