"""Networks, disruptions and jobs, put straight into the store and read back."""

import datetime as dt

from app.jobs.store import jobs
from app.jobs.store.tables import JobRow
from app.networks.store import networks
from app.reports import reports
from app.reports.store import disruptions
from app.solves import solve_order
from app.solves.store import results
from tests.builders import example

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
    order = solve_order.SolveOrder(**order)
    return reports.report(store, settings, timetable.id, situation.disruption, order).id


def claim(store, length=MINUTE, worker="test"):
    return jobs.claim_next(store, worker, length)


def job(store, job_id):
    return store.get(JobRow, job_id)


def outline_of(store, job_id):
    return results.standing(store, job_id)[-1]


def reported(store):
    (row, _), *_ = disruptions.of_network(store, 1)
    return disruptions.situation(store, row).disruption
