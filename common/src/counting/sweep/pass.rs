//! One pass of the sweep: takes the moves of one path of a decomposition, and sums up its last layer.
//!
//! Every move is a [`step`](super::step) with a summary. To decide a vertex is to pair with the summary of that vertex
//! and the blocks below it, so cut vertices cost nothing more than others.

use std::sync::Arc;

use super::connected::Connected;
use super::decomposition::{Decomposition, Move, Path};
use super::join::Join;
use super::layout::Layout;
use super::listing::Listed;
use super::packed::Packing;
use super::relation::{Pair, Relation, Router, weight};
use super::rule::{self, Decider, Rule};
use super::states::{Span, State, States};
use super::step::{Buffers, Layer, Operands};
use super::summary::{Job, NONEMPTY, Outcome, Summary, TOP};
use super::tiling::{self, Effort, Tiling};
use crate::Vertex;
use crate::counting::diagram::{Origin, Step};
use crate::counting::{Halt, Meter};
use crate::query::Condition;
use crate::search::Plan;

/// What a step needs besides its operands.
pub(super) struct Context<'a, 'm> {
    pub job: &'a Job,
    pub buffers: &'a mut Buffers,
    /// The bytes that are held outside the pass.
    pub held: usize,
    pub meter: &'a mut Meter<'m>,
}

/// Only connected sets have joins.
enum AnyRule {
    Connected(Box<Connected>),
    Other(Box<dyn Rule>),
}

pub(super) struct Pass {
    layout: Layout,
    rule: AnyRule,
    /// The next position to decide.
    position: usize,
    layer: Layer,
    /// Tiles have run out of memory on a layer of twice so many states.
    most_tiled: usize,
    /// If the job records them, the steps so far, of which one in `stride` keeps its left table.
    steps: Vec<Step>,
    stride: usize,
    recorded_bytes: usize,
}

impl Pass {
    /// `plan` is that of the block. If the first layer holds its `rows`, the pass follows those.
    pub fn new(
        job: &Job,
        plan: &Arc<Plan>,
        decomposition: &Decomposition,
        path: &Path,
        rows: Option<Layer>,
    ) -> Result<Self, Halt> {
        let layout = Layout::new(plan.clone(), path.vertices.clone());
        let rule = match plan.condition() {
            _ if rows.is_some() => AnyRule::Other(Box::new(Listed::default())),
            Condition::SomePath => {
                let joined = path.moves.iter().filter_map(|&(step, _)| match step {
                    Move::Join(other) => Some(&decomposition.paths[other]),
                    Move::Decide(_) => None,
                });
                let terminals = joined.chain([path]).flat_map(|path| layout.positions(&path.separator));
                AnyRule::Connected(Box::new(Connected::new(&layout, terminals, job.plan.is_portable)))
            }
            Condition::SomeGeodesic => AnyRule::Other(rule::geodesic(&layout, false)?),
            Condition::EveryGeodesic => AnyRule::Other(rule::geodesic(&layout, true)?),
        };
        let mut words = match &rule {
            AnyRule::Connected(rule) => vec![0; rule.packing.words],
            AnyRule::Other(rule) => rule.first(),
        };
        words.extend(job.max_weight().iter().flat_map(|_| [0, 0]));
        let first = States::of(State { words: &words, flags: 0, span: Span::default() });
        let layer = rows.unwrap_or_else(|| Layer { shards: vec![first], counts: job.nothing().counts });
        let stride = path.moves.len().isqrt().max(1);
        let (steps, most_tiled) = (Vec::new(), usize::MAX);
        Ok(Self { layout, rule, position: 0, layer, most_tiled, steps, stride, recorded_bytes: 0 })
    }

    /// The states and the bytes of the latest layer.
    pub fn size(&self) -> (usize, usize) {
        (self.layer.len(), self.layer.bytes())
    }

    /// Decides the next vertex, which has this summary. It may be the cut vertex above the block.
    pub fn decide(&mut self, summary: &Summary, is_top: bool, context: Context<'_, '_>) -> Result<(), Halt> {
        let Context { job, buffers, held, meter } = context;
        let (position, states, top) = (self.position, self.layer.len(), if is_top { TOP } else { 0 });
        let operands = Operands { job, layer: &self.layer, summary, pairs: states * summary.outcomes.len() };
        let held = held + self.recorded_bytes;
        let next = match &mut self.rule {
            AnyRule::Connected(rule) => {
                let transition = rule.decide(&self.layout, position, states, meter)?;
                let next = operands.step(|| transition.relation(None, top), (buffers, held), meter)?;
                rule.advance(transition);
                next
            }
            AnyRule::Other(rule) => {
                rule.enter(&self.layout, position, meter)?;
                let relation = || Decide { rule: &**rule, decider: rule.decider(), top };
                operands.step(relation, (buffers, held + rule.bytes()), meter)?
            }
        };
        self.position += 1;
        self.advance(next, buffers);
        Ok(())
    }

    /// Whether `decide_in_tiles` may apply.
    pub fn suits_tiles(&self, job: &Job) -> bool {
        matches!(self.rule, AnyRule::Connected(_))
            && self.layer.len() <= self.most_tiled
            && tiling::suits(job, &self.layer)
    }

    /// Decides some of the next vertices, which have these summaries, and none of which is the cut vertex above the
    /// block. Returns the effort for each that it has decided, which may be none.
    ///
    /// If the tiles do not fit, it decides none. Single steps may still fit, or else show which move needs a split.
    pub fn decide_in_tiles(
        &mut self,
        summaries: &[&Summary],
        context: &mut Context<'_, '_>,
    ) -> Result<Vec<Effort>, Halt> {
        let Context { job, buffers, held, meter } = context;
        let AnyRule::Connected(rule) = &mut self.rule else { return Ok(Vec::new()) };
        let mut later = rule.clone();
        let tiling =
            Tiling::new((job, &self.layer), (&mut later, &self.layout, self.position), summaries, meter)?;
        let Some(tiling) = tiling else { return Ok(Vec::new()) };
        let (next, parts, efforts) = match tiling.run((buffers, *held), meter) {
            Err(Halt::OutOfMemory) => {
                buffers.tiles.clear();
                self.most_tiled = self.layer.len() / 2;
                return Ok(Vec::new());
            }
            result => result?,
        };
        (later.packing, later.parts) = (later.packing.with_room(parts), parts);
        *rule = later;
        self.position += efforts.len();
        self.advance((next, None), buffers);
        Ok(efforts)
    }

    /// Prepares the join with the summary of a subtree, which must be the next move.
    pub fn prepare_join(&mut self, job: &Job, summary: Summary, separator: &[Vertex]) -> Result<Join, Halt> {
        let AnyRule::Connected(rule) = &mut self.rule else { return Err(Halt::TooWide) };
        let separator: Vec<_> = self.layout.positions(separator).collect();
        let (transition, terminals) = rule.join(&self.layout, self.position, &separator)?;
        self.position += transition.decisions.len();
        Ok(Join::new(job, &self.layer, summary, transition, &terminals))
    }

    pub fn join(&mut self, join: Join, context: Context<'_, '_>) -> Result<(), Halt> {
        let Context { job, buffers, held, meter } = context;
        let operands = Operands { job, layer: &self.layer, summary: &join.summary, pairs: join.pairs };
        let held = held + self.recorded_bytes + join.summary.bytes();
        let next = operands.step(|| join.transition.relation(Some(&join), TOP), (buffers, held), meter)?;
        if let AnyRule::Connected(rule) = &mut self.rule {
            rule.advance(join.transition);
        }
        self.advance(next, buffers);
        Ok(())
    }

    /// The summary of the pass, together with a part of the graph that it has no edge to, and the record of its
    /// steps. That gets the number `pass`.
    pub fn finish(
        mut self,
        (separator, apart): (&[Vertex], &Summary),
        pass: usize,
        context: Context<'_, '_>,
    ) -> Result<(Summary, Vec<Step>), Halt> {
        let Context { job, buffers, held, meter } = context;
        let terminals = match &mut self.rule {
            AnyRule::Connected(rule) => {
                Some((rule.release(self.layout.positions(separator)).0, rule.packing))
            }
            AnyRule::Other(_) => None,
        };
        let operands = Operands {
            job,
            layer: &self.layer,
            summary: apart,
            pairs: self.layer.len() * apart.outcomes.len(),
        };
        let next = operands.step(
            || Finish { terminals: terminals.as_ref() },
            (buffers, held + self.recorded_bytes),
            meter,
        )?;
        self.advance(next, buffers);

        let (mut counts, mut parts) = (self.layer.counts.clone(), Vec::new());
        counts.bits = counts.table.bits();
        let outcome = |(state, id): (State<'_>, _)| {
            let (weight, start) = (job.max_weight().map_or(0, |_| weight(state.words)), parts.len());
            parts.extend_from_slice(job.unweighted(state.words));
            Outcome { id, flags: state.flags, span: state.span, weight, parts: start..parts.len() }
        };
        let outcomes = self.layer.states().zip(counts.table.ids()).map(outcome).collect();
        Ok((Summary { outcomes, parts, counts, origin: Origin::Pass(pass) }, self.steps))
    }

    fn advance(&mut self, (next, record): (Layer, Option<Step>), buffers: &mut Buffers) {
        let last = std::mem::replace(&mut self.layer, next);
        if let Some(mut step) = record {
            step.left = self.steps.len().is_multiple_of(self.stride).then(|| last.counts.table.clone());
            self.recorded_bytes += step.bytes();
            self.steps.push(step);
        }
        buffers.recycle(last);
    }
}

/// Pairs each state of a [`Rule`] with the outcomes of one vertex.
struct Decide<'a> {
    rule: &'a dyn Rule,
    decider: Box<dyn Decider + 'a>,
    /// The flag that a son gains by taking the vertex.
    top: u8,
}

impl Relation for Decide<'_> {
    #[inline]
    fn needs_more_than(&mut self, state: &[u64], room: usize) -> bool {
        self.decider.needs_more_than(state, room)
    }

    fn sons(&mut self, pairs: &[Pair<'_>], router: &mut Router<'_>) {
        for pair in pairs {
            let take = pair.outcome.flags & TOP != 0;
            router.son.clear();
            let son = if take || pair.outcome.flags & NONEMPTY == 0 {
                self.decider.son(pair.words, take, &mut router.son)
            } else {
                // A whole member lies below the vertex.
                let finished = self.rule.finished(pair.words).filter(|_| pair.flags & NONEMPTY == 0);
                finished.map(|state| router.son.extend(state))
            };
            if son.is_some() {
                router.push_own(pair, self.top & pair.outcome.flags);
            }
        }
    }

    #[inline]
    fn work(&self, words: usize) -> usize {
        self.decider.work(words)
    }
}

/// Reduces each state to what it shows on the separator, and pairs it with a part of the graph that lies apart.
struct Finish<'a> {
    /// For connected sets, the class of each vertex of the separator.
    terminals: Option<&'a (Vec<u64>, Packing)>,
}

impl Relation for Finish<'_> {
    fn sons(&mut self, pairs: &[Pair<'_>], router: &mut Router<'_>) {
        for pair in pairs.iter().filter(|pair| pair.flags & pair.outcome.flags & NONEMPTY == 0) {
            router.son.clear();
            if let Some((terminals, packing)) = self.terminals {
                let places = |part: u64| {
                    terminals.iter().rev().fold(0, |all, class| 2 * all + u64::from(part & class != 0))
                };
                router.son.extend(packing.parts(pair.words).map(places).filter(|&places| places != 0));
                router.son.sort_unstable();
            }
            router.push_own(pair, 0);
        }
    }
}
