//! The formats of UCINET, GeoDa and showg.

use super::*;

#[test]
fn ucinet() {
    let path = |text| (text, ONE_TWO_THREE, "");
    let named = |text| (text, ABC, "");
    assert_read(
        "file",
        &[
            path("DL N = 3\nData:\n0 1 0 1 0\n1 0 1 0\n"),
            path("dl n=3 diagonal absent\ndata:\n1 0\n1 1\n0 1\n"),
            path("dl,n=3,format=upperhalf\ndata:\n0 1 0\n0 1\n0\n"),
            path("dl n 3 format lh diagonal=absent data:\n1\n0 1\n"),
            path("dl n=3 format=edgelist1 data:\n1 2\n2 3 1\n1 3 0\n"),
            path("dl n=3 format=nodelist1\ndata:\n2 1 3\n1\n"),
            path("dl n=3 format=nodelist1b\ndata:\n1 2\n2 1 3\n0\n"),
            named("dl n=3\nlabels:a,b\n\"c\"\nformat=el1\ndata:\n1 2\n2 3\n"),
            named("dl n=3 labels embedded\ndata:\n a b c\nc 0 1 0\nb 1 0 1\na 0 1 0\n"),
            named("dl n=3 format=lowerhalf diagonal absent labels embedded\ndata:\na b c\nb 1\nc 0 1\n"),
            named("dl n=3 format=edgelist1\nlabels embedded:\ndata:\na b\nB c\n"),
            ("dl n=2 labels:\ndata n\ndata:\n0 1 1 0", "data n: data-n", ""),
            ("dl n=3 format=nl1 labels embedded data:\na b\n", "a b unnamed1: a-b", ""),
            ("dl nr=1 nc=2 row labels: a\ncol labels: x y\ndata:\n0 1\n", "a x y: a-y", "two-mode"),
            ("dl nr=2 nc=2 format=edgelist2 data:\n1 1\n", "L1 L2 R1 R2: L1-R1", "two-mode"),
            ("dl n\nn data\n", "dl n data: dl-n n-data", ""),
        ],
    );
    assert_eq!(each("dl n=2 nm=2 matrix labels: p q\ndata:\n0 1 1 0\n0 0 0 0\n"), ["1 2: 1-2", "1 2:"]);
    assert_eq!(each("dl n=2 nm=2 format=el1 data:\n1 2\n!\n1 1\n"), ["1 2: 1-2", "1 2:"]);
    assert_refused(
        "file",
        &[
            ("dl n=3\ndata:\n0 1 0\n1 0 1\n", "line 4: the data are cut short"),
            ("dl n=2\ndata:\n0 1\n1 0\n1\n", "line 5: the data go on"),
            ("dl n=2 format=el1\ndata:\n1 3\n", "line 3: there is no vertex 3"),
            ("dl n=2 format=blockmatrix\ndata:\n", "is not read"),
            ("dl n=0 nm=99999999999 data:\n", "cut short"),
        ],
    );
}

#[test]
fn spatial_weights() {
    assert_eq!(each("1 3 map id\n1 2 0.5\n2 3 0.5\n"), [ONE_TWO_THREE]);
    assert_read(
        "file",
        &[
            ("3\n1 1\n2\n2 2\n1 3\n3 1\n2\n", ONE_TWO_THREE, ""),
            ("0 3 map NAME\na 1\nb\nc 0\n\nb 1\na\n", "a c b: a-b", ""),
            ("0 3 map.shp ID\n1 2 0.5\n2 3 0\n", ONE_TWO_THREE, "direction and edge weights"),
            ("0 3 map ID\n1 3 1\n3 1 1\n", "1 2 3: 1-3", "isolated"),
            ("0 3 map ID\n70 80 1\n80 70 1\n", "70 80 unnamed1: 70-80", "isolated"),
        ],
    );
    assert_read("edges.gal", &[("1 2\n2 3\n", ONE_TWO_THREE, "")]);
    assert_refused(
        "file.gal",
        &[
            ("3\n1 1\n2\n2 2\n1 3\n", "cut short"),
            ("2\n1 2\n2\n2 1\n1\n", "line 3: \"1\" has 2 neighbours"),
            ("2\n1 1\n5\n2 0\n", "line 3: the neighbour \"5\""),
        ],
    );
    assert_refused("file", &[("0 2 map ID\n1 2 1\n2 3 1\n", "line 3: the file states 2 vertices")]);
}

#[test]
fn showg() {
    let bodies = [
        "  0 : 1;\n  1 : 0\n 2;\n  2 : 1;\n",
        "3 2\n0 1  1 2\n",
        "010\n101\n010\n",
        "0 1 0\n1 0 1\n0 1 0\n",
        "10\n1\n",
    ];
    for body in bodies {
        assert_eq!(
            each(&format!("\nGraph 1, order 3.\n{body}\nGraph 2, order 3.\n{body}")),
            [ZERO_ONE_TWO; 2],
            "{body}"
        );
    }
    for quiet in [
        format!("3\n{}", bodies[0]),
        bodies[1].into(),
        format!("3\n{}", bodies[2]),
        format!("3\n{}", bodies[3]),
    ] {
        assert_eq!(each(&quiet.repeat(2)), [ZERO_ONE_TWO; 2], "{quiet}");
    }
    assert_eq!(each("Graph 1, order 3.\n3 2\n1 2  2 3\n"), [ONE_TWO_THREE]);
    assert_eq!(each("Graph 1, order 2.\n2 0\n\nGraph 2, order 1.\n  0 : ;\n"), ["0 1:", "0:"]);
    assert_refused(
        "file",
        &[("Graph 1, order 3.\n3 2\n0 1\n", "cut short"), ("Graph 1, order 3.\n010\n10\n", "line 3")],
    );
}
