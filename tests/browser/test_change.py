"""Change in Chromium, on the Vaud example."""

import re

from playwright.sync_api import expect

from tests.browser.axe import assert_accessible
from tests.browser.test_desk import await_diagram, press, stop_search

SPOT = """([train, call]) => {
  const diagram = document.querySelector(".diagram"), { xaxis, yaxis } = diagram.layout;
  const spots = diagram.data.find((trace) => trace.customdata);
  const n = spots.customdata.findIndex((run) => run?.[0] === train && run[1] === call);
  const area = diagram.querySelector(".nsewdrag").getBoundingClientRect();
  const share = (value, [from, to]) => (value - from) / (to - from);
  return [
    area.left + area.width * share(spots.x[n], xaxis.range),
    area.bottom - area.height * share(spots.y[n], yaxis.range),
  ];
}"""


def click_train(page, train, call):
    page.locator(".diagram").scroll_into_view_if_needed()
    x, y = page.evaluate(SPOT, [train, call])
    page.mouse.move(x, y)
    expect(page.locator(".diagram .hovertext")).to_be_visible()
    page.mouse.click(x, y)
    expect(page.locator("#own-train")).to_have_value(train)


def hours(page):
    return int(page.locator("#plan-head dd").first.inner_text().split()[0].replace(",", ""))


def test_own_orders_a_broken_rule_undo_and_a_search_on_around_the_locks(page):
    page.goto("/solves/1")
    await_diagram(page)
    stop_search(page)
    page.locator("#cards").get_by_role("link", name="Rule of thumb").click()
    expect(page.locator("#standing .label")).to_have_text("Rule of thumb")
    orders = page.locator(".orders ol > li")
    expect(orders.first.locator(".left-out")).to_contain_text("Without it, ")

    click_train(page, "S2-VAL-0810", 1)
    page.get_by_label("Minutes to hold it").fill("soon")
    press(page, "Hold")
    expect(page.locator("#own-fault")).to_contain_text("a whole number from 1 to 240")
    expect(page.get_by_label("Minutes to hold it")).to_have_attribute("aria-invalid", "true")
    assert_accessible(page)
    page.get_by_label("Minutes to hold it").fill("6")
    press(page, "Hold")
    hold = orders.filter(has_text="at Cossonay-Penthalaz until 08:51")
    expect(hold.get_by_role("button", name="Locked")).to_have_attribute("aria-pressed", "true")
    expect(page.locator("#own-order")).to_be_hidden()
    with_hold, address = hours(page), page.url

    press(page, "+ Your own order")
    page.locator("#own-train").select_option("S2-VAL-0610")
    press(page, "Cancel the train")
    expect(page.locator("#broken")).to_contain_text("but it did so at 06:10")
    expect(page.locator(".diagram .textpoint").filter(has_text="Rule: past")).to_be_visible()
    expect(page.locator("#report-with-plan")).to_have_count(0)
    assert_accessible(page)
    page.keyboard.press("Control+z")
    expect(page.locator("#report-with-plan")).to_be_visible()
    assert (page.url, hours(page)) == (address, with_hold)

    turn = orders.filter(has_text=re.compile("at Lausanne, turn"))
    turn.get_by_role("button", name="No turns here").click()
    ban = page.locator("#own li").filter(has_text="Do not turn any train at Lausanne")
    expect(ban).to_contain_text("Allow")
    expect(page.locator("#own")).to_be_focused()
    assert hours(page) != with_hold
    page.reload()
    press(page, "Search on")
    expect(page).to_have_url(re.compile(r"/solves/\d+$"))
    expect(page.locator("#own")).to_contain_text("Your locks")
    stop_search(page)
    page.locator("#card-1").click()
    expect(hold.get_by_role("button", name="Locked")).to_be_visible()
    expect(
        orders.filter(has_text=re.compile("at Lausanne, turn|turn .* at Lausanne"))
    ).to_have_count(0)


def test_each_further_order_has_its_own_inputs_and_is_refused_at_the_one_at_fault(page):
    page.goto("/solves/1")
    await_diagram(page)
    stop_search(page)
    page.locator("#cards").get_by_role("link", name="Hold").click()
    expect(page.locator("#standing .label")).to_have_text("Hold")
    done, fault = page.locator("#own li"), page.locator("#own-fault")

    press(page, "+ Your own order")
    page.locator("#own-train").select_option("S2-VAL-0810")
    expect(page.locator("#own-call")).to_contain_text("08:10 Vallorbe")
    expect(page.locator("#own-stop")).to_be_hidden()
    page.locator("#own-call").select_option("0")
    press(page, "Start there")
    expect(fault).to_contain_text("starts at Vallorbe in any case")
    expect(page.locator("#own-call")).to_be_focused()

    shift = page.get_by_label("Minutes after its published time")
    shift.fill("-3")
    expect(fault).to_have_count(0)
    shift.press("Enter")
    expect(fault).to_contain_text("Only a train that a fleet cut is about can run early")
    expect(shift).to_have_attribute("aria-invalid", "true")
    shift.fill("3")
    shift.press("Enter")
    expect(done.last).to_contain_text("Retimed the 08:10 S2 from Vallorbe to 08:13")

    press(page, "+ Your own order")
    press(page, "Divert")
    expect(done.last).to_contain_text("Diverted")

    press(page, "+ Your own order")
    page.get_by_text("An extra train, or an empty move").click()
    page.get_by_label("Leaving at").fill("600")
    press(page, "Move a unit empty")
    expect(fault).to_contain_text("No train can be added before 07:10")
    expect(page.get_by_label("Leaving at")).to_be_focused()
    assert_accessible(page)
    page.get_by_label("Leaving at").fill("830")
    press(page, "Run an extra train")
    expect(done.last).to_contain_text("Added an extra train")
