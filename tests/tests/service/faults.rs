//! Whatever dies, freezes or fills up, every row arrives exactly once.

use std::fs::{self, File};
use std::io::{Read, Write};

use wildsets_tests::cluster::{Cluster, Process, assert_same, local, wait_until};

use crate::{ANSWER, PART, SEARCH, StalledJob, rows};

#[test]
fn a_killed_satellite_costs_no_row() {
    let cluster = Cluster::start("");
    let StalledJob { client, satellite, proxy } = StalledJob::new(&cluster, "rows");
    drop((satellite, proxy));
    client.wait_for("waiting for a satellite");
    let _other = cluster.satellite();
    assert_same(&client.succeed(), &ANSWER);
}

#[test]
fn a_satellite_that_wakes_after_its_lease_repeats_no_row() {
    let cluster = Cluster::start("--lease 2s");
    let (satellite, proxy) = cluster.satellite_behind_proxy(PART);
    let client = cluster.spawn(&format!("rows {SEARCH}"));
    proxy.wait_until_shut();
    satellite.signal("STOP");
    cluster.head().wait_for("lease has run out");
    // The outcomes that it sent before it froze arrive only now.
    drop(proxy);
    satellite.signal("CONT");
    assert_same(&client.succeed(), &ANSWER);
}

#[test]
fn a_satellite_hands_its_stack_back_on_sigterm() {
    let cluster = Cluster::start("");
    let StalledJob { client, satellite, proxy } = StalledJob::new(&cluster, "rows");
    satellite.signal("TERM");
    drop(proxy);
    satellite.wait_for("handed the work back");
    satellite.succeed();
    let _other = cluster.satellite();
    assert_same(&client.succeed(), &ANSWER);
}

#[test]
fn everyone_carries_on_after_the_head_is_killed() {
    let mut cluster = Cluster::start("");
    let StalledJob { client, proxy, satellite: _satellite } = StalledJob::new(&cluster, "rows");
    let counter = cluster.spawn(&format!("rows {SEARCH} --summary"));
    wait_until("both jobs are stored", || cluster.jobs().len() == 2);
    wait_until("the client writes rows", || !rows(&client.output()).is_empty());
    cluster.head = None;
    client.wait_for("lost the head");
    cluster.restart("");
    drop(proxy);
    assert_same(&client.succeed(), &ANSWER);
    assert_eq!(counter.succeed(), local(&format!("rows {SEARCH} --summary")));
    assert_eq!((cluster.jobs(), cluster.logs()), (vec![], vec![]));
}

#[test]
fn the_head_stops_cleanly_on_sigterm() {
    let mut cluster = Cluster::start("");
    let StalledJob { client, proxy, satellite: _satellite } = StalledJob::new(&cluster, "rows");
    cluster.head().signal("TERM");
    cluster.head.take().unwrap().succeed();
    cluster.restart("");
    drop(proxy);
    assert_same(&client.succeed(), &ANSWER);
}

#[test]
fn a_stalled_client_holds_up_no_other_job() {
    let cluster = Cluster::start("");
    let _satellite = cluster.satellite();
    let (stalled, mut pipe) = Process::piped(&mut cluster.command(&format!("rows {SEARCH}")));
    wait_until("the job arrives", || cluster.jobs().len() == 1);
    assert_same(&cluster.run(&format!("rows {SEARCH}")), &ANSWER);
    let mut answer = String::new();
    pipe.read_to_string(&mut answer).unwrap();
    stalled.succeed();
    assert_same(&answer, &ANSWER);
}

#[test]
fn the_job_of_a_killed_client_leaves_nothing_after_the_grace_period() {
    let mut cluster = Cluster::start("");
    let midway = StalledJob::new(&cluster, "rows");
    drop(midway.client);
    assert_eq!((cluster.jobs().len(), cluster.logs().len()), (1, 1));
    cluster.restart("--grace 100ms");
    wait_until("the job is deleted", || cluster.jobs().is_empty());
    assert!(cluster.logs().is_empty());
}

#[test]
fn a_full_disk_pauses_the_job_and_loses_nothing() {
    let mut cluster = Cluster::default();
    cluster.restart_cramped(400);
    let _satellite = cluster.satellite();
    let client = cluster.spawn(&format!("rows {SEARCH}"));
    client.wait_for("the job is paused: the head cannot write to its state folder, whose disk may be full");
    cluster.restart("");
    assert_same(&client.succeed(), &ANSWER);
}

#[test]
fn a_spent_quota_pauses_a_job_until_another_is_deleted() {
    let mut cluster = Cluster::start("");
    let _satellite = cluster.satellite();
    cluster.run(&format!("submit {SEARCH} --id first"));
    let bytes = cluster.wait_for_state("first", "done")["disk_bytes"].as_u64().unwrap();
    cluster.restart(&format!("--max-disk {}", bytes + bytes / 8));
    cluster.head().wait_for("a satellite joins");

    let client = cluster.spawn(&format!("rows {SEARCH}"));
    client.wait_for("the job is paused: the head's disk quota");
    assert!(cluster.spawn("submit paper.edges").fail().contains("quota"));
    cluster.run("jobs delete first");
    assert_same(&client.succeed(), &ANSWER);
}

#[test]
fn a_torn_last_write_is_recovered_from() {
    let mut cluster = Cluster::start("");
    let StalledJob { client, proxy, satellite: _satellite } = StalledJob::new(&cluster, "rows");
    cluster.head = None;
    File::options().append(true).open(&cluster.logs()[0]).unwrap().write_all(&[1; 999]).unwrap();
    cluster.restart("");
    drop(proxy);
    assert_same(&client.succeed(), &ANSWER);
}

#[test]
fn damaged_rows_are_reported_and_never_served() {
    let mut cluster = Cluster::start("");
    let _satellite = cluster.satellite();
    cluster.run(&format!("submit {SEARCH} --id flipped"));
    let sound = cluster.run("jobs stream flipped");
    let log = &cluster.logs()[0];
    let mut bytes = fs::read(log).unwrap();
    let middle = bytes.len() / 2;
    bytes[middle] ^= 1;
    fs::write(log, &bytes).unwrap();

    let client = cluster.spawn("jobs stream flipped");
    client.wait_for("the job's log is damaged");
    assert!(rows(&sound).starts_with(&rows(&client.output())));
    assert!(client.output().contains("# partial: "));
    client.fail();

    fs::write(log, &bytes[..middle]).unwrap();
    cluster.restart("");
    assert_eq!(cluster.job("flipped")["state"], "failed");
    assert!(cluster.spawn("jobs stream flipped").fail().contains("cut short"));
}
