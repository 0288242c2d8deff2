from collections.abc import Callable, Sequence
from os import PathLike
from typing import Any, Generic, TypeVar, final

from typing_extensions import Self, TypeAlias

__all__ = [
    "VERSION",
    "Graph",
    "HeadError",
    "Plan",
    "Reader",
    "Settings",
    "Stream",
    "are_ties",
    "best",
    "by_orbit",
    "by_shape",
    "by_size",
    "by_vertex",
    "count",
    "count_row",
    "estimate",
    "merge",
    "read_scores",
    "read_table",
    "report",
    "rows",
    "sample",
    "save_rows",
    "sets",
]

_T = TypeVar("_T")
_Path: TypeAlias = str | PathLike[str]
_Vertices: TypeAlias = tuple[Any, ...]
_Guess: TypeAlias = tuple[_T, tuple[_T, _T] | None]

VERSION: str

class HeadError(RuntimeError): ...

@final
class Graph:
    def __new__(cls, vertices: int, edges: Sequence[tuple[int, int]]) -> Self: ...
    def named(self, names: Sequence[str]) -> Graph: ...
    def names(self) -> list[str]: ...
    def edges(self) -> list[tuple[int, int]]: ...
    def hull(self, members: Sequence[int]) -> list[int]: ...
    def check(self, members: Sequence[int]) -> tuple[int, list[int]]: ...

@final
class Reader:
    def __new__(cls, path: _Path, keywords: dict[str, Any]) -> Self: ...
    def __iter__(self) -> Self: ...
    def __next__(self) -> tuple[Graph, str | None]: ...

@final
class Plan:
    def __new__(
        cls,
        graph: Graph,
        family: str,
        sizes: tuple[int, int | None],
        fixed: tuple[Sequence[int], Sequence[int]],
        weights: tuple[Sequence[int], int] | None,
        engine: str,
        for_best: bool,
    ) -> Self: ...
    @property
    def window(self) -> tuple[int, int]: ...

@final
class Settings:
    def __new__(
        cls,
        threads: int | None,
        head: tuple[str, _Path | None, _Path | None] | None,
        part: str | None,
        method: str | None,
        memory: int | None,
        time_limit: float | None,
    ) -> Self: ...

@final
class Stream(Generic[_T]):
    def __iter__(self) -> Self: ...
    def __next__(self) -> _T: ...
    def close(self) -> None: ...

def count(plan: Plan, settings: Settings) -> int: ...
def by_size(plan: Plan, settings: Settings, checkpoint: _Path | None) -> list[int]: ...
def by_vertex(plan: Plan, settings: Settings) -> list[int]: ...
def by_shape(
    plan: Plan, settings: Settings, checkpoint: _Path | None
) -> list[tuple[str, int, list[tuple[int, int]], int | None, str | None, int]]: ...
def by_orbit(plan: Plan, settings: Settings, checkpoint: _Path | None) -> list[list[int]]: ...
def read_scores(
    path: _Path, of_vertices: str | None, of_edges: str | None
) -> tuple[list[str], list[tuple[int, int, str]]]: ...
def best(
    plan: Plan,
    settings: Settings,
    vertices: Sequence[str] | None,
    edges: Sequence[tuple[int, int, str]] | None,
    top: int,
    minimize: bool,
) -> tuple[list[tuple[str, list[int]]], bool, str | None]: ...
def count_row(ones: int, twos: int, min_size: int, max_size: int) -> int: ...
def estimate(
    plan: Plan, settings: Settings, time: float, seed: int, by_size: bool
) -> tuple[
    _Guess[int],
    _Guess[int],
    _Guess[float] | None,
    int,
    bool,
    list[_Guess[int]],
    tuple[int, float, float, float] | None,
]: ...
def rows(
    plan: Plan, settings: Settings, vertices: _Vertices, make: Callable[[_Vertices, _Vertices], _T]
) -> Stream[_T]: ...
def sets(plan: Plan, settings: Settings, vertices: _Vertices) -> Stream[frozenset[Any]]: ...
def sample(
    plan: Plan, settings: Settings, vertices: _Vertices, n: int, seed: int
) -> Stream[frozenset[Any]]: ...
def save_rows(
    plan: Plan, settings: Settings, output: _Path, style: str, checkpoint: _Path | None
) -> tuple[int, int]: ...
def merge(settings: Settings, parts: Sequence[_Path], output: _Path, style: str | None) -> None: ...
def report(
    plan: Plan, settings: Settings, name: str, top: int, limits: tuple[int | None, int | None], svg: bool
) -> str: ...
def read_table(csv: str) -> tuple[Graph, list[int] | None, int | None, list[str]]: ...
def are_ties(cells: Sequence[str]) -> list[bool]: ...
