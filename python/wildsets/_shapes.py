"""Counts by shape and by orbit."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

from . import _core
from ._graph import Graph, GraphLike
from ._keywords import CountKeywords, Family, resolve

if TYPE_CHECKING:
    from os import PathLike

    from typing_extensions import Unpack


class Shape(NamedTuple):
    """An isomorphism class of graphs, with its edges on the vertices 0, 1 and so on.

    `graphlet` is its number among Pržulj's G0 to G29, and `name` its usual name, where it has them.
    """

    graph6: str
    vertices: int
    edges: tuple[tuple[int, int], ...]
    graphlet: int | None
    name: str | None


def count_by_shape(
    graph: GraphLike,
    family: Family = "metric",
    *,
    checkpoint: str | PathLike[str] | None = None,
    **keywords: Unpack[CountKeywords],
) -> dict[Shape, int]:
    """For each shape that occurs, the number of sets that induce it. Sets may have up to 8 vertices.

    `checkpoint` is as for `count`. `help(wildsets)` lists the keywords.
    """
    found = _core.by_shape(*resolve(Graph(graph), family, keywords, CountKeywords), checkpoint)
    return {
        Shape(graph6, n, tuple(edges), number, name): count for graph6, n, edges, number, name, count in found
    }


def count_by_orbit(
    graph: GraphLike,
    family: Family = "metric",
    *,
    checkpoint: str | PathLike[str] | None = None,
    **keywords: Unpack[CountKeywords],
) -> dict[Any, list[int]]:
    """For each vertex, the number of sets in which it lies in each orbit, in ORCA's order.

    Sets may have up to 5 vertices. That gives 73 orbits, and 4 gives 15. `checkpoint` is as for `count`.
    `help(wildsets)` lists the keywords.
    """
    prepared = Graph(graph)
    lines = _core.by_orbit(*resolve(prepared, family, keywords, CountKeywords), checkpoint)
    return dict(zip(prepared.vertices, lines))
