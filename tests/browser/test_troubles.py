"""Reporting a no-stop station, a speed limit, a failed train, and a mix of troubles."""

from playwright.sync_api import expect

from tests.browser.axe import assert_accessible
from tests.browser.test_desk import press, stop_search


def report(page, what, now, *stations):
    """The time and the stations are given on another kind's form, and must come along."""
    page.goto("/networks/1/report")
    page.get_by_label("Time now").fill(now)
    for code in stations:
        page.locator(f".station[data-code={code}] .dot").click()
    page.get_by_role("link", name=what).click()


def solve(page, hits, title, caption):
    expect(page.locator("#impact")).to_contain_text(hits)
    assert_accessible(page)
    press(page, "Only try it out")
    expect(page.locator("h1")).to_have_text(title)
    expect(page.locator(".diagram")).to_contain_text(caption)
    stop_search(page)


def test_each_is_reported_solved_and_drawn(page):
    page.request.post("/api/v1/jobs/1/cancel")  # the first example would keep the one worker
    report(page, "Report no stopping", "06:40", "MOR")
    page.get_by_label("End, if known").fill("820")
    solve(page, "8 trains and 1,850", "Morges: no stopping 06:40–08:20", "No stopping")
    expect(page.locator("#cards")).to_contain_text("Run through Morges")

    report(page, "Report a speed limit", "06:50", "LAU", "VEV")
    page.get_by_label("Limit, km/h").fill("30")
    page.get_by_label("End, if known").fill("830")
    expect(page.locator(".section.closed.partly")).to_have_count(1)
    # Two of them are on the stretch already, and are slowed for the rest of their run.
    solve(page, "8 trains and 2,496", "Lausanne – Vevey: 30 km/h 06:50–08:30", "30 km/h")

    report(page, "Report a failed train", "06:55")
    page.locator(".station[data-code=REN] .dot").click()
    page.get_by_label("The train stands").select_option("after")
    page.get_by_label("Failed train, as due there").select_option(label="06:53 S2 to Villeneuve VD")
    page.get_by_label("Cleared by").fill("740")
    title = "06:10 S2 from Vallorbe failed between Renens VD and Lausanne, 06:55–07:40"
    solve(page, "9 trains and 3,025", title, "Failed train")
    expect(page.locator("main")).to_contain_text("from 06:55 until 07:40, with 325 passengers")


def test_a_mix_is_built_on_the_map_corrected_and_amended(page):
    def click(*stations):
        for code in stations:
            page.locator(f".station[data-code={code}] .dot").click()

    def add(name):
        page.get_by_role("button", name=f"+ {name}").click()
        return page.get_by_role("group", name=name, exact=True).last

    page.goto("/networks/1/report?now=07:00")
    click("LAU", "REN")
    limit = add("Speed limit")
    click("VEV", "MON")
    late = add("Late train")
    click("COS")
    late.get_by_label("Train, as due there").select_option("1:S2-VAL-0710")
    late.get_by_label("Minutes late").fill("7")
    for line in "S1", "S3":
        cut = add("Fewer trains")
        cut.get_by_label(line, exact=True).check()
        for label, text in {"set out from": "730", "Until": "1000", "How many": "1"}.items():
            cut.get_by_label(label).fill(text)
    expect(page.get_by_role("navigation", name="Kinds of trouble")).to_be_hidden()
    press(page, "Solve")
    expect(limit.locator(".fault")).to_contain_text("such as 30")
    expect(limit.get_by_label("Limit, km/h")).to_be_focused()
    page.keyboard.type("40")
    expect(page.locator("#impact")).to_contain_text("40 km/h")
    expect(page.locator("#impact p")).to_have_count(6)
    expect(page.locator(".section.closed")).to_have_count(2)
    preview = page.locator("#impact").inner_text()
    assert_accessible(page)
    press(page, "Solve")

    page.get_by_role("link", name="Amend").click()
    expect(page.locator(".part")).to_have_count(5)
    expect(page.locator("#impact")).to_have_text(preview, use_inner_text=True)


def test_a_closure_asks_only_for_what_applies(page):
    page.request.post("/api/v1/jobs/1/cancel")
    report(page, "Report a closure", "07:05", "LAU")
    expect(page.get_by_label("Platforms out", exact=True)).to_be_visible()
    expect(page.get_by_label("Tracks").first).to_be_hidden()
    page.locator(".station[data-code=REN] .dot").click()
    expect(page.get_by_label("The station is evacuated")).to_be_hidden()
    expect(page.get_by_label("Next stage from").first).to_be_hidden()
    page.get_by_label("End, if known").fill("900")
    page.get_by_label("Handed back in part from").fill("800")
    page.get_by_label("Speed limit then").first.fill("40")
    expect(page.get_by_label("Next stage from").first).to_be_visible()
    title = "Lausanne – Renens VD closed 07:05–08:00, then one track closed 08:00–09:00, 40 km/h"
    solve(page, "40 km/h", title, "40 km/h")
