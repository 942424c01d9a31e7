import datetime as dt
import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.app.server import serving
from tests.browser.axe import assert_accessible
from tests.driven_clock import DrivenClock

PATIENCE_MS = 60_000
QUIET = [
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-first-run",
]


@pytest.fixture(scope="module")
def browser():
    """While Playwright is open its loop runs in this thread, so no other module may meet it."""
    chromium = shutil.which("chromium")
    if chromium is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed.")
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.fixture
def examples():
    return True


@pytest.fixture
def workers():
    return 1


@pytest.fixture
def driven(tmp_path):
    """In the afternoon, when no time that a test types is the real one."""
    return DrivenClock(tmp_path / "clock", dt.datetime.now(dt.UTC).replace(hour=14), runs=True)


@pytest.fixture
def address(browser, tmp_path, examples, workers, driven):
    """Its searches go on until they are stopped, so that no test races with one."""
    with serving(
        tmp_path, driven, solve_seconds=3600, workers=workers, examples=examples
    ) as address:
        yield address


@pytest.fixture
def page(browser, address):
    """It fails the test on any error, dialog or request to another host, and on any serious
    finding of axe-core where the test ends. Call `assert_accessible` for the pages on the way."""
    page = browser.new_page(base_url=address, viewport={"width": 1440, "height": 900})
    page.set_default_timeout(PATIENCE_MS)
    trouble = []

    def on_console(message):
        # Chromium logs the status of a form that comes back for correction.
        if message.type == "error" and "status of 422" not in message.text:
            trouble.append(message.text)

    def on_request(request):
        if not request.url.startswith((address, "data:", "blob:")):
            trouble.append(request.url)

    page.on("console", on_console)
    page.on("request", on_request)
    page.on("pageerror", trouble.append)
    page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
    yield page
    try:
        if page.url.startswith(address):
            assert_accessible(page)
    finally:
        page.close()
    assert trouble == []
