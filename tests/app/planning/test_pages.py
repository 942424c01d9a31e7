"""The pages on which a planner corrects a network and gives it counts."""

import pytest

from app.networks.store import networks
from tests.app.feed import DEMAND, feed, import_by_pages
from tests.app.page_text import words
from tests.app.planning.forms import Forms
from tests.app.sqlite_only import database_url as database_url


@pytest.fixture(autouse=True)
def network(client, work):
    import_by_pages(client, {"feed": ("feed.zip", feed())})
    work()


@pytest.fixture
def latest(store):
    return lambda: store.case(networks.current_timetable(store, 1).id)


def untouched(client, tab):
    return next(
        form for form in Forms(client.get(f"/networks/1/edit/{tab}")).sent if "lines" in form
    )


def save(client, tab, changes, form=None):
    """None unticks a box."""
    data = (form or untouched(client, tab)) | changes
    return client.post(
        f"/networks/1/edit/{tab}", data={k: v for k, v in data.items() if v is not None}
    )


@pytest.mark.parametrize("tab", ["stations", "sections", "lines", "trains", "settings"])
def test_a_form_that_is_sent_untouched_makes_no_version(client, tab):
    assert "Version 1" in words(save(client, tab, {}))


def test_only_what_is_changed_or_confirmed_stops_being_a_guess(client, latest):
    page = save(client, "stations", {"1.turn": None, "1.spare_units": "2", "2.confirm": "on"})
    alder, birch, cedar, *_ = latest().network.stations

    assert "Saved as version 2. Birch: trains cannot turn, 2 spare units; Cedar:" in words(page)
    assert (birch.turn, birch.spare_units, birch.guessed) == (False, 2, {"platforms"})
    assert (alder.guessed, cedar.guessed) == ({"turn", "platforms"}, set())
    assert "Stations 4?" in words(page)
    assert "Cedar: Turn" not in client.get("/networks/1/edit/stations?guesses=true").text


def test_lines_trains_and_settings_are_edited_alike(client, latest):
    save(client, "lines", {"0.capacity": "1,200", "0.fixed": "1", "0.unit_type": "EMU"})
    save(client, "trains", {"0.next": "up-400", "0.fixed": None})
    save(client, "settings", {"0.value": "2,5", "8.value": "3"})
    case = latest()

    assert {(train.capacity, train.unit_type) for train in case.trains} == {(1200, "EMU")}
    assert [(t.id, t.next) for t in case.trains if not t.fixed] == [("down-360", "up-400")]
    assert (case.settings.operations.headway, case.settings.buses.available) == (150, 3)
    assert "Version 4" in words(save(client, "lines", {}))


def test_every_bad_cell_is_marked_and_what_was_typed_is_kept(client, latest):
    before = latest()
    page = save(
        client, "sections", {"0.tracks": "0", "1.km": "far", "2.km": "1,250", "3.tracks": "1"}
    )

    assert page.status_code == 422
    assert "Alder – Birch, tracks: This must be greater than or equal to 1." in words(page)
    assert "Birch – Cedar, km: 'far' is not a number." in words(page)
    assert page.text.count('aria-invalid="true"') == 3
    assert next(form for form in Forms(page).sent if "lines" in form)["3.tracks"] == "1"
    assert latest() is before


def test_a_turn_that_cannot_be_is_refused(client):
    assert "up-360 leaves at 06:01" in words(save(client, "trains", {"0.next": "up-360"}))


def test_a_page_that_was_open_for_long_undoes_nobody_elses_change(client, latest):
    stale = untouched(client, "sections")
    save(client, "sections", {"0.tracks": "1"})
    save(client, "sections", {"1.tracks": "4"}, stale)

    assert [section.tracks for section in latest().network.sections] == [1, 4, 2, 2]


def test_confirming_all_on_an_old_page_keeps_a_colleagues_correction_and_says_so(client, latest):
    stale = untouched(client, "stations")
    save(client, "stations", {"1.turn": None})
    page = save(client, "stations", {f"{n}.confirm": "on" for n in range(5)}, stale)

    assert "(local) saved “Birch: trains cannot turn”" in words(page)
    assert not latest().network.station["B"].turn
    assert not any(station.guessed for station in latest().network.stations)


@pytest.mark.parametrize(
    ("tab", "cell", "other"),
    [
        ("stations", "1.platforms", "2.spare_units"),
        ("lines", "0.capacity", "0.unit_type"),
        ("settings", "0.value", "1.value"),
    ],
)
def test_a_clash_saves_the_rest_and_comes_back_as_it_was_typed(client, tab, cell, other):
    stale = untouched(client, tab)
    save(client, tab, {cell: "3"})
    page = save(client, tab, {cell: "4", other: "7"}, stale)
    again = next(form for form in Forms(page).sent if "lines" in form)

    assert (page.status_code, again[cell]) == (409, "4") and f'id="{cell}-fault"' in page.text
    assert [untouched(client, tab)[name] for name in (cell, other)] == ["3", "7"]
    save(client, tab, {}, again)
    assert untouched(client, tab)[cell] == "4"


def take_back(client, timetable):
    data = {"edit": '["sections", "A", "B"]', "timetable": timetable}
    return client.post("/networks/1/edits/take-back", data=data)


def test_an_old_page_of_versions_takes_back_nothing_that_it_did_not_show(client, latest):
    save(client, "sections", {"0.tracks": "1"})
    save(client, "sections", {"0.tracks": "3"})

    assert "changed that edit to “Alder – Birch: 3 tracks”" in words(take_back(client, 2))
    restored = client.post("/timetables/1/restore", data={"newest": 2})
    assert "Version 3 was made after you opened this page" in words(restored)
    assert latest().network.sections[0].tracks == 3


def test_a_train_is_found_and_named_by_its_number(client, latest):
    save(client, "trains", {"0.number": "9001", "5.number": "9002", "6.number": "19002"})
    found = client.get("/networks/1/edit/trains?find=9002")
    save(client, "trains", {"0.next": "9002"})

    assert "9002: Places" in found.text and "9001: Places" not in found.text
    assert "19002: Places" not in found.text
    assert latest().trains[0].next == latest().trains[5].id


def test_a_far_merge_is_refused_and_a_way_is_corrected_by_name(client, latest):
    def send(tab, **fields):
        form = {"timetable": untouched(client, tab)["timetable"]}
        return words(save(client, tab, fields, form))

    assert "Did you mean Birch" in send("stations", action="merge", station="Birk", into="Alder")
    assert "Birch merged into Alder. Birch and Alder are" in send(
        "stations", action="merge", station="birch", into="Ald"
    )
    way = {"action": "way", "from": "C", "via": "Alder"}
    assert "via Alder. That way is" in send("sections", to="Damson", **way)
    assert "Saved as version 2" in send("sections", to="Birch", **way)
    joined = {"".join(sorted(section.ends)) for section in latest().network.sections}
    assert joined == {"AB", "AC", "CD", "DE"}


def test_an_edit_or_a_version_can_be_taken_back(client, latest):
    save(client, "sections", {"0.tracks": "1", "1.tracks": "1"})
    page = take_back(client, 2)

    assert "Took back “Alder – Birch: single track”" in words(page)
    assert [section.tracks for section in latest().network.sections] == [2, 1, 2, 2]
    assert "Saved as version 4. Back to version 2" in words(client.post("/timetables/2/restore"))
    assert [section.tracks for section in latest().network.sections] == [1, 1, 2, 2]


def test_names_are_mapped_once_for_every_later_file(client):
    counts = DEMAND + b"Birk,A,07:00,08:00,70\nZoo,A,07:00,08:00,5\nCDR,A,07:00,08:00,1"
    page = words(client.post("/networks/1/demand", files={"demand": ("od.csv", counts)}))
    assert "3 names to map" in page and "Birk 70 Birch" in page
    assert "3 names in od.csv match no station" in words(client.get("/networks/1/timetable"))

    typed = {"1.name": "Birk", "1.station": "Brich", "2.name": "Zoo", "2.out": "on"}
    assert "Birk: There is no station" in words(client.post("/networks/1/demand/names", data=typed))
    table = {"table": ("names.csv", b"name,station\nCDR,Cedar")}
    client.post("/networks/1/demand/names", data=typed | {"1.station": "Birch"}, files=table)
    page = words(client.post("/networks/1/demand", files={"demand": ("new.csv", counts + b"0")}))
    assert "1,880 passengers, from new.csv" in page and "Every name has its station" in page
    assert "estimated" in words(client.post("/networks/1/demand/remove"))


def test_counts_that_cannot_be_read_change_nothing(client, latest):
    before = latest()
    page = client.post("/networks/1/demand", files={"demand": ("od.csv", DEMAND + b"A,B,7,8,x")})

    assert (page.status_code, "od.csv, row 6, passengers" in words(page)) == (422, True)
    assert latest() is before


def test_the_loads_show_the_busiest_section_and_who_finds_no_room(client):
    client.post("/networks/1/demand", files={"demand": ("od.csv", DEMAND)})
    assert "Alder → Birch 15 1,100" in words(client.get("/parts/timetables/2/loads"))
    save(client, "lines", {"0.capacity": "10"})
    assert "Who find no room 0" not in words(client.get("/parts/timetables/3/loads"))
    assert "/parts/timetables/3/loads" in client.get("/networks/1/loads").text
    figure = client.get("/parts/timetables/3/diagram?hour=7&colour=crowding").json()
    assert "Full" in {trace.get("name") for trace in figure["data"]}


def test_tomorrow_is_looked_at_with_the_edits_and_today_runs_on(client, latest, wall):
    save(client, "sections", {"0.tracks": "1"})
    wall.set("2026-03-10 09:00")
    page = client.get("/networks/1/timetable")
    assert "which is running now" in words(page) and "Move the network" not in page.text
    tomorrow = client.get("/networks/1", params={"day": "2026-03-11"})

    assert "You are looking at Wednesday 2026-03-11" in words(tomorrow)
    assert tomorrow.text.count('class="section single"') == 1
    assert str(latest().settings.date) == "2026-03-10"
