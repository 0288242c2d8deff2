"""The graphs of other libraries, as vertices and edges. None of those libraries is imported."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from typing import Any

from . import _arrays
from ._outline import Outline, edge_list, neighbours


def outline(source: Any) -> Outline:
    """Tells a library by the modules of the class and its bases, so subclasses work too."""
    for kind in type(source).__mro__:
        convert = _LIBRARIES.get((kind.__module__.partition(".")[0], kind.__name__))
        if convert:
            return convert(source)
    # networkx's `G.edges` is a Mapping and a Set.
    if isinstance(source, Mapping) and not isinstance(source, Set):
        return neighbours(source)
    if not isinstance(source, Iterable):
        raise TypeError(
            "expected a networkx, igraph, rustworkx or Sage graph, a list of edges, a dict of neighbours, "
            f"a matrix, a pandas table or a path, not {type(source).__name__}"
        )
    return edge_list(source)


def _networkx(graph: Any) -> Outline:
    return _positioned(list(graph), graph.edges(), graph.is_directed())


def _sage(graph: Any) -> Outline:
    return _positioned(list(graph), graph.edge_iterator(labels=False), graph.is_directed())


def _igraph(graph: Any) -> Outline:
    # `Graph.from_networkx` keeps the nodes under the second key.
    labels = (graph.vs[key] for key in ("name", "_nx_name") if key in graph.vertex_attributes())
    vertices = next(filter(_can_name, labels), range(graph.vcount()))
    return Outline(vertices, graph.get_edgelist(), graph.is_directed())


def _rustworkx(graph: Any, directed: bool) -> Outline:
    by_index = _positioned(list(graph.node_indices()), graph.edge_list(), directed)
    payloads = [graph[index] for index in by_index.vertices]
    return by_index._replace(vertices=payloads) if _can_name(payloads) else by_index


_LIBRARIES: dict[tuple[str, str], Callable[[Any], Outline]] = {
    ("networkx", "Graph"): _networkx,
    ("sage", "GenericGraph"): _sage,
    ("igraph", "Graph"): _igraph,
    ("rustworkx", "PyGraph"): lambda graph: _rustworkx(graph, directed=False),
    ("rustworkx", "PyDiGraph"): lambda graph: _rustworkx(graph, directed=True),
    ("numpy", "ndarray"): _arrays.array,
    ("scipy", "sparray"): _arrays.sparse,
    ("scipy", "spmatrix"): _arrays.sparse,
    ("pandas", "DataFrame"): _arrays.data_frame,
}


def _positioned(vertices: list[Any], edges: Iterable[tuple[Any, Any]], directed: bool) -> Outline:
    position = {vertex: i for i, vertex in enumerate(vertices)}
    return Outline(vertices, [(position[u], position[v]) for u, v in edges], directed)


def _can_name(labels: Sequence[Any]) -> bool:
    """Whether every vertex has a label of its own that can stand in a set."""
    try:
        return len(set(labels) - {None}) == len(labels)
    except TypeError:
        return False
