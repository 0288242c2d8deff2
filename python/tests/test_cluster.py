"""`head=`, against a real head and satellite."""

import json
import socket
from collections import deque

import networkx as nx
import pytest

import wildsets
from support import ENDLESS, wait_until

GRID = nx.grid_2d_graph(4, 4)


def test_a_cluster_gives_the_same_answers(cluster, cli, caplog):
    cluster.start_head()
    with pytest.raises(TimeoutError):
        wildsets.count(GRID, head=cluster.url, time_limit=0.2)
    stream = wildsets.rows(GRID, head=cluster.url, max_size=9)
    # The notice that nothing runs is what starts the satellite.
    caplog.handler.addFilter(
        lambda record: "waiting for a satellite" in record.getMessage() and cluster.start_satellite()
    )
    try:
        assert set(stream) == set(wildsets.rows(GRID, max_size=9))
    finally:
        caplog.handler.filters.clear()

    for function in (wildsets.count, wildsets.count_by_size, wildsets.count_by_vertex, wildsets.best):
        assert function(GRID, "convex", head=cluster.url) == function(GRID, "convex")
    draw = {"n": 9, "seed": 1, "method": "rows"}
    assert wildsets.sample(GRID, head=cluster.url, **draw) == wildsets.sample(GRID, **draw)

    assert next(wildsets.sets(ENDLESS, head=cluster.url, size=20))
    wait_until(lambda: not cli("jobs", "--json", "--head", cluster.url).stdout)


def test_a_cancelled_job_never_looks_whole(cluster, cli):
    cluster.start_head()
    cluster.start_satellite()
    stream = wildsets.rows(ENDLESS, head=cluster.url)
    next(stream)
    job = json.loads(cli("jobs", "--json", "--head", cluster.url).stdout)
    cli("jobs", "cancel", job["id"], "--head", cluster.url)
    for _ in range(2):
        with pytest.raises(wildsets.HeadError, match="cancelled"):
            deque(stream, 0)


def test_a_guarded_head_needs_its_token(cluster, monkeypatch):
    cluster.start_guarded_head()
    cluster.start_satellite("--token-file", "satellite")
    with pytest.raises(wildsets.HeadError, match="use token_file or WILDSETS_CLIENT_TOKEN"):
        wildsets.count(GRID, head=cluster.url)
    assert wildsets.count(GRID, head=cluster.url, token_file=cluster.folder / "client") == wildsets.count(
        GRID
    )
    monkeypatch.setenv("WILDSETS_CLIENT_TOKEN", "open:sesame")
    assert wildsets.count(GRID, head=cluster.url) == wildsets.count(GRID)


def test_a_head_that_is_not_there():
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(ConnectionError, match="cannot reach the head"):
            wildsets.count(GRID, head=f"http://127.0.0.1:{closed.getsockname()[1]}")
