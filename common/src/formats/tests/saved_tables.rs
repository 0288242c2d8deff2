//! Tables that hold a graph otherwise than as two leading columns.

use super::*;

const PATH: &str = "1 2 3 4: 1-2 2-3 3-4";
const COMPLETE: &str = "1 2 3 4: 1-2 1-3 1-4 2-3 2-4 3-4";

/// A row for each pair of 1 to 4, with the cells that `tie` gives for whether the pair lies on the path.
fn all_pairs(header: &str, tie: impl Fn(bool) -> &'static str) -> String {
    let pairs = (1..5).flat_map(|u| (u + 1..5).map(move |v| (u, v)));
    pairs.fold(header.into(), |text: String, (u, v)| format!("{text}{u},{v},{}\n", tie(v == u + 1)))
}

#[test]
fn a_zero_among_all_pairs_is_no_edge() {
    let by_pandas = [",,0\n", "index,variable,value\n", "level_0,level_1,0\n"];
    for header in ["", "from,to,friend\n", "i,j,weight\n"].into_iter().chain(by_pandas) {
        for [yes, no] in [["1", "0"], ["TRUE", "FALSE"], ["yes", "no"], ["1.0", "NA"]] {
            let text = all_pairs(header, |is_edge| if is_edge { yes } else { no });
            assert_read("file", &[(&text, PATH, "for no edge")]);
            assert_eq!(with(&text, |options| options.every_row = true), COMPLETE);
        }
    }
    let named = all_pairs("from,to,same_sex,tie\n", |is_edge| if is_edge { "0,1" } else { "1,0" });
    assert_read(
        "file",
        &[
            (&named, PATH, "\"tie\""),
            (&all_pairs("from,to,weight\n", |_| "1"), COMPLETE, ""),
            ("u,v,y\na,b,1\nb,a,0\na,c,0\nc,a,0\nb,c,0\nc,b,0\n", "a b c: a-b", "for no edge"),
            ("from,to,toll\n1,2,0\n2,3,1\n3,4,0\n", PATH, ""),
            ("[(1,2,1),(1,3,0),(1,4,0),(2,3,1),(2,4,0),(3,4,1)]", PATH, "for no edge"),
        ],
    );
    let two = all_pairs("from,to,advice,trust\n", |is_edge| if is_edge { "1,0" } else { "0,1" });
    assert_settled(&[
        (&two, &[PATH, "1 2 3 4: 1-3 1-4 2-4", COMPLETE]),
        (&all_pairs("from,to,weight\n", |is_edge| if is_edge { "2.5" } else { "0" }), &[PATH, COMPLETE]),
        ("from,to,connected\n1,2,1\n2,3,1\n3,4,0\n", &["1 2 3 4: 1-2 2-3", PATH]),
    ]);
}

#[test]
fn row_names_are_no_ends() {
    assert_read(
        "file",
        &[
            ("\"V1\" \"V2\"\n\"1\" 1 2\n\"2\" 2 3\n", ONE_TWO_THREE, "names of the rows"),
            ("\"who\",\"whom\"\n\"e9\",\"a\",\"b\"\n\"e2\",\"b\",\"c\"\n", ABC, "names of the rows"),
            ("\"from\" \"to\" \"w\"\n\"7\" 1 2 5\n\"3\" 2 3 6\n", ONE_TWO_THREE, "edge weights"),
            ("V1 V2\n1 1 2\n2 2 3\n", ONE_TWO_THREE, "names of the rows"),
            ("  source target\n0      a      b\n1      b      c\n", ABC, ""),
            ("     [,1] [,2]\n[1,]    1    2\n[2,]    2    3\n[3,]    3    4\n", PATH, "names of the rows"),
            ("   0  1\n0  1  2\n1  1  3\n2  2  3\n", "1 2 3: 1-2 1-3 2-3", "names of the rows"),
            ("from\tto\n1\t7\t8\n2\t7\t9\n3\t8\t9\n", "7 8 9: 7-8 7-9 8-9", "names of the rows"),
            ("\"1\" 1 2\n\"2\" 2 3\n", ONE_TWO_THREE, "columns 2 and 3"),
            ("0,a,b\n1,b,c\n", ABC, "columns 2 and 3"),
            (",Unnamed: 0,mentor,pupil\n0,0,1,2\n1,1,2,3\n", ONE_TWO_THREE, "\"mentor\" and \"pupil\""),
            ("X,mentor,pupil\n1,a,b\n2,b,c\n3,a,b\n", ABC, "\"mentor\" and \"pupil\""),
        ],
    );
    assert_settled(&[(
        "up down\n1 5 6\n2 6 7\n3 7 8\n",
        &["5 6 7 8: 5-6 6-7 7-8", "1 2 3 5 6 7: 1-5 2-6 3-7"],
    )]);
}

#[test]
fn times_and_ids_are_no_ends() {
    let headers =
        ["t i j", "frame u v", "pipe from_junction to_junction", "name bus0 bus1", "contact_time who whom"];
    for header in headers {
        assert_read("file", &[(&format!("{header}\n20 1 2\n40 2 3\n"), ONE_TWO_THREE, "took the columns")]);
    }
    assert_read(
        "file",
        &[
            ("start_time,end_time,who,whom\n0.5,0.5,1,2\n0.7,0.9,2,3\n", ONE_TWO_THREE, "\"who\""),
            ("start,end,node1,node2\n5,6,1,2\n6,7,2,3\n", ONE_TWO_THREE, "\"node1\""),
            ("line,kv,from_bus,to_bus\n1,1,1,2\n2,2,2,3\n", ONE_TWO_THREE, "\"from_bus\""),
            ("code,kind,from_port,to_port\nx,sea,a,b\ny,air,b,c\n", ABC, "\"from_port\""),
            ("user,item,valid_from,valid_to\na,b,1,2\nc,b,2,3\n", ABC, "\"user\""),
            ("2020-01-31 a b\n2020-02-01 b c\n", ABC, "columns 2 and 3"),
            ("branch,fbus,tbus\n1,1,2\n2,2,3\n", ONE_TWO_THREE, "\"fbus\""),
            ("round,winner,loser\n1,1,2\n1,2,3\n", ONE_TWO_THREE, ""),
            ("id,friend,weight\n1,2,1\n2,3,1\n", ONE_TWO_THREE, "\"id\" and \"friend\""),
            ("s,t,w\n1,2,5\n2,3,6\n", ONE_TWO_THREE, "\"s\""),
        ],
    );
    assert_settled(&[
        ("node,child1,child2\n1,2,3\n2,4,5\n", &["1 2 4: 1-2 2-4", "2 3 4 5: 2-3 4-5"]),
        ("game,won,lost\n7,1,2\n8,2,3\n9,3,1\n", &["1 2 3 7 8 9: 1-7 2-8 3-9", "1 2 3: 1-2 1-3 2-3"]),
    ]);
    assert_refused("file", &[("start_time,end_time,p,q\n1,2,a,b\n2,3,c,d\n", "--columns")]);
}

#[test]
fn labels_of_columns_may_sound_like_ends() {
    assert_read(
        "file",
        &[
            ("id1,id2,id3\n0,1,0\n1,0,1\n0,1,0\n", "id1 id2 id3: id1-id2 id2-id3", ""),
            (
                "Bait,Prey,x,y\n0,1,0,0\n0,0,1,0\n0,0,0,0\n0,0,0,0\n",
                "Bait Prey x y: Bait-Prey Prey-x",
                "direction",
            ),
            ("70,80,90\n1,1,0\n0,1,1\n0,0,1\n", "70 80 90: 70-80 80-90", "3 loops"),
            ("node,70,80,90\n70,0,1,0\n80,1,0,1\n90,0,1,0\n", "70 80 90: 70-80 80-90", ""),
            ("id1,id2,id3\n1,2,9\n2,3,8\n3,4,7\n", PATH, "took the columns"),
        ],
    );
}

#[test]
fn names_may_be_tuples() {
    let path = "(0, 0) (0, 1) (1, 1): (0, 0)-(0, 1) (0, 1)-(1, 1)";
    assert_read(
        "file",
        &[
            (
                "(0, 0) (0, 1) (2, 2)\n(0, 1)\n(2, 2)\n",
                "(0, 0) (0, 1) (2, 2): (0, 0)-(0, 1) (0, 0)-(2, 2)",
                "",
            ),
            ("(0, 0):(0, 1):{}\n(0, 1):(1, 1):{}\n", path, ""),
            ("(0, 0),(0, 1)\n(0, 1),(1, 1)\n", path, ""),
            ("(0, 0): (0, 1)\n(0, 1): (0, 0) (1, 1)\n", path, ""),
            (
                "((0, 1), 2) hub\nhub ((0, 2), 2)\n",
                "((0, 1), 2) hub ((0, 2), 2): ((0, 1), 2)-hub hub-((0, 2), 2)",
                "",
            ),
            ("[((0, 0), (0,1)), ((0, 1), (1, 1))]", path, ""),
            ("{(0, 0): [(0, 1)], (0, 1): [(1, 1)]}", path, ""),
        ],
    );
}

#[test]
fn a_two_mode_matrix_is_a_bipartite_graph() {
    let market = "%%MatrixMarket matrix coordinate pattern general\n1 2 2\n1 1\n1 2\n";
    assert_read(
        "file",
        &[
            (",x,y,z\na,1,1,0\nb,0,0,1\n", "a b x y z: a-x a-y b-z", "two-mode"),
            (market, "L1 R1 R2: L1-R1 L1-R2", "two-mode"),
            ("%%MatrixMarket matrix array real general\n1 2\n0\n1\n", "L1 R1 R2: L1-R2", "two-mode"),
        ],
    );
    assert_settled(&[
        ("1 0 0\n0 1 1\n", &["L1 L2 R1 R2 R3: L1-R1 L2-R2 L2-R3"]),
        ("100\n011\n", &["L1 L2 R1 R2 R3: L1-R1 L2-R2 L2-R3"]),
        (",x,y,z\na,1,0,0\nb,0,1,0\nc,0,1,1\n", &["a b c x y z: a-x b-y c-y c-z"]),
        ("id,x,y,z\n7,1,0,0\n8,0,1,0\n9,0,1,1\n", &["7 8 9 x y z: 7-x 8-y 9-y 9-z"]),
        (",x,y\na,1,0\nb,0,1\nc,1,1\n", &["a b c x y: a-x b-y c-x c-y", "0 1: 0-1"]),
    ]);
    assert_refused(
        "file",
        &[
            (",a,b,c\na,0,1,0\nb,1,0,1\n", "cut short"),
            ("     [,1] [,2]\n[1,] 0 1\n[2,] 1 0\n     [,3]\n[1,] 0\n", "in parts"),
        ],
    );
}

#[test]
fn blank_lines_may_part_graphs() {
    assert_eq!(each("0 1 0\n1 0 1\n0 1 0\n\n0 1\n1 0\n\n"), [ONE_TWO_THREE, "1 2: 1-2"]);
    assert_eq!(each("1: 2\n2: 1 3\n3: 2\n\n\n1: \n2:\n"), [ONE_TWO_THREE, "1 2:"]);
    assert_eq!(each("0 1 0\n\n1 0 1\n\n0 1 0\n"), [ONE_TWO_THREE]);
    assert_eq!(each("1: 2\n\n2: 3\n"), [ONE_TWO_THREE]);
}

#[test]
fn a_dot_subgraph_belongs_to_its_parent() {
    assert_read(
        "file",
        &[
            (
                "graph { subgraph p { subgraph s { a } } subgraph q { b -- subgraph s { c } } }",
                "a b c: b-c",
                "",
            ),
            ("graph { subgraph p { subgraph s { a } } subgraph p { b -- subgraph s { c } } }", ABC, ""),
            ("graph { { subgraph s { a } } { b -- subgraph s { c } } }", "a b c: b-c", ""),
        ],
    );
}
