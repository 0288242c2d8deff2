"""Questions about a whole family."""

from __future__ import annotations

import random
from functools import partial
from os import PathLike
from typing import TYPE_CHECKING, Any

from . import _core
from ._graph import Graph, GraphLike
from ._keywords import CountKeywords, Family, LocalKeywords, SearchKeywords, resolve, whole
from ._results import Estimate, Guess, Row, SweepCost

if TYPE_CHECKING:
    from os import PathLike
from typing_extensions import Unpack


def count(
    graph: GraphLike,
    family: Family = "metric",
    *,
    checkpoint: str | PathLike[str] | None = None,
    **keywords: Unpack[CountKeywords],
) -> int:
    """The exact number of sets in a family. The empty set counts, unless `min_size` is 1 or more.

    With `checkpoint`, the same call continues a count that was stopped or killed. `help(wildsets)` lists the
    keywords.
    """
    if checkpoint is not None:
        return sum(count_by_size(graph, family, checkpoint=checkpoint, **keywords))
    return _core.count(*resolve(Graph(graph), family, keywords, CountKeywords))


def count_by_size(
    graph: GraphLike,
    family: Family = "metric",
    *,
    checkpoint: str | PathLike[str] | None = None,
    **keywords: Unpack[CountKeywords],
) -> list[int]:
    """The number of sets of each size, indexed from 0 to `max_size` or the number of vertices.

    `checkpoint` is as for `count`. `help(wildsets)` lists the keywords.
    """
    return _core.by_size(*resolve(Graph(graph), family, keywords, CountKeywords), checkpoint)


def count_by_vertex(
    graph: GraphLike, family: Family = "metric", **keywords: Unpack[CountKeywords]
) -> dict[Any, int]:
    """For each vertex, the number of sets that hold it.

    `help(wildsets)` lists the keywords.
    """
    prepared = Graph(graph)
    return dict(zip(prepared.vertices, _core.by_vertex(*resolve(prepared, family, keywords, CountKeywords))))


def rows(
    graph: GraphLike, family: Family = "metric", **keywords: Unpack[SearchKeywords]
) -> _core.Stream[Row]:
    """A lazy iterator over disjoint rows that make up a family. With `threads=1` their order is fixed.

    The search stops when the iterator is freed, or by its `close()`. `help(wildsets)` lists the keywords.
    """
    prepared = Graph(graph)
    plan, settings = resolve(prepared, family, keywords, SearchKeywords)
    return _core.rows(plan, settings, prepared.vertices, partial(Row, plan.window))


def sets(
    graph: GraphLike, family: Family = "metric", **keywords: Unpack[SearchKeywords]
) -> _core.Stream[frozenset[Any]]:
    """A lazy iterator over the sets of a family, each once. With `threads=1` their order is fixed.

    The search stops when the iterator is freed, or by its `close()`. `help(wildsets)` lists the keywords.
    """
    prepared = Graph(graph)
    return _core.sets(*resolve(prepared, family, keywords, SearchKeywords), prepared.vertices)


def sample(
    graph: GraphLike,
    n: int = 1,
    family: Family = "metric",
    *,
    seed: int | None = None,
    **keywords: Unpack[CountKeywords],
) -> list[frozenset[Any]]:
    """A list of `n` sets, drawn exactly uniformly and independently, so one may come twice.

    A seed gives the same sample on any number of threads and through a head. Without one, a seed is taken
    from the `random` module. `help(wildsets)` lists the keywords.
    """
    prepared = Graph(graph)
    plan, settings = resolve(prepared, family, keywords, CountKeywords)
    return list(_core.sample(plan, settings, prepared.vertices, whole("n", n), _seed(seed)))


def estimate(
    graph: GraphLike,
    family: Family = "metric",
    *,
    time_limit: float = 5.0,
    seed: int | None = None,
    by_size: bool = False,
    **keywords: Unpack[LocalKeywords],
) -> Estimate:
    """The likely sets, rows and running time of a search, from probing it here for `time_limit` seconds.

    With `by_size`, the sets of each size are estimated too. `help(wildsets)` lists the keywords.
    """
    plan, settings = resolve(Graph(graph), family, keywords, LocalKeywords)
    found = _core.estimate(plan, settings, time_limit, _seed(seed), bool(by_size))
    members, final, seconds, probes, exact, sizes, sweep = found
    time, each = Guess(*seconds) if seconds else None, tuple(Guess(*size) for size in sizes)
    cost = SweepCost(*sweep) if sweep else None
    return Estimate(Guess(*members), Guess(*final), time, probes, exact, each, cost)


def _seed(seed: int | None) -> int:
    return random.getrandbits(64) if seed is None else whole("seed", seed, most=2**64 - 1)
