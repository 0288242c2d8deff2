"""Saved rows, merged parts and reports, as the command writes them."""

from __future__ import annotations

from collections.abc import Iterable
from os import PathLike
from typing import TYPE_CHECKING, Literal

from . import _core
from ._graph import Graph, GraphLike
from ._keywords import CountKeywords, Family, TimedKeywords, resolve, settings, whole
from ._results import Totals

if TYPE_CHECKING:
    from typing_extensions import Unpack

Style = Literal["text", "json", "csv", "sparse"]


def save_rows(
    graph: GraphLike,
    output: str | PathLike[str],
    family: Family = "metric",
    *,
    style: Style = "text",
    checkpoint: str | PathLike[str] | None = None,
    **keywords: Unpack[TimedKeywords],
) -> Totals:
    """Writes the rows to the file `output`, as `wildsets rows` does. Each vertex is named by its `str`.

    With `checkpoint`, the same call continues a search that was stopped or killed. `help(wildsets)` lists the
    keywords.
    """
    named = Graph(graph)._named()
    return Totals(
        *_core.save_rows(*resolve(named, family, keywords, TimedKeywords), output, style, checkpoint)
    )


def merge(
    parts: Iterable[str | PathLike[str]], output: str | PathLike[str], *, style: Style | None = None
) -> None:
    """Joins the files of all parts into `output`, in their own style unless one is given.

    Raises ValueError if a part is missing, repeated, partial or of another job.
    """
    if isinstance(parts, (str, bytes, PathLike)):
        raise TypeError(f"merge takes a collection of paths, such as [{parts!r}]")
    _core.merge(settings({}), list(parts), output, style)


def report(
    graph: GraphLike,
    family: Family = "metric",
    *,
    name: str = "a graph",
    top: int = 25,
    limit: int | None = None,
    svg: bool = False,
    shapes: int | None = None,
    **keywords: Unpack[CountKeywords],
) -> str:
    """The HTML page of `wildsets report` on the graph called `name`; or with `svg`, its largest row alone.

    It shows the `top` largest of about the first `limit` rows, and the shapes of up to `shapes` vertices: up
    to 5 by default, and none for 0. `help(wildsets)` lists the keywords.
    """
    top, limit = whole("top", top, 1, 1000), None if limit is None else whole("limit", limit, 1)
    limits = limit, None if shapes is None else whole("shapes", shapes, 0, 8)
    return _core.report(
        *resolve(Graph(graph)._named(), family, keywords, CountKeywords), name, top, limits, bool(svg)
    )
