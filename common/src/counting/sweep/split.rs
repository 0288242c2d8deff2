//! Chooses the vertices on which a count is split into independent tasks.
//!
//! The members with a vertex and those without it are counted apart, along the same decomposition. While that vertex is
//! on the frontier, the two tasks share the states of a layer between them. Every other move is taken twice. So a
//! vertex is worth the work of the moves that it *covers*, and vertices are chosen greedily by that.
//!
//! If one join is nine tenths of the work, a vertex of its separator gives two tasks with 1.1 times the work in all. In
//! a grid a vertex covers only the moves of one grid line, so a split for more workers does not pay. A run that is out
//! of memory is split until no move is estimated at over half of the one that failed.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::decomposition::{Decomposition, Move};
use crate::{Graph, Vertex};

/// No task is made with less work than this.
pub(super) const LEAST_TASK: f64 = 2e8;
/// A count gets a worker for so much work, even if none is known.
const LONG_TASK: f64 = 6e10;
/// A split is free while it multiplies the work by less than this.
const FREE: f64 = 1.08;
/// While there are too few tasks for the workers, a further vertex may multiply the work by this.
const NEEDED: f64 = 1.4;
/// One split has up to so many vertices. Its tasks may split again.
const MAX_VERTICES: usize = 8;
/// To fit into the memory, a count may take so many times its work. The first split has up to so many vertices.
const TO_FIT: (f64, usize) = (256.0, 6);

/// The moves of a decomposition, numbered through all its paths, during which each vertex is on the frontier.
pub(super) struct Covers {
    ranges: Vec<Vec<Range<usize>>>,
    moves: usize,
}

impl Covers {
    /// `graph` is the block's.
    pub fn new(graph: &Graph, decomposition: &Decomposition) -> Self {
        let (mut ranges, mut moves) = (vec![Vec::new(); graph.vertex_count()], 0);
        for path in &decomposition.paths {
            let mut spans = FxHashMap::<Vertex, Range<usize>>::default();
            for (step, _) in &path.moves {
                let vertices = match step {
                    Move::Decide(v) => std::slice::from_ref(v),
                    Move::Join(other) => &decomposition.paths[*other].separator,
                };
                for &v in vertices {
                    if !spans.contains_key(&v) {
                        graph
                            .neighbours(v)
                            .iter()
                            .for_each(|&u| _ = spans.entry(u).and_modify(|s| s.end = moves + 1));
                    }
                    spans.entry(v).or_insert(moves..moves).end = moves + 1;
                }
                moves += 1;
            }
            path.separator.iter().for_each(|&v| _ = spans.entry(v).and_modify(|span| span.end = moves + 1));
            spans.into_iter().for_each(|(v, span)| ranges[v as usize].push(span));
        }
        Self { ranges, moves }
    }

    /// The most vertices on the frontier after any move.
    pub fn width(&self) -> usize {
        let mut changes = vec![0isize; self.moves + 1];
        for range in self.ranges.iter().flatten() {
            changes[range.start] += 1;
            changes[range.end - 1] -= 1;
        }
        let mut width = 0;
        changes.into_iter().fold(0, |most, change| {
            width += change;
            width.max(most)
        }) as usize
    }

    fn of(&self, v: Vertex) -> impl Iterator<Item = usize> {
        self.ranges[v as usize].iter().flat_map(|range| range.start..range.end.min(self.moves))
    }
}

/// The work of each move in one task, as vertices are chosen.
pub(super) struct Splitter {
    covers: Covers,
    work: Vec<f64>,
    is_free: Vec<bool>,
    chosen: Vec<Vertex>,
}

impl Splitter {
    /// `sizes` has the work of each move up to a factor, before the `fixed` vertices had their conditions. Only the
    /// other ones of `free` are chosen.
    pub fn new(
        covers: Covers,
        sizes: Vec<f64>,
        fixed: impl Iterator<Item = Vertex>,
        is_free: Vec<bool>,
    ) -> Self {
        let mut splitter = Self { covers, work: sizes, is_free, chosen: Vec::new() };
        fixed.for_each(|v| splitter.choose(v));
        splitter.chosen.clear();
        splitter
    }

    /// The vertices that share `work` among so many workers, where each task repeats the work `before`.
    pub fn for_workers(mut self, work: f64, before: f64, workers: u32) -> Vec<Vertex> {
        let (scale, workers) = (work / self.task(), f64::from(workers).max(work / LONG_TASK));
        let mut task = before + work;
        while self.chosen.len() < MAX_VERTICES
            && let Some((v, covered)) = self.best(|work| work)
        {
            let (tasks, smaller) = (f64::from(1 << self.chosen.len()), task - scale * covered / 2.0);
            let is_free = 2.0 * tasks * smaller <= FREE * (before + work);
            let is_needed = workers > 1.0 && tasks < 2.0 * workers && 2.0 * smaller <= NEEDED * task;
            if smaller < LEAST_TASK || !(is_free || is_needed) {
                break;
            }
            self.choose(v);
            task = smaller;
        }
        self.chosen
    }

    /// The vertices that bring every move down to half of the one with this number, which did not fit. There are none
    /// if that would take too much work.
    pub fn for_memory(mut self, failed: usize) -> Vec<Vertex> {
        let (limit, whole) = (self.work[failed.min(self.work.len() - 1)] / 2.0, self.task());
        while self.work.iter().any(|&work| work > limit) {
            match self.best(|work| if work > limit { work } else { 0.0 }) {
                Some((v, _)) if (self.chosen.len() as f64).exp2() * self.task() <= TO_FIT.0 * whole => {
                    self.choose(v)
                }
                _ => return Vec::new(),
            }
        }
        self.chosen.truncate(TO_FIT.1);
        self.chosen
    }

    fn task(&self) -> f64 {
        self.work.iter().sum()
    }

    /// The free vertex that covers the most `worth`, and that worth.
    fn best(&self, worth: impl Fn(f64) -> f64) -> Option<(Vertex, f64)> {
        let free = (0..).zip(&self.is_free).filter(|&(_, &is_free)| is_free);
        let covered =
            free.map(|(v, _)| (v, self.covers.of(v).map(|index| worth(self.work[index])).sum::<f64>()));
        covered.filter(|&(_, covered)| covered > 0.0).max_by(|a, b| a.1.total_cmp(&b.1))
    }

    fn choose(&mut self, v: Vertex) {
        self.covers.of(v).for_each(|index| self.work[index] /= 2.0);
        self.is_free[v as usize] = false;
        self.chosen.push(v);
    }
}
