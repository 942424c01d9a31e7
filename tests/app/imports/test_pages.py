import pytest

from app.networks.store import networks
from tests.app.feed import DATE, DEMAND, LINE, MARKUP, feed, import_by_pages
from tests.app.page_text import marked, values, words
from tests.app.sqlite_only import database_url as database_url
from tests.builders import example
from turnout.formats.case_workbook import case_to_workbook


@pytest.fixture
def upload(client, work):
    """Sends the form, has a worker do the import, and gives the page that follows."""

    def upload(files, **fields):
        if files:
            response = import_by_pages(client, files, **fields)
        else:
            response = client.post("/imports", data={"date": DATE} | fields)
        if response.status_code != 200:
            return response
        work()
        return client.get(response.url)

    return upload


def test_a_feed_and_its_demand_become_a_network(upload, store):
    files = {"feed": ("feed.zip", feed()), "demand": ("demand.csv", DEMAND)}
    page = words(upload(files, capacity="200"))
    assert "Valley Railway is imported" in page
    assert "Stations 5 Sections 4 Trains 30 Passengers 1,800" in page
    case = store.case(networks.current_timetable(store, 1).id)
    assert {train.capacity for train in case.trains} == {200}


def test_the_day_and_lines_are_chosen_from_what_the_feed_offers(client, upload, store):
    with_bus = feed(swap=(f"{LINE},2", f"{LINE},3"))
    choice = client.post("/feeds", files={"feed": ("feed.zip", with_bus)})
    assert "Tue 2026-03-10 · 30 trains Wed 2026-03-11 · 30 trains" in words(choice)
    assert "0 of 1 ticked" in words(choice)
    assert "Tick at least one line." in words(upload(None, feed_id="1", lines=" "))
    report = words(upload(None, feed_id="1", lines="0", date="2026-03-11"))
    assert "Read Read 30 trains on 1 line for Wednesday 2026-03-11" in report
    assert "Guessed Guessed the sections" in report
    assert "Dropped Nothing." in report


def test_a_workbook_becomes_a_network(client):
    book = case_to_workbook(example("tiny").case)
    assert "Stations 4" in words(client.post("/cases", files={"case": ("tiny.xlsx", book)}))
    refused = client.post("/cases", files={"case": ("x.xlsx", b"text")}, data={"network_id": 1})
    assert (refused.status_code, "x.xlsx: This is not a zip" in words(refused)) == (422, True)


def test_without_demand_the_page_says_that_it_is_estimated(upload):
    assert "Passengers, estimated" in words(upload({"feed": ("feed.zip", feed())}))


def test_the_server_only_queues_the_import(client, work):
    page = import_by_pages(client, {"feed": ("feed.zip", feed())})
    assert "Waiting for a free worker" in words(page)
    status = f"/parts{page.url.path}/status"
    assert "hx-refresh" not in client.get(status).headers
    work()
    assert client.get(status).headers["hx-refresh"] == "true"


@pytest.mark.parametrize(
    ("name", "typed", "message"),
    [
        ("date", "10 March", "Give the service day as a date"),
        ("capacity", "0", "a whole number from 1 to 100,000"),
        ("capacity", "many", "a whole number from 1 to 100,000"),
        ("name", "x" * 81, "at most 80 characters"),
    ],
)
def test_a_bad_field_is_marked_and_everything_typed_is_kept(upload, name, typed, message):
    page = upload({"feed": ("feed.zip", feed())}, **{"name": "Mine", name: typed})
    assert page.status_code == 422
    assert message in words(page)
    assert marked(page) == [name]
    assert values(page, "name") == [typed if name == "name" else "Mine"]


def test_a_form_without_a_feed_asks_for_one(client):
    assert "Choose the GTFS feed" in words(client.post("/feeds"))


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"feed": ("holiday.zip", b"not a zip")}, "holiday.zip"),
        ({"feed": ("empty.zip", b"")}, "empty.zip"),
        ({"feed": ("feed.zip", feed(without=["stops.txt"]))}, "stops.txt"),
    ],
)
def test_what_is_no_feed_is_refused_at_once(client, files, message):
    page = client.post("/feeds", files=files)
    assert page.status_code == 422
    assert message in words(page).partition("Nothing was imported.")[2].partition("GTFS feed ")[0]
    assert client.get("/feeds/1").status_code == 404


def test_a_broken_file_is_named_and_the_form_is_kept(upload, store):
    files = {"feed": ("feed.zip", feed()), "demand": ("od.csv", DEMAND + b"A,B,6,7,x")}
    page = upload(files, name="Mine", capacity="150")
    assert "Nothing was imported. od.csv, row 6, passengers" in words(page)
    assert (values(page, "name"), values(page, "capacity")) == (["Mine"], ["150"])
    assert not networks.current_ids(store)


def test_a_wrong_date_can_be_corrected_without_choosing_the_files_again(upload):
    files = {"feed": ("feed.zip", feed()), "demand": ("demand.csv", DEMAND)}
    page = upload(files, date="2027-01-01")
    assert "2026-03-10" in words(page)
    assert "Keep demand.csv" in words(page)
    assert "Passengers 1,800" in words(upload(None, feed_id="1", earlier="1", keep_demand="true"))


def test_names_stay_text(upload, client):
    pages = [upload({"feed": (f"../{MARKUP}.zip", feed())}, name=MARKUP)]
    edits = {
        "stations": [{"station": "E", "turn": False}],
        "names": [{"name": MARKUP, "station": "E"}],
    }
    client.patch("/api/v1/networks/1/edits", json=edits).raise_for_status()
    tabs = "", "/report", "/edit/sections", "/edit/trains", "/edit/stations", "/demand", "/versions"
    pages += [client.get(f"/networks/1{tab}") for tab in tabs]
    pages += [client.get(address) for address in ("/feeds/1", "/parts/timetables/1/loads")]
    for page in pages:
        assert MARKUP in words(page)
        assert MARKUP not in page.text
