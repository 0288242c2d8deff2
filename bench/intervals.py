#!/usr/bin/env python3
"""Measures how often the intervals of `wildsets estimate` hold the truth, on jobs whose truth is known."""

import argparse
import json
import math
import statistics
import subprocess
import tempfile
import time
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import networks

EXAMPLES = Path(__file__).resolve().parent.parent / "examples"

# Searched to the end, so their sets, rows and seconds are known.
LISTED = [
    "gr-40-200 --family metric",
    "gr-80-300 --family connected --max-size 8",
    "tr-80-35 --family connected",
    "cube-5 --family metric",
    "cube-6 --family metric --max-size 10",
    "grid-10 --family connected --max-size 12",
    "grid-20 --family metric --max-size 11",
]
# Too large for that, but their sets can be counted.
COUNTED = [
    "grid-8 --family metric",
    "grid-10 --family metric",
    "grid-10 --family connected",
    "grid-10 --family connected --size 30",
    "lesmis --family metric",
    "cube-5 --family connected",
    "gr-40-100 --family connected",
]
# Generated, and searched to the end. Each size is judged too.
HUBS = [
    "hubs-1000 --family connected --max-size 6",
    "hubs-1000 --family metric --max-size 5",
    "hubs-1000 --family convex --max-size 5",
    "hubs-10000 --family connected --max-size 5",
    "hubs-10000 --family metric --max-size 4",
    "hubs-10000 --family convex --max-size 4",
]


@dataclass(frozen=True)
class Trial:
    """One estimate of one quantity, against the truth."""

    covers: bool
    ratio: float
    width: float


def run(binary: str, command: str, job: list[str], *flags: str) -> Any:
    line = [binary, command, *job, "--threads", "1", *flags]
    done = subprocess.run(line, check=False, capture_output=True, text=True)
    if "not one probe" in done.stderr:
        return {"exact": False, "sets": None, "rows": None, "seconds": None}
    done.check_returncode()
    return json.loads(done.stdout)


def truths(binary: str, job: list[str], is_listed: bool) -> dict[str, float]:
    if not is_listed:
        return {"sets": float(run(binary, "count", job))}
    start = time.perf_counter()
    summary = run(binary, "rows", job, "--summary")
    return {"sets": float(summary["sets"]), "rows": summary["rows"], "seconds": time.perf_counter() - start}


def judge(guess: dict[str, Any] | None, truth: float) -> Trial | None:
    """None for an estimate that came without an interval."""
    if guess is None or guess["low"] is None:
        return None
    low, high = float(guess["low"]), float(guess["high"])
    return Trial(low <= truth <= high, float(guess["estimate"]) / truth, high / low if low else math.inf)


def describe(name: str, estimates: list[Trial | None]) -> str:
    trials = [trial for trial in estimates if trial]
    line = f"{name:8} {len(estimates):3} estimates, {len(trials):3} intervals"
    if trials:
        line += f", {sum(trial.covers for trial in trials):3} held"
        line += f", mean estimate/truth {statistics.mean(trial.ratio for trial in trials):.2f}"
        line += f", median high/low {statistics.median(trial.width for trial in trials):.2f}"
    return line


def measure(args: argparse.Namespace, case: str, scratch: Path) -> dict[str, list[Trial | None]]:
    graph, *query = case.split()
    job = [str((scratch if case in HUBS else EXAMPLES) / f"{graph}.edges"), *query]
    flags = ["--json", "--time-limit", args.time_limit, *(["--by-size"] if case in HUBS else []), "--seed"]
    estimates = [run(args.binary, "estimate", job, *flags, str(seed)) for seed in range(args.seeds)]
    # A search that was finished would flatter the figure.
    estimates = [estimate for estimate in estimates if not estimate["exact"]]
    known = truths(args.binary, job, case not in COUNTED)
    trials = {name: [judge(estimate[name], truth) for estimate in estimates] for name, truth in known.items()}
    if case in HUBS:
        # So would the vertices and the edges.
        counts = list(enumerate(run(args.binary, "count", job, "--json")["by_size"]))[3:]
        trials["by size"] = [
            judge(estimate["by_size"][size] if estimate["sets"] else None, float(count))
            for estimate in estimates
            for size, count in counts
        ]
    return trials if estimates else {}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="the wildsets to measure")
    parser.add_argument("--seeds", type=int, default=10, help="estimates of each job")
    parser.add_argument("--time-limit", default="0.5", help="the time for each estimate")
    parser.add_argument("--only", default="", help="the jobs whose description holds this text")
    args = parser.parse_args()

    overall: dict[tuple[str, str], list[Trial | None]] = defaultdict(list)
    with tempfile.TemporaryDirectory() as scratch:
        networks.write(Path(scratch))
        for case in [case for case in LISTED + COUNTED + HUBS if args.only in case]:
            for name, trials in measure(args, case, Path(scratch)).items():
                overall["all networks" if case in HUBS else "all examples", name] += trials
                print(f"{case:46}", describe(name, trials), flush=True)
    for (group, name), trials in overall.items():
        print(f"{group:46}", describe(name, trials))


if __name__ == "__main__":
    main()
