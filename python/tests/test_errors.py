"""Mistakes raise ordinary exceptions that name the cause, and do so at the call."""

import networkx as nx
import pytest

import wildsets
from support import ENDLESS, EXAMPLES

EDGE = [("a", "b")]


@pytest.mark.parametrize("function", [wildsets.count, wildsets.rows, wildsets.sets, wildsets.sample])
@pytest.mark.parametrize(
    ("keywords", "exception", "message"),
    [
        ({"family": "round"}, ValueError, "choose metric"),
        ({"engine": "steam"}, ValueError, "unknown engine"),
        ({"maxsize": 1}, TypeError, "'maxsize': choose from min_size, max_size"),
        ({"min_size": -1}, ValueError, "min_size must be at least 0"),
        ({"size": 1.5}, TypeError, "size must be an integer"),
        ({"min_size": 2, "max_size": 1}, ValueError, "above the greatest"),
        ({"size": 1, "max_size": 1}, ValueError, "size cannot go with"),
        ({"include": "ab"}, TypeError, "collection of vertices"),
        ({"exclude": ["z"]}, ValueError, "exclude: 'z' is not a vertex"),
        ({"include": ["b"], "exclude": ["b"]}, ValueError, "'b' is both"),
        ({"max_weight": 1}, ValueError, "go together"),
        ({"weights": [1, 1], "max_weight": 1}, TypeError, "map each vertex"),
        ({"weights": {"a": 1}, "max_weight": 1}, ValueError, "lacks the vertex 'b'"),
        ({"weights": {"a": 1, "b": 0}, "max_weight": 1}, ValueError, "'b' must be positive"),
        ({"weights": {"a": 1, "b": float("nan")}, "max_weight": 1}, ValueError, "finite"),
        ({"weights": {"a": 1e30, "b": 1e-30}, "max_weight": 1}, ValueError, "38 digits"),
        ({"threads": 0}, ValueError, "threads must be at least 1"),
        ({"token_file": "token"}, ValueError, "need head"),
    ],
)
def test_a_bad_keyword(function, keywords, exception, message):
    with pytest.raises(exception, match=message):
        function(EDGE, **keywords)


def test_limits():
    with pytest.raises(TimeoutError):
        wildsets.count(ENDLESS, time_limit=0.05)
    with pytest.raises(TimeoutError):
        wildsets.sample(EDGE, 10**15, method="sweep", time_limit=0.05)
    with pytest.raises(ValueError, match="seconds"):
        wildsets.count(EDGE, time_limit=-1)
    with pytest.raises(TypeError, match="time_limit"):
        wildsets.rows(EDGE, time_limit=1)
    with pytest.raises(MemoryError):
        wildsets.count(ENDLESS, method="sweep", memory=10**6)
    with pytest.raises(ValueError, match="max_size=5"):
        wildsets.count(nx.cycle_graph(100_000))


def test_rejection_gives_no_count_and_no_large_sets():
    with pytest.raises(ValueError, match="no count"):
        wildsets.count(EDGE, method="rejection")
    with pytest.raises(ValueError, match="a lower max_size"):
        wildsets.sample(nx.cycle_graph(100), method="rejection")


def test_a_sample_that_waits_long_for_its_count_says_why(caplog):
    with pytest.raises(TimeoutError):
        wildsets.sample(EXAMPLES / "grid-20.edges", family="connected", memory=10**7, threads=1, time_limit=3)
    assert "a lower max_size" in caplog.text


def test_there_is_nothing_to_draw_from_an_empty_family():
    with pytest.raises(ValueError, match="no set matches"):
        wildsets.sample(EDGE, size=3)


@pytest.mark.parametrize("vertex", ["ab", 1])
def test_a_row_holds_sets_and_not_vertices(vertex):
    with pytest.raises(TypeError, match="holds sets"):
        _ = vertex in next(wildsets.rows(EDGE))


def test_a_verdict_is_neither_true_nor_false():
    with pytest.raises(TypeError, match="three families"):
        bool(wildsets.check(EDGE, ["a"]))
