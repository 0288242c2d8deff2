use super::*;

const PATH_AND_POINT: &str = "1 2 3 4: 1-2 2-3";

fn count_of_graphs(text: &str) -> usize {
    all_with(text.as_bytes(), "file", &Options::default()).unwrap().len()
}

#[test]
fn nauty() {
    assert_read(
        "file",
        &[
            (">>graph6<<DQc\n", "0 1 2 3 4: 0-2 0-4 1-3 3-4", ""),
            (":Fa@x^\n", "0 1 2 3 4 5 6: 0-1 0-2 1-2 5-6", ""),
            (":Fa@x^~~~\n", "0 1 2 3 4 5 6: 0-1 0-2 1-2 5-6", ""),
            ("&DI?AO?\n", "0 1 2 3 4: 0-2 0-4 1-3 3-4", "direction"),
            ("?\n", ":", ""),
        ],
    );
    assert_eq!(count_of_graphs(">A geng -c 3\nBW\nBw\n>Z 2 graphs generated\n"), 2);
    assert_refused(
        "file.g6",
        &[("DQc\nDQ", "line 2: the edges of 5 vertices take 2"), (":~~~~~~~~", "limit")],
    );
}

#[test]
fn dimacs_and_pace() {
    assert_read(
        "file",
        &[
            ("c x\np edge 4 2\nn 1 7\ne 1 2\ncomment\ne 2 3\n", PATH_AND_POINT, ""),
            ("p col 4 4\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n", PATH_AND_POINT, ""),
            ("p edge 4 4\ne 1 2\ne 2 3\n", PATH_AND_POINT, "states 4 edges, but lists 2"),
            ("p sp 4 2\na 1 2 7\na 2 3 1\n", PATH_AND_POINT, "direction and edge weights"),
            ("p tw 4 2\n1 2\n2 3\n", PATH_AND_POINT, ""),
            ("p ocr 2 1 2 1\n1\n3\n2\n1 3\n2 3\n", "1 2 3: 1-3 2-3", ""),
        ],
    );
    assert_refused(
        "file",
        &[
            ("p edge 4 3\ne 1 2\ne 2 3\n", "line 3: the file states 3 edges, but lists 2"),
            ("p tw 4 2\n1 2\n", "cut short"),
            ("p edge 2 1\ne 0 1\n", "line 2: there is no vertex 0"),
            ("p cnf 2 1\n1 -2 0\n", "formula"),
            ("p edge 99999999999 0\n", "limit"),
        ],
    );
}

#[test]
fn metis() {
    assert_read(
        "file",
        &[
            ("% x\n4 2\n2\n1 3\n2\n\n", PATH_AND_POINT, ""),
            ("4 2 111 2\n9 1 1 2 5\n9 1 1 1 5 3 1\n9 1 1 2 1\n9 1 1\n", PATH_AND_POINT, "edge weights"),
        ],
    );
    assert_read(
        "file.graph",
        &[("4 2\n2\n1 3\n2\n", PATH_AND_POINT, ""), ("1 2\n2 3\n", "1 2 3: 1-2 2-3", "")],
    );
    assert_refused(
        "file.graph",
        &[
            ("4 3\n2\n1 3\n", "cut short"),
            ("3 2\n2\n1 3\n\n", "line 3: vertex 2 lists 3"),
            ("2 1\n1\n0\n", "no vertex 0"),
        ],
    );
}

#[test]
fn matrix_market() {
    assert_read(
        "file",
        &[
            ("%%MatrixMarket matrix coordinate pattern symmetric\n4 4 2\n2 1\n3 2\n", PATH_AND_POINT, ""),
            (
                "%MatrixMarket matrix coordinate real general\n4 4 3\n1 2 2.5\n2 3 1\n1 4 0\n",
                PATH_AND_POINT,
                "zero",
            ),
            ("%%MatrixMarket matrix array real symmetric\n3 3\n0\n1\n0\n0\n1\n0\n", "1 2 3: 1-2 2-3", ""),
            ("%%MatrixMarket matrix array real skew-symmetric\n3 3\n1\n0\n1\n", "1 2 3: 1-2 2-3", ""),
        ],
    );
    assert_refused(
        "file",
        &[
            (
                "%%MatrixMarket matrix coordinate pattern symmetric\n2 3 1\n1 3\n",
                "line 2: a symmetric matrix is square",
            ),
            (
                "%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 3\n",
                "line 3: the file states 2 entries",
            ),
        ],
    );
}

#[test]
fn pajek() {
    assert_read(
        "file",
        &[
            ("*Vertices 5\n*Edges\n1 2\n*Edges\n2 3\n", "1 2 3 4 5: 1-2 2-3", ""),
            (
                "*Network x\n*vertices 3\n1 a 0.1 0.2\n2 \"b\"\n3 c\n*Arcs :1 \"r\"\n1 2 3\n*Edgeslist\n2 3\n",
                ABC,
                "direction",
            ),
            (
                "*Vertices 3\n1 \"x y\"\n2 \"x y\"\n*Arcs\n*Edges\n1 2\n",
                "x y#1 x y#2 3: x y#1-x y#2",
                "added ids",
            ),
            ("*Vertices 3 1\n*Matrix\n1 1\n*Partition p\n*Vertices 3\n1\n2\n2\n", "1 2 3: 1-2 1-3", ""),
            ("*Vertices 2\n", "1 2:", "may be cut short"),
            ("*Vertices 3\n0 a\n1 b\n2 c\n*Edges\n0 1\n1 2\n", ABC, ""),
        ],
    );
    assert_eq!(
        count_of_graphs("*Network a\n*Vertices 1\n*Vector v\n*Vertices 1\n7\n*Network b\n*Vertices 2\n"),
        2
    );
    assert_refused(
        "file",
        &[
            ("*Vertices 2\n*Edges\n1 3\n", "line 3: there is no vertex 3"),
            ("*Vertices 3\n1 \"a\"\n", "cut short"),
            ("*Vertices 2\n*Matrix\n0 1\n1\n", "line 4: a matrix of 2 rows"),
            ("*Vertices 4000000000\n", "limit"),
        ],
    );
}

#[test]
fn gml() {
    let edge = "edge [ source 5 target 9 ]";
    assert_read(
        "file",
        &[
            (
                &format!("graph [ node [ id 9 ] node [ id 5 ] node [ id 1 ] {edge} {edge} ]"),
                "9 5 1: 9-5",
                "1 repeated edge",
            ),
            (
                &format!(
                    "Creator \"x\"\n# c\ngraph[directed 1 {edge} node[id 5 graphics[id 7 label \"]\"] label \"&#228;&amp;\"]node[id 9]]"
                ),
                "ä& 9: ä&-9",
                "direction",
            ),
            (
                &format!("graph [ node [ id 5 label \"x\" ] node [ id 9 label \"x\" ] {edge} ]"),
                "x#5 x#9: x#5-x#9",
                "added ids",
            ),
            (
                &format!("graph [ node [ id 05 label \"&#233;&x\" ] node [ id +9 ] {edge} ]"),
                "é&x 9: é&x-9",
                "",
            ),
            ("graph [ node [ id 1 ] node [ id 1 ] ]", "1:", "the same id"),
        ],
    );
    assert_refused(
        "file",
        &[
            ("graph [\nnode [ id 1 ]\nedge [ source 1 target 2 ]\n]\n", "line 3: no node has the id \"2\""),
            ("graph [\nnode [ id 1 ]\n", "line 2: a list is not closed"),
            ("graph [ node [ id 1 label \"a\" ] node [ id 1 label \"b\" ] ]", "two vertices have the id"),
            (&format!("graph [ {}", "a [ ".repeat(100_000)), "not closed"),
        ],
    );
}

#[test]
fn graphml_and_gexf() {
    let graphml = |body: &str| {
        format!(
            "<graphml><key id='k' attr.name='name'/><graph edgedefault='undirected'>{body}</graph></graphml>"
        )
    };
    let named = |id: &str, name: &str| format!("<node id='{id}'><data key='k'>{name}</data></node>");
    assert_read(
        "file",
        &[
            (
                &graphml("<edge source='b' target='a'/><node id='a'/><node id='b'/><!-- <node id='c'/> -->"),
                "a b: a-b",
                "",
            ),
            (&graphml(&(named("n0", "R&amp;D") + &named("n1", "<![CDATA[<b>]]>"))), "R&D <b>:", ""),
            (&graphml(&(named("n0", "x") + &named("n1", "x"))), "n0 n1:", ""),
            (
                &graphml(
                    "<node id='a'><graph><node id='b'/></graph><data key='z'><node id='no'/></data></node>",
                ),
                "a b:",
                "nesting",
            ),
            (
                &graphml("<node id='a'/><edge source='a' target='b' directed='true'/>"),
                "a b: a-b",
                "only edges name",
            ),
            (
                "<gexf><graph><nodes><node id='1' label='a'><nodes><node id='2' label='b'/></nodes></node></nodes>\
          <edges><edge source='1' target='2' weight='2'/></edges></graph></gexf>",
                "a b: a-b",
                "edge weights",
            ),
        ],
    );
    assert_refused(
        "file",
        &[
            ("<graphml>\n<graph>\n<node id='a'/>\n", "line 3: an element is not closed"),
            ("<gexf>\n<graph>\n</gexf>", "line 3: the XML is cut short or damaged"),
            (&graphml("<hyperedge/>"), "hyperedge"),
            (&graphml("<nodes><node id='a'/></nodes>"), "no element \"nodes\""),
            ("<gexf><graph><links/></graph></gexf>", "no element \"links\""),
            ("<network a='b'><x y='z'/></network>", "neither GraphML nor GEXF"),
            (&graphml("<edge source='a'/>"), "the target of an edge is missing"),
            ("<!DOCTYPE graphml [<!ENTITY a 'b'><!ENTITY b '&a;&a;'>]><graphml/>", "entities"),
            (&graphml(&"<node id='a'><graph>".repeat(10_000)), "limit"),
            ("<!DOCTYPE html><html></html>", "web page"),
        ],
    );
}

#[test]
fn dot() {
    assert_read(
        "file",
        &[
            (
                "/* x */ strict Graph \"g\" { rankdir=LR; node [shape=box] a:p:n -- \"b\" -- <c> [label=<<b>--</b>>] }",
                ABC,
                "",
            ),
            (
                "digraph { a -> {b; c} [weight=2]; d // e\n# f\n}",
                "a b c d: a-b a-c",
                "direction and edge weights",
            ),
            ("graph { subgraph s { a } subgraph s { c } b -- subgraph s }", "a c b: a-b c-b", ""),
            ("graph { \"a\" + \"\\\"b\" -- -1.5, \"node\" }", "a\"b -1.5 node: a\"b--1.5 a\"b-node", ""),
            ("graph{1--2--3}", "1 2 3: 1-2 2-3", ""),
        ],
    );
    assert_eq!(count_of_graphs("graph { a } digraph { b }\n"), 2);
    let side: String = (0..8000).map(|v| format!("{v} ")).collect();
    assert_refused(
        "file",
        &[
            ("graph {\na -- b\n", "line 2: expected a vertex or a subgraph, but the file ends"),
            ("graph {\na -- ;\n}", "line 2"),
            ("graph { a-1 -- a-2 }", "quote it"),
            (&format!("graph {}", "{".repeat(100_000)), "limit"),
            (&format!("graph {{ {{{side}}} -- {{{side}}} }}"), "limit"),
        ],
    );
}

#[test]
fn json() {
    assert_read(
        "file",
        &[
            (
                r#"{"links":[{"source":"a","target":"b"},{"source":"b","target":"c"}],"nodes":[{"id":"a"},{"id":"b"},{"id":"c"}]}"#,
                ABC,
                "",
            ),
            (
                r#"{"nodes":[{"name":"a"},{"name":"b"},{"name":"c"}],"links":[{"source":0,"target":1},{"source":1,"target":2}]}"#,
                ABC,
                "",
            ),
            (
                r#"{"nodes":[{"name":"a"},{"name":"b"},{"name":"c"}],"edges":[{"from":"a","to":"b"},["b","c"]]}"#,
                ABC,
                "",
            ),
            (
                r#"{"nodes":[{"id":2},{"id":0},{"id":1}],"edges":[{"source":0,"target":1}],"directed":true}"#,
                "2 0 1: 0-1",
                "direction",
            ),
            (r#"{"nodes":[{"id":7},{"id":8}],"links":[{"source":0,"target":1}]}"#, "7 8: 7-8", "positions"),
            (
                r#"{"nodes":[{"id":[0, 1]},{"id":[1,1]}],"links":[{"source":[0,1],"target":{"id":[1,1]}}]}"#,
                "[0,1] [1,1]: [0,1]-[1,1]",
                "",
            ),
            (
                r#"{"elements":{"nodes":[{"data":{"id":"7","name":"a"}},{"data":{"id":"8","name":"b"}}],"edges":[{"data":{"source":"7","target":"8"}}]}}"#,
                "a b: a-b",
                "",
            ),
            (
                r#"{"graph":{"nodes":{"b":{},"a":{}},"edges":[{"source":"a","target":"b","weight":2}]}}"#,
                "b a: b-a",
                "edge weights",
            ),
            (r#"{"nodes":[{"id":"a"},{"id":"b"}],"adjacency":[[{"id":"b"}],[{"id":"a"}]]}"#, "a b: a-b", ""),
            ("[[1,2],[2,3]]", "1 2 3: 1-2 2-3", ""),
            (
                r#"{"graphs":[{"nodes":{"a":{},"b":{}},"edges":[{"source":"a","target":"b"}]}]}"#,
                "a b: a-b",
                "",
            ),
            (r#"{"nodes":[{"id":1,"Id":7},{"ID":2}],"links":[{"Source":1.0,"Target":2}]}"#, "1 2: 1-2", ""),
            (r#"{"nodes":[{"id":"\"NaN\\","x":NaN,"y":-Infinity}],"links":[]}"#, "\"NaN\\:", ""),
        ],
    );
    assert_refused(
        "file",
        &[
            (
                "{\"nodes\":[{\"id\":\"a\"}],\n\"links\":[\n{\"source\":\"a\",\"target\":\"z\"}]}",
                "line 3: a link ends at \"z\"",
            ),
            ("{\"nodes\":[\n{\"id\":", "line 2: the JSON is cut short"),
            (r#"{"nodes":[{"id":"a"}],"ties":[]}"#, "expected node-link JSON"),
            (r#"{"edges":[[0,1,2,3],[1,2,3,0]]}"#, "this list is longer"),
            (&"[".repeat(100_000), "cut short"),
        ],
    );
}
