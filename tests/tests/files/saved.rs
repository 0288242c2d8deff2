use wildsets_tests::run;

use super::{Folder, sorted};

/// These files must never change: they stand for what users have kept.
#[test]
fn answers_of_version_1_still_open() {
    let [graph, folder] = ["examples/paper.edges", "tests/fixtures/answers-v1"];
    for name in ["whole.rows", "whole.jsonl"] {
        assert_eq!(run(&format!("sets --from {folder}/{name}"), "").ok().lines().count(), 47);
    }
    for name in ["whole.rows", "whole.jsonl", "narrowed.rows", "narrowed.jsonl"] {
        assert!(run(&format!("verify {graph} {folder}/{name}"), "").ok().starts_with("ok: "));
    }
    assert_eq!(run(&format!("merge {folder}/part-0.count {folder}/part-1.count"), "").ok(), "47\n");
    assert!(
        run(&format!("merge {folder}/part-0.rows {folder}/part-1.jsonl"), "").ok().ends_with(" 47 sets\n")
    );
}

#[test]
fn sparse_answers_of_version_2_still_open() {
    let folder = "tests/fixtures/answers-v2";
    let graph = format!("{folder}/names.json");
    let searched = run(&format!("sets {graph}"), "").ok();
    assert_eq!(sorted(&run(&format!("sets --from {folder}/whole.rows"), "").ok()), sorted(&searched));
    for name in ["whole.rows", "narrowed.rows"] {
        assert!(run(&format!("verify {graph} {folder}/{name}"), "").ok().starts_with("ok: "));
    }
    let merged = run(&format!("merge {folder}/part-0.rows {folder}/part-1.rows"), "").ok();
    assert_eq!(sorted(&run("sets --from -", &merged).ok()), sorted(&searched));
}

#[test]
fn sparse_rows_serve_as_dense_ones_do() {
    let folder = Folder::new();
    folder.save("dense", "rows karate --max-size 5 --threads 1");
    folder.save("sparse", "rows karate --max-size 5 --threads 1 --sparse");
    for line in [
        "verify karate",
        "count --by-vertex --from",
        "sets --include 3 --from",
        "sample -n 9 --seed 1 --from",
    ] {
        assert_eq!(
            folder.run(&format!("{line} sparse")).ok(),
            folder.run(&format!("{line} dense")).ok(),
            "{line}"
        );
    }
    let rows = folder.run("rows karate --max-size 5 --sparse").ok();
    let drawn = folder.run("sample --from dense --rows --sparse -n 9 --seed 1").ok();
    assert_eq!(drawn.lines().filter(|&drawn| rows.lines().any(|row| row == drawn)).count(), 9);
}

#[test]
fn a_saved_answer_is_narrowed_as_a_search_is() {
    let folder = Folder::new();
    folder.save("saved", "rows karate --min-size 2 --max-size 4");
    for (flags, sizes) in [
        ("", "--min-size 2 --max-size 4"),
        ("--size 3", ""),
        ("--include 1 --exclude 2", "--min-size 2 --max-size 4"),
    ] {
        let searched = folder.run(&format!("sets karate {flags} {sizes}")).ok();
        assert_eq!(sorted(&folder.run(&format!("sets --from saved {flags}")).ok()), sorted(&searched));
    }
    for flags in ["--size 1", "--max-size 5", "--min-size 5"] {
        folder.run(&format!("sets --from saved {flags}")).assert_refused(&["only sizes 2 to 4"]);
    }
    folder.run("sets --from saved --family convex").assert_refused(&["--family"]);
}

#[test]
fn a_partial_or_cut_answer_is_never_taken_for_a_whole() {
    let folder = Folder::new();
    let whole = folder.run("rows karate --max-size 4 --json").ok();
    folder.write("cut", &whole[..whole.trim_end().rfind('\n').unwrap()]);
    folder.save("partial", "rows karate --limit 3");
    folder.run("sets --from cut").assert_refused(&["cut short"]);
    folder.run("verify karate cut").assert_refused(&["cut short"]);
    folder.run("sets --from partial").assert_refused(&["partial"]);
    assert_eq!(folder.run("verify karate partial").status, Some(3));
    assert!(folder.run("rows karate --limit 3 --csv").ok().contains("# partial: 3 rows"));
}

#[test]
fn verify_names_the_line_and_a_set() {
    let folder = Folder::new();
    folder.write("path", "a b\nb c\n");
    folder.write("reversed", "c b\nb a\n");
    let saved = folder.save("saved", "rows path");
    assert!(folder.run("verify reversed saved").ok().contains("7 sets, all metric"));
    folder.run("verify paper saved").assert_refused(&["another graph"]);

    let header: String = saved.split_inclusive('\n').take(6).collect();
    folder.write("outsider", &format!("{header}010\n102\n# complete: 2 rows, 3 sets\n"));
    folder.run("verify path outsider").assert_refused(&["line 8", "{a c}, which is not metric"]);
    folder.write("overlap", &format!("{header}210\n012\n# complete: 2 rows, 4 sets\n"));
    folder.run("verify path overlap").assert_refused(&["lines 7 and 8", "both hold {b}"]);
}

#[test]
fn csv_keeps_formulas_as_text() {
    assert_eq!(run("sets - --size 2 --csv", "=A1 @b\n").ok(), "'=A1,'@b\n");
    assert_eq!(
        run("rows - --csv --size 1 --include b", "=A1 b\n").ok(),
        "'=A1,b,min_size,max_size\n0,1,1,1\n"
    );
}
