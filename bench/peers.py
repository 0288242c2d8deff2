"""Runs one peer on one case, in a process of its own, and prints its result as JSON.

Only the peer's own work is timed: not its start-up, nor writing its clauses, nor counting a diagram's paths.
"""

import json
import resource
import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from functools import partial, reduce
from itertools import combinations
from operator import or_
from typing import Any

import networkx as nx

MEMORY = 8 << 30


@dataclass
class Result:
    sets: int = 0
    rows: int | None = None
    seconds: float = 0.0


@dataclass
class Job:
    graph: Any
    """Its vertices are 1 to n, and neighbours have near numbers, which keeps a decision diagram small."""
    family: str
    bound: int
    limit: float

    @contextmanager
    def timed(self) -> Iterator[Result]:
        """Past the limit, SIGALRM ends the process, even inside a peer's compiled code."""
        signal.signal(signal.SIGALRM, signal.SIG_DFL)  # Sage catches it.
        result, start = Result(), time.perf_counter()
        signal.setitimer(signal.ITIMER_REAL, self.limit)
        yield result
        signal.setitimer(signal.ITIMER_REAL, 0)
        result.seconds = time.perf_counter() - start

    def clauses(self) -> Iterator[list[int]]:
        """With two vertices, a set holds some first step from one to the other, or all if it is convex."""
        distance = dict(nx.shortest_path_length(self.graph))

        def steps(s: int, t: int) -> list[int]:
            return [u for u in self.graph[s] if distance[u][t] < distance[s][t]]

        for s, t in sorted(combinations(self.graph, 2), key=lambda pair: distance[pair[0]][pair[1]]):
            if self.graph.has_edge(s, t):
                continue
            if self.family == "convex":
                yield from ([-s, -t, u] for u in steps(s, t))
            else:
                yield [-s, -t, *min(steps(s, t), steps(t, s), key=len)]


def paths_and_models(bdd: Any, root: Any, bound: int) -> tuple[int, int]:
    """The paths to true, which are disjoint 012-rows, and the models, with at most `bound` ones."""
    bottom = len(bdd.vars)
    none, unit = [0] * (bound + 1), [1] + [0] * bound
    known = {int(bdd.false): (none, none), int(bdd.true): (unit, unit)}

    def add(out: list[int], inside: list[int]) -> list[int]:
        return [a + b for a, b in zip(out, [0, *inside], strict=False)]

    def by_size(node: Any, level: int) -> tuple[list[int], list[int]]:
        if int(node) not in known:
            sons = (~node.low, ~node.high) if node.negated else (node.low, node.high)
            low, high = (by_size(son, node.level + 1) for son in sons)
            known[int(node)] = add(low[0], high[0]), add(low[1], high[1])
        paths, models = known[int(node)]
        for _ in range(level, min(node.level, bottom)):
            models = add(models, models)
        return paths, models

    paths, models = by_size(root, 0)
    return sum(paths), sum(models)


def cudd(job: Job, sifting: bool) -> Result:
    from dd.cudd import BDD

    bdd = BDD()
    bdd.configure(reordering=sifting)
    bdd.declare(*map(str, sorted(job.graph)))
    literals = {v: bdd.var(str(v)) for v in job.graph} | {-v: ~bdd.var(str(v)) for v in job.graph}
    bottom_up = sorted(job.clauses(), key=lambda clause: min(map(abs, clause)), reverse=True)
    with job.timed() as result:
        members = bdd.true
        for clause in bottom_up:
            members &= reduce(or_, (literals[literal] for literal in clause))
    result.rows, result.sets = paths_and_models(bdd, members, job.bound)
    return result


def ganak(job: Job) -> Result:
    from pyganak import Counter

    counter = Counter()
    counter.new_vars(len(job.graph))
    counter.add_clauses(list(job.clauses()))
    with job.timed() as result:
        result.sets = counter.count()
    return result


def igraph(job: Job) -> Result:
    from igraph import Graph

    graph = Graph.from_networkx(job.graph)
    with job.timed() as result:
        # Its motifs start at three vertices.
        motifs = sum(int(graph.motifs_randesu_no(size)) for size in range(3, job.bound + 1))
        result.sets = 1 + graph.vcount() + graph.ecount() + motifs
    return result


def rustworkx(job: Job) -> Result:
    import rustworkx as rx

    graph: Any = rx.networkx_converter(job.graph)
    with job.timed() as result:
        result.sets = 1 + sum(len(rx.connected_subgraphs(graph, size + 1)) for size in range(job.bound))
    return result


def sage(job: Job) -> Result:
    from passagemath_graphs import Graph

    graph = Graph(list(job.graph.edges))
    with job.timed() as result:
        result.sets = 1 + sum(1 for _ in graph.connected_subgraph_iterator(k=job.bound, vertices_only=True))
    return result


PEERS: dict[str, Callable[[Job], Result]] = {
    "CUDD": partial(cudd, sifting=False),
    "CUDD, sifting": partial(cudd, sifting=True),
    "Ganak": ganak,
    "igraph": igraph,
    "rustworkx": rustworkx,
    "Sage": sage,
}


def main(peer: str, path: str, family: str, bound: str, limit: str) -> None:
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    # Numbers that are written plainly sort as numbers.
    graph = nx.read_edgelist(path, nodetype=lambda name: (len(name), name), data=False)
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    graph = nx.convert_node_labels_to_integers(graph, first_label=1, ordering="sorted")
    graph = nx.relabel_nodes(graph, {v: i for i, v in enumerate(nx.utils.cuthill_mckee_ordering(graph), 1)})
    job = Job(graph, family, int(bound) or len(graph), float(limit))
    print(json.dumps(asdict(PEERS[peer](job))))


if __name__ == "__main__":
    main(*sys.argv[1:])
