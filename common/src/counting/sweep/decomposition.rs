//! A tree decomposition of one block, cut into paths. Each path is swept by one pass.
//!
//! A pass is a list of *moves*. Each decides one vertex, or joins the summary of an earlier pass. A *run* takes all
//! passes of one decomposition. A subtree meets the rest of the block only in its *separator*, whose vertices both
//! passes decide. Each vertex is counted by one pass, and the others only ask whether it is a one. A path decomposition
//! is a single pass with no join.

use super::summary::Job;
use crate::Vertex;
use crate::counting::sizes::Sizes;
use crate::search::task::Hint;

#[derive(Clone)]
pub(super) struct Decomposition {
    /// Each comes after those that it joins, and the last has no separator.
    pub paths: Vec<Path>,
    /// The estimated work of all passes, in pairs of states.
    pub cost: f64,
    pub kind: Kind,
    /// The branch decomposition that it was cut from, if any, as a [`Hint::Tree`] has it.
    pub tree: Vec<[u32; 2]>,
}

/// The binary logarithms of the estimated work of a move, and of the states after it.
#[derive(Clone, Copy, Default)]
pub(super) struct Width {
    pub work: u8,
    pub states: u8,
}

impl Width {
    pub fn new(work: usize, states: usize) -> Self {
        let [work, states] = [work, states].map(|bits| bits.try_into().unwrap_or(u8::MAX));
        Self { work, states }
    }
}

/// Which search has found a decomposition. Each estimates costs in its own way.
#[derive(Clone, Copy)]
pub(super) enum Kind {
    Order,
    Tree,
}

#[derive(Clone, Default)]
pub(super) struct Path {
    /// In the order in which its moves decide them.
    pub vertices: Vec<Vertex>,
    pub moves: Vec<(Move, Width)>,
    pub separator: Vec<Vertex>,
    /// The vertices of the separator that another pass counts.
    pub uncounted: Vec<Vertex>,
}

#[derive(Clone, Copy)]
pub(super) enum Move {
    Decide(Vertex),
    /// Joins the path of this number, and decides those of its separator that are still undecided.
    Join(usize),
}

impl Decomposition {
    /// The path decomposition that decides these vertices in turn, each with its width.
    pub fn of_order(order: impl Iterator<Item = (Vertex, usize)>, cost: f64) -> Self {
        let (vertices, moves) =
            order.map(|(v, width)| (v, (Move::Decide(v), Width::new(width, width)))).unzip();
        Self {
            paths: vec![Path { vertices, moves, ..Path::default() }],
            cost,
            kind: Kind::Order,
            tree: Vec::new(),
        }
    }

    /// The form in which it travels with a task.
    pub fn hint(&self) -> Hint {
        let order = self.paths.iter().flat_map(|path| path.vertices.iter().zip(&path.moves));
        match self.kind {
            Kind::Order => Hint::Order(order.map(|(&v, (_, width))| (v, width.work)).collect()),
            Kind::Tree => Hint::Tree(self.tree.clone()),
        }
    }
}

/// Estimates how much costlier the arithmetic makes a pair of states.
#[derive(Clone, Copy)]
pub(super) struct Arithmetic(Sizes);

impl Arithmetic {
    pub fn of(job: &Job) -> Self {
        Self(job.sizes)
    }

    /// The factor for two tables that count so many vertices.
    #[inline]
    pub fn factor(self, left: usize, right: usize) -> f64 {
        let words = |vertices: usize| {
            let limbs = 1 + if self.0.is_open { vertices / 96 } else { (vertices / 96).min(self.0.last / 8) };
            (self.0.buckets(vertices) * limbs) as f64
        };
        1.0 + words(left) * if right > 1 { words(right) } else { 1.0 } / 50.0
    }
}
