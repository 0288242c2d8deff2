//! How a file was read: `info`, `convert`, and the flags that settle a doubt.

use serde_json::json;
use wildsets_tests::run;

#[test]
fn info_shows_how_a_table_was_read() {
    let table = "wave,ego,alter,tie\n1,a,b b,1\n1,a,c,0\n1,b b,c,1\n1,c,c,1\n";
    let outcome = run("info -", table);
    assert!(outcome.err.contains(r#"took a zero in column "tie" for no edge"#), "{outcome:?}");
    let text = outcome.ok();
    for line in [
        "format:              csv\n",
        "encoding:            UTF-8\n",
        "ends:                columns \"ego\" and \"alter\"\n",
        "ties:                column \"tie\"\n",
        "dropped:             1 loop\n",
        "first edges:         a -- \"b b\", \"b b\" -- c\n",
    ] {
        assert!(text.contains(line), "{text}");
    }
    let read = &run("info - --json", table).json()[0]["read"];
    assert_eq!(read["columns"], json!([{"number": 2, "heading": "ego"}, {"number": 3, "heading": "alter"}]));
    assert_eq!(read["tie_column"]["number"], 4);
    assert_eq!(read["first_edges"], json!([["a", "b b"], ["b b", "c"]]));
}

#[test]
fn the_flags_of_a_refusal_give_its_two_readings() {
    let table = "from,to,linked\na,b,1\nb,c,0\nc,d,1\n";
    run("count -", table).assert_refused(&["--tie-column 3", "--every-row"]);
    assert_eq!(run("count - --tie-column 3", table).ok(), "7\n");
    assert_eq!(run("count - --every-row", table).ok(), "11\n");
    run("count - --every-row --tie-column 3", table).assert_refused(&["cannot be used with"]);
    run("count - --sheet 2", table).assert_refused(&["--sheet is for workbooks"]);
}

#[test]
fn what_convert_writes_is_read_as_the_same_graph() {
    let graph = r#"{"a, \"b\"": ["<c>", "07"], "<c>": ["07"], "07": ["7"], "alone": []}"#;
    let (dot, count) = (run("convert - --to dot", graph).ok(), run("count -", graph).ok());
    let lines = |text: &str| super::sorted_lines(text).join("\n");
    for format in ["edgelist", "csv", "graph6", "sparse6", "graphml", "dot"] {
        let written = run(&format!("convert - --to {format}"), graph).ok();
        assert_eq!(run("count -", &written).ok(), count, "{written}");
        if !format.ends_with('6') {
            assert_eq!(lines(&run("convert - --to dot", &written).ok()), lines(&dot), "{written}");
        }
    }
}

#[test]
fn convert_keeps_a_stream_only_where_the_format_can() {
    assert_eq!(run("convert - --to graph6", ":Bd\nBw\n").ok(), "Bg\nBw\n");
    run("convert - --to csv", "Bg\nBw\n").assert_refused(&["several graphs", "--to graph6"]);
    run("convert - --to gml", "Bg\n").assert_refused(&["gml", "graphml"]);
}

#[test]
fn convert_does_not_empty_its_input() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("path.edges");
    std::fs::write(&path, "a b\n").unwrap();
    run(&format!("convert {0} --to csv -o {0}", path.display()), "").assert_refused(&["path.edges"]);
    assert_eq!(std::fs::read_to_string(path).unwrap(), "a b\n");
}
