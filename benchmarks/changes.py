"""How soon a dispatcher's change shows, in Chromium, on a throwaway server.

Each is timed from the click until the new scores are on the page and the diagram has been painted
again. Beside it stands the time to open a stored plan, which has no work but the drawing.

    python -m benchmarks.changes CASE DISRUPTION [SECONDS_OF_SEARCH]
"""

import json
import shutil
import sys
from collections import defaultdict
from collections.abc import Iterator
from operator import sub
from pathlib import Path
from random import Random
from statistics import median
from tempfile import TemporaryDirectory
from typing import NamedTuple

import httpx2
from playwright.sync_api import Page, sync_playwright

from benchmarks.measurements import table
from benchmarks.pages import COSTS_TO_COME, processor_clock, solved_job
from tests.app.server import serving
from tests.browser.conftest import QUIET

_TRAINS = 5
_COLUMNS = "Change", "Times", "Median, s", "Slowest, s", "Server’s processor, s", "Page’s, s"
_UNDO = "Undo, which opens a stored plan"
_OWN = {"Hold": "own-hold", "Turn": "own-turn", "Skip": "own-skip", "Cancel": "own-cancel"}
_CLICK = """(button) => new Promise((resolve) => {
    const start = performance.now();
    const painted = () => requestAnimationFrame(() => resolve((performance.now() - start) / 1000));
    const onAnswer = ({ detail }) => detail.xhr.status === 422 && resolve(null);
    document.addEventListener("htmx:afterOnLoad", onAnswer);
    document.querySelector(".diagram").once("plotly_react", painted);
    button.click();
})"""


class Taken(NamedTuple):
    """In seconds: by the clock, and of the server's and the page's processor time."""

    clock: float
    server: float
    page: float


def _settle(page: Page) -> None:
    page.wait_for_selector(COSTS_TO_COME, state="detached")
    page.wait_for_timeout(300)


def _choose(page: Page, dice: Random) -> None:
    """Any train, at any station that it has yet to leave."""
    page.click("#add-order")
    page.wait_for_selector("#own-order:popover-open")
    trains = page.locator("#own-train optgroup option").evaluate_all("os => os.map(o => o.value)")
    of_another_train = page.query_selector("#own-choices")
    page.select_option("#own-train", dice.choice(trains))
    while of_another_train.evaluate("choices => choices.isConnected"):
        page.wait_for_timeout(20)
    calls = page.locator("#own-call option:enabled").evaluate_all("os => os.map(o => o.value)")
    if calls:
        page.select_option("#own-call", dice.choice(calls))


def _timed(page: Page, server: httpx2.Client) -> Iterator[tuple[str, Taken]]:
    def press(button: str) -> Taken | None:
        """None if the change is refused."""
        before = processors()
        seconds = page.locator(f"#{button}").evaluate(_CLICK)
        return seconds and Taken(seconds, *map(sub, processors(), before))

    dice, processors = Random(1), processor_clock(page, server)
    forbids = page.locator("ol > li > div > * [id^=forbid-]").evaluate_all(
        "bs => bs.map(b => b.id)"
    )
    for name, button in [*(("Forbid", each) for each in forbids), *[*_OWN.items()] * _TRAINS]:
        _settle(page)
        if name in _OWN:
            _choose(page, dice)
        if (taken := press(button)) is None:
            page.keyboard.press("Escape")
            continue
        yield name, taken
        _settle(page)
        yield _UNDO, press("undo")


def main(folder: str, file: str, seconds: str = "10") -> None:
    with (
        TemporaryDirectory(prefix="turnout-") as data,
        serving(data, workers=1, examples=False, log_level="warning") as address,
        httpx2.Client(base_url=address, trust_env=False, timeout=120) as server,
        sync_playwright() as playwright,
    ):
        job = solved_job(server, Path(folder), json.loads(Path(file).read_text()), float(seconds))
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        page = browser.new_page(base_url=address, viewport={"width": 1440, "height": 900})
        page.set_default_timeout(120_000)
        page.goto(f"/solves/{job}")
        times = defaultdict(list)
        for name, taken in _timed(page, server):
            times[name].append(taken)
    table(_COLUMNS, (_row(name, own) for name, own in times.items()))


def _row(name: str, times: list[Taken]) -> list[str]:
    usual = Taken(*map(median, zip(*times, strict=True)))
    figures = usual.clock, max(times).clock, usual.server, usual.page
    return [name, str(len(times)), *(f"{seconds:.2f}" for seconds in figures)]


if __name__ == "__main__":
    main(*sys.argv[1:])
