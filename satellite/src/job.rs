//! Fetches a job's graph and query once, and searches its slices: the stacks of pending rows that the head sends.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use prost::Message;
use tokio::sync::OnceCell;
use tokio::task::{JoinError, spawn_blocking};
use wildsets_common::counting::VertexTally;
use wildsets_common::rows::Tally;
use wildsets_common::search::{Batch, Keep, Plan, Stack};
use wildsets_common::shapes::ShapeTally;
use wildsets_proto::batch::RowBatch;
use wildsets_proto::convert::{self, Invalid};
use wildsets_proto::satellite::v1::satellites_client::SatellitesClient;
use wildsets_proto::satellite::v1::{JobKey, Outcome, Slice};
use wildsets_proto::transport::{Link, root_cause};
use wildsets_proto::{limits, v1};

use crate::best::Optimizer;

/// The units of work between two looks at the budgets.
const STRIDE: u64 = 4096;
/// Room for the envelope of an outcome.
const LARGEST_OUTCOME: usize = limits::MESSAGE_BYTES - 64;

/// Why a slice could not be searched.
#[derive(Debug, thiserror::Error)]
pub(crate) enum SliceError {
    #[error("the graph could not be fetched: {}", root_cause(.0))]
    Fetch(#[from] tonic::Status),
    #[error(transparent)]
    Invalid(#[from] Invalid),
    #[error("the search crashed: {0}")]
    Crashed(#[from] JoinError),
    #[error("its outcome takes {0} bytes, which is more than a message can hold")]
    TooLarge(usize),
}

/// A job, whose spec is fetched when its first slice comes.
#[derive(Default)]
pub(crate) struct Job(OnceCell<Arc<Searcher>>);

impl Job {
    pub async fn search(
        &self,
        head: SatellitesClient<Link>,
        slice: Slice,
        recalled: Arc<AtomicBool>,
    ) -> Result<Outcome, SliceError> {
        let searcher = self.0.get_or_try_init(|| Searcher::fetch(head, slice.job)).await?.clone();
        spawn_blocking(move || searcher.search(&slice, &recalled)).await?
    }
}

struct Searcher {
    plan: Arc<Plan>,
    keep: Keep,
    /// Searches instead, if the job finds the best sets.
    optimizer: Option<Optimizer>,
    /// Empty stacks, which keep their tables from slice to slice.
    spare: Mutex<Vec<Stack>>,
}

impl Searcher {
    async fn fetch(mut head: SatellitesClient<Link>, job: u64) -> Result<Arc<Self>, SliceError> {
        let mut pieces = head.fetch_spec(JobKey { job }).await?.into_inner();
        let mut bytes = Vec::new();
        while let Some(piece) = pieces.message().await? {
            bytes.extend_from_slice(&piece.data);
            if bytes.len() > limits::MESSAGE_BYTES {
                return Err(Invalid::Spec("it is too long").into());
            }
        }
        let prepare = move || {
            let spec = v1::Spec::parse(&bytes)?;
            let plan = spec.to_plan()?;
            let problem = spec.objective.as_ref().map(|objective| objective.to_problem(&plan)).transpose()?;
            let optimizer = problem.map(Optimizer::new);
            Ok(Arc::new(Self { plan, keep: spec.keep(), optimizer, spare: Mutex::default() }))
        };
        spawn_blocking(prepare).await?
    }

    fn search(&self, slice: &Slice, recalled: &AtomicBool) -> Result<Outcome, SliceError> {
        let outcome = match &self.optimizer {
            Some(optimizer) => optimizer.search(slice, recalled)?,
            None => self.search_rows(slice, recalled)?,
        };
        match outcome.encoded_len() {
            ..=LARGEST_OUTCOME => Ok(outcome),
            bytes => Err(SliceError::TooLarge(bytes)),
        }
    }

    /// Searches until the stack is empty, a budget is spent or the slice is recalled. It always gets ahead.
    fn search_rows(&self, slice: &Slice, recalled: &AtomicBool) -> Result<Outcome, SliceError> {
        let (start, time) = (Instant::now(), Duration::from_micros(slice.micros));
        let rows = convert::decode_pending(&self.plan, &slice.pending)?;
        let spare = || self.spare.lock().unwrap_or_else(PoisonError::into_inner);
        let stack = spare().pop();
        let mut stack = stack.unwrap_or_else(|| Stack::new(self.plan.clone()));
        rows.into_iter().for_each(|row| stack.push(row));

        let (mut batch, mut batches, mut bytes) = (Batch::new(self.keep), Vec::new(), 0);
        let mut vertices = (self.keep == Keep::Vertices)
            .then(|| VertexTally::new(self.plan.graph().vertex_count(), self.plan.window()));
        let (mut tally, mut share, mut last) = (Tally::default(), 0.0, stack.is_empty());
        let mut shapes = ShapeTally::default();
        while !last {
            stack.run(STRIDE, &mut batch);
            last = stack.is_empty() || start.elapsed() >= time || recalled.load(Ordering::Relaxed);
            if !batch.is_full() && !last {
                continue;
            }
            if let Some(vertices) = &mut vertices {
                vertices.add(&batch);
            } else if !batch.rows.is_empty() {
                let encoded = RowBatch::new(&batch.rows);
                bytes += encoded.encoded_len();
                batches.push(encoded);
                last |= bytes as u64 >= slice.bytes.min(LARGEST_OUTCOME as u64 / 2);
            }
            tally.merge(&batch.tally);
            shapes.merge(&batch.shapes);
            share += batch.share;
            batch.clear();
        }
        let outcome = Outcome {
            job: slice.job,
            attempt: slice.attempt,
            batches,
            tally: (self.keep != Keep::Rows).then(|| v1::Tally::new(&tally)),
            by_vertex: vertices.map(v1::VertexCounts::of).transpose()?,
            shapes: match self.keep.counts_shapes(self.plan.window()) {
                true => shapes.encode().into(),
                false => Default::default(),
            },
            leftovers: convert::encode_pending(&stack.drain()),
            share,
            micros: start.elapsed().as_micros() as u64,
            ..Default::default()
        };
        spare().push(stack);
        Ok(outcome)
    }
}
