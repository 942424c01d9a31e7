"""A planner's first half hour, in Chromium."""

from itertools import pairwise, product

import pytest
from playwright.sync_api import expect

from tests.app.feed import DATE, feed
from tests.browser.axe import assert_accessible
from tests.browser.test_desk import await_diagram, choose_file, press, stop_search
from turnout.model.clock import parse_time

MESSY = (
    "Fahrgäste, spring count\r\n\r\n"
    " FROM ;To;Time;Riders\r\n"
    "alder;Damson;7h00 - 9h00;1.200,5\r\n;;;\r\n"
    "DAMSON;Birk;07:00-09:00;299,5\r\n"
    "Total;;;1.500\r\n"
).encode("cp1252")


@pytest.fixture
def examples():
    return False


def solve_a_closure(page):
    """When the trains of each plan are between Birch and Cedar, by direction."""
    page.get_by_role("link", name="Report a closure").click()
    page.get_by_label("Time now").fill("07:30")
    for station in "DE":
        page.locator(f".station[data-code={station}] .dot").click()
    page.get_by_label("End, if known").fill("08:30")
    press(page, "Solve")
    await_diagram(page)
    stop_search(page)
    job = page.url.split("/solves/")[1].split("/")[0].split("?")[0]
    result = page.request.get(f"/api/v1/jobs/{job}/result").json()
    trains = page.request.get("/api/v1/timetables/1/trains").json()["items"]
    return [runs(plan, trains) for plan in (result["hold"], *result["plans"])]


def runs(plan, trains):
    replaced = {*plan["cancelled"], *(service.get("train") for service in plan["services"])}
    moving = [train for train in trains if train["id"] not in replaced]
    moving += [service for service in plan["services"] if service.get("kind") != "bus"]
    found = {"BC": [], "CB": []}
    for a, b in (pair for each in moving for pair in pairwise(each["calls"])):
        if a["station"] + b["station"] in found:
            times = parse_time(a["departure"]), parse_time(b["arrival"])
            found[a["station"] + b["station"]].append(times)
    return found


def meets(found):
    return any(a[0] < b[1] and b[0] < a[1] for a, b in product(found["BC"], found["CB"]))


def test_from_a_feed_and_messy_counts_to_a_plan_that_respects_single_track(page):
    page.goto("/imports/new")
    choose_file(page, "GTFS feed", "valley.zip", feed())
    press(page, "Continue")
    page.get_by_label("Service day").select_option(DATE)
    choose_file(page, "Demand", "counts.csv", MESSY)
    press(page, "Import")
    expect(page.locator("h1")).to_have_text("Valley Railway is imported")
    await_diagram(page)

    page.get_by_role("link", name="Map the names").click()
    press(page, "Birch")
    press(page, "Map")
    expect(page.get_by_role("heading", name="1,500 passengers, from counts.csv")).to_be_visible()
    page.get_by_role("link", name="See the loads that result").click()
    expect(page.locator("#loads")).to_contain_text("Damson → Cedar")
    assert any(map(meets, solve_a_closure(page)))

    page.goto("/networks/1/map?station=Birch")
    page.get_by_label("If they arrive from").select_option("Alder")
    press(page, "Save")
    expect(page.locator(".map .side")).to_have_count(1)
    page.get_by_role("button", name="Zoom in").click()
    page.locator(".station[data-code=B]").focus()
    page.keyboard.press("ArrowRight")
    page.keyboard.press("Enter")
    expect(page.locator("#chosen-name")).to_contain_text("Birch – Cedar")
    assert "#1.6/" in page.url
    assert_accessible(page)
    page.locator("#chosen").get_by_label("Tracks").fill("1")
    press(page, "Save")
    expect(page.get_by_role("status")).to_contain_text("Birch – Cedar: single track")
    press(page, "Confirm Cedar: trains can turn")
    expect(page.get_by_role("status")).to_contain_text("Cedar: trains can turn")
    plans = solve_a_closure(page)
    assert all(plans[0].values())
    assert not any(map(meets, plans))
