//! The automatic method for a sample: interleaves rejection with both ways of counting.
//!
//! Rejection pays for every draw, and a count pays once for all of them. Which is cheaper depends on the number of
//! draws, but a shorter sample from the same seed must be a prefix of a longer one. So draws come by rejection
//! until the sweep or the row search has finished, and from that count afterwards. Each draw is uniform and
//! independent either way. A sample of 10 may end before any count does, while one of a million starts with the
//! same 10 and switches on the way.
//!
//! The three take turns in *ticks*: about a millisecond each, but measured in units of work and never by the clock,
//! so the switch comes at the same draw on every machine. The sweep polls its caller once a tick, and the row
//! search and rejection run inside that poll. Each gets at least a fixed share of the work, so the best is slowed
//! by a constant factor.

use std::cell::RefCell;
use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::Arc;

use super::rejection::{BATCH_WORK, Cover, Sampler};
use super::warning::SlowWarning;
use super::{Draws, Each, after_count, diagram, from_rows};
use crate::counting::race::{Goal, Winner, race};
use crate::counting::{Error, Executor, ExecutorError, Halt, Meter, Method, Options, Sizes};
use crate::query::Engine;
use crate::search::{Batch, Keep, Plan, Sink, Stack};

/// The work of the row search in a tick.
const SEARCH_WORK: u64 = 8192;
/// The ticks between two turns of rejection.
const TURN: u64 = 16;
/// Rejection runs one batch for each tick, or 8 while it accepts more than one trial in 100.
const FAVOURED: (u64, u64) = (8, 100);

pub(super) fn sample(
    plan: &Arc<Plan>,
    draws: Draws,
    options: &Options,
    executor: &dyn Executor,
    each: Each<'_>,
) -> Result<(), Error> {
    let executor = &SlowWarning::new(executor);
    let (cause, count) = match Cover::new(plan) {
        None => (Error::TooManyTrees, draws.count),
        Some(cover) if !cover.is_local(plan) || plan.query().engine != Engine::Default => {
            return after_count(plan, draws, options, executor, each);
        }
        Some(cover) => {
            let mut methods = Interleaving::new(plan, cover, draws, options, executor, each);
            match methods.run() {
                Err(cause @ (Error::TooManyTrees | Error::Hopeless { .. })) => (cause, methods.left().count),
                drawn => return drawn,
            }
        }
    };
    executor.set_cause(Some(cause));
    after_count(plan, Draws { count, ..draws }, options, executor, each)
}

/// The row search and rejection, as far as they have come.
struct Interleaving<'a> {
    plan: &'a Arc<Plan>,
    draws: Draws,
    options: &'a Options,
    executor: &'a SlowWarning<'a>,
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

impl<'a> Interleaving<'a> {
    fn new(
        plan: &'a Arc<Plan>,
        cover: Cover,
        draws: Draws,
        options: &'a Options,
        executor: &'a SlowWarning<'a>,
        each: Each<'a>,
    ) -> Self {
        let (mut stack, batch) = (Stack::new(plan.clone()), Batch::new(Keep::Tally));
        stack.push(plan.root());
        // Rejection must first count its trees, so it starts late: a quick count may make that needless.
        let wait = TURN + cover.work() / BATCH_WORK / 2;
        Self { plan, draws, options, executor, each, stack, batch, cover: Some(cover), sampler: None, wait }
    }

    /// The draws that rejection has not made.
    fn left(&self) -> Draws {
        Draws { count: self.sampler.as_ref().map_or(self.draws.count, |sampler| sampler.left), ..self.draws }
    }

    fn run(&mut self) -> Result<(), Error> {
        let Self { plan, options, executor, .. } = *self;
        let ticker = Ticker { methods: RefCell::new(self), end: RefCell::new(None) };
        let sweep = Options { method: Method::Sweep, ..*options };
        let swept = race(plan, &sweep, &ticker, (Goal::Sample, Sizes::coarse(plan)), &mut |_| ());
        let mut end = ticker.end.into_inner();
        if let Ok(Winner::Sweep(diagram)) = swept {
            let meter = &mut Meter::new(executor, options);
            if diagram.check_memory(meter).is_ok() {
                return diagram::sample(&diagram, plan.window(), self.left(), meter, self.each);
            }
        }
        loop {
            match end {
                None => end = self.tick().break_value(),
                Some(End::Searched) => {
                    return from_rows(plan, &self.batch.tally, self.left(), executor, self.each);
                }
                Some(End::Drawn) => return Ok(()),
                Some(End::Failed(error)) => return Err(error),
            }
        }
    }

    fn tick(&mut self) -> ControlFlow<End> {
        self.executor.poll().map_break(|()| End::Failed(Halt::Stopped.into()))?;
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
            self.sampler = Some(Sampler::new(self.plan, cover, self.draws, self.options, self.executor)?);
        }
        self.sampler.as_mut().map_or(Ok(Continue(())), |sampler| {
            let is_favoured = sampler.accepted > sampler.tried / FAVOURED.1;
            let flow = sampler.draw(if is_favoured { FAVOURED.0 * TURN } else { TURN }, self.each);
            let Sampler { tried, accepted, left, .. } = *sampler;
            self.executor
                .set_cause((left == self.draws.count).then_some(Error::Hopeless { tried, accepted }));
            flow
        })
    }
}

/// Runs a tick of the other methods whenever the sweep polls it.
struct Ticker<'t, 'a> {
    methods: RefCell<&'t mut Interleaving<'a>>,
    end: RefCell<Option<End>>,
}

impl Executor for Ticker<'_, '_> {
    fn search(&self, plan: &Arc<Plan>, keep: Keep, sink: &mut dyn Sink) -> Result<bool, ExecutorError> {
        let executor = self.methods.borrow().executor;
        executor.search(plan, keep, sink)
    }

    fn poll(&self) -> ControlFlow<()> {
        let mut end = self.end.borrow_mut();
        *end = end.take().or_else(|| self.methods.borrow_mut().tick().break_value());
        if end.is_some() { Break(()) } else { Continue(()) }
    }
}
