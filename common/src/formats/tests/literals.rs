//! What programs print, and plain JSON.

use super::*;

#[track_caller]
fn assert_all(graph: &str, texts: &[&str]) {
    texts.iter().for_each(|text| assert_eq!(each(text), [graph], "{text}"));
}

#[test]
fn lists_of_edges() {
    assert_all(
        ONE_TWO_THREE,
        &[
            "[(1, 2), (2, 3)]",
            "# a path\nedges = [\n  (1, 2),  # first\n  (2, 3),\n]\n",
            "EdgeView([(1, 2), (2, 3)])",
            "[(1, 2, {'weight': 4}), (2, 3, {})]",
            "[(1, 2, None), (2, 3, None)]",
            "[(np.int64(1), np.int64(2)), (2, 3)]",
            "{(1, 2), (2, 3)}",
            "{{1,2},{2,3}}\n",
            "[1, 2],\n[2, 3]\n",
            "(1, 2)\n(2, 3)\n",
            "(1, 2), (2, 3), (3, 2)\n",
            "[[1. 2.]\n [2. 3.]]",
            "[1 2; 2 3]",
            "[[1, 2, 7], [2, 3, 5], [3, 2, 4]]",
            "Out[4]= {1 <-> 2, 2 \\[UndirectedEdge] 3}",
            "Graph[{UndirectedEdge[1, 2], 2 -> 3}, VertexLabels -> \"Name\"]",
            "{1-2, 2-3}",
            "(* a path *)\ng = Graph[{1, 2, 3}, {1 <-> 2, 2 <-> 3}, {VertexLabels -> \"Name\"}];",
            "{frozenset({1, 2}), frozenset({2, 3})}",
            "{(1, 2): 4, (2, 3): 5}",
            "{{1, 2} -> 1, {2, 3} -> 1, {_, _} -> 0}",
            "(1,2) (2,3) (3,2)",
            "const edges = [[1, 2], [2, 3]];",
            "[[1, 2, 2, 3, 3], [2, 1, 3, 2, 3]]",
            "1 - 2\n2 - 3\n3 - 2\n",
            "1 -> 2 : 7\n2 -> 3 : 8\n",
            "1-2: 7\n2-3: 8\n",
            "1 -- 2 [weight=7];\n2 -- 3;\n",
            "{\"columns\": [\"t\", \"i\", \"j\"], \"data\": [[7, 1, 2], [8, 2, 3]]}",
            "{\"0\": {\"source\": 1, \"target\": 2}, \"1\": {\"source\": 2, \"target\": 3}}",
            "{\"u\": 1, \"v\": 2}\n{\"u\": 2, \"v\": 3, \"tags\": [\"new\"]}\n",
            "```json\n[[1, 2], [2, 3]]\n```\n",
            "1-2\n2-3\n",
            "1-2 2-3 3-2",
            "1--2,2--3",
            "1 - 2, 2 - 3, 3 - 2",
            "1->2;\n2->3;\n",
            "{\"source\": 1, \"target\": 2}\n{\"source\": 2, \"target\": 3}\n",
            "[{\"w\": 0, \"src\": 1, \"dst\": 2}, {\"dst\": 3, \"src\": 2, \"w\": 1}]",
            "{\"from\": [1, 2], \"to\": [2, 3]}",
            "{\"source\": {\"0\": 1, \"1\": 2}, \"target\": {\"0\": 2, \"1\": 3}}",
            "[[\"source\", \"target\"], [1, 2], [2, 3]]",
        ],
    );
    assert_all(ABC, &["a-b\nb-c\n", "[('a', \"b\"), (u'b', '\\x63')]", "a → b\nb → c\n"]);
    assert_all(
        "1 2 3: 1-2",
        &[
            "V = [1, 2, 3]\nE = [(1, 2)]\n",
            "n = 3\nedges = [(1, 2)]\n",
            "{\"nodes\": 3, \"edges\": [[1, 2]]}",
            "Graph[{1, 2, 3}, {1 <-> 2}]",
            "Graph([[1, 2, 3], [(1, 2)]])",
        ],
    );
    assert_all("Le Mans St-Lo Pau: Le Mans-St-Lo St-Lo-Pau", &["Le Mans -> St-Lo\nSt-Lo -> Pau\n"]);
    assert_all("1-1 1-2 2-2: 1-1-1-2 1-2-2-2", &["1-1,1-2\n1-2,2-2\n", "1-1 1-2\n1-2 2-2\n"]);
    assert_all("[[a]] [[b]]: [[a]]-[[b]]", &["[[a]] [[b]]\n"]);
    assert_eq!(each("[(1, 2)]\n[(1, 2), (2, 3)]\n"), ["1 2: 1-2", ONE_TWO_THREE]);
}

#[test]
fn neighbours() {
    assert_all(
        ZERO_ONE_TWO,
        &[
            "{0: [1], 1: [0, 2], 2: []}",
            "{0: {1}, 1: {2}, 2: set()}",
            "{\"0\": [1], \"1\": [2]}",
            "{0: {1: {}}, 1: {2: {'weight': 3}}}",
            "{0: [(1, 0.5)], 1: [(2, 7)], 2: []}",
            "defaultdict(<class 'list'>, {0: [1], 1: [2]})",
            "Graph({0: [1], 1: [2]})",
            "{\"0\": [1]}\n{\"1\": [2]}\n",
            "{\"graph\": {\"0\": [1], \"1\": [2]}}",
            "[[1], [0, 2], [1]]",
            "[(0, [1]), (1, [0, 2]), (2, [1])]",
            "[(0, {1: {}}), (1, {2: {}})]",
            "{0 -> {1}, 1 -> {0, 2}, 2 -> {}}",
            "{0: [(1, 2)], 1: [(0, 2), (2, 2)], 2: [(1, 2)]}",
            "{0: [(2, 1)], 1: [(2, 0), (1, 2)], 2: [(1, 1)]}",
            "[{\"id\": 0, \"neighbors\": [1]}, {\"id\": 1, \"neighbors\": [2]}]",
            "{\"0\": {\"neighbours\": [1]}, \"1\": {\"neighbours\": [{\"to\": 2, \"weight\": 3}]}}",
            "0 -> 1\n1 -> 0, 2\n",
            "0 -> [1]\n1 -> [2]\n",
            "{0: [0, 1, 0], 1: [1, 0, 1], 2: [0, 1, 0]}",
            "{0: {0: 0, 1: 1, 2: 0}, 1: {0: 1, 1: 0, 2: 1}, 2: {0: 0, 1: 1, 2: 0}}",
        ],
    );
    assert_all(ONE_TWO_THREE, &["{{2}, {1, 3}, {2}}"]);
    assert_all("nodes edges: nodes-edges", &["{\"nodes\": [\"edges\"], \"edges\": []}"]);
}

#[test]
fn matrices() {
    assert_all(
        ONE_TWO_THREE,
        &[
            "[[0,1,0],[1,0,1],[0,1,0]]",
            "[[0. 1. 0.]\n [1. 0.\n  1.]\n [0. 1. 0.]]",
            "array([[0, 2, 0],\n       [2, 0, 1],\n       [0, 1, 0]], dtype=int8)",
            "[[False  True False]\n [ True False  True]\n [False  True False]]",
            "A = [0 1 0; ...\n1 0 1; 0 1 0];",
            "[0, 1, 0\n 1, 0, 1\n 0, 1, 0]",
            "A =\n\n  0 1 0\n  1 0 1\n  0 1 0\n",
            "[0 1 0]\n[1 0 1]\n[0 1 0]\n",
            "int g[3][3] = {{0, 1, 0}, {1, 0, 1}, {0, 1, 0}};",
            "Out[2]//MatrixForm= {{0, 1, 0}, {1, 0, 1}, {0, 1, 0}}",
            "{\"nodes\": [1, 2, 3], \"matrix\": [[0, 3, 0], [3, 0, 2], [0, 2, 0]]}",
            "AdjacencyGraph[{{0, 1, 0}, {1, 0, 1}, {0, 1, 0}}]",
        ],
    );
}

#[test]
fn two_readings_are_named_and_damage_is_refused() {
    assert_settled(&[
        ("[[0,1,4],[2,0,5],[3,1,0]]", &["1 2 3: 1-2 1-3 2-3", "0 1 2 3: 0-1 0-2 1-3"]),
        ("[[1,3],[0,2],[1,3],[0,2]]", &["0 1 2 3: 0-1 0-3 1-2 2-3", "0 1 2 3: 0-2 1-3"]),
        ("[[1,0,0],[0,1,1]]", &["L1 L2 R1 R2 R3: L1-R1 L2-R2 L2-R3"]),
        ("1-2 2-3\n", &[ONE_TWO_THREE, "1-2 2-3: 1-2-2-3"]),
    ]);
    assert_refused(
        "file",
        &[
            ("[[0 1 ... 0]\n [1 0 ... 1]]", "left out"),
            ("[(1, 2),\n (2, 3", "line 2: the list is cut short"),
            ("[(1, 2),\n (2, 3]]", "line 2: the list is damaged"),
            ("[(New York, Lima)]", "quotes around names"),
            ("[1, 2, 3, 4]", "single values"),
            ("[[1, 2],\n[2, null]]", "line 2: an edge needs two ends"),
            ("{\"data\": [{\"p\": 1, \"q\": 2}]}", "--columns"),
            ("[[0, 1, 1, 2], [1, 0, 2, 1]]", "paired up"),
            ("{\"p\": [1, 2], \"q\": [2, 3]}", "--columns"),
            ("{\"name\": \"x\", \"version\": 2}", "expected node-link JSON"),
            ("Graph[{a, b}, {a <-> c}]", "which is not a node"),
            ("a-b 5\nb-c 3\n", "an edge with a weight"),
            ("1->2 a\n2->3 b 5\n", "arrows"),
            ("1-2\n2-3-4\n", "two ends"),
            (&("[".repeat(300) + &"]".repeat(300)), "deeper than the limit"),
        ],
    );
}
