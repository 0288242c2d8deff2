//! The step of the [search](super) with bitsets, for small graphs and for small neighbourhoods of large ones.
//!
//! It works on a *scope*: a list of vertices that holds a row's ones and free vertices. A graph of up to [`SMALL`]
//! vertices is one scope. For a scope of n vertices, [`tables`] of quadratic size answer each question about
//! adjacency or geodesics in a few operations on sets of n bits. [`step`] splits one row with the help of the
//! family's [`rule`], and [`explorer`] keeps the stack. All are compiled for each of the [`WIDTHS`], so that small
//! sets live in registers.
//!
//! A row's sons never depend on which scope it is searched in: positions keep the order of the vertices, distances
//! are those of the whole graph, and a vertex outside the scope is a zero like any other.

mod connected;
mod convex;
mod explorer;
mod metric;
mod region;
mod roots;
mod rule;
pub(super) mod set;
mod step;
mod tables;

use std::sync::Arc;

use self::explorer::{Explore, Explorer};
use self::region::Region;
use super::pending::{DenseRow, Pending};
use super::{Batch, Plan};
use crate::Vertex;
use crate::query::Condition;

/// The widths, in words, for which the search is compiled.
const WIDTHS: [usize; 6] = [1, 2, 4, 8, 32, 256];
/// The most vertices that a scope can have.
pub(super) const MAX_VERTICES: usize = 64 * WIDTHS[WIDTHS.len() - 1];
/// A graph with at most this many vertices is one scope.
pub(super) const SMALL: usize = 512;

/// The memory that the tables of a scope take: six bits for each pair of vertices.
pub(super) fn table_bytes(vertices: usize) -> u64 {
    (vertices as u64).pow(2) / 8 * 6
}

/// Which of the widths holds so many vertices; one past the last if none does.
fn width_class(vertices: usize) -> usize {
    WIDTHS.partition_point(|words| 64 * words < vertices)
}

/// The top of a stack, while it lies within one scope.
pub(super) struct Dense {
    plan: Arc<Plan>,
    /// The last scope of each width that has been needed. Only the one at `class` holds rows.
    scopes: [Option<Scope>; WIDTHS.len()],
    class: usize,
}

struct Scope {
    region: Region,
    explorer: Box<dyn Explore>,
}

impl Dense {
    pub fn new(plan: Arc<Plan>) -> Self {
        Self { plan, scopes: Default::default(), class: 0 }
    }

    pub fn is_empty(&self) -> bool {
        self.scopes[self.class].as_ref().is_none_or(|scope| scope.explorer.is_empty())
    }

    pub fn share(&self) -> f64 {
        self.scopes[self.class].as_ref().map_or(0.0, |scope| scope.explorer.share())
    }

    /// Takes the first step on a row, when nothing else is pending here. Returns the work spent.
    pub fn load(&mut self, row: &DenseRow, share: f64, batch: &mut Batch) -> u64 {
        let (plan, count) = (&self.plan, self.plan.graph().vertex_count());
        self.class = width_class(if count <= SMALL { count } else { row.ones.len() + row.free.len() });
        let (words, slot) = (WIDTHS[self.class], &mut self.scopes[self.class]);
        let vertices = || row.ones.iter().chain(row.free.iter());
        let fits = slot.as_ref().is_some_and(|scope| vertices().all(|v| scope.region.position(v).is_some()));
        let Scope { region, explorer } = slot
            .get_or_insert_with(|| Scope { region: Region::default(), explorer: new_explorer(plan, words) });
        let mut spent = 1;
        if !fits {
            let mut scope: Vec<Vertex> =
                if count <= 64 * words { plan.graph().vertices().collect() } else { vertices().collect() };
            scope.sort_unstable();
            let radius =
                if plan.condition().uses_distances() { plan.window().max.saturating_sub(1) } else { 0 };
            region.gather(plan.graph(), &scope, radius);
            explorer.enter(region, radius);
            spent += (region.len() * words) as u64;
        }
        spent + explorer.load(region, row, share, batch)
    }

    /// Returns the work spent.
    pub fn run(&mut self, work: u64, batch: &mut Batch) -> u64 {
        self.scopes[self.class].as_mut().map_or(0, |scope| scope.explorer.run(work, batch))
    }

    /// Takes the bottom row off, unless it is the only one.
    pub fn steal(&mut self) -> Option<Pending> {
        self.scopes[self.class].as_mut()?.explorer.steal()
    }

    /// Moves every row to `rows`, from the bottom up.
    pub fn drain(&mut self, rows: &mut Vec<Pending>) {
        if let Some(scope) = &mut self.scopes[self.class] {
            scope.explorer.drain(rows);
        }
    }
}

fn new_explorer(plan: &Arc<Plan>, words: usize) -> Box<dyn Explore> {
    fn of_width<const W: usize>(plan: Arc<Plan>) -> Box<dyn Explore> {
        match plan.condition() {
            Condition::SomePath => Box::new(Explorer::<W, connected::Connected>::new(plan)),
            Condition::EveryGeodesic => Box::new(Explorer::<W, convex::Convex<W>>::new(plan)),
            Condition::SomeGeodesic => Box::new(Explorer::<W, metric::Metric<W>>::new(plan)),
        }
    }
    let new = match words {
        1 => of_width::<1>,
        2 => of_width::<2>,
        4 => of_width::<4>,
        8 => of_width::<8>,
        32 => of_width::<32>,
        _ => of_width::<256>,
    };
    new(plan.clone())
}
