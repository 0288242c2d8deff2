//! A client may stall at any step of a job. It costs others nothing, and it keeps its job while it lives.

use std::io::Read;

use tonic::Code;
use wildsets_proto::v1::{SubmitRequest, WatchRequest};
use wildsets_tests::cluster::{Cluster, Process, assert_same, local, wait_until};

use crate::ENDLESS;
use crate::grpc::{self, Jobs, connect, named, soon};

fn has(cluster: &Cluster, id: &str) -> bool {
    cluster.jobs().iter().any(|job| job["id"] == id)
}

/// Starts an attached job that has no client.
async fn abandon(cluster: &Cluster, id: &str) {
    connect(cluster).await.submit(SubmitRequest { attached: true, ..grpc::path(id, 2) }).await.unwrap();
}

#[tokio::test]
async fn a_paused_reader_keeps_its_job_across_a_restart() {
    // Its rows fill every buffer on their way.
    let search = "rows gr-40-200.edges";
    let mut cluster = Cluster::start("");
    let _satellite = cluster.satellite();
    let (client, mut pipe) = Process::piped(&mut cluster.command(search));
    wait_until("the job is done", || cluster.jobs().iter().any(|job| job["state"] == "done"));
    cluster.restart("--grace 1s");
    abandon(&cluster, "witness").await;
    wait_until("the grace period is over", || !has(&cluster, "witness"));
    assert_eq!(cluster.jobs().len(), 1);

    let mut answer = String::new();
    pipe.read_to_string(&mut answer).unwrap();
    client.succeed();
    assert_same(&answer, &local(search));
}

#[tokio::test]
async fn the_time_in_which_the_head_is_frozen_is_no_part_of_the_grace_period() {
    let cluster = Cluster::start("--grace 4s");
    abandon(&cluster, "waiting").await;
    cluster.head().signal("STOP");
    std::thread::sleep(std::time::Duration::from_secs(9));
    cluster.head().signal("CONT");
    // The second call follows a tick.
    assert!(has(&cluster, "waiting") && has(&cluster, "waiting"));
    wait_until("the grace period is over", || !has(&cluster, "waiting"));
}

#[tokio::test]
async fn stalled_uploads_hold_up_no_other_and_lose_their_memory() {
    let cluster = Cluster::start("--lease 5s");
    let mut proxys = Vec::new();
    let mut uploads = tokio::task::JoinSet::new();
    for _ in 0..12 {
        let proxy = cluster.proxy(1 << 20);
        let mut jobs = Jobs::connect(proxy.url.clone()).await.unwrap();
        uploads.spawn(async move { jobs.submit(grpc::padded("", 4)).await });
        proxys.push(proxy);
    }
    soon(connect(&cluster).await.submit(grpc::padded("", 4))).await.unwrap();
    for upload in soon(uploads.join_all()).await {
        let status = upload.unwrap_err();
        assert_eq!((status.code(), status.message()), (Code::Unavailable, "the request stopped midway"));
    }
    assert!(cluster.claimed_memory() < 1 << 20);
}

#[tokio::test]
async fn watching_a_job_s_progress_does_not_let_it_run_away_from_its_reader() {
    let cluster = Cluster::start("");
    let (_client, _pipe) = Process::piped(&mut cluster.command(&format!("rows {ENDLESS}")));
    wait_until("the job arrives", || cluster.jobs().len() == 1);
    let id = cluster.jobs()[0]["id"].as_str().unwrap().to_owned();
    let mut jobs = connect(&cluster).await;
    let watch = WatchRequest { id: id.clone(), skip_rows: true, ..Default::default() };
    let mut progress = jobs.watch(watch).await.unwrap().into_inner();
    let _satellite = cluster.satellite();
    loop {
        soon(progress.message()).await.unwrap();
        let job = jobs.get(named(&id)).await.unwrap().into_inner();
        assert!(job.disk_bytes < 100 << 20);
        if job.disk_bytes > 64 << 20 && job.rate == 0.0 {
            break;
        }
    }
}
