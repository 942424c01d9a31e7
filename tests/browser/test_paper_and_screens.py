"""Every printed sheet is read back from its PDF. Small screens and fingers lose nothing either."""

import re
from itertools import combinations

import pytest
from playwright.sync_api import expect

from tests.app.server import serving
from tests.browser.axe import assert_accessible
from tests.browser.paper import read_back, squeezed
from tests.browser.solves import solve_of

AT_THE_TOP = {
    "now": "07:05",
    "closures": [{"between": ["LAU", "REN"], "end": "08:40"}],
    "no_stops": [{"at": "PAL", "end": "07:20"}],
}
LABELS = """() => [...document.querySelectorAll(".diagram .main-svg text, .axis span")]
  .filter((label) => label.textContent && label.checkVisibility({ visibilityProperty: true }))
  .map((label) => {
    const range = document.createRange();
    range.selectNodeContents(label);
    const { left, right, top, bottom } = range.getBoundingClientRect();
    return { text: label.textContent, left, right, top: top + 2, bottom: bottom - 2 };
  })"""


@pytest.fixture(scope="module")
def address(browser, tmp_path_factory):
    data = tmp_path_factory.mktemp("data")
    with serving(data, solve_seconds=4, workers=1, examples=False) as address:
        yield address


def api(page, address):
    return page.request.get(address.replace("/solves/", "/api/v1/jobs/")).json()


def test_orders_announcements_and_the_incident_s_report_are_printed_whole(page):
    solve = solve_of(page, "vaud", "lau-ren-sudden", 100)
    page.goto(solve)
    page.get_by_role("button", name="Adopt this plan").click()
    expect(page).to_have_url(re.compile("/tell$"))
    tell, whole = page.url, squeezed("".join(read_back(page)))
    given = api(page, tell)
    for order in *given["orders"], *given["follow_ups"], *given["holds"]:
        assert all(squeezed(line) in whole for line in (order["text"], *order.get("details", ())))

    page.get_by_role("link", name="By recipient").click()
    assert_accessible(page)
    firsts = [squeezed(sheet) for sheet in read_back(page)]
    for sheet in api(page, f"{tell}/sheets")["sheets"][1:]:
        assert any(first.startswith(squeezed(sheet["name"])) for first in firsts)
    page.get_by_role("link", name="Renens VD", exact=True).click()
    expect(page.locator("#recipient-sheets h2")).to_have_count(1)
    assert "Renens VD" in read_back(page)[0]

    incident = api(page, solve)["disruption_id"]
    for path in f"{tell}/stations", f"{tell}/stations?station=MOR", f"/incidents/{incident}":
        assert page.goto(path).ok
        read_back(page)


def test_a_public_timetable_keeps_every_train_s_column(page):
    solve = solve_of(page, "madrid", "keep-20", 10)
    page.goto(f"{solve}/plans/rule_of_thumb/timetable")
    rows = [row for row in "".join(read_back(page)).splitlines() if row.startswith("Sol ")]
    assert [len(re.findall(r"\d\d:\d\d", row)) for row in rows] == [12, 8]


@pytest.mark.parametrize(("example", "trouble"), [("vaud", AT_THE_TOP), ("dense", "three-delays")])
def test_no_labels_collide_on_a_laptop_and_why_fits_a_phone(page, example, trouble):
    solve = solve_of(page, example, trouble, 30)
    page.set_viewport_size({"width": 1280, "height": 800})
    page.goto(solve)
    expect(page.locator(".diagram .scatterlayer")).to_be_visible()
    page.locator("#why").scroll_into_view_if_needed()
    expect(page.locator(".why-grid")).to_be_visible()
    assert colliding(page) == []

    page.set_viewport_size({"width": 360, "height": 700})
    page.locator("#why-in-full").click()
    expect(page.locator("#why-title")).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    assert colliding(page) == []


def colliding(page):
    return [
        (a["text"], b["text"])
        for a, b in combinations(page.evaluate(LABELS), 2)
        if max(a["left"], b["left"]) < min(a["right"], b["right"]) + 1
        and max(a["top"], b["top"]) < min(a["bottom"], b["bottom"])
    ]


def test_a_tap_opens_a_point_in_space_and_compare_keeps_the_bounds(browser, page, address):
    solve = solve_of(page, "tiny", "b-c", 60)
    with browser.new_context(base_url=address, has_touch=True) as touch:
        tablet = touch.new_page()
        tablet.goto(f"{solve}/plans/hold")
        tablet.locator(".space").scroll_into_view_if_needed()
        expect(tablet.locator(".projection .scatterlayer")).to_have_count(3)
        area = tablet.locator(".space .gl-container > div").bounding_box()
        for x, y in ((x / 10, y / 10) for y in range(2, 9) for x in range(2, 9)):
            tablet.touchscreen.tap(area["x"] + x * area["width"], area["y"] + y * area["height"])
            if not tablet.evaluate("location.pathname").endswith("/hold"):
                break
            tablet.locator(".space").scroll_into_view_if_needed()
            area = tablet.locator(".space .gl-container > div").bounding_box()
        expect(tablet.locator("#open-plan")).not_to_have_value("hold")

    page.goto(solve)
    page.get_by_label("Orders", exact=True).fill("2")
    page.locator("#compare-1").click()
    page.get_by_role("link", name="Back to all plans").click()
    expect(page.get_by_label("Orders", exact=True)).to_have_value("2")
