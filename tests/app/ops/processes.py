"""The `turnout` command as a process of its own: running it, using it and reading its log."""

import json
import os
import re
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

from tests.services.programs import PATIENCE_SECONDS, eventually

CHECKOUT = Path(__file__).parents[3]
TURNOUT = Path(sys.executable).with_name("turnout")


def bare_environment():
    return {name: value for name, value in os.environ.items() if not name.startswith("TURNOUT_")}


@contextmanager
def running(command, log, **options):
    """It is stopped as a container is."""
    with log.open("w") as errors:
        process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=errors, **options)
    with process:
        try:
            yield process
        finally:
            process.send_signal(signal.SIGTERM)
            try:
                process.wait(PATIENCE_SECONDS)
            finally:
                process.kill()


def address_of(server, log):
    found = re.search(rb"http://\S+", server.stdout.readline())
    assert found, log.read_text()
    return found.group().decode()


def solve_tiny(client):
    """Through the API of a server that has the examples. Gives the job's id and its result."""

    def read(address, **query):
        return client.get(f"/api/v1{address}", params=query).raise_for_status().json()

    (network,) = (each for each in read("/networks")["items"] if each["example"] == "tiny")
    (timetable,) = read("/timetables", network_id=network["id"])["items"]
    disruption = read("/disruptions", timetable_id=timetable["id"])["items"][0]
    # The first visit's solve would keep the only worker for many seconds.
    for job in read("/jobs")["items"]:
        client.post(f"/api/v1/jobs/{job['id']}/cancel")
    address = f"/api/v1/disruptions/{disruption['id']}/solves"
    job_id = client.post(address, json={"evaluations": 200}).raise_for_status().json()["id"]
    eventually(lambda: read(f"/jobs/{job_id}")["state"] not in ("queued", "running"))
    assert read(f"/jobs/{job_id}")["state"] == "done"
    return job_id, read(f"/jobs/{job_id}/result")


def entries(text):
    """The JSON lines of a log."""
    return [json.loads(line) for line in text.splitlines() if line.startswith("{")]
