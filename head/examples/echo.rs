//! Stand-in satellites, for measuring what slices cost a head: each hands its stacks back unsearched.
//!
//! They take on any job that only counts, and never get ahead with it. The stacks are real: a few slices are
//! searched briefly at first, until the head has as many as it wants.

use std::error::Error;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use clap::Parser;
use tokio::sync::{OnceCell, mpsc};
use tokio::task::JoinSet;
use tokio_stream::wrappers::UnboundedReceiverStream;
use wildsets_common::search::{Batch, Keep, Plan, Stack};
use wildsets_proto::convert::{decode_pending, encode_pending};
use wildsets_proto::satellite::v1::satellites_client::SatellitesClient;
use wildsets_proto::satellite::v1::{Hello, JobKey, Outcome, Slice, ToHead, to_head, to_satellite};
use wildsets_proto::transport::{Dialer, Link};
use wildsets_proto::v1;

type Failure = Box<dyn Error + Send + Sync>;

/// A stack of fewer rows than this is searched for a moment, which makes it as deep as in a real job.
const SHALLOW: usize = 3;
const MOMENT: u64 = 1000;

/// Join a head as many satellites that search nothing
#[derive(Parser)]
struct Args {
    #[arg(long)]
    head: String,
    #[arg(long, default_value_t = 1024)]
    satellites: usize,
}

/// The one job that they all work on.
static JOB: OnceCell<(Arc<Plan>, Mutex<Stack>)> = OnceCell::const_new();

async fn fetch(mut head: SatellitesClient<Link>, job: u64) -> Result<(Arc<Plan>, Mutex<Stack>), Failure> {
    let (mut pieces, mut bytes) = (head.fetch_spec(JobKey { job }).await?.into_inner(), Vec::new());
    while let Some(piece) = pieces.message().await? {
        bytes.extend(piece.data);
    }
    let plan = v1::Spec::parse(&bytes)?.to_plan()?;
    Ok((plan.clone(), Mutex::new(Stack::new(plan))))
}

async fn answer(head: &SatellitesClient<Link>, slice: Slice) -> Result<Outcome, Failure> {
    let Slice { job, attempt, pending: mut leftovers, micros, .. } = slice;
    let mut batch = Batch::new(Keep::Tally);
    if leftovers.len() < SHALLOW {
        let (plan, stack) = JOB.get_or_try_init(|| fetch(head.clone(), job)).await?;
        let mut stack = stack.lock().expect("no task panics");
        decode_pending(plan, &leftovers)?.into_iter().for_each(|row| stack.push(row));
        stack.run(MOMENT, &mut batch);
        leftovers = encode_pending(&stack.drain());
    }
    Ok(Outcome {
        job,
        attempt,
        leftovers,
        micros,
        tally: Some(v1::Tally::new(&batch.tally)),
        ..Default::default()
    })
}

async fn session(link: Link) -> Result<(), Failure> {
    let (outbox, messages) = mpsc::unbounded_channel();
    let send = |kind| outbox.send(ToHead { kind: Some(kind) });
    send(to_head::Kind::Hello(Hello::new("echo".into(), 1)))?;
    let mut head = SatellitesClient::new(link);
    let mut orders = head.join(UnboundedReceiverStream::new(messages)).await?.into_inner();
    while let Some(order) = orders.message().await? {
        if let Some(to_satellite::Kind::Slice(slice)) = order.kind {
            send(to_head::Kind::Outcome(answer(&head, slice).await?))?;
        }
    }
    Ok(())
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Failure> {
    let args = Args::parse();
    rlimit::increase_nofile_limit(1 << 20)?;
    let (dialer, mut sessions) = (Dialer::new(&args.head, None, None)?, JoinSet::new());
    for _ in 0..args.satellites {
        sessions.spawn(session(dialer.link()));
        // A crowd at once would overflow the head's backlog of connections.
        tokio::time::sleep(Duration::from_millis(1)).await;
    }
    sessions.join_next().await.ok_or("there is no satellite")??
}
