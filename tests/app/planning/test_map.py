"""The map editor, its ranked guesses and dispatchers' proposals."""

import pytest
from sqlalchemy import select

from app.log.store.state import state_of
from app.networks.store import networks
from app.playbooks.store.tables import EntryRow
from tests.app.api_client import problem
from tests.app.page_text import words
from tests.app.planning.forms import Forms
from tests.app.running import Running
from tests.app.sqlite_only import database_url as database_url


@pytest.fixture
def desk(api, wall):
    desk = Running(api, wall, days=2, hours=(6, 10))
    desk.at("07:02")
    return desk


def form_at(desk, query):
    sent = Forms(desk.client.get(f"/networks/1/map?{query}")).sent
    return next(form for form in sent if "lines" in form and "only" not in form)


def save(desk, query, changes, form=None):
    data = (form or form_at(desk, query)) | changes
    return desk.client.post(f"/networks/1/map?{query}", data=data)


def test_a_station_is_described_and_given_a_link_which_can_be_removed(desk):
    cells = {"0.turn": "1", "0.turn_from": "Alder", "0.loop": "yes", "0.depot_units": "12"}
    link = {"link_kind": "road", "link_to": "Damson", "link_minutes": "14"}
    page = save(desk, "station=Birch", cells | link)
    birch, [road] = desk.case.network.station["B"], desk.case.network.links

    assert (birch.turn_from, birch.loop, birch.depot_units) == (("A",), True, 12)
    assert (road.ends, road.kind, road.seconds) == ({"B", "D"}, "road", 840)
    assert "Birch L D12" in words(page) and "By road to Damson" in words(page)
    [cell] = [name for name in form_at(desk, "station=D") if name.endswith(".minutes")]
    save(desk, "station=D", {cell: "", "confirm": "on"})
    assert not desk.case.network.links and not desk.case.network.station["D"].guessed


def test_a_refusal_is_at_its_field_and_nothing_typed_is_lost(desk):
    link = {"link_to": "Ceder", "link_minutes": "5"}
    page = save(desk, "station=B", {"0.platforms": "0", "0.spare_units": "3"} | link)
    again = next(form for form in Forms(page).sent if "link_to" in form)

    assert 'id="0.platforms-fault"' in page.text and 'id="link_to-fault"' in page.text
    assert (again["0.spare_units"], again["link_to"]) == ("3", "Ceder")
    assert 'id="0.name-fault"' in save(desk, "station=B", {"0.name": "Cedar"}).text
    assert "Did you mean Birch" in words(desk.client.get("/networks/1/map?station=Birk"))


def test_a_stretch_is_marked_single_around_a_colleagues_section(desk):
    desk.api.patch("/networks/1/edits", json={"lines": [{"line": "<i>V</i>", "unit_type": "EMU"}]})
    stale = form_at(desk, "station=A&to=D")
    save(desk, "station=C&to=B", {"0.tracks": "4", "0.unit_types.0": "EMU"})
    page = save(desk, "station=A&to=D", {"tracks": "1", "1.loop": "yes"}, stale)
    network = desk.case.network

    assert [section.tracks for section in network.sections[:3]] == [1, 4, 1]
    assert network.station["B"].loop and network.section("B", "C").unit_types == ("EMU",)
    assert "EMU <i>V</i>" in words(desk.client.get("/networks/1/map?station=B&to=C"))
    assert "saved “Birch – Cedar: 4 tracks” after you opened this page" in words(page)


def test_guesses_go_by_the_plans_on_them_in_a_new_playbook_and_an_old_one(desk, store):
    def ranked():
        while (found := desk.api.read("/networks/1/guesses"))["plans_counted"] < found["plans"]:
            pass
        return found

    assert "There is no playbook yet" in words(desk.client.get("/networks/1/map"))
    desk.api.post("/networks/1/playbooks", json={"start": "07:30", "evaluations": 5})
    desk.work()
    found = ranked()
    first, plans = found["items"][0], [each["plans"] for each in found["items"]]
    assert found["plans"] == 4 and plans == sorted(plans, reverse=True) and plans[0] > plans[-1]
    # Published trains meet between Alder and Birch, so no plan hangs on that guess.
    counted = {each["text"]: each["plans"] for each in found["items"]}
    assert counted["Alder – Birch: 2 tracks"] == 0 < counted["Birch: trains can turn"]
    with store.transaction() as session:
        for entry in session.scalars(select(EntryRow)):
            entry.outcome = {key: v for key, v in entry.outcome.items() if key != "guesses"}
    assert ranked() == found

    desk.api.patch("/networks/1/edits", json=first["edits"]).raise_for_status()
    assert ranked()["items"] == found["items"][1:]


@pytest.mark.parametrize("answer", ["accept", "dismiss"])
def test_cannot_turn_there_is_proposed_until_a_planner_answers(desk, store, answer):
    desk.plan(desk.close_line(end="09:00"))
    order = next(each for each in desk.picture.orders() if each["kind"] == "turn")
    desk.mark(order, "refused", reason="Points clamped", altogether=True)
    [proposal] = desk.api.read("/networks/1/proposals")["items"]
    [edit], before = proposal["edits"]["stations"], state_of(store, 1)
    shown = words(desk.client.get("/parts/networks/1/proposals"))

    assert "trains cannot turn By (local) on 2026-03-10 at 07:02. Refused (Points clamped)" in shown
    desk.client.post(f"/networks/1/proposals/{proposal['id']}/{answer}").raise_for_status()
    assert desk.case.network.station[edit["station"]].turn == (answer == "dismiss")
    assert networks.newest_version(store, 1).version == (2 if answer == "accept" else 1)
    assert desk.api.read("/networks/1/proposals")["items"] == []
    assert state_of(store, 1).working == before.working
    assert desk.api.read("/networks/1/log")["items"][0]["kind"] == f"proposal.{answer}ed"
    problem(desk.api.post(f"/networks/1/proposals/{proposal['id']}/dismiss"), 409)
