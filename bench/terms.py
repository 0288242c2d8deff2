#!/usr/bin/env python3
"""Computes the terms of docs/terms.md, and writes their graphs."""

import argparse
import subprocess
import sys
from collections.abc import Callable
from functools import cache
from itertools import combinations, count, product

from families import Edges, board, cube, grid


def triangle(n: int) -> Edges:
    """The triangular grid with n vertices on a side."""
    points = [(i, j) for i in range(n) for j in range(n - i)]
    pairs = combinations(enumerate(points), 2)
    return [(u, v) for (u, p), (v, q) in pairs if (q[0] - p[0], q[1] - p[1]) in ((0, 1), (1, 0), (1, -1))]


GRAPHS: dict[str, Callable[[int], Edges]] = {
    "grid": grid,
    "king": lambda n: board(n, lambda down, across: max(down, across) == 1),
    "knight": lambda n: board(n, lambda down, across: down * across == 2),
    "queen": lambda n: board(n, lambda down, across: down * across == 0 or down == across),
    "torus": lambda n: board(n, lambda down, across: min(down, n - down) + min(across, n - across) == 1),
    "triangle": triangle,
    "cube": cube,
}
# Below this, the knight graph has vertices without an edge.
FIRST = 4


def text(name: str, n: int) -> str:
    return "".join(f"{u} {v}\n" for u, v in GRAPHS[name](n))


def counted(binary: str, graph: str, family: str, method: str, limit: float) -> str | None:
    flags = f"--format edgelist --family {family} --min-size 1 --method {method} --time-limit {limit}"
    command = [binary, "count", "-", *flags.split()]
    done = subprocess.run(command, input=graph, capture_output=True, text=True, check=False)
    return done.stdout.strip() if done.returncode == 0 else None


def terms(binary: str, name: str, family: str, limit: float, last: int) -> list[str]:
    found: list[str] = []
    for n in count(FIRST):
        by_rows = counted(binary, text(name, n), family, "rows", limit) if n <= last else None
        by_sweep = by_rows and counted(binary, text(name, n), family, "sweep", limit)
        if not by_sweep:
            break
        if by_sweep != by_rows:
            sys.exit(f"{name} {n}, {family}: the rows give {by_rows}, and the sweep {by_sweep}")
        found.append(by_sweep)
    return found


def polyominoes(binary: str, n: int) -> int:
    """The connected n-sets of the n x n grid. Their bounding boxes are far narrower than it is."""

    @cache
    def within(rows: int, columns: int) -> int:
        if rows > columns:
            return within(columns, rows)
        if rows < 1 or rows * columns < n:
            return 0
        cells = range(rows * columns)
        edges = [(v - 1, v) for v in cells if v % columns] + [(v - columns, v) for v in cells if v >= columns]
        command = [binary, "count", "-", *f"--format edgelist --family connected --size {n}".split()]
        return int(subprocess.check_output(command, input="".join(f"{u} {v}\n" for u, v in edges), text=True))

    def filling(rows: int, columns: int) -> int:
        """Those that touch all four sides, by inclusion and exclusion."""
        signs = (1, -2, 1)
        return sum(
            signs[i] * signs[j] * within(rows - i, columns - j) for i, j in product(range(3), repeat=2)
        )

    boxes = [(rows, columns) for rows in range(1, n + 1) for columns in range(1, n + 2 - rows)]
    return sum(filling(rows, columns) * (n + 1 - rows) * (n + 1 - columns) for rows, columns in boxes)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    edges = commands.add_parser("edges", help="write one graph")
    edges.add_argument("name", choices=GRAPHS)
    edges.add_argument("n", type=int)
    table = commands.add_parser("table", help="count metric and convex sets, as far as both methods finish")
    table.add_argument("binary", help="the wildsets to run")
    table.add_argument("--limit", type=float, default=10, help="seconds for one count")
    table.add_argument("--last", type=int, default=10, help="the greatest n")
    boxes = commands.add_parser("polyominoes", help="count the connected n-sets of the n x n grid")
    boxes.add_argument("binary", help="the wildsets to run")
    boxes.add_argument("n", type=int)
    args = parser.parse_args()

    if args.command == "edges":
        print(text(args.name, args.n), end="")
        return
    if args.command == "polyominoes":
        print(polyominoes(args.binary, args.n))
        return
    print(f"| graph | family | nonempty sets, from n = {FIRST} |\n|---|---|---|")
    for name in list(GRAPHS)[1:]:
        for family in "metric", "convex":
            found = terms(args.binary, name, family, args.limit, args.last)
            print(f"| {name} | {family} | {', '.join(found)} |", flush=True)


if __name__ == "__main__":
    main()
