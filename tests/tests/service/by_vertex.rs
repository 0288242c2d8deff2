//! Counts by vertex, which satellites work out and the head adds up.

use std::fmt::Write;

use wildsets_tests::cluster::{Cluster, local, wait_until};

use crate::SEARCH;

#[test]
fn counts_by_vertex_travel_without_rows() {
    let cluster = Cluster::start("--fac 4");
    let lines = [
        "count gr-40-200.edges --max-size 7 --min-size 3 --by-vertex",
        "count lesmis.edges --family convex --by-vertex --json",
        "count grid-20.edges --family connected --max-size 6 --by-vertex",
    ];
    let clients = lines.map(|line| cluster.spawn(line));
    wait_until("the jobs arrive", || cluster.jobs().len() == lines.len());
    assert!(cluster.jobs().iter().all(|job| job["packed_rows"].is_u64()));
    let _satellites = [cluster.satellite(), cluster.satellite()];
    clients.into_iter().zip(lines).for_each(|(client, line)| assert_eq!(client.succeed(), local(line)));
}

#[test]
fn no_set_is_lost_or_counted_twice_when_the_head_and_a_satellite_die() {
    let mut cluster = Cluster::start("--fac 1000");
    cluster.run(&format!("submit {SEARCH} --by-vertex --id shares"));
    let (before, client) = (cluster.job("shares"), cluster.spawn("jobs count shares --by-vertex"));
    // That is more than the outcome of one slice, and less than those of a thousand.
    let (satellite, proxy) = cluster.satellite_behind_proxy(30_000);
    proxy.wait_until_shut();
    wait_until("counts are committed", || cluster.job("shares")["at_least"] != before["at_least"]);
    assert_eq!(cluster.job("shares")["state"], "running");
    drop(satellite);
    cluster.restart("");
    let _satellite = cluster.satellite();
    let expected = local(&format!("count {SEARCH} --by-vertex"));
    assert_eq!(client.succeed(), expected);
    cluster.restart("");
    assert_eq!(cluster.run("jobs count shares --by-vertex"), expected);
    assert_eq!(cluster.run("jobs count shares --by-size"), local(&format!("count {SEARCH} --by-size")));
}

#[test]
fn rows_serve_for_counts_by_vertex_and_a_tally_does_not() {
    let cluster = Cluster::start("");
    let _satellite = cluster.satellite();
    cluster.run("submit karate.edges --id rows");
    cluster.run("submit karate.edges --id sizes --sizes-only");
    assert_eq!(cluster.run("jobs count rows --by-vertex"), local("count karate.edges --by-vertex"));
    assert!(
        cluster
            .spawn("jobs count sizes --by-vertex")
            .fail()
            .ends_with("nor counts by vertex: submit one with --by-vertex")
    );
}

#[test]
fn counts_on_either_side_of_128_bits_are_exact() {
    let cluster = Cluster::start("");
    let _satellite = cluster.satellite();
    for leaves in [127, 128, 200] {
        let (path, mut star) = (cluster.path("star.edges"), String::new());
        (1..=leaves).for_each(|leaf| writeln!(star, "hub leaf{leaf}").unwrap());
        std::fs::write(&path, star).unwrap();
        let line = format!("count {} --by-vertex", path.display());
        assert_eq!(cluster.run(&line), local(&line));
    }
}
