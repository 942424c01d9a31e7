"""The form for a dispatcher's own order: what it offers, and where it shows a refusal."""

import re

import pytest

from app.changes import choices
from tests.app.api_client import Api
from tests.app.desk import Desk
from tests.app.page_text import values
from tests.app.sqlite_only import database_url as database_url
from tests.builders import case, failure, network, plan, service, situation, train
from tests.two_terminals import two_terminals

LINE = case(
    network("A-B-C-D", "B-X-C", B={"spare_units": 1}),
    train("first", "A 07:00, B 07:10-07:11, C 07:21-07:22, D 07:32"),
    train("second", "A 07:30, (B) 07:39, C 07:48-07:49, D 07:59"),
)
TROUBLES = {
    "closure": {"closures": [{"between": ["B", "C"], "start": "07:30", "end": "08:00"}]},
    "delay": {"delays": [{"train": "second", "station": "C", "minutes": 9}]},
    "cut": {"fleet": {"line": "L", "start": "07:00", "end": "08:00", "keep": 1}},
}


@pytest.fixture
def hold(app):
    """The address of the baseline, on the pages."""

    def hold(trouble):
        desk = Desk(Api(app), case=LINE)
        job = desk.solve(desk.report({"now": "06:50"} | TROUBLES[trouble]), evaluations=1)
        return f"/solves/{job.rpartition('/')[2]}/plans/hold"

    return hold


def selected(page):
    return re.findall(r'<option value="([^"]*)" selected', page.text)


@pytest.mark.parametrize(
    ("trouble", "chosen", "times"),
    [
        ("closure", ["second", "1", "1 2", "B", "C", "B", "D"], ["07:20", "07:39"]),
        ("delay", ["second", "2", "C", "D", "C", "D"], ["07:49", "07:49"]),
        ("cut", ["first", "0", "1 2", "A", "D", "A", "D"], ["07:20", "07:00"]),
    ],
)
def test_every_order_is_offered_starting_from_the_trouble(client, hold, trouble, chosen, times):
    page = client.get(f"/parts{hold(trouble)}/own-order")
    assert set(re.findall(r'name="do" value="(\w+)"', page.text)) == {
        *("hold", "turn", "start", "skip", "stop", "divert", "retime", "cancel"),
        *("bus", "extra", "empty"),
    }
    assert selected(page) == chosen
    assert values(page, "first") == times


@pytest.mark.parametrize(
    ("typed", "done"),
    [
        ({"do": "start", "train": "first", "call": "1"}, "Started the 07:00 L"),
        ({"do": "stop", "train": "second", "call": "1"}, "additionally at Station B"),
        ({"do": "divert", "train": "first", "rejoin": "1 2"}, "via Station X to Station C"),
        ({"do": "retime", "train": "first", "minutes": "4"}, "to 07:04"),
        (
            {"do": "extra", "origin": "B", "destination": "D", "first": "720", "line": ""},
            "Added an extra train from Station B to Station D at 07:20",
        ),
        ({"do": "empty", "origin": "B", "destination": "A", "first": "7.20"}, "an empty move"),
    ],
)
def test_an_order_is_read_as_it_is_typed(client, hold, typed, done):
    page = client.post(f"{hold('delay')}/changes", data=typed)
    assert page.status_code == 200
    assert done in page.text.partition("Your changes")[2].partition("</ol>")[0]


def test_another_terminal_is_offered_and_a_train_can_end_or_start_there(app, client):
    desk = Desk(Api(app), case=two_terminals(O={"spare_units": 1}))
    closure = {"at": "T", "start": "07:00", "end": "08:00"}
    job = desk.solve(desk.report({"now": "06:50", "closures": [closure]}), evaluations=1)
    hold = f"/solves/{job.rpartition('/')[2]}/plans/hold"
    for name, value, label, done in [
        ("in1", "to 2 O", "Woodside to Grand Central, and end there", "to Grand Central"),
        ("out1", "from 1 O", "Start from Grand Central, and join at Woodside", "at Grand Central"),
    ]:
        form = client.get(f"/parts{hold}/own-order", params={"train": name})
        assert f'<option value="{value}" selected>{label}</option>' in form.text
        page = client.post(f"{hold}/changes", data={"do": "divert", "train": name, "rejoin": value})
        assert done in page.text.partition("Your changes")[2].partition("</ol>")[0]


def test_a_refusal_names_the_input_at_fault(client, hold):
    address = f"{hold('delay')}/changes"
    for typed, field, cause in [
        ({"do": "retime", "train": "first", "minutes": "x"}, "minutes", "either way"),
        ({"do": "hold", "train": "first", "call": "1", "minutes": "0"}, "minutes", "from 1 to"),
        ({"do": "divert", "train": "first", "rejoin": "2 3"}, "rejoin", "no other way"),
        ({"do": "divert", "train": "first"}, "rejoin", "the way that it takes"),
        ({"do": "stop", "train": "first", "call": "1"}, "call", "stops at Station B"),
        ({"do": "extra", "destination": "A", "first": "720"}, "origin", "where it leaves from"),
        ({"do": "empty", "origin": "B", "destination": "A", "first": "x"}, "first", "like 07:05"),
        ({"do": "fly"}, "", "no change that Turnout knows"),
    ]:
        refusal = client.post(address, data=typed)
        assert (refusal.status_code, refusal.headers["Turnout-Field"]) == (422, field)
        assert cause in refusal.text


def test_a_failed_train_can_be_started_again_where_it_has_stood_for_a_while():
    first = LINE.train["first"]
    failed = situation(LINE, failure(first, "B", "07:10", "07:40"), now="07:25")
    places = choices.places(failed, plan(service("first", "A 07:00, B 07:10")), first)
    assert [place.is_past for place in places] == [True, False, False, False]
    assert choices.likely_call(failed, None) == (first, 1)
