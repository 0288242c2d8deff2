//! Scores from an attribute or a column of the graph's file.

use super::{Options, all_with};

/// The scores under `z` and `w`, as in `a:1 b:2 a-b:3`.
fn scores(text: &str, vertices: Option<&str>, edges: &str) -> Result<String, String> {
    let (score_attribute, edge_score_attribute) = (vertices.map(String::from), Some(edges.into()));
    let options = Options { score_attribute, edge_score_attribute, ..Options::default() };
    let loaded = all_with(text.as_bytes(), "file", &options)?.remove(0);
    let names = loaded.graph.names();
    let vertices = names.iter().zip(loaded.scores.unwrap_or_default()).map(|(v, z)| format!("{v}:{z}"));
    let edges = loaded.edge_scores.into_iter().flatten().map(|(u, v, w)| {
        let (u, v) = (&names[u], &names[v]);
        format!("{}-{}:{w}", u.min(v), u.max(v))
    });
    let mut all: Vec<_> = vertices.chain(edges).collect();
    all.sort_by_key(|item| (item.find(':'), item.clone()));
    Ok(all.join(" "))
}

#[test]
fn every_format_with_attributes_gives_the_same_scores() {
    for text in [
        r#"<graphml><key id="d0" for="node" attr.name="z"><default>2</default></key>
           <key id="d1" for="edge" attr.name="weight"/><key id="d2" for="edge" attr.name="z"><default>9</default></key>
           <graph><edge source="c" target="b"><data key="d1">-0.5</data></edge><edge source="a" target="b"/>
           <node id="a"><data key="d0">1e-1</data></node><node id="b"/><node id="c"><data key="d0">-3</data></node>
           </graph></graphml>"#,
        r#"<gexf><graph><attributes class="edge"><attribute id="0" title="z"><default>9</default></attribute></attributes>
           <attributes class="node"><attribute id="0" title="z"><default>2</default></attribute></attributes><nodes>
           <node id="a"><attvalues><attvalue for="1" value="x"/><attvalue for="0" value="0.1"/></attvalues></node>
           <node id="b"/><node id="c"><attvalues><attvalue for="0" value="-3"/></attvalues></node></nodes>
           <edges><edge source="c" target="b" weight="-0.5"/><edge source="a" target="b"/></edges></graph></gexf>"#,
        r#"graph [ edge [ source 2 target 1 weight -0.5 ] edge [ source 0 target 1 ]
           node [ id 0 label "a" z 0.1 ] node [ id 1 label "b" z "2" ] node [ id 2 label "c" z -3.0 ] ]"#,
        "graph { c -- {b -- a; b} -- b [color=red]; b -- c [weight=-0.5]; a [z=0.1]; b [z=2]; c [z=-3] }",
        r#"{"nodes":[{"id":"a","z":0.1},{"id":"b","z":2},{"id":"c","z":"-3"}],
            "links":[{"source":"c","target":"b","weight":-0.5},{"source":"a","target":"b","weight":null}]}"#,
        r#"{"nodes":[{"key":"c","attributes":{"z":-3}},{"key":"a","attributes":{"z":0.1}},{"key":"b","z":2}],
            "edges":[["b","c",{"weight":-0.5}],["a","b"]]}"#,
        r#"{"nodes":[{"id":"a","z":0.1},{"id":"b","z":2},{"id":"c","z":-3}],
            "adjacency":[[{"id":"b"}],[{"id":"a"},{"id":"c","weight":-0.5}],[{"id":"b","weight":-0.5}]]}"#,
        r#"[{"data":{"id":"a","z":0.1}},{"data":{"id":"b","z":2}},{"data":{"id":"c","z":-3}},
            {"data":{"source":"b","target":"c","weight":-0.5}},{"data":{"source":"a","target":"b"}}]"#,
    ] {
        assert_eq!(scores(text, Some("z"), "weight").as_deref(), Ok("a:0.1 b:2 c:-3 b-c:-0.5"), "{text}");
    }
}

#[test]
fn a_column_is_named_by_its_heading_or_its_number() {
    for (text, column) in [
        ("from,to,time,Error\n3,2,7,-0.5\n1,2,8,\n2,3,9,-0.50\n1,1,9,4\n", "error"),
        ("source;target;w\n3;2;-0,5\n1;2;\n", "w"),
        ("3 2 -0.5\n1 2\n", "3"),
        ("graph { 1 -- 2; 3 -- {2} [w=-0.5] }", "w"),
    ] {
        assert_eq!(scores(text, None, column).as_deref(), Ok("2-3:-0.5"), "{text}");
    }
}

#[test]
fn scores_that_are_missing_or_in_doubt_are_refused() {
    for (text, vertices, cause) in [
        ("from,to,w\na,b,1\nb,c,high\n", None, "line 3: a score is a decimal"),
        ("from,to,w\na,b,1\nb,a,2\n", None, "\"a\" and \"b\" has two scores, 1 and 2"),
        ("from;to;w\na;b;1.200\nb;c;3\n", None, "line 2: the point in \"1.200\""),
        ("from,to,x\na,b,1\n", None, "no column is headed \"w\""),
        ("from,to,w\na,b,1\n", Some("z"), "no vertex has the attribute \"z\""),
        (">>graph6<<Bw\n", None, "no edge has the attribute \"w\""),
        ("graph { a [z=1]; a -- b [w=1] }", Some("z"), "vertex \"b\" lacks the attribute \"z\""),
        ("graph { a [z=1]; a [z=2] }", Some("z"), "vertex \"a\" has two scores"),
        ("graph {\n edge [w=1]; a -- b }", None, "line 2: \"w\" has a default"),
        ("graph [\n node [ id 0 z NAN ] ]", Some("z"), "line 2: a score is a decimal"),
    ] {
        let found = scores(text, vertices, "w");
        assert!(found.as_ref().is_err_and(|error| error.contains(cause)), "{found:?}");
    }
}
