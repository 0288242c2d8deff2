//! The service, with real processes. Every answer is compared whole with that of a local run.
#![cfg(unix)]

mod access;
mod answers;
mod best;
mod by_vertex;
mod calls;
mod checkpoints;
mod faults;
mod folder;
mod grpc;
mod jobs;
mod memory;
mod peers;
mod replies;
mod shapes;
mod sizes;
mod stalls;
mod stored;
mod sweeps;
mod web;

use std::sync::LazyLock;

use wildsets_tests::cluster::{Cluster, Process, Proxy, local, wait_until};

/// A search whose rows take several times [`PART`] on the wire.
const SEARCH: &str = "gr-40-200.edges --max-size 8";
const PART: usize = 100_000;
/// A search that no test will see the end of.
const ENDLESS: &str = "grid-10.edges --family connected";

static ANSWER: LazyLock<String> = LazyLock::new(|| local(&format!("rows {SEARCH}")));

/// A job that is stuck midway, with slices on its only satellite, until the proxy in front of the head is dropped.
struct StalledJob {
    client: Process,
    satellite: Process,
    proxy: Proxy,
}

impl StalledJob {
    /// `verb` is a command that takes [`SEARCH`].
    fn new(cluster: &Cluster, verb: &str) -> Self {
        let (satellite, proxy) = cluster.satellite_behind_proxy(PART);
        let client = cluster.spawn(&format!("{verb} {SEARCH}"));
        proxy.wait_until_shut();
        wait_until("rows are committed", || cluster.jobs().iter().any(|job| job["rows"].as_u64() > Some(0)));
        Self { client, satellite, proxy }
    }
}

fn rows(answer: &str) -> Vec<&str> {
    answer.lines().filter(|line| !line.starts_with('#')).collect()
}
