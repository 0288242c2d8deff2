"""A graph, with the user's own object for each vertex."""

from __future__ import annotations

import os
import sys
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

from . import _core
from ._sources import outline

# Naming the classes of networkx, igraph, rustworkx and Sage would make type checkers need them all.
GraphLike = Any


class Graph:
    """An undirected simple graph, converted once for many questions.

    `source` is a networkx, igraph, rustworkx or Sage graph, a list of edges, a dict of neighbours, a NumPy
    or SciPy adjacency matrix, a pandas table, or the path of a file that holds one graph. Directions, loops,
    repeated edges and edge weights are dropped.
    """

    __slots__ = ("_compiled", "_position", "_vertices")

    _compiled: _core.Graph
    _position: dict[Any, int]
    _vertices: tuple[Any, ...]

    def __init__(self, source: GraphLike) -> None:
        if isinstance(source, (str, bytes, os.PathLike)):
            source = _only_graph(os.fsdecode(source))
        if isinstance(source, Graph):
            self._compiled = source._compiled
            self._position, self._vertices = source._position, source._vertices
            return
        vertices, edges, directed, inferred = outline(source)
        if inferred:
            _warn(inferred)
        if directed:
            _warn("the graph is directed, and its edges are taken as undirected")
        self._fill(_core.Graph(len(vertices), edges), vertices)

    @property
    def vertices(self) -> tuple[Any, ...]:
        """The vertices, in the order of the source."""
        return self._vertices

    @property
    def edges(self) -> list[tuple[Any, Any]]:
        """Each edge once."""
        return [(self._vertices[u], self._vertices[v]) for u, v in self._compiled.edges()]

    def __repr__(self) -> str:
        return f"<wildsets.Graph of {len(self._vertices)} vertices and {len(self.edges)} edges>"

    def __getstate__(self) -> tuple[tuple[Any, ...], list[tuple[int, int]]]:
        return self._vertices, self._compiled.edges()

    def __setstate__(self, state: tuple[tuple[Any, ...], list[tuple[int, int]]]) -> None:
        vertices, edges = state
        self._fill(_core.Graph(len(vertices), edges), vertices)

    def _fill(self, core: _core.Graph, vertices: Iterable[Any]) -> None:
        self._compiled, self._vertices = core, tuple(vertices)
        self._position = {vertex: i for i, vertex in enumerate(self._vertices)}

    def _named(self) -> Graph:
        """The same graph, whose vertices go by their `str` in files and pictures."""
        names, named = list(map(str, self._vertices)), Graph(self)
        if len(set(names)) < len(names):
            raise ValueError(
                f"two vertices are written as {Counter(names).most_common(1)[0][0]!r}: rename one"
            )
        named._compiled = self._compiled.named(names)
        return named

    def _positions(self, argument: str, vertices: Iterable[Any]) -> list[int]:
        if isinstance(vertices, (str, bytes)) or not isinstance(vertices, Iterable):
            raise TypeError(f"{argument} takes a collection of vertices, such as [{vertices!r}]")
        positions = []
        for vertex in vertices:
            if vertex not in self._position:
                hint = f", but {str(vertex)!r} is" if str(vertex) in self._position else ""
                raise ValueError(f"{argument}: {vertex!r} is not a vertex of the graph{hint}")
            positions.append(self._position[vertex])
        return positions


def read(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    encoding: str | None = None,
    header: bool | None = None,
    columns: tuple[str | int, str | int] | None = None,
    delimiter: str | None = None,
    tie_column: str | int | None = None,
    every_row: bool = False,
    sheet: str | int | None = None,
) -> Iterator[Graph]:
    """The graphs of a file, read as they are needed. Their vertices are strings.

    Whatever is not given is told from the file. `header`, `columns` and `delimiter` describe a table: whether
    its first row is a header, which two columns hold the edges (by heading, or by number from 1), and the
    character that parts its cells. A zero in `tie_column` means that the row is no edge, and with `every_row`
    no column means that. `sheet` is that of a workbook, by name or by number from 1.
    """
    if isinstance(columns, str):
        raise TypeError('columns takes a pair, such as (2, 3) or ("from", "to")')
    if every_row and tie_column is not None:
        raise ValueError("every_row cannot go with tie_column")
    keywords = {
        "format": format,
        "encoding": encoding,
        "header": header,
        "columns": None if columns is None else [str(column) for column in columns],
        "delimiter": delimiter,
        "tie_column": None if tie_column is None else str(tie_column),
        "every_row": every_row,
        "sheet": None if sheet is None else str(sheet),
    }
    warned = False

    def convert(loaded: tuple[_core.Graph, str | None]) -> Graph:
        nonlocal warned
        core, warning = loaded
        # A stream would repeat its warning for every graph.
        if warning and not warned:
            warned = True
            _warn(warning)
        graph = Graph.__new__(Graph)
        graph._fill(core, core.names())
        return graph

    return map(convert, _core.Reader(path, keywords))


def _only_graph(path: str) -> Graph:
    graphs = read(path)
    first = next(graphs, None)
    if first is None or next(graphs, None) is not None:
        raise ValueError(f"{path} does not hold exactly one graph: loop over wildsets.read(path)")
    return first


def _warn(message: str) -> None:
    """Blames the nearest line outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_globals.get("__package__") == __package__ and frame.f_back:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
