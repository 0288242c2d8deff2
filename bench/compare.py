"""Times wildsets beside its peers, on one thread each, and prints tables. It fails if two counts differ."""

import argparse
import json
import os
import signal
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import networks
from cases import CONNECTED, GENERATED, NETWORKS, ROOT, TABLE_2, UNBOUNDED, Case, in_folder
from peers import Result
from plot import plot

ROWS, COUNT, ONE_BY_ONE = "wildsets rows", "wildsets count", "one by one"
ON_NETWORKS = [ONE_BY_ONE, "igraph"]
CUDD = ["CUDD", "CUDD, sifting"]
SUITES = {
    "networks": (NETWORKS, ON_NETWORKS),
    "paper": (TABLE_2, CUDD),
    "unbounded": (UNBOUNDED, [*CUDD, "Ganak"]),
    "connected": (CONNECTED, ["igraph", "rustworkx", "Sage"]),
}
OUT_OF_TIME, OUT_OF_MEMORY, NOT_OFFERED = "out of time", "out of memory", ""

Outcome = Result | str


@dataclass
class Bench:
    wildsets: Path
    limit: float
    outcomes: dict[tuple[str, str], Outcome] = field(default_factory=dict)

    def outcome(self, tool: str, case: Case) -> Outcome:
        """The median of three runs, or the one run if it takes over a second."""
        if (tool, str(case)) not in self.outcomes:
            attempt = self.own if tool in (ROWS, COUNT, ONE_BY_ONE) else self.peer
            runs = [attempt(tool, case)]
            if isinstance(runs[0], Result) and runs[0].seconds < 1:
                runs += [attempt(tool, case) for _ in range(2)]
            runs.sort(key=lambda run: run.seconds if isinstance(run, Result) else self.limit)
            self.outcomes[tool, str(case)] = runs[len(runs) // 2]
        return self.outcomes[tool, str(case)]

    def own(self, tool: str, case: Case) -> Outcome:
        """Times the whole process, start-up and reading included."""
        verb = ["rows", "--summary"] if tool == ROWS else ["count"]
        command = [str(self.wildsets), *verb, *case.arguments, "--threads", "1"]
        if tool == ONE_BY_ONE:
            enumerator = self.wildsets.parent / "examples/one_by_one"
            command = [str(enumerator), str(case.path), case.family, str(case.bound)]
        start = time.perf_counter()
        try:
            output = subprocess.check_output(command, timeout=self.limit)
        except subprocess.TimeoutExpired:
            return OUT_OF_TIME
        seconds, answer = time.perf_counter() - start, json.loads(output)
        return (
            Result(int(answer["sets"]), answer["rows"], seconds)
            if tool == ROWS
            else Result(answer, None, seconds)
        )

    def peer(self, tool: str, case: Case) -> Outcome:
        if tool == "igraph" and case.family != "connected":
            return NOT_OFFERED
        job = [tool, str(case.path), case.family, str(case.bound or 0), str(self.limit)]
        command = [sys.executable, str(ROOT / "bench/peers.py"), *job]
        done = subprocess.run(
            command, capture_output=True, text=True, env=os.environ | {"OMP_NUM_THREADS": "1"}
        )
        if done.returncode == -signal.SIGALRM:
            return OUT_OF_TIME
        if done.returncode and "memory" in done.stderr.lower():
            return OUT_OF_MEMORY
        if done.returncode:
            sys.exit(f"{tool} failed on {case}:\n{done.stderr}")
        return Result(**json.loads(done.stdout.splitlines()[-1]))

    def results(self, tools: Iterable[str], case: Case) -> list[Result]:
        return [outcome for tool in tools if isinstance(outcome := self.outcome(tool, case), Result)]

    def best(self, tools: Iterable[str], case: Case) -> float | None:
        return min((result.seconds for result in self.results(tools, case)), default=None)

    def seconds(self, tool: str, case: Case) -> str:
        outcome = self.outcome(tool, case)
        if isinstance(outcome, Result):
            return f"{outcome.seconds:.{3 if outcome.seconds < 0.1 else 2 if outcome.seconds < 10 else 0}f}"
        return f">{self.limit:g}" if outcome == OUT_OF_TIME else outcome

    def rows(self, tools: Iterable[str], case: Case) -> str:
        rows = [result.rows for result in self.results(tools, case) if result.rows]
        return f"{min(rows):,}" if rows else ""

    def sets(self, tools: Iterable[str], case: Case) -> str:
        counts = {result.sets for result in self.results(tools, case)}
        if len(counts) > 1:
            sys.exit(f"the counts differ on {case}: { {tool: self.outcome(tool, case) for tool in tools} }")
        return f"{counts.pop():,}" if counts else ""


def table(bench: Bench, cases: list[Case], peers: list[str]) -> None:
    tools = [ROWS, COUNT, *peers]
    columns: dict[str, Callable[[Case], str]] = {
        "sets": partial(bench.sets, tools),
        "our rows": partial(bench.rows, [ROWS]),
    }
    if CUDD[0] in peers:
        columns["CUDD's rows"] = partial(bench.rows, CUDD)
    if cases[0].paper:
        columns["the paper's rows"] = lambda case: case.paper
    columns |= {
        tool.replace(ROWS, "`rows`").replace(COUNT, "`count`"): partial(bench.seconds, tool) for tool in tools
    }
    print("| case |", " | ".join(columns), "|\n|---|" + "--:|" * len(columns))
    for case in cases:
        print(f"| {case} |", " | ".join(cell(case) for cell in columns.values()), "|", flush=True)
    print()
    for tool in ROWS, COUNT:
        # A run that passed the limit counts as the limit.
        leads = [
            (bench.best(peers, case) or bench.limit) / (bench.best([tool], case) or bench.limit)
            for case in cases
        ]
        mean = statistics.geometric_mean(leads)
        print(f"{tool} against the best peer: {mean:.1f}x in the geometric mean, {min(leads):.2g}x at least")
    print()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--suite", action="append", choices=SUITES, help="run only this suite")
    parser.add_argument("--folder", type=Path, help="run only the edge lists NAME.edges in this folder")
    parser.add_argument("--max-size", type=int, default=4, help="the size bound for --folder (4)")
    parser.add_argument("--limit", type=float, default=15, help="the seconds that one run may take (15)")
    parser.add_argument("--plot", type=Path, help="draw the times into this SVG or PNG file")
    parser.add_argument("--wildsets", type=Path, default=ROOT / "target/release/wildsets", help="the binary")
    args = parser.parse_args()
    bench = Bench(args.wildsets, args.limit)
    suites = {name: SUITES[name] for name in args.suite or SUITES}
    if args.folder:
        own = in_folder(args.folder, args.max_size)
        if not own:
            parser.error(f"{args.folder} has no file whose name ends in .edges")
        suites = {args.folder.name: (own, ON_NETWORKS)}
    elif "networks" in suites:
        networks.write(GENERATED)
    for cases, peers in suites.values():
        table(bench, cases, peers)
    if args.plot:
        times = {
            name: {
                str(case): [bench.best(tools, case) for tools in ([ROWS], [COUNT], peers)] for case in cases
            }
            for name, (cases, peers) in suites.items()
        }
        plot(times, bench.limit, args.plot)


if __name__ == "__main__":
    main()
