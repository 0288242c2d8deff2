//! One pass of the sweep, in one order: builds each layer from the states of the one before.
//!
//! A [`Rule`] knows the family. The pass adds the rest of the query. An included vertex has no son without it, and
//! an excluded one is not in the layout. Under a bound on weight, the weight still allowed is part of the state.
//! Size is not, since that would split equal states: a state only records the fewest and the most ones on a path to
//! it, and is dropped if no such path can end within the window.

use super::connected::Connected;
use super::convex::Convex;
use super::layout::Layout;
use super::metric::Metric;
use super::order::Order;
use super::states::{Lookups, Span, States};
use super::{DEAD, Fold, Layer};
use crate::counting::{Halt, Meter};
use crate::query::Condition;
use crate::search::Plan;

/// For the forecast, cuts that are wider than this many bits count as equally wide.
const WIDEST: usize = 127;
/// The sons of so many states are looked up together.
const LOOKUPS: usize = 32;

/// What a family adds to the sweep. Equal states must have the same ways to finish, and every state after the
/// last vertex must be a member's.
pub(super) trait Rule {
    /// The state before any vertex is decided.
    fn first(&self) -> Vec<u64>;

    /// Prepares for the vertex at `position`, the next in the layout. The layer before it has `states` states.
    fn enter(
        &mut self,
        layout: &Layout,
        position: usize,
        states: usize,
        meter: &mut Meter,
    ) -> Result<(), Halt>;

    /// Whether `state` surely needs more than `room` further ones.
    fn needs_more_than(&mut self, state: &[u64], room: usize) -> bool;

    /// Appends the state without the vertex, or with it, unless no member has that.
    fn son(&mut self, state: &[u64], take: bool, son: &mut Vec<u64>) -> Option<()>;

    /// The work of so many states, which have so many words in all.
    fn work(&self, states: usize, words: usize) -> usize;

    /// The memory of the rule's tables.
    fn bytes(&self) -> usize;
}

pub(super) struct Pass<'a> {
    layout: Layout<'a>,
    rule: Box<dyn Rule>,
    depth: usize,
    states: States,
    next: States,
    /// The weight of the undecided vertices from each position on. Under a bound on weight, a state ends with
    /// two words for the weight that may still be added, which need not be more than this.
    weight_from: Vec<u128>,
    /// The width of each cut, and how many of each width are yet to come.
    widths: Vec<usize>,
    ahead: [usize; WIDEST + 1],
    spent: f64,
    forecast: f64,
}

impl<'a> Pass<'a> {
    pub fn new(plan: &'a Plan, order: &Order) -> Result<Self, Halt> {
        let kept = order.vertices.iter().zip(&order.widths);
        let kept = kept.filter(|(v, _)| plan.query().exclude.binary_search(v).is_err());
        let (vertices, widths): (_, Vec<_>) = kept.map(|(&v, &width)| (v, width.min(WIDEST))).unzip();
        let mut ahead = [0; WIDEST + 1];
        widths.iter().for_each(|&width| ahead[width] += 1);
        let layout = Layout::new(plan, vertices);
        let rule = rule(&layout)?;

        let (mut first, mut weight_from) = (rule.first(), Vec::new());
        if let Some(weights) = &plan.query().weights {
            weight_from = vec![0u128; layout.len() + 1];
            for (position, &v) in layout.vertices.iter().enumerate().rev() {
                weight_from[position] = weight_from[position + 1].saturating_add(weights.of[v as usize]);
            }
            first.extend(halves(weights.max));
        }
        let (mut states, next) = (States::default(), States::default());
        let mut lookups = Lookups::default();
        lookups.push(&first, Span { least: 0, most: 0 }, 0);
        states.intern(&mut lookups, &mut [0]);
        Ok(Self {
            layout,
            rule,
            depth: 0,
            states,
            next,
            weight_from,
            widths,
            ahead,
            spent: 0.0,
            forecast: 0.0,
        })
    }

    pub fn layers(&self) -> usize {
        self.layout.len()
    }

    pub fn is_done(&self) -> bool {
        self.depth == self.layers()
    }

    pub fn spent(&self) -> f64 {
        self.spent
    }

    /// A low estimate of the work left: half that of the latest layer, for each cut to come that is as wide.
    pub fn forecast(&self) -> f64 {
        self.forecast
    }

    /// Decides the next vertex.
    pub fn step(&mut self, fold: &mut dyn Fold, meter: &mut Meter) -> Result<(), Halt> {
        let before = meter.spent();
        self.rule.enter(&self.layout, self.depth, self.states.len(), meter)?;
        let layer = self.decide(self.rule.bytes() + self.states.bytes() + fold.bytes(), meter)?;
        fold.add(layer, self.rule.bytes() + self.states.bytes() + self.next.bytes(), meter)?;
        std::mem::swap(&mut self.states, &mut self.next);

        let (work, width) = ((meter.spent() - before) as f64, self.widths[self.depth]);
        self.ahead[width] -= 1;
        self.forecast = work * (1.0 + self.ahead[width..].iter().sum::<usize>() as f64 / 2.0);
        self.spent += work;
        self.depth += 1;
        Ok(())
    }

    fn decide(&mut self, held: usize, meter: &mut Meter) -> Result<Layer, Halt> {
        let (depth, vertex) = (self.depth, self.layout.vertices[self.depth]);
        let (query, window) = (self.layout.plan.query(), self.layout.plan.window());
        let is_included = query.include.binary_search(&vertex).is_ok();
        let weight = query.weights.as_ref().map(|weights| weights.of[vertex as usize]);
        let later = self.layers() - depth - 1;
        let mut sons = vec![[DEAD; 2]; self.states.len()];
        let (mut son, mut lookups, mut words) = (Vec::new(), Lookups::default(), 0);
        self.next.clear(self.states.len());
        for (number, (state, span)) in self.states.iter().enumerate() {
            let (state, slack) = state.split_at(state.len() - if weight.is_some() { 2 } else { 0 });
            let room = window.max - span.least as usize;
            let is_alive = room > later || !self.rule.needs_more_than(state, room);
            for take in [false, true].into_iter().filter(|&take| is_alive && (take || !is_included)) {
                let span = Span { least: span.least + u32::from(take), most: span.most + u32::from(take) };
                let fits = span.least as usize <= window.max && span.most as usize + later >= window.min;
                son.clear();
                if !fits || self.rule.son(state, take, &mut son).is_none() {
                    continue;
                }
                if let Some(weight) = weight {
                    let slack = u128::from(slack[0]) << 64 | u128::from(slack[1]);
                    let Some(slack) = slack.checked_sub(if take { weight } else { 0 }) else { continue };
                    son.extend(halves(slack.min(self.weight_from[depth + 1])));
                }
                lookups.push(&son, span, 2 * number + usize::from(take));
            }
            words += state.len();
            if (number + 1) % LOOKUPS == 0 || number + 1 == sons.len() {
                self.next.intern(&mut lookups, sons.as_flattened_mut());
                meter.spend(self.rule.work(number % LOOKUPS + 1, std::mem::take(&mut words)))?;
                meter.allow(held + self.next.bytes() + size_of_val(&sons[..]))?;
                if self.next.is_full() {
                    return Err(Halt::TooWide);
                }
            }
        }
        Ok(Layer { vertex, depth, sons, width: self.next.len() })
    }
}

fn halves(number: u128) -> [u64; 2] {
    [(number >> 64) as u64, number as u64]
}

fn rule(layout: &Layout) -> Result<Box<dyn Rule>, Halt> {
    fn of_width<const W: usize>(layout: &Layout) -> Result<Box<dyn Rule>, Halt> {
        match layout.plan.condition() {
            Condition::SomePath => Ok(Box::new(Connected::new(layout))),
            Condition::SomeGeodesic | Condition::EveryGeodesic if layout.len() > 64 * W => Err(Halt::TooWide),
            Condition::SomeGeodesic => Ok(Box::new(Metric::<W>::new(layout))),
            Condition::EveryGeodesic => Ok(Box::new(Convex::<W>::new(layout))),
        }
    }
    match layout.len().div_ceil(64) {
        ..=1 => of_width::<1>(layout),
        2 => of_width::<2>(layout),
        3..=4 => of_width::<4>(layout),
        5..=8 => of_width::<8>(layout),
        9..=32 => of_width::<32>(layout),
        _ => of_width::<256>(layout),
    }
}
