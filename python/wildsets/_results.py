"""Rows, totals and estimates."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import combinations
from typing import Any, Generic, NamedTuple, TypeVar

from . import _core

_Number = TypeVar("_Number", int, float)


class Row:
    """A 012-row, as `rows` yields it: the sets that hold all its ones, any of its twos and nothing else.

    Only sets of `min_size` to `max_size` vertices belong to it. `count`, `in` and iteration all keep to that.
    """

    __slots__ = ("_ones", "_twos", "_window")

    def __init__(self, window: tuple[int, int], ones: tuple[Any, ...], twos: tuple[Any, ...]) -> None:
        self._window, self._ones, self._twos = window, ones, twos

    @property
    def ones(self) -> frozenset[Any]:
        """The vertices that every set holds."""
        return frozenset(self._ones)

    @property
    def twos(self) -> frozenset[Any]:
        """The vertices that are free."""
        return frozenset(self._twos)

    @property
    def min_size(self) -> int:
        """The least size that the query allows."""
        return self._window[0]

    @property
    def max_size(self) -> int:
        """The greatest size that the query allows."""
        return self._window[1]

    @property
    def count(self) -> int:
        """The number of sets. `len` gives the same, but Python limits it to `sys.maxsize`."""
        ones, twos = len(self._ones), len(self._twos)
        if self.min_size <= ones and ones + twos <= self.max_size:
            return 1 << twos
        return _core.count_row(ones, twos, *self._window)

    def __len__(self) -> int:
        return self.count

    def __bool__(self) -> bool:
        return self.count > 0

    def __contains__(self, vertices: Iterable[Any]) -> bool:
        if isinstance(vertices, (str, bytes)) or not isinstance(vertices, Iterable):
            raise TypeError(f"a row holds sets of vertices, such as {{{vertices!r}}}")
        held, ones = frozenset(vertices), self.ones
        return self.min_size <= len(held) <= self.max_size and ones <= held <= ones.union(self._twos)

    def __iter__(self) -> Iterator[frozenset[Any]]:
        """The sets, smallest first."""
        ones = self.ones
        most = min(self.max_size - len(ones), len(self._twos))
        for taken in range(max(self.min_size - len(ones), 0), most + 1):
            for twos in combinations(self._twos, taken):
                yield ones.union(twos)

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, Row) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        return f"<Row ones={list(self._ones)} twos={list(self._twos)} sizes={self.min_size}..{self.max_size}>"

    def _key(self) -> tuple[object, ...]:
        return self._window, self.ones, self.twos


class Totals(NamedTuple):
    """How many rows were saved, and how many sets they hold."""

    rows: int
    sets: int


@dataclass(frozen=True)
class Guess(Generic[_Number]):
    """An estimated quantity."""

    value: _Number
    interval: tuple[_Number, _Number] | None
    """Meant to hold the truth at least 95 times in 100. None if the probes were too few."""


@dataclass(frozen=True)
class SweepCost:
    """The likely cost of a count by the sweep, along the best decomposition that was found in the time."""

    width: int
    """The most vertices on the frontier."""
    states: float
    """The states of the largest layer."""
    bytes: float
    seconds: float
    """The time on one thread."""


@dataclass(frozen=True)
class Estimate:
    """The likely size of a search."""

    sets: Guess[int]
    rows: Guess[int]
    seconds: Guess[float] | None
    """How long finding the rows would take here. None if no row was found to time."""
    probes: int
    exact: bool
    """Whether the search was so short that it was finished."""
    by_size: tuple[Guess[int], ...] = ()
    """The sets of each size from 0, if they were asked for."""
    sweep: SweepCost | None = None
    """What a count by the sweep would cost. None if the sweep does not suit the query."""
