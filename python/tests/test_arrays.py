"""Matrices, tables and dicts of neighbours, against the graph that networkx made them from."""

import itertools
import subprocess
import sys

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp

import wildsets

NUMBERED = nx.disjoint_union(nx.house_graph(), nx.empty_graph(1))
NAMED = nx.relabel_nodes(NUMBERED, dict(enumerate(["e", "07", "7", "a, b", "c", "alone"])))
MATRIX = nx.to_numpy_array(NUMBERED)


def assert_is(source, expected):
    graph = wildsets.Graph(source)
    assert set(graph.vertices) == set(expected)
    assert set(map(frozenset, graph.edges)) == set(map(frozenset, expected.edges))


def test_none_of_the_libraries_is_imported():
    code = (
        "import sys, wildsets; wildsets.count({1: [2]}); print({'numpy', 'scipy', 'pandas'} & {*sys.modules})"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


@pytest.mark.parametrize("kind", [bool, np.uint8, float, object])
def test_numpy_matrices(kind):
    assert_is(MATRIX.astype(kind), NUMBERED)
    for small in (nx.path_graph(2), nx.empty_graph(2), nx.empty_graph(1), nx.path_graph(3)):
        assert_is(nx.to_numpy_array(small).astype(kind), small)


def test_gaps_in_a_matrix_are_no_edges():
    for gap in (np.nan, np.inf):
        assert_is(np.where(MATRIX, -2.5, gap), NUMBERED)
    assert_is(np.ma.masked_equal(MATRIX + 1, 1), NUMBERED)
    assert_is(sp.csr_matrix(MATRIX).todense(), NUMBERED)
    assert_is(np.array([[5, 6], [6, 7]]), nx.path_graph([5, 6, 7]))


@pytest.mark.parametrize("kind", [sp.csr_array, sp.csc_matrix, sp.coo_array, sp.lil_matrix, sp.dok_array])
def test_scipy_matrices(kind):
    assert_is(kind(MATRIX), NUMBERED)
    with pytest.warns(UserWarning, match="directed"):
        assert_is(kind(np.triu(MATRIX)), NUMBERED)


def test_stored_zeros_are_no_edges():
    entries = sp.coo_array(([0, 0, 1, -1], ([0, 1, 1, 1], [1, 0, 2, 2])), shape=(3, 3))
    assert_is(entries, nx.empty_graph(3))
    assert entries.nnz == 4


def test_pandas_tables_of_edges():
    grid = nx.grid_2d_graph(2, 3)
    table = nx.to_pandas_edgelist(grid)
    assert_is(table, grid)
    assert_is(table.assign(year=1999)[["year", "target", "source"]], grid)
    assert_is(table.assign(weight=2, year=1999).set_index(["source", "target"]), grid)
    assert_is(pd.DataFrame([*NAMED.edges, ("alone", None)]), NAMED)
    lines = pd.DataFrame({"id": [7, 8, 9], "from_bus": [0, 1, 2], "to_bus": [1, 2, 3]})
    with pytest.warns(UserWarning, match='"from_bus" and "to_bus" for the ends$'):
        assert_is(lines, nx.path_graph(4))


def test_a_pandas_table_of_all_pairs():
    pairs = [(u, v, NAMED.has_edge(u, v)) for u, v in itertools.combinations(NAMED, 2)]
    with pytest.warns(UserWarning, match="no edge"):
        assert_is(pd.DataFrame(pairs, columns=["from", "to", "tie"]), NAMED)


def test_pandas_matrices():
    table = nx.to_pandas_adjacency(NAMED)
    for source in (table, table.iloc[::-1], table.reset_index(drop=True), table.reset_index()):
        assert_is(source, NAMED)
    assert_is(pd.DataFrame(MATRIX), NUMBERED)
    clubs = pd.DataFrame([[1, 0, 1], [0, 1, 1], [1, 0, 0], [0, 0, 1]], list("abcd"), list("xyz"))
    with pytest.warns(UserWarning, match="two-mode"):
        assert_is(clubs, nx.Graph(["ax", "az", "by", "bz", "cx", "dz"]))


def test_dicts_of_neighbours():
    grid = nx.grid_2d_graph(2, 3)
    for graph in (NAMED, NUMBERED, grid, nx.complete_graph(3)):
        assert_is(nx.to_dict_of_lists(graph), graph)
        assert_is(nx.to_dict_of_dicts(graph), graph)
        assert_is(graph.adj, graph)
        assert_is(nx.to_pandas_adjacency(graph).to_dict(), graph)
    assert_is({"b": {"a", "c"}}, nx.path_graph("abc"))


@pytest.mark.parametrize(
    ("source", "exception", "message"),
    [
        (np.array([[0, 1, 2], [1, 2, 3]]), ValueError, "array.T"),
        (np.array([[0, 1, 5], [1, 2, 5], [2, 3, 5]]), ValueError, "three weighted edges"),
        (sp.csr_array(np.ones((3, 2))), ValueError, "square"),
        (pd.DataFrame({"id": [1, 2], "label": ["a", "b"], "age": [30, 40]}), ValueError, "just the ends"),
        ({"source": [1, 2], "target": [2, 3]}, ValueError, "may be a table"),
        ({"a": [0, 1, 0], "b": [1, 0, 1], "c": [0, 1, 0]}, ValueError, "table|matrix"),
        ({0: [0, 1, 0], 1: [1, 0, 1], 2: [0, 1, 0]}, ValueError, "rows of a matrix"),
        ({"a": [("b", 2.5)], "b": []}, TypeError, "without a weight"),
        ({("a", "b"): 2.5}, TypeError, "collection of neighbours"),
        ({"a": "bc"}, TypeError, "collection of neighbours"),
    ],
)
def test_what_may_be_another_graph_is_refused(source, exception, message):
    with pytest.raises(exception, match=message):
        wildsets.Graph(source)


def test_read_takes_the_column_of_ties(tmp_path):
    path = tmp_path / "pairs.csv"
    path.write_text("from,to,linked\na,b,1\nb,c,0\nc,d,1\n")
    with pytest.raises(ValueError, match=r"tie_column 3.*every_row=True"):
        wildsets.Graph(path)
    assert next(wildsets.read(path, tie_column=3)).edges == [("a", "b"), ("c", "d")]
    assert len(next(wildsets.read(path, every_row=True)).edges) == 3
