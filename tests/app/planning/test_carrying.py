"""Edits and counts outlast a workbook, and what a workbook says outlasts the next feed."""

from dataclasses import replace

import pytest

from tests.app.api_client import created
from tests.app.feed import DATE, DEMAND, LINE, feed
from turnout.formats.cases import case_from_bytes, case_to_bytes

NEXT_DAY = "2026-03-11"
EDITS = "/networks/1/edits"
SINGLE = {"sections": [{"between": ["A", "B"], "tracks": 1}]}
pytestmark = pytest.mark.parametrize("database_url", [None])


@pytest.fixture(autouse=True)
def network(api, work):
    files = {"feed": ("valley.zip", feed()), "demand": ("od.csv", DEMAND)}
    created(api.post("/imports", data={"date": DATE}, files=files), 202)
    work()
    assert api.patch(EDITS, json=SINGLE).is_success


def download(api, network=1, format="zip"):
    timetable = api.read(f"/networks/{network}")["timetable_id"]
    return api.get(f"/timetables/{timetable}/case?format={format}").content


def current(api, network=1):
    return case_from_bytes(download(api, network), "case.zip")


def upload(api, case, **data):
    created(api.post("/timetables", files={"case": ("ours.zip", case_to_bytes(case))}, data=data))


def new_feed(api, work, network=1):
    files = {"feed": ("next.zip", feed(hours=(6, 12)))}
    created(api.post("/imports", data={"date": DATE, "network_id": network}, files=files), 202)
    work()
    case = current(api, network)
    assert len(case.trains) == 36
    return case


def go_to(api, work, day):
    created(api.post("/networks/1/days", json={"date": day}), 202)
    work()
    return current(api)


def passengers(case):
    return sum(row.passengers for row in case.demand)


def with_station(case, code, **values):
    stations = tuple(
        replace(s, **values, guessed=s.guessed - values.keys()) if s.code == code else s
        for s in case.network.stations
    )
    return replace(case, network=replace(case.network, stations=stations))


def without_last_train(case):
    gone = case.trains[-1].id
    trains = (replace(t, next=None) if t.next == gone else t for t in case.trains[:-1])
    return replace(case, trains=tuple(trains))


def test_a_workbook_and_then_a_feed_keep_the_edits_and_the_counts(api, work):
    before, book = api.read(EDITS), download(api, format="xlsx")
    created(api.post("/timetables", files={"case": ("ours.xlsx", book)}, data={"network_id": 1}))
    case = new_feed(api, work)

    assert api.read(EDITS) == before
    assert (case.network.section("A", "B").tracks, passengers(case)) == (1, 1800)


def test_what_was_changed_in_the_case_reaches_other_days_and_feeds(api, work):
    case = with_station(without_last_train(current(api)), "C", turn=False, platforms=3)
    buses = case.settings.buses.model_copy(update={"capacity": 55})
    guessed = tuple(name for name in case.settings.guessed if not name.startswith("buses"))
    case = replace(
        case,
        settings=case.settings.model_copy(update={"buses": buses, "guessed": guessed}),
        trains=tuple(
            replace(t, capacity=700, guessed=t.guessed - {"capacity"}) for t in case.trains
        ),
        demand=tuple(replace(row, passengers=2 * row.passengers) for row in case.demand),
    )
    upload(api, case, network_id=1)

    assert current(api) == case
    assert api.read(EDITS)["lines"] == [{"line": LINE, "capacity": 700}]
    for later in go_to(api, work, NEXT_DAY), new_feed(api, work):
        cedar = later.network.station["C"]
        assert (cedar.turn, cedar.platforms, later.settings.buses.capacity) == (False, 3, 55)
        assert {train.capacity for train in later.trains} == {700}
        assert (later.network.section("A", "B").tracks, passengers(later)) == (1, 3600)


def test_an_older_download_does_not_undo_a_correction_with_its_guess(api):
    old = current(api)
    api.patch(EDITS, json={"stations": [{"station": "A", "turn": False}]})
    upload(api, with_station(old, "C", platforms=3), network_id=1)
    stations = current(api).network.station

    assert (old.network.station["A"].turn, stations["A"].turn) == (True, False)
    assert stations["C"].platforms == 3


def test_a_change_that_came_in_a_case_can_be_taken_back(api):
    before = current(api)
    upload(api, with_station(before, "C", platforms=7), network_id=1)
    api.put(EDITS, json=SINGLE)

    assert current(api) == before


def test_a_day_keeps_its_own_trains_through_later_edits(api, work):
    upload(api, without_last_train(current(api)), network_id=1)
    assert len(go_to(api, work, NEXT_DAY).trains) == 30
    api.patch(EDITS, json={"stations": [{"station": "C", "platforms": 3}]})
    back = go_to(api, work, DATE)

    assert (len(back.trains), back.network.station["C"].platforms) == (29, 3)


def test_stations_stay_merged_and_nothing_is_set_aside(api, work):
    close = feed(swap=("46.02,7.1", "46.001,7.001"))
    files = {"feed": ("close.zip", close)}
    created(api.post("/imports", data={"date": DATE, "network_id": 1}, files=files), 202)
    work()
    assert api.put(EDITS, json={"merges": [{"station": "B", "into": "A"}]}).is_success
    upload(api, without_last_train(current(api)), network_id=1)
    timetable = api.read("/networks/1")["timetable_id"]

    assert not [n for n in api.read(f"/timetables/{timetable}/report")["dropped"] if "aside" in n]
    assert "B" not in go_to(api, work, NEXT_DAY).network.station


def test_a_network_that_came_as_a_case_keeps_what_it_knew_when_it_gets_a_feed(api, work):
    upload(api, with_station(current(api), "C", turn=False, spare_units=2))
    case = new_feed(api, work, network=2)
    cedar = case.network.station["C"]

    assert (cedar.turn, cedar.spare_units, "turn" in cedar.guessed) == (False, 2, False)
    assert (case.network.section("A", "B").tracks, passengers(case)) == (1, 1800)
    assert "turn" in case.network.station["D"].guessed
