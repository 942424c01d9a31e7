"""A planner writes a contingency plan, and finds it on the cards, in Chromium."""

import pytest
from playwright.sync_api import expect

from tests.browser.axe import assert_accessible
from tests.browser.test_desk import await_diagram
from tests.builders import example
from turnout.formats.cases import case_to_bytes

VAUD = example("vaud").case
CLOSURE = {"closures": [{"between": ["LAU", "REN"], "start": "06:30", "end": "08:00"}]}


@pytest.fixture
def examples():
    return False


def test_a_written_plan_becomes_the_baseline(page):
    case = {"name": "vaud.zip", "mimeType": "application/zip", "buffer": case_to_bytes(VAUD)}
    assert page.request.post("/api/v1/timetables", multipart={"case": case}).ok
    page.goto("/networks/1/timetable")
    page.get_by_role("link", name="Contingency").click()
    page.get_by_role("link", name="Write a plan").click()
    page.get_by_label("Name").fill("Plan 4")
    page.get_by_label("Closed from").fill("Lausanne")
    page.get_by_label("Closed to").fill("Renens VD")
    turn = page.get_by_role("group", name="Order 1")
    turn.get_by_label("from the").fill("Renens VD")
    turn.get_by_placeholder("station").fill("Morgs")
    page.get_by_role("button", name="Remove order 2").click()
    page.get_by_role("button", name="Run buses").click()
    buses = page.get_by_role("group", name="Order 2")
    expect(buses.get_by_label("between")).to_be_focused()
    buses.get_by_label("between").fill("Lausanne")
    buses.get_by_label("and").fill("Morges")
    buses.get_by_label("every").fill("15")
    page.keyboard.press("Enter")
    expect(turn).to_contain_text("Did you mean Morges")
    assert_accessible(page)
    turn.get_by_placeholder("station").fill("Morges")
    page.get_by_role("button", name="Save").click()
    expect(page.locator("#chosen")).to_contain_text(
        "Run buses between Lausanne and Morges every 15"
    )
    assert_accessible(page)

    timetable = page.request.get("/api/v1/networks/1").json()["timetable_id"]
    what_if = page.request.post(f"/api/v1/timetables/{timetable}/what-ifs", data=CLOSURE)
    job = page.request.post(f"{what_if.headers['location']}/solves", data={"evaluations": 100})
    page.goto(f"/solves/{job.json()['id']}")
    await_diagram(page)
    expect(page.locator("#cards .baseline").last).to_contain_text("Plan 4")
    expect(page.locator("#cards .card").first).to_contain_text("contingency plan")
    page.get_by_role("button", name="Save as a contingency plan").click()
    expect(page.locator("#chosen")).to_contain_text("Lausanne – Renens VD plan")
