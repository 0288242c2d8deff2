"""The keywords that the functions share, checked and resolved."""

from __future__ import annotations

import math
import operator
import sys
from collections.abc import Iterable, Mapping
from fractions import Fraction
from os import PathLike
from typing import Any, Literal, SupportsFloat, SupportsIndex, TypedDict

from . import _core
from ._graph import Graph

Family = Literal["metric", "convex", "connected", "accessible"]

_MAX_THREADS = 4096
_MAX_PARTS = 100_000


class QueryKeywords(TypedDict, total=False):
    min_size: int | None
    max_size: int | None
    size: int | None
    include: Iterable[Any] | None
    exclude: Iterable[Any] | None
    weights: Mapping[Any, SupportsFloat] | None
    max_weight: SupportsFloat | None
    engine: Literal["default", "superclause"]


class LocalKeywords(QueryKeywords, total=False):
    threads: int | None


class SearchKeywords(LocalKeywords, total=False):
    head: str | None
    token_file: str | PathLike[str] | None
    tls_ca: str | PathLike[str] | None
    part: tuple[int, int] | None


class TimedKeywords(SearchKeywords, total=False):
    time_limit: float | None


class CountKeywords(TimedKeywords, total=False):
    method: Literal["auto", "rows", "sweep", "rejection"] | None
    memory: int | None


def resolve(
    graph: Graph, family: str, keywords: Mapping[str, Any], known: type, *, for_best: bool = False
) -> tuple[_core.Plan, _core.Settings]:
    """The plan and the settings. `keywords` may hold the fields of `known`. None means the default."""
    for name in keywords:
        if name not in known.__annotations__:
            raise TypeError(f"unexpected keyword {name!r}: choose from {', '.join(known.__annotations__)}")
    given = {name: value for name, value in keywords.items() if value is not None}
    checked = settings(given)
    return _plan(graph, family, given, for_best), checked


def whole(name: str, number: SupportsIndex, least: int = 0, most: int = sys.maxsize) -> int:
    """`number` as an int within its bounds. It may be numpy's or Sage's."""
    try:
        value = operator.index(number)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {number!r}") from None
    if not least <= value <= most:
        bound = f"at least {least}" if value < least else f"at most {most}"
        raise ValueError(f"{name} must be {bound}, not {value}")
    return value


def _plan(graph: Graph, family: str, given: dict[str, Any], for_best: bool) -> _core.Plan:
    sizes = {name: whole(name, given[name]) for name in ("size", "min_size", "max_size") if name in given}
    if "size" in sizes:
        if len(sizes) > 1:
            raise ValueError("size cannot go with min_size or max_size")
        sizes["min_size"] = sizes["max_size"] = sizes["size"]
    include = graph._positions("include", given.get("include", ()))
    exclude = graph._positions("exclude", given.get("exclude", ()))
    if both := set(include).intersection(exclude):
        raise ValueError(f"{graph.vertices[min(both)]!r} is both included and excluded")
    if ("weights" in given) != ("max_weight" in given):
        raise ValueError("weights and max_weight go together")
    weights = _weights(graph, given["weights"], given["max_weight"]) if "weights" in given else None
    window = sizes.get("min_size", 0), sizes.get("max_size")
    engine = given.get("engine", "default")
    return _core.Plan(graph._compiled, family, window, (include, exclude), weights, engine, for_best)


def settings(given: dict[str, Any]) -> _core.Settings:
    """Those of the `given` keywords that are no part of the query."""
    if "head" in given and "threads" in given:
        raise ValueError("threads cannot go with head: each satellite has its own")
    if "head" in given and "part" in given:
        raise ValueError("part cannot go with head, which shares out the work itself")
    if "head" not in given and given.keys() & {"token_file", "tls_ca"}:
        raise ValueError("token_file and tls_ca need head")
    return _core.Settings(
        whole("threads", given["threads"], 1, _MAX_THREADS) if "threads" in given else None,
        (given["head"], given.get("token_file"), given.get("tls_ca")) if "head" in given else None,
        _part(given["part"]) if "part" in given else None,
        given.get("method"),
        whole("memory", given["memory"]) if "memory" in given else None,
        given.get("time_limit"),
    )


def _part(part: Any) -> str:
    if not isinstance(part, (tuple, list)) or len(part) != 2:
        raise TypeError(f"part takes a pair, such as (0, 8) for the first of 8, not {part!r}")
    count = whole("the number of parts", part[1], 1, _MAX_PARTS)
    return f"{whole('the part', part[0], most=count - 1)}/{count}"


def _weights(graph: Graph, weights: Mapping[Any, Any], max_weight: Any) -> tuple[list[int], int]:
    """The weights and their bound, in a unit that makes every weight whole."""
    if not hasattr(weights, "keys"):
        raise TypeError(f"weights must map each vertex to a number, not be a {type(weights).__name__}")
    exact = []
    for vertex in graph.vertices:
        if vertex not in weights:
            raise ValueError(f"weights lacks the vertex {vertex!r}")
        exact.append(_exact(f"the weight of {vertex!r}", weights[vertex]))
        if exact[-1] <= 0:
            raise ValueError(f"the weight of {vertex!r} must be positive, not {weights[vertex]!r}")
    bound = _exact("max_weight", max_weight)
    if bound < 0:
        raise ValueError(f"max_weight must be at least 0, not {max_weight!r}")
    units = math.lcm(*(weight.denominator for weight in exact))
    each, most = [int(weight * units) for weight in exact], math.floor(min(bound, sum(exact)) * units)
    if max([most, *each]) >= 2**128:
        raise ValueError("the weights span more than 38 digits, so they cannot be added exactly: round them")
    return each, most


def _exact(name: str, number: Any) -> Fraction:
    """The number as it prints, so that 0.1 and 0.2 together weigh no more than 0.3."""
    try:
        return Fraction(str(number))
    except (ValueError, ZeroDivisionError):
        raise ValueError(f"{name} must be a finite number, not {number!r}") from None
