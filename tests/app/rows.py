"""Networks, disruptions and jobs, put straight into the store and read back."""

import datetime as dt

from app.jobs.store import jobs
from app.jobs.store.tables import JobRow
from app.live.railway import railway
from app.networks.store import networks
from app.reports import reports
from app.reports.report import Report, report_of
from app.reports.reports import Filing
from app.reports.store import disruptions
from app.reports.store.tables import DisruptionRow
from app.shared.store import paging
from app.solves import solve_order
from app.solves.store import results
from tests.builders import example

MINUTE = dt.timedelta(minutes=1)
EXPIRED = -MINUTE
"""A lease of this length has run out as soon as it is taken."""


def add_network(store, case):
    with store.transaction() as session:
        return networks.create(session, networks.unnumbered(case), case, "test")


def add_version(store, network_id, case):
    timetable = networks.unnumbered(case)
    with store.transaction() as session:
        networks.append(store, session, timetable, networks.lock(session, network_id), case, "test")
    return timetable


def filing(store, timetable, disruption):
    day = railway(store, timetable.network_id).day
    return Filing(Report(timetable.id, day, disruption), "test")


def report(store, settings, timetable, disruption, order=solve_order.USUAL):
    return reports.file(store, filing(store, timetable, disruption), (settings, order))[1]


def queue_solve(store, settings, network="tiny", disruption="b-c-sudden", **order):
    situation = example(network, disruption)
    timetable = add_network(store, situation.case)
    order = solve_order.SolveOrder(**order)
    return report(store, settings, timetable, situation.disruption, order).id


def claim(store, length=MINUTE, worker="test"):
    return jobs.claim_next(store, worker, length)


def job(store, job_id):
    return store.get(JobRow, job_id)


def outline_of(store, job_id):
    return results.standing(store, job_id)[-1]


def stored(store):
    """Every disruption but those of playbooks, the newest first."""
    return paging.newest(store, DisruptionRow, {}, disruptions.IS_LISTED, before=None, limit=1000)


def reported(store):
    return report_of(store, stored(store)[0].id).disruption
