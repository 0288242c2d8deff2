//! Fetches a job's graph and query once, and searches its slices: the stacks of pending rows that the head sends.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use prost::Message;
use tokio::sync::OnceCell;
use tokio::task::{JoinError, spawn_blocking};
use wildsets_common::counting::{self, VertexTally};
use wildsets_common::rows::Tally;
use wildsets_common::search::{Batch, Keep, Pending, Plan, Stack};
use wildsets_common::shapes::ShapeTally;
use wildsets_proto::batch::RowBatch;
use wildsets_proto::convert::{self, Invalid};
use wildsets_proto::satellite::v1::satellites_client::SatellitesClient;
use wildsets_proto::satellite::v1::{JobKey, Outcome, Slice};
use wildsets_proto::transport::{Link, root_cause};
use wildsets_proto::{limits, v1};

use crate::best::Optimizer;
use crate::tasks::{Capacity, Task};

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
    #[error("the sweep crashed")]
    TaskCrashed,
    #[error("cannot start a thread: {0}")]
    Thread(std::io::Error),
    #[error(transparent)]
    Sweep(#[from] counting::Error),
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
        capacity: Arc<Capacity>,
    ) -> Result<Outcome, SliceError> {
        let searcher = self.0.get_or_try_init(|| Searcher::fetch(head, slice.job)).await?.clone();
        let outcome = match searcher.task(&slice)? {
            Some((row, memory)) => {
                Task::new(capacity, recalled)
                    .run((searcher.plan.clone(), searcher.keep, memory), slice, row)
                    .await?
            }
            None => spawn_blocking(move || searcher.search(&slice, &recalled)).await??,
        };
        match outcome.encoded_len() {
            ..=LARGEST_OUTCOME => Ok(outcome),
            bytes => Err(SliceError::TooLarge(bytes)),
        }
    }
}

struct Searcher {
    plan: Arc<Plan>,
    keep: Keep,
    /// The bytes of a task, if the job may use the sweep.
    task_memory: Option<u64>,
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
            let task_memory = spec.terms(&plan)?.map(|_| spec.task_memory());
            Ok(Arc::new(Self { plan, keep: spec.keep(), task_memory, optimizer, spare: Mutex::default() }))
        };
        spawn_blocking(prepare).await?
    }

    /// The task that a slice is, if it is one, and the memory that it may take.
    fn task(&self, slice: &Slice) -> Result<Option<(Pending, u64)>, Invalid> {
        let Some(memory) = self.task_memory.filter(|_| slice.pending.len() == 1) else { return Ok(None) };
        let row = convert::decode_pending(&self.plan, &slice.pending)?.pop();
        Ok(row.filter(Pending::is_task).map(|row| (row, memory)))
    }

    fn search(&self, slice: &Slice, recalled: &AtomicBool) -> Result<Outcome, SliceError> {
        match &self.optimizer {
            Some(optimizer) => Ok(optimizer.search(slice, recalled)?),
            None => self.search_rows(slice, recalled),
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
