"""A planner tidies up, in Chromium."""

import datetime as dt

import pytest
from playwright.sync_api import expect

from app.shared.store.tables import utc_now
from tests.app.api_client import zipped
from tests.app.feed import feed
from tests.browser.axe import assert_accessible
from tests.browser.test_desk import press


@pytest.mark.parametrize(("examples", "workers"), [(False, 0)])
def test_a_network_is_renamed_archived_and_removed_and_an_upload_is_cleared(page, driven):
    def upload(address, field, name, content):
        file = {"name": name, "mimeType": "application/zip", "buffer": content}
        assert page.request.post(f"/api/v1/{address}", multipart={field: file}).ok

    upload("timetables", "case", "tiny.zip", zipped())
    upload("feeds", "feed", "<b>unused.zip", feed())
    page.goto("/networks/1/timetable")
    page.get_by_role("link", name="Manage").click()
    page.get_by_label("Name").fill("Hill <i>line")
    press(page, "Rename")
    expect(page.locator(".rail")).to_contain_text("Hill <i>line")
    press(page, "Archive it")
    expect(page.locator(".rail")).to_contain_text("Archived (1)")
    page.get_by_label("To confirm").fill("Hill")
    press(page, "Remove it for good")
    expect(page.locator(".fault")).to_have_text("That is not its name, so it stays.")
    assert_accessible(page)
    page.get_by_label("To confirm").fill("Hill <i>line")
    press(page, "Remove it for good")
    expect(page.locator(".rail")).not_to_contain_text("Archived")

    driven.set(utc_now() + dt.timedelta(days=10))
    page.get_by_role("link", name="Storage").click()
    expect(page.locator("main")).to_contain_text("can be cleared")
    page.get_by_label("Keep the last").fill("7")
    press(page, "Preview")
    expect(page.locator("#preview")).to_contain_text("<b>unused.zip")
    page.get_by_role("button", name="for good").click()
    expect(page.get_by_role("status")).to_contain_text("and 1 upload")
    press(page, "Turn it on: keep 7 days")
    expect(page.locator("main")).to_contain_text("what is over 7 days old")
    press(page, "Turn it off")
    expect(page.locator("main")).to_contain_text("Nothing is cleared unless somebody asks")
