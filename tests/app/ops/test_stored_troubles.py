"""Migration 0008 sorts what each solve started from into a list for each kind of trouble.

The database is a backup by the release with schema 0007. On a rehearsal of `tiny` with a late
train, it solved each kind alone, adopted a plan for the speed limit, and queued a solve of all
other trouble on the track together with a delay.
"""

import pytest

from app.live.railway import railway
from app.reports.store import disruptions
from app.reports.store.tables import DisruptionRow
from app.solves.solves import find_solve
from app.solves.store import results
from tests.app.ops.databases import opened
from tests.app.ops.processes import CHECKOUT
from tests.app.page_text import words
from tests.app.rows import claim
from tests.app.visitors import local_client
from turnout.evaluate import evaluate
from turnout.troubles.delay import Delay
from worker.job import run_job

ALONE = ["closures", "no_stops", "speed_limits", "failures", "delays", "cuts", "cuts"]
"""What jobs 1 to 7 are about."""
MIX = 8


@pytest.fixture
def upgraded(settings):
    with opened(CHECKOUT / "tests/data/every-trouble-0007.db", settings) as store:
        yield store


def as_reported(store, disruption_id):
    return disruptions.situation(store, store.get(DisruptionRow, disruption_id)).disruption


def test_each_kind_starts_from_what_was_reported_and_keeps_its_plans(upgraded, settings):
    client = local_client(upgraded, settings)
    for job_id, key in enumerate(ALONE, 1):
        solve = find_solve(upgraded, job_id)
        assert {trouble.KEY for trouble in solve.start.disruption.troubles} == {key}
        assert solve.start.disruption == as_reported(upgraded, solve.disruption.id)
        assert solve.start.late == (Delay("A0730", 1, 120),)
        for plan in results.whole(upgraded, job_id).plans:
            assert evaluate(solve.situation, plan).feasible
        client.get(f"/solves/{job_id}").raise_for_status()


@pytest.mark.parametrize("job_id", [1, 5, 6, 7], ids=["closure", "delay", "cut", "other cut"])
def test_a_stored_plan_is_explained_and_changed_with_its_own_figures(upgraded, settings, job_id):
    client, result = local_client(upgraded, settings), results.whole(upgraded, job_id)
    trains = sorted(find_solve(upgraded, job_id).situation.case.trains, key=lambda t: -t.departure)
    for plan in result.plans:
        address, own = f"/api/v1/jobs/{job_id}/plans/{plan.id}", plan.scores
        total = client.get(f"{address}/why").raise_for_status().json()["total"]
        assert total["passenger_minutes"] == pytest.approx(own.passenger_minutes, abs=0.1)
        assert total.get("let_down") == pytest.approx(own.inconvenience, abs=0.1)

        last = next(train for train in trains if train.id not in plan.cancelled)
        hold = {"do": "hold", "train": last.id, "call": 2, "minutes": 1}
        held = client.post(f"{address}/changes", json=hold).raise_for_status().json()
        (order,) = (a for a in held["actions"] if a["steps"] == held["locks"]["steps"])
        undo = f"/api/v1/jobs/{job_id}/plans/{held['id']}/changes"
        back = client.post(undo, json={"do": "forbid", "action": order["id"]}).json()
        # A cut's cancellations were an order each, and are now one.
        assert back["scores"] | {"decisions": own.decisions} == pytest.approx(own.model_dump())


def test_a_stored_cut_still_says_that_its_baseline_is_the_full_timetable(upgraded, settings):
    page = words(local_client(upgraded, settings).get("/solves/6"))
    assert "Full timetable What there is no longer the means to run." in page


def test_a_mix_on_top_of_a_working_plan_is_still_solved(upgraded):
    solve = find_solve(upgraded, MIX)
    reports = (
        as_reported(upgraded, each) for each in (solve.disruption.id, *solve.start.other_ids)
    )
    carried = Delay(**railway(upgraded, 2).working.late[0])
    expected = {trouble for report in reports for trouble in report.troubles} | {carried}
    assert set(solve.start.disruption.troubles) == expected
    assert {trouble.KEY for trouble in expected} == set(ALONE) - {"cuts"}

    run_job(upgraded, claim(upgraded))
    assert results.whole(upgraded, MIX).recommended
