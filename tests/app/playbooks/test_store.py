"""A playbook's way through the queue, and the solves that start from it."""

import datetime as dt
import threading
from contextlib import closing
from dataclasses import replace

import pytest

from app.adoption import working_plan
from app.jobs.store import jobs
from app.log.store.state import state_of
from app.playbooks import playbooks
from app.playbooks.playbooks import PlaybookOrder
from app.playbooks.store import matches
from app.playbooks.store.playbooks import give_way
from app.shared.store import audit
from app.shared.store.database import ConflictError, Store
from app.solves import queue, solve_order
from app.solves.solves import find_solve
from app.solves.store import results
from app.storage.store.playbooks import replaced
from tests.app import rows
from tests.app.rows import EXPIRED, add_network, claim, job
from tests.builders import example
from tests.services.programs import PATIENCE_SECONDS
from turnout.errors import InputError, Problem
from turnout.model.network import Network, Section
from turnout.troubles.closure import Closure
from turnout.troubles.disruption import Disruption
from worker.job import run_job

TINY = example("tiny", "b-c-sudden")
SHORT = PlaybookOrder("07:45", evaluations=20)


@pytest.fixture
def timetable(store):
    return add_network(store, TINY.case)


@pytest.fixture
def start(store, settings, timetable):
    return lambda order=SHORT: playbooks.start(store, settings, timetable.network_id, order, "ann")


@pytest.fixture
def report(store, settings, timetable):
    def report(disruption=TINY.disruption, **order):
        asked = solve_order.SolveOrder(evaluations=10, **order)
        return rows.report(store, settings, timetable, disruption, asked).id

    return report


def states(store, playbook_id):
    return [entry.state for entry in playbooks.find(store, playbook_id).entries]


def test_every_section_is_solved_and_ranked_by_what_its_result_says(store, start, work):
    playbook_id = start()
    work()
    playbook = playbooks.find(store, playbook_id)
    assert (playbook.state, playbook.progress) == ("done", 1)
    sections = {section.ends for section in TINY.case.network.sections}
    assert {frozenset(entry.stations) for entry in playbook.entries} == sections
    harms = []
    for entry in playbook.entries:
        solve = find_solve(store, entry.job.id)
        assert solve.situation.disruption.closures[0].stations == entry.stations
        best = solve.result.plan(solve.result.recommended[0].plan)
        assert entry.outcome.passenger_minutes_holding == solve.result.hold.scores.passenger_minutes
        harms.append(best.scores.passenger_minutes)
    assert harms == sorted(harms, reverse=True) and harms[0] > harms[-1]
    assert audit.entries(store, 1)[0].action == "playbook.start"


def test_it_may_have_more_sections_than_the_queue_holds_and_outlasts_a_restart(
    store, settings, start, report, work, monkeypatch
):
    monkeypatch.setenv("TURNOUT_MAX_QUEUED_JOBS", "2")
    playbook_id = start()
    assert len(jobs.waiting(store)) == 1
    live = report()
    assert claim(store).job_id == live
    claim(store, EXPIRED)
    with closing(Store(settings)) as restarted:
        jobs.sweep(restarted)
        for _ in TINY.case.network.sections:
            playbooks.feed(restarted)
            assert len(jobs.waiting(store)) == 1
            work()
    assert states(store, playbook_id) == ["done"] * 3


def test_a_running_entry_gives_its_worker_up_to_a_live_solve(store, settings, report):
    vaud = add_network(store, example("vaud").case)
    endless = PlaybookOrder(seconds=3000)
    playbook_id = playbooks.start(store, settings, vaud.network_id, endless, "ann")
    lease = claim(store)
    live = report()
    worker = threading.Thread(target=run_job, args=(store, lease), daemon=True)
    worker.start()
    worker.join(PATIENCE_SECONDS)
    assert not worker.is_alive()
    assert job(store, lease.job_id).state == "cancelled"
    assert claim(store).job_id == live
    playbooks.feed(store)
    assert states(store, playbook_id) == ["waiting"] * 14
    assert len(jobs.waiting(store)) == 14


def test_only_as_many_entries_give_way_as_there_are_jobs_waiting(store, start):
    playbook_id = start()
    for _ in range(3):
        claim(store)
    for entry in playbooks.find(store, playbook_id).entries:
        give_way(store, entry.id, to=2)
    assert states(store, playbook_id) == ["running", "waiting", "waiting"]


def test_a_stop_keeps_what_is_done_and_a_retry_solves_only_the_rest(store, start, work):
    playbook_id = start()
    run_job(store, first := claim(store))
    jobs.fail(store, claim(store), [Problem("Out of memory.")])
    running = claim(store)
    playbooks.stop(store, playbook_id, "ann")
    playbooks.feed(store)
    assert states(store, playbook_id) == ["done", "failed", "stopped"]
    assert (job(store, running.job_id).state, claim(store)) == ("cancelled", None)
    playbooks.retry(store, playbook_id, "ann")
    assert len(jobs.waiting(store)) == 2
    work()
    entries = playbooks.find(store, playbook_id).entries
    assert all(entry.outcome for entry in entries)
    assert first.job_id in [entry.job.id for entry in entries]


def test_a_network_makes_one_at_a_time(store, start):
    first = start()
    with pytest.raises(ConflictError, match="07:45–08:45 is being made"):
        start()
    playbooks.stop(store, first, "ann")
    start()
    with pytest.raises(ConflictError):
        playbooks.retry(store, first, "ann")


def test_its_closures_have_not_happened(store, settings, timetable, start, work):
    playbook_id = start()
    work()
    assert rows.stored(store) == [] and not state_of(store, timetable.network_id).incidents
    entry = playbooks.find(store, playbook_id).entries[0]
    with pytest.raises(ConflictError, match="entry of a playbook"):
        working_plan.adopt(store, find_solve(store, entry.job.id), entry.outcome.plan_id, "ann")
    with pytest.raises(ConflictError, match="entry of a playbook"):
        queue.solve_again(
            store, settings, entry.job.disruption_id, solve_order.SolveOrder(), "desk1"
        )


def test_a_solve_and_each_of_its_seeds_start_from_the_matching_entry(store, start, report, work):
    playbook_id = start()
    work()
    solves = report(), report(seeds=2), report(playbook=False)
    work()
    one, two, cold = (results.whole(store, each).search.moves.get("precedent") for each in solves)
    assert (two.tried, cold) == (2 * one.tried, None)
    (match,) = matches.of_job(job(store, solves[0]))
    assert set(playbooks.find(store, playbook_id).done(match.entry_id).stations) == {"B", "C"}


def test_the_match_is_of_the_latest_timetable_and_then_the_nearest_in_time(
    store, timetable, start, work
):
    def matched(minute, stations=("C", "B"), tracks=None):
        closure = Closure(stations, 60 * minute, 60 * minute + 1800, tracks)
        found = matches.find(store, timetable, Disruption((closure,)))
        return [match.playbook_id for match in found]

    early = start(replace(SHORT, start="07:00"))
    assert matched(420) == []
    work()
    late = start()
    work()
    assert (matched(425), matched(460, ("A", "B", "C"))) == ([early], [late])
    assert matched(425, tracks=1) == matched(425, ("B",)) == []
    rows.add_version(store, timetable.network_id, TINY.case)
    assert playbooks.find(store, early).is_out_of_date
    assert matched(425) == [early]
    fresh = start()
    work()
    assert matched(425) == [fresh]


@pytest.mark.parametrize("database_url", [None])
def test_a_playbook_for_other_hours_or_a_sunday_neither_beats_nor_replaces_one_that_fits(
    store, settings, work, wall
):
    def on(day, start, **terms):
        date = dt.date(2026, 3, day)
        wall.set(f"{date} 05:00")
        case = replace(TINY.case, settings=TINY.case.settings.model_copy(update={"date": date}))
        timetable = rows.add_version(store, 1, case)
        made = playbooks.start(store, settings, 1, replace(SHORT, start=start, **terms), "ann")
        work()
        return timetable, made

    def matched(timetable):
        closure = Closure(("B", "C"), 7 * 3600, 8 * 3600)
        return matches.find(store, timetable, Disruption((closure,)))[0].playbook_id

    add_network(store, TINY.case)
    _, friday_morning = on(13, "07:00")
    sunday, sunday_morning = on(15, "07:00")
    on(16, "04:00", minutes=240)
    monday, _ = on(17, "09:01")
    assert (matched(monday), matched(sunday)) == (friday_morning, sunday_morning)
    with store.glance() as session:
        assert replaced(session, dt.datetime(2099, 1, 1, tzinfo=dt.UTC)) == []


@pytest.mark.parametrize("database_url", [None])
@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"start": "soon"}, "start"),
        ({"start": "15:00"}, "start"),
        ({"minutes": 0}, "minutes"),
        ({"evaluations": None, "seconds": 10**6}, "seconds"),
    ],
)
def test_a_bad_order_names_its_field_and_starts_nothing(store, start, change, field):
    with pytest.raises(InputError) as refusal:
        start(replace(SHORT, **change))
    assert [problem.field for problem in refusal.value.problems] == [field]
    assert not jobs.waiting(store)


def test_a_section_that_no_closure_can_name_is_left_out():
    long_way = Section("A", "C", 999, 600)
    network = Network(TINY.case.network.stations, (*TINY.case.network.sections, long_way))
    assert playbooks.left_out(network) == [long_way]
