"""Vertices and edges, from Python's own containers."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from reprlib import repr as shortened
from typing import Any, NamedTuple


class Outline(NamedTuple):
    vertices: Sequence[Any]
    edges: list[tuple[int, int]]  # by position among the vertices
    directed: bool
    inferred: str = ""


def mirrored(vertices: Sequence[Any], arcs: list[tuple[int, int]]) -> Outline:
    """The entries of a matrix, which is directed unless it is symmetric."""
    return Outline(vertices, arcs, directed=set(arcs) != {(v, u) for u, v in arcs})


def edge_list(edges: Iterable[Any]) -> Outline:
    position: dict[Any, int] = {}
    pairs = [
        (position.setdefault(u, len(position)), position.setdefault(v, len(position)))
        for u, v in map(_ends, edges)
    ]
    return Outline(list(position), pairs, directed=False)


def neighbours(source: Mapping[Any, Any]) -> Outline:
    """Each vertex with a collection of its neighbours. An edge may be listed from one end or from both."""
    position = {vertex: i for i, vertex in enumerate(source)}
    lists = [_listed(vertex, around) for vertex, around in source.items()]
    # A dict that gives every pair a number is a matrix, with or without its diagonal.
    is_matrix = all(isinstance(row, Mapping) and len(row) + 1 >= len(source) for row in source.values())
    edges = []
    for u, (listed, around) in enumerate(zip(lists, source.values())):
        for neighbour in listed:
            if not isinstance(neighbour, Hashable) or _is_weighted(neighbour, source):
                raise TypeError(f"expected a neighbour without a weight, not {shortened(neighbour)}")
            v = position.setdefault(neighbour, len(position))
            if not (is_matrix and _is_gap(around[neighbour])):
                edges.append((u, v))
    is_even = len(source) > 1 and len(set(map(len, lists))) == 1
    if is_even and lists[0] and not any(neighbour in source for listed in lists for neighbour in listed):
        raise ValueError(
            "no key is listed under another, so this may be a table (pass the pairs of its ends), or the "
            "neighbours of one side of a bipartite graph (add the other side's keys, with empty lists)"
        )
    if is_even and len(lists[0]) == len(source) > 2 and all(x in (0, 1) for row in lists for x in row):
        raise ValueError("these lists are the rows of a matrix, not neighbours: pass them as a NumPy array")
    return Outline(list(position), edges, directed=False)


def _is_collection(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, (str, bytes))


def _listed(vertex: Any, around: Any) -> list[Any]:
    if not _is_collection(around):
        raise TypeError(f"expected a collection of neighbours under {vertex!r}, not {shortened(around)}")
    return list(around)


def _is_weighted(neighbour: Any, keys: Mapping[Any, Any]) -> bool:
    return isinstance(neighbour, tuple) and neighbour not in keys and any(part in keys for part in neighbour)


def _is_gap(entry: Any) -> bool:
    return entry is None or (hasattr(entry, "__float__") and not 0 < abs(float(entry)) < float("inf"))


def _ends(edge: Any) -> tuple[Any, Any]:
    # Only a tuple may carry a weight, a key or a label: a list of three is more likely a row of a matrix.
    if isinstance(edge, tuple) and len(edge) == 3:
        return edge[0], edge[1]
    ends = tuple(edge) if _is_collection(edge) and not isinstance(edge, Mapping) else ()
    if len(ends) != 2:
        raise TypeError(f"an edge is a pair of vertices, not {shortened(edge)}")
    return ends[0], ends[1]
