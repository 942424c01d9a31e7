"""Now, and the way from it to an adopted plan."""

import re

from playwright.sync_api import expect

from tests.browser.axe import assert_accessible
from tests.browser.test_desk import await_diagram, press

COUNT_CLICKS = """addEventListener("pointerdown", () => {
    sessionStorage.clicks = Number(sessionStorage.clicks ?? 0) + 1;
});"""


def station(page, name):
    return page.locator(".map").get_by_role("button", name=name, exact=True)


def test_from_the_home_page_to_an_adopted_plan_in_six_clicks_at_most(page):
    page.request.post("/api/v1/jobs/1/cancel")  # the first example would keep the one worker
    page.add_init_script(COUNT_CLICKS)
    page.goto("/")
    page.get_by_label("Set the clock to").click()
    page.keyboard.type("720\n")
    expect(page.locator("h1")).to_have_text("At 07:20")
    await_diagram(page)
    expect(page.locator(".diagram")).to_contain_text("Now 07:20")
    assert_accessible(page)

    for name in "Vevey", "Montreux":
        station(page, name).locator(".dot").click()
    expect(page.get_by_label("Time now")).to_have_value("07:20")
    press(page, "Solve")
    press(page, "Adopt this plan")
    expect(page.get_by_text("adopted by (local)").first).to_be_visible()
    assert page.request.get("/api/v1/networks/1/live").json()["working"]
    assert 4 <= int(page.evaluate("sessionStorage.clicks")) <= 6

    page.goto("/")
    expect(page.locator("h1")).to_have_text("Now 07:20")
    expect(page.locator("#troubles")).to_contain_text("Vevey – Montreux closed from 07:20")
    expect(page.locator("#marks .closure")).to_have_count(1)
    news_disturbs_nobody(page)
    the_map_works_by_keyboard(page)


def news_disturbs_nobody(page):
    await_diagram(page)
    page.get_by_text("Change the end").click()
    page.get_by_label("New end").fill("09:1")
    untouched, drawn = page.query_selector("#reports"), page.locator(".diagram").bounding_box()

    delay = {"train": "S2-VAL-0710", "station": "VAL", "minutes": 25}
    page.request.post("/api/v1/timetables/1/disruptions", data={"now": "07:20", "delays": [delay]})
    expect(page.locator("#trains")).to_contain_text(re.compile(r"07:10 S2.*\+25", re.DOTALL))
    expect(page.locator("#marks")).to_contain_text("+25")
    expect(page.locator(".diagram")).to_contain_text("+25")
    expect(page.locator("#behind")).to_contain_text("is not planned for")
    page.keyboard.type("5")
    expect(page.get_by_label("New end")).to_have_value("09:15")
    assert untouched.evaluate("panel => panel.isConnected")
    assert page.locator(".diagram").bounding_box() == drawn
    assert_accessible(page)


def the_map_works_by_keyboard(page):
    station(page, "Allaman").press("Enter")
    expect(page.locator("#prompt")).to_contain_text("From Allaman")
    page.keyboard.press("Escape")
    expect(page.locator(".picked")).to_have_count(0)
    for key in "Enter", "ArrowRight", "Enter":
        page.keyboard.press(key)
    expect(page.get_by_label("To station")).to_have_value("Morges")
