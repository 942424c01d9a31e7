"""Real worker processes, on a search that would go on for an hour."""

import os
import signal

import pytest

from app.jobs.store import jobs
from app.jobs.supervisor import Supervisor
from app.solves.store import results
from app.solves.store.tables import ResultRow
from tests.app.rows import job, outline_of, queue_solve
from tests.app.sqlite_only import database_url as database_url
from tests.services.programs import eventually


@pytest.fixture
def settings(settings):
    return settings.model_copy(update={"workers": 1, "solve_seconds": 3600})


@pytest.fixture
def job_id(store, settings):
    return queue_solve(store, settings, "vaud", "lau-ren-sudden")


def found(store, job_id, attempt=1):
    def look():
        assert not job(store, job_id).is_over, job(store, job_id).problems
        with store.glance() as session:
            row = session.get(ResultRow, job_id)
        return row and row.attempt == attempt

    eventually(look)
    return outline_of(store, job_id).result


def worker_process(store, job_id):
    return int(job(store, job_id).worker.rpartition(":")[2])


def test_a_killed_workers_job_is_retried_and_a_stop_keeps_what_was_found(
    store, settings, job_id, client
):
    with Supervisor(store, settings):
        found(store, job_id)
        killed = worker_process(store, job_id)
        os.kill(killed, signal.SIGKILL)
        interim = found(store, job_id, attempt=2)
        assert worker_process(store, job_id) != killed
        assert 'data-state="running"' in client.get(f"/solves/{job_id}").text
        client.post(f"/solves/{job_id}/stop")
        eventually(lambda: job(store, job_id).is_over)
    assert job(store, job_id).state == "done"
    result = outline_of(store, job_id).result
    assert result.search.stopped_by == "request"
    assert result.search.evaluations >= interim.search.evaluations
    assert results.plan(store, job_id, result.recommended[0].plan).services


def test_a_search_outlives_the_server_and_can_be_stopped_while_it_waits(store, settings, job_id):
    with Supervisor(store, settings):
        found(store, job_id)
    with pytest.raises(ProcessLookupError):
        os.kill(worker_process(store, job_id), 0)
    assert job(store, job_id).state == "queued"
    jobs.request_stop(store, job_id)
    assert job(store, job_id).state == "done"
    assert outline_of(store, job_id).result.recommended
