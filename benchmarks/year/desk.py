"""One day at the desk, through the functions that pages call: five closures and twenty solves.

Every day has the same trains and the same trouble. So only the first day's searches are run, and
later solves are given those results, as they are stored once compacted.
"""

import csv
import datetime as dt
import io
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from zoneinfo import ZoneInfo

from sqlalchemy import func, insert, select, update

from app.adoption.working_plan import adopt
from app.jobs.store import jobs
from app.jobs.store.tables import JobRow
from app.live.railway import railway
from app.log.store.sightings import Sighting
from app.log.store.state import state_of
from app.log.store.tables import SightingRow
from app.orders import marking
from app.orders.orders import OrderState, orders_of
from app.reports import ends, reports
from app.reports.reports import Filing
from app.reports.store.tables import Purpose
from app.solves import queue
from app.solves.solve_order import SolveOrder
from app.solves.solves import find_solve
from app.solves.store.tables import BundleRow, PlanRow, ResultRow
from app.storage.store import compacting
from benchmarks.examples import VAUD
from tests.app.api_client import Api
from tests.app.rows import claim
from tests.driven_clock import DrivenClock
from turnout.formats.bundles import pack
from turnout.formats.cases import case_to_bytes, read_case
from turnout.live.exports import as_gtfs
from turnout.model.clock import format_minute
from turnout.model.plan import Plan
from turnout.troubles.delay import Delay
from worker.job import run_job

FIRST_DAY = dt.date(2026, 1, 5)
_BY = "desk"
_CLOSURES = (
    ("Montreux", "Vevey"),
    ("Renens VD", "Morges"),
    ("Lausanne", "Renens VD"),
    ("Lausanne", "Vevey"),
    ("Lausanne", "Puidoux"),
)
_FIRST, _APART, _LASTS = 5 * 3600 + 40 * 60, 40 * 60, 30 * 60
_NEVER_ADOPTED, _CHANGED = 0, 2
"""Which of the closures."""
_SIGHTINGS = range(5 * 3600, 23 * 3600, 120)


@dataclass(frozen=True)
class Found:
    """A result as it is stored."""

    version: str
    outline: bytes
    bundle: bytes
    loose_size: int
    """Of its plans, before they were bundled."""


@dataclass(frozen=True)
class Places:
    """The ids of the closure that is open."""

    report: int
    job: int
    plan: str
    event: int


class Desk:
    def __init__(self, api: Api, wall: DrivenClock, days: int, seconds: float | None) -> None:
        self.api, self.store, self.wall = api, api.app.state.store, wall
        self.found: dict[tuple[int, bool], Found] = {}
        self._settings, self._order = api.app.state.settings, SolveOrder(seconds)
        self._case, self._day = read_case(VAUD), FIRST_DAY
        self._at(4 * 3600)
        self._post("/timetables", files={"case": ("vaud.zip", case_to_bytes(self._case))})
        order = {"date": str(FIRST_DAY), "network_id": 1}
        self._post("/imports", files={"feed": ("gtfs.zip", self._feed(days))}, data=order)
        run_job(self.store, claim(self.store))

    def work(self, day: dt.date, meanwhile: Callable[[Places], None]) -> None:
        """`meanwhile` is called while the day's last plan is in force."""
        self._day = day
        self._at(5 * 3600)
        timetable = railway(self.store, 1).timetable.id
        self._sight(timetable)
        for number, between in enumerate(_CLOSURES):
            self._at(start := _FIRST + number * _APART)
            closure = {"between": between, "end": format_minute(start + _LASTS)}
            written = {"now": format_minute(start), "closures": [closure]}
            filing = Filing(reports.read(self.store, timetable, written), _BY)
            for purpose in Purpose.WHAT_IF, Purpose.REPORT:
                solving = self._settings, self._order
                report, _ = reports.file(self.store, replace(filing, purpose=purpose), solving)
                self._search(number)
            self._solve_again(report.id)
            job = self._search(number)
            plan = self._adopt(job, number) if number != _NEVER_ADOPTED else None
            self._solve_again(report.id)
            self._search(number, is_planned=plan is not None)
            if plan and between == _CLOSURES[-1]:
                meanwhile(Places(report.id, job, plan, state_of(self.store, 1).last_id))
            self._at(start + _LASTS + 5 * 60)
            ends.close(self.store, report.id, _BY)

    def _adopt(self, job: int, number: int) -> str:
        """And gives its first three orders."""
        store, solve = self.store, find_solve(self.store, job)
        plan = solve.result.recommended[0].plan
        if number == _CHANGED:
            last = max(self._case.trains, key=lambda train: train.departure)
            hold = {"do": "hold", "train": last.id, "call": 1, "minutes": 1}
            plan = self._post(f"/jobs/{job}/plans/{plan}/changes", json=hold)["id"]
        adoption = adopt(store, solve, plan, _BY)
        for order in orders_of(store, state_of(store, 1), adoption.id)[:3]:
            for state in OrderState.GIVEN, OrderState.DONE:
                marking.mark(store, self._settings, 1, order.id, marking.Answer(state), _BY)
        return plan

    def _solve_again(self, disruption: int) -> None:
        queue.start_solve(self.store, self._settings, disruption, self._order, _BY)

    def _search(self, number: int, *, is_planned: bool = False) -> int:
        """Does the job that is waiting."""
        lease = claim(self.store)
        job = lease.job_id
        if found := self.found.get((number, is_planned)):
            with jobs.finishing(self.store, lease) as (session, _):
                first = {"attempt": 1, "revision": 1, "turnout_version": found.version}
                session.add(ResultRow(job_id=job, outline=found.outline, **first))
                session.flush()
                session.add(BundleRow(job_id=job, content=found.bundle))
        else:
            run_job(self.store, lease)
            self.found[number, is_planned] = self._compacted(job)
        with self.store.transaction() as session:
            # Jobs keep to the machine's clock.
            session.execute(update(JobRow).filter_by(id=job).values(finished_at=self.wall.now()))
        return job

    def _compacted(self, job: int) -> Found:
        plans = select(func.sum(func.length(PlanRow.content))).filter_by(job_id=job)
        (loose,) = self.store.first(plans)
        compacting.compact(self.store, job)
        stored = select(ResultRow.turnout_version, ResultRow.outline, BundleRow.content)
        return Found(
            *self.store.first(stored.join(BundleRow).where(ResultRow.job_id == job)), loose
        )

    def _sight(self, timetable: int) -> None:
        """As much as live data can leave in eighteen hours, with five trains late."""
        late = tuple(Delay(train.id, 1, 180) for train in self.store.case(timetable).trains[:5])
        content = zlib.compress(Sighting(late=late).model_dump_json().encode())
        own = {"network_id": 1, "timetable_id": timetable, "day": self._day, "content": content}
        rows = [own | {"time": time, "at": self._moment(time)} for time in _SIGHTINGS]
        with self.store.transaction() as session:
            session.execute(insert(SightingRow), rows)

    def _feed(self, days: int) -> bytes:
        """The example's trains, on every day."""
        with zipfile.ZipFile(io.BytesIO(as_gtfs(self._case, Plan(), FIRST_DAY))) as exported:
            files = {name: exported.read(name) for name in exported.namelist()}
        heads, (service, *_) = csv.reader(files["calendar_dates.txt"].decode().splitlines())
        dates = (f"{service},{FIRST_DAY + dt.timedelta(n):%Y%m%d},1" for n in range(days))
        return pack(files | {"calendar_dates.txt": "\n".join([",".join(heads), *dates]).encode()})

    def _post(self, address: str, **content: object) -> dict:
        response = self.api.post(address, **content)
        assert response.is_success, response.text
        return response.json()

    def _moment(self, time: int) -> dt.datetime:
        midnight = dt.datetime.combine(self._day, dt.time(), ZoneInfo(self._case.settings.timezone))
        return midnight + dt.timedelta(seconds=time)

    def _at(self, time: int) -> None:
        self.wall.set(self._moment(time))
