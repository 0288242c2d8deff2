//! Jobs that count just the sets of each size, and pack them into any rows.

use std::ops::ControlFlow::Continue;

use serde_json::Value;
use wildsets_common::search::{Batch, Keep};
use wildsets_proto::client::{Client, Options};
use wildsets_tests::cluster::{Cluster, local, wait_until};

const SEARCH: &str = "gr-40-200.edges --family connected --max-size 6";

#[test]
fn packed_rows_give_the_same_counts_and_never_pass_for_the_answer_s() {
    let mut cluster = Cluster::start("--fac 2");
    cluster.run(&format!("submit {SEARCH} --count --id real"));
    cluster.run(&format!("submit {SEARCH} --sizes-only --id packed"));
    cluster.restart("");
    let _satellite = cluster.satellite();
    let count = local(&format!("count {SEARCH} --by-size"));
    for id in ["real", "packed"] {
        assert_eq!(cluster.run(&format!("jobs count {id} --by-size")), count);
    }

    let summary: Value = serde_json::from_str(&local(&format!("rows {SEARCH} --summary --json"))).unwrap();
    let (real, packed) = (cluster.job("real"), cluster.job("packed"));
    assert_eq!(real["rows"], summary["rows"]);
    assert!(packed["rows"].is_null());
    assert!(packed["packed_rows"].as_u64().unwrap() < real["rows"].as_u64().unwrap() / 2);
    assert_eq!(cluster.run("jobs").lines().last().unwrap().split_whitespace().nth(3), Some("-"));

    let client = Client::new(&Options::new(&cluster.url)).unwrap();
    let plan = client.plan("packed").unwrap();
    let tally = client.follow(&plan, "packed", 0, Keep::Tally, &mut |_: &Batch| Continue(()));
    assert!(tally.unwrap_err().to_string().ends_with("and not its rows"));
}

#[test]
fn a_job_that_counts_rows_stands_in_for_one_that_does_not_but_not_the_reverse() {
    let cluster = Cluster::start("");
    cluster.run(&format!("submit {SEARCH} --count --id real"));
    assert_eq!(cluster.run(&format!("submit {SEARCH} --sizes-only --id real")), "real\n");
    cluster.run(&format!("submit {SEARCH} --sizes-only --id packed"));
    let stricter = cluster.spawn(&format!("submit {SEARCH} --count --id packed"));
    assert!(stricter.fail().ends_with("does not count its rows"));
}

#[test]
fn count_asks_a_head_for_sizes_only() {
    let cluster = Cluster::start("");
    let line = format!("count {SEARCH} --method rows --by-size");
    let client = cluster.spawn(&line);
    wait_until("the job arrives", || cluster.jobs().len() == 1);
    assert!(cluster.jobs()[0]["packed_rows"].is_u64());
    let _satellite = cluster.satellite();
    assert_eq!(client.succeed(), local(&line));
}
