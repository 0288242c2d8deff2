//! `--max-memory`, on a head that the kernel would stop if it took a quarter more.
#![cfg(target_os = "linux")]

use std::fs;

use tokio::task::JoinSet;
use tonic::Code;
use wildsets_tests::cluster::{Cluster, wait_until};

use crate::grpc::{self, connect, named, soon};

const LIMIT: u64 = 400 << 20;

fn restart_capped(cluster: &mut Cluster) {
    cluster
        .restart_after(&format!("ulimit -d {}", (LIMIT + LIMIT / 4) >> 10), &format!("--max-memory {LIMIT}"));
}

/// A command that submits a job whose spec takes 8 kB, and whose formula takes 77 MB.
fn heavy(cluster: &Cluster, id: usize) -> String {
    let across = (0..1024).filter(|v| v % 32 != 31).map(|v| format!("{v} {}\n", v + 1));
    let down = (32..1024).map(|v| format!("{} {v}\n", v - 32));
    let graph = cluster.path("grid.edges");
    fs::write(&graph, String::from_iter(across.chain(down))).unwrap();
    format!("submit {} --family convex --engine superclause --count --id {id}", graph.display())
}

fn states(cluster: &Cluster) -> Vec<String> {
    cluster.jobs().iter().map(|job| job["state"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn formulas_count_on_submission_and_on_resuming() {
    let mut cluster = Cluster::default();
    restart_capped(&mut cluster);
    cluster.run(&heavy(&cluster, 0));
    assert!(cluster.claimed_memory() > 75_000_000);
    cluster.run(&heavy(&cluster, 1));
    assert!(cluster.spawn(&heavy(&cluster, 2)).fail().ends_with("or raise --max-memory"));
    assert_eq!(cluster.run(&heavy(&cluster, 1)), "1\n");

    cluster.run("jobs cancel 0");
    cluster.run(&heavy(&cluster, 2));
    assert_eq!(cluster.run("jobs resume 0"), "0 is paused\n");
    cluster.run("jobs cancel 1");
    wait_until("the paused job continues", || states(&cluster) == ["waiting", "cancelled", "waiting"]);
    assert!(cluster.head().peak_memory() < LIMIT);
}

#[test]
fn a_head_starts_on_more_jobs_than_fit_and_runs_them_in_turn() {
    let mut cluster = Cluster::start("");
    (0..7).for_each(|id| drop(cluster.run(&heavy(&cluster, id))));
    restart_capped(&mut cluster);
    assert_eq!(states(&cluster), ["waiting", "waiting", "paused", "paused", "paused", "paused", "paused"]);
    assert!(cluster.job("2")["reason"].as_str().unwrap().contains("short of memory"));
    cluster.run("jobs delete 0");
    wait_until("the oldest paused job continues", || {
        states(&cluster)[..3] == ["waiting", "waiting", "paused"]
    });
    assert!(cluster.head().peak_memory() < LIMIT);
}

#[tokio::test]
async fn a_crowd_of_large_graphs_stays_within_the_limit() {
    let mut cluster = Cluster::default();
    restart_capped(&mut cluster);
    let mut jobs = connect(&cluster).await;
    // Its request is a few bytes.
    let vast = grpc::request("", 10_000_000, Vec::new(), Some(2));
    assert_eq!(jobs.submit(vast).await.unwrap_err().code(), Code::ResourceExhausted);

    let (request, mut accepted) = (grpc::path("", 300_000), Vec::new());
    for _ in 0..3 {
        let submit = |_| {
            let (mut jobs, request) = (jobs.clone(), request.clone());
            async move { jobs.submit(request).await }
        };
        for answer in soon(JoinSet::from_iter((0..12).map(submit)).join_all()).await {
            match answer {
                Ok(job) => accepted.push(job.into_inner().id),
                Err(status) => assert_eq!(status.code(), Code::ResourceExhausted, "{status}"),
            }
        }
    }
    assert!((3..36).contains(&accepted.len()));
    for id in accepted {
        jobs.delete(named(&id)).await.unwrap();
    }
    assert!(cluster.claimed_memory() < 1 << 20);
}
