"""Every page that the rail and the tabs lead to, on a small laptop."""

import pytest
from playwright.sync_api import expect

from tests.browser.axe import assert_accessible

WAYS = ".rail-open a, .rail > .button, .account a, .tabs a"
SCROLLS_SIDEWAYS = "document.documentElement.scrollWidth > document.documentElement.clientWidth"


@pytest.mark.parametrize("workers", [0])
def test_each_page_is_accessible_fits_and_says_where_it_is(page):
    page.set_viewport_size({"width": 1280, "height": 720})
    addresses, titles = ["/networks/1"], set()
    for address in addresses:
        page.goto(address)
        expect(page.locator("h1")).to_have_count(1)
        if address.startswith("/networks/"):
            expect(page.locator(".rail [aria-current]")).to_have_count(1)
        assert not page.evaluate(SCROLLS_SIDEWAYS), address
        assert_accessible(page)
        titles.add(page.title())
        links = page.locator(WAYS).evaluate_all("links => links.map((link) => link.pathname)")
        addresses += [link for link in dict.fromkeys(links) if link not in addresses]
    assert {"/networks/1/log", "/networks/1/versions", "/admin/audit"} < set(addresses)
    assert len(titles) == len(addresses)

    page.goto("/networks/1/log")
    for key in "Tab", "Enter", "Tab":
        page.keyboard.press(key)
    expect(page.locator("main a").first).to_be_focused()


@pytest.mark.parametrize("workers", [0])
def test_the_clock_and_every_report_button_share_a_line_on_now(page):
    page.set_viewport_size({"width": 1280, "height": 720})
    page.goto("/networks/1")
    page.get_by_title("The time zone").evaluate("zone => zone.textContent = 'America/Los_Angeles'")
    clock, last = (page.locator(name).bounding_box() for name in ("h1", "#what-if"))

    assert not page.evaluate(SCROLLS_SIDEWAYS)
    assert clock["height"] <= last["height"] and last["y"] < clock["y"] + clock["height"]
