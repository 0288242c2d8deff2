//! The sweep: decides the vertices in one order, for all sets at once.
//!
//! What the decided vertices demand of the others is a *state*. Sets with equal states have the same ways to
//! finish, so each layer holds a state once, with its two sons: without the layer's vertex, and with it.
//!
//! Cut vertices, twins and independent parts need no code of their own. The order finishes one part before it
//! starts the next, and a state names only what the undecided vertices can tell apart.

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
/// The search for a better order may cost one part in so many of the pass that it is to shorten.
const ORDERING: f64 = 16.0;
/// The first order may cost one part in so many of the budget, since nothing is known without it.
const FIRST_ORDER: f64 = 3.0;
/// A pass starts again for an order that is forecast to cost less than this part of its own.
const WORTH_A_RESTART: f64 = 0.7;
/// So many rounds of ordering are tried before a pass that does not fit is the last.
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

/// Takes the layers of a sweep in turn. Every path to a state after the last is a member, but for its size.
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
    /// The orders's cost for the order of the latest pass.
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

    /// Works until it is done, or can foresee that its work in all will pass `budget`.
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
