"""Now, as a page and through the API."""

import re

import pytest

from app.live import moment
from tests.app.desk import Desk
from tests.app.page_text import marked, values, words
from tests.app.rows import add_network, queue_solve
from tests.app.visitors import at_the_machine, signed_in
from tests.builders import example
from tests.live.small_feeds import feed, late, posix, update

NOW, API = "/networks/1", "/api/v1/networks/1"


@pytest.fixture
def database_url():
    return None


@pytest.fixture(autouse=True)
def in_the_afternoon(wall):
    """The example's trains run only in the morning."""
    wall.set("2026-03-10 14:00")


@pytest.fixture
def client(app):
    return at_the_machine(app)


@pytest.fixture
def closed(store, settings):
    """B – C, from 07:40 to 08:20."""
    queue_solve(store, settings, evaluations=30)


def marks(page, kind):
    drawn = page.text.partition('<svg id="marks"')[2].partition("</svg>")[0]
    return re.findall(rf'<path class="({kind}[^"]*)"', drawn)


def test_no_train_is_shown_on_a_closed_line_before_a_plan_is_adopted(client, closed):
    for minute in range(50, 60):
        trains = client.get(f"{API}/now", params={"at": f"07:{minute}"}).json()["running"]
        between = [t for t in trains if {t["last_station"], t["next_station"]} == {"B", "C"}]
        assert not any(train["share"] for train in between)
    assert between and all(train["seconds_late"] > 600 for train in between)


def test_nor_on_one_that_is_added_to_a_report_whose_plan_is_adopted(api):
    desk = Desk(api, "tiny")
    first = {"now": "07:35", "closures": [{"between": ["C", "D"]}]}
    report = desk.report(first)
    desk.adopt(desk.solve(report), "hold").raise_for_status()
    both = first | {"closures": [*first["closures"], {"between": ["A", "B"]}]}
    api.post(f"{report}/amend", json=both).raise_for_status()
    running = api.read("/networks/1/now", at="08:05")["running"]
    assert [(t["last_station"], t["share"]) for t in running if t["train"] == "A0800"] == [("A", 0)]


def test_the_clock_is_the_time_of_day_or_else_says_what_it_is(client, store, monkeypatch):
    add_network(store, example("tiny").case)
    assert "so this is the busiest hour" in words(client.get(NOW))
    monkeypatch.setattr(moment, "time_of_day", lambda _: 7 * 3600 + 300)
    page = words(client.get(NOW))
    assert "Now 07:05" in page and "busiest" not in page


def test_a_closure_is_marked_until_it_ends(client, closed):
    shown = [marks(client.get(NOW, params={"at": at}), "closure") for at in ("730", "750", "820")]
    assert shown == [["closure to-come"], ["closure"], []]


def test_a_closure_with_no_known_end_stays_marked(client, store):
    add_network(store, example("tiny").case)
    written = {"now": "07:00", "closures": [{"between": ["B", "C"], "start": "07:00"}]}
    client.post("/api/v1/timetables/1/disruptions", json=written).raise_for_status()
    assert marks(client.get(f"{NOW}?at=08:30"), "closure") == ["closure"]


def test_the_clock_that_is_set_goes_with_reports_news_and_buttons(client, closed):
    page = client.get(f"{NOW}?at=7.50")
    assert "At 07:50" in words(page) and values(page, "now") == ["07:50"]
    assert "kind=delays&amp;now=07:50" in page.text and f"/parts{NOW}/now?at=07:50" in page.text
    [close] = re.findall(r'action="(/disruptions/1/close[^"]*)"', page.text)
    after = words(client.post(close))
    assert "At 07:50" in after and "Open disruptions None" in after
    assert re.search(
        r"Closed Station B – Station C .* ends 08:20 closed 07:50", words(client.get(f"{NOW}/log"))
    )


def test_what_is_no_time_comes_back_as_typed(client, closed):
    refused = client.get(NOW, params={"at": "<b>soon"})
    assert (refused.status_code, marked(refused)) == (422, ["at"])
    assert "“<b>soon” is not a time" in words(refused) and "<b>soon" not in refused.text
    assert client.get(f"{API}/now?at=soon").status_code == 422


def test_map_list_diagram_and_api_agree_on_a_late_train(client, store):
    add_network(store, example("tiny").case)
    content = feed(update("A0730", late("B", 720)), timestamp=posix("07:42"))
    client.post(f"{API}/live", content=content).raise_for_status()
    page = client.get(NOW)
    assert marks(page, "late") == ["late bad"] and ">+12</text>" in page.text
    assert "from Station A to Station B +12" in words(page)
    [train] = [t for t in client.get(f"{API}/now").json()["running"] if t["seconds_late"]]
    assert (train["train"], train["seconds_late"]) == ("A0730", 720)
    figure = client.get(f"/parts{NOW}/diagram")
    assert "07:53 leaves Station B, 12 min late" in figure.text
    assert figure.json() == client.get(f"{API}/figures/diagram").json()


def test_a_viewer_is_offered_nothing_to_do(app, closed):
    page = signed_in(app, "viewer").get(NOW)
    assert "No plan adopted" in words(page)
    assert "/report" not in page.text and 'action="/disruptions' not in page.text


def test_a_visit_begins_where_something_was_last_added_or_reported(client, store, closed, wall):
    wall.set("2026-03-10 14:01")
    add_network(store, example("tiny").case)
    assert client.get("/").url.path == "/networks/2"
    wall.set("2026-03-10 14:02")
    client.post("/disruptions/1/end", data={"now": "750", "end": "850"})
    assert client.get("/").url.path == NOW


def test_a_new_version_of_the_timetable_brings_the_whole_page_again(client, closed):
    news = f"/parts{NOW}/now?at=07:50&shown=2026-03-10."
    assert 'id="marks"' in client.get(f"{news}1", headers={"hx-request": "true"}).text
    stale = client.get(f"{news}2", headers={"hx-request": "true"})
    assert stale.headers["hx-redirect"] == f"{NOW}?at=07:50"


def test_a_rehearsal_is_marked_whatever_its_clock_is_set_to(client, closed):
    copy = client.post(f"{NOW}/rehearsal", data={"time": "705"})
    assert "Now 07:05" in words(copy) and "REHEARSAL" in words(copy)
    assert "REHEARSAL" in words(client.get(copy.url, params={"at": "08:00"}))
