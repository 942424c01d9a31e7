"""A network at this moment: its clock, its live data and its working plan."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from app.adoption.store import adoptions
from app.adoption.store.tables import AdoptionRow
from app.live.data import LiveData, Rehearsal
from app.live.store import sources
from app.live.store.tables import SourceRow
from app.networks.clock import busiest_hour, time_of_day
from app.networks.store import networks
from app.networks.store.tables import TimetableRow
from app.reports.store import disruptions
from app.reports.store.tables import DisruptionRow
from app.shared import clock
from app.shared.store.database import Store
from turnout.live.ids import service_day
from turnout.live.state import Live
from turnout.model.case import Case
from turnout.model.plan import Plan
from turnout.model.result import ScoredPlan
from turnout.model.service_day import seconds_into

_AFTER_THE_LAST_TRAIN = 2 * 3600


@dataclass(frozen=True)
class Railway:
    store: Store
    timetable: TimetableRow
    """The working plan's, while there is one. Otherwise the latest."""
    source: SourceRow | None
    working: AdoptionRow | None
    fixed_day: dt.date | None
    """None for a timetable with no date and no live data."""

    @property
    def network_id(self) -> int:
        return self.timetable.network_id

    @property
    def case(self) -> Case:
        return self.store.case(self.timetable.id)

    @property
    def day(self) -> dt.date:
        own = self.working.day if self.working else self.fixed_day
        return own or service_day(self.case, clock.now())

    @property
    def working_plan(self) -> ScoredPlan | None:
        return adoptions.plan(self.store, self.working.id) if self.working else None

    @property
    def plan(self) -> Plan:
        """The working plan, or else the published day."""
        return self.working_plan or Plan()

    @cached_property
    def adopted(self) -> Sequence[DisruptionRow]:
        """What the working plan is about, each in its latest version."""
        working = self.working
        return disruptions.latest_versions(self.store, working.disruption_ids) if working else []

    @cached_property
    def data(self) -> LiveData:
        return LiveData(self.store, self.timetable.id, self.source)

    @property
    def rehearsal(self) -> Rehearsal | None:
        return self.data.rehearsal

    @property
    def live(self) -> Live | None:
        return self.data.live

    @cached_property
    def clock(self) -> int | None:
        """The present, in seconds of the service day. None if that day is not running."""
        if self.data.own_time is not None:
            return self.data.own_time
        if self.fixed_day is None:
            return None
        now = seconds_into(self.fixed_day, self.case.settings.timezone, clock.now())
        last = max(train.arrival for train in self.case.trains)
        return now if 0 <= now <= last + _AFTER_THE_LAST_TRAIN else None

    @property
    def minute(self) -> int | None:
        """The clock as a solve takes it, and never before the working plan's own."""
        times = [] if self.clock is None else [self.clock - self.clock % 60]
        if self.working and self.working.now is not None:
            times.append(self.working.now)
        return max(times, default=None)

    @property
    def time_to_report(self) -> int:
        """What a report offers as the time now. If no train runs at present, the busiest hour."""
        if self.minute is not None and (self.live or self.working):
            return self.minute
        time = time_of_day(self.case)
        return busiest_hour(self.case) if time is None else time


def railway(store: Store, network_id: int) -> Railway:
    timetable = networks.current_timetable(store, network_id)
    source = sources.of_network(store, network_id)
    day = timetable.date or (source.day if source else None)
    with store.glance() as session:
        working = adoptions.working(session, network_id, day)
    if working and working.timetable_id != timetable.id:
        timetable = store.get(TimetableRow, working.timetable_id)
    return Railway(store, timetable, source, working, day)
