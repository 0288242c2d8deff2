"""The members with the best scores."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from typing import TYPE_CHECKING, Any, NamedTuple, SupportsFloat

from . import _attributes, _core
from ._graph import Graph, GraphLike
from ._keywords import Family, TimedKeywords, resolve, whole

if TYPE_CHECKING:
    from typing_extensions import Unpack

_MAX_TOP = 1_000_000


class Scored(NamedTuple):
    """A set and its exact score."""

    score: Decimal
    set: frozenset[Any]


@dataclass(frozen=True)
class Best:
    """The best sets that a search has found."""

    sets: tuple[Scored, ...]
    """The best first. They are fewer than `top` if there are no more."""
    optimal: bool
    """Whether they are proven to be the best, as they are unless `time_limit` ran out."""
    bound: Decimal | None
    """No set has a better score. None if there is proven to be no set."""


def best(
    graph: GraphLike,
    family: Family = "metric",
    *,
    scores: Mapping[Any, SupportsFloat] | str | None = None,
    edge_scores: Mapping[Any, SupportsFloat] | str | None = None,
    top: int = 1,
    minimize: bool = False,
    **keywords: Unpack[TimedKeywords],
) -> Best:
    """The `top` sets of a family with the highest scores, or with `minimize` the lowest.

    A set scores the sum over its vertices and over the edges that it induces. `scores` maps every vertex to a
    number, and `edge_scores` maps some pairs of vertices. Either may be the name of an attribute of the
    graph, or of its file. Numbers are added exactly, as they print. Without `scores` a vertex scores 1, or 0
    if there are `edge_scores`. Of two sets with equal scores the smaller is better, and then the one that
    holds the first vertex in which they differ.

    When `time_limit` runs out, the answer has the best sets so far and a proven bound. `help(wildsets)` lists
    the keywords.
    """
    prepared = Graph(graph)
    plan, settings = resolve(prepared, family, keywords, TimedKeywords, for_best=True)
    of_vertices = of_edges = None
    if isinstance(scores, str):
        scores = dict(zip(prepared.vertices, _attributes.of_vertices(graph, scores)))
    if scores is not None:
        of_vertices = _of_vertices(prepared, scores)
    if isinstance(edge_scores, str):
        of_edges = _of_edges(prepared, _attributes.of_edges(graph, prepared.vertices, edge_scores))
    elif edge_scores is not None:
        of_edges = _of_edges(prepared, _mapping("edge_scores", edge_scores).items())
    wanted = whole("top", top, 1, _MAX_TOP)
    sets, optimal, bound = _core.best(plan, settings, of_vertices, of_edges, wanted, bool(minimize))
    scored = (Scored(Decimal(score), frozenset(prepared.vertices[v] for v in held)) for score, held in sets)
    return Best(tuple(scored), optimal, None if bound is None else Decimal(bound))


def _mapping(name: str, scores: Any) -> Any:
    if not hasattr(scores, "items"):
        raise TypeError(
            f"{name} must be a mapping or the name of an attribute, not a {type(scores).__name__}"
        )
    return scores


def _of_vertices(graph: Graph, scores: Mapping[Any, Any]) -> list[str]:
    _mapping("scores", scores)
    for vertex in graph.vertices:
        if vertex not in scores:
            raise ValueError(f"scores lacks the vertex {vertex!r}")
    return [_decimal(vertex, scores[vertex]) for vertex in graph.vertices]


def _of_edges(graph: Graph, scores: Iterable[tuple[Any, Any]]) -> list[tuple[int, int, str]]:
    edges = set(graph._compiled.edges())
    found: dict[tuple[int, ...], str] = {}
    for pair, score in scores:
        ends = tuple(sorted(graph._positions("edge_scores", pair)))
        if ends not in edges:
            raise ValueError(f"edge_scores: {pair!r} is not an edge of the graph")
        exact = _decimal(pair, score)
        if Decimal(found.setdefault(ends, exact)) != Decimal(exact):
            raise ValueError(f"edge_scores: the edge {pair!r} has two scores")
    return [(ends[0], ends[1], score) for ends, score in found.items()]


def _decimal(owner: Any, number: Any) -> str:
    """The number as it prints, so that 0.1 and 0.2 together score 0.3."""
    try:
        if Decimal(str(number)).is_finite():
            return str(Decimal(str(number)))
    except InvalidOperation:
        pass
    raise ValueError(f"the score of {owner!r} must be a finite decimal, not {number!r}")
