"""What the server puts into a real Redis."""

import base64
import json

import pytest
from pydantic import SecretStr

from app.jobs.sender import Sender
from app.jobs.store import broker
from app.solves import queue
from tests.app.rows import job, queue_solve


@pytest.fixture
def sender(store, redis_url):
    return Sender(store, SecretStr(redis_url))


def sent(redis_server):
    """Each message's task and arguments, the oldest first."""
    messages = map(json.loads, reversed(redis_server.run("LRANGE", broker.QUEUE, 0, -1)))
    return [(m["headers"]["task"], *json.loads(base64.b64decode(m["body"]))[0]) for m in messages]


def test_a_waiting_job_is_sent_once_and_again_only_if_its_message_is_lost(
    store, settings, sender, redis_server
):
    expected = []
    for _ in range(2):
        expected.append(("turnout.job", queue_solve(store, settings)))
        sender.send_missing()
    sender.send_missing()
    assert sent(redis_server) == expected
    redis_server.run("FLUSHALL")
    sender.send_missing()
    assert sent(redis_server) == expected


def test_the_sender_hears_of_a_job_only_after_the_commit(store, settings):
    disruption_id = job(store, queue_solve(store, settings)).disruption_id
    store.job_added.clear()
    with store.transaction() as session:
        queue.queue_solve(session, settings, disruption_id)
        assert not store.job_added.is_set()
    assert store.job_added.is_set()
