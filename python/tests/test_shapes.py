"""Counts by shape and by orbit, against networkx."""

from collections import Counter
from pathlib import Path

import networkx as nx
import pytest

import wildsets
from support import FAMILIES, members

GRAPH = nx.gnm_random_graph(9, 15, seed=3)


@pytest.mark.parametrize("family", FAMILIES)
def test_each_set_is_counted_under_the_shape_that_it_induces(family: wildsets._keywords.Family) -> None:
    counts = wildsets.count_by_shape(GRAPH, family, min_size=2, max_size=6)
    drawn = {shape: nx.from_graph6_bytes(shape.graph6.encode()) for shape in counts}
    assert all(set(graph.edges) == set(shape.edges) for shape, graph in drawn.items())
    induced = [GRAPH.subgraph(x) for x in members(GRAPH, family) if 2 <= len(x) <= 6]
    assert Counter(s for g in induced for s in drawn if nx.is_isomorphic(g, drawn[s])) == counts
    assert sum(counts.values()) == len(induced)


def test_the_first_orbits_are_degrees_and_triangles() -> None:
    orbits = wildsets.count_by_orbit(GRAPH, "connected", max_size=5)
    expected = {v: (73, GRAPH.degree(v), nx.triangles(GRAPH, v)) for v in GRAPH}
    assert {v: (len(of), of[0], of[3]) for v, of in orbits.items()} == expected
    with pytest.raises(ValueError, match="such as max_size=4"):
        wildsets.count_by_orbit(GRAPH)


def test_parts_add_up() -> None:
    parts = (wildsets.count_by_shape(GRAPH, "connected", max_size=4, part=(i, 3)) for i in range(3))
    assert sum(map(Counter, parts), Counter()) == wildsets.count_by_shape(GRAPH, "connected", max_size=4)


def test_a_stopped_count_continues_from_its_checkpoint(tmp_path: Path) -> None:
    graph, place = nx.gnm_random_graph(60, 400, seed=1), tmp_path / "place"
    with pytest.raises(TimeoutError):
        wildsets.count_by_orbit(graph, max_size=5, checkpoint=place, time_limit=0)
    with pytest.raises(ValueError, match="--by-vertex"):
        wildsets.count_by_shape(graph, max_size=5, checkpoint=place)
    whole = wildsets.count_by_orbit(graph, max_size=5)
    assert wildsets.count_by_orbit(graph, max_size=5, checkpoint=place) == whole
    assert not place.exists()
