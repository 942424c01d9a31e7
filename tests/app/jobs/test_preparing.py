"""Real workers, of both kinds, prepare a large case as soon as it is stored."""

import os
import signal
from dataclasses import replace
from pathlib import Path

import pytest
from platformdirs import user_cache_path
from pydantic import SecretStr

from app.jobs.supervisor import Supervisor
from app.networks.store import networks
from app.solves.solve_order import SolveOrder
from tests.app import rows
from tests.app.ops.processes import entries
from tests.app.rows import add_network, job
from tests.app.server import environment
from tests.builders import example
from tests.chaos.cluster import Process
from tests.services.programs import eventually
from turnout.tuning import PREPARING

TINY = example("tiny", "b-c-sudden")


@pytest.fixture
def cache(tmp_path):
    """An empty one, but for the compiled solver."""
    folder = tmp_path / "cache" / "turnout"
    folder.mkdir(parents=True)
    (folder / "kernels").symlink_to(user_cache_path("turnout") / "kernels")
    return folder


@pytest.fixture
def worker(request, store, settings, database_url, cache, tmp_path):
    """On SQLite it asks the database for jobs, and on Postgres it is Celery's."""
    urls = {}
    if database_url:
        urls = {"database_url": database_url, "redis_url": request.getfixturevalue("redis_url")}
        settings = settings.model_copy(update={"redis_url": SecretStr(urls["redis_url"])})
    env = environment(settings.data, **urls) | {"XDG_CACHE_HOME": str(cache.parent)}
    process = Process(["worker"], env, tmp_path / "worker.log")
    with Supervisor(store, settings):
        yield process
    process.kill()


def crowded(more):
    first, *rest = TINY.case.demand
    first = replace(first, passengers=PREPARING.passengers + more)
    return replace(TINY.case, demand=(first, *rest))


def solved(store, settings, timetable):
    order = SolveOrder(evaluations=5)
    job_id = rows.report(store, settings, timetable, TINY.disruption, order).id
    eventually(lambda: job(store, job_id).is_over)
    return job(store, job_id)


def written(cache):
    return {file.name: file.stat().st_ino for file in cache.glob("journeys/*")}


def test_each_version_is_prepared_with_no_job_and_its_solve_finds_that(
    store, settings, worker, cache, api
):
    first = add_network(store, crowded(1))
    worker.says(f"Timetable {first.id} is prepared")
    assert len(written(cache)) == 1

    second = rows.add_version(store, first.network_id, crowded(2))
    worker.says(f"Timetable {second.id} is prepared")
    files = written(cache)
    assert len(files) == 2
    assert api.read("/jobs")["items"] == []

    assert solved(store, settings, second).state == "done"
    assert written(cache) == files


def test_a_case_that_cannot_be_read_keeps_no_other_from_being_prepared(store, worker):
    damaged = networks.unnumbered(TINY.case)
    damaged.case_zip = b"damaged"
    with store.transaction() as session:
        networks.create(session, damaged, TINY.case, "test")
    worker.says(f"Timetable {damaged.id} is left for its first solve")
    worker.says(f"Timetable {add_network(store, TINY.case).id} is prepared")


def test_no_solve_waits_for_the_preparing_which_ends_with_its_worker(store, settings, worker):
    worker.says(f"Timetable {add_network(store, TINY.case).id} is prepared")
    watcher = next(line["pid"] for line in entries(worker.log) if "prepared" in line["message"])
    os.kill(watcher, signal.SIGSTOP)
    assert solved(store, settings, add_network(store, TINY.case)).state == "done"

    os.kill(watcher, signal.SIGCONT)
    worker.popen.kill()
    eventually(lambda: not is_running(watcher))


def is_running(pid):
    """An orphan that has ended may be left for long as a zombie."""
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False
