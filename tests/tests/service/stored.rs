//! A state folder and checkpoints of every format version, with searches under way, must open for ever.
//!
//! Another branching may pack the rest of an answer into other rows, so only the sets are compared.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use wildsets_tests::cluster::{Cluster, Process, command, sorted};

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/service-v1").join(name)
}

fn among_fixtures(line: &str) -> Command {
    let mut command = command(line);
    command.current_dir(fixture(""));
    command
}

fn fresh(line: &str) -> String {
    Process::start(&mut among_fixtures(line)).succeed()
}

#[track_caller]
fn assert_holds_the_sets(rows: &Path, search: &str) {
    let sets = Process::start(command("sets --from").arg(rows)).succeed();
    assert!(sorted(&sets) == sorted(&fresh(&format!("sets {search}"))), "{search}");
}

/// A head on a copy of the state in a folder of fixtures.
fn head_on(folder: &Path) -> Cluster {
    let mut cluster = Cluster::default();
    fs::create_dir_all(cluster.path("state/logs")).unwrap();
    let logs = fs::read_dir(folder.join("state/logs")).unwrap().map(|log| log.unwrap().file_name());
    for name in logs.map(|log| format!("state/logs/{}", log.display())).chain(["state/head.db".into()]) {
        fs::copy(folder.join(&name), cluster.path(&name)).unwrap();
    }
    cluster.restart("");
    cluster
}

#[test]
fn tasks_and_the_other_questions_of_version_2_run_to_their_answers() {
    const WIDE: &str = "5448272684242896784\n";
    let cluster = head_on(&fixture("../service-v2"));
    assert!(cluster.job("tasks")["at_least"].as_str().is_some_and(|sets| sets != "0"));
    let _satellite = cluster.satellite();
    assert_eq!(cluster.run("jobs count tasks"), WIDE);
    for (stored, question) in [
        ("jobs best best", "best --top 3"),
        ("jobs count shapes --by-shape", "count --by-shape"),
        ("jobs count shares --by-vertex", "count --by-vertex"),
    ] {
        assert_eq!(cluster.run(stored), fresh(&format!("{question} ../service-v2/small.edges --max-size 6")));
    }

    fs::copy(fixture("../service-v2/checkpoint"), cluster.path("checkpoint")).unwrap();
    let mut count = among_fixtures("count ../service-v2/wide.edges --family connected --checkpoint");
    let mut run = Process::start(count.arg(cluster.path("checkpoint")));
    assert!(run.wait().success() && run.log().contains("continuing from"));
    assert_eq!(run.output(), WIDE);
}

#[test]
fn the_jobs_of_a_state_folder_run_to_their_answers() {
    let cluster = head_on(&fixture(""));
    let listing = fs::read_to_string(fixture("jobs.txt")).unwrap();
    let jobs = Vec::from_iter(listing.lines().map(|line| Vec::from_iter(line.splitn(3, ' '))));
    assert_eq!(cluster.jobs().len(), jobs.len());
    for job in cluster.jobs() {
        let ended = job["id"].as_str().filter(|id| ["cancelled", "done"].contains(id));
        assert_eq!(job["state"], ended.unwrap_or("waiting"), "{job}");
    }

    let _satellite = cluster.satellite();
    cluster.run("jobs resume cancelled");
    for job in jobs {
        let (id, submitted) = (job[0], job[2]);
        let search = submitted.trim_end_matches(" --count");
        assert_eq!(fresh(&format!("submit {submitted} --id {id} --head {}", cluster.url)).trim(), id);
        let count = cluster.run(&format!("jobs count {id} --by-size"));
        assert_eq!(count, fresh(&format!("count {search} --by-size")), "{search}");
        if search == submitted {
            fs::write(cluster.path("rows"), cluster.run(&format!("jobs stream {id}"))).unwrap();
            assert_holds_the_sets(&cluster.path("rows"), search);
        }
    }
}

#[test]
fn checkpoints_continue_to_their_answers() {
    for line in fs::read_to_string(fixture("checkpoints.txt")).unwrap().lines() {
        let (name, line) = line.split_once(' ').unwrap();
        let folder = tempfile::tempdir().unwrap();
        let [checkpoint, output] = ["checkpoint", "output"].map(|name| folder.path().join(name));
        fs::copy(fixture(&format!("checkpoints/{name}")), &checkpoint).unwrap();
        let mut command = among_fixtures(line);
        if fs::copy(fixture(&format!("checkpoints/{name}.output")), &output).is_ok() {
            command.arg("-o").arg(&output);
        }
        let run = Process::start(command.arg("--checkpoint").arg(&checkpoint));
        run.wait_for("continuing from");
        let answer = run.succeed() + &fs::read_to_string(&output).unwrap_or_default();

        let sets = |summary: &str| serde_json::from_str::<serde_json::Value>(summary).unwrap()["sets"].take();
        match line.strip_prefix("rows ") {
            Some(_) if line.ends_with("--summary") => assert_eq!(sets(&answer), sets(&fresh(line))),
            Some(search) => assert_holds_the_sets(&output, search),
            None => assert_eq!(sorted(&answer), sorted(&fresh(line)), "{line}"),
        }
    }
}
