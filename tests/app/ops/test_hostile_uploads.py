"""Whatever is sent, by whichever way, is refused in words, and the server goes on."""

import json
from pathlib import Path

import pytest
from google.transit.gtfs_realtime_pb2 import FeedMessage

from app.shared.limits import BusyError
from app.shared.sandbox.running import FILES
from tests.app.api_client import CLOSURE, TINY, created, problem, zipped
from tests.app.feed import DATE, DEMAND, feed
from tests.app.ops.databases import contents
from tests.app.sqlite_only import database_url  # noqa: F401
from tests.formats.sample_workbooks import binary_workbook
from turnout.formats import workbooks
from turnout.formats.case_workbook import case_to_workbook
from turnout.formats.cases import read_case
from turnout.formats.demand import reader
from turnout.formats.gtfs.feed import Feed

INPUTS = Path(__file__).parents[2] / "data" / "inputs"
UPLOADS = {
    "POST /feeds": "feed",
    "POST /cases": "case",
    "POST /networks/1/demand": "demand",
    "POST /networks/1/demand/names": "table",
    "POST /networks/1/duties": "table",
    "POST /networks/1/rotations": "table",
    "POST /networks/1/live/file": "feed",
    "POST /api/v1/feeds": "feed",
    "POST /api/v1/imports": "feed",
    "POST /api/v1/timetables": "case",
    "PUT /api/v1/networks/1/demand": "demand",
    "PUT /api/v1/networks/1/duties": "table",
    "PUT /api/v1/networks/1/rotations": "table",
    "POST /api/v1/networks/1/live": None,
    "POST /api/v1/timetables/1/disruptions": None,
    "POST /api/v1/disruptions/1/evaluate": None,
    "POST /api/v1/networks/1/contingency-plans": None,
}
"""Each with the field of its file, or None if that is the whole body."""


def send_case(api, content, name="case.zip"):
    return api.post("/timetables", files={"case": (name, content)})


def test_every_way_in_is_under_the_caps_and_stores_nothing(client, store, disruption, monkeypatch):
    client.post("/networks/1/demand", files={"demand": ("od.csv", b"from,to,pax\nA,B,5\nA,X,1")})
    before = contents(store)
    for limit in "READ", "MESSAGE":
        monkeypatch.setenv(f"TURNOUT_MAX_{limit}_SECONDS", "0.000001")
    for route, field in UPLOADS.items():
        date = {"date": DATE} if route.endswith("imports") else None
        sent = {"files": {field: ("x", feed())}, "data": date} if field else {"content": b"{}"}
        answer = client.request(*route.split(), **sent)
        assert (route, answer.status_code) == (route, 422)
        assert "Reading this takes over" in answer.text, route

    assert contents(store) == before


def test_neither_server_nor_worker_opens_a_feed_a_workbook_or_counts(api, work, monkeypatch):
    for owner, name in (Feed, "__init__"), (workbooks, "survey"), (reader, "open_sheets"):
        monkeypatch.setattr(owner, name, None)
    files = {"feed": ("feed.zip", feed()), "demand": ("od.csv", DEMAND)}
    created(api.post("/feeds", files={"feed": files["feed"]}))
    jobs = [created(api.post("/imports", files=files, data={"date": DATE}), 202)]
    work()
    jobs.append(created(api.post("/networks/1/days", json={"date": "2026-03-11"}), 202))
    work()
    created(send_case(api, case_to_workbook(read_case(TINY)), "tiny.xlsx"))

    assert [api.read(job)["state"] for job in jobs] == ["done", "done"]
    assert api.read("/timetables/2/loads")["passengers"] == 1800


@pytest.mark.parametrize(
    ("file", "said"),
    [
        ("sheet-far-cell/far.ods", "far.ods, sheet stations: This reaches to column ALL and row"),
        ("sheet-far-cell/far.xlsx", "far.xlsx, sheet stations: This reaches to column ALL and row"),
        ("settings-deeply-nested/case.zip", "settings.toml: This cannot be read: its lists or"),
    ],
)
def test_a_small_hostile_file_is_refused_with_its_cause(api, file, said):
    answer = send_case(api, (INPUTS / file).read_bytes(), Path(file).name)

    assert problem(answer, 422)["detail"].startswith(said)


def test_a_workbook_that_aborts_its_reader_ends_only_that(api, monkeypatch):
    monkeypatch.setenv("TURNOUT_MAX_READ_MB", "200")
    answer = send_case(api, binary_workbook(row=19_000, column=999), "wide.xlsb")

    assert problem(answer, 422)["detail"].startswith("wide.xlsb: Reading this takes over 200 MB")
    created(send_case(api, zipped()))


def test_a_case_over_a_limit_is_refused_but_one_that_is_stored_opens(api, timetable, monkeypatch):
    monkeypatch.setenv("TURNOUT_MAX_PASSENGERS", "10")
    monkeypatch.setenv("TURNOUT_MAX_TRAINS", "1")

    assert "(TURNOUT_MAX_PASSENGERS)" in problem(send_case(api, zipped()), 422)["detail"]
    edited = api.patch("/networks/1/edits", json={"stations": [{"station": "B", "turn": False}]})
    assert edited.json()["version"] == 2
    assert api.read("/timetables/2/loads")["passengers"] > 10


def test_json_of_too_many_values_is_refused_whatever_it_is_called(api, timetable):
    many = problem(api.patch("/networks/1/edits", json={"stations": [{}] * 130_000}), 413)
    report = json.dumps(CLOSURE | {"no_stops": [{"at": "B"}] * 5000})
    headers = {"Content-Type": "multipart/form-data"}
    long = problem(api.post(f"{timetable}/disruptions", content=report, headers=headers), 422)

    assert many["detail"] == "A JSON body may hold at most 250,000 values."
    assert long["detail"] == "body: This may hold at most 10,000 values."


def test_only_the_first_faults_of_a_body_are_listed(api, timetable):
    edits = api.patch("/networks/1/edits", json={"stations": [{}] * 100})
    report = api.post(f"{timetable}/disruptions", json=CLOSURE | {"no_stops": [{"at": "?"}] * 100})

    assert [len(problem(answer, 422)["errors"]) for answer in (edits, report)] == [30, 30]


def test_a_live_feed_of_countless_empty_entities_is_refused(api, timetable):
    header = FeedMessage(header={"gtfs_realtime_version": "2.0"}).SerializeToString()
    answer = api.post("/networks/1/live", content=header + b"\x12\x00" * 100_001)

    assert problem(answer, 422)["detail"].startswith("A feed may hold 100,000 entities")


def test_an_upload_that_finds_no_place_is_asked_to_come_again(api, client, monkeypatch):
    def full():
        raise BusyError("Try again shortly.")

    monkeypatch.setattr(FILES, "_turn", full)
    answer, page = send_case(api, zipped()), client.post("/cases", files={"case": zipped()})

    assert problem(answer, 503)["detail"] == "Try again shortly."
    assert answer.headers["Retry-After"] == "30"
    assert (page.status_code, "Try again shortly." in page.text) == (503, True)
