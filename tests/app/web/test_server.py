"""What only a real server shows: the docs' walk-through, a live stream and the docs page."""

import json
import os
import re
import subprocess
from pathlib import Path

import httpx2
import pytest
from playwright.sync_api import expect

from app.shared.settings import Settings
from app.shared.store.database import Store
from tests.app.api_client import ROOT, admin_token, created, events
from tests.app.feed import DEMAND, feed
from tests.app.server import serving
from tests.browser.conftest import browser as browser
from tests.browser.conftest import page as page
from tests.services.programs import PATIENCE_SECONDS, program
from turnout.formats.results import read_result

MANUAL = Path(__file__).parents[3] / "docs/api.md"


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    return tmp_path_factory.mktemp("data")


@pytest.fixture(scope="module")
def address(data):
    with serving(data, workers=1, solve_seconds=0.1) as address:
        yield address.rstrip("/")


@pytest.fixture(scope="module")
def token(address, data):
    store = Store(Settings(data=data, database_url=None, redis_url=None))
    yield admin_token(store)
    store.close()


def test_the_walk_through_runs_as_it_is_written(address, token, tmp_path):
    program("curl"), program("jq")
    script = "\n".join(re.findall(r"```sh\n(.*?)```", MANUAL.read_text(), re.DOTALL))
    assert script.count("http://") == script.count("http://127.0.0.1:8000") == 1
    (tmp_path / "feed.zip").write_bytes(feed())
    (tmp_path / "demand.csv").write_bytes(DEMAND)
    run = subprocess.run(
        ["bash", "-euo", "pipefail", "-c", script.replace("http://127.0.0.1:8000", address)],
        cwd=tmp_path,
        env=os.environ | {"TOKEN": token, "no_proxy": "127.0.0.1"},
        capture_output=True,
        text=True,
        timeout=PATIENCE_SECONDS,
    )
    assert run.returncode == 0, run.stdout + run.stderr
    ends = [job for name, job in events(run.stdout.splitlines()) if name == "end"]
    assert [(job["kind"], job["state"]) for job in ends] == [
        *[("solve", "done")] * 2,
        ("import", "done"),
    ]
    result = read_result(tmp_path / "result.json")
    assert result.plan(result.recommended[0].plan).summary in run.stdout
    assert json.loads((tmp_path / "diagram.json").read_text())["data"]
    evaluation = json.loads((tmp_path / "evaluation.json").read_text())
    assert "closure" in {violation["rule"] for violation in evaluation["violations"]}
    assert "Read 30 trains" in run.stdout


def test_a_listener_hears_of_an_early_result_and_stopping_keeps_it(address, token):
    headers = {"Authorization": f"Bearer {token}"}
    with httpx2.Client(base_url=address, headers=headers, timeout=PATIENCE_SECONDS) as http:
        networks = http.get(f"{ROOT}/networks").json()["items"]
        [vaud] = [network["timetable_id"] for network in networks if network["example"] == "vaud"]
        [example] = http.get(f"{ROOT}/disruptions?timetable_id={vaud}&limit=1").json()["items"]
        solves = f"{ROOT}/disruptions/{example['id']}/solves"
        job = created(http.post(solves, json={"seconds": 3600}), 202)
        heard = []
        with http.stream("GET", f"{job}/events") as stream:
            assert stream.headers["content-type"].startswith("text/event-stream")
            for name, seen in events(stream.iter_lines()):
                heard.append((name, seen["state"]))
                if seen["result_revision"] and not seen["stop_requested"]:
                    http.post(f"{job}/stop")
        assert ("progress", "running") in heard
        assert heard[-1] == ("end", "done")
        assert http.get(f"{job}/result").json()["search"]["stopped_by"] == "request"


def test_the_docs_page_sends_a_request_under_the_content_policy(page, token):
    assert "script-src 'self';" in page.goto(f"{ROOT}/docs").headers["content-security-policy"]
    page.get_by_role("button", name="Authorize").first.click()
    page.locator(".modal-ux input").fill(token)
    page.locator(".modal-ux button.authorize").click()
    page.locator(".modal-ux button.btn-done").click()
    page.get_by_placeholder("Filter by tag").fill("Disruptions")
    page.get_by_text("Preview Impact").click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_placeholder("timetable_id").fill("1")
    page.get_by_role("button", name="Execute").click()
    # The example that the page fills in is right for the first network of a new server.
    expect(page.locator(".live-responses-table")).to_contain_text(re.compile(r'"trains": [1-9]'))
    # The colours are Swagger UI's own, and would not pass the fixture's check of the last page.
    page.goto("about:blank")
