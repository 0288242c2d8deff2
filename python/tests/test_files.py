"""Checkpoints, parts and reports, against the command."""

import xml.etree.ElementTree as ET
from collections import Counter

import networkx as nx
import pytest

import wildsets
from support import ENDLESS, EXAMPLES

KARATE = EXAMPLES / "karate.edges"
DENSE = EXAMPLES / "gr-40-200.edges"


@pytest.mark.parametrize("style", ["text", "json", "csv", "sparse"])
def test_saved_rows_are_those_of_the_command(cli, tmp_path, style):
    totals = wildsets.save_rows(KARATE, tmp_path / "rows", "convex", style=style, threads=1)
    flags = [] if style == "text" else [f"--{style}"]
    expected = cli("rows", KARATE, "--family=convex", "--threads=1", *flags).stdout
    assert (tmp_path / "rows").read_text() == expected
    assert totals == (len(list(wildsets.rows(KARATE, "convex"))), wildsets.count(KARATE, "convex"))


def test_vertices_are_saved_by_their_str(cli, tmp_path):
    wildsets.save_rows(nx.grid_2d_graph(1, 2), tmp_path / "rows", size=2)
    assert cli("sets", "--from=rows", "--json").stdout == '["(0, 0)","(0, 1)"]\n'
    with pytest.raises(ValueError, match="two vertices are written as '1'"):
        wildsets.save_rows([(1, "1")], tmp_path / "rows")


def test_parts_make_up_the_whole():
    def each(function):
        return [function(DENSE, max_size=7, part=(i, 3)) for i in range(3)]

    counts = each(wildsets.count)
    assert min(counts) > 0 and sum(counts) == wildsets.count(DENSE, max_size=7)
    assert list(map(sum, zip(*each(wildsets.count_by_size)))) == wildsets.count_by_size(DENSE, max_size=7)
    by_vertex = sum(map(Counter, each(wildsets.count_by_vertex)), Counter())
    assert by_vertex == wildsets.count_by_vertex(DENSE, max_size=7)
    assert sum(map(Counter, each(wildsets.rows)), Counter()) == Counter(wildsets.rows(DENSE, max_size=7))


def test_saved_parts_merge_with_those_of_the_command(cli, tmp_path):
    parts, whole = [tmp_path / f"part-{i}" for i in range(3)], tmp_path / "whole"
    cli("rows", KARATE, "--part=0/3", "-o", parts[0])
    for i in 1, 2:
        wildsets.save_rows(KARATE, parts[i], part=(i, 3))
    with pytest.raises(ValueError, match="missing 1 of 3 parts: 0"):
        wildsets.merge(parts[1:], whole)
    with pytest.raises(ValueError, match="is an input"):
        wildsets.merge(parts, parts[0])
    assert not whole.exists()
    wildsets.merge(parts, whole, style="json")
    assert sorted(whole.read_text().splitlines()) == sorted(cli("rows", KARATE, "--json").stdout.splitlines())


def test_a_count_continues_from_its_checkpoint_or_the_commands(cli, tmp_path, caplog):
    checkpoint, expected = tmp_path / "checkpoint", wildsets.count_by_size(DENSE)
    with pytest.raises(TimeoutError):
        wildsets.count(DENSE, checkpoint=checkpoint, time_limit=0)
    with pytest.raises(ValueError, match="another graph or query"):
        wildsets.count(DENSE, "convex", checkpoint=checkpoint)
    assert wildsets.count_by_size(DENSE, checkpoint=checkpoint) == expected
    assert "continuing from" in caplog.text and not checkpoint.exists()

    cli("count", DENSE, "--checkpoint", checkpoint, "--time-limit=0", status=3)
    assert wildsets.count(DENSE, checkpoint=checkpoint) == sum(expected) and not checkpoint.exists()


def test_saved_rows_continue_from_their_checkpoint(cli, tmp_path):
    checkpoint, output = tmp_path / "checkpoint", tmp_path / "rows"
    for _ in range(2):
        with pytest.raises(TimeoutError):
            wildsets.save_rows(DENSE, output, max_size=8, checkpoint=checkpoint, time_limit=0)
        assert output.read_text().splitlines()[-1].startswith("# partial: ")
    totals = wildsets.save_rows(DENSE, output, max_size=8, checkpoint=checkpoint)
    assert totals.sets == wildsets.count(DENSE, max_size=8) and not checkpoint.exists()
    assert sorted(output.read_text().splitlines()) == sorted(
        cli("rows", DENSE, "--max-size=8").stdout.splitlines()
    )


def test_a_report_is_that_of_the_command(cli, tmp_path):
    page = wildsets.report(KARATE, "convex", name="karate.edges", top=3)
    assert page == cli("report", KARATE, "--family=convex", "--top=3").stdout
    drawing = ET.fromstring(wildsets.report([("left", "right")], svg=True))
    assert drawing.tag.endswith("svg") and "left" in "".join(drawing.itertext())
    with pytest.raises(TimeoutError):
        wildsets.report(ENDLESS, time_limit=0)


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: wildsets.count(KARATE, part=(3, 3)), ValueError, "at most 2"),
        (lambda: wildsets.count(KARATE, part="0/3"), TypeError, "takes a pair"),
        (lambda: wildsets.count_by_vertex(KARATE, part=(0, 3), method="sweep"), ValueError, "has no parts"),
        (lambda: wildsets.rows(KARATE, part=(0, 3), head="127.0.0.1:1"), ValueError, "cannot go with head"),
        (lambda: wildsets.count(KARATE, checkpoint="c", head="127.0.0.1:1"), ValueError, "on this machine"),
        (lambda: wildsets.sample(KARATE, part=(0, 3)), ValueError, "a sample has no parts"),
        (lambda: wildsets.report(KARATE, part=(0, 3)), ValueError, "a report has no parts"),
        (lambda: wildsets.save_rows(KARATE, "rows", style="xml"), ValueError, "unknown style"),
        (lambda: wildsets.save_rows(KARATE, "rows", style="csv", part=(0, 3)), ValueError, "cannot be CSV"),
        (lambda: wildsets.save_rows(KARATE, "no/rows"), FileNotFoundError, "cannot write no/rows"),
        (lambda: wildsets.count(KARATE, checkpoint="no/c"), FileNotFoundError, "cannot write the checkpoint"),
        (lambda: wildsets.merge(["part"], "rows"), FileNotFoundError, "part"),
        (lambda: wildsets.merge([], "rows"), ValueError, "no parts"),
        (lambda: wildsets.merge("part", "rows"), TypeError, "a collection of paths"),
    ],
)
def test_bad_arguments_are_refused_and_leave_no_file(call, error, words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(error, match=words):
        call()
    assert not list(tmp_path.iterdir())
