"""Saying how to read counts, and being told what became of them."""

import pytest

from tests.app.feed import feed, import_by_pages
from tests.app.page_text import words
from tests.app.planning.test_pages import Forms
from tests.app.sqlite_only import database_url as database_url

DEMAND = "/networks/1/demand"
DUTCH = {"demand": ("od.csv", b"kwartaal,van,naar,aantal\nK1,A,B,40\nK2,A,B,60")}


@pytest.fixture(autouse=True)
def network(client, work):
    import_by_pages(client, {"feed": ("feed.zip", feed())})
    work()


def test_columns_are_named_on_the_page_and_through_the_api(client, api):
    assert "The header has kwartaal, van, naar and aantal" in words(
        client.post(DEMAND, files=DUTCH)
    )
    named = {"origin": "van", "destination": "naar", "passengers": "aantal"}
    typed = {f"column_{meaning}": header for meaning, header in named.items()}
    page = client.post(DEMAND, files=DUTCH, data=typed | {"only": "kwartaal=K1"})

    assert "40 passengers, from od.csv" in words(page) and 'value="aantal"' in page.text
    assert "The hours are a guess" in words(client.get("/parts/timetables/2/loads"))

    columns = [f"{meaning}={header}" for meaning, header in named.items()]
    api.put(DEMAND, data={"demand_columns": columns, "demand_days": 2})
    loads = api.read("/timetables/3/loads")

    assert (loads["passengers"], loads["hours_are_guessed"]) == (50, True)
    assert api.read("/timetables/3/report")["demand_options"]["columns"] == named


def test_pages_warn_until_most_passengers_are_mapped_and_a_saved_name_can_be_changed(client, api):
    def warnings():
        pages = (client.get(f"/networks/1{path}") for path in ("", "/report", "/playbook"))
        return ["Most counted passengers are left out" in words(page) for page in pages]

    client.post(DEMAND, files={"demand": ("od.csv", b"from,to,pax\nA,B,5\nA,X,70\nA,Y,1")})
    assert warnings() == [True] * 3
    typed = {"1.name": "X", "1.station": "Cedar", "2.name": "Y", "2.out": "on"}
    page = client.post(f"{DEMAND}/names", data=typed)
    assert warnings() == [False] * 3

    saved = next(form for form in Forms(page).sent if "201.was" in form)
    assert (saved["201.station"], saved["202.out"]) == ("Cedar", "on")
    client.post(f"{DEMAND}/names", data=saved | {"201.station": "Damson"})
    client.post(f"{DEMAND}/names", data=saved | {"202.station": "Birch"})
    assert [each["station"] for each in api.read("/networks/1/edits")["names"]] == ["D", "B"]
