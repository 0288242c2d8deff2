"""The head's status page, in Chromium."""

import base64
import http.client
import re

from playwright.sync_api import expect

from support import ENDLESS, EXAMPLES, HOSTILE, wait_until


def test_the_page_follows_jobs_and_satellites_without_a_reload(cluster, cli, visit):
    cluster.start_head()
    page = visit(cluster.url + "/")
    expect(page.locator("#jobs")).to_contain_text("There is no job")

    # The head would finish a still smaller job by itself.
    cli("submit", EXAMPLES / "karate.edges", "--id", "small", "--name", HOSTILE[0], "--head", cluster.url)
    small = page.locator("[data-job=small]")
    expect(small.locator("b")).to_have_text("waiting")
    cluster.start_satellite("--name", HOSTILE[1])
    expect(small.locator("b")).to_have_text("done")
    expect(small.locator(".sets")).to_have_text("219,446,025")
    expect(small.locator("bdi")).to_have_text(HOSTILE[0])
    expect(page.locator("#satellites bdi")).to_have_text(HOSTILE[1])
    assert (page.locator("script").count(), page.locator("img").count()) == (1, 0)
    expect(page.locator("#busy")).to_have_text("0 of 1")

    cli("submit", ENDLESS, "--count", "--method", "rows", "--id", "endless", "--head", cluster.url)
    endless = page.locator("[data-job=endless]")
    expect(endless.locator(".sets")).to_have_text(re.compile("at least [1-9]"))
    expect(page.locator("#busy")).to_have_text("1 of 1")
    expect(page.locator("#rate")).not_to_have_text("0")
    rows = endless.locator(".rows").inner_text()
    wait_until(lambda: endless.locator(".rows").inner_text() != rows)
    cli("jobs", "cancel", "endless", "--head", cluster.url)
    expect(endless.locator("b")).to_have_text("cancelled")
    expect(endless.locator(".sets")).to_contain_text("at least")


def test_the_page_says_when_the_head_is_gone(cluster, visit):
    head = cluster.start_head()
    page = visit(cluster.url + "/")
    expect(page.locator("#lost")).to_be_hidden()
    head.kill()
    head.wait()
    expect(page.locator("#lost")).to_contain_text("No answer from the head")
    cluster.start_head(listen=cluster.url.removeprefix("http://"))
    expect(page.locator("#lost")).to_be_hidden()


def test_the_page_needs_the_clients_token(cluster, visit):
    cluster.start_guarded_head()

    def status(path, authorization=None, method="GET"):
        connection = http.client.HTTPConnection(cluster.url.removeprefix("http://"), timeout=120)
        connection.request(method, path, headers={"Authorization": authorization} if authorization else {})
        return connection.getresponse().status

    def basic(pair):
        return "Basic " + base64.b64encode(pair.encode()).decode()

    for wrong in (
        None,
        "Basic",
        "Basic ???",
        basic("me:other-sesame"),
        basic("open:sesame"),
        "Bearer other-sesame",
    ):
        assert status("/", wrong) == 401
    assert status("/", "Bearer open:sesame") == status("/", basic(":open:sesame")) == 200
    assert status("/", "Bearer open:sesame", "POST") == 405
    assert status("/wildsets.v1.Jobs/List", basic("me:open:sesame"), "POST") == 401

    page = visit(cluster.url + "/", http_credentials={"username": "me", "password": "open:sesame"})
    expect(page.locator("#fleet")).to_have_text("0")
    cluster.start_satellite("--token-file", "satellite")
    expect(page.locator("#fleet")).to_have_text("1")
