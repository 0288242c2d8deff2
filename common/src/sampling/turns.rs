//! The automatic choice for a sample: rejection and the count take turns.
//!
//! Rejection pays for every draw, and the count once for all. Which is cheaper depends on the number of draws, but
//! the sample must not. So draws come by rejection until the count is whole, and from the count after that. Either
//! way each is uniform, whatever came before it, and neither method waits long for the other.
//!
//! Time goes in *ticks* of about a millisecond of reckoned work, never by the clock, so the change comes at the same
//! draw everywhere. The sweep sets the beat: it polls its host at every tick, and the others run inside that poll.

use std::cell::RefCell;
use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::Arc;

use super::rejection::{BATCH_WORK, Cover, Sampler};
use super::watchful::Watchful;
use super::{Draws, Each, after_count, diagram, from_rows, new_diagram};
use crate::counting::race::{Prize, Winner, race};
use crate::counting::{Error, Executor, ExecutorError, Halt, Meter, Method, Options};
use crate::query::Engine;
use crate::search::{Batch, Keep, Plan, Sink, Stack};

/// The work of the row search in a tick.
const SEARCH_WORK: u64 = 8192;
/// The ticks between two turns of rejection.
const TURN: u64 = 16;
/// Rejection has a batch for each tick, and so many while it accepts one trial in so many.
const FAVOURED: (u64, u64) = (8, 100);

pub(super) fn sample(
    plan: &Arc<Plan>,
    draws: Draws,
    options: &Options,
    host: &dyn Executor,
    each: Each<'_>,
) -> Result<(), Error> {
    let host = &Watchful::new(host);
    let (cause, count) = match Cover::new(plan) {
        None => (Error::TooManyTrees, draws.count),
        Some(cover) if !cover.is_local(plan) || plan.query().engine != Engine::Default => {
            return after_count(plan, draws, options, host, each);
        }
        Some(cover) => {
            let mut turns = Turns::new(plan, cover, draws, options, host, each);
            match turns.run() {
                Err(cause @ (Error::TooManyTrees | Error::Hopeless { .. })) => (cause, turns.left().count),
                drawn => return drawn,
            }
        }
    };
    host.blame(Some(cause));
    after_count(plan, Draws { count, ..draws }, options, host, each)
}

/// The row search and rejection, as far as they have come.
struct Turns<'a> {
    plan: &'a Arc<Plan>,
    draws: Draws,
    options: &'a Options,
    host: &'a Watchful<'a>,
    each: Each<'a>,
    stack: Stack,
    batch: Batch,
    /// The cover becomes the sampler at its first turn.
    cover: Option<Cover>,
    sampler: Option<Sampler<'a>>,
    /// The ticks until the next turn of rejection.
    wait: u64,
}

/// Why the turns have ended.
enum End {
    /// The row search has found every row.
    Searched,
    /// Rejection has drawn the whole sample.
    Drawn,
    Failed(Error),
}

impl<'a> Turns<'a> {
    fn new(
        plan: &'a Arc<Plan>,
        cover: Cover,
        draws: Draws,
        options: &'a Options,
        host: &'a Watchful<'a>,
        each: Each<'a>,
    ) -> Self {
        let (mut stack, batch) = (Stack::new(plan.clone()), Batch::new(Keep::Tally));
        stack.push(plan.root());
        // A count that is quicker than counting the trees is spared that.
        let wait = TURN + cover.work() / BATCH_WORK / 2;
        Self { plan, draws, options, host, each, stack, batch, cover: Some(cover), sampler: None, wait }
    }

    /// The draws that rejection has not made.
    fn left(&self) -> Draws {
        Draws { count: self.sampler.as_ref().map_or(self.draws.count, |sampler| sampler.left), ..self.draws }
    }

    fn run(&mut self) -> Result<(), Error> {
        let Self { plan, options, host, .. } = *self;
        let beat = Beat { turns: RefCell::new(self), end: RefCell::new(None) };
        let sweep = Options { method: Method::Sweep, ..*options };
        let swept = race(plan, &sweep, &beat, Prize::Sample, &mut |_| (), &new_diagram(plan));
        let mut end = beat.end.into_inner();
        if let Ok(Winner::Sweep(diagram)) = swept {
            let meter = &mut Meter::new(host, options);
            match diagram.rank(meter) {
                Err(Halt::TooWide) => {}
                ranking => return diagram::sample(&ranking?, plan.window(), self.left(), meter, self.each),
            }
        }
        loop {
            match end {
                None => end = self.tick().break_value(),
                Some(End::Searched) => {
                    return from_rows(plan, &self.batch.tally, self.left(), host, self.each);
                }
                Some(End::Drawn) => return Ok(()),
                Some(End::Failed(error)) => return Err(error),
            }
        }
    }

    fn tick(&mut self) -> ControlFlow<End> {
        self.host.poll().map_break(|()| End::Failed(Halt::Stopped.into()))?;
        self.stack.run(SEARCH_WORK, &mut self.batch);
        if self.stack.is_empty() {
            return Break(End::Searched);
        }
        self.wait -= 1;
        if self.wait > 0 {
            return Continue(());
        }
        self.wait = TURN;
        self.reject().map_or_else(|error| Break(End::Failed(error)), |flow| flow.map_break(|()| End::Drawn))
    }

    /// Takes a turn of rejection. Breaks once the sample is whole.
    fn reject(&mut self) -> Result<ControlFlow<()>, Error> {
        if let Some(cover) = self.cover.take() {
            self.sampler = Some(Sampler::new(self.plan, cover, self.draws, self.options, self.host)?);
        }
        self.sampler.as_mut().map_or(Ok(Continue(())), |sampler| {
            let is_favoured = sampler.accepted > sampler.tried / FAVOURED.1;
            let flow = sampler.draw(if is_favoured { FAVOURED.0 * TURN } else { TURN }, self.each);
            let Sampler { tried, accepted, left, .. } = *sampler;
            self.host.blame((left == self.draws.count).then_some(Error::Hopeless { tried, accepted }));
            flow
        })
    }
}

/// The host of the sweep.
struct Beat<'t, 'a> {
    turns: RefCell<&'t mut Turns<'a>>,
    end: RefCell<Option<End>>,
}

impl Executor for Beat<'_, '_> {
    fn search(&self, plan: &Arc<Plan>, keep: Keep, sink: &mut dyn Sink) -> Result<bool, ExecutorError> {
        let host = self.turns.borrow().host;
        host.search(plan, keep, sink)
    }

    fn poll(&self) -> ControlFlow<()> {
        let mut end = self.end.borrow_mut();
        *end = end.take().or_else(|| self.turns.borrow_mut().tick().break_value());
        if end.is_some() { Break(()) } else { Continue(()) }
    }
}
