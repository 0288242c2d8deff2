//! Any mix of calls on one connection gets ahead, or is refused.

use std::ops::ControlFlow::{Break, Continue};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use tokio::task::JoinSet;
use tonic::Code;
use wildsets_common::search::{Batch, Keep};
use wildsets_proto::client::{Client, Options};
use wildsets_proto::limits;
use wildsets_proto::v1::WatchRequest;
use wildsets_tests::cluster::{Cluster, wait_until};

use crate::grpc::{self, connect, named, soon};

/// How each of 32 submissions of 4 MiB ends, when they share a connection.
async fn crowd(cluster: &Cluster) -> Vec<Code> {
    let jobs = connect(cluster).await;
    let submit = |_| {
        let mut jobs = jobs.clone();
        async move { jobs.submit(grpc::padded("", 4)).await.map_or_else(|status| status.code(), |_| Code::Ok) }
    };
    soon(JoinSet::from_iter((0..32).map(submit)).join_all()).await
}

#[tokio::test]
async fn large_submissions_on_one_connection_all_arrive() {
    let cluster = Cluster::start("");
    assert_eq!(crowd(&cluster).await, [Code::Ok; 32]);
    assert_eq!(cluster.jobs().len(), 32);
}

#[tokio::test]
async fn submissions_that_find_no_memory_are_refused_and_leave_none_claimed() {
    let cluster = Cluster::start("--max-memory 32M");
    let codes = crowd(&cluster).await;
    let count = |code| codes.iter().filter(|&&other| other == code).count();
    assert_eq!(count(Code::Ok) + count(Code::ResourceExhausted), 32, "{codes:?}");
    assert_eq!(cluster.jobs().len(), count(Code::Ok));
    assert!(cluster.claimed_memory() < 1 << 20);

    let mut jobs = connect(&cluster).await;
    assert_eq!(jobs.submit(grpc::padded("", 40)).await.unwrap_err().code(), Code::ResourceExhausted);
    jobs.submit(grpc::padded("", 4)).await.unwrap();
}

#[tokio::test]
async fn only_a_submission_may_be_large() {
    let cluster = Cluster::start("");
    let status = connect(&cluster).await.get(named(&"x".repeat(1 << 20))).await.unwrap_err();
    assert_eq!(status.code(), Code::OutOfRange);
}

#[tokio::test]
async fn streams_leave_room_for_other_calls() {
    let cluster = Cluster::start("");
    cluster.run("submit karate.edges --id club");
    let (mut jobs, mut streams) = (connect(&cluster).await, Vec::new());
    let watch = WatchRequest { id: "club".into(), skip_rows: true, ..Default::default() };
    for _ in 0..limits::STREAMS {
        streams.push(soon(jobs.watch(watch.clone())).await.unwrap());
    }
    assert_eq!(soon(jobs.watch(watch.clone())).await.unwrap_err().code(), Code::ResourceExhausted);
    soon(jobs.get(named("club"))).await.unwrap();
    connect(&cluster).await.watch(watch.clone()).await.unwrap();

    streams.pop();
    soon(async { while jobs.watch(watch.clone()).await.is_err() {} }).await;
}

#[test]
fn stalled_sinks_hold_up_no_other_call_of_their_client() {
    const SINKS: u64 = 12;
    let cluster = Cluster::start("");
    let _satellite = cluster.satellite();
    cluster.run("submit gr-40-200.edges --id long");
    assert!(cluster.wait_for_state("long", "done")["disk_bytes"].as_u64() > Some(8 << 20));

    let client = Client::new(&Options::new(&cluster.url)).unwrap();
    let (plan, answered) = (client.plan("long").unwrap(), AtomicBool::new(false));
    let stall = |batch: &Batch| {
        if batch.rows.is_empty() {
            return Continue(());
        }
        wait_until("another call is answered", || answered.load(SeqCst));
        Break(())
    };
    std::thread::scope(|scope| {
        for _ in 0..SINKS {
            scope.spawn(|| client.follow(&plan, "long", 0, Keep::Rows, &mut { stall }).unwrap());
        }
        assert!(client.follow(&plan, "long", 0, Keep::Rows, &mut |_: &Batch| Continue(())).unwrap());
        answered.store(true, SeqCst);
    });
}
