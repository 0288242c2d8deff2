"""The attributes of a graph's vertices and edges, wherever the graph comes from."""

from __future__ import annotations

import os
from typing import Any

from . import _core

_PATHS = (str, bytes, os.PathLike)


def of_vertices(source: Any, name: str) -> list[Any]:
    """The attribute of each vertex, in the order of `Graph(source)`."""
    values: list[Any]
    if isinstance(source, _PATHS):
        values = _core.read_scores(os.fsdecode(source), name, None)[0]
    elif _is(source, "networkx"):
        values = [value for _, value in source.nodes(data=name)]
    elif _is(source, "igraph"):
        values = source.vs[name] if name in source.vertex_attributes() else [None] * source.vcount()
    else:
        raise _unknown("scores")
    if values and all(value is None for value in values):
        raise ValueError(f"no vertex has the attribute {name!r}")
    return values


def of_edges(source: Any, vertices: tuple[Any, ...], name: str) -> list[tuple[tuple[Any, Any], Any]]:
    """The ends and the attribute of each edge that has it, but for loops."""
    edges: list[tuple[Any, Any, Any]]
    if isinstance(source, _PATHS):
        _, listed = _core.read_scores(os.fsdecode(source), None, name)
        edges = [(vertices[u], vertices[v], value) for u, v, value in listed]
    elif _is(source, "networkx"):
        edges = list(source.edges(data=name))
    elif _is(source, "igraph"):
        edges = [(vertices[e.source], vertices[e.target], e.attributes().get(name)) for e in source.es]
    else:
        raise _unknown("edge_scores")
    if edges and all(value is None for _, _, value in edges):
        raise ValueError(f"no edge has the attribute {name!r}")
    return [((u, v), value) for u, v, value in edges if value is not None and u != v]


def _is(source: Any, library: str) -> bool:
    kinds = type(source).__mro__
    return any((kind.__module__.partition(".")[0], kind.__name__) == (library, "Graph") for kind in kinds)


def _unknown(keyword: str) -> TypeError:
    return TypeError(f"{keyword} can name an attribute only of a file, or of a networkx or igraph graph")
