import re

import pytest

from tests.app import rows
from tests.app.api_client import Api
from tests.app.desk import Desk
from tests.app.page_text import marked, words
from tests.app.report_fields import as_filled_in, part
from tests.app.rows import add_network, queue_solve, reported
from tests.app.sqlite_only import database_url as database_url
from tests.builders import at, closure, delay, example

REPORT = "/networks/1/report"


def form(known="sudden", **changes):
    typed = {"station": "D", "train": "3:A0730", "minutes": "10"} | changes
    return {"known": known, "now": "07:41"} | part("delays", typed)


@pytest.fixture
def dense(store):
    add_network(store, example("dense").case)


def options(response):
    return dict(re.findall(r'<option value="(\d+:[^"]*)"[^>]*>([^<]*)', response.text))


def test_a_late_train_is_reported_and_named(client, store, dense):
    page = client.post(REPORT, data=form())
    assert reported(store) == example("dense", "delay-10").disruption
    assert "07:30 L from Station A, 10 min late at Station D" in words(page)


def test_a_closure_can_be_reported_with_late_trains_and_amended_whole(client, store, dense):
    closed = part("closures", {"from": "F", "to": "G", "end": "08:30"}, 1)
    client.post(REPORT, data=form(minutes="2,5") | closed)
    assert reported(store).closures == (closure("F-G", "07:41", "08:30"),)
    assert reported(store).delays == (delay("A0730", 3, 2.5),)
    page = client.get(REPORT, params={"like": 1})
    shown = as_filled_in(page)
    assert (shown["closures-0-to"], shown["delays-1-minutes"]) == (["Station G"], ["2.5"])
    assert '<option value="3:A0730" selected>' in page.text


def test_the_trains_to_choose_from_are_those_that_leave_the_station_around_now(client, dense):
    def offered(**fields):
        address = "/parts/networks/1/departures?of=delays-0-train"
        return options(client.post(address, data=form(**fields)))

    assert offered()["3:A0730"] == "07:41 L to Station H"
    assert "3:A0600" not in offered()
    assert "3:A0600" in offered(known="in-advance")
    assert "3:A0600" in offered(train="3:A0600")
    assert all(text.endswith("to Station A") for text in offered(station="H").values())
    assert offered(station="Nowhere") == {}


@pytest.mark.parametrize(
    ("fields", "wrong", "message"),
    [
        ({"station": ""}, "station", "Name the station"),
        ({"station": "Q"}, "station", "There is no station 'Q'"),
        ({"train": ""}, "train", "Choose the train"),
        ({"train": "2:A0730"}, "train", "must be 3"),
        ({"minutes": ""}, "minutes", "how many minutes"),
        ({"minutes": "ten"}, "minutes", "number"),
    ],
)
def test_a_mistake_is_explained_at_its_field(client, store, dense, fields, wrong, message):
    page = client.post(REPORT, data=form(**fields))
    assert (page.status_code, marked(page)) == (422, [f"delays-0-{wrong}"])
    assert message in words(page)
    assert not rows.stored(store)


def test_the_form_counts_the_trains_that_the_delay_spreads_to(client, dense):
    assert "Hits 3 trains" in words(client.post("/parts/networks/1/impact", data=form()))
    slight = form(minutes="1")
    assert "No train is late" in words(client.post("/parts/networks/1/impact", data=slight))


def test_the_page_says_when_acting_does_not_pay(client, store, settings, work):
    job = queue_solve(store, settings, "dense", "delay-03", evaluations=200)
    work()
    page = words(client.get(f"/solves/{job}"))
    assert "Acting does not pay" in page
    assert "Rule of thumb" not in page


def test_a_plan_is_set_against_doing_nothing_and_drawn_over_it(client, store, settings, work):
    job = queue_solve(store, settings, "dense", "delay-10", evaluations=400)
    work()
    plans = client.get(f"/api/v1/jobs/{job}/plans").json()["items"]
    turn = min(plans, key=lambda plan: plan["scores"]["recovery_minutes"])["id"]
    assert "08:06 −34 min" in words(client.get(f"/solves/{job}/plans/{turn}"))

    def traces(plan):
        figure = client.get(f"/parts/solves/{job}/plans/{plan}/diagram").json()
        return {trace.get("name"): trace for trace in figure["data"]}

    def last(trace):
        return max(filter(None, trace["x"]))

    unaided, turned = traces("hold"), traces(turn)
    assert (
        last(turned["Late if nothing is done"]) == last(unaided["Under 5 min late"]) == at("08:40")
    )
    assert last(turned["10 min or more"]) == at("08:06")
    assert (turned["Reported delay"]["text"], turned["Order"]["text"]) == (["+10"], ["1"])
    assert turned["Order"]["y"] == [5]
    # With no order, the delay passes to the next train at the terminus.
    assert "Order" not in unaided
    assert unaided["Turn"]["y"][0] == 7


def test_a_delay_can_be_searched_again_within_bounds(client, store, settings, work):
    job = queue_solve(store, settings, "dense", "delay-10", evaluations=20)
    work()
    assert "Search within these" in words(client.get(f"/solves/{job}"))


@pytest.mark.parametrize("strategy", ["default", "add"])
def test_a_plan_is_explained_and_changed_by_the_model_that_scored_it(app, strategy):
    desk = Desk(Api(app))
    late = {"now": "07:41", "delays": [{"train": "A0730", "station": "D", "minutes": 10}]}
    hold = f"{desk.solve(desk.report(late), strategy=strategy)}/plans/hold"
    minutes = desk.api.read(hold)["scores"]["passenger_minutes"]
    assert round(minutes) == {"default": 8685, "add": 11893}[strategy]
    assert desk.api.read(f"{hold}/why")["total"]["passenger_minutes"] == pytest.approx(minutes)
    same = desk.api.post(f"{hold}/changes", json={"do": "retime", "train": "A0900", "minutes": 0})
    assert same.json()["scores"]["passenger_minutes"] == minutes
