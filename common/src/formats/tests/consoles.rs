//! What people copy from the consoles of Python, R, MATLAB, Julia, Sage and Mathematica.

use super::*;

/// Each text has to give one graph.
const PATHS: [(&str, &[&str]); 2] = [
    (
        ONE_TWO_THREE,
        &[
            ">>> list(G.edges)\n[(1, 2), (2, 3)]\n>>> \n",
            "In [4]: G.edges\nOut[4]: MultiEdgeView([(1, 2, 0), (2, 3, 0), (2, 3, 1), (2, 3, 2)])\n",
            "sage: G = Graph({1: [2],\n....: 2: [3]})\n",
            "sage: G = Graph(matrix(ZZ, [[0, 1, 0], [1, 0, 1], [0, 1, 0]]))\n",
            "In[1]:= EdgeList[g]\n\nOut[1]= {1 <-> 2, 2 <-> 3}\n",
            ">> A > 0\n\nans =\n\n  3×3 logical array\n\n   0   1   0\n   1   0   1\n   0   1   0\n\n>>\n",
            "julia> A\n3×3 Matrix{Int64}:\n 0  1  0\n 1  0  1\n 0  1  0\n",
            "> A\n3 x 3 sparse Matrix of class \"dgCMatrix\"\n  1 2 3\n1 . 1 .\n2 1 . 1\n3 . 1 .\n",
            "A =\n\n  Columns 1 through 2\n\n  0  1\n  1  0\n  0  1\n\n  Column 3\n\n  0\n  1\n  0\n",
            "A =\n\n   (2,1)   1\n   (1,2)   1\n   (3,2)   1\n   (2,3)   1\n",
            "  (0, 1)\t1.0\n  (1, 2)\t1.0\n",
            "ans =\n\n  2×2 table\n\n    EndNodes    Weight\n    ________    ______\n\n     1    2     8\n     2    3     9\n",
        ],
    ),
    (
        ABC,
        &[
            "  a b\na 0 1\nb 1 0\nc 0 1\n  c\na 0\nb 1\nc 0\n",
            "   a  b  \\\na  0  1\nb  1  0\nc  0  1\n\n   c\na  0\nb  1\nc  0\n",
            "| from | to |\n|:-----|:---|\n| a    | b  |\n| b    | c  |\n",
            "# A tibble: 2 × 2\n  from  to\n  <chr> <chr>\n1 a     b\n2 b     c\n",
            "a ['b']\nb ['a', 'c']\nc ['b']\n",
        ],
    ),
];

#[test]
fn prompts_captions_and_parts_are_no_data() {
    for (graph, texts) in PATHS {
        texts.iter().for_each(|text| assert_eq!(each(text), [graph], "{text}"));
    }
    let sparse = "<Compressed Sparse Row sparse array of dtype 'int64'\n\twith 1 stored elements and shape (3, 3)>\n  \
                  Coords\tValues\n  (0, 1)\t1\n";
    assert_eq!(each(sparse), ["1 2 3: 1-2"]);
}

#[test]
fn names_may_look_like_them() {
    assert_read(
        "file",
        &[
            ("sage: thyme\nthyme: mint\n", "sage thyme mint: sage-thyme thyme-mint", ""),
            ("> a\na b\n", "> a b: >-a a-b", ""),
            ("2x4 table,top\ntop,leg\n", "2x4 table top leg: 2x4 table-top top-leg", ""),
            ("(0, 1) 0\n(0, 1) 1\n", "(0, 1) 0 1: (0, 1)-0 (0, 1)-1", ""),
            ("a [b]\nc [b]\n", "a [b] c: a-[b] [b]-c", ""),
        ],
    );
}

#[test]
fn what_is_abridged_or_code_is_refused() {
    assert_refused(
        "file",
        &[
            ("  (0, 1)\t1\n  (0, 2)\t1\n  :\t:\n  (9, 8)\t1\n", "line 3: rows were left out"),
            ("# A tibble: 9 × 2\n  from  to\n  <chr> <chr>\n1 a     b\n# ℹ 8 more rows\n", "left out"),
            ("IGRAPH U--- 3 2 --\n+ edges:\n0--1 1--2\n", "igraph"),
            ("+ 2/2 edges from 1a2b3c4:\n[1] 1--2 2--3\n", "igraph"),
            ("$a\n[1] \"b\"\n\n$b\n[1] \"a\"\n", "as R prints it"),
            ("structure(c(0, 1, 1, 0), dim = c(2L, 2L))\n", "code"),
            ("adj[0] = [1, 2]\nadj[1] = [0]\n", "code"),
            ("0 & 1 & 0 \\\\\n1 & 0 & 1 \\\\\n0 & 1 & 0\n", "LaTeX"),
            ("1,2;2,3;3,4\n", "its own line"),
        ],
    );
}

#[test]
fn no_damage_panics() {
    for text in PATHS.iter().flat_map(|(_, texts)| *texts) {
        for (start, _) in text.char_indices() {
            for piece in ["", "\n", " ", "0", "(", "×"] {
                let damaged = [&text[..start], piece, &text[text.ceil_char_boundary(start + 1)..]].concat();
                let read = std::panic::catch_unwind(|| {
                    all_with(damaged.as_bytes(), "file", &Options::default()).is_ok()
                });
                assert!(read.is_ok(), "{damaged:?}");
            }
        }
    }
}
