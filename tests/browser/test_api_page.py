"""The API's own page: its forms are accepted as they stand, once they have their files."""

import re

import pytest

from tests.app.api_client import zipped
from tests.app.feed import DEMAND, feed
from tests.browser.conftest import PATIENCE_MS


@pytest.fixture
def examples():
    return False


@pytest.fixture
def workers():
    return 0


def post(page, path, **files):
    """It gives the fields that the page sent with a value."""
    paths = page.request.get(page.url.replace("docs", "openapi.json").partition("#")[0]).json()[
        "paths"
    ]
    page.get_by_placeholder("Filter by tag").fill(paths[f"/api/v1{path}"]["post"]["tags"][0])
    block = page.locator(f'.opblock-post:has([data-path="/api/v1{path}"])')
    block.locator(".opblock-summary-control").click()
    block.locator(".try-out__btn").click()
    for name, content in files.items():
        file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
        block.locator(f'[data-property-name="{name}"] [type=file]').set_input_files(file)
    with page.expect_response(lambda answer: answer.request.method == "POST") as answered:
        block.locator(".execute").click()
    assert answered.value.ok, answered.value.text()
    return re.findall(r"-F '(\w+)=[^']", block.locator(".curl").inner_text())


def test_the_forms_send_nothing_that_the_user_did_not_mean(browser, address):
    with browser.new_page() as page:
        page.set_default_timeout(PATIENCE_MS)
        page.goto(f"{address}/api/v1/docs")
        assert post(page, "/timetables", case=zipped()) == ["case"]
        sent = post(page, "/imports", feed=feed(), demand=DEMAND)
        assert sorted(sent) == ["capacity", "date", "demand", "feed", "name"]
