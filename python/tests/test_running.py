"""Laziness, threads and Ctrl-C."""

import gc
import os
import signal
import subprocess
import sys
import threading
from collections import Counter
from itertools import islice
from pathlib import Path

import networkx as nx
import pytest

import wildsets
from support import ENDLESS, EXAMPLES, wait_until

linux = pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")


def workers():
    """The states of the package's threads, which pass their name on to those that they start."""
    states = []
    for task in Path("/proc/self/task").iterdir():
        try:
            _, name, state, *_ = (task / "stat").read_text().split()
        except OSError:
            continue
        if name == "(wildsets)":
            states.append(state)
    return states


def python(code):
    return subprocess.Popen([sys.executable, "-uc", code], stdout=subprocess.PIPE, text=True)


@linux
@pytest.mark.parametrize("function", [wildsets.rows, wildsets.sets])
def test_a_search_waits_for_its_reader_and_ends_with_it(function):
    stream = function(ENDLESS, threads=2)
    assert len(set(islice(stream, 1000))) == 1000
    wait_until(lambda: set(workers()) == {"S"})
    del stream
    wait_until(lambda: not workers())

    stream = function(ENDLESS)
    stream.close()
    assert list(stream) == []
    wait_until(lambda: not workers())


@linux
@pytest.mark.parametrize(
    "call", [f"rows({str(ENDLESS)!r}, threads=2)", "sets([(0, v) for v in range(1, 99)])"]
)
def test_memory_stays_flat(call):
    code = f"""
import collections, itertools, re, wildsets
stream = wildsets.{call}
for items in 100_000, 500_000:
    collections.deque(itertools.islice(stream, items), 0)
    print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
"""
    before, after = map(int, python(code).communicate(timeout=300)[0].split())
    assert after - before < 10_000  # kB


@pytest.mark.parametrize(
    "call",
    [
        "wildsets.count(graph)",
        "wildsets.count_by_vertex(graph, method='rows')",
        "wildsets.sample(graph, 5)",
        "wildsets.estimate(graph, time_limit=1e6)",
        "collections.deque(wildsets.rows(graph), 0)",
        "collections.deque(wildsets.sets(star), 0)",
    ],
)
def test_other_threads_run_and_ctrl_c_is_answered(call):
    # The signal comes from a Python thread, which runs only while the endless call lets go of the GIL.
    code = f"""
import collections, os, signal, threading, wildsets
signal.signal(signal.SIGINT, signal.default_int_handler)
graph, star = wildsets.Graph({str(ENDLESS)!r}), [(0, v) for v in range(1, 99)]
try:
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    {call}
except KeyboardInterrupt:
    print("interrupted", wildsets.count(star, size=2))
"""
    process = python(code)
    try:
        assert process.communicate(timeout=120)[0] == "interrupted 98\n"
    finally:
        process.kill()


@pytest.mark.parametrize("function", [wildsets.rows, wildsets.sets])
def test_an_interrupted_iterator_goes_on_where_it_was(function):
    graph, found, armed, interruptions = EXAMPLES / "grid-6.edges", [], False, 0

    def interrupt(*_):
        nonlocal armed
        if armed:
            armed = False
            raise KeyboardInterrupt

    # Python discards an exception that arises in a finalizer, so earlier tests must leave none to run.
    gc.collect()
    stream, before = function(graph, max_size=11), signal.signal(signal.SIGALRM, interrupt)
    signal.setitimer(signal.ITIMER_REAL, 0.001, 0.001)
    while True:
        try:
            armed = True
            found.extend(stream)
            armed = False
            break
        except KeyboardInterrupt:
            interruptions += 1
    signal.setitimer(signal.ITIMER_REAL, 0)
    signal.signal(signal.SIGALRM, before)
    assert interruptions > 0 and Counter(found) == Counter(function(graph, max_size=11))


def test_threads_may_ask_at_once():
    graph, counts = wildsets.Graph(nx.grid_2d_graph(5, 5)), []
    threads = [threading.Thread(target=lambda: counts.append(wildsets.count(graph))) for _ in range(4)]
    for step in (threading.Thread.start, threading.Thread.join):
        for thread in threads:
            step(thread)
    assert counts == [47106] * 4


@pytest.mark.skipif(not hasattr(os, "fork"), reason="it forks")
def test_a_forked_child_can_count_but_not_inherit_a_search():
    code = f"""
import os, wildsets
stream = wildsets.rows({str(ENDLESS)!r})
if os.fork() == 0:
    try:
        next(stream)
    except RuntimeError as error:
        print(wildsets.count([(1, 2)]), error)
else:
    os.wait()
"""
    assert (
        python(code).communicate(timeout=120)[0] == "4 an iterator cannot be carried into a forked process\n"
    )
