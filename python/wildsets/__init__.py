"""Lists, counts and samples the metric, convex and connected vertex sets of a graph.

>>> import wildsets
>>> square = [("a", "b"), ("b", "c"), ("c", "d"), ("d", "a")]
>>> wildsets.count(square, "convex")
10
>>> sorted(wildsets.hull(square, ["a", "c"]))
['a', 'b', 'c', 'd']

A graph is one of networkx, igraph, rustworkx or Sage, a list of edges, the path of a file, or a `Graph`.
A family is "metric", "convex", "connected" or "accessible". Each holds the empty set.

These keywords narrow a family:

    min_size, max_size, size    bounds on the number of vertices
    include, exclude            vertices that every set holds, and that none holds
    weights, max_weight         a positive weight for each vertex, and a bound on their sum
    engine                      "superclause" finds the rows by the algorithm of Wild's paper

These say where the work is done:

    threads                     how many; by default, one for each core
    head, token_file, tls_ca    the URL of a cluster's head, and how to reach it
    part                        (i, n) counts or lists only part i of n, from 0

Counts, samples and reports also take these, and `save_rows` the last:

    method, memory              "auto", "rows", "sweep" or, for samples, "rejection"; and their most bytes
    time_limit                  the seconds after which TimeoutError is raised
"""

from . import _core
from ._best import Best, Scored, best
from ._core import HeadError
from ._family import count, count_by_size, count_by_vertex, estimate, rows, sample, sets
from ._files import merge, report, save_rows
from ._graph import Graph, read
from ._membership import Verdict, check, hull
from ._results import Estimate, Guess, Row, SweepCost, Totals
from ._shapes import Shape, count_by_orbit, count_by_shape

__version__: str = _core.VERSION

__all__ = [
    "Best",
    "Estimate",
    "Graph",
    "Guess",
    "HeadError",
    "Row",
    "Scored",
    "Shape",
    "SweepCost",
    "Totals",
    "Verdict",
    "best",
    "check",
    "count",
    "count_by_orbit",
    "count_by_shape",
    "count_by_size",
    "count_by_vertex",
    "estimate",
    "hull",
    "merge",
    "read",
    "report",
    "rows",
    "sample",
    "save_rows",
    "sets",
]
