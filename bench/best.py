#!/usr/bin/env python3
"""Times `wildsets best` beside a flow formulation in HiGHS, on one thread. It fails if optima differ."""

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
    """Each graph also comes in a small size, where HiGHS may finish and the optima can be compared."""
    rng = random.Random(1)

    def uniform(count: int, low: float, high: float) -> list[float]:
        return [round(rng.uniform(low, high), 6) for _ in range(count)]

    for chip, sizes in (heavy_hex(3, 12), [20]), (heavy_hex(8, 16), [8, 20, 40]):
        count = 1 + max(map(max, chip))
        qubits, couplers = (uniform(n, -0.05, -0.001) for n in (count, len(chip)))
        for size in sizes:
            yield Case(f"{size} of {count} qubits, least error", chip, qubits, couplers, sizes=(size, size))
        qubits, couplers = (uniform(n, -1, 1) for n in (count, len(chip)))
        yield Case(
            f"{size} of {count} qubits, scores of both signs", chip, qubits, couplers, sizes=(size, size)
        )
    for count in 100, 1000:
        hubs = [(int(u), int(v)) for u, v in map(str.split, network(count, 4).splitlines())]
        yield Case(f"up to 6 of hubs-{count}", hubs, uniform(count, -1, 1), sizes=(1, 6))
        yield Case(f"a module of hubs-{count}", hubs, [round(rng.gauss(-3, 2), 6) for _ in range(count)])
    for side in 7, 12:
        costs = [rng.randint(1, 20) for _ in range(side**2)]
        name = f"a reserve of a {side}x{side} grid, on a budget"
        yield Case(name, grid(side), uniform(side**2, 1, 20), budget=(costs, side**2))


def by_flow(case: Case, limit: float) -> tuple[float | None, float]:
    """The optimum if it is proven, and the CPU seconds. One root sends a unit to each chosen vertex."""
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
        induced = model.addVariable(ub=1)
        if score < 0:
            model.addConstr(induced >= chosen[u] + chosen[v] - 1)
        else:
            model.addConstrs(induced <= chosen[end] for end in (u, v))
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
