"""Measures wildsets against itself: threads, writing, and graphs of up to a million vertices. Linux only.

Files go to the temporary folder, which TMPDIR chooses.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from cases import FAMILIES, ROOT, Case

REPEATS = 3


@dataclass(frozen=True, order=True)
class Run:
    seconds: float
    megabytes: float
    output: str

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.megabytes:.0f} MB"


def run(*command: str | Path) -> Run:
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {command}")
    return Run(time.perf_counter() - start, usage.ru_maxrss * 1024 / 1e6, output.strip())


def medians(*commands: list[str]) -> list[Run]:
    """The commands take turns, so that a drift in the machine's speed touches all alike."""
    rounds = [[run(*command) for command in commands] for _ in range(REPEATS)]
    return [sorted(runs)[REPEATS // 2] for runs in zip(*rounds, strict=True)]


def threads(wildsets: str) -> None:
    for case in Case("gr-80-300", "connected", 10), Case("cube-6", "metric", 14):
        one, two = medians(
            *([wildsets, "rows", *case.arguments, "--summary", f"--threads={n}"] for n in (1, 2))
        )
        print(f"{case}: {one} on one thread, {two} on two: {one.seconds / two.seconds:.2f}x")


def coinciding(wildsets: str) -> None:
    cases = [Case("tr-80-35", family) for family in FAMILIES]
    runs = medians(*([wildsets, "rows", *case.arguments, "--summary", "--threads=1"] for case in cases))
    for case, listing in zip(cases, runs, strict=True):
        print(f"{case}: {listing.seconds:.3f} s")


def first_row(wildsets: str, case: Case) -> float:
    start = time.perf_counter()
    with subprocess.Popen([wildsets, "rows", *case.arguments], stdout=subprocess.PIPE) as process:
        assert process.stdout
        next(line for line in process.stdout if not line.startswith(b"#"))
        seconds = time.perf_counter() - start
        process.kill()
    return seconds


def writing(wildsets: str, folder: Path) -> None:
    path = folder / "rows"
    for case in Case("gr-80-300", "connected", 7), Case("gr-80-300", "connected", 8):
        runs = []
        for _ in range(REPEATS):
            runs.append(run(wildsets, "rows", *case.arguments, "-o", path))
            rows = int(run("tail", "-n1", path).output.split()[2])
            path.unlink()
        written = sorted(runs)[REPEATS // 2]
        first = statistics.median(first_row(wildsets, case) for _ in range(REPEATS))
        rate = rows / written.seconds / 1e6
        print(f"{case}: {rows:,} rows, {written}, {rate:.1f} million a second, first in {first:.3f} s")


def grid(side: int) -> Iterator[tuple[int, int]]:
    for v in range(side * side):
        if (v + 1) % side:
            yield v, v + 1
        if v >= side:
            yield v, v - side


def wheel(spokes: int) -> Iterator[tuple[int, int]]:
    for v in range(1, spokes + 1):
        yield from ((0, v), (v, v % spokes + 1))


def large(wildsets: str, folder: Path) -> None:
    graphs: list[tuple[str, Iterable[tuple[int, int]], int]] = [
        ("316x316 grid", grid(316), 5),
        ("1000x1000 grid", grid(1000), 5),
        ("star of 100,000 leaves", ((0, leaf + 1) for leaf in range(100_000)), 3),
        ("wheel of 20,000 spokes", wheel(20_000), 5),
        ("wheel of 200,000 spokes", wheel(200_000), 5),
    ]
    for name, edges, _ in graphs:
        with (folder / name).open("w") as file:
            file.writelines(f"{u} {v}\n" for u, v in edges)
    for family in FAMILIES:
        command = [wildsets, "count", f"--family={family}", "--threads=1"]
        counts = medians(
            *([*command, str(folder / name), f"--max-size={bound}"] for name, _, bound in graphs)
        )
        for (name, _, bound), count in zip(graphs, counts, strict=True):
            print(f"{name} {family} ≤{bound}: {int(count.output):,} sets, {count}")
        print(f"ten times the grid takes {counts[1].seconds / counts[0].seconds:.1f} times as long")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--wildsets", type=Path, default=ROOT / "target/release/wildsets", help="the binary")
    wildsets = str(parser.parse_args().wildsets)
    threads(wildsets)
    coinciding(wildsets)
    with tempfile.TemporaryDirectory() as folder:
        writing(wildsets, Path(folder))
        large(wildsets, Path(folder))


if __name__ == "__main__":
    main()
