"""Steps that the app's tests share."""

import datetime as dt
import html
import re

from app.desk import reporting
from app.store import disruptions, jobs, networks
from app.store.tables import JobRow
from tests.builders import example
from tests.services.programs import PATIENCE_SECONDS as PATIENCE_SECONDS
from tests.services.programs import eventually as eventually

MINUTE = dt.timedelta(minutes=1)
EXPIRED = -MINUTE
"""A lease of this length has run out as soon as it is taken."""


def add_network(store, case):
    timetable = networks.first_version(case)
    with store.transaction() as session:
        session.add(timetable)
    return timetable


def queue_solve(store, settings, network="tiny", disruption="b-c-sudden", **order):
    situation = example(network, disruption)
    timetable = add_network(store, situation.case)
    order = reporting.SolveOrder(**order)
    return reporting.report(store, settings, timetable.id, situation.disruption, order).id


def claim(store, length=MINUTE, worker="test"):
    return jobs.claim_next(store, worker, length)


def job(store, job_id):
    return store.get(JobRow, job_id)


def reported(store):
    (row, _), *_ = disruptions.of_network(store, 1)
    return disruptions.situation(store, row).disruption


def words(response):
    """A page as it reads."""
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", response.text)).split())


def values(response, name):
    """What the inputs of this name hold."""
    found = re.findall(rf'<input name="{name}" value="([^"]*)"', response.text)
    return [html.unescape(value) for value in found]


def marked(response):
    """The names of the inputs that are marked as wrong."""
    return re.findall(r'name="(\w+)"[^>]* aria-invalid="true"', response.text)
