//! The state folder: its lock, the modes of its files, and damage to its database.

use std::fs::{self, File, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use wildsets_tests::cluster::{Cluster, Process, command, local};

const PAGE: usize = 4096;

fn another_head(cluster: &Cluster, flags: &str) -> Process {
    let line = format!("head --listen 127.0.0.1:0 {flags} --state-dir");
    Process::start(command(&line).arg(cluster.path("state")))
}

fn files(folder: &Path) -> Vec<PathBuf> {
    fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path()).collect()
}

#[test]
fn a_second_head_names_the_first_and_is_refused() {
    let mut cluster = Cluster::default();
    cluster.launch(command("head").env("SLURM_JOB_ID", "77"), "");
    let refusal = another_head(&cluster, "--lock-wait 200ms").fail();
    assert!(refusal.contains(&format!("process {} on ", cluster.head().id())), "{refusal}");
    assert!(refusal.ends_with("in Slurm job 77 still holds its lock after 200ms: another head is using it"));

    // Release 0.1.0 takes only the database's own lock.
    fs::remove_file(cluster.path("state/head.lock")).unwrap();
    assert!(another_head(&cluster, "--lock-wait 0").fail().ends_with("another head is using it"));
}

#[test]
fn a_head_waits_for_a_stale_lock_and_can_be_stopped_meanwhile() {
    let mut cluster = Cluster::start("");
    cluster.head = None;
    let stale = File::open(cluster.path("state/head.lock")).unwrap();
    stale.lock().unwrap();
    let [patient, stopped] = [(); 2].map(|()| another_head(&cluster, "--lock-wait 1h"));
    stopped.wait_for("waiting up to 3600s");
    stopped.signal("TERM");
    stopped.succeed();
    patient.wait_for("waiting up to 3600s");
    assert!(!patient.log().contains("the head is listening"));
    drop(stale);
    patient.wait_for("the head is listening");
}

#[test]
fn files_are_private_even_in_an_open_folder() {
    let mut cluster = Cluster::default();
    let mode = |path: &PathBuf| path.metadata().unwrap().permissions().mode() & 0o777;
    let folders = ["state", "state/logs"].map(|name| cluster.path(name));
    let files =
        || Vec::from_iter(folders.iter().flat_map(|folder| files(folder)).filter(|path| path.is_file()));
    fs::create_dir_all(&folders[1]).unwrap();
    folders.iter().for_each(|folder| fs::set_permissions(folder, Permissions::from_mode(0o755)).unwrap());
    for _ in ["new files", "those of release 0.1.0"] {
        cluster.restart_after("umask 0", "");
        cluster.run("submit karate.edges --id club");
        assert_eq!(Vec::from_iter(files().iter().map(mode)), [0o600; 4]);
        assert_eq!(folders.each_ref().map(mode), [0o755; 2]);
        for file in files().iter().filter(|file| !file.ends_with("head.lock")) {
            fs::set_permissions(file, Permissions::from_mode(0o644)).unwrap();
        }
    }
}

#[test]
fn a_damaged_page_costs_only_the_jobs_on_it() {
    // With so many pending rows, a record takes overflow pages.
    let searches = Vec::from_iter((3..9).map(|size| format!("karate.edges --max-size {size}")));
    let mut original = Cluster::start("--fac 100");
    for (id, search) in searches.iter().enumerate() {
        original.run(&format!("submit {search} --id {id}"));
    }
    original.head = None;
    let counts = Vec::from_iter(searches.iter().map(|search| local(&format!("count {search}"))));
    let sound = fs::read(original.path("state/head.db")).unwrap();

    let mut losses = Vec::new();
    for start in (0..sound.len()).step_by(PAGE) {
        let (mut cluster, mut damaged) = (Cluster::default(), sound.clone());
        damaged[start..start + PAGE].fill(0x5a);
        fs::create_dir_all(cluster.path("state/logs")).unwrap();
        fs::write(cluster.path("state/head.db"), &damaged).unwrap();
        for log in original.logs() {
            fs::copy(&log, cluster.path("state/logs").join(log.file_name().unwrap())).unwrap();
        }
        cluster.restart("");
        assert!(
            files(&cluster.path("state/set-aside")).iter().any(|kept| fs::read(kept).unwrap() == damaged)
        );
        cluster.restart("");

        let _satellite = cluster.satellite();
        let (failed, whole): (Vec<_>, Vec<_>) =
            cluster.jobs().into_iter().partition(|job| job["state"] == "failed");
        assert_eq!((failed.len() + whole.len(), cluster.logs().len()), (searches.len(), searches.len()));
        for id in whole.iter().map(|job| job["id"].as_str().unwrap()) {
            assert_eq!(cluster.run(&format!("jobs count {id}")), counts[id.parse::<usize>().unwrap()]);
        }
        for id in failed.iter().map(|job| job["id"].as_str().unwrap()) {
            assert!(
                cluster.spawn(&format!("jobs count {id}")).fail().contains("the job's record is damaged")
            );
            cluster.run(&format!("jobs delete {id}"));
        }
        // A leaf's header counts its rows. Any other page is part of at most one.
        let rows = if sound[start] == 13 { usize::from(sound[start + 4]) } else { 1 };
        assert!(failed.len() <= rows, "page {}", start / PAGE);
        losses.push(failed.len());
    }
    // The header, the map of pages and the table's root hold no job.
    assert!(losses.starts_with(&[0; 3]) && losses.contains(&1), "{losses:?}");
}

#[test]
fn a_head_that_cannot_start_names_the_way_to_recover() {
    let mut cluster = Cluster::start("");
    cluster.run("submit karate.edges --id club");
    cluster.head = None;
    let (database, format_at) = (cluster.path("state/head.db"), 60);
    let mut bytes = fs::read(&database).unwrap();
    bytes[format_at] ^= 1;
    fs::write(&database, bytes).unwrap();
    assert!(another_head(&cluster, "").fail().ends_with("--salvage"));
    cluster.restart("--salvage");
    let _satellite = cluster.satellite();
    assert_eq!(cluster.run("jobs count club"), "219446025\n");

    cluster.head = None;
    fs::remove_file(&database).unwrap();
    assert!(another_head(&cluster, "").fail().ends_with("--salvage"));
    cluster.restart("--salvage");
    assert_eq!((&cluster.jobs()[0]["state"], cluster.logs().len()), (&"failed".into(), 1));
}
