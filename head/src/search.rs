//! The work on a job that needs its graph, all of which is done away from the reactor's thread.

use std::sync::Arc;
use std::time::{Duration, SystemTime};

use bytes::Bytes;
use tonic::Status;
use wildsets_common::best::{Problem, Ranking};
use wildsets_common::counting::VertexTally;
use wildsets_common::rows::Tally;
use wildsets_common::search::task::{Detail, Terms};
use wildsets_common::search::{self, Batch, Keep, Plan};
use wildsets_common::shapes::ShapeTally;
use wildsets_proto::batch::{Bounds, RowBatch};
use wildsets_proto::convert::{self, Invalid};
use wildsets_proto::satellite::v1::Outcome;
use wildsets_proto::{best, limits, v1};

use crate::memory::{Claim, Memory};
use crate::spec::{self, SpecError};
use crate::store::log::Frame;
use crate::store::{Record, Stack};

/// What a vertex of the best sets takes at most, in a draft and in the messages that are made of it.
const BEST_VERTEX_BYTES: usize = 64;

/// What the head keeps in memory of a job that runs.
#[derive(Debug)]
pub struct Search {
    plan: Arc<Plan>,
    keep: Keep,
    /// Only a job that may use the sweep has any.
    terms: Option<Terms>,
    /// Only a job that finds the best sets has one.
    problem: Option<Arc<Problem>>,
    /// The encoded spec, for satellites.
    pub spec: Bytes,
    _claim: Claim,
}

/// The final rows of a stretch of search, checked and ready to be stored.
#[derive(Debug, Default)]
pub struct SliceResult {
    /// The rows, unless the job only counts.
    pub frames: Vec<Frame>,
    /// Their shapes.
    pub tally: Tally,
    /// How many of their sets hold each vertex, if the job counts that.
    pub by_vertex: v1::VertexCounts,
    /// The sets that were counted by shape.
    pub shapes: ShapeTally,
    /// The best sets, if the job finds those.
    pub ranking: Option<Ranking>,
    /// The share of the search that they finish.
    pub share: f64,
    /// The time that they took.
    pub time: Duration,
}

/// A request for a job, whose graph has not been looked at.
#[derive(Debug)]
pub struct Request {
    /// As much of the job as the request says.
    pub job: v1::Job,
    /// What tells it from other jobs.
    pub fingerprint: u32,
    spec: v1::Spec,
    encoded: Bytes,
}

/// A job that has been checked and split, but not stored.
#[derive(Debug)]
pub struct Submission {
    /// Its graph and query.
    pub search: Search,
    /// Its description and pending rows.
    pub record: Record,
    /// What the split found.
    pub first: SliceResult,
}

impl Search {
    /// The search of an encoded spec.
    pub fn decode(bytes: Bytes, memory: &Memory) -> Result<Self, SpecError> {
        let making = memory.claim(spec::decoded_memory(&bytes))?;
        Self::new(v1::Spec::parse(&bytes)?, bytes, making, memory)
    }

    /// Every job comes into memory here, whether it is new or stored. `making` grows by what that takes.
    fn new(spec: v1::Spec, bytes: Bytes, mut making: Claim, memory: &Memory) -> Result<Self, SpecError> {
        making.grow(spec::planning_memory(&spec)?)?;
        let plan = spec.to_plan()?;
        let mut claim = memory.note(plan.memory());
        if let Some(objective) = &spec.objective {
            let ranking = BEST_VERTEX_BYTES * objective.most_vertices(&plan).min(limits::BEST_VERTICES);
            claim.grow(Problem::most_memory(plan.graph()) + ranking as u64)?;
        }
        let problem = spec.objective.as_ref().map(|objective| objective.to_problem(&plan)).transpose()?;
        Ok(Self { _claim: claim, terms: spec.terms(&plan)?, plan, keep: spec.keep(), problem, spec: bytes })
    }

    /// Whether some of its pending rows may be tasks of the sweep.
    pub fn has_tasks(&self) -> bool {
        self.terms.is_some()
    }

    /// Checks that these pending rows belong to the search.
    pub fn admit(&self, rows: &[Bytes]) -> Result<(), Invalid> {
        match &self.problem {
            Some(problem) => best::decode_pending(problem, rows).map(drop),
            None => convert::decode_pending(&self.plan, rows).map(drop),
        }
    }

    /// The ranking in these bytes, if the job finds the best sets.
    pub fn ranking(&self, bytes: &[u8]) -> Result<Option<Ranking>, Invalid> {
        self.problem.as_ref().map(|problem| best::decode_ranking(problem, bytes)).transpose()
    }

    /// Checks what a satellite sent, and returns its final and its pending rows.
    pub fn check(&self, outcome: &Outcome) -> Result<(SliceResult, Vec<Bytes>), Invalid> {
        let bounds = Bounds::of(&self.plan);
        let ranking = self.ranking(&outcome.ranking)?;
        let tally = match (self.keep, &outcome.tally) {
            _ if ranking.is_some() && outcome.batches.is_empty() => Tally::default(),
            _ if outcome.shapes.is_empty() == self.keep.counts_shapes(bounds.window) => {
                return Err(Invalid::Rows("they are not counted by shape as the job asks"));
            }
            (Keep::Tally | Keep::Sizes | Keep::Vertices | Keep::Shapes | Keep::Orbits, Some(tally))
                if outcome.batches.is_empty() =>
            {
                tally.to_tally(bounds)?
            }
            (Keep::Rows, None) => {
                let mut counted = Batch::new(Keep::Tally);
                outcome.batches.iter().try_for_each(|batch| batch.add_to(bounds, &mut counted))?;
                counted.tally
            }
            _ => return Err(Invalid::Rows("they are not of the kind that the job keeps")),
        };
        let is_swept_unasked = match self.terms {
            Some(terms) => terms.detail == Detail::Sizes && !tally.has_sizes(),
            None => tally.swept().next().is_some(),
        };
        if is_swept_unasked || outcome.by_vertex.is_some() != (self.keep == Keep::Vertices) {
            return Err(Invalid::Rows("they are not counted as the job asks"));
        }
        let by_vertex = outcome.by_vertex.clone().unwrap_or_default();
        by_vertex.check(bounds)?;
        if !outcome.share.is_finite() {
            return Err(Invalid::Rows("their share is not a number"));
        }
        self.admit(&outcome.leftovers)?;
        let frames = outcome.batches.iter().map(Frame::rows).collect();
        let shapes = bounds.decode_shapes(&outcome.shapes, self.keep == Keep::Orbits)?;
        let (share, time) = (outcome.share, Duration::from_micros(outcome.micros));
        let found = SliceResult { frames, tally, by_vertex, shapes, ranking, share, time };
        // Copied, or each would keep the whole message alive.
        Ok((found, outcome.leftovers.iter().map(|row| Bytes::copy_from_slice(row)).collect()))
    }
}

impl Request {
    /// Checks the id, and makes one up if there is none. The caller has claimed the request, and a copy.
    pub fn new(request: v1::SubmitRequest, memory: &Memory) -> Result<Self, Status> {
        let v1::SubmitRequest { spec, id, name, attached } = request;
        if !limits::is_id(&id) {
            let limit = limits::ID_BYTES;
            let rule =
                format!("a job's id has up to {limit} ASCII letters, digits, dots, dashes and underscores");
            return Err(Status::invalid_argument(rule));
        }
        let mut spec = spec.unwrap_or_default();
        let job = v1::Job {
            id: if id.is_empty() { convert::fresh_id() } else { id },
            name: limits::label(&name, limits::NAME_BYTES),
            attached,
            count_only: spec.keep() != Keep::Rows,
            sizes_only: !matches!(spec.keep(), Keep::Rows | Keep::Tally),
            by_vertex: spec.keep() == Keep::Vertices,
            by_shape: matches!(spec.keep(), Keep::Shapes | Keep::Orbits),
            by_orbit: spec.keep() == Keep::Orbits,
            best: spec.objective.is_some(),
            may_sweep: spec.sweep.is_some() && spec.keep() == Keep::Tally,
            ..Default::default()
        };
        let (encoded, fingerprint) = spec::encode(&mut spec);
        Ok(Self { job, fingerprint, spec, encoded: memory.note(encoded.len() as u64).attach(encoded) })
    }

    /// Checks the graph and the query, and runs their stack until `fac` rows are pending.
    pub fn split(self, fac: usize, memory: &Memory) -> Result<Submission, Status> {
        let search = Search::new(self.spec, self.encoded, memory.note(0), memory)?;
        let plan = &search.plan;
        let _stack = memory.claim(plan.stack_memory())?;
        let mut batch = Batch::new(search.keep);
        let pending = match (&search.problem, search.terms) {
            // Rows that were split before any set is known would be split blindly.
            (Some(problem), _) => best::encode_pending(&[problem.root()]),
            (None, Some(terms)) => convert::encode_pending(&[terms.root()]),
            (None, None) => convert::encode_pending(&search::Stack::new(plan.clone()).split(
                vec![plan.root()],
                fac,
                &mut batch,
            )),
        };

        let job = v1::Job {
            state: v1::State::Running.into(),
            submitted_micros: SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_micros() as u64,
            family: convert::family_number(plan.query().family),
            vertices: plan.graph().vertex_count() as u32,
            edges: plan.graph().edge_count() as u64,
            min_size: plan.window().min as u64,
            max_size: plan.window().max as u64,
            ..self.job
        };
        let _shapes = memory.claim(2 * job.shape_memory())?;
        let ranking = search.problem.as_ref().map(|problem| best::encode_ranking(&problem.ranking()));
        let stacks = pending.into_iter().map(|row| Stack { rows: vec![row] }).collect();
        let mut record = Record { job, fingerprint: self.fingerprint, stacks, ranking, ..Default::default() };
        let mut by_vertex = v1::VertexCounts::default();
        if search.keep == Keep::Vertices {
            let mut vertices = VertexTally::new(plan.graph().vertex_count(), plan.window());
            vertices.add(&batch);
            batch.rows.clear();
            (by_vertex, record.by_vertex) = (v1::VertexCounts::of(vertices)?, Some(Default::default()));
        }
        let frames = (!batch.rows.is_empty()).then(|| Frame::rows(&RowBatch::new(&batch.rows)));
        let first = SliceResult {
            frames: Vec::from_iter(frames),
            tally: batch.tally,
            by_vertex,
            shapes: batch.shapes,
            ranking: None,
            share: batch.share,
            time: Duration::ZERO,
        };
        Ok(Submission { search, record, first })
    }
}
