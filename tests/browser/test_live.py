"""A rehearsal, as two dispatchers see it."""

import re

from playwright.sync_api import expect


def test_from_an_alert_to_an_adopted_plan_that_everyone_sees(page, browser):
    page.request.post("/api/v1/jobs/1/cancel")  # the first example would keep the one worker
    page.goto("/")
    page.get_by_role("link", name="Try a rehearsal").click()
    expect(page.locator("#state")).to_contain_text("REHEARSAL")
    now = page.url
    colleague = browser.new_page()
    colleague.goto(now)

    page.get_by_role("link", name=re.compile("See the (plans|search)")).click()
    page.get_by_role("button", name="Adopt this plan").click()
    expect(colleague.locator("#working")).to_contain_text("Adopted by (local), from 07:09")
    expect(colleague.locator("#troubles")).not_to_contain_text("A delay will spread")
    colleague.close()

    page.goto(now)
    page.get_by_label("Go forward to").fill("720")
    page.get_by_role("button", name="Go", exact=True).click()
    expect(page.locator("h1")).to_have_text("Now 07:20")
    page.get_by_label("A train, at its next station").select_option("S2-VAL-0710")
    page.get_by_label("Minutes late").fill("2")
    page.get_by_role("button", name="Make it late").click()
    expect(page.locator("#rehearsal li").last).to_contain_text("07:10 S2 from Vallorbe, 2 min late")
