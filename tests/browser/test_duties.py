"""The chart of duties, in Chromium."""

import pytest
from playwright.sync_api import expect

from tests.browser.axe import assert_accessible
from tests.browser.solves import finished
from tests.browser.test_desk import await_diagram
from tests.builders import example
from turnout.formats.cases import case_to_bytes

CLOSURE = {"now": "07:05", "closures": [{"between": ["LAU", "REN"], "end": "08:20"}]}


@pytest.fixture
def examples():
    return False


def test_a_bar_of_the_chart_shows_its_times_in_the_diagram(page):
    case = {
        "name": "v.zip",
        "mimeType": "application/zip",
        "buffer": case_to_bytes(example("vaud").case),
    }
    assert page.request.post("/api/v1/timetables", multipart={"case": case}).ok
    page.goto("/networks/1/duties")
    page.get_by_role("button", name="Make up duties").click()
    expect(page.locator(".lane").nth(5)).to_be_visible()
    assert_accessible(page)
    timetable = page.request.get("/api/v1/networks/1").json()["timetable_id"]
    report = page.request.post(f"/api/v1/timetables/{timetable}/disruptions", data=CLOSURE).json()
    job = finished(page, f"/disruptions/{report['id']}/solves", {"evaluations": 40})
    page.goto(f"/solves/{job}")
    await_diagram(page)
    bar = page.locator("#duties .bar.drive.new[data-train]").first
    expect(bar).to_be_visible()
    page.evaluate("scrollBy(0, duties.getBoundingClientRect().bottom - innerHeight)")
    expect(page.locator("#duties .lanes")).to_be_in_viewport(ratio=0.9, timeout=5000)
    bar.click()

    start = page.locator(".diagram").evaluate("diagram => diagram.layout.xaxis.range[0]")
    assert start == int(bar.get_attribute("data-start")) - 900
    assert_accessible(page)
    page.get_by_role("link", name="Sheet for the crew controller").click()
    expect(page.get_by_role("heading", name="Crew controller")).to_be_visible()
