from concurrent.futures import ThreadPoolExecutor

from tests.app.api_client import TINY, created, fields, problem, zipped
from tests.app.feed import DATE, DEMAND, STATIONS, feed
from turnout.formats.bundles import pack
from turnout.formats.cases import case_from_bytes, read_case


def upload(api, content, **data):
    return api.post("/timetables", files={"case": ("tiny.zip", content)}, data=data)


def start_import(api, content, demand=DEMAND, **data):
    files = {"feed": ("valley.zip", content), "demand": ("trips.csv", demand)}
    return api.post("/imports", files=files, data={"date": DATE, **data})


def test_a_case_comes_back_as_it_was_uploaded(api, timetable):
    case = read_case(TINY)
    assert case_from_bytes(api.get(f"{timetable}/case").content, "download") == case
    network = api.read(f"/networks/{api.read(timetable)['network_id']}")
    assert (network["name"], network["timetable_id"]) == (case.settings.name, 1)
    assert [station["code"] for station in api.items(f"{timetable}/stations")] == list("ABCD")
    assert api.items(f"{timetable}/sections")[1]["between"] == ["B", "C"]
    first = api.items(f"{timetable}/trains")[0]
    assert (first["id"], first["calls"][0]["departure"]) == ("A0700", "07:00:00")


def test_versions_sent_at_once_each_get_their_own_number(api, timetable):
    changed = zipped(stations=("Station A", "Alder"))
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda _: created(upload(api, changed, network_id=1)), range(4)))
    versions = api.items("/timetables", network_id=1)
    assert [version["version"] for version in versions] == [5, 4, 3, 2, 1]
    assert [network["timetable_id"] for network in api.items("/networks")] == [versions[0]["id"]]
    assert api.items(f"{timetable}/stations")[0]["name"] == "Station A"
    assert api.items(f"/timetables/{versions[0]['id']}/stations")[0]["name"] == "Alder"
    assert problem(upload(api, changed, network_id=9), 404)["detail"] == "There is no network 9."


def test_a_fault_in_a_case_names_its_file_row_and_field(api):
    error = problem(upload(api, zipped(calls=("A0700,B", "A0700,Q"))), 422)["errors"][0]
    assert (error["file"], error["row"], error["field"]) == ("calls.csv", 3, "station")
    assert "'Q'" in error["detail"]
    assert "not a zip" in problem(upload(api, b"text"), 422)["detail"]
    assert api.items("/networks") == []


def test_a_feed_becomes_a_network(api, work):
    job = created(start_import(api, feed(), name="Valley\x00line", capacity=300, routes=""), 202)
    assert (api.read(job)["state"], api.read(job)["timetable_id"]) == ("queued", None)
    work()
    timetable = f"/timetables/{api.read(job)['timetable_id']}"
    assert api.read(timetable)["date"] == DATE
    assert api.read(timetable)["notes"][0].startswith("Read 30 trains")
    assert [s["name"] for s in api.items(f"{timetable}/stations")] == list(STATIONS.values())
    assert {train["capacity"] for train in api.items(f"{timetable}/trains")} == {300}
    assert api.items("/networks")[0]["name"] == "Valley\ufffdline"


def test_a_failed_import_says_where_and_why(api, work):
    job = created(start_import(api, feed(), DEMAND.replace(b"400", b"many")), 202)
    work()
    [error] = api.read(job)["errors"]
    assert api.read(job)["state"] == "failed"
    assert (error["file"], error["row"], error["field"]) == ("trips.csv", 3, "passengers")


def test_an_import_form_is_checked_as_a_whole(api):
    response = start_import(api, feed(), date="March", capacity=0, rutes="V")
    assert fields(response) == ["date", "capacity", "rutes"]
    assert fields(api.post("/imports", data={"date": DATE})) == ["feed"]


def test_uploads_past_a_limit_are_refused(api, monkeypatch):
    monkeypatch.setenv("TURNOUT_MAX_UNZIPPED_MB", "1")
    monkeypatch.setenv("TURNOUT_MAX_ROWS", "1000")
    swollen, long = pack({"calls.csv": b"x" * 2_000_000}), pack({"calls.csv": b"x\n" * 1001})
    for send in (upload, start_import):
        assert "TURNOUT_MAX_UNZIPPED_MB" in problem(send(api, swollen), 413)["detail"]
        assert "TURNOUT_MAX_ROWS" in problem(send(api, long), 413)["detail"]
    refusal = problem(start_import(api, feed(), b"x\n" * 1001), 413)
    assert refusal["errors"][0]["file"] == "trips.csv"
    assert api.items("/jobs") == api.items("/networks") == []
