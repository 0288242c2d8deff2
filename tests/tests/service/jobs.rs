//! `wildsets submit` and `wildsets jobs`.

use wildsets_tests::cluster::{Cluster, assert_same, local, sorted};

use crate::{ANSWER, ENDLESS, SEARCH, StalledJob, rows};

#[test]
fn a_submitted_job_outlives_its_client_and_its_head() {
    let mut cluster = Cluster::start("");
    let id = cluster.run("submit karate.edges --name <b>club</b>").trim().to_owned();
    assert_eq!(cluster.job(&id)["state"], "waiting");
    cluster.restart("");
    let _satellite = cluster.satellite();
    assert_same(&cluster.run(&format!("jobs stream {id} --json")), &local("rows karate.edges --json"));
    let table = cluster.run(&format!("jobs stream {id} --csv"));
    assert_eq!(sorted(&table), sorted(&local("rows karate.edges --csv")));
    assert_eq!(cluster.run(&format!("jobs count {id} --by-size")), local("count karate.edges --by-size"));
    assert!(cluster.run(&format!("jobs show {id}")).ends_with("sets: 219446025\n"));
    let table = cluster.run("jobs");
    let line: Vec<_> = table.lines().nth(1).unwrap().split_whitespace().collect();
    assert_eq!([line[0], line[1], line[6]], [&id, "done", "<b>club</b>"]);

    cluster.run(&format!("jobs delete {id}"));
    assert!(cluster.logs().is_empty());
    assert!(cluster.spawn(&format!("jobs show {id}")).fail().ends_with(&format!("there is no job {id}")));
}

#[test]
fn a_repeated_submission_runs_once() {
    let mut cluster = Cluster::start("");
    assert_eq!(cluster.run("submit karate.edges --count --id club"), "club\n");
    cluster.restart("");
    assert_eq!(cluster.run("submit karate.edges --count --id club"), "club\n");
    assert_eq!(cluster.jobs().len(), 1);
    let other = cluster.spawn("submit karate.edges --count --id club --max-size 5");
    assert!(other.fail().ends_with("job club exists, with another graph or query"));
    assert!(cluster.spawn("submit karate.edges --id ../club").fail().contains("ASCII letters"));
    assert!(cluster.spawn("jobs stream club").fail().contains("keeps no rows"));
}

#[test]
fn a_stream_starts_at_any_row() {
    let cluster = Cluster::start("");
    let _satellite = cluster.satellite();
    cluster.run("submit karate.edges --id club");
    let whole = cluster.run("jobs stream club");
    let all = rows(&whole);
    for from in [1, all.len() / 2, all.len()] {
        let rest = cluster.run(&format!("jobs stream club --from {from}"));
        assert_eq!(rows(&rest), all[from..]);
        assert!(rest.contains("# partial: "));
    }
    let beyond = cluster.spawn(&format!("jobs stream club --from {}", all.len() + 1));
    assert!(beyond.fail().contains(&format!("the job has {} rows", all.len())));
}

#[test]
fn a_cancelled_job_resumes_from_its_place() {
    let mut cluster = Cluster::start("");
    let StalledJob { proxy, satellite: _satellite, .. } = StalledJob::new(&cluster, "submit --id long");
    assert_eq!(cluster.run("jobs cancel long"), "long is cancelled\n");
    drop(proxy);
    cluster.restart("");
    let mut early = cluster.spawn("jobs stream long");
    assert_eq!(early.wait().code(), Some(1));
    assert!(cluster.spawn("jobs count long").fail().ends_with("job long was cancelled"));
    assert!(cluster.job("long")["sets"].is_null());

    cluster.run("jobs resume long");
    let whole = cluster.run("jobs stream long");
    assert_same(&whole, &ANSWER);
    assert!(!rows(&early.output()).is_empty() && rows(&whole).starts_with(&rows(&early.output())));
}

#[test]
fn a_small_job_is_not_stuck_behind_a_huge_one() {
    let cluster = Cluster::start("");
    let _satellite = cluster.satellite();
    cluster.run(&format!("submit {ENDLESS} --count --method rows --id huge"));
    assert_same(&cluster.run(&format!("rows {SEARCH}")), &ANSWER);
    assert_eq!(cluster.job("huge")["state"], "running");
}

#[test]
fn jobs_beyond_the_limit_are_refused() {
    let cluster = Cluster::start("--max-jobs 1");
    cluster.run("submit karate.edges");
    assert!(cluster.spawn("submit karate.edges").fail().contains("at most 1 jobs"));
}
