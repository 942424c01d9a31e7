"""The chart of units, in Chromium."""

from playwright.sync_api import expect

from tests.browser.axe import assert_accessible
from tests.browser.solves import finished
from tests.browser.test_desk import await_diagram
from tests.browser.test_duties import CLOSURE
from tests.browser.test_duties import examples as examples
from tests.builders import example
from turnout.formats.cases import case_to_bytes


def test_a_bar_of_the_chart_shows_its_times_in_the_diagram(page):
    content = case_to_bytes(example("vaud").case)
    case = {"name": "v.zip", "mimeType": "application/zip", "buffer": content}
    assert page.request.post("/api/v1/timetables", multipart={"case": case}).ok
    page.goto("/networks/1/rotations")
    page.get_by_role("button", name="Make up rotations").click()
    expect(page.get_by_text("no real units")).to_be_visible()
    assert_accessible(page)
    timetable = page.request.get("/api/v1/networks/1").json()["timetable_id"]
    report = page.request.post(f"/api/v1/timetables/{timetable}/disruptions", data=CLOSURE).json()
    job = finished(page, f"/disruptions/{report['id']}/solves", {"evaluations": 40})
    page.goto(f"/solves/{job}")
    await_diagram(page)
    bar = page.locator("#units .bar.drive.new[data-train]").first
    bar.click()

    start = page.locator(".diagram").evaluate("diagram => diagram.layout.xaxis.range[0]")
    assert start == int(bar.get_attribute("data-start")) - 900
    page.get_by_role("link", name="Sheet for the depot").click()
    expect(page.get_by_role("heading", name="Depot")).to_be_visible()
