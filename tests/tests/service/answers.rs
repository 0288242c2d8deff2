//! `--head` changes where a command runs, and nothing else.

use std::io::Read;

use wildsets_tests::cluster::{Cluster, Process, assert_same, command, local, sorted, wait_until};

use crate::{ANSWER, ENDLESS, StalledJob, rows};

#[test]
fn rows_are_the_same_for_any_threads_satellites_and_fac() {
    let searches = [
        "rows gr-40-200.edges --max-size 7",
        "rows gr-60-1700.edges --family convex --max-size 5",
        "rows grid-20.edges --family connected --max-size 5",
    ];
    let answers = searches.map(local);
    for (search, answer) in searches.iter().zip(&answers) {
        assert!(rows(answer).len() > 2000, "{search} is too small to be shared out");
        assert_same(&Process::start(command(search).args(["--threads", "2"])).succeed(), answer);
    }
    for fac in [1, 16, 1000] {
        let (cluster, mut satellites) = (Cluster::start(&format!("--fac {fac}")), Vec::new());
        for count in [1, 3] {
            satellites.resize_with(count, || cluster.satellite());
            let clients = searches.map(|search| cluster.spawn(search));
            clients
                .into_iter()
                .zip(&answers)
                .for_each(|(client, answer)| assert_same(&client.succeed(), answer));
        }
    }
}

#[test]
fn every_command_and_query_prints_what_it_prints_locally() {
    let cluster = Cluster::start("--fac 2");
    let _satellite = cluster.satellite();
    for line in [
        "count karate.edges --by-size",
        "count karate.edges --family connected --min-size 3 --max-size 9 --json",
        "count karate.edges --family convex --by-vertex",
        "sample karate.edges -n 20 --seed 1 --method rows",
        "sample karate.edges -n 20 --seed 1 --rows",
        "sample grid-8.edges -n 20 --seed 1",
        "rows karate.edges --family convex --json",
        "rows karate.edges --include 1,2 --exclude 3 --summary",
        "rows paper.edges --min-size 7",
        "rows karate.edges --family accessible --max-size 6",
        "rows paper.edges --engine superclause",
        "rows paper.edges --engine superclause --family accessible",
        "sets paper.edges --json",
    ] {
        let (remote, local) = (cluster.run(line), local(line));
        assert_eq!(sorted(&remote), sorted(&local), "{line}");
    }
    assert_eq!((cluster.jobs(), cluster.logs()), (vec![], vec![]));
}

#[test]
fn counts_and_samples_honour_weights() {
    let (cluster, folder) = (Cluster::start("--fac 2"), tempfile::tempdir().unwrap());
    let (_satellite, path) = (cluster.satellite(), folder.path().join("weights"));
    std::fs::write(&path, (1..=40).map(|v| format!("{v} {}e-1\n", v + 10)).collect::<String>()).unwrap();
    let query = format!("gr-40-200.edges --weights {} --max-weight 12.5 --min-size 1", path.display());
    let light = local(&format!("sets {query}"));
    let weight = |set: &str| set.split(' ').map(|v| v.parse::<u32>().unwrap() + 10).sum::<u32>();
    assert_eq!(light.lines().map(weight).max(), Some(125));
    for method in ["auto", "rows"] {
        let count = cluster.run(&format!("count {query} --method {method}"));
        assert_eq!(count.trim(), light.lines().count().to_string());
        let line = format!("sample {query} --method {method} -n 50 --seed 1");
        let drawn = cluster.run(&line);
        assert_eq!(drawn.lines().filter(|set| light.lines().any(|member| member == *set)).count(), 50);
        assert_eq!(drawn, local(&line));
    }
}

#[test]
fn rows_arrive_before_the_job_ends() {
    let cluster = Cluster::start("");
    let StalledJob { client, proxy, satellite: _satellite } = StalledJob::new(&cluster, "rows");
    wait_until("the client writes rows", || !rows(&client.output()).is_empty());
    assert_eq!(cluster.jobs()[0]["state"], "running");
    drop(proxy);
    assert_same(&client.succeed(), &ANSWER);
}

#[test]
fn a_job_says_that_it_waits_for_a_satellite() {
    let cluster = Cluster::start("");
    let client = cluster.spawn("rows karate.edges");
    client.wait_for("waiting for a satellite");
    let _satellite = cluster.satellite();
    assert_same(&client.succeed(), &local("rows karate.edges"));
}

#[test]
fn satellites_and_clients_may_start_before_the_head() {
    let mut cluster = Cluster::start("");
    cluster.head = None;
    let satellite = cluster.spawn("satellite --threads 2");
    let client = cluster.spawn("rows karate.edges --connect-timeout 3m");
    satellite.wait_for("waiting for the head");
    cluster.restart("");
    assert_same(&client.succeed(), &local("rows karate.edges"));
}

#[test]
fn a_head_that_cannot_be_reached_is_named_in_one_line() {
    let mut cluster = Cluster::start("");
    assert_eq!(cluster.run("health"), "");
    cluster.head = None;
    for line in ["rows paper.edges", "submit paper.edges", "jobs", "health"] {
        let mut client = cluster.spawn(&format!("{line} --connect-timeout 0"));
        assert_eq!(client.wait().code(), Some(1));
        assert!(client.log().starts_with(&format!("wildsets: cannot reach the head at {}: ", cluster.url)));
        assert_eq!((client.log().lines().count(), client.output()), (1, String::new()));
    }
}

#[test]
fn a_client_that_stops_early_leaves_no_job() {
    let cluster = Cluster::start("");
    let _satellite = cluster.satellite();

    let limited = cluster.run(&format!("rows {ENDLESS} --limit 5000"));
    assert_eq!(rows(&limited).len(), 5000);
    assert!(limited.contains("# partial: 5000 rows"));

    let mut interrupted = cluster.spawn(&format!("rows {ENDLESS}"));
    wait_until("the client writes rows", || !rows(&interrupted.output()).is_empty());
    interrupted.signal("INT");
    assert_eq!(interrupted.wait().code(), Some(130));
    assert!(interrupted.output().contains("# partial: "));

    let (mut piped, mut pipe) = Process::piped(&mut cluster.command(&format!("rows {ENDLESS}")));
    pipe.read_exact(&mut [0; 10_000]).unwrap();
    drop(pipe);
    assert!(piped.wait().success());
    assert_eq!(piped.log(), "");

    assert_eq!((cluster.jobs(), cluster.logs()), (vec![], vec![]));
    assert!(cluster.run(&format!("rows {ENDLESS} --time-limit 100ms")).contains("# partial: "));
}
