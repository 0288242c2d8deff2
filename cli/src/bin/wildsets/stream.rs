//! Answers the graphs of a file in order: small ones side by side, and large ones each on all threads.

use std::io::Write;
use std::ops::ControlFlow::Break;
use std::sync::mpsc::{RecvTimeoutError, sync_channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use anyhow::{Context, Result};
use wildsets::{Ending, Executor, Graph, Plan, Runner};

use crate::args::{GraphArgs, QueryArgs};
use crate::exit;
use crate::output::Output;

/// The most vertices of a graph that is counted on one thread.
pub(crate) const SMALL_COUNT: usize = 24;
/// The same for a listing, which waits in memory for its turn.
pub(crate) const SMALL_LIST: usize = 12;

/// The graphs that a thread takes at a time, and about how often it does so between two writes.
const BATCH: usize = 16;
const BATCHES: usize = 32;
/// How long to wait for input before passing on results and looking at the clock.
const POLL_INTERVAL: Duration = Duration::from_millis(20);

/// Writes the answer for the graph with this number, from 1.
pub(crate) trait Answer: Fn(&Arc<Plan>, u64, &Runner, &mut Output) -> Result<Ending> + Sync {}
impl<F: Fn(&Arc<Plan>, u64, &Runner, &mut Output) -> Result<Ending> + Sync> Answer for F {}

type Numbered = (Result<Graph>, u64);

/// The graphs of a file, with the query to ask of each.
pub(crate) struct Stream<'a> {
    query: &'a QueryArgs,
    first: Option<Arc<Plan>>,
    rest: Box<dyn Iterator<Item = Numbered> + Send>,
}

impl<'a> Stream<'a> {
    /// The first graph is planned at once, so that bad input fails before any output.
    pub(crate) fn open(graph: &GraphArgs, query: &'a QueryArgs) -> Result<Self> {
        graph.read_weights(query)?;
        let mut graphs = graph.graphs()?;
        let first = graphs.next().map(|graph| query.plan(graph?)).transpose()?;
        Ok(Self { query, first, rest: Box::new(graphs.zip(2..)) })
    }

    /// Answers each graph, until a signal or the time limit ends the run. `small` is in vertices.
    pub(crate) fn answer(
        self,
        runner: &Runner,
        out: &mut Output,
        small: usize,
        answer: impl Answer,
    ) -> Result<Ending> {
        let ending = self.answer_each(runner, out, small, |plan, number, runner, out| {
            if runner.begin(plan)? { answer(plan, number, runner, out) } else { Ok(Ending::Complete) }
        })?;
        if ending.is_complete() {
            runner.end()?;
        }
        Ok(ending)
    }

    fn answer_each(
        self,
        runner: &Runner,
        out: &mut Output,
        small: usize,
        answer: impl Answer,
    ) -> Result<Ending> {
        let Self { query, first, mut rest } = self;
        let Some(first) = first else { return Ok(Ending::Complete) };
        let ending = exit::warn(answer(&first, 1, runner, out)?);
        let Some(second) = (!ending.ends_run()).then(|| rest.next()).flatten() else { return Ok(ending) };

        // The reader may wait on a pipe for ever, so it is never joined.
        let round = BATCH * BATCHES * runner.threads().min(64);
        let (sender, graphs) = sync_channel(round);
        let read = move || {
            [second]
                .into_iter()
                .chain(rest)
                .try_for_each(|graph| sender.send(Some(graph)).ok())
                .map(|()| sender.send(None).is_ok())
        };
        std::thread::Builder::new().name("reader".into()).spawn(read)?;

        let one = |(graph, number): Numbered, runner: &Runner, out: &mut Output| {
            let plan = query.plan(graph?).with_context(|| format!("graph {number}"))?;
            answer(&plan, number, runner, out)
        };
        let is_shared = runner.is_here() && runner.threads() > 1;
        let is_small = |(graph, _): &Numbered| {
            is_shared && graph.as_ref().is_ok_and(|graph| graph.vertex_count() <= small)
        };
        let mut held = None;
        loop {
            let next = match held.take().map_or_else(|| graphs.recv_timeout(POLL_INTERVAL), Ok) {
                Ok(Some(next)) => next,
                Ok(None) => return Ok(Ending::Complete),
                Err(RecvTimeoutError::Disconnected) => anyhow::bail!("the reading of the graphs broke off"),
                Err(RecvTimeoutError::Timeout) => {
                    out.flush()?;
                    if let Break(ending) = runner.poll() {
                        return Ok(exit::warn(ending));
                    }
                    continue;
                }
            };
            let ending = if is_small(&next) {
                let mut smalls = vec![next];
                while smalls.len() < round && held.is_none() {
                    match graphs.recv_timeout(Duration::from_millis(1)) {
                        Ok(Some(graph)) if is_small(&graph) => smalls.push(graph),
                        Ok(other) => held = Some(other),
                        Err(_) => break,
                    }
                }
                side_by_side(smalls, runner, out, &one)?
            } else {
                exit::warn(one(next, runner, out)?)
            };
            out.tick()?;
            if ending.ends_run() {
                return Ok(ending);
            }
        }
    }
}

fn side_by_side(
    graphs: Vec<Numbered>,
    runner: &Runner,
    out: &mut Output,
    one: &(impl Fn(Numbered, &Runner, &mut Output) -> Result<Ending> + Sync),
) -> Result<Ending> {
    let batch = (graphs.len() / (BATCHES * runner.threads())).clamp(1, BATCH);
    let helpers = runner.threads().min(graphs.len()) - 1;
    let (queue, alone) = (Mutex::new(graphs.into_iter()), runner.alone());
    let work = || {
        let (mut answers, (mut out, captured)) = (Vec::new(), Output::captured());
        loop {
            let taken: Vec<_> =
                queue.lock().unwrap_or_else(PoisonError::into_inner).by_ref().take(batch).collect();
            if taken.is_empty() {
                return answers;
            }
            for graph in taken {
                let number = graph.1;
                let ending =
                    one(graph, &alone, &mut out).and_then(|ending| Ok(out.flush().map(|()| ending)?));
                answers.push((number, captured.take(), ending));
            }
        }
    };
    let mut answers = std::thread::scope(|scope| {
        let helpers: Vec<_> =
            (0..helpers).map_while(|_| std::thread::Builder::new().spawn_scoped(scope, work).ok()).collect();
        let mut answers = work();
        for helper in helpers {
            answers.extend(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        answers
    });
    answers.sort_by_key(|&(number, ..)| number);
    for (_, text, ending) in answers {
        out.write_all(&text)?;
        let ending = exit::warn(ending?);
        if ending.ends_run() {
            return Ok(ending);
        }
    }
    Ok(Ending::Complete)
}
