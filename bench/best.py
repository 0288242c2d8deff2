#!/usr/bin/env python3
"""Times `wildsets best` beside a flow formulation in HiGHS, on one thread each. It fails if two optima differ."""

import argparse
import json
import random
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import highspy
from families import Edges, grid
from networks import network


@dataclass
class Case:
    """A search for the best connected set. Scores have six decimals."""

    name: str
    edges: Edges
    scores: list[float]
    edge_scores: list[float] = field(default_factory=list)
    sizes: tuple[int, int] | None = None
    budget: tuple[list[int], int] | None = None


def heavy_hex(rows: int, columns: int) -> Edges:
    """Paths of qubits, joined to the next at every fourth qubit through one more."""
    edges = [(v, v + 1) for v in range(rows * columns) if (v + 1) % columns]
    joints = [row * columns + c for row in range(rows - 1) for c in range(3 - 2 * (row % 2), columns, 4)]
    for bridge, v in enumerate(joints, rows * columns):
        edges += [(v, bridge), (bridge, v + columns)]
    return edges


def cases() -> Iterator[Case]:
    rng, chip = random.Random(1), heavy_hex(8, 16)
    qubits, couplers = ([-round(rng.uniform(0.001, 0.05), 6) for _ in range(n)] for n in (156, len(chip)))
    for size in 8, 20, 40:
        yield Case(f"{size} of 156 qubits, least error", chip, qubits, couplers, sizes=(size, size))
    lines = map(str.split, network(1000, 4).splitlines())
    hubs = [(int(u), int(v)) for u, v in lines]
    yield Case("up to 6 of hubs-1000", hubs, [round(rng.gauss(0, 1), 6) for _ in range(1000)], sizes=(1, 6))
    yield Case("a module of hubs-1000", hubs, [round(rng.gauss(-3, 2), 6) for _ in range(1000)])
    worth, costs = ([rng.randint(1, 20) for _ in range(144)] for _ in range(2))
    yield Case("a reserve of a 12x12 grid, on a budget", grid(12), list(map(float, worth)), budget=(costs, 150))


def by_flow(case: Case, limit: float) -> tuple[float | None, float]:
    """The optimum if it is proven, and the processor's seconds. One root sends a unit to each chosen vertex."""
    model, count = highspy.Highs(), len(case.scores)
    for option, value in ("output_flag", False), ("threads", 1), ("time_limit", limit), ("mip_rel_gap", 0.0):
        model.setOptionValue(option, value)
    least, most = case.sizes or (1, count)
    chosen, root = ([model.addBinary() for _ in range(count)] for _ in range(2))
    inflow = [1.0 * model.addVariable(ub=most) for _ in range(count)]
    for v in range(count):
        model.addConstr(inflow[v] <= most * root[v])
        model.addConstr(root[v] <= chosen[v])
    objective = model.qsum(score * x for score, x in zip(case.scores, chosen))
    for u, v in case.edges:
        for tail, head in (u, v), (v, u):
            flow = model.addVariable(ub=most)
            model.addConstr(flow <= (most - 1) * chosen[head])
            inflow[tail], inflow[head] = inflow[tail] - flow, inflow[head] + flow
    for (u, v), score in zip(case.edges, case.edge_scores):
        # The edges' scores are negative, so this side is enough.
        induced = model.addVariable(ub=1)
        model.addConstr(induced >= chosen[u] + chosen[v] - 1)
        objective += score * induced
    for v in range(count):
        model.addConstr(inflow[v] == chosen[v])
    model.addConstr(model.qsum(root) == 1)
    model.addConstr(least <= model.qsum(chosen) <= most)
    if case.budget:
        model.addConstr(model.qsum(cost * x for cost, x in zip(case.budget[0], chosen)) <= case.budget[1])
    start = time.process_time()
    model.maximize(objective)
    is_proven = model.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return model.getObjectiveValue() if is_proven else None, time.process_time() - start


def by_wildsets(binary: str, case: Case, top: int, limit: float) -> tuple[float | None, float]:
    """The same, for the whole process."""
    files = {"--scores": [f"{v} {score}" for v, score in enumerate(case.scores)]}
    flags = f"--family connected --top {top} --threads 1 --time-limit {limit} --json".split()
    if case.edge_scores:
        files["--edge-scores"] = [f"{u} {v} {score}" for (u, v), score in zip(case.edges, case.edge_scores)]
    if case.sizes:
        flags += ["--min-size", str(case.sizes[0]), "--max-size", str(case.sizes[1])]
    if case.budget:
        files["--weights"] = [f"{v} {cost}" for v, cost in enumerate(case.budget[0])]
        flags += ["--max-weight", str(case.budget[1])]
    with tempfile.TemporaryDirectory() as folder:
        for flag, lines in files.items():
            Path(folder, flag).write_text("\n".join(lines) + "\n")
            flags += [flag, str(Path(folder, flag))]
        command = [binary, "best", "-", "--format", "edgelist", *flags]
        text = "".join(f"{u} {v}\n" for u, v in case.edges)
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        done = subprocess.run(command, input=text, capture_output=True, text=True, check=False)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if not done.stdout:
        sys.exit(done.stderr)
    last = json.loads(done.stdout.splitlines()[-1])
    seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return float(last["bound"]) if last["optimal"] else None, seconds


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="the wildsets to measure")
    parser.add_argument("--limit", type=float, default=60, help="the most seconds for one run")
    parser.add_argument("--only", default="", help="a part of the names of the cases to run")
    args = parser.parse_args()

    wrong = 0
    print("| case | optimum | best 1 | best 5 | HiGHS, best 1 |\n|---|--:|--:|--:|--:|")
    for case in cases():
        if args.only in case.name:
            runs = [by_wildsets(args.binary, case, top, args.limit) for top in (1, 5)]
            runs.append(by_flow(case, args.limit))
            optima = [optimum for optimum, _ in runs if optimum is not None]
            cells = (f"{'over ' * (optimum is None)}{seconds:.3f} s" for optimum, seconds in runs)
            print(f"| {case.name} | {optima[0] if optima else ''} | {' | '.join(cells)} |", flush=True)
            if optima and max(optima) - min(optima) > 1e-5:
                print(f"{case.name}: the optima differ: {optima}", file=sys.stderr)
                wrong += 1
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
