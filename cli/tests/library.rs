//! The library, through its public items alone.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use wildsets::{BigUint, Draws, Ending, Error, Family, Graph, Method, Plan, Query, Runner, Style, Vertex};

fn cube(dimensions: u32) -> Arc<Plan> {
    let edges = (0..1 << dimensions).flat_map(|v| (0..dimensions).map(move |bit| (v, v ^ (1 << bit))));
    let graph = Graph::numbered(1 << dimensions, &Vec::from_iter(edges)).unwrap();
    Plan::new(graph.into(), Query::new(Family::Metric)).unwrap()
}

/// Its rows are too many for any test to see their end.
fn endless() -> Arc<Plan> {
    cube(6)
}

fn ending<T>(result: Result<T, Error>) -> Option<Ending> {
    if let Err(Error::Stopped { ending, .. }) = result { Some(ending) } else { None }
}

#[test]
fn every_question_agrees_with_the_definition() {
    let (plan, runner) = (cube(3), Runner::new(2));
    let subsets = (0..256).map(|bits| Vec::from_iter((0..8).filter(|v: &Vertex| bits >> v & 1 == 1)));
    let is_metric = |set: &Vec<Vertex>| {
        matches!(wildsets::check(plan.graph(), set), None | Some(wildsets::Fault::Leak(_)))
    };
    let expected = Vec::from_iter(BTreeSet::from_iter(subsets.filter(is_metric)));
    let number = |keep: &dyn Fn(&&Vec<Vertex>) -> bool| BigUint::from(expected.iter().filter(keep).count());

    let mut sets = runner.sets(&plan).collect::<Result<Vec<_>, _>>().unwrap();
    sets.sort();
    assert_eq!(sets, expected);
    let rows = runner.rows(&plan).collect::<Result<Vec<_>, _>>().unwrap();
    assert!(expected.iter().all(|set| rows.iter().filter(|row| row.contains(set)).count() == 1));
    assert_eq!(rows.iter().map(wildsets::Row::count).sum::<BigUint>(), number(&|_| true));
    assert_eq!(runner.count(&plan).unwrap(), number(&|_| true));
    assert_eq!(runner.count_by_size(&plan).unwrap()[4], number(&|set| set.len() == 4));
    assert_eq!(runner.count_by_vertex(&plan).unwrap().holding[5], number(&|set| set.contains(&5)));
    let sample = runner.sample(&plan, Draws { count: 20, seed: 1 }).unwrap();
    assert!(sample.len() == 20 && sample.iter().all(|set| expected.contains(set)));
}

#[test]
fn a_stopped_answer_never_passes_for_a_whole_one() {
    let (plan, late) = (endless(), Runner::new(1).time_limit(Duration::ZERO));
    assert_eq!(ending(late.count(&plan)), Some(Ending::TimeLimit));
    assert_eq!(ending(late.sample(&plan, Draws { count: 1, seed: 0 })), Some(Ending::TimeLimit));
    assert_eq!(ending(late.rows(&plan).last().unwrap()), Some(Ending::TimeLimit));

    // The first has endless rows, and the second has a row of endless sets.
    let star = Graph::numbered(99, &Vec::from_iter((1..99).map(|leaf| (0, leaf)))).unwrap();
    for plan in [plan, Plan::new(star.into(), Query::default()).unwrap()] {
        let cancelled = Arc::new(AtomicBool::new(false));
        let flag = cancelled.clone();
        let mut sets = Runner::new(2).cancel_when(move || flag.load(Relaxed)).sets(&plan);
        assert!(sets.by_ref().take(1000).all(|set| set.is_ok()));
        cancelled.store(true, Relaxed);
        assert_eq!(ending(sets.last().unwrap()), Some(Ending::Cancelled));
    }
}

#[test]
fn dropping_an_iterator_ends_its_search() {
    let plan = endless();
    assert!(Runner::new(2).rows(&plan).next().unwrap().is_ok());
    assert_eq!(Arc::strong_count(&plan), 1);
}

#[test]
fn progress_is_reported_until_the_search_ends() {
    let reports = Arc::new(Mutex::new(Vec::new()));
    let (seen, kept) = (reports.clone(), reports.clone());
    let runner = Runner::new(1).method(Method::Rows).cancel_when(move || !seen.lock().unwrap().is_empty());
    let counted =
        runner.on_progress(move |progress| kept.lock().unwrap().push(progress.clone())).count(&endless());
    let Err(Error::Stopped { ending: Ending::Cancelled, found, .. }) = counted else { panic!("{counted:?}") };
    let reports = reports.lock().unwrap();
    let (last, earlier) = reports.split_last().unwrap();
    assert!(last.is_last && !earlier.is_empty() && earlier.iter().all(|report| !report.is_last));
    assert_eq!((last.rows, &last.sets), (None, &found.sets(endless().window())));
}

#[test]
fn parts_with_checkpoints_merge_to_the_whole() {
    let (plan, folder) = (cube(4), tempfile::tempdir().unwrap());
    let path = |name: &str| folder.path().join(name);
    for part in ["0", "1"] {
        let runner = Runner::new(1).part(format!("{part}/2").parse().unwrap());
        let save =
            |runner: Runner| runner.save_rows(&plan, path(part), Style::Text, Some(&path("checkpoint")));
        assert!(save(runner).unwrap().complete && !path("checkpoint").exists());
    }
    let runner = Runner::new(1);
    runner.merge(&[path("1"), path("0")], path("merged"), None).unwrap();
    runner.save_rows(&plan, path("whole"), Style::Text, None).unwrap();
    let lines =
        |name| BTreeSet::from_iter(std::fs::read_to_string(path(name)).unwrap().lines().map(String::from));
    assert_eq!(lines("merged"), lines("whole"));
}

#[test]
fn a_file_must_hold_one_graph() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("graphs.g6");
    assert!(matches!(wildsets::read(&path), Err(Error::Read(_))));
    std::fs::write(&path, "Bw\n").unwrap();
    assert_eq!(wildsets::read(&path).unwrap().graph.edge_count(), 3);
    std::fs::write(&path, "Bw\nBw\n").unwrap();
    assert!(matches!(wildsets::read(&path), Err(Error::Invalid(_))));
}
