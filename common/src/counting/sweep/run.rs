//! Sweeps one block along one decomposition, a move at a time, and forecasts the work that is left.

use rustc_hash::FxHashMap;

use super::blocks::Block;
use super::decomposition::{Decomposition, Move};
use super::extrapolation::Extrapolation;
use super::join::Join;
use super::pass::{Context, Pass};
use super::relation::PAIR_WORK;
use super::step::Layer;
use super::summary::{Job, Summary};
use super::tiling::{Effort, MAX_MOVES};
use crate::Vertex;
use crate::counting::Halt;
use crate::counting::diagram::Step;

/// Moves that are taken at once may be so many bits wider than the first, since nothing can stop a bad run meanwhile.
const GROWTH: u8 = 2;

/// What the blocks so far have come to.
pub(super) struct Finished {
    /// For the top of each finished block, the summary of that vertex and all that hangs from it.
    pub below: FxHashMap<Vertex, Summary>,
    /// The summary of the finished components.
    pub total: Summary,
    /// The record of each pass, if the job keeps one.
    pub passes: Vec<Vec<Step>>,
}

pub(super) struct Run {
    pub decomposition: Decomposition,
    /// The pass under way, its next move, and that move's join if it is one.
    pass: Option<Pass>,
    moves: usize,
    join: Option<Join>,
    /// For each finished pass, its summary until that is joined, and its record.
    summaries: Vec<Option<Summary>>,
    records: Vec<Vec<Step>>,
    bytes: usize,
    /// The first layer, if it holds the block's rows, until the pass starts.
    rows: Option<Layer>,
    /// Whether a condition on a vertex shrinks its layers, as it does not shrink a list of rows.
    pub can_split: bool,
    pub extrapolation: Extrapolation,
    pub spent: f64,
    /// A low guess of the work left: half that of the latest move, for each move to come that is as wide. If the
    /// next move is a join, its work counts in full.
    pub forecast: f64,
}

impl Run {
    pub fn new(decomposition: Decomposition) -> Self {
        let (pass, moves, join, summaries, records, bytes, rows, spent, forecast) = Default::default();
        let extrapolation = Extrapolation::new(&decomposition);
        Self {
            decomposition,
            pass,
            moves,
            join,
            summaries,
            records,
            bytes,
            rows,
            can_split: true,
            extrapolation,
            spent,
            forecast,
        }
    }

    /// The run through the rows of a [`Listing`](super::listing::Listing).
    pub fn of_rows((decomposition, rows): (Decomposition, Layer)) -> Self {
        Self { rows: Some(rows), can_split: false, ..Self::new(decomposition) }
    }

    /// What is known of a run that has failed. It can take no further step.
    pub fn without_tables(mut self) -> Self {
        self.summaries.fill_with(|| None);
        Self { pass: None, join: None, records: Vec::new(), rows: None, ..self }
    }

    pub fn is_done(&self) -> bool {
        self.summaries.len() == self.decomposition.paths.len()
    }

    /// The moves so far, in all passes.
    pub fn moves_taken(&self) -> usize {
        self.decomposition.paths[..self.summaries.len()].iter().map(|path| path.moves.len()).sum::<usize>()
            + self.moves
    }

    /// Those of the latest layer.
    #[cfg(test)]
    pub fn states(&self) -> usize {
        self.pass.as_ref().map_or(0, |pass| pass.size().0)
    }

    /// The likely work that is left.
    pub fn work_left(&self) -> f64 {
        self.extrapolation.work_left().max(self.forecast)
    }

    /// The summary of the block, and the records of its passes.
    pub fn into_parts(mut self) -> (Option<Summary>, Vec<Vec<Step>>) {
        (self.summaries.pop().flatten(), self.records)
    }

    /// Takes the next move, or starts or finishes a pass.
    pub fn step(&mut self, block: &Block, finished: &Finished, context: Context<'_, '_>) -> Result<(), Halt> {
        let Context { job, buffers, held, meter } = context;
        let before = meter.spent();
        let mut inner = Context { job, buffers, held: held + self.bytes, meter };
        let is_tiled = self.step_in_tiles(block, finished, &mut inner)?;
        self.spent += (inner.meter.spent() - before) as f64;
        if is_tiled {
            return self.prepare_join(job);
        }
        let before = inner.meter.spent();
        let path = &self.decomposition.paths[self.summaries.len()];
        let (mut pass, mut is_move) = (self.pass.take(), false);
        match (&mut pass, path.moves.get(self.moves)) {
            (None, _) => {
                inner.meter.spend(2000 + 200 * path.moves.len())?;
                pass = Some(Pass::new(job, &block.plan, &self.decomposition, path, self.rows.take())?);
            }
            (Some(pass), Some(&(step, _))) => {
                match (step, self.join.take()) {
                    (Move::Decide(v), _) => {
                        let (vertex, is_counted) = (block.vertices[v as usize], !path.uncounted.contains(&v));
                        let alone = job.vertex(vertex, is_counted);
                        let summary = finished.below.get(&vertex).filter(|_| is_counted).unwrap_or(&alone);
                        pass.decide(summary, is_counted && block.top == Some(v), inner)?;
                    }
                    (Move::Join(_), join) => pass.join(join.ok_or(Halt::TooWide)?, inner)?,
                }
                is_move = true;
            }
            (Some(_), None) => {
                let is_root =
                    block.top.is_none() && self.summaries.len() + 1 == self.decomposition.paths.len();
                let (nothing, number) = (job.nothing(), finished.passes.len() + self.records.len());
                let apart = if is_root { &finished.total } else { &nothing };
                let done = pass.take().map(|pass| pass.finish((&path.separator, apart), number, inner));
                let (summary, steps) = done.ok_or(Halt::TooWide)??;
                self.bytes += summary.bytes() + steps.iter().map(Step::bytes).sum::<usize>();
                self.records.extend(job.records.then_some(steps));
                self.summaries.push(Some(summary));
                self.moves = 0;
            }
        }
        let work = (meter.spent() - before) as f64;
        (self.spent, self.forecast, self.pass) = (self.spent + work, 0.0, pass);
        if let Some(pass) = self.pass.as_ref().filter(|_| is_move) {
            self.observe(work, pass.size());
        }
        self.prepare_join(job)
    }

    /// Takes some moves at once, if they suit [`tiling`](super::tiling). Returns whether they did.
    fn step_in_tiles(
        &mut self,
        block: &Block,
        finished: &Finished,
        context: &mut Context<'_, '_>,
    ) -> Result<bool, Halt> {
        let (job, path) = (context.job, &self.decomposition.paths[self.summaries.len()]);
        let Some(pass) = self.pass.as_mut().filter(|pass| pass.suits_tiles(job)) else { return Ok(false) };
        let moves = &path.moves[self.moves..];
        let vertices = moves.iter().take(MAX_MOVES).map_while(|&(step, width)| match step {
            Move::Decide(v)
                if block.top != Some(v) && width.states <= moves[0].1.states.saturating_add(GROWTH) =>
            {
                let (vertex, is_counted) = (block.vertices[v as usize], !path.uncounted.contains(&v));
                Some((finished.below.get(&vertex).filter(|_| is_counted), job.vertex(vertex, is_counted)))
            }
            _ => None,
        });
        let vertices: Vec<_> = vertices.collect();
        let summaries: Vec<_> = vertices.iter().map(|(below, alone)| below.unwrap_or(alone)).collect();
        let efforts = pass.decide_in_tiles(&summaries, context)?;
        let (last, bytes) = pass.size();
        for &Effort { work, states } in &efforts {
            self.observe(work as f64, (states, bytes / last.max(1) * states));
        }
        Ok(!efforts.is_empty())
    }

    /// Notes that the next move took `work`, and left a layer of this size.
    fn observe(&mut self, work: f64, size: (usize, usize)) {
        let width = self.decomposition.paths[self.summaries.len()].moves[self.moves].1;
        self.extrapolation.observe(width, work, size);
        self.forecast = work * (1.0 + f64::from(self.extrapolation.as_wide(width)) / 2.0);
        self.moves += 1;
    }

    fn prepare_join(&mut self, job: &Job) -> Result<(), Halt> {
        let paths = &self.decomposition.paths;
        if let Some(pass) = &mut self.pass
            && let Some(&(Move::Join(other), _)) = paths[self.summaries.len()].moves.get(self.moves)
            && let Some(summary) = self.summaries[other].take()
        {
            self.bytes -= summary.bytes();
            let join = self.join.insert(pass.prepare_join(job, summary, &paths[other].separator)?);
            self.forecast = self.forecast.max(3.0 * PAIR_WORK as f64 * join.pairs as f64);
        }
        Ok(())
    }
}
