"""Whatever fails, each job that was accepted ends with exactly one result."""

import os
import signal

from app.jobs.store import jobs
from tests.app.rows import add_network
from tests.builders import example
from tests.chaos.cluster import ENDLESS, SHORT
from tests.services.programs import eventually


def test_a_workers_child_is_killed_and_then_the_whole_worker(cluster):
    cluster.keep_workers(0)
    doomed = cluster.start_worker(lease_seconds=3)
    job_id = cluster.submit(**ENDLESS)
    child = cluster.searching(job_id)
    assert child != doomed.popen.pid
    os.kill(child, signal.SIGKILL)
    second_child = cluster.searching(job_id, attempt=2)
    assert second_child != child

    doomed.kill()
    cluster.keep_workers(1)
    assert cluster.searching(job_id, attempt=3) != second_child
    cluster.stop(job_id)
    assert cluster.only_result(job_id)["search"]["stopped_by"] == "request"


def test_a_job_whose_child_keeps_dying_fails_at_once_with_the_signal(cluster):
    cluster.keep_workers(0)
    cluster.start_worker(lease_seconds=3600)
    job_id = cluster.submit(**ENDLESS)
    for attempt, cause in enumerate((signal.SIGKILL, signal.SIGKILL, signal.SIGSEGV), 1):
        os.kill(cluster.searching(job_id, attempt), cause)
    eventually(lambda: cluster.job(job_id).is_over)
    (error,) = cluster.ask("GET", f"/jobs/{job_id}")["errors"]
    assert error["detail"] == (
        "The job lost its worker 3 times. "
        f"The last one was ended by signal 11 ({signal.strsignal(signal.SIGSEGV)})."
    )
    cluster.only_result(cluster.submit(**SHORT))


def test_redis_is_wiped_while_jobs_wait(cluster):
    cluster.keep_workers(1)
    running = cluster.submit(**ENDLESS)
    cluster.searching(running)
    waiting = [cluster.submit(**SHORT) for _ in range(2)]
    eventually(lambda: cluster.messages() >= len(waiting))
    cluster.redis.run("FLUSHALL")
    cluster.stop(running)
    for job_id in (running, *waiting):
        cluster.only_result(job_id)


def test_a_job_is_accepted_while_redis_hangs_and_while_it_is_down(cluster):
    cluster.keep_workers(1)
    cluster.redis.process.send_signal(signal.SIGSTOP)
    try:
        accepted = [cluster.submit(**SHORT)]
        cluster.redis.stop()
        accepted.append(cluster.submit(**SHORT))
        cluster.server.says("Jobs wait until they can be sent")
        assert [cluster.job(job_id).state for job_id in accepted] == ["queued", "queued"]
    finally:
        cluster.redis.stop()
        cluster.redis.start()
    for job_id in accepted:
        cluster.only_result(job_id)


def test_a_playbook_outlasts_its_server_and_gives_the_only_worker_up(cluster):
    def start(network, **order):
        network_id = add_network(cluster.store, example(network).case).network_id
        started = cluster.ask("POST", f"/networks/{network_id}/playbooks", json=order)
        return f"/playbooks/{started['id']}"

    cluster.keep_workers(1)
    endless = start("vaud", seconds=3600)
    eventually(lambda: "running" in cluster.ask("GET", endless)["counts"])
    short = start("tiny", evaluations=20)
    cluster.only_result(cluster.submit(**SHORT))
    cluster.server.kill()
    cluster.start_server()
    cluster.ask("POST", f"{endless}/stop")
    eventually(lambda: cluster.ask("GET", short)["counts"] == {"done": 3})


def test_the_server_is_killed_and_its_successor_sends_what_it_had_not(cluster):
    cluster.keep_workers(1)
    running = cluster.submit(**ENDLESS)
    cluster.searching(running)
    waiting = cluster.submit(**SHORT)
    cluster.server.kill()
    cluster.redis.run("FLUSHALL")
    cluster.start_server()
    cluster.stop(running)
    cluster.only_result(running)
    cluster.only_result(waiting)
    assert cluster.job(running).attempt == 1


def test_postgres_crashes_and_the_search_goes_on(cluster):
    cluster.keep_workers(1)
    running = cluster.submit(**ENDLESS)
    cluster.searching(running)
    waiting = cluster.submit(**SHORT)
    with cluster.postgres.down():
        cluster.workers[0].says(rf'An early result was not stored.*"job": {running}\b')
    cluster.stop(running)
    cluster.only_result(running)
    cluster.only_result(waiting)
    assert cluster.job(running).attempt == 1


def test_a_search_that_ends_while_postgres_is_down_is_not_done_again(cluster):
    cluster.keep_workers(1)
    job_id = cluster.submit("vaud", seconds=3)
    cluster.searching(job_id)
    with cluster.postgres.down():
        cluster.workers[0].says(rf'(The result was not stored|is done after).*"job": {job_id}\b')
    cluster.only_result(job_id)
    assert cluster.job(job_id).attempt == 1


def test_a_dispatchers_job_overtakes_batch_work(cluster):
    cluster.keep_workers(1)
    running = cluster.submit(**ENDLESS)
    cluster.searching(running)
    batch = [cluster.submit(**SHORT, batch=True) for _ in range(2)]
    urgent = cluster.submit(**SHORT)
    cluster.stop(running)
    for job_id in (urgent, *batch):
        cluster.only_result(job_id)
    assert cluster.job(urgent).finished_at < cluster.job(batch[0]).finished_at


def test_a_message_comes_again_during_the_job_and_after_it(cluster):
    def deliver_again():
        cluster.send(job_id)
        eventually(lambda: cluster.messages() == 0)

    cluster.keep_workers(2)
    job_id = cluster.submit(**ENDLESS)
    worker = cluster.searching(job_id)
    deliver_again()
    # The idle worker takes messages in turn, so it has dealt with that one once this job is done.
    cluster.only_result(cluster.submit(**SHORT))
    assert cluster.searching(job_id) == worker
    cluster.stop(job_id)
    result = cluster.only_result(job_id)
    deliver_again()
    cluster.only_result(cluster.submit(**SHORT))
    assert cluster.only_result(job_id) == result
    assert cluster.job(job_id).attempt == 1


def test_seeds_search_on_two_workers_and_their_solve_shows_early_results(cluster):
    cluster.keep_workers(2)
    job_id = cluster.submit(**ENDLESS, seeds=2)
    workers = {cluster.searching(seed.id) for seed in jobs.seeds_of(cluster.store, job_id)}
    assert len(workers) == 2
    cluster.searching(job_id, attempt=0)
    assert cluster.ask("GET", f"/jobs/{job_id}")["state"] == "running"
    assert cluster.ask("GET", f"/jobs/{job_id}/result")["search"]["stopped_by"] is None
    cluster.stop(job_id)
    assert cluster.only_result(job_id)["search"]["threads"] == 2


def test_a_worker_that_is_told_to_end_finishes_its_job_first(cluster, tmp_path):
    cluster.keep_workers(0)
    worker = cluster.start_worker(alive_file=tmp_path / "alive")
    job_id = cluster.submit(**ENDLESS)
    cluster.searching(job_id)
    eventually((tmp_path / "alive").exists)
    worker.popen.terminate()
    worker.says("Warm shutdown")
    cluster.stop(job_id)
    cluster.only_result(job_id)
    assert worker.popen.wait() == 0
    assert cluster.job(job_id).attempt == 1
