"""`wildsets report`, in Chromium."""

import re
from xml.etree import ElementTree

import networkx as nx
import pytest
from playwright.sync_api import expect

import wildsets
from support import ENDLESS, EXAMPLES, HOSTILE, ROOT, members

SVG = "{http://www.w3.org/2000/svg}"


@pytest.fixture
def report(cli, visit, tmp_path):
    def report(graph, *flags, status=0):
        if isinstance(graph, nx.Graph):
            nx.write_gml(graph, tmp_path / "graph.gml")
            graph = "graph.gml"
        cli("report", graph, *flags, "-o", "report.html", status=status)
        return visit((tmp_path / "report.html").as_uri())

    return report


def table(page, section):
    cells = "lines => lines.map(line => [...line.cells].map(cell => cell.textContent))"
    return page.locator(f"#{section} tbody tr").evaluate_all(cells)


def counts(page, section):
    return {label: int(count.replace(",", "")) for label, count, _ in table(page, section)}


def drawn(page, kind):
    return set(page.locator(f"#rows .vertices .{kind} title").all_text_contents())


def saved(page, section):
    with page.expect_download() as download:
        page.click(f"#{section} .save")
    return ElementTree.parse(download.value.path()).getroot()


def test_the_tables_hold_the_counts_of_the_definition(report):
    graph = nx.relabel_nodes(nx.gnm_random_graph(9, 14, seed=1), str)
    family = [x for x in members(graph, "metric") if 2 <= len(x) <= 6]
    page = report(graph, "--min-size", 2, "--max-size", 6, "--top", 1000)
    assert page.inner_text("#sets") == str(len(family))
    assert counts(page, "sizes") == {str(size): sum(len(x) == size for x in family) for size in range(2, 7)}
    assert page.locator("#sizes .column").count() == 5
    assert counts(page, "vertices") == {v: sum(v in x for x in family) for v in graph}
    sets = [int(line[1]) for line in table(page, "rows")]
    assert sum(sets) == len(family) and sets == sorted(sets, reverse=True)

    shades = "discs => discs.map(disc => [disc.getAttribute('fill'), disc.previousSibling.textContent])"
    darkest_first = sorted(page.locator("#vertices .shaded circle").evaluate_all(shades))
    holding = [counts(page, "vertices")[title.split(":")[0]] for _, title in darkest_first]
    assert len(holding) == 9 and holding == sorted(holding, reverse=True)


def test_stepping_draws_each_row_and_saves_the_one_shown(report):
    graph = EXAMPLES / "karate.edges"
    page = report(graph, "--family", "convex", "--top", 4)
    rows = {(row.ones, row.twos): row.count for row in wildsets.rows(graph, "convex")}
    largest, edges = sorted(rows.values(), reverse=True), wildsets.Graph(graph).edges
    expect(page.locator("#previous")).to_be_disabled()
    steps = [
        (1, lambda: page.click("#next")),
        (2, lambda: page.keyboard.press("ArrowRight")),
        (1, lambda: page.click("#previous")),
        (3, lambda: page.click("#rows tbody tr:last-child")),
    ]
    for rank, step in steps:
        step()
        ones, twos = frozenset(drawn(page, "one")), frozenset(drawn(page, "two"))
        assert rows[ones, twos] == largest[rank] and len(drawn(page, "zero")) == 34 - len(ones | twos)
        assert [set(re.findall(r"\d+", names)) for names in table(page, "rows")[rank][2:]] == [ones, twos]
        assert page.locator("#rows line.one").count() == sum(ones.issuperset(edge) for edge in edges)
        expect(page.locator("#rows .caption")).to_have_text(f"One row: {largest[rank]:,} convex sets")
    expect(page.locator("#next")).to_be_disabled()

    picture = saved(page, "rows")
    assert {title.text for title in picture.findall(f".//{SVG}g[@class='two']/{SVG}title")} == twos
    assert picture.find(f"{SVG}style").text


def test_ones_twos_and_zeros_differ_without_colour(report):
    page = report(EXAMPLES / "karate.edges", "--family", "convex", "--exclude", 5)
    look = """vertex => [...vertex.querySelectorAll('circle, rect')]
        .map(shape => [shape.tagName, getComputedStyle(shape)])
        .filter(([, style]) => style.display != 'none')
        .map(([tag, style]) => `${tag} ${style.strokeDasharray == 'none' ? 'solid' : 'dashed'}`)"""
    looks = [page.locator(f"#rows .vertices .{kind}").first.evaluate(look) for kind in ("one", "two", "zero")]
    assert looks == [["circle solid"], ["rect solid"], ["circle dashed"]]


def test_names_stay_text(cli, visit, tmp_path):
    names, path = [*HOSTILE, "bell\a"], tmp_path / "<img src=x>.gml"
    nx.write_gml(nx.cycle_graph(names), path)
    cli("report", path, "--include", HOSTILE[0], "-o", "report.html")
    page, shown = visit((tmp_path / "report.html").as_uri()), {*HOSTILE, "bell\\u{7}"}
    page.click("#next")
    assert page.title() == "The metric sets of <img src=x>.gml"
    assert counts(page, "vertices").keys() == shown
    assert (page.locator("script").count(), page.locator("img").count()) == (1, 0)
    cli("report", path, "-o", "row.svg")
    for picture in (saved(page, "rows"), ElementTree.parse(tmp_path / "row.svg")):
        assert {title.text for title in picture.iter(f"{SVG}title")} == shown


def test_shapes_are_drawn_with_their_counts_in_each_family(report):
    graph = EXAMPLES / "karate.edges"
    page = report(graph, "--family", "convex", "--shapes", 4)
    shapes = [
        wildsets.count_by_shape(graph, f, min_size=2, max_size=4) for f in ("connected", "metric", "convex")
    ]
    expected = [[shape.graph6, *(f"{of.get(shape, 0):,}" for of in shapes)] for shape in shapes[0]]
    assert [[line[i] for i in (2, 3, 4, 6)] for line in table(page, "shapes")] == expected
    assert page.locator("#shapes line").count() == sum(len(shape.edges) for shape in shapes[0])
    assert report(graph, "--family", "convex", "--shapes", 0).locator("#shapes").count() == 0


def test_a_graph_too_large_to_draw_gets_its_tables(report, cli, tmp_path):
    page = report(nx.relabel_nodes(nx.path_graph(1500), str), "--max-size", 3)
    assert "too large to draw" in page.inner_text("body") and page.locator(".vertices").count() == 0
    assert counts(page, "sizes") == {"0": 1, "1": 1500, "2": 1499, "3": 1498}
    assert len(table(page, "rows")) == 25 and len(table(page, "vertices")) == 1000
    assert "are drawn" in cli("report", "graph.gml", "-o", "row.svg", status=1).stderr
    assert not (tmp_path / "row.svg").exists()


def test_counts_stay_exact_when_the_rows_are_too_many(report):
    graph = EXAMPLES / "grid-8.edges"
    page = report(graph, "--limit", 100)
    assert page.inner_text("#sets") == f"{wildsets.count(graph):,}"
    assert counts(page, "vertices") == wildsets.count_by_vertex(graph)
    assert page.inner_text("#row-count").startswith("at least") and "of the first" in page.inner_text("#rows")


def test_a_report_that_was_cut_short_says_so(report):
    page = report(ENDLESS, "--time-limit", "1s", status=3)
    assert page.inner_text("#sets").startswith("at least") and "cut short" in page.inner_text(".notice")


def test_the_largest_and_the_least_of_families(report):
    page = report(nx.relabel_nodes(nx.star_graph(200), str))
    assert page.text_content("#digits") == str(2**200 + 201)
    assert "No set matches" in report(EXAMPLES / "paper.edges", "--size", 7).inner_text("body")
    assert drawn(report(nx.empty_graph(["a"]), "--include", "a"), "one") == {"a"}


def test_the_page_is_the_same_wherever_the_search_runs(cli, cluster):
    cluster.start_head()
    cluster.start_satellite()
    places = (["--threads", 1], ["--threads", 3], ["--head", cluster.url])
    assert (
        len({cli("report", EXAMPLES / "grid-6.edges", "--max-size", 12, *place).stdout for place in places})
        == 1
    )


def test_the_picture_in_the_docs_shows_metric_sets_only():
    picture, graph = ElementTree.parse(ROOT / "docs/row.svg"), wildsets.Graph(EXAMPLES / "karate.edges")
    ones, twos = (
        [t.text for t in picture.findall(f".//{SVG}g[@class='{c}']/{SVG}title")] for c in ("one", "two")
    )
    others = set(graph.vertices).difference(ones, twos)
    assert wildsets.count(graph, "metric", include=ones, exclude=others) == 2 ** len(twos)
    assert picture.getroot().get("aria-label") == f"One row: {2 ** len(twos):,} metric sets"
