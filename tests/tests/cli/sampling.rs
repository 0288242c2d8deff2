//! Counts without rows, samples and estimates.

use std::collections::BTreeSet;

use wildsets_common::testing::{random_graph, seeded};
use wildsets_tests::run;

use crate::{edges, sorted_lines};

#[test]
fn every_method_and_a_saved_answer_give_the_same_counts() {
    let saved = run("rows examples/karate.edges --family convex", "").ok();
    for flags in ["", "--by-size", "--json --min-size 3", "--by-vertex", "--by-vertex --json --include 1"] {
        let expected = run(&format!("count --from - {flags}"), &saved).ok();
        for method in ["auto", "rows", "sweep"] {
            let line = format!("count examples/karate.edges --family convex --method {method} {flags}");
            assert_eq!(run(&line, "").ok(), expected, "{line}");
        }
    }
}

#[test]
fn a_saved_answer_takes_no_checkpoint() {
    let saved = run("rows examples/paper.edges", "").ok();
    run("count --from - --checkpoint unused", &saved).assert_refused(&["--checkpoint", "--from"]);
}

#[test]
fn counts_by_vertex_keep_the_names() {
    assert_eq!(
        run("count - --format edgelist --by-vertex", "a b\nb c\n").ok(),
        "a\t3\nb\t4\nc\t3\ntotal\t7\n"
    );
    let counts = &run("count - --format edgelist --by-vertex --json", "a b\\x\nb\\x c\n").json()[0];
    assert_eq!((&counts["sets"], &counts["by_vertex"]["b\\x"]), (&"7".into(), &"4".into()));
}

#[test]
fn a_sweep_that_cannot_be_is_refused() {
    run("count examples/grid-8.edges --method sweep --memory 1k", "").assert_refused(&["memory"]);
    run("count examples/paper.edges --method sweep --family accessible", "").assert_refused(&["row search"]);
}

#[test]
fn a_sample_holds_members_and_belongs_to_its_seed() {
    let members = run("sets examples/paper.edges --min-size 2", "").ok();
    let drawn = run("sample examples/paper.edges --min-size 2 -n 1000", "");
    let seed = drawn.err.trim().rsplit(' ').next().unwrap().to_owned();
    assert_eq!(drawn.out.lines().collect::<BTreeSet<_>>(), members.lines().collect());
    assert_eq!(
        run(&format!("sample examples/paper.edges --min-size 2 -n 1000 --seed {seed}"), "").ok(),
        drawn.out
    );
}

#[test]
fn a_saved_answer_gives_the_sample_of_its_search() {
    let saved = run("rows examples/karate.edges", "").ok();
    for flags in ["--json", "--rows"] {
        let searched = format!("sample examples/karate.edges -n 20 --seed 3 {flags}");
        let searched = if flags == "--rows" { searched } else { searched + " --method rows" };
        assert_eq!(
            run(&format!("sample --from - -n 20 --seed 3 {flags}"), &saved).ok(),
            run(&searched, "").ok()
        );
    }
}

#[test]
fn no_sample_comes_from_nothing_or_from_part_of_a_family() {
    run("sample examples/paper.edges --size 7 --seed 1", "").assert_refused(&["no set matches"]);
    let stopped = run("sample examples/grid-20.edges --family connected --seed 1 --time-limit 50ms", "");
    assert_eq!((stopped.status, &*stopped.out), (Some(3), ""));
}

#[test]
fn small_sets_are_drawn_from_a_family_too_large_to_count() {
    let graph = edges(&random_graph(&mut seeded(1), 2000, 12_000));
    for method in ["auto", "rejection"] {
        let line = format!("sample - --family connected --size 12 --seed 1 --method {method}");
        let drawn = run(&format!("{line} -n 300 --threads 1"), &graph).ok();
        assert_eq!(
            drawn.lines().filter(|set| set.split(' ').count() == 12).collect::<BTreeSet<_>>().len(),
            300
        );
        assert!(drawn.starts_with(&run(&format!("{line} -n 200 --threads 3"), &graph).ok()));
    }
}

#[test]
fn rejection_is_refused_where_it_cannot_serve() {
    for flags in ["", "--part 0/2", "--by-vertex"] {
        run(&format!("count examples/paper.edges --method rejection {flags}"), "")
            .assert_refused(&["no count"]);
    }
    let sample = "sample examples/grid-20.edges --family connected --seed 1 --method rejection";
    run(sample, "").assert_refused(&["64 vertices", "--max-size"]);
    run(&format!("{sample} --size 44"), "").assert_refused(&["accepted only 0 of", "--max-size"]);
}

#[test]
fn a_sample_that_waits_long_for_its_count_says_why() {
    let stopped =
        run("sample examples/grid-20.edges --family connected --seed 1 --memory 20M --time-limit 3", "");
    assert_eq!((stopped.status, stopped.err.matches("--max-size").count()), (Some(3), 1), "{stopped:?}");
}

#[test]
fn sizes_are_estimated_only_when_asked() {
    let line = "estimate examples/paper.edges --time-limit 1h --min-size 5";
    let expected = "5\texactly 5\n6\texactly 1\nsets\texactly 6\n";
    assert!(run(&format!("{line} --by-size"), "").ok().starts_with(expected));
    assert_eq!(run(&format!("{line} --json"), "").json()[0].get("by_size"), None);
    let sizes = &run(&format!("{line} --json --by-size"), "").json()[0]["by_size"];
    assert_eq!([&sizes[4]["high"], &sizes[5]["low"], &sizes[6]["estimate"]], ["0", "5", "1"]);
}

#[test]
fn shuffled_rows_are_the_same_rows() {
    let [plain, shuffled] =
        ["", "--shuffle 1"].map(|flag| run(&format!("rows examples/karate.edges {flag}"), "").ok());
    assert_ne!(plain, shuffled);
    assert_eq!(sorted_lines(&plain), sorted_lines(&shuffled));
}

#[test]
fn an_estimate_is_no_count() {
    let estimate = &run("estimate examples/grid-10.edges --time-limit 1 --json", "").json()[0];
    assert!(estimate["exact"] == false && estimate["sets"]["estimate"].is_string(), "{estimate}");
    assert!(run("estimate examples/paper.edges --time-limit 1h", "").ok().starts_with("sets\texactly 47\n"));
}
