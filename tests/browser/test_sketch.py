"""The diagram is there before Plotly is, and nothing moves when Plotly takes it over."""

import json

import pytest
from playwright.sync_api import expect

from tests.browser.axe import assert_accessible
from tests.browser.test_desk import await_diagram, press
from tests.browser.test_why_and_tell import address as address
from tests.browser.test_why_and_tell import finished
from tests.builders import EXAMPLES
from turnout.formats.bundles import pack

PLOTLY = "**/plotly.min.js"
NAME = "<b>Morges</b> &amp; Co"
BOXES = """(diagram, selector) => [...diagram.querySelectorAll(selector)].map((part) => {
  const { left, top, right, bottom } = part.getBoundingClientRect();
  return [part.textContent, left + scrollX, top + scrollY, right + scrollX, bottom + scrollY];
}).filter(([, left, , right]) => right > left)"""


def solved(page, example, disruption):
    files = {path.name: path.read_bytes() for path in (EXAMPLES / example).glob("*.*")}
    files["stations.csv"] = files["stations.csv"].replace(b"Morges", NAME.encode())
    file = {"name": "case.zip", "mimeType": "application/zip", "buffer": pack(files)}
    timetable = page.request.post("/api/v1/timetables", multipart={"case": file}).json()["id"]
    trouble = json.loads((EXAMPLES / example / "disruptions" / f"{disruption}.json").read_text())
    reported = page.request.post(f"/api/v1/timetables/{timetable}/disruptions", data=trouble)
    job = finished(page, f"/disruptions/{reported.json()['id']}/solves", {"evaluations": 60})
    return f"/solves/{job}"


def sketched(page, address):
    """Plotly's file is held back, until the caller lets this request go on."""
    held = []
    page.route(PLOTLY, lambda route: held.append(route))
    page.goto(address, wait_until="domcontentloaded")
    expect(page.locator(".sketch")).to_be_visible()
    while not held:
        page.wait_for_timeout(20)
    return held[0]


def boxes(page, selector):
    return page.locator(".diagram").evaluate(BOXES, selector)


@pytest.mark.parametrize(
    ("example", "disruption", "width", "shown"),
    [
        ("vaud", "lau-ren-slow-single-line", 1440, "km/h"),
        ("vaud", "mor-no-stop", 3000, NAME),
        ("dense", "three-delays", 1100, "+12"),
    ],
)
def test_each_text_and_train_stays_where_it_was_sketched(page, example, disruption, width, shown):
    page.set_viewport_size({"width": width, "height": 900})
    plotly = sketched(page, solved(page, example, disruption))
    expect(page.locator(".sketch")).to_contain_text(shown)
    assert_accessible(page)
    texts, trains = boxes(page, "text"), boxes(page, ".trains path")
    frame = page.locator(".diagram").bounding_box()

    plotly.continue_()
    await_diagram(page)
    expect(page.locator(".sketch")).to_have_count(0)
    assert page.locator(".diagram").bounding_box() == frame
    for before, after in zip(sorted(texts), sorted(boxes(page, "text")), strict=True):
        assert before == pytest.approx(after, abs=1.5)
    for before, after in zip(trains, boxes(page, ".scatterlayer .js-line"), strict=True):
        assert before == pytest.approx(after, abs=1.5)


def test_a_view_that_is_chosen_meanwhile_is_sketched_and_then_kept(page):
    plotly = sketched(page, solved(page, "tiny", "b-c-sudden"))
    page.get_by_text("Lateness", exact=True).click()
    expect(page.locator(".sketch")).to_contain_text("On time")
    plotly.continue_()
    expect(page.locator(".diagram .legend")).to_contain_text("On time")
    times = boxes(page, ".xtick text")
    press(page, "Zoom in")
    assert boxes(page, ".xtick text") != times
