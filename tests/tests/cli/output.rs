//! What `rows` and `sets` write.

use std::collections::BTreeSet;

use serde_json::{Value, json};
use wildsets_common::testing::{Judge, example, grid};
use wildsets_common::{Family, Query};
use wildsets_tests::run;

use crate::{edges, sorted_lines};

#[test]
fn text_json_and_summary_tell_the_same_rows() {
    let query = "examples/karate.edges --min-size 2 --max-size 5 --threads 1";
    let (text, json) =
        (run(&format!("rows {query}"), "").ok(), run(&format!("rows {query} --json"), "").json());
    let [header, rows @ .., footer] = &json[..] else { panic!("a header and a footer") };
    assert_eq!(
        [&header["family"], &header["min_size"], &header["max_size"]],
        [&json!("metric"), &json!(2), &json!(5)]
    );

    let list = |value: &Value| value.as_array().unwrap().clone();
    let digits = |row: &Value| {
        let digit = |name| match (list(&row["ones"]).contains(&name), list(&row["twos"]).contains(&name)) {
            (true, _) => '1',
            (_, true) => '2',
            _ => '0',
        };
        list(&header["vertices"]).into_iter().map(digit).collect::<String>()
    };
    assert!(text.lines().filter(|line| !line.starts_with('#')).eq(rows.iter().map(digits)));

    let query_of_judge = {
        let mut query = Query::new(Family::Metric);
        (query.min_size, query.max_size) = (2, Some(5));
        query
    };
    let sets = Judge::new(&example("karate")).members(&query_of_judge).len();
    assert_eq!(footer, &json!({"complete": true, "rows": rows.len(), "sets": sets.to_string()}));
    assert!(text.ends_with(&format!("# complete: {} rows, {sets} sets\n", rows.len())));
    assert_eq!(&run(&format!("rows {query} --summary"), "").json()[0], footer);
}

#[test]
fn sets_are_the_members_each_once() {
    let graph = grid(3, 4);
    for &family in Family::ALL {
        let lines = run(&format!("sets - --json --family {family}"), &edges(&graph)).json();
        let vertex = |name: &Value| name.as_str().unwrap().parse().unwrap();
        let sets: BTreeSet<Vec<_>> =
            lines.iter().map(|set| set.as_array().unwrap().iter().map(vertex).collect()).collect();
        assert_eq!(sets.len(), lines.len());
        assert_eq!(sets, Judge::new(&graph).members(&Query::new(family)));
    }
}

#[test]
fn threads_write_the_same_lines() {
    // On the grid, a batch makes more text than a searching thread prints.
    for query in [
        "gr-40-200.edges --max-size 8",
        "gr-40-200.edges --max-size 8 --json",
        "gr-40-200.edges --max-size 8 --sparse",
        "grid-20.edges --max-size 7",
    ] {
        let rows = |threads| run(&format!("rows examples/{query} --threads {threads}"), "").ok();
        assert!(sorted_lines(&rows(1)) == sorted_lines(&rows(3)), "{query}");
    }
}

#[test]
fn only_digits_of_a_large_graph_bring_word_of_sparse_rows() {
    let (large, small) = (edges(&grid(2, 500)), edges(&grid(2, 400)));
    for (line, graph, warnings) in [
        ("rows -", &large, 1),
        ("rows - --csv", &large, 1),
        ("rows - --part 0/2", &large, 1),
        ("sample - --rows --seed 1", &large, 1),
        ("rows -", &small, 0),
        ("rows - --sparse", &large, 0),
        ("rows - --json", &large, 0),
        ("rows - --summary", &large, 0),
    ] {
        let outcome = run(&format!("{line} --max-size 2"), graph);
        assert_eq!((outcome.status, outcome.err.matches("--sparse").count()), (Some(0), warnings), "{line}");
    }
}

#[test]
fn a_file_gets_what_standard_output_would() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("answer");
    assert_eq!(run(&format!("rows examples/paper.edges -o {}", path.display()), "").ok(), "");
    assert_eq!(std::fs::read_to_string(path).unwrap(), run("rows examples/paper.edges", "").ok());
}

#[test]
fn names_come_back_as_they_went_in() {
    let input = "007 Zoë\nZoë <b>\\\n";
    assert_eq!(run("sets - --size 3 --json", input).json(), [json!(["007", "Zoë", "<b>\\"])]);
    assert_eq!(run("sets - --size 3", input).ok(), "007 Zoë <b>\\\n");
}
