"""How soon a result and Now can be used, in Chromium, on a throwaway server.

Three moments are timed: its text is there, its diagram is painted, and Plotly has taken that over,
so that it answers the pointer. Each visit is a new tab. A dispatcher comes from Now and awaits a
result, which is timed from when the search has one. One that is opened from a link may find the
browser's cache empty. Of the later visits, the median is given.

    python -m benchmarks.pages CASE DISRUPTION [SECONDS_OF_SEARCH]
"""

import json
import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import NamedTuple

import httpx2
from playwright.sync_api import BrowserContext, BrowserType, Page, sync_playwright

from benchmarks.measurements import table
from tests.app.server import serving
from tests.browser.conftest import QUIET
from turnout.formats.cases import case_to_bytes, read_case

COSTS_TO_COME = "ol > li > div > * > .left-out[data-source]"
_VISITS = 5
_COLUMNS = (
    *("Page", "Text, s", "Diagram, s", "Answers the pointer, s"),
    *("Server’s processor, s", "Page’s processor, s", "kB"),
)
# A timer that is set in one frame runs once that frame has been painted.
_WATCH = """window.painted = [".diagram path", ".diagram .scatterlayer path"].map(
    (selector) => new Promise((resolve) => {
        const look = () => document.querySelector(selector)
            ? setTimeout(() => resolve(performance.now() / 1000))
            : requestAnimationFrame(look);
        requestAnimationFrame(look);
    }),
);"""
_READ = """async () => {
    const painted = await Promise.all(window.painted);
    const [page] = performance.getEntriesByType("navigation");
    const loaded = [page, ...performance.getEntriesByType("resource")];
    const bytes = loaded.reduce((sum, each) => sum + each.transferSize, 0);
    return [page.domInteractive / 1000, ...painted, bytes / 1000];
}"""


class Visit(NamedTuple):
    text: float
    diagram: float
    pointer: float
    server: float
    page: float
    kilobytes: float

    def cells(self) -> list[str]:
        return [*(f"{seconds:.2f}" for seconds in self[:-1]), f"{self.kilobytes:,.0f}"]


def _server_seconds(server: httpx2.Client) -> float:
    metrics = server.get("/metrics").text
    return float(metrics.partition("\nprocess_cpu_seconds_total ")[2].split()[0])


def processor_clock(page: Page, server: httpx2.Client) -> Callable[[], tuple[float, float]]:
    """It reads the server's processor time, and that of the page's main thread."""
    tools = page.context.new_cdp_session(page)
    tools.send("Performance.enable", {"timeDomain": "threadTicks"})

    def read() -> tuple[float, float]:
        used = {m["name"]: m["value"] for m in tools.send("Performance.getMetrics")["metrics"]}
        return _server_seconds(server), used["TaskDuration"]

    return read


def visit(context: BrowserContext, server: httpx2.Client, address: str) -> Visit:
    page = context.new_page()
    page.add_init_script(_WATCH)
    clock = processor_clock(page, server)
    before, _ = clock()
    page.goto(address, wait_until="commit")
    page.wait_for_selector(".diagram", state="attached", timeout=120_000)
    text, diagram, pointer, kilobytes = page.evaluate(_READ)
    after, in_page = clock()
    page.wait_for_selector(COSTS_TO_COME, state="detached", timeout=120_000)
    page.close()
    return Visit(text, diagram, pointer, after - before, in_page, kilobytes)


@contextmanager
def _new_browser(chromium: BrowserType, server: httpx2.Client) -> Iterator[BrowserContext]:
    """With a profile on disk: unlike a private window, it keeps compiled code."""
    with (
        TemporaryDirectory(prefix="chromium-") as profile,
        chromium.launch_persistent_context(
            profile,
            executable_path=shutil.which("chromium"),
            args=QUIET,
            base_url=str(server.base_url),
            viewport={"width": 1440, "height": 900},
        ) as context,
    ):
        yield context


def rows(chromium: BrowserType, server: httpx2.Client, job: int) -> Iterator[list[str]]:
    now, result = "/networks/1", f"/solves/{job}"

    def later(address: str) -> list[str]:
        visits = [visit(browser, server, address) for _ in range(_VISITS)]
        return Visit(*map(median, zip(*visits, strict=True))).cells()

    with _new_browser(chromium, server) as browser:
        yield ["Now, with an empty cache", *visit(browser, server, now).cells()]
        again = server.post("/api/v1/disruptions/1/solves", json={"seconds": 8}).json()
        awaited = visit(browser, server, f"/solves/{again['id']}")
        yield ["Result, awaited, while the search goes on", *awaited.cells()]
        _await(server, again)
        yield ["Result, later", *later(result)]
        with _new_browser(chromium, server) as other:
            yield ["Result, with an empty cache", *visit(other, server, result).cells()]
        best = server.get(f"/api/v1/jobs/{job}/plans").json()["items"][0]["id"]
        server.post(f"/api/v1/jobs/{job}/plans/{best}/adopt").raise_for_status()
        yield ["Now, later, with the plan adopted", *later(now)]


def solved_job(server: httpx2.Client, folder: Path, written: object, seconds: float) -> int:
    def post(address: str, **sent: object) -> dict:
        return server.post(f"/api/v1{address}", **sent).raise_for_status().json()

    case = ("case.zip", case_to_bytes(read_case(folder)))
    server.post("/cases", files={"case": case}, follow_redirects=True).raise_for_status()
    disruption = post("/timetables/1/disruptions", json=written)
    return _await(
        server, post(f"/disruptions/{disruption['id']}/solves", json={"seconds": seconds})
    )


def _await(server: httpx2.Client, job: dict) -> int:
    while job["state"] in ("queued", "running"):
        time.sleep(1)
        job = server.get(f"/api/v1/jobs/{job['id']}").json()
    if job["state"] != "done":
        sys.exit(f"The solve failed: {job['errors']}")
    return job["id"]


def main(folder: str, file: str, seconds: str = "60") -> None:
    written = json.loads(Path(file).read_text())
    with (
        TemporaryDirectory(prefix="turnout-") as data,
        serving(data, workers=1, examples=False, log_level="warning") as address,
        httpx2.Client(base_url=address, trust_env=False, timeout=120) as server,
        sync_playwright() as playwright,
    ):
        job = solved_job(server, Path(folder), written, float(seconds))
        table(_COLUMNS, rows(playwright.chromium, server, job))


if __name__ == "__main__":
    main(*sys.argv[1:])
