import csv
import io
import re
from dataclasses import replace

import pytest

from app.solves import solve_order
from tests.app import rows
from tests.app.api_client import Api
from tests.app.desk import Desk
from tests.app.page_text import marked, words
from tests.app.report_fields import as_filled_in, part
from tests.app.rows import add_network, reported
from tests.app.sqlite_only import database_url as database_url
from tests.builders import example, fleet_cut
from tests.search.fleet_program.cuts import with_settings
from turnout.troubles.disruption import Disruption

REPORT = "/networks/1/report"
NAME = '=SUM(1)<b>"'


def form(known="in-advance", now="", **changes):
    typed = {"lines": "C4", "start": "600", "end": "9.00", "number": "9", "of": "keep"} | changes
    return {"known": known, "now": now} | part("cuts", typed)


@pytest.fixture
def madrid(store):
    add_network(store, example("madrid").case)


@pytest.fixture
def solved(store, settings, work):
    """Madrid with whole trains moved, and a first station whose name is hostile."""
    cut = with_settings(example("madrid", "keep-9"), extra_dwell_minutes=0)
    first, *others = cut.case.network.stations
    network = replace(cut.case.network, stations=(replace(first, name=NAME), *others))
    timetable = add_network(store, replace(cut.case, network=network))
    order = solve_order.SolveOrder(evaluations=500, strategy="mesa")
    job = rows.report(store, settings, timetable, cut.disruption, order)
    work()
    return job.id


def optimum(client, job):
    """The id of the plan that lets the fewest down."""
    return client.get(f"/api/v1/jobs/{job}/front").json()["within"][0]["id"]


@pytest.mark.parametrize(("of", "title"), [("keep", "9 of 25 trains"), ("units", "9 of 25 units")])
def test_a_cut_is_reported_and_can_be_amended(client, store, madrid, of, title):
    assert f"C4 with {title}, 06:00–09:00" in words(client.post(REPORT, data=form(of=of)))
    assert reported(store) == Disruption.of(fleet_cut("C4", "06:00", "09:00", **{of: 9}))
    page = client.get(REPORT, params={"like": 1})
    shown = as_filled_in(page)
    assert (shown["cuts-0-start"], shown["cuts-0-number"]) == (["06:00"], ["9"])
    assert f'<option value="{of}" selected>' in page.text


@pytest.mark.parametrize(
    ("fields", "wrong", "message"),
    [
        ({"number": "30"}, ["number"], "The period has 25 trains. Give 1 to 25."),
        (
            {"number": "0", "of": "units"},
            ["number"],
            "With no unit, nothing can run. Give 1 to 25.",
        ),
        ({"number": "few"}, ["number"], "number"),
        (
            {"known": "sudden", "now": "07:30"},
            ["number"],
            "14 trains have left already. Give 14 to 25.",
        ),
        ({"start": "10:00", "end": "11:00"}, ["start"], "The first does at 06:04"),
        ({"end": "05:00"}, ["end"], "is before the start"),
        ({"lines": []}, [], "Choose the line."),
    ],
)
def test_a_cut_that_cannot_work_is_told_what_can(client, store, madrid, fields, wrong, message):
    page = client.post(REPORT, data=form(**fields))
    assert (page.status_code, marked(page)) == (422, [f"cuts-0-{name}" for name in wrong])
    assert message in words(page)
    assert not rows.stored(store)


def test_the_form_counts_those_on_the_line(client, madrid):
    preview = words(client.post("/parts/networks/1/impact", data=form()))
    assert "Hits 25 trains and 32,206 passengers" in preview


def test_the_page_has_the_gap_the_curve_and_the_kept_trains_over_the_published(client, solved):
    plan = optimum(client, solved)
    page = words(client.get(f"/solves/{solved}/plans/{plan}"))
    for text in "proved the best possible", "15,735", "17,688", "these 16 C4 trains", "10 16,305":
        assert text in page
    api = f"/api/v1/jobs/{solved}"
    traces = client.get(f"{api}/plans/{plan}/figures/diagram").json()["data"]
    lines = {trace.get("name"): trace["x"].count(None) for trace in traces}
    assert (lines["C4"], lines["Cancelled"]) == (9, 16)
    alone, moved, own = client.get(f"{api}/figures/curve").json()["data"]
    assert (alone["y"][8], moved["y"][8], own["x"]) == (17688, pytest.approx(15735, abs=1), [9])
    assert client.get(f"{api}/figures/front").status_code == 404


def test_the_public_timetable_has_the_plans_times_as_a_page_and_a_file(client, solved):
    api = f"/api/v1/jobs/{solved}/plans"
    plan = client.get(f"{api}/{optimum(client, solved)}").json()
    departures = [service["calls"][0]["departure"] for service in plan["services"]]
    address = f"/solves/{solved}/plans/{plan['id']}/timetable"
    page = words(client.get(address))
    assert f"{NAME} {' '.join(time[:5] for time in departures)}" in page
    assert f"Not running from {NAME}: 06:04, 06:12" in page

    file = client.get(f"{address}.csv")
    assert file.content == client.get(f"{api}/{plan['id']}/timetable.csv").content
    origins = [row for row in csv.DictReader(io.StringIO(file.text)) if row["station"] == "PAR"]
    assert [row["departure"] for row in origins if row["status"] == "retimed"] == departures
    assert [row["train"] for row in origins if row["status"] == "cancelled"] == plan["cancelled"]


def test_now_numbers_the_orders_as_the_printed_sheet_does(client, solved):
    def numbered(page):
        return re.findall(r'class="number">(\d+)</span>(?:\s|<[^>]*>)*(By [\d:]+)', page)

    plan = optimum(client, solved)
    on_paper = numbered(client.post(f"/solves/{solved}/plans/{plan}/adopt").text)
    assert on_paper and numbered(client.get("/networks/1?at=05:00").text) == on_paper


def cards(client, job):
    plans = client.get(f"/api/v1/jobs/{job}/plans").json()["items"]
    return {plan["label"]: plan for plan in plans}


def test_every_plan_of_a_cut_has_a_card_and_the_baseline_keeps_the_cut(client, solved):
    named, page = cards(client, solved), client.get(f"/solves/{solved}")
    assert [*named] == ["Balanced", "Fewest let down", "Rule of thumb", "First come"]
    for label, plan in named.items():
        assert re.search(rf'data-plan="{plan["id"]}"[^>]*>{label}</a>', page.text)
    assert named["Fewest let down"]["id"] == optimum(client, solved)
    assert named["Balanced"]["figures"]["fleet"]["longest_gap_minutes"] < 21
    assert named["First come"]["figures"]["fleet"]["trains_kept"] == 9
    assert "Search within these" in words(page)


@pytest.mark.parametrize(("keep", "most_even"), [(12, "Evenly spread"), (7, "Fewest let down")])
def test_the_most_even_plan_gets_a_card_unless_it_has_one(app, client, keep, most_even):
    desk = Desk(Api(app), "madrid")
    cut = {"line": "C4", "start": "06:00", "end": "09:00", "keep": keep}
    job = desk.solve(desk.report({"fleet": cut}), evaluations=300)
    named = cards(client, job.rpartition("/")[2])
    gaps = {label: plan["figures"]["fleet"]["longest_gap_minutes"] for label, plan in named.items()}
    assert gaps[most_even] == min(gaps.values()) < gaps["Rule of thumb"]
    assert ("Evenly spread" in named) == (most_even == "Evenly spread")


def test_now_lists_the_trains_that_one_order_cancels(client, solved):
    client.post(f"/solves/{solved}/plans/hold/adopt")
    assert 'Cancel the 07:01 C4 from =SUM(1)<b>"' in words(client.get("/networks/1?at=05:00"))


def test_with_a_closure_the_page_has_its_figures_too_and_claims_no_proof(app, client):
    desk = Desk(Api(app), "madrid")
    cut = {"line": "C4", "start": "06:00", "end": "07:00", "keep": 4}
    closed = {"at": "GEC", "start": "06:30", "end": "06:50"}
    job = desk.solve(desk.report({"fleet": cut, "closures": [closed]}), evaluations=10)
    page = words(client.get(job.replace("/api/v1/jobs", "/solves")))
    for text in "People let down", "Units needed", "Worst delay", "Back to normal at":
        assert text in page
    assert "If C4 had no other trouble" in page
    assert "proved" not in page
    drawn = [trace["name"] for trace in desk.api.read(f"{job}/figures/curve")["data"]]
    assert drawn == ["Cancelling alone", "Moving whole trains"]


def test_a_cut_that_keeps_every_train_has_no_curve_and_leaves_a_closure_its_figures(app, client):
    desk = Desk(Api(app), "madrid")
    cut = {"line": "C4", "start": "06:00", "end": "09:00", "keep": 25}
    closed = {"at": "GEC", "start": "06:30", "end": "06:50"}
    job = desk.solve(desk.report({"fleet": cut, "closures": [closed]}), evaluations=10)
    page = client.get(job.replace("/api/v1/jobs", "/solves"))
    assert "Units needed" not in words(page)
    assert "trains wait if they must" in words(page)
    assert not re.search(r'id="curve-table"(?![^>]* hidden)', page.text)
    assert desk.api.get(f"{job}/figures/curve").status_code == 404
