//! `wildsets best`.

use serde_json::json;
use wildsets_tests::{Outcome, run};

/// Runs `best` on the path a-b-c, with a file for each of these flags.
fn scored(flags: &str, files: &[(&str, &str)]) -> Outcome {
    let folder = tempfile::tempdir().unwrap();
    let mut line = format!("best - {flags}");
    for (flag, text) in files {
        std::fs::write(folder.path().join(flag), text).unwrap();
        line += &format!(" --{flag} {}", folder.path().join(flag).display());
    }
    run(&line, "a b\nb c\n")
}

#[test]
fn decimals_add_up_exactly_and_ties_go_to_the_smaller_and_the_earlier() {
    let files = [("scores", "a 0.1\nb 0.2\nc 0.3\n"), ("edge-scores", "c b -0.5\n")];
    let all = "0.3\tc\n0.3\ta b\n0.2\tb\n0.1\ta\n0.1\ta b c\n0\t\n0\tb c\n# optimal\n";
    assert_eq!(scored("--top 9", &files).ok(), all);
    assert_eq!(scored("--top 2 --size 2", &[]).ok(), "2\ta b\n2\tb c\n# optimal\n");
    assert_eq!(
        scored("--minimize --min-size 1 --json", &files).json(),
        [json!({"score": "0", "set": ["b", "c"]}), json!({"optimal": true, "bound": "0"})]
    );
}

#[test]
fn weights_are_the_budget_and_a_family_may_be_empty() {
    let files = [("scores", "a 5\nb 1\nc 3\n"), ("weights", "a 3\nb 1\nc 1\n")];
    assert_eq!(scored("--max-weight 2", &files).ok(), "4\tb c\n# optimal\n");
    assert_eq!(
        scored("--max-weight 2 --include a --json", &files).json(),
        [json!({"optimal": true, "bound": null})]
    );
}

#[test]
fn scores_come_from_a_named_attribute_or_column() {
    let table = "from,to,error\na,b,0.2\nb,c,0.1\n";
    assert_eq!(
        run("best - --size 2 --minimize --edge-score-attribute error", table).ok(),
        "0.1\tb c\n# optimal\n"
    );
    let dot = "graph { a [z=3]; b [z=-1]; c [z=2]; a -- b -- c }";
    assert_eq!(run("best - --score-attribute z", dot).ok(), "4\ta b c\n# optimal\n");
    let files = [("scores", "gene,score,z\na,9,-1\nb,9,2\nc,9,-3\n")];
    assert_eq!(scored("--score-attribute z", &files).ok(), "2\tb\n# optimal\n");
    scored("--score-attribute y", &files).assert_refused(&["headed \"y\""]);
}

#[test]
fn a_graph_may_be_too_large_to_list() {
    let edge = |v| format!("{v} {} {}\n", v + 1, if v == 5 || v == 7 { 2 } else { -1 });
    let path: String = (0..20_000).map(edge).collect();
    assert_eq!(run("best - --edge-score-attribute 3", &path).ok(), "3\t5 6 7 8\n# optimal\n");
}

#[test]
fn a_stopped_search_gives_a_bound() {
    let stopped = run("best examples/karate.edges --family convex --max-size 33 --time-limit 0 --json", "");
    assert_eq!((stopped.status, stopped.out.as_str()), (Some(3), "{\"optimal\":false,\"bound\":\"33\"}\n"));
    assert!(stopped.err.contains("--time-limit"));
}

#[test]
fn bad_scores_are_refused() {
    scored("", &[("scores", "a 1\nb x\nc 1\n")]).assert_refused(&["scores", "line 2", "\"x\""]);
    scored("", &[("scores", "a 1e-30\nb 1e30\nc 1\n")]).assert_refused(&["too many digits"]);
    scored("", &[("edge-scores", "a c 1\n")]).assert_refused(&["line 1", "no edge"]);
    scored("", &[("edge-scores", "u,v,cost\na,b,\nb,c,1\n")]).assert_refused(&["line 2", "a decimal"]);
    scored("", &[("scores", "gene,score\na,\nb,1\nc,1\n")]).assert_refused(&["line 2", "a decimal"]);
    scored("--top 0", &[]).assert_refused(&["--top"]);
    scored("--scores -", &[]).assert_refused(&["standard input"]);
}
