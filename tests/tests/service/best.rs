//! Jobs that find the best sets.

use wildsets_tests::cluster::{Cluster, local, wait_until};

/// A search of many slices.
const LONG: &str = "gr-40-100.edges --family metric --max-size 24 --top 100";

#[test]
fn satellites_find_the_same_sets_as_threads() {
    let cluster = Cluster::start("");
    let _satellites = [cluster.satellite(), cluster.satellite()];
    let scores: String = (1..=34).map(|v| format!("{v} {}.5\n", v * 7 % 11 - 7)).collect();
    let (vertices, edges) = (cluster.path("scores"), cluster.path("edges"));
    std::fs::write(&vertices, scores).unwrap();
    std::fs::write(&edges, "1 2 -4\n33 34 2.25\n").unwrap();
    let scores = format!("--scores {} --edge-scores {}", vertices.display(), edges.display());
    for family in ["connected", "metric", "convex", "accessible"] {
        for query in ["--top 5", "--size 6 --minimize --include 3", "--size 35"] {
            let line = format!("best karate.edges --family {family} {query} {scores}");
            assert_eq!(cluster.run(&line), local(&line), "{line}");
        }
    }
    assert!(cluster.jobs().is_empty());
}

#[test]
fn the_best_sets_survive_the_loss_of_a_satellite_and_of_the_head() {
    let mut cluster = Cluster::start("");
    let (satellite, proxy) = cluster.satellite_behind_proxy(6000);
    cluster.run(&format!("submit --best {LONG} --id best"));
    proxy.wait_until_shut();
    wait_until("a slice is committed", || cluster.job("best")["search_seconds"].as_f64() > Some(0.0));
    drop((satellite, proxy));
    cluster.restart("");
    cluster.wait_for_state("best", "waiting");
    let _other = cluster.satellite();
    let expected = local(&format!("best {LONG}"));
    assert_eq!(cluster.run("jobs best best"), expected);
    cluster.restart("");
    assert_eq!(cluster.run("jobs best best"), expected);
}

#[test]
fn a_job_that_is_stopped_gives_a_bound_and_never_a_count() {
    let cluster = Cluster::start("");
    let mut stopped = cluster.spawn("best karate.edges --max-size 9 --time-limit 300ms");
    assert_eq!(stopped.wait().code(), Some(3));
    assert_eq!(stopped.output(), "# partial: no score is better than 9\n");

    cluster.run("submit karate.edges --best --id best");
    cluster.run("submit karate.edges --count --id count");
    assert!(cluster.job("best").get("at_least").is_none());
    assert!(cluster.spawn("jobs count best").fail().contains("finds the best sets"));
    assert!(cluster.spawn("jobs stream best").fail().contains("jobs best best"));
    assert!(cluster.spawn("jobs best count").fail().contains("not submitted"));
    assert!(cluster.spawn("submit karate.edges --top 3").fail().contains("--best"));
    assert!(cluster.spawn("best karate.edges --top 1000000").fail().contains("ask for fewer"));
}
