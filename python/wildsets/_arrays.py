"""NumPy arrays, SciPy's sparse matrices and pandas tables. Whoever has one has loaded NumPy already."""

from __future__ import annotations

import re
import sys
from typing import Any

from . import _core
from ._outline import Outline, edge_list, mirrored


def array(source: Any) -> Outline:
    """Two columns are the ends of edges, and a square is an adjacency matrix."""
    if source.ndim != 2:
        return edge_list(source)
    rows, columns = source.shape
    values = _plain(source)
    # As edges, a symmetric 2 by 2 of zeros and ones would be two loops, or one edge twice.
    if columns == 2 and not (rows == 2 and _is_binary(values) and values[0, 1] == values[1, 0]):
        return edge_list(source if type(source).__name__ == "ndarray" else source.tolist())
    if rows != columns or values.dtype.kind not in "biufO":
        raise ValueError(
            f"an array of {rows} by {columns} is neither a square of numbers nor a list of pairs: "
            "pass the two columns of the ends, as array[:, :2] or array.T"
        )
    values = values.astype(float) if values.dtype.kind == "O" else values
    if rows == 3 and values.diagonal().any() and not _is_binary(values) and (values != values.T).any():
        raise ValueError(
            "this array may be three weighted edges (pass array[:, :2]), or a matrix (pass array != 0)"
        )
    return _matrix(list(range(rows)), values)


def sparse(source: Any) -> Outline:
    if len(source.shape) != 2 or source.shape[0] != source.shape[1]:
        raise ValueError(f"an adjacency matrix is square, but this has the shape {source.shape}")
    entries = source.tocoo(copy=True)
    entries.sum_duplicates()
    kept = _is_tie(entries.data)
    arcs = list(zip(entries.row[kept].tolist(), entries.col[kept].tolist()))
    return mirrored(range(source.shape[0]), arcs)


def data_frame(table: Any) -> Outline:
    """An adjacency matrix if the rows have the labels of the columns, or else whatever its CSV is."""
    labels, has_names = list(table.columns), table.index.dtype.kind not in "iu"
    is_square = len(table) == len(labels) == len(set(labels)) and set(table.index) == set(labels)
    if is_square and not has_names and labels == list(table.index) == list(range(len(labels))):
        return array(table.to_numpy(na_value=0) if len(labels) > 2 else table.to_numpy())
    if is_square:
        return _matrix(labels, table.loc[labels].to_numpy(dtype=float, na_value=0))
    if len(labels) == 2 and table.index.names == [None]:
        return _rows(table, [0, 1], None)
    if has_names or table.index.names != [None]:
        table = table.reset_index(allow_duplicates=True)
    return _as_saved(table)


def _as_saved(table: Any) -> Outline:
    """Lets the reader of files choose the columns, and takes the vertices from the table itself."""
    try:
        graph, ends, tie, notes = _core.read_table(table.to_csv(index=False, lineterminator="\n"))
    except ValueError as error:
        advice = "Pass just the ends of the edges, as table[[a, b]].to_numpy()"
        raise ValueError(f"{_without_flags(str(error))}. {advice}") from None
    if ends is None or ends[0] == ends[1]:
        known = {str(label): label for label in (*table.iloc[:, 0], *table.columns)}
        outline = Outline([known.get(name, name) for name in graph.names()], graph.edges(), directed=False)
    else:
        outline = _rows(table, ends, tie)
    return outline._replace(inferred=_without_flags("; ".join(notes)))


def _without_flags(message: str) -> str:
    return re.sub(r" \(--[^)]*\)|: name them with --.*", "", message)


def _rows(table: Any, ends: list[int], tie: int | None) -> Outline:
    """A row with a missing end, or with a zero in the column `tie`, keeps its vertices but is no edge."""
    position: dict[Any, int] = {}
    edges = []
    sources, targets = (table.iloc[:, end] for end in ends)
    ties = [True] * len(table) if tie is None else _core.are_ties(list(map(str, table.iloc[:, tie])))
    for u, v, has_u, has_v, is_tie in zip(sources, targets, sources.notna(), targets.notna(), ties):
        places = [position.setdefault(end, len(position)) for end, has in ((u, has_u), (v, has_v)) if has]
        if len(places) == 2 and is_tie:
            edges.append((places[0], places[1]))
    return Outline(list(position), edges, directed=False)


def _plain(source: Any) -> Any:
    """Without the operators of `numpy.matrix`, and with zeros for what is masked."""
    return sys.modules["numpy"].asarray(source.filled(0) if hasattr(source, "filled") else source)


def _is_binary(values: Any) -> bool:
    return values.dtype.kind in "biufO" and bool(((values == 0) | (values == 1)).all())


def _is_tie(values: Any) -> Any:
    """As in a file, NaN and infinite distances are no edges."""
    return (values != 0) & sys.modules["numpy"].isfinite(values)


def _matrix(vertices: list[Any], values: Any) -> Outline:
    rows, columns = _is_tie(values).nonzero()
    return mirrored(vertices, list(zip(rows.tolist(), columns.tolist())))
