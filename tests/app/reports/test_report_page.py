import pytest

from app.reports.form.form import ReportForm
from app.reports.store import disruptions
from tests.app.page_text import marked, values, words
from tests.app.rows import add_network, reported
from tests.app.sqlite_only import database_url as database_url
from tests.builders import closure, example
from turnout.impact import impact
from turnout.model.clock import format_minute

REPORT = "/networks/1/report"
FORM = {
    "known": "sudden",
    "now": "07:05",
    "from": "Lausanne",
    "to": "renens",
    "start": "",
    "end": "08:20",
    "tracks": "all",
    "trains": "clear",
}


@pytest.fixture(autouse=True)
def vaud(store):
    add_network(store, example("vaud").case)


def test_a_report_is_stored_and_queued_but_not_solved_by_the_server(client, store):
    page = client.post(REPORT, data=FORM)
    assert page.url.path == "/solves/1"
    assert "Waiting for a free worker" in words(page)
    assert reported(store) == example("vaud", "lau-ren-sudden").disruption


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"to": ""}, closure("LAU", "07:05", "08:20")),
        ({"end": ""}, closure("LAU-REN", "07:05", "08:05", end_assumed=True)),
        ({"tracks": "one-left"}, closure("LAU-REN", "07:05", "08:20", tracks=1)),
        ({"trains": "trapped"}, closure("LAU-REN", "07:05", "08:20", traps=True)),
        ({"start": "07:30"}, closure("LAU-REN", "07:30", "08:20")),
        ({"now": "0705", "end": "8.20"}, closure("LAU-REN", "07:05", "08:20")),
    ],
)
def test_each_choice_reaches_the_closure(client, store, fields, expected):
    client.post(REPORT, data=FORM | fields)
    assert reported(store).closures == (expected,)


def test_a_closure_known_in_advance_ignores_the_hidden_fields(client, store):
    client.post(REPORT, data=FORM | {"known": "in-advance", "start": "07:00", "trains": "trapped"})
    assert reported(store).now is None
    assert reported(store).closures == (closure("LAU-REN", "07:00", "08:20"),)


def test_several_closures_go_in_one_report(client, store):
    second = {"from": "Vevey", "to": "Montreux", "start": "07:30", "end": "08:00"}
    both = {name: [FORM[name], second.get(name, FORM[name])] for name in list(FORM)[2:]}
    client.post(REPORT, data=FORM | both)
    assert [each.stations for each in reported(store).closures] == [("LAU", "REN"), ("VEV", "MON")]


@pytest.mark.parametrize(
    ("fields", "wrong", "message"),
    [
        ({"to": "Rennens"}, "to", "There is no station 'Rennens'. Did you mean Renens"),
        ({"from": '"><b>x'}, "from", "There is no station '\"><b>x'"),
        ({"from": "", "to": "Rennens"}, "to", "There is no station 'Rennens'"),
        ({"to": "LAU"}, "to", "Both ends are Lausanne"),
        ({"from": "", "to": ""}, "from", "Name a station"),
        ({"end": "06:30"}, "end", "The end, 06:30, is before the start, 07:05."),
        ({"start": "06:00", "end": "06:30"}, "end", "already over"),
        ({"end": "soon"}, "end", "'soon' is not a time"),
        ({"now": ""}, "now", "Give the time now"),
        ({"known": "in-advance"}, "start", "Say when the closure starts"),
        ({"to": "", "tracks": "one-left"}, "tracks", "A station closes as a whole"),
    ],
)
def test_a_mistake_is_explained_at_its_field_and_the_form_is_kept(
    client, store, fields, wrong, message
):
    sent = FORM | fields
    page = client.post(REPORT, data=sent)
    assert page.status_code == 422
    assert message in words(page)
    assert marked(page) == [wrong]
    for name in ("now", "from", "to", "start", "end"):
        assert values(page, name) == [sent[name]]
    assert not disruptions.of_network(store, 1)


def test_the_form_says_what_is_hit_before_anything_is_solved(client, store):
    hit = impact(example("vaud", "lau-ren-sudden"))
    preview = words(client.post("/parts/networks/1/impact", data=FORM))
    assert f"Hits {hit.trains} trains and {hit.passengers:,} passengers" in preview
    assert not disruptions.of_network(store, 1)


def test_the_form_says_when_nothing_is_hit(client):
    night = FORM | {"now": "02:00", "end": "03:00"}
    assert "No train runs there" in words(client.post("/parts/networks/1/impact", data=night))


def test_amending_starts_from_the_earlier_report(client):
    client.post(REPORT, data=FORM)
    page = client.get(REPORT, params={"like": 1})
    shown = [values(page, name) for name in ("now", "from", "to", "end")]
    assert shown == [["07:05"], ["Lausanne"], ["Renens VD"], ["08:20"]]


SLOW_SINGLE_LINE = {"now": "650", "tracks": "one-left", "speed_kmh": "30", "setup_minutes": "15"}
NO_STOP = {"kind": "no_stop", "now": "06:40", "no_stop_at": "morges", "no_stop_end": "820"}
FAILURE = {
    "kind": "failure",
    "now": "06:55",
    "failure_station": "Renens",
    "failure_where": "after",
    "failure_train": "2:S2-VAL-0610",
    "failure_end": "07:40",
}
SPEED_LIMIT = {
    "kind": "speed_limit",
    "now": "07:00",
    "speed_limit_first": "Lausanne",
    "speed_limit_last": "Vevey",
    "speed_limit_speed_kmh": "32,5",
}


@pytest.mark.parametrize(
    ("sent", "name"),
    [
        (FORM | SLOW_SINGLE_LINE, "lau-ren-slow-single-line"),
        (NO_STOP, "mor-no-stop"),
        (FAILURE, "s2-failed"),
    ],
)
def test_other_trouble_is_reported_and_amended(client, store, sent, name):
    vaud = example("vaud", name)
    client.post(REPORT, data=sent)
    assert reported(store) == vaud.disruption
    assert ReportForm.like(vaud.disruption, vaud.case).disruption(vaud.case) == vaud.disruption
    assert values(client.get(REPORT, params={"like": 1}), "now") == [format_minute(vaud.now)]


def test_a_limit_counts_only_while_a_track_is_left_open(client, store):
    client.post(REPORT, data=FORM | {"speed_kmh": "30", "setup_minutes": "15"})
    assert reported(store) == example("vaud", "lau-ren-sudden").disruption


@pytest.mark.parametrize(
    ("sent", "wrong", "message"),
    [
        (NO_STOP | {"no_stop_at": ""}, "no_stop_at", "Name the station"),
        (NO_STOP | {"no_stop_start": "500", "no_stop_end": "600"}, "no_stop_end", "already over"),
        (SPEED_LIMIT | {"speed_limit_speed_kmh": "slow"}, "speed_limit_speed_kmh", "number"),
        (SPEED_LIMIT | {"speed_limit_last": "LAU"}, "speed_limit_last", "Both ends are Lausanne"),
        (FAILURE | {"now": "06:40"}, "failure_train", "has not left Renens VD"),
        (FORM | SLOW_SINGLE_LINE | {"speed_kmh": "0"}, "speed_kmh", "1"),
    ],
)
def test_a_mistake_in_other_trouble_is_explained_at_its_field(client, sent, wrong, message):
    page = client.post(REPORT, data=sent)
    assert (page.status_code, marked(page)) == (422, [wrong])
    assert message in words(page)


def test_a_report_can_start_from_a_time_and_stations_and_ignores_wrong_ones(client):
    page = client.get(REPORT, params={"now": "7.30", "from": "LAU", "to": "nowhere"})
    assert [values(page, name) for name in ("now", "from", "to")] == [["07:30"], ["Lausanne"], [""]]
