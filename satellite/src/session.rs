//! One connection to the head. Nothing outlives it: the head gives the slices of a lost session to others.

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use tokio::sync::mpsc;
use tokio::task::JoinSet;
use tokio::time::{Interval, MissedTickBehavior, interval, timeout};
use tokio_stream::wrappers::UnboundedReceiverStream;
use tonic::{Status, Streaming};
use wildsets_proto::limits;
use wildsets_proto::satellite::v1::satellites_client::SatellitesClient;
use wildsets_proto::satellite::v1::{self as wire, ToHead, ToSatellite, to_head, to_satellite};
use wildsets_proto::transport::Link;

use crate::job::Job;
use crate::tasks::Capacity;

const HEARTBEATS_PER_LEASE: u64 = 5;
/// How long a satellite that is leaving tries to hand its slices back.
const LEAVE_WITHIN: Duration = Duration::from_secs(8);
/// Beyond this many jobs, those without a slice here lose their tables.
const JOBS_KEPT: usize = 64;

/// A slice that is under way or in reserve. Dropping this has it end at once.
struct Lease {
    job: u64,
    recalled: Arc<AtomicBool>,
}

impl Drop for Lease {
    fn drop(&mut self) {
        self.recalled.store(true, Ordering::Relaxed);
    }
}

pub(crate) struct Session {
    head: SatellitesClient<Link>,
    orders: Streaming<ToSatellite>,
    /// It holds at most one outcome for each slice, and the head sends a slice only for an outcome.
    outbox: mpsc::UnboundedSender<ToHead>,
    heartbeats: Interval,
    capacity: Arc<Capacity>,
    jobs: HashMap<u64, Arc<Job>>,
    leases: HashMap<u64, Lease>,
    searches: JoinSet<(u64, to_head::Kind)>,
}

impl Session {
    pub async fn join(link: Link, hello: wire::Hello, capacity: Arc<Capacity>) -> Result<Self, Status> {
        let mut head = SatellitesClient::new(link).max_decoding_message_size(limits::MESSAGE_BYTES);
        let (outbox, messages) = mpsc::unbounded_channel();
        let _ = outbox.send(ToHead { kind: Some(to_head::Kind::Hello(hello)) });
        let mut orders = head.join(UnboundedReceiverStream::new(messages)).await?.into_inner();
        let Some(ToSatellite { kind: Some(to_satellite::Kind::Welcome(welcome)) }) = orders.message().await?
        else {
            return Err(Status::unavailable("the head sent no welcome"));
        };
        let millis = (welcome.lease_millis / HEARTBEATS_PER_LEASE).clamp(10, 60_000);
        let mut heartbeats = interval(Duration::from_millis(millis));
        heartbeats.set_missed_tick_behavior(MissedTickBehavior::Delay);
        let (jobs, leases, searches) = Default::default();
        Ok(Self { head, orders, outbox, heartbeats, capacity, jobs, leases, searches })
    }

    /// Follows orders until the connection ends, and returns why it did.
    pub async fn serve(&mut self) -> Status {
        loop {
            tokio::select! {
                order = self.orders.message() => match order {
                    Ok(Some(order)) => self.on_order(order),
                    Ok(None) => return Status::unavailable("the head hung up"),
                    Err(status) => return status,
                },
                Some(Ok((attempt, report))) = self.searches.join_next() => {
                    self.leases.remove(&attempt);
                    self.send(report);
                }
                _ = self.heartbeats.tick() => self.send(to_head::Kind::Heartbeat(wire::Heartbeat {})),
            }
        }
    }

    /// Hands back every stack, and waits for the head to hang up, which it does once it has taken them.
    pub async fn leave(mut self) {
        let slices = self.leases.len();
        self.send(to_head::Kind::Leaving(wire::Leaving {}));
        self.leases.clear();
        let hand_back = async move {
            while let Some(Ok((_, report))) = self.searches.join_next().await {
                self.send(report);
            }
            drop(self.outbox);
            while self.orders.message().await?.is_some() {}
            Ok::<_, Status>(())
        };
        match timeout(LEAVE_WITHIN, hand_back).await {
            Ok(Ok(())) => tracing::info!(slices, "handed the work back"),
            _ if slices == 0 => {}
            _ => tracing::warn!(slices, "could not hand the work back, so the head will have it done again"),
        }
    }

    fn on_order(&mut self, order: ToSatellite) {
        match order.kind {
            Some(to_satellite::Kind::Slice(slice)) => self.on_slice(slice),
            Some(to_satellite::Kind::Recall(recall)) => drop(self.leases.remove(&recall.attempt)),
            Some(to_satellite::Kind::Forget(key)) => {
                self.jobs.remove(&key.job);
                self.leases.retain(|_, lease| lease.job != key.job);
            }
            Some(to_satellite::Kind::Welcome(_)) | None => {}
        }
    }

    fn on_slice(&mut self, slice: wire::Slice) {
        if self.jobs.len() > JOBS_KEPT {
            self.jobs.retain(|_, job| Arc::strong_count(job) > 1);
        }
        let job = self.jobs.entry(slice.job).or_default().clone();
        let (head, attempt, recalled) = (self.head.clone(), slice.attempt, Arc::<AtomicBool>::default());
        self.leases.insert(attempt, Lease { job: slice.job, recalled: recalled.clone() });
        let capacity = self.capacity.clone();
        self.searches.spawn(async move {
            let report = match job.search(head, slice, recalled, capacity).await {
                Ok(outcome) => to_head::Kind::Outcome(outcome),
                Err(error) => {
                    tracing::debug!(%error, "a slice has failed");
                    to_head::Kind::Failure(wire::Failure { attempt, reason: error.to_string() })
                }
            };
            (attempt, report)
        });
    }

    /// If the connection has ended, the stream of orders is about to say so.
    fn send(&self, kind: to_head::Kind) {
        let _ = self.outbox.send(ToHead { kind: Some(kind) });
    }
}
