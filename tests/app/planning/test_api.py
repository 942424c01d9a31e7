"""Feeds, days, edits, counts and loads."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from app.days.store import timetables
from app.networks.store.tables import FileRow
from tests.app.api_client import created, fields, problem
from tests.app.feed import DATE, DEMAND, feed
from turnout.formats.cases import case_from_bytes

EDITS = "/networks/1/edits"
SINGLE = {"sections": [{"between": ["Alder", "B"], "tracks": 1}]}
on_sqlite = pytest.mark.parametrize("database_url", [None])


@pytest.fixture(autouse=True)
def network(api, work):
    stored = api.read(created(api.post("/feeds", files={"feed": ("valley.zip", feed())})))
    assert stored["dates"][0] == {"date": DATE, "trains": 30}
    order = {"feed_id": stored["id"], "date": DATE, "routes": stored["lines"][0]["routes"]}
    created(api.post("/imports", data=order, files={"demand": ("od.csv", DEMAND)}), 202)
    work()


def latest(api):
    return f"/timetables/{api.read('/networks/1')['timetable_id']}"


def tracks(api, timetable=None):
    return [section["tracks"] for section in api.items(f"{timetable or latest(api)}/sections")]


def test_an_edit_makes_a_version_and_earlier_results_keep_theirs(api, work):
    closure = {"closures": [{"between": ["C", "D"], "start": "07:00"}]}
    disruption = created(api.post("/timetables/1/disruptions", json=closure))
    before = created(api.post(f"{disruption}/solves", json={"evaluations": 5}), 202)
    made = api.patch(EDITS, json=SINGLE).json()
    job = created(api.post(f"{disruption}/solves", json={"evaluations": 5}), 202)

    assert (made["version"], made["change"]) == (2, "Alder – Birch: single track")
    assert (tracks(api), tracks(api, "/timetables/1")) == ([1, 2, 2, 2], [2] * 4)
    assert api.items("/timetables/2/sections")[0]["guessed"] == ["km", "run_minutes"]
    assert [api.read(each)["timetable_id"] for each in (before, job)] == [1, 2]
    assert api.read(EDITS)["sections"] == [{"between": ["A", "B"], "tracks": 1}]
    assert api.patch(EDITS, json=SINGLE).json()["version"] == 2
    assert "network.edit" in [entry["action"] for entry in api.items("/audit")]


def test_edits_sent_at_once_are_all_kept(api):
    def send(station):
        return api.patch(EDITS, json={"stations": [{"station": station, "turn": False}]})

    with ThreadPoolExecutor(4) as pool:
        versions = [answer.json()["version"] for answer in pool.map(send, "ABCD")]

    assert sorted(versions) == [2, 3, 4, 5]
    assert [s["turn"] for s in api.items(f"{latest(api)}/stations")] == [False] * 4 + [True]


def test_an_edit_made_during_an_import_is_not_lost(api, work, monkeypatch):
    def edit_once(*arguments, **options):
        monkeypatch.undo()
        api.patch(EDITS, json=SINGLE)
        return timetables.Draft(*arguments, **options)

    api.post("/networks/1/days", json={"date": "2026-03-11"})
    monkeypatch.setattr(timetables, "Draft", edit_once)
    work()

    assert (api.read(latest(api))["date"], tracks(api)) == ("2026-03-11", [1, 2, 2, 2])


@on_sqlite
def test_edits_and_counts_survive_a_new_feed_with_other_ids(api, work):
    api.patch(EDITS, json=SINGLE | {"names": [{"name": "A", "station": "A"}]})
    renumbered = feed(swap=("A,", "8501,"))
    order = {"date": "2026-03-11", "network_id": 1}
    job = created(api.post("/imports", files={"feed": ("new.zip", renumbered)}, data=order), 202)
    work()
    first = api.items(f"/timetables/{api.read(job)['timetable_id']}/sections")[0]

    assert (first["between"], first["tracks"]) == (["8501", "B"], 1)
    assert api.read(f"{latest(api)}/loads")["passengers"] == 1800
    assert len(api.items("/networks")) == 1


@on_sqlite
def test_another_day_stores_no_second_copy_of_the_feed(api, work, store):
    api.post("/networks/1/days", json={"date": "2026-03-11"})
    work()
    with store.transaction() as session:
        assert [row.content for row in session.query(FileRow)].count(feed()) <= 1
    assert api.read(f"{latest(api)}/report")["feed_id"] == 1


@on_sqlite
def test_a_day_that_the_feed_lacks_changes_nothing(api, work):
    job = created(api.post("/networks/1/days", json={"date": "2027-01-01"}), 202)
    work()

    assert "It has some on 2026-03-10 to 2026-03-11." in api.read(job)["errors"][0]["detail"]
    assert latest(api) == "/timetables/1"


@on_sqlite
def test_counts_that_do_not_suit_another_day_do_not_keep_it_from_running(api, work):
    counts = b"from,to,hour,day,pax\nA,B,7,Tuesday,5\nA,B,7,Sunday,2"
    api.put("/networks/1/demand", files={"demand": ("od.csv", counts)})
    api.post("/networks/1/days", json={"date": "2026-03-11"})
    work()

    assert (
        "Used the passengers counted on 'Tuesday' for 2026-03-11."
        in (api.read(f"{latest(api)}/report")["guessed"])
    )
    assert api.read(f"{latest(api)}/loads")["passengers"] == 5


@on_sqlite
def test_edits_that_do_not_fit_are_all_refused_and_nothing_changes(api):
    wrong = SINGLE | {"stations": [{"station": "Q", "turn": True}], "lines": [{"line": "Z"}]}

    assert fields(api.patch(EDITS, json=wrong)) == ["stations", "lines"]
    assert fields(api.patch(EDITS, json={"sections": [{"between": ["A"]}]})) == [
        "sections[0].between[1]"
    ]
    assert latest(api) == "/timetables/1"


@on_sqlite
def test_no_version_is_stored_that_could_not_be_read_back(api):
    counts = b"station,hour,on,off\nA,7,900000,0\nA,7,900000,0\nB,7,0,9"
    refusal = problem(api.put("/networks/1/demand", files={"demand": ("g.csv", counts)}), 422)

    assert "at most 1,000,000" in refusal["detail"]
    assert latest(api) == "/timetables/1"


@on_sqlite
def test_edits_are_replaced_as_a_whole_and_a_version_is_restored(api):
    api.patch(EDITS, json=SINGLE)
    assert api.put(EDITS, json=api.read(EDITS)).json()["version"] == 2
    api.put(EDITS, json={})
    assert (tracks(api), api.read(EDITS)) == ([2] * 4, {})
    created(api.post("/timetables/2/restore"))
    assert (tracks(api), len(api.read(EDITS)["sections"])) == ([1, 2, 2, 2], 1)


@on_sqlite
def test_counts_are_mapped_read_again_and_removed(api):
    api.put("/networks/1/demand", files={"demand": ("m.csv", b",A,Birk\nA,,40\nBirk,0,")})
    report = api.read(f"{latest(api)}/report")
    assert report["unmapped"] == [{"name": "Birk", "passengers": 40, "suggestions": ["B"]}]

    api.patch(EDITS, json={"names": [{"name": "Birk", "station": "B"}]})
    profile = {"profile": ("p.csv", b"hour,share\n7,1")}
    api.put("/networks/1/demand", data={"demand_rows": "destinations"}, files=profile)
    busiest = api.items(f"{latest(api)}/loads/sections")[0]
    assert (busiest["start"], busiest["end"], busiest["passengers"]) == ("B", "A", 40)
    assert api.read(f"{latest(api)}/loads")["hours"] == [{"hour": 7, "passengers": 40}]
    assert sum(max(train["runs"]) for train in api.items(f"{latest(api)}/loads/trains")) == 40

    api.delete("/networks/1/demand")
    assert api.read(f"{latest(api)}/report")["demand"] is None
    assert fields(api.put("/networks/1/demand", data={"demand_times": "exit"})) == ["demand"]


@on_sqlite
def test_an_edited_network_exports_and_comes_back_unchanged(api):
    api.patch(EDITS, json=SINGLE | {"stations": [{"station": "A", "name": "=cmd()"}]})
    book = api.get(f"{latest(api)}/case?format=xlsx").content
    before = api.get(f"{latest(api)}/case").content
    created(api.post("/timetables", files={"case": ("ours.xlsx", book)}, data={"network_id": 1}))

    assert api.get(f"{latest(api)}/case").content == before
    assert case_from_bytes(before, "case.zip").network.station["A"].name == "=cmd()"
