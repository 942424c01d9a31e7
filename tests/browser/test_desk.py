"""The desk in Chromium, against `turnout serve` and its own workers."""

import re

import pytest
from playwright.sync_api import expect

from tests.app.feed import DATE, DEMAND, LINE, STATIONS, feed


def choose_file(page, label, name, content):
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
    page.get_by_label(label).first.set_input_files(file)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def await_diagram(page):
    expect(page.locator(".diagram .scatterlayer")).to_be_visible()


def stop_search(page):
    press(page, "Stop")
    expect(page.locator("#status")).to_contain_text("Stopped after")


@pytest.mark.parametrize("examples", [False])
def test_from_an_uploaded_feed_to_an_opened_plan(page):
    page.goto("/imports/new")
    choose_file(page, "GTFS feed", "valley.zip", feed())
    press(page, "Continue")
    choose_file(page, "Demand", "demand.csv", DEMAND)
    page.get_by_label("Service day").select_option(DATE)
    page.get_by_label("Places per train").fill("lots")
    press(page, "Import")
    expect(page.get_by_role("alert")).to_contain_text("must be a whole number")
    page.get_by_label("Places per train").fill("300")
    press(page, "Import")
    expect(page.locator("h1")).to_have_text("Valley Railway is imported")
    expect(page.locator(".facts")).to_contain_text("1,800")

    page.get_by_role("link", name="Report a closure").click()
    page.get_by_label("Time now").fill("07:30")
    for station in "BC":
        page.locator(f".station[data-code={station}] .dot").click()
    expect(page.locator("#impact")).to_contain_text(re.compile(r"Hits \d+ trains and\s+\d+ pass"))
    expect(page.locator(".map .closed")).to_have_count(1)
    page.get_by_label("End, if known").fill("07:00")
    press(page, "Solve")
    expect(page.locator(".fault")).to_have_text("The end, 07:00, is before the start, 07:30.")
    expect(page.get_by_label("To station")).to_have_value("Cedar")
    page.get_by_label("End, if known").fill("09:00")
    press(page, "Solve")

    expect(page.locator("h1")).to_have_text("Birch – Cedar closed 07:30–09:00")
    await_diagram(page)
    expect(page.locator("#cards")).to_contain_text("Balanced")
    page.locator("#cards").get_by_role("link", name=re.compile("^Rule of thumb")).click()
    expect(page).to_have_url(re.compile("/plans/rule_of_thumb$"))
    expect(page.locator(".orders")).to_contain_text(re.compile("turn .* at Birch", re.IGNORECASE))
    for text in ("Turn", "Cancelled", "Now 07:30", LINE, STATIONS["E"]):
        expect(page.locator(".diagram")).to_contain_text(text)
    expect(page.locator(".left-out[data-source]")).to_have_count(0)
    orders = page.locator("#plan-orders").inner_text()
    page.reload()
    expect(page.locator("#plan-orders")).to_have_text(orders, use_inner_text=True)


def test_new_results_leave_the_open_plan_where_it_is(page):
    page.goto("/solves/1")
    await_diagram(page)
    page.locator("#cards").get_by_role("link", name="Rule of thumb").click()
    expect(page.locator("#standing")).to_contain_text("Rule of thumb")
    orders, cards = page.query_selector("#plan-orders"), page.query_selector("#cards")
    before = orders.bounding_box()
    stop_search(page)
    assert not cards.evaluate("table => table.isConnected")
    assert orders.bounding_box() == pytest.approx(before, abs=0.5)


def test_a_click_on_the_front_opens_a_plan_or_compares_it(page):
    page.goto("/solves/1")
    await_diagram(page)
    stop_search(page)
    expect(page.locator("#standing")).to_have_text("Balanced")
    page.locator("#front").scroll_into_view_if_needed()
    expect(page.locator(".projection .scatterlayer")).to_have_count(3)

    click_on(page, in_space(page, "Hold"))
    # A plan of the front may lie on the very spot.
    expect(page).to_have_url(re.compile("/plans/"))
    opened = page.url.rpartition("/")[2]
    expect(page.locator("#open-plan")).to_have_value(opened)

    expect(page.locator("#front-plans tbody tr")).to_have_count(0)
    page.get_by_text("List them").click()
    # The balanced plan may lie off the front, depending on the moment when the search stopped.
    front = page.request.get("/api/v1/jobs/1/front").json()["within"]
    names = [plan["label"] or f"Plan {plan['id']}" for plan in front]
    expect(page.locator("#front-plans tbody th")).to_have_text(names)
    page.get_by_label("Orders", exact=True).fill("-1")
    expect(page.locator("#front-count")).to_contain_text("Loosen a bound")
    page.get_by_label("Compares it").check()
    click_on(page, in_projection(page, "Recommended"))
    expect(page).to_have_url(re.compile(f"/compare\\?a={opened}&b="))
    expect(page.locator(".diagram .scatterlayer")).to_have_count(2)

    page.goto("/solves/1")
    page.locator("#bounds [name=max_cost]").fill("0")
    page.get_by_label("What the new search is for").select_option("deviation")
    page.get_by_role("button", name="Search within these").click()
    expect(page.locator("#standing")).to_have_text("Least deviation")

    page.locator("#bounds [name=max_cost]").fill("0")
    with page.expect_navigation():
        page.get_by_role("button", name="Find the whole front").click()
    budget = page.request.get(page.url.replace("/solves/", "/api/v1/jobs/")).json()["budget"]
    assert (budget["front"], budget["bounds"], budget["first"]) == ("whole", {}, None)


def click_on(page, spot):
    page.mouse.move(*spot, steps=3)
    expect(page.locator("#front .hovertext").first).to_be_visible()
    page.mouse.down()
    page.mouse.up()


def in_projection(page, name):
    figure = page.locator(".projection").first
    index = figure.evaluate("(plot, name) => plot.data.findIndex((t) => t.name === name)", name)
    box = figure.locator(".scatterlayer .trace").nth(index).locator(".point").first.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def in_space(page, name):
    """Where the 3-D scene's camera puts the first point of this name."""
    return page.locator(".space").evaluate(
        """(plot, name) => {
            const { glplot, dataScale } = plot._fullLayout.scene._scene;
            const { model, view, projection } = glplot.cameraParams;
            const trace = plot.data.find((each) => each.name === name);
            let point = [...["x", "y", "z"].map((axis, i) => trace[axis][0] * dataScale[i]), 1];
            for (const m of [model, view, projection]) {
                point = point.map((_, i) => point.reduce((sum, v, j) => sum + m[4 * j + i] * v, 0));
            }
            const box = glplot.canvas.getBoundingClientRect();
            const [x, y] = [point[0] / point[3], point[1] / point[3]];
            return [box.x + (box.width * (1 + x)) / 2, box.y + (box.height * (1 - y)) / 2];
        }""",
        name,
    )
