//! Counts that no row search could finish, by tasks of the sweep: on satellites, in parts and with a checkpoint.

use std::fs;
use std::path::PathBuf;

use tonic::Code;
use wildsets_proto::v1::{CountRequest, WatchRequest};
use wildsets_tests::cluster::{Cluster, Process, command, local, wait_until};

use crate::grpc::connect;

/// OEIS A059525, and the empty set.
const GRID: (&str, &str) = ("grid-10.edges --family connected", "284374318545830329487309786\n");

/// A query whose count takes a few seconds and splits into tasks, and that count.
const WIDE: (&str, &str) = ("gr-70-145.edges --family connected", "13252236573935676204\n");

#[test]
fn satellites_sweep_in_all_and_by_size() {
    let cluster = Cluster::start("");
    let _satellite = cluster.satellite();
    assert_eq!(cluster.run(&format!("count {}", GRID.0)), GRID.1);
    for line in [
        "count grid-8.edges --family connected --by-size --min-size 3",
        "count grid-10.edges --json --include 12 --exclude 40 --max-size 60",
        "count karate.edges --family convex --method sweep",
    ] {
        assert_eq!(cluster.run(line), local(line), "{line}");
    }
    cluster.run("submit grid-8.edges --family connected --sizes-only --id sizes");
    assert_eq!(
        cluster.run("jobs count sizes --by-size"),
        local("count grid-8.edges --family connected --by-size")
    );
}

#[test]
fn every_task_counts_once_when_satellites_and_the_head_die() {
    let (mut cluster, (query, count)) = (Cluster::start(""), WIDE);
    let submit = format!("submit {query} --count --memory 24M --id wide");
    cluster.run(&submit);
    let mut found = cluster.job("wide")["at_least"].clone();
    for signal in ["KILL", "TERM"] {
        let mut satellite = cluster.satellite();
        wait_until("a task is committed", || cluster.job("wide")["at_least"] != found);
        satellite.signal(signal);
        satellite.wait();
        cluster.restart("");
        found = cluster.job("wide")["at_least"].clone();
        assert!(found.is_string(), "the job has tasks left");
    }
    assert_eq!(cluster.run(&submit), "wide\n");
    let _satellites = [cluster.satellite(), cluster.satellite()];
    assert_eq!(cluster.run("jobs count wide"), count);
}

#[tokio::test]
async fn a_total_never_passes_for_rows_or_for_counts_by_size() {
    let cluster = Cluster::start("");
    let _satellite = cluster.satellite();
    cluster.run(&format!("submit {} --count --id total", GRID.0));
    cluster.run("submit karate.edges --count --id small");
    assert_eq!(cluster.run("jobs count total"), GRID.1);
    assert!(cluster.job("total")["rows"].is_null());
    assert_eq!(cluster.wait_for_state("small", "done")["rows"], 2178);
    assert!(cluster.spawn("jobs count total --by-size").fail().contains("counts only its total"));

    let mut jobs = connect(&cluster).await;
    let count = |by_size| CountRequest { id: "total".into(), by_size };
    assert_eq!(jobs.count(count(false)).await.unwrap().into_inner().sets, GRID.1.trim());
    assert_eq!(jobs.count(count(true)).await.unwrap_err().code(), Code::FailedPrecondition);
    // A client of release 0.1 would add up the rows alone.
    let watch = WatchRequest { id: "total".into(), skip_rows: true, tallies: true, ..Default::default() };
    let mut updates = jobs.watch(watch).await.unwrap().into_inner();
    assert_eq!(updates.message().await.unwrap_err().code(), Code::FailedPrecondition);
}

#[test]
fn parts_share_the_tasks() {
    let folder = tempfile::tempdir().unwrap();
    let merged = |query: &str, flags: &str| {
        let part = |index: usize| -> PathBuf {
            let path = folder.path().join(index.to_string());
            fs::write(
                &path,
                Process::start(&mut command(&format!(
                    "count {query} --part {index}/3 --threads {}",
                    1 + index % 2
                )))
                .succeed(),
            )
            .unwrap();
            path
        };
        Process::start(command(&format!("merge {flags}")).args([0, 1, 2].map(part)))
    };
    assert_eq!(merged(WIDE.0, "").succeed(), WIDE.1);
    assert!((0..3).all(|index| {
        !fs::read_to_string(folder.path().join(index.to_string())).unwrap().contains(r#""sets":"0""#)
    }));
    assert_eq!(merged(GRID.0, "").succeed(), GRID.1);
    assert!(merged(GRID.0, "--json").fail().contains("only the total"));
    let by_size = "grid-8.edges --family connected --by-size";
    assert_eq!(merged(by_size, "").succeed(), local(&format!("count {by_size}")));
}

#[test]
fn a_checkpoint_keeps_the_finished_tasks() {
    let (folder, (query, count)) = (tempfile::tempdir().unwrap(), WIDE);
    let path = folder.path().join("place");
    let start = |flags| {
        Process::start(command(&format!("count {query} --memory 24M {flags}")).arg("--checkpoint").arg(&path))
    };
    let has_tasks =
        || fs::read(&path).is_ok_and(|bytes| bytes.starts_with(b"wildsets-checkpoint version 2\n"));
    let stopped = || {
        let mut run = start("--time-limit 0");
        assert_eq!(run.wait().code(), Some(3));
        run.output()
    };
    let mut run = start("");
    wait_until("a task is saved", || {
        let saved = has_tasks().then(|| fs::read(&path).unwrap());
        saved.is_some_and(|saved| {
            fs::write(folder.path().join("copy"), saved).unwrap();
            let mut look = command(&format!("count {query} --time-limit 0"));
            let mut look = Process::start(look.arg("--checkpoint").arg(folder.path().join("copy")));
            look.wait();
            look.output() != "at least 0\n"
        })
    });
    run.signal("KILL");
    run.wait();
    assert_ne!(stopped(), "at least 0\n");
    assert_eq!(start("").succeed(), count);
}
