"""Every answer, against the definitions."""

import math
import pickle
import random
from collections import Counter
from decimal import Decimal
from fractions import Fraction
from itertools import combinations

import networkx as nx
import pytest

import wildsets
from support import ENDLESS, EXAMPLES, FAMILIES, is_connected, is_convex, is_metric, members

GRAPHS = {
    "null": nx.null_graph(),
    "grid": nx.grid_2d_graph(2, 4),
    "cycle": nx.cycle_graph("abcdefg"),
    "apart": nx.disjoint_union(nx.house_graph(), nx.empty_graph(2)),
    **{f"random-{seed}": nx.gnm_random_graph(8, 10 + 2 * seed, seed) for seed in range(4)},
}
each_graph = pytest.mark.parametrize("graph", GRAPHS.values(), ids=GRAPHS)


def queries(graph):
    """Keywords, each with the test that it puts to a set."""
    yield {}, lambda _: True
    yield {"engine": "superclause"}, lambda _: True
    yield {"min_size": 2, "max_size": 4}, lambda x: 2 <= len(x) <= 4
    yield {"size": 3, "threads": 1}, lambda x: len(x) == 3
    yield {"min_size": 99}, lambda _: False
    if graph:
        first, *_, last = graph
        yield {"include": [last], "exclude": {first}}, lambda x: last in x and first not in x
        weights = {v: Fraction(i + 1, 3) for i, v in enumerate(graph)}
        yield {"weights": weights, "max_weight": 4}, lambda x: sum(map(weights.get, x)) <= 4


@each_graph
@pytest.mark.parametrize("family", FAMILIES)
def test_counts_sets_and_rows_are_those_of_the_definition(graph, family):
    whole = members(graph, family)
    for keywords, admits in queries(graph):
        expected = set(filter(admits, whole))
        assert wildsets.count(graph, family, **keywords) == len(expected)
        assert Counter(wildsets.sets(graph, family, **keywords)) == Counter(expected)
        by_size = Counter(dict(enumerate(wildsets.count_by_size(graph, family, **keywords))))
        assert +by_size == Counter(map(len, expected))
        by_vertex = {v: sum(v in x for x in expected) for v in graph}
        assert wildsets.count_by_vertex(graph, family, **keywords) == by_vertex

        rows = list(wildsets.rows(graph, family, **keywords))
        assert Counter(x for row in rows for x in row) == Counter(expected)
        for row in rows:
            own = set(row)
            assert row.count == len(row) == len(own) > 0
            assert {x for x in whole if x in row} == own
            assert all(row.ones <= x <= row.ones | row.twos for x in own)


@each_graph
def test_check_and_hull_follow_the_definition(graph):
    prepared, convex = wildsets.Graph(graph), members(graph, "convex")
    for subset in (frozenset(subset) for size in range(6) for subset in combinations(graph, size)):
        verdict = wildsets.check(prepared, subset)
        truth = [test(graph, subset) for test in (is_connected, is_metric, is_convex)]
        assert [verdict.connected, verdict.metric, verdict.convex] == truth
        if verdict.convex:
            assert verdict.pair is verdict.geodesic is None
        elif verdict.connected:
            assert list(verdict.geodesic) in nx.all_shortest_paths(graph, *verdict.pair)
            assert subset.issuperset(verdict.pair) and not subset.issuperset(verdict.geodesic)
        else:
            assert verdict.geodesic is None and not nx.has_path(graph.subgraph(subset), *verdict.pair)

        if around := [x for x in convex if subset <= x]:
            assert wildsets.hull(prepared, subset) == frozenset.intersection(*around)
        else:
            with pytest.raises(ValueError, match="different components"):
                wildsets.hull(prepared, subset)


@pytest.mark.parametrize("method", ["auto", "rows", "sweep"])
def test_the_grid_has_its_published_count(method):
    assert wildsets.count(nx.grid_2d_graph(5, 5), family="metric", min_size=1, method=method) == 47105


def test_counts_are_ints_of_any_size():
    star = nx.star_graph(200)
    assert wildsets.count(star) == 2**200 + 201
    largest = max(wildsets.rows(star, max_size=100), key=lambda row: row.count)
    assert largest and largest.count == sum(math.comb(200, taken) for taken in range(100))
    assert range(100) in largest and range(101) not in largest


@pytest.mark.parametrize("number", [float, Decimal, Fraction])
def test_weights_add_up_as_they_are_written(number):
    weights = {"a": number("0.1"), "b": number("0.2")}
    assert wildsets.count([("a", "b")], weights=weights, max_weight=number("0.3")) == 4
    assert wildsets.count([("a", "b")], weights=weights, max_weight=number("0.2999999999")) == 3
    assert wildsets.count([("a", "b")], weights=weights, max_weight=number("1e300")) == 4


@pytest.mark.parametrize("method", ["auto", "rejection"])
def test_samples_are_uniform(method):
    graph = GRAPHS["grid"]
    family = members(graph, "metric")
    drawn = Counter(wildsets.sample(graph, 1000 * len(family), seed=1, method=method))
    assert drawn.keys() == family
    chi_squared = sum((times - 1000) ** 2 / 1000 for times in drawn.values())
    assert abs(chi_squared - len(family)) < 4 * math.sqrt(2 * len(family))


def test_a_seed_fixes_the_sample_as_on_the_command_line(cli):
    path = EXAMPLES / "grid-6.edges"
    lines = cli("sample", path, "-n", 20, "--seed", 7, "--size", 9).stdout.splitlines()
    for threads in (1, 3):
        assert wildsets.sample(path, 20, seed=7, size=9, threads=threads) == [set(x.split()) for x in lines]
    assert wildsets.sample(path, 0) == []

    random.seed(1)
    first, second = wildsets.sample(path, 5), wildsets.sample(path, 5)
    random.seed(1)
    assert wildsets.sample(path, 5) == first != second


def test_estimates_are_exact_only_for_a_short_search():
    short = wildsets.estimate(EXAMPLES / "paper.edges", time_limit=600)
    assert short.exact and short.sets == wildsets.Guess(47, (47, 47))
    long = wildsets.estimate(ENDLESS, time_limit=2, seed=1, threads=1)
    assert not long.exact and long.probes > 0 and long.sets.value >= long.rows.value > 0


def test_sizes_are_estimated_only_when_asked():
    path = EXAMPLES / "paper.edges"
    assert wildsets.estimate(path, time_limit=600).by_size == ()
    sizes = wildsets.estimate(path, time_limit=600, by_size=True).by_size
    assert [size.interval for size in sizes] == [(sets, sets) for sets in wildsets.count_by_size(path)]


def test_graphs_and_rows_can_go_to_other_processes():
    graph = wildsets.Graph(GRAPHS["grid"])
    rows = set(wildsets.rows(graph, max_size=3))
    graph_again, rows_again = pickle.loads(pickle.dumps((graph, rows)))
    assert set(wildsets.rows(graph_again, max_size=3)) == rows_again == rows
