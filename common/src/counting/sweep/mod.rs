//! The sweep: counts a family by frontier-based search over a path decomposition of the graph.
//!
//! The vertices are put in an [`order`], and decided one at a time for all sets at once: each becomes a one (in the
//! set) or a zero. The *frontier* is the decided vertices that have an undecided neighbour. The successive
//! frontiers, each with the next vertex, are the bags of the path decomposition.
//!
//! A *state* sums up what the decisions so far demand of the undecided vertices. The invariant is that partial sets
//! with equal states are completed to members by the same choices. So a [`Layer`] holds each state once, with its
//! two sons: without the layer's vertex, and with it. The layers form a decision diagram whose paths are the
//! members, but for their size, which `paths` checks as it counts them. [`connected`], [`metric`] and [`convex`]
//! define the states.
//!
//! The cost is the number of states in all layers. It can be exponential in the size of the frontier, and does not
//! depend on the number of members. The connected sets of the path a-b-c fall into these states:
//!
//! | after | nothing is taken | the set touches the next vertex | the set cannot grow |
//! |---|---|---|---|
//! | a | {} | {a} | |
//! | b | {} | {b}, {a, b} | {a} |
//! | c | {} | | the other 6 |

mod connected;
mod convex;
mod cut;
mod frontier;
mod heuristics;
mod layout;
mod metric;
mod order;
mod pass;
mod states;

use super::{Halt, Meter};
use crate::Vertex;
use crate::search::Plan;
use order::OrderSearch;
use pass::Pass;

/// In place of a son that no member has.
pub(super) const DEAD: u32 = u32::MAX;
/// The next round of ordering is run once the pass is forecast to cost this many times as much as that round.
const ORDERING: f64 = 16.0;
/// The first round of ordering is run once the budget is this many times its cost.
const FIRST_ORDER: f64 = 3.0;
/// A pass restarts with a new order if that is estimated to cost less than this fraction of the current one.
const WORTH_A_RESTART: f64 = 0.7;
/// After this many rounds of ordering, a pass that runs out of memory ends the sweep.
const PATIENCE: u32 = 6;

/// The decision on one vertex.
pub(crate) struct Layer {
    pub vertex: Vertex,
    /// The number of layers before it.
    pub depth: usize,
    /// For each state before it, the state without the vertex and the state with it.
    pub sons: Vec<[u32; 2]>,
    /// The number of states after it.
    pub width: usize,
}

impl Layer {
    pub fn bytes(&self) -> usize {
        size_of_val(&self.sons[..])
    }
}

/// Consumes the layers of a sweep in turn, to count their paths or to store them.
pub(crate) trait Fold {
    /// The sweep itself holds `held` bytes.
    fn add(&mut self, layer: Layer, held: usize, meter: &mut Meter) -> Result<(), Halt>;
    fn bytes(&self) -> usize;
}

/// A sweep that can pause. It looks for a better order as it proves costly, and starts again if it finds one.
pub(super) struct Sweep<'a, F> {
    plan: &'a Plan,
    new_fold: &'a dyn Fn(usize) -> F,
    meter: Meter<'a>,
    orders: OrderSearch<'a>,
    pass: Option<(Pass<'a>, F)>,
    /// The estimated cost of the order of the latest pass.
    cost: f64,
}

impl<'a, F: Fold> Sweep<'a, F> {
    /// Does no work yet.
    pub fn new(plan: &'a Plan, new_fold: &'a dyn Fn(usize) -> F, meter: Meter<'a>) -> Self {
        Self { plan, new_fold, meter, orders: OrderSearch::new(plan), pass: None, cost: f64::INFINITY }
    }

    pub fn spent(&self) -> f64 {
        self.meter.spent() as f64
    }

    pub fn finish(mut self) -> Result<F, Halt> {
        self.advance(f64::INFINITY)?.ok_or(Halt::TooWide)
    }

    /// Returns the finished fold, or pauses with `None` if going on is forecast to take the total work past `budget`.
    pub fn advance(&mut self, budget: f64) -> Result<Option<F>, Halt> {
        loop {
            let (left, round) = (budget - self.spent(), ORDERING * self.orders.next_round());
            match &mut self.pass {
                Some((pass, _)) if pass.is_done() => return Ok(self.pass.take().map(|(_, fold)| fold)),
                Some((pass, fold)) if pass.spent() + pass.forecast() < round => {
                    if pass.forecast() > left {
                        return Ok(None);
                    }
                    match pass.step(fold, &mut self.meter) {
                        Err(Halt::TooWide) => self.pass = None,
                        stepped => stepped?,
                    }
                }
                None if self.orders.rounds() >= PATIENCE => return Err(Halt::TooWide),
                None if self.orders.rounds() == 0 && FIRST_ORDER * self.orders.next_round() <= left => {
                    self.reorder()?;
                }
                _ if round > left => return Ok(None),
                _ => self.reorder()?,
            }
        }
    }

    fn reorder(&mut self) -> Result<(), Halt> {
        let order = self.orders.improve(&mut self.meter)?;
        if order.cost < WORTH_A_RESTART * self.cost {
            (self.cost, self.pass) = (order.cost, None);
            let pass = Pass::new(self.plan, &order)?;
            let fold = (self.new_fold)(pass.layers());
            self.pass = Some((pass, fold));
        }
        Ok(())
    }
}
