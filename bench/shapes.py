#!/usr/bin/env python3
"""Times `count --by-shape` beside igraph's motifs_randesu and beside the plain count, and compares the counts."""

import argparse
import json
import math
import resource
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

import igraph
import networks

ROOT = Path(__file__).resolve().parents[1]


def count(binary: Path, graph: Path, *flags: str) -> tuple[Any, float]:
    """The answer of `wildsets count` on one thread, and the least CPU seconds of up to five runs."""
    command = [str(binary), "count", str(graph), "--json", "--threads", "1", *flags]
    times: list[float] = []
    while len(times) < 5 and sum(times) < 1:
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        answer = subprocess.run(command, check=True, capture_output=True).stdout
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        times.append(after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime)
    return json.loads(answer), min(times)


def isoclass(graph6: str) -> int:
    """igraph's number for a shape."""
    size, bits = ord(graph6[0]) - 63, "".join(f"{ord(letter) - 63:06b}" for letter in graph6[1:])
    pairs = [(u, v) for v in range(size) for u in range(v)]
    return int(igraph.Graph(size, [pair for pair, bit in zip(pairs, bits) if bit == "1"]).isoclass())


def motifs(graph: Path, size: int) -> tuple[dict[int, int], float]:
    """igraph's count of each shape that occurs, and its CPU seconds without reading the graph."""
    lines = [line.split()[:2] for line in graph.read_text().splitlines() if not line.startswith("#")]
    read = igraph.Graph.TupleList(lines).simplify()
    start = time.process_time()
    counts = read.motifs_randesu(size)
    seconds = time.process_time() - start
    return {number: int(n) for number, n in enumerate(counts) if not math.isnan(n) and n > 0}, seconds


def compare(binary: Path, graph: Path, family: str, size: int) -> None:
    """Prints one line of the table. Connected sets race igraph, and the others the plain count."""
    flags = ["--family", family, "--size", str(size)]
    answer, seconds = count(binary, graph, *flags, "--by-shape")
    if family == "connected":
        peer, (theirs, other) = "igraph", motifs(graph, size)
        is_same = theirs == {isoclass(shape["graph6"]): int(shape["count"]) for shape in answer["by_shape"]}
    else:
        peer, (plain, other) = "count", count(binary, graph, *flags)
        is_same = plain["sets"] == answer["sets"]
    if not is_same:
        raise SystemExit(f"{graph.stem}, {family} sets of {size}: the counts differ from those of {peer}")
    cells = [graph.stem, family, size, f"{int(answer['sets']):,}", f"{seconds:.3f}", f"{peer} {other:.3f}"]
    print("|", " | ".join(map(str, cells)), f"| {seconds / other:.3f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", nargs="*", type=Path, help="edge lists (default: a generated network)")
    parser.add_argument("--binary", type=Path, default=ROOT / "target/release/wildsets")
    parser.add_argument("--sizes", type=int, nargs="+", default=[4, 5], help="igraph takes 3 to 6")
    parser.add_argument("--families", nargs="+", default=["connected", "metric", "convex"])
    arguments = parser.parse_args()
    print("| graph | family | size | sets | seconds | beside | ratio |\n|---|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        generated = Path(folder, "hubs-1000.edges")
        generated.write_text(networks.network(*networks.SHAPES[generated.stem]))
        for graph in arguments.graphs or [generated]:
            for family in arguments.families:
                for size in arguments.sizes:
                    compare(arguments.binary, graph, family, size)


if __name__ == "__main__":
    main()
