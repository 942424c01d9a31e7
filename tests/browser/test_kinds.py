"""Reporting and deciding on trouble other than a closure."""

from playwright.sync_api import expect

from tests.browser.conftest import PATIENCE_MS
from tests.browser.test_desk import await_diagram, press, stop_search


def await_result(page, is_enough):
    """A search goes on until it is stopped."""
    expect(page.locator("#cards")).to_be_visible()
    address = f"/api/v1/jobs/{page.url.rpartition('/')[2]}/result"
    for _ in range(PATIENCE_MS // 200):
        if is_enough(page.request.get(address).json()):
            return
        page.wait_for_timeout(200)
    raise AssertionError("The search did not find it.")


def open_report(page, network, what):
    page.request.post("/api/v1/jobs/1/cancel")  # the first example would keep the one worker
    page.goto("/")
    page.get_by_role("link", name=network).click()
    page.get_by_role("link", name=what).click()


def test_from_two_late_trains_to_the_plan_that_stops_the_delay(page):
    open_report(page, "Dense line", "Report late trains")
    page.get_by_label("Time now").fill("07:41")
    for station, train, minutes in (
        ("D", "07:41 L to Station H", "10"),
        ("F", "07:47 L to Station A", "4"),
    ):
        page.locator(f".station[data-code={station}] .dot").click()
        page.get_by_label("Train, as due there").last.select_option(label=train)
        page.get_by_label("Minutes late").last.fill(minutes)
        page.get_by_role("button", name="+ Late train").click()
    page.get_by_role("button", name="Remove: Late train").last.click()
    expect(page.locator("#impact")).to_contain_text("Hits 4 trains")
    page.get_by_role("button", name="Solve", exact=True).click()

    expect(page.locator("h1")).to_have_text("2 trains, 4 to 10 min late")
    turn = "Turn the 07:40 L from Station A at Station F"
    await_result(page, lambda result: turn in (plan["summary"] for plan in result["plans"]))
    stop_search(page)

    page.get_by_text("List them").click()
    row = page.locator("#front-plans tr").filter(has=page.get_by_text(turn, exact=True))
    row.get_by_role("link").first.click()
    expect(page.locator(".orders")).to_contain_text("turn the 07:40 L from Station A at Station F")
    for text in "Late if nothing is done", "+10", "+4", "Order":
        expect(page.locator(".diagram")).to_contain_text(text)


def test_from_a_fleet_cut_to_its_public_timetable(page):
    open_report(page, "Madrid", "Report fewer trains")
    page.get_by_label("Trains that set out from").fill("06:00")
    page.get_by_label("Until").fill("07:00")
    page.get_by_label("How many").fill("4")
    expect(page.locator("#impact")).to_contain_text("Hits 9 trains")
    page.get_by_role("button", name="Solve", exact=True).click()

    await_result(page, lambda result: result["fleet"]["gap"] == 0)
    press(page, "Stop")
    expect(page.locator("#status")).to_contain_text("proved the best possible")
    await_diagram(page)
    expect(page.locator("#curve")).to_contain_text("Moving whole trains")
    expect(page.locator("#curve-table .open th")).to_have_text("4")
    page.locator("#card-1").click()
    press(page, "Run one of them")
    press(page, "Run this train")
    expect(page.locator("#own")).to_contain_text("Do not cancel")
    page.get_by_role("link", name="New public timetable").click()
    expect(page.locator(".sheet thead th")).to_have_count(5)
    with page.expect_download() as download:
        page.get_by_role("link", name="Download as CSV").click()
    assert download.value.path().read_text().count(",PAR,") == 9
