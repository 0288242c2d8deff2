//! Every flag that a refusal names gives the reading that it is named for.

use super::*;

#[test]
fn about_the_first_row() {
    assert_settled(&[
        ("3 2\n1 2\n1 3\n", &["1 2 3: 1-2 1-3", "1 2 3: 1-2 1-3 2-3"]),
        ("4 3\na b\nb c\nc d\n", &["a b c d: a-b b-c c-d", "4 3 a b c d: 4-3 a-b b-c c-d"]),
        ("3\n1 2\n2 1\n1 1\n", &["1 2 3: 1-2"]),
        ("Kim,Lee\nAnn,Bob\n", &["Ann Bob: Ann-Bob", "Kim Lee Ann Bob: Kim-Lee Ann-Bob"]),
        ("from to\n1 5 6\n2 6 7\n", &["5 6 7: 5-6 6-7", "1 2 5 6: 1-5 2-6"]),
    ]);
}

#[test]
fn about_columns() {
    assert_settled(&[
        ("x|a x|b\nx|b x|c\n", &["x a x b x: x-a x x-b x", "x|a x|b x|c: x|a-x|b x|b-x|c"]),
        (
            "1600000000 1 2\n1600000020 2 3\n",
            &["1 2 1600000000 1600000020: 1-1600000000 2-1600000020", ONE_TWO_THREE],
        ),
        ("1 1 2\n2 1 3\n3 2 3\n", &["1 2 3: 1-2 2-3", "1 2 3: 1-2 1-3 2-3"]),
        ("1 -> 2 5\n2 -> 3 5\n", &[ONE_TWO_THREE, "1 2 3 5: 1-2 1-5 2-3 2-5"]),
        ("source,target\na,\nb,\n", &["a b:"]),
    ]);
}

#[test]
fn about_neighbours() {
    assert_settled(&[
        ("1 2 3\n2 4\n", &["1 2 3 4: 1-2 1-3 2-4", "1 2 4: 1-2 2-4"]),
        ("1 2\n2 3\n3\n", &[ONE_TWO_THREE]),
        ("1\t2,3\n2\t1\n", &["1 2,3 2: 1-2,3 1-2", "1 2 3: 1-2 1-3"]),
        ("vertex,neighbours\n1,\"2,3\"\n2,4\n", &["1 2 3 4: 1-2 1-3 2-4", "1 2,3 2 4: 1-2,3 2-4"]),
        (
            "id,friend1,friend2,friend3\n1,2,3,4\n2,3,4,NA\n",
            &["1 2 3 4: 1-2 1-3 1-4 2-3 2-4", "2 3 4: 2-3 3-4"],
        ),
        ("a: b\nb: c\n\na: c\n", &["a b c: a-b a-c b-c"]),
        ("a: b(2)\nb: a(2)\n", &["a b(2) b a(2): a-b(2) b-a(2)"]),
        ("[[1, 2, 3, 4], [0], [0], [0], []]", &["0 1 2 3 4: 0-1 0-2 0-3 0-4"]),
        ("{\"p\": [1, 2], \"q\": [2, 3]}", &[ONE_TWO_THREE, "p q 1 2 3: p-1 p-2 q-2 q-3"]),
        ("s = [1 2];\nt = [2 3];\n", &[ONE_TWO_THREE, "s t 1 2 3: s-1 s-2 t-2 t-3"]),
    ]);
}

#[test]
fn about_other_formats() {
    assert_settled(&[
        ("a likes b\nb hates c\n", &[ABC, "a likes b hates: a-likes b-hates"]),
        ("0 1 4\n2 0 5\n3 1 0\n", &["1 2 3: 1-2 1-3 2-3", "0 1 2 3: 0-1 0-2 1-3"]),
        ("# a\nb c\n# b\na b\n", &["b c a: b-c b-a"]),
        ("3\n2 1 2\n1 0\n1 0\n", &["0 1 2: 0-1 1-2"]),
        ("v 1 0\nv 2 0\ne 1 2\n", &["v 1 2 e: v-1 v-2 1-e"]),
        ("1 2 7 8 9\n2 3 7 8 9\n", &[ONE_TWO_THREE]),
        ("(1, 2), (2, 3)\n", &[ONE_TWO_THREE, "(1, 2) (2, 3): (1, 2)-(2, 3)"]),
        ("a-b 5\nb-c 3\n", &["a-b 5 b-c 3: a-b-5 b-c-3"]),
    ]);
}
