import datetime as dt
from concurrent.futures import ThreadPoolExecutor

import pytest

from app.imports.importer import ImportOrder, start_import
from app.jobs.store import jobs
from app.networks.store.tables import NetworkRow
from app.shared.limits import LimitError
from app.solves import queue, solve_order
from tests.app.rows import EXPIRED, claim, job, outline_of, queue_solve
from turnout.errors import InputError
from turnout.formats.files import File


@pytest.fixture
def job_id(store, settings):
    return queue_solve(store, settings)


def test_solves_go_before_imports_and_older_before_newer(store, settings):
    upload = start_import(
        store, "test", ImportOrder(File("feed.zip", b""), dt.date(2026, 3, 10))
    ).id
    first, second = queue_solve(store, settings), queue_solve(store, settings)
    assert [claim(store).job_id for _ in range(3)] == [first, second, upload]
    assert claim(store) is None


def test_of_many_workers_exactly_one_gets_each_job(store, settings):
    queued = [queue_solve(store, settings) for _ in range(3)]
    with ThreadPoolExecutor(8) as pool:
        leases = pool.map(lambda name: claim(store, worker=name), "abcdefgh")
    assert sorted(lease.job_id for lease in leases if lease) == queued


def test_a_sweep_leaves_a_live_lease_alone(store, job_id):
    claim(store)
    jobs.bury(store, "another", 1)
    assert job(store, job_id).state == "running"


def test_a_job_whose_lease_ran_out_is_tried_again(store, job_id):
    claim(store, EXPIRED)
    jobs.sweep(store)
    lease = claim(store)
    assert (lease.job_id, lease.attempt) == (job_id, 2)


def test_a_dead_workers_job_need_not_wait_for_its_lease(store, job_id):
    claim(store, worker="dead")
    jobs.bury(store, "dead", 1)
    assert job(store, job_id).state == "queued"


def test_a_worker_that_was_given_up_can_neither_renew_nor_end_the_job(store, job_id):
    old = claim(store, EXPIRED)
    jobs.sweep(store)
    claim(store)
    with pytest.raises(jobs.LeaseLostError):
        jobs.renew(store, old)
    with pytest.raises(jobs.LeaseLostError):
        jobs.fail(store, old, [])
    assert job(store, job_id).state == "running"


def test_a_job_that_keeps_losing_its_worker_fails_and_says_why(store, job_id):
    for _ in range(jobs.MAX_ATTEMPTS):
        assert claim(store, EXPIRED)
        jobs.sweep(store)
    failed = job(store, job_id)
    assert failed.state == "failed"
    assert jobs.problems_of(failed)[0].cause.endswith("The last one stopped answering.")


@pytest.mark.parametrize(
    ("code", "fate"),
    [(-11, "was ended by signal 11 (Segmentation fault)"), (3, "exited with code 3")],
)
def test_a_dead_workers_message_says_how_it_ended_and_guesses_no_cause(store, job_id, code, fate):
    for _ in range(jobs.MAX_ATTEMPTS):
        jobs.claim_next(store, "dead", dt.timedelta(minutes=1))
        jobs.bury(store, "dead", code)
    [problem] = jobs.problems_of(job(store, job_id))
    assert problem.cause == f"The job lost its worker 3 times. The last one {fate}."


def test_a_job_is_done_only_if_its_work_is_stored(store, job_id):
    with pytest.raises(OSError), jobs.finishing(store, claim(store)) as (session, _):
        session.add(NetworkRow(name="Half"))
        session.flush()
        raise OSError
    assert job(store, job_id).state == "running"
    with store.transaction() as session:
        assert session.query(NetworkRow).filter_by(name="Half").count() == 0


def test_a_stopped_job_that_was_waiting_never_starts(store, job_id):
    jobs.request_stop(store, job_id)
    assert job(store, job_id).state == "cancelled"
    assert claim(store) is None


def test_a_running_job_hears_of_a_stop_when_it_renews(store, job_id):
    lease = claim(store)
    assert not jobs.renew(store, lease)
    jobs.request_stop(store, job_id)
    assert jobs.renew(store, lease)


def test_a_stopped_job_is_not_tried_again(store, job_id):
    claim(store, EXPIRED)
    jobs.request_stop(store, job_id)
    jobs.sweep(store)
    assert job(store, job_id).state == "cancelled"


def test_solving_again_joins_a_search_under_way_and_else_takes_a_new_seed(store, settings, job_id):
    first = job(store, job_id)
    assert (
        queue.solve_again(
            store, settings, first.disruption_id, solve_order.SolveOrder(), "desk1"
        ).id
        == job_id
    )
    jobs.request_stop(store, job_id)
    second = queue.solve_again(
        store, settings, first.disruption_id, solve_order.SolveOrder(), "desk1"
    )
    assert (first.budget["seed"], second.budget["seed"]) == (1, 2)


def test_clicks_at_the_same_moment_start_one_search(store, settings, job_id):
    jobs.cancel(store, job_id)
    disruption_ids = [job(store, job_id).disruption_id] * 6
    with ThreadPoolExecutor(6) as pool:
        started = pool.map(
            lambda each: queue.solve_again(
                store, settings, each, solve_order.SolveOrder(), "desk1"
            ),
            disruption_ids,
        )
    assert len({solve.id for solve in started}) == 1


def test_a_dispatcher_does_not_join_batch_work_but_goes_ahead_of_it(store, settings):
    batch = job(store, queue_solve(store, settings, batch=True))
    own = queue.solve_again(store, settings, batch.disruption_id, solve_order.SolveOrder(), "desk1")
    assert jobs.waiting(store) == [own.id, batch.id]


def test_a_full_queue_refuses_batch_work_but_not_a_dispatcher(store, settings, monkeypatch):
    monkeypatch.setenv("TURNOUT_MAX_QUEUED_JOBS", "2")
    batch = [queue_solve(store, settings, batch=True) for _ in range(2)]
    with pytest.raises(LimitError, match="TURNOUT_MAX_QUEUED_JOBS"):
        queue_solve(store, settings, batch=True)
    with pytest.raises(LimitError, match="no room for 3 more"):
        queue_solve(store, settings, seeds=3)
    urgent = queue_solve(store, settings)
    assert jobs.waiting(store) == [urgent, *batch]


def test_the_time_limit_refuses_seconds_and_cuts_evaluations_short(
    store, settings, monkeypatch, work
):
    monkeypatch.setenv("TURNOUT_MAX_SOLVE_SECONDS", "1")
    with pytest.raises(LimitError, match="TURNOUT_MAX_SOLVE_SECONDS"):
        queue_solve(store, settings, seconds=2)
    job_id = queue_solve(store, settings, "vaud", "lau-ren-sudden", evaluations=10**11)
    work()
    assert outline_of(store, job_id).result.search.stopped_by == "seconds"


@pytest.mark.parametrize(
    "order", [{"seeds": 0}, {"seeds": 33}, {"threads": 17}, {"seed": -1}, {"evaluations": 10**13}]
)
def test_an_order_out_of_range_is_named(order):
    with pytest.raises(InputError, match=f"{next(iter(order))}: Give"):
        solve_order.SolveOrder(**order)
