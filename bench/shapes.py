#!/usr/bin/env python3
"""Times `count --by-shape` beside igraph, ORCA and the plain count, and compares the counts."""

import argparse
import csv
import json
import math
import resource
import signal
import subprocess
import tempfile
import time
from multiprocessing import Pipe, Process
from multiprocessing.connection import Connection
from pathlib import Path

import igraph
import networks

ROOT = Path(__file__).resolve().parents[1]
# The CPU seconds after which igraph is stopped.
CAP = 60


def timed(*command: object) -> float:
    """The least CPU seconds of up to nine runs of a program."""
    times: list[float] = []
    while len(times) < 9 and sum(times) < 1:
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        subprocess.run([str(word) for word in command], check=True, stdout=subprocess.DEVNULL)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        times.append(after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime)
    return min(times)


def count(binary: Path, graph: Path, *flags: str) -> tuple[str, float]:
    """The answer of `wildsets count` on one thread, and its CPU seconds."""
    with tempfile.NamedTemporaryFile() as answer:
        seconds = timed(binary, "count", graph, "--threads", 1, "--output", answer.name, *flags)
        return Path(answer.name).read_text(), seconds


def edges(graph: Path) -> list[list[str]]:
    return [line.split()[:2] for line in graph.read_text().splitlines() if not line.startswith("#")]


def isoclass(graph6: str) -> int:
    """igraph's number for a shape."""
    size, bits = ord(graph6[0]) - 63, "".join(f"{ord(letter) - 63:06b}" for letter in graph6[1:])
    pairs = [(u, v) for v in range(size) for u in range(v)]
    return int(igraph.Graph(size, [pair for pair, bit in zip(pairs, bits) if bit == "1"]).isoclass())


def send_motifs(graph: Path, size: int, pipe: Connection) -> None:
    read = igraph.Graph.TupleList(edges(graph)).simplify()
    start = time.process_time()
    signal.setitimer(signal.ITIMER_PROF, CAP)
    pipe.send((read.motifs_randesu(size), time.process_time() - start))


def motifs(graph: Path, size: int) -> tuple[dict[int, int] | None, float]:
    """igraph's count of each shape, unless it is stopped, and its CPU seconds without reading the graph."""
    ours, theirs = Pipe()
    child = Process(target=send_motifs, args=(graph, size, theirs))
    child.start()
    child.join()
    if child.exitcode == -signal.SIGPROF:
        return None, CAP
    if child.exitcode != 0:
        raise SystemExit(f"igraph failed on {graph}")
    counts, seconds = ours.recv()
    return {number: int(n) for number, n in enumerate(counts) if not math.isnan(n) and n > 0}, seconds


def compare_shapes(binary: Path, graph: Path, family: str, size: int) -> None:
    """Connected sets race igraph, and the others the plain count."""
    flags = ["--family", family, "--size", str(size)]
    text, seconds = count(binary, graph, *flags, "--by-shape", "--json")
    answer = json.loads(text)
    if family == "connected":
        theirs, other = motifs(graph, size)
        ours = {isoclass(shape["graph6"]): int(shape["count"]) for shape in answer["by_shape"]}
        peer, is_same = ("igraph, stopped at", True) if theirs is None else ("igraph", theirs == ours)
    else:
        peer, (plain, other) = "count", count(binary, graph, *flags)
        is_same = plain.strip() == answer["sets"]
    show(f"{graph.stem} | {family} | {size}", is_same, seconds, peer, other)


def compare_orbits(binary: Path, graph: Path, orca: Path, size: int) -> None:
    """Both read an edge list and write their table to a file."""
    flags = ["--family", "connected", "--max-size", str(size), "--by-shape", "--by-vertex", "--csv"]
    text, seconds = count(binary, graph, *flags)
    lines = list(csv.reader(text.splitlines()))[1:]
    numbers = {line[0]: number for number, line in enumerate(lines)}
    pairs = {(min(ends), max(ends)) for ends in ([numbers[name] for name in edge] for edge in edges(graph))}
    listed = [f"{u} {v}\n" for u, v in sorted(pairs) if u != v]
    with tempfile.TemporaryDirectory() as folder:
        given, table = Path(folder, "graph"), Path(folder, "table")
        given.write_text(f"{len(lines)} {len(listed)}\n" + "".join(listed))
        other = timed(orca, "node", size, given, table)
        is_same = [line.split() for line in table.read_text().splitlines()] == [line[1:] for line in lines]
    show(f"{graph.stem} | orbits | {size}", is_same, seconds, "ORCA", other)


def show(case: str, is_same: bool, seconds: float, peer: str, other: float) -> None:
    if not is_same:
        raise SystemExit(f"{case}: the counts differ from those of {peer}")
    print(f"| {case} | {seconds:.3f} | {peer} {other:.3f} | {seconds / other:.3f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", nargs="*", type=Path, help="edge lists (default: a generated network)")
    parser.add_argument("--binary", type=Path, default=ROOT / "target/release/wildsets")
    parser.add_argument("--sizes", type=int, nargs="+", default=[4, 5], help="igraph takes 3 to 6")
    parser.add_argument("--families", nargs="*", default=["connected", "metric", "convex"])
    parser.add_argument("--orca", type=Path, help="ORCA's binary, to compare the orbits at sizes 4 and 5")
    arguments = parser.parse_args()
    print("| graph | family | size | seconds | beside | ratio |\n|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        generated = Path(folder, "hubs-1000.edges")
        generated.write_text(networks.network(*networks.SHAPES[generated.stem]))
        for graph in arguments.graphs or [generated]:
            for family in arguments.families:
                for size in arguments.sizes:
                    compare_shapes(arguments.binary, graph, family, size)
            for size in arguments.sizes:
                if arguments.orca and size in (4, 5):
                    compare_orbits(arguments.binary, graph, arguments.orca, size)


if __name__ == "__main__":
    main()
