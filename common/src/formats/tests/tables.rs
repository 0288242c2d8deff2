use super::*;

const PEOPLE: &str = "Ann Bob Eve: Ann-Bob Bob-Eve";

#[test]
fn names_are_names() {
    assert_read(
        "file",
        &[
            ("a#1 b\nb a#2\n", "a#1 b a#2: a#1-b b-a#2", ""),
            ("1000000000000 7\n7 07\n", "7 07 1000000000000: 7-07 7-1000000000000", ""),
            ("c p\np e\n", "c p e: c-p p-e", ""),
            ("a b\nc d\n", "a b c d: a-b c-d", ""),
            ("v1 v2\nv3 v4\n", "v1 v2 v3 v4: v1-v2 v3-v4", ""),
            ("node1,node2\nnode2,node3\n", "node1 node2 node3: node1-node2 node2-node3", ""),
            ("from to\nto be\n", "from to be: from-to to-be", ""),
            ("x #y\n#y z\n# a comment\n", "x #y z: x-#y #y-z", ""),
            ("Source,Target\n#a,#b\n", "#a #b: #a-#b", ""),
            ("(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n", "(0, 0) (0, 1) (1, 1): (0, 0)-(0, 1) (0, 1)-(1, 1)", ""),
            ("0,0 0,1\n0,1 1,1\n", "0,0 0,1 1,1: 0,0-0,1 0,1-1,1", ""),
            ("{1,2} {3,4}\n{3,4} {1,5}\n", "{1,2} {3,4} {1,5}: {1,2}-{3,4} {3,4}-{1,5}", ""),
            (
                "New York\tSão Paulo\nSão Paulo\tLima\n",
                "New York São Paulo Lima: New York-São Paulo São Paulo-Lima",
                "",
            ),
            ("\"a, b\";\"c \"\"d\"\"\"\n\"a, b\";e\n", "a, b c \"d\" e: a, b-c \"d\" a, b-e", ""),
            ("Zoë a\nZoe\u{308} a\n", "Zoë a Zoe\u{308}: Zoë-a a-Zoe\u{308}", "look alike"),
            ("1,2.0\n2,3\n", "1 2.0 2 3: 1-2.0 2-3", "two vertices"),
        ],
    );
}

#[test]
fn edge_lists_drop_what_a_simple_graph_cannot_hold() {
    assert_read(
        "file",
        &[
            ("1 2 # first\n// then\n\n  2\t3\n", ONE_TWO_THREE, ""),
            (
                "1 2 0.5\n2 3 2\n3 2 1\n3 3 1\n",
                ONE_TWO_THREE,
                "dropped edge weights, 1 loop and 1 repeated edge",
            ),
            ("1 2 5\n2 3 7\n1 3 2\n", "1 2 3: 1-2 1-3 2-3", "edge weights"),
            ("1 2 1,5\n2 3 2,5\n", ONE_TWO_THREE, "edge weights"),
            ("1;2;1,5\n2;3;2,5\n", ONE_TWO_THREE, "edge weights"),
            ("1 2\t5\n2 3\t7\n", ONE_TWO_THREE, "edge weights"),
            ("1\t\t2\n2\t\t3\n", ONE_TWO_THREE, ""),
            ("a b {'weight': 3, 'c': 'x y'}\nb c {}\n", ABC, "edge weights"),
            ("0 2 {'weight': 5}\n1 2 {'weight': 4}\n", "0 1 2: 0-2 1-2", "edge weights"),
            ("1 2 3\n2 3 4\n3 4 5\n", "1 2 3 4: 1-2 2-3 3-4", "edge weights"),
            ("a b 2\nb c\n", ABC, "edge weights"),
            ("1 2 1 1700000000\n2 3 1 1700000001\n", ONE_TWO_THREE, "further columns"),
        ],
    );
}

#[test]
fn stated_counts_keep_isolated_vertices() {
    assert_read(
        "file",
        &[
            ("% asym unweighted\n% 2 4 4\n1 2\n2 3\n", "1 2 3 4: 1-2 2-3", "direction"),
            ("% bip unweighted\n1 1\n2 1\n", "L1 R1 L2: L1-R1 R1-L2", ""),
            ("# Nodes: 3 Edges: 1\n# FromNodeId\tToNodeId\n0\t2\n", "0 1 2: 0-2", ""),
            ("# Nodes: 3 Edges: 9\n1 2\n2 3\n", ONE_TWO_THREE, "may be cut short"),
            ("4\n1 2\n2 3\n", "1 2 3 4: 1-2 2-3", "number of vertices"),
            ("4\n2\n0 1\n1 2\n", "0 1 2 3: 0-1 1-2", "number of vertices"),
            ("4 4 2\n1 2\n2 3\n", "1 2 3 4: 1-2 2-3", "number of vertices"),
            ("4 6\n0 1\n0 2\n0 3\n1 2\n1 3\n2 3\n", "0 1 2 3: 0-1 0-2 0-3 1-2 1-3 2-3", "number of vertices"),
            ("4 5\n1 2\n3 4\n", "1 2 3 4 5: 1-2 3-4 4-5", ""),
        ],
    );
}

#[test]
fn a_header_is_not_an_edge() {
    assert_read(
        "file",
        &[
            ("\u{feff}Source,Target\na,b\nb,c\n", ABC, ""),
            ("My network;;\n;;\nID; TARGET ;source\r1;b;a\r2;c;b\r;;\r", ABC, ""),
            ("sep=|\nfrom|to\na|b\nb|c\n", ABC, ""),
            ("Source Target Type\na b Directed\nb c Directed\n", ABC, "direction"),
            ("source,target,weight\n1,2,1\n2,3,4\n1,2,1\n", ONE_TWO_THREE, "edge weights"),
            ("source,target\na,b\nsource,target\nb,c\n", ABC, ""),
            ("source,target,note\na,b,\"two\nlines\"\nb,c,x\n", ABC, ""),
            ("source,target\na,b\nc,\n", "a b c: a-b", "1 row with one end"),
            ("person friend\nAnn Bob\nBob Eve\n", PEOPLE, "took line 1"),
            ("Source,Target,Weight\na,b,1\nb,c,1\nTotal,,2\n", ABC, "a row of totals"),
            (",,Looks\nVertex 1,Vertex 2,Color\na,b,\nb,c,\n", ABC, "took the columns"),
            ("id_1,id_2\n1,2\n2,3\n", ONE_TWO_THREE, ""),
            ("u v\n1 2\n2 3\n", ONE_TWO_THREE, ""),
            ("A small test network\n1 2\n2 3\n", ONE_TWO_THREE, "took line 1"),
            ("who,whom,times\nAnn,Bob,1\nBob,Eve,2\n", PEOPLE, "\"who\" and \"whom\""),
            ("who,whom,valid_from,valid_to\nAnn,Bob,1,2\nBob,Eve,2,3\n", PEOPLE, "\"who\" and \"whom\""),
            ("Gene A\tGene B\nAnn\tBob\nBob\tEve\n", PEOPLE, ""),
            (",0,1\n0,Ann,Bob\n1,Bob,Eve\n", PEOPLE, "took the columns"),
            ("0,1\nAnn,Bob\nBob,Eve\n", PEOPLE, ""),
            ("\"\",\"V1\",\"V2\"\n\"1\",1,2\n\"2\",2,3\n\"3\",2,3\n", ONE_TWO_THREE, "took the columns"),
            ("\"from\" \"to\"\n\"1\" \"a\" \"b\"\n\"2\" \"b\" \"c\"\n", ABC, ""),
            ("#Interaction ID\tInteractor A\tInteractor B\n7\ta\tb\n8\tb\tc\n", ABC, "took the columns"),
            ("SUID,interaction,name\n7,pp,a (pp) b\n8,pd,b (pd) c\n", ABC, "took line 1"),
        ],
    );
}

#[test]
fn adjacency_lists_and_sif_are_told_from_edge_lists() {
    assert_read(
        "file",
        &[
            ("1 2\n2 1 3\n3 2\n", ONE_TWO_THREE, ""),
            ("a b c\nb c\nc\nd\n", "a b c d: a-b a-c b-c", ""),
            ("1 2 3 4\n2 1 3 4\n3 1 2 4\n4 1 2 3\n", "1 2 3 4: 1-2 1-3 1-4 2-3 2-4 3-4", ""),
            ("0 1 2 3\n1 0\n2 0\n3 0\n", "0 1 2 3: 0-1 0-2 0-3", ""),
            ("0 2\n1\n2\n", "0 1 2: 0-2", ""),
            ("1: 2\n2: 1, 3\n4:\n", "1 2 3 4: 1-2 2-3", ""),
            ("a : ['b']\nb : ['a', 'c']\n", ABC, ""),
            ("a pp b\nb pd c d\ne\n", "a b c d e: a-b b-c b-d", ""),
            ("a -- b\nb -- c\n", ABC, ""),
        ],
    );
    assert_read(
        "file.sif",
        &[("x\na b\tlikes\tc\td\n", "x a b c d: a b-c a b-d", ""), ("a 1 b\nb -1 c\n", ABC, "")],
    );
    assert_read("file.adjlist", &[("1 2 3\n4\n", "1 2 3 4: 1-2 1-3", "")]);
}

#[test]
fn matrices_may_have_labels_on_either_side() {
    assert_read(
        "file",
        &[
            ("0 1 0\n1 0 1\n0 1 0\n", ONE_TWO_THREE, ""),
            ("3\n0 1 0\n1 0 1\n0 1 0\n", ONE_TWO_THREE, ""),
            (",1,0,1\n1,0,1,0\n0,1,0,0\n1,0,0,0\n", "1 2 3 4: 1-2 1-4 2-3", ""),
            ("3 3\n0 1 0\n1 0 1\n0 1 0\n", ONE_TWO_THREE, ""),
            ("010\n101\n010\n", ONE_TWO_THREE, ""),
            ("0,1,0,\n1,0,1,\n0,1,0,\n", ONE_TWO_THREE, ""),
            (
                "0.0e0 2.5e0 0.0e0\n0.0e0 0.0e0 1.0e0\n0.0e0 0.0e0 0.0e0\n",
                ONE_TWO_THREE,
                "direction and edge weights",
            ),
            (",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n", ABC, ""),
            ("Title;;;\nname;a;b;c\nc;;1;\nb;1;;1\na;;1;\n", ABC, ""),
            ("a b c\na 0 1 0\nb 1 0 1\nc 0 1 0\n", ABC, ""),
            ("a,b,c\n0,1,0\n1,0,1\n0,1,0\n", ABC, ""),
            ("a,0,1,0\nb,1,0,1\nc,0,1,0\n", ABC, ""),
            (",1,2,3\n1,0,1,0\n2,1,0,1\n3,0,1,0\n", ONE_TWO_THREE, ""),
            ("1,2,3\n0,1,0\n1,0,1\n0,1,0\n", ONE_TWO_THREE, ""),
            (",a,a,c\na,0,1,0\na,1,0,1\nc,0,1,0\n", "a#1 a#2 c: a#1-a#2 a#2-c", "added ids"),
        ],
    );
}

#[test]
fn columns_are_named_in_any_case() {
    let columns = |options: &mut Options| options.columns = Some(["who", "whom"].map(String::from));
    assert_eq!(with("x,Who,Whom\nq,a,b\nr,b,c\n", columns), ABC);
}

#[test]
fn a_column_beyond_the_rows_is_named_as_the_cause() {
    let options = Options { columns: Some(["1", "5"].map(String::from)), ..Options::default() };
    let error = all_with(b"a b\nb c\n", "file", &options).err().unwrap().to_string();
    assert!(error.contains("--columns names a column that the row does not have"), "{error}");
}

#[test]
fn a_damaged_table_gets_its_line() {
    assert_refused(
        "file",
        &[
            ("", "empty"),
            ("# nothing\n", "no graph"),
            ("1 2\n2 3\n3", "line 3: an edge needs two ends"),
            ("source,target\na,b\nb,", "line 3: an edge needs two ends"),
            ("source,target,weight\na,b,1\nb,c", "line 3: the last row is shorter"),
            ("source,target\na,b\n\"b,c\nc,d\n", "line 3: a quote is not closed"),
            ("source,target\na,b\nDoe, J,c\n", "line 3: the row has 3 cells"),
            ("0 1 0 1\n1 0 1 0\n0 1 0 1\n", "line 3: an adjacency matrix is square"),
            ("0 1 0 1\n1 0 1 0\n0 1 0 1\n1 0", "line 4: the matrix has 4 columns"),
            (",a,b,c\nx,0,1,0\ny,1,0,1\nz,0,1,0\n", "different labels"),
            ("a 1\nb {}\nb 0\n", "multiline"),
            (",A,B,C\nA,0,1,n/a\nB,1,0,1\nC,0,1,0\n", "a matrix with a flaw"),
            (",x,y,z\na,1,0,0\nb,0,n/a,1\nc,0,1,0\nd,1,1,0\n", "a matrix with a flaw"),
            ("A,B,C,D\nn/a,1,0,0\n1,0,1,0\n0,1,0,1\n0,0,1,0\n", "is square"),
            ("DL n=3\nformat=edgelist1\n", "UCINET"),
            ("New York Boston\nBoston Lima\nBoston Rome\n", "--format edgelist"),
            ("Id,Label,Size\n1,a,5\n2,b,6\n", "--columns"),
        ],
    );
}

#[test]
fn the_ends_need_not_come_first() {
    assert_read(
        "file",
        &[
            ("line,station1,station2\n1,1,2\n2,2,3\n", ONE_TWO_THREE, "\"station1\" and \"station2\""),
            ("weight,u,v\n1,1,2\n2,2,3\n", ONE_TWO_THREE, "\"u\" and \"v\""),
            ("Date,Host,Guest,Score\nMay 1,Ann,Bob,1\nMay 2,Bob,Eve,2\n", PEOPLE, "\"Host\" and \"Guest\""),
        ],
    );
    assert_refused(
        "file",
        &[
            ("Target,Weight\na,1\nb,2\n", "--columns"),
            ("140 1 2\n160 2 3\n160 3 4\n180 4 5\n180 1 5\n", "(--columns 2,3)"),
        ],
    );
}

#[test]
fn a_comma_in_a_further_column_parts_nothing() {
    assert_read(
        "file.csv",
        &[
            ("a b \"[1, 2]\"\nb c \"[3, 4]\"\n", ABC, "further columns"),
            ("Source Target Weight\na b 1,5\nb c 2,5\n", ABC, "edge weights"),
        ],
    );
}

#[test]
fn the_labels_of_a_matrix_may_be_any_numbers() {
    let path = "7 30 5: 7-30 30-5";
    assert_read(
        "file",
        &[
            ("7,30,5\n0,1,0\n1,0,1\n0,1,0\n", path, ""),
            ("7,0,1,0\n30,1,0,1\n5,0,1,0\n", path, ""),
            ("a,0,1,2\nb,1,0,0\nc,2,0,0\n", "a b c: a-b a-c", "edge weights"),
            (",0,1\n0,1,2\n1,2,3\n", ONE_TWO_THREE, "took the columns"),
            (",a,é,c\na,0,1,0\ne\u{301},1,0,1\nc,0,1,0\n", "a é c: a-é é-c", ""),
        ],
    );
    assert_refused("file", &[("2 -1 -1\n-1 2 -1\n-1 -1 2\n", "(--format matrix)")]);
}

#[test]
fn lists_with_colons_are_read_as_they_are_typed() {
    assert_read(
        "file",
        &[
            ("1:2 3\n2:1 3\n3:1 2\n", "1 2 3: 1-2 1-3 2-3", ""),
            ("a: {b}\nb: {a, c}\n", ABC, ""),
            ("GO:1 a\nGO:2 a\n", "GO:1 a GO:2: GO:1-a a-GO:2", ""),
            ("0: 1 -1\n1: 0 -1\n", "-1 0 1: -1-0 -1-1 0-1", "read \"-1\""),
        ],
    );
    assert_refused(
        "file",
        &[
            ("a: b(3)\nb: a(3)\n", "a neighbour with a weight"),
            ("1: 2\n2: 1\n\n1: 3\n3: 1\n", "line 4: a second graph"),
        ],
    );
}

#[test]
fn what_only_looks_like_edges_is_refused_or_warned_of() {
    assert_refused(
        "file",
        &[
            ("# wildsets-rows version 1\n# vertices: a b\n12\n02\n", "--from"),
            ("{\"format\":\"wildsets-count\",\"version\":1}\n", "merge"),
            ("# a\nb 1\n# b\nc 2\n", "LGL"),
            ("3\n2 1 2\n1 0\n1 0\n", "LAD"),
            ("p edge 3\ne 1 2\ne 2 3\n", "DIMACS"),
            ("from,to\n1,\n2,\n", "no row has two ends"),
            ("'a b' 'c d'\n'c d' 'e f'\n", "pieces of longer names"),
            ("0 -> 1 -> 2\n1 -> 0\n", "a chain of arrows"),
            ("3 2\na b\nb c\n", "3 vertices and 2 edges"),
            ("9 3\n70 80\n80 90\n70 90\n", "9 vertices and 3 edges"),
            ("3 3\n1 2 5\n2 3 7\n", "3 vertices and 3 edges"),
            ("3 2\n0 1\n1 0\n1 2\n2 1\n", "3 vertices and 2 edges"),
            ("6 5\n0 1\n1 2\n2 3\n", "6 vertices and 5 edges"),
        ],
    );
    assert_read(
        "file.sif",
        &[
            ("Node1 Relation Node2\na pp b\nb pp c\n", ABC, "took line 1"),
            ("a pp b 0.5\n", "a b 0.5: a-b a-0.5", "read \"0.5\""),
        ],
    );
    let star: String = (2..12).map(|v| format!("1,{v}\n")).collect();
    let read = all_with(format!("0,1\n{star}").as_bytes(), "file", &Options::default()).unwrap();
    assert!(read[0].warning.as_ref().is_some_and(|warning| warning.contains("pandas")));
}
