//! Counts by shape and by orbit through a head.

use wildsets_tests::cluster::{Cluster, local};

#[test]
fn a_head_gives_the_counts_of_a_local_run() {
    let cluster = Cluster::start("");
    let _satellites = [cluster.satellite(), cluster.satellite()];
    for search in [
        "gr-40-200.edges --max-size 7",
        "gr-40-700.edges --family connected --max-size 6 --json",
        "lesmis.edges --family connected --max-size 4 --by-vertex --csv",
        "grid-20.edges --family convex --max-size 5 --exclude 7 --by-vertex --json",
        "paper.edges --size 7",
    ] {
        let line = format!("count {search} --by-shape");
        assert_eq!(cluster.run(&line), local(&line), "{search}");
    }
}

#[test]
fn a_job_keeps_its_counts_over_restarts_and_rows_serve_instead() {
    const SEARCH: &str = "gr-40-200.edges --max-size 5";
    let mut cluster = Cluster::start("--fac 200");
    for (id, flags) in
        [("orbits", "--by-shape --by-vertex"), ("shapes", "--by-shape"), ("rows", ""), ("sizes", "--count")]
    {
        cluster.run(&format!("submit {SEARCH} --id {id} {flags}"));
    }
    cluster.restart("");
    let _satellite = cluster.satellite();
    cluster.wait_for_state("orbits", "done");
    cluster.restart("");
    for (ids, flags) in [(["orbits", "rows"], "--by-shape --by-vertex"), (["shapes", "orbits"], "--by-shape")]
    {
        let expected = local(&format!("count {SEARCH} {flags}"));
        ids.iter()
            .for_each(|id| assert_eq!(cluster.run(&format!("jobs count {id} {flags}")), expected, "{id}"));
    }
    assert!(
        cluster
            .spawn("jobs count sizes --by-shape")
            .fail()
            .ends_with("counts no shapes: submit one with --by-shape")
    );
    assert!(
        cluster
            .spawn("jobs count shapes --by-shape --by-vertex")
            .fail()
            .ends_with("counts no orbits: submit one with --by-shape --by-vertex")
    );
    assert!(cluster.spawn("submit gr-40-200.edges --by-shape").fail().ends_with("at most 8"));
}
