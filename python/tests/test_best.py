"""`best`, against a sort of all the sets."""

import random
from decimal import Decimal
from pathlib import Path
from typing import Any

import igraph
import networkx as nx
import pytest

import wildsets


def scored_grid() -> Any:
    rng, graph = random.Random(1), nx.relabel_nodes(nx.grid_2d_graph(3, 4), lambda v: f"{v[0]}-{v[1]}")
    nx.set_node_attributes(graph, {v: rng.randint(-9, 6) / 10 for v in graph}, "z")
    nx.set_edge_attributes(graph, {edge: rng.randint(-3, 3) / 10 for edge in list(graph.edges)[::2]}, "cost")
    return graph


@pytest.mark.parametrize("family", ["connected", "metric", "convex", "accessible"])
def test_the_best_sets_are_the_first_of_all(family: Any) -> None:
    graph = scored_grid()
    scores, costs = dict(graph.nodes(data="z")), nx.get_edge_attributes(graph, "cost")

    def score(held: frozenset[str]) -> Decimal:
        parts = [scores[v] for v in held] + [cost for edge, cost in costs.items() if held.issuperset(edge)]
        return sum((Decimal(str(part)) for part in parts), Decimal(0))

    members = sorted(wildsets.sets(graph, family, min_size=2), key=lambda s: (-score(s), len(s), sorted(s)))
    found = wildsets.best(graph, family, scores=scores, edge_scores=costs, top=7, min_size=2)
    assert found.sets == tuple((score(held), held) for held in members[:7])
    assert found.optimal and found.bound == score(members[0])


def test_attributes_are_taken_from_graphs_and_files(tmp_path: Path) -> None:
    graph = scored_grid()
    scores, costs = dict(graph.nodes(data="z")), nx.get_edge_attributes(graph, "cost")
    expected = wildsets.best(graph, scores=scores, edge_scores=costs, top=3, minimize=True)
    sources = [graph, igraph.Graph.from_networkx(graph)]
    for suffix, write in {"graphml": nx.write_graphml, "gexf": nx.write_gexf, "gml": nx.write_gml}.items():
        sources.append(tmp_path / f"grid.{suffix}")
        write(graph, sources[-1])
    for source in sources:
        assert wildsets.best(source, scores="z", edge_scores="cost", top=3, minimize=True) == expected


def test_a_graph_may_be_too_large_to_list() -> None:
    scores = {v: 2 if v in (5, 7) else -1 for v in range(20_000)}
    assert wildsets.best(nx.path_graph(20_000), scores=scores).sets == ((3, {5, 6, 7}),)


def test_a_time_limit_leaves_a_bound() -> None:
    assert wildsets.best(scored_grid(), max_size=5, time_limit=0) == wildsets.Best((), False, Decimal(5))


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"scores": {0: 1, 1: 1}}, "lacks the vertex 2"),
        ({"scores": {0: 1, 1: float("nan"), 2: 1}}, "the score of 1 must be"),
        ({"scores": {0: 1e30, 1: 1e-30, 2: 1}}, "too many digits"),
        ({"scores": "z"}, "no vertex has the attribute"),
        ({"edge_scores": {(0, 2): 1}}, "not an edge"),
        ({"edge_scores": {(0, 1): 1, (1, 0): 2}}, "two scores"),
        ({"top": 0}, "at least 1"),
    ],
)
def test_bad_scores_are_refused(keywords: dict[str, Any], cause: str) -> None:
    with pytest.raises(ValueError, match=cause):
        wildsets.best(nx.path_graph(3), **keywords)
