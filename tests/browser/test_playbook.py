"""From one click to a printed sheet, and a live solve that starts from it."""

import pytest
from playwright.sync_api import expect

from tests.app.api_client import CLOSURE, zipped
from tests.browser.axe import assert_accessible
from tests.browser.paper import read_back


@pytest.fixture
def examples():
    return False


def test_a_playbook_is_made_printed_and_started_from(page):
    case = {"name": "tiny.zip", "mimeType": "application/zip", "buffer": zipped()}
    assert page.request.post("/api/v1/timetables", multipart={"case": case}).ok
    page.goto("/networks/1")
    page.get_by_role("link", name="Playbook").click()
    page.get_by_label("Each closes at").fill("745")
    page.get_by_label("Search each").fill("1")
    page.get_by_role("button", name="Solve all 3 sections").click()
    expect(page.locator("#playbook-status")).to_have_text("3 of 3 sections solved")
    expect(page.get_by_role("button", name="Stop")).to_be_hidden()
    assert_accessible(page)

    worst = page.locator(".ranking tbody th a").first.inner_text()
    page.locator(".map .rank", has=page.locator("text", has_text="1")).click()
    expect(page.locator(".contingency h2")).to_contain_text(f"If {worst} closes")
    assert_accessible(page)
    page.go_back()
    page.get_by_role("link", name="All sheets").click()
    expect(page.locator(".contingency")).to_have_count(3)
    assert len(read_back(page)) == 3

    disruption = page.request.post("/api/v1/timetables/1/disruptions", data=CLOSURE).json()
    solves = f"/api/v1/disruptions/{disruption['id']}/solves"
    page.goto(f"/solves/{page.request.post(solves, data={'evaluations': 20}).json()['id']}")
    expect(page.locator("header.top")).to_contain_text("Started from the playbook")
    page.get_by_role("link", name="07:45–08:45").click()
    expect(page.locator(".contingency h2")).to_contain_text("07:45–08:45")
