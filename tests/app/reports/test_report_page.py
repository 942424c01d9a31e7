import pytest

from tests.app import rows
from tests.app.page_text import marked, values, words
from tests.app.report_fields import as_filled_in, part
from tests.app.rows import add_network, reported
from tests.app.sqlite_only import database_url as database_url
from tests.builders import closure, example
from turnout.impact import impact
from turnout.model.clock import format_minute
from turnout.troubles.crew_shortage import CrewShortage
from turnout.troubles.disruption import TROUBLES

REPORT = "/networks/1/report"


def form(key="closures", known="sudden", now="07:05", **typed):
    """A closure is that of the example, unless the test says otherwise."""
    usual = {"from": "Lausanne", "to": "renens", "start": "", "end": "08:20"}
    return {"known": known, "now": now} | part(key, (usual if key == "closures" else {}) | typed)


@pytest.fixture(autouse=True)
def vaud(store):
    add_network(store, example("vaud").case)


def test_a_report_is_stored_and_queued_but_not_solved_by_the_server(client, store):
    page = client.post(REPORT, data=form())
    assert page.url.path == "/solves/1"
    assert "Waiting for a free worker" in words(page)
    assert reported(store) == example("vaud", "lau-ren-sudden").disruption


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"to": ""}, closure("LAU", "07:05", "08:20")),
        ({"end": ""}, closure("LAU-REN", "07:05", "08:05", end_assumed=True)),
        ({"tracks": "one-left"}, closure("LAU-REN", "07:05", "08:20", tracks=1)),
        ({"traps": "True"}, closure("LAU-REN", "07:05", "08:20", traps=True)),
        ({"start": "07:30"}, closure("LAU-REN", "07:30", "08:20")),
        ({"now": "0705", "end": "8.20"}, closure("LAU-REN", "07:05", "08:20")),
    ],
)
def test_each_choice_reaches_the_closure(client, store, fields, expected):
    client.post(REPORT, data=form(**fields))
    assert reported(store).closures == (expected,)


def test_a_closure_known_in_advance_ignores_the_hidden_time_now(client, store):
    client.post(REPORT, data=form(known="in-advance", start="07:00"))
    assert reported(store).now is None
    assert reported(store).closures == (closure("LAU-REN", "07:00", "08:20"),)


def test_several_closures_go_in_one_report_and_a_blank_part_is_left_out(client, store):
    second = {"from": "Vevey", "to": "Montreux", "start": "07:30", "end": "08:00"}
    blank = part("cuts", {"number": " ", "of": "keep"}, 1)
    client.post(REPORT, data=form() | blank | part("closures", second, 2))
    assert [each.stations for each in reported(store).closures] == [("LAU", "REN"), ("VEV", "MON")]


@pytest.mark.parametrize(
    ("fields", "wrong", "message"),
    [
        ({"to": "Rennens"}, "to", "There is no station 'Rennens'. Did you mean Renens"),
        ({"from": '"><b>x'}, "from", "There is no station '\"><b>x'"),
        ({"to": "Rennens", "tracks": "one-left"}, "to", "There is no station 'Rennens'"),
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
    sent = form(**fields)
    page = client.post(REPORT, data=sent)
    assert page.status_code == 422
    assert message in words(page)
    assert marked(page) == [wrong if wrong == "now" else f"closures-0-{wrong}"]
    assert {name: as_filled_in(page)[name][0] for name in sent} == sent
    assert not rows.stored(store)


def test_the_form_says_what_is_hit_before_anything_is_solved(client, store):
    hit = impact(example("vaud", "lau-ren-sudden"))
    preview = words(client.post("/parts/networks/1/impact", data=form()))
    assert f"Hits {hit.trains} trains and {hit.passengers:,} passengers" in preview
    assert not rows.stored(store)


def test_the_form_says_when_nothing_is_hit(client):
    night = form(now="02:00", end="03:00")
    assert "No train runs there" in words(client.post("/parts/networks/1/impact", data=night))


def test_amending_starts_from_the_earlier_report(client):
    client.post(REPORT, data=form())
    shown = as_filled_in(client.get(REPORT, params={"like": 1}))
    expected = form(now=["07:05"], known=["sudden"], to=["Renens VD"], end=["08:20"])
    expected |= part("closures", {"from": ["Lausanne"], "start": ["07:05"]})
    assert expected.items() <= shown.items()


SLOW_SINGLE_LINE = {"now": "650", "tracks": "one-left", "speed_kmh": "30", "setup_minutes": "15"}
NO_STOP = {"key": "no_stops", "now": "06:40", "at": "morges", "end": "820"}
FAILURE = {"key": "failures", "now": "06:55", "station": "Renens", "where": "after"}
FAILURE |= {"train": "2:S2-VAL-0610", "end": "07:40"}
SPEED_LIMIT = {"key": "speed_limits", "from": "Lausanne", "to": "Vevey", "speed_kmh": "32,5"}


@pytest.mark.parametrize(
    ("sent", "name"),
    [
        (SLOW_SINGLE_LINE, "lau-ren-slow-single-line"),
        (NO_STOP, "mor-no-stop"),
        (FAILURE, "s2-failed"),
    ],
)
def test_other_trouble_is_reported_and_amended(client, store, sent, name):
    vaud = example("vaud", name)
    client.post(REPORT, data=form(**sent))
    assert reported(store) == vaud.disruption
    assert values(client.get(REPORT, params={"like": 1}), "now") == [format_minute(vaud.now)]


def test_a_limit_counts_only_while_a_track_is_left_open(client, store):
    client.post(REPORT, data=form(speed_kmh="30", setup_minutes="15"))
    assert reported(store) == example("vaud", "lau-ren-sudden").disruption


@pytest.mark.parametrize(
    ("sent", "wrong", "message"),
    [
        (NO_STOP | {"at": ""}, "at", "Name the station"),
        (NO_STOP | {"start": "500", "end": "600"}, "end", "already over"),
        (SPEED_LIMIT | {"speed_kmh": "slow"}, "speed_kmh", "number"),
        (SPEED_LIMIT | {"to": "LAU"}, "to", "Both ends are Lausanne"),
        (FAILURE | {"now": "06:40"}, "train", "has not left Renens VD"),
        (SLOW_SINGLE_LINE | {"speed_kmh": "0"}, "speed_kmh", "1"),
    ],
)
def test_a_mistake_in_other_trouble_is_explained_at_its_field(client, sent, wrong, message):
    page = client.post(REPORT, data=form(**sent))
    assert (page.status_code, marked(page)) == (422, [f"{sent.get('key', 'closures')}-0-{wrong}"])
    assert message in words(page)


def test_a_report_can_start_from_a_time_and_stations_and_ignores_wrong_ones(client):
    page = client.get(REPORT, params={"now": "7.30", "from": "LAU", "to": "nowhere"})
    shown = [as_filled_in(page)[name] for name in ("now", "closures-0-from", "closures-0-to")]
    assert shown == [["07:30"], ["Lausanne"], [""]]


@pytest.mark.parametrize("kind", TROUBLES)
def test_every_kind_has_a_tab_and_says_what_it_needs(client, kind):
    if issubclass(kind, CrewShortage):
        client.post("/networks/1/duties/made-up")
    assert f'href="{REPORT}?kind={kind.KEY}"' in client.get(REPORT).text
    page = client.get(REPORT, params={"kind": kind.KEY})
    assert f"Report {kind.REPORTED}" in words(page) and kind.HOW_TO_REPORT in words(page)
    refused = client.post(REPORT, data=as_filled_in(page))
    assert refused.status_code == 422
    assert {name.partition("-")[0] for name in marked(refused)} == {kind.KEY}


def test_an_unknown_kind_or_list_of_trains_is_not_found(client):
    assert client.get(REPORT, params={"kind": "flood"}).status_code == 404
    assert client.post("/parts/networks/1/departures?of=x", data=form()).status_code == 404


def test_a_part_that_is_half_filled_in_is_not_dropped(client):
    sent = form() | part("cuts", {"lines": "S2"}, 1)
    assert marked(client.post(REPORT, data=sent)) == ["cuts-1-start", "cuts-1-end", "cuts-1-number"]
    assert "Fewer trains: Say from when" in words(
        client.post("/parts/networks/1/impact", data=sent)
    )


def test_a_mistake_in_a_mix_is_marked_in_its_own_part(client):
    cut = {"lines": "S2", "start": "08:00", "end": "10:00", "number": "1"}
    sent = form() | part("cuts", {}, 1) | part("cuts", cut, 7)
    page = client.post(REPORT, data=sent | part("cuts", cut | {"lines": "S3", "number": "99"}, 3))
    assert marked(page) == ["cuts-3-number"]
