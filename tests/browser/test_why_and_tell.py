"""Why, Tell, and that every view of a plan gives the same times."""

import csv
import io
import re
import zipfile

import pytest
from playwright.sync_api import expect

from tests.app.server import serving
from tests.browser.axe import assert_accessible
from tests.browser.solves import finished, solve_of
from turnout.model.clock import format_minute, parse_time

TURN = re.compile(
    r"(?:[Tt]urn|[Ee]nd) the .+? at (?P<station>[^.,\n]+)"
    r"(?:, to form |\. Send its unit )[^,]+, leaving at (?P<leaves>\d\d:\d\d)"
)
HOOK = re.compile(
    r"<b>Turn at (?P<station>.+)</b><br>(?P<arrives>\S+) arrives as (?P<ending>.+) to .+"
    r"<br>(?P<leaves>\S+) leaves as (?P<formed>.+) to .+"
)
A4_IN_POINTS = 595, 842
REOPENING = "08:20"


@pytest.fixture(scope="module")
def address(browser, tmp_path_factory):
    """One server for all, as each test has a network of its own."""
    data = tmp_path_factory.mktemp("data")
    with serving(data, solve_seconds=4, workers=1, examples=False) as address:
        yield address


@pytest.fixture
def solved(page):
    """The address of a solve of Vaud's sudden closure, which gives the same plans each time."""
    closure = {"now": "07:05", "closures": [{"between": ["LAU", "REN"], "end": REOPENING}]}
    return solve_of(page, "vaud", closure, 400)


def open_decide(page, address):
    page.goto(address)
    expect(page.locator(".diagram .scatterlayer")).to_be_visible()


def open_card(page):
    """Its figures, by the heads of their columns."""
    heads = page.locator("#cards thead .number").all_inner_texts()
    cells = page.locator("#cards tr:has([aria-current]) td.number").all_inner_texts()
    return dict(zip(heads, cells, strict=True))


def downloaded(page, name):
    with page.expect_download() as download:
        page.get_by_role("link", name=name).click()
    return download.value.path().read_bytes()


def rows(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


def drawn(page):
    """By the name of a line, the times and stations that it touches."""
    plot = page.locator(".diagram").evaluate("({ data, layout }) => ({ data, y: layout.yaxis })")
    station = dict(zip(plot["y"]["tickvals"], plot["y"]["ticktext"], strict=True))
    found = {}
    for trace in plot["data"]:
        points = {
            (x, station[y]) for x, y in zip(trace["x"], trace["y"], strict=True) if y in station
        }
        found.setdefault(trace.get("name"), set()).update(points)
    return found


def orders_in(section):
    """With what is folded away."""
    return [text.strip() for text in section.locator(".order, .details li").all_text_contents()]


def test_card_diagram_orders_print_and_export_agree_on_a_plan_s_times(page, solved):
    open_decide(page, solved)
    card, lines, orders = open_card(page), drawn(page), orders_in(page.locator("#plan .orders"))
    texts = page.locator(".diagram").evaluate("(e) => e.data.flatMap((t) => t.hovertext ?? [])")
    hooks = [hook for text in set(texts) if (hook := HOOK.fullmatch(text))]
    assert len(orders) > int(card["Orders to give"]) > 0
    page.get_by_role("button", name="Adopt this plan").click()
    expect(page).to_have_url(re.compile("/tell$"))
    table = rows(downloaded(page, "Timetable as CSV"))
    feed = zipfile.ZipFile(io.BytesIO(downloaded(page, "Timetable as GTFS")))
    made = [row for row in table if row["status"] != "cancelled"]

    page.emulate_media(media="print")
    printed = page.locator("body").inner_text()
    assert orders_in(page.locator("#order-sheet .orders")) == orders
    assert all(order in printed for order in orders) and "Print the orders" not in printed
    assert page.locator("#order-sheet .orders .box:visible").count() == int(card["Orders to give"])
    size = re.search(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)", page.pdf(prefer_css_page_size=True))
    assert tuple(round(float(side)) for side in size.groups()) == A4_IN_POINTS
    page.emulate_media(media="screen")

    names = {stop["stop_id"]: stop["stop_name"] for stop in rows(feed.read("stops.txt"))}
    in_feed = rows(feed.read("stop_times.txt"))
    assert sorted(
        (names[s["stop_id"]], s["arrival_time"], s["departure_time"]) for s in in_feed
    ) == sorted((row["name"], row["arrival"], row["departure"]) for row in made)

    ends = {row["service"]: (parse_time(row["arrival"]), row["name"]) for row in made}
    departures = {(parse_time(row["departure"]), row["name"]) for row in made}
    assert lines["Turn"] <= departures | {*ends.values()}
    assert_hooks_are_ordered(hooks, {(format_minute(x), y) for x, y in lines["Turn"]}, printed)
    turns = [(turn["leaves"], turn["station"]) for turn in TURN.finditer(printed)]
    assert set(turns) & {(hook["leaves"], hook["station"]) for hook in hooks}

    for line in {row["line"] or "Bus" for row in made} & lines.keys():
        own = [row for row in made if (row["line"] or "Bus") == line]
        events = {(parse_time(r[e]), r["name"]) for r in own for e in ("arrival", "departure")}
        assert {(x, name) for x, name in lines[line] if name in {n for _, n in events}} <= events

    assert_card_follows_from(card, table)


def assert_hooks_are_ordered(hooks, drawn_ends, printed):
    """Each is in one printed line: its station, its unit, and what that forms or when it leaves."""
    assert drawn_ends == {(h[end], h["station"]) for h in hooks for end in ("arrives", "leaves")}
    for hook in hooks:
        formed = hook["formed"].removesuffix(f" from {hook['station']}")
        assert any(
            hook["ending"] in line
            and f" {hook['station']}" in line
            and (
                f"leaving at {hook['leaves']}" in line or (formed in line and "leaving" not in line)
            )
            for line in printed.splitlines()
        ), hook.group()


def assert_card_follows_from(card, table):
    by_service, amiss, delays = {}, [parse_time(REOPENING)], [0]
    for row in table:
        by_service.setdefault(row["service"], []).append(row)
    for row in by_service.pop("", []):
        amiss.append(parse_time(row["published_arrival"]))
    for stops in by_service.values():
        for event, row in [("arrival", r) for r in stops[1:]] + [
            ("departure", r) for r in stops[:-1]
        ]:
            time, due = parse_time(row[event]), row[f"published_{event}"]
            delays.append(time - parse_time(due) if due else 0)
            if not due or delays[-1] > 120:
                amiss.append(time)
    trains = {row["train"] for row in table} - {row["train"] for row in table if row["service"]}
    assert parse_time(card["Back to normal at"]) == max(amiss) // 60 * 60
    assert int(card["Worst delay, min"]) == round(max(delays) / 60)
    assert int(card["Trains cancelled"]) == len(trains)


def test_why_comes_when_it_is_in_sight_and_follows_the_open_plan(page, solved):
    asked = []
    page.on("request", lambda request: request.url.endswith("/why") and asked.append(request.url))
    page.set_viewport_size({"width": 1440, "height": 600})
    open_decide(page, solved)
    assert asked == []

    why, shown = page.locator("#why"), set()
    for name in "Balanced", "Rule of thumb":
        page.locator("#cards").get_by_role("link", name=name).click()
        expect(page.locator("#standing")).to_contain_text(name)
        card = open_card(page)
        why.scroll_into_view_if_needed()
        hours, give_up = card["Passenger hours lost"], card["People who give up"]
        expect(why.locator("h2")).to_contain_text(f"lose {hours} hours, and {give_up} give up")
        shown.add(why.locator(".by-journey").inner_text())
    assert len(shown) == len(asked) == 2
    expect(why.locator(".left-behind")).to_contain_text("Renens VD")
    expect(why.locator(".crowded h3")).to_contain_text("Full")
    turned = re.search(r"Turn (\d+)", page.locator("#plan-title").inner_text())
    expect(why.locator(".lanes i")).to_have_count(int(turned.group(1)))
    assert_accessible(page)

    station = why.locator(".by-station a").first
    name = station.inner_text()
    station.click()
    expect(page).to_have_url(re.compile(r"/plans/rule_of_thumb/why\?station="))
    expect(page.locator(".by-journey h3")).to_contain_text(f"from {name}")
    page.get_by_role("link", name="Back to the plan").click()
    expect(why.locator("h2")).to_contain_text(f"lose {hours} hours")


def test_from_adopting_to_a_station_s_announcements_and_what_is_new_later(page, solved):
    page.goto(f"{solved}/plans/rule_of_thumb/tell")
    expect(page.locator("#told")).to_contain_text("not the working plan")
    page.get_by_role("link", name="Open it to adopt it").click()
    page.get_by_role("button", name="Adopt this plan").click()
    page.get_by_role("button", name="Print the orders").wait_for()
    page.evaluate("() => { window.print = () => (document.title = 'Printed'); }")
    page.get_by_role("button", name="Print the orders").click()
    expect(page).to_have_title("Printed")
    assert_accessible(page)

    page.get_by_role("link", name="Announcements", exact=True).click()
    expect(page.locator("#notices")).to_contain_text("No trains between Lausanne and Renens VD")
    assert_accessible(page)
    page.locator("#notices").get_by_role("link", name="Morges").click()
    expect(page.locator("#announce")).to_contain_text("only as far as Renens VD")
    expect(page.locator("#ways tr", has_text="Lausanne 08:")).to_contain_text("if the closure ends")
    page.get_by_label("From", exact=True).fill("soon")
    page.get_by_role("button", name="Show").click()
    expect(page.locator(".fault")).to_contain_text("is not a time")
    page.get_by_label("From", exact=True).fill("1130")
    page.get_by_role("button", name="Show").click()
    expect(page.locator("#announce")).to_have_text("Announce Trains leave from here as usual.")

    api = page.request
    disruption = api.get(f"/api/v1/jobs/{solved.rpartition('/')[2]}").json()["disruption_id"]
    later = {"end": "09:00", "now": "08:00"}
    job = finished(page, f"/disruptions/{disruption}/end", later)
    assert api.post(f"/api/v1/jobs/{job}/plans/rule_of_thumb/adopt").ok
    page.get_by_role("link", name="Tell the working plan").click()
    expect(page.locator("#order-sheet")).to_contain_text("New orders")
    expect(page.locator("#order-sheet .given")).to_contain_text("turn every")
    page.get_by_role("link", name="Stations").click()
    expect(page.locator(".news")).to_have_text(re.compile("new No trains .* until about 09:00"))
