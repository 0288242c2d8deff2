"""What can stand for a graph, and which vertex objects come back."""

import igraph
import networkx as nx
import numpy as np
import pytest
import rustworkx as rx

import wildsets
from support import EXAMPLES, members

GRID = nx.grid_2d_graph(2, 3)
GRID.add_node("alone")


def test_networkx_nodes_come_back_as_the_same_objects():
    nodes = [object(), 1, "1", (1, "1"), frozenset({1})]
    graph = nx.cycle_graph(nodes)
    assert set(wildsets.sets(graph)) == members(graph, "metric")
    assert {id(v) for x in wildsets.sets(graph) for v in x} == set(map(id, nodes))


def test_loops_repeats_and_weights_are_dropped():
    graph = nx.MultiGraph(GRID)
    graph.add_edges_from([((0, 0), (0, 0)), ((0, 0), (0, 1))], weight=9)
    assert set(wildsets.sets(graph)) == members(GRID, "metric")


def test_igraph_vertices_are_names_if_they_can_be():
    expected = members(GRID, "metric")
    assert set(wildsets.sets(igraph.Graph.from_networkx(GRID))) == expected
    assert set(wildsets.sets(igraph.Graph.from_networkx(GRID, vertex_attr_hashable="name"))) == expected
    ring = igraph.Graph.Ring(4)
    assert wildsets.hull(ring, [0, 2]) == {0, 1, 2, 3}
    ring.vs["name"] = ["a", "a", "b", "c"]
    assert wildsets.Graph(ring).vertices == (0, 1, 2, 3)


def test_rustworkx_vertices_are_payloads_if_they_can_be():
    assert set(wildsets.sets(rx.networkx_converter(GRID))) == members(GRID, "metric")
    assert wildsets.Graph(rx.networkx_converter(GRID, keep_attributes=True)).vertices == tuple(range(7))
    cycle = rx.generators.cycle_graph(5)
    cycle.remove_node(1)
    assert set(wildsets.sets(cycle)) == members(nx.path_graph([2, 3, 4, 0]), "metric")


def test_sage_graphs_and_numbers():
    from passagemath_graphs import BipartiteGraph, DiGraph, Graph, Integer, graphs

    expected = members(GRID, "convex")
    for kind in (Graph, BipartiteGraph):
        assert set(wildsets.sets(kind(nx.to_dict_of_lists(GRID)), "convex")) == expected
    petersen = graphs.PetersenGraph()
    assert wildsets.count(petersen, "convex", size=Integer(5)) == 12
    assert wildsets.hull(petersen, [Integer(0), Integer(2)]) == set(
        petersen.convexity_properties().hull([0, 2])
    )
    assert (
        wildsets.count(petersen, weights=dict.fromkeys(petersen, Integer(1) / 3), max_weight=Integer(2) / 3)
        == 26
    )
    assert wildsets.count(petersen.edges()) == wildsets.count(nx.petersen_graph())
    with pytest.warns(UserWarning, match="directed"):
        assert wildsets.count(DiGraph([(0, 1), (2, 1)])) == 7


@pytest.mark.parametrize(
    "graph",
    [
        nx.path_graph(3, nx.DiGraph),
        igraph.Graph([(0, 1), (2, 1)], directed=True),
        rx.generators.directed_path_graph(3),
    ],
)
def test_directions_are_dropped_with_a_warning(graph):
    with pytest.warns(UserWarning, match="directed") as caught:
        assert wildsets.count(graph) == 7
    assert caught[0].filename == __file__


def test_edges_come_in_many_forms():
    house = nx.house_graph()
    pairs, expected = list(house.edges), members(house, "metric")
    for edges in (
        pairs,
        iter(pairs),
        house.edges,
        house.edges(data=True),
        np.array(pairs),
        map(frozenset, pairs),
    ):
        assert set(wildsets.sets(edges)) == expected
    assert wildsets.count([]) == 1


@pytest.mark.parametrize(
    "source", [None, 5, ["ab", "bc"], [1, 2], [(1,)], (1 - np.eye(3)).tolist(), [{"from": 1, "to": 2}]]
)
def test_what_is_no_graph_is_not_taken_for_one(source):
    with pytest.raises(TypeError, match=r"list of edges|pair of vertices"):
        wildsets.count(source)


def test_files_give_their_names_as_strings(tmp_path):
    path = EXAMPLES / "paper.edges"
    assert wildsets.count(path) == wildsets.count(str(path)) == 47
    assert wildsets.hull(path, ["2", "6"]) == {"1", "2", "4", "5", "6"}
    with pytest.raises(ValueError, match="2 is not a vertex of the graph, but '2' is"):
        wildsets.hull(path, [2])

    (tmp_path / "table.csv").write_text("id,x,y\n1,Zoë,b\n2,b,c\n", encoding="utf-8")
    (graph,) = wildsets.read(tmp_path / "table.csv", header=True, columns=("x", 3))
    assert graph.edges == [("Zoë", "b"), ("b", "c")]


def test_a_file_of_several_graphs_needs_read(tmp_path):
    graphs, path = [nx.path_graph(3), nx.cycle_graph(5)], tmp_path / "two.g6"
    path.write_bytes(b"".join(nx.to_graph6_bytes(graph, header=False) for graph in graphs))
    assert [wildsets.count(graph) for graph in wildsets.read(path)] == [
        len(members(g, "metric")) for g in graphs
    ]
    with pytest.raises(ValueError, match=r"wildsets\.read"):
        wildsets.count(path)


def test_faults_of_a_file_are_ordinary_exceptions_and_warnings(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"nowhere\.edges"):
        wildsets.count(tmp_path / "nowhere.edges")
    (tmp_path / "bad.gml").write_text("graph [\n node [ id 1 ]\n edge [ source 1")
    with pytest.raises(ValueError, match=r"bad\.gml"):
        wildsets.count(tmp_path / "bad.gml")
    (tmp_path / "loop.edges").write_text("a b\nb b\n")
    with pytest.warns(UserWarning, match="loop"):
        assert wildsets.count(tmp_path / "loop.edges") == 4
