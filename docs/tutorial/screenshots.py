"""Makes the tutorial's feed, follows the tutorial in Chromium, and saves its pictures.

Run it from the project's root: .venv/bin/python -m docs.tutorial.screenshots
"""

import datetime as dt
import io
import shutil
import tempfile
from dataclasses import replace
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page, expect, sync_playwright

from tests.app.server import serving
from tests.browser.conftest import PATIENCE_MS, QUIET
from tests.browser.test_desk import await_diagram, press
from turnout.formats.cases import read_case
from turnout.live.exports import as_gtfs
from turnout.model.plan import Plan

HERE = Path(__file__).parent
VAUD = HERE.parents[1] / "examples/vaud"
FEED = HERE / "feed.zip"
DAY = dt.date(2026, 3, 10)
"""In the past, so that the network stays on it and its clock can be set."""
COLOURS = 128


def write_feed() -> None:
    case = read_case(VAUD)
    case = replace(case, settings=case.settings.model_copy(update={"name": "Tutorial Railway"}))
    FEED.write_bytes(as_gtfs(case, Plan(), DAY))


def save(page: Page, name: str, height: int = 800) -> None:
    page.set_viewport_size({"width": 1360, "height": height})
    page.mouse.move(0, 0)
    page.evaluate("scrollTo(0, 0)")
    page.wait_for_timeout(800)  # for the figures to follow the new size
    picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    picture = picture.quantize(COLOURS, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE)
    picture.save(HERE / f"{name}.png", optimize=True)


def import_the_feed(page: Page) -> None:
    page.goto("/imports/new")
    page.get_by_label("GTFS feed").first.set_input_files(FEED)
    press(page, "Continue")
    page.get_by_label("Demand").first.set_input_files(VAUD / "demand.csv")
    page.get_by_label("Places per train").fill("380")
    save(page, "import", 640)
    press(page, "Import")
    expect(page.locator("h1")).to_have_text("Tutorial Railway is imported")
    await_diagram(page)
    save(page, "imported")


def correct_a_guess(page: Page) -> None:
    page.goto("/networks/1/map?station=Renens VD")
    save(page, "map")
    press(page, "Save and confirm the guesses")
    expect(page.get_by_role("status")).to_contain_text("Renens VD")


def report_a_closure(page: Page) -> None:
    page.goto("/networks/1?at=07:05")
    for name in "Lausanne", "Renens VD":
        page.locator(".map").get_by_role("button", name=name, exact=True).locator(".dot").click()
    page.get_by_label("End, if known").fill("08:20")
    page.get_by_label("End, if known").blur()
    expect(page.locator("#impact")).to_contain_text("Hits")
    save(page, "report", 720)
    press(page, "Solve")


def adopt_a_plan(page: Page) -> None:
    await_diagram(page)
    expect(page.get_by_role("button", name="Solve again")).to_be_visible()
    page.reload()
    await_diagram(page)
    save(page, "decide", 940)
    press(page, "Adopt this plan")
    expect(page.get_by_text("adopted by (local)").first).to_be_visible()
    save(page, "tell")
    page.goto("/networks/1")
    await_diagram(page)
    save(page, "now")


def main() -> None:
    write_feed()
    expect.set_options(timeout=PATIENCE_MS)
    with (
        tempfile.TemporaryDirectory() as data,
        serving(data, workers=1, examples=False, log_level="warning") as address,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        page = browser.new_page(base_url=address)
        for step in import_the_feed, correct_a_guess, report_a_closure, adopt_a_plan:
            step(page)


if __name__ == "__main__":
    main()
