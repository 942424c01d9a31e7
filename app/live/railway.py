"""A network on one of its days: the timetable, the clock, what is open, and the working plan.

Every page, solve and feed reads from here.
"""

import datetime as dt
from dataclasses import dataclass, replace
from functools import cached_property

from app.adoption.store import adoptions
from app.adoption.store.tables import AdoptionRow
from app.days.store.timetables import as_it_was, timetable_on
from app.days.turning import up_to_date
from app.live.data import LiveData, Rehearsal
from app.live.store import sources
from app.live.store.tables import SourceRow
from app.log.store.events import Event
from app.log.store.state import Incident, State
from app.log.store.tables import Kind
from app.networks.clock import busiest_hour, time_of_day
from app.networks.store import networks
from app.networks.store.service_hours import ServiceHours, service_hours
from app.networks.store.tables import NetworkRow, TimetableRow
from app.reports.report import Placed, Report, report_of
from app.reports.store.tables import DisruptionRow
from app.shared.store.database import Store
from turnout.errors import InputError, Problem
from turnout.formats.carrying import Period, has_no_end
from turnout.live.state import Live
from turnout.model.case import Case
from turnout.model.result import ScoredPlan

_AFTER_THE_LAST_TRAIN = 2 * 3600
_DAY = dt.timedelta(days=1)
_FURTHEST = dt.timedelta(days=3 * 366)


@dataclass(frozen=True)
class Reported:
    """An incident in its latest version, as it stands on the day in hand."""

    incident: Incident
    row: DisruptionRow
    report: Report
    placed: Placed


@dataclass(frozen=True)
class Past:
    """A moment that is looked back on."""

    at: dt.datetime
    time: int | None


@dataclass(frozen=True)
class Railway:
    store: Store
    state: State
    day: dt.date
    timetable: TimetableRow
    source: SourceRow | None
    past: Past | None = None

    @property
    def network_id(self) -> int:
        return self.state.network_id

    @cached_property
    def network(self) -> NetworkRow:
        return networks.find(self.store, self.network_id)

    @property
    def case(self) -> Case:
        return self.store.case(self.timetable.id)

    @property
    def hours(self) -> ServiceHours:
        return service_hours(self.store, self.timetable.id)

    @property
    def is_running_day(self) -> bool:
        return self.day == self.state.day

    def on(self, day: dt.date | None) -> "Railway":
        """The same state, for another day. It touches nothing of the running one."""
        if day is None or day == self.day:
            return self
        if abs(day - self.state.day) > _FURTHEST:
            raise InputError(Problem(f"{day} is over three years away.", field="day"))
        if day == self.state.day:
            timetable = self.store.kept(TimetableRow, self.state.timetable_id)
        else:
            find = as_it_was if day < self.state.day else timetable_on
            timetable = find(self.store, self.network_id, day)
        return Railway(self.store, self.state, day, timetable, self.source)

    @cached_property
    def data(self) -> LiveData:
        is_present = self.is_running_day and not self.past
        return LiveData(self.store, self.timetable.id, self.source if is_present else None)

    @property
    def rehearsal(self) -> Rehearsal | None:
        return self.data.rehearsal

    @property
    def live(self) -> Live | None:
        return self.data.live

    @property
    def date_in_feeds(self) -> dt.date:
        """A case with no date takes that of a capture or a rehearsal."""
        has_own = self.timetable.date is None and self.data.own_time is not None
        return self.live.day if has_own and self.live else self.day

    @property
    def working(self) -> AdoptionRow | None:
        adoption_id = self.state.working.get(self.day)
        return self.store.kept(AdoptionRow, adoption_id) if adoption_id else None

    @property
    def working_plan(self) -> ScoredPlan | None:
        working = self.working
        return adoptions.plan_on(self.store, working.id, self.timetable.id) if working else None

    @cached_property
    def open(self) -> list[Reported]:
        """The oldest first, with those for days to come."""
        return [self.reported(incident) for incident in self.state.open.values()]

    @cached_property
    def open_today(self) -> list[Reported]:
        """Those of the day in hand, with any that are over but have not been closed."""

        def is_of_the_day(each: Reported) -> bool:
            first = each.report.first_day(self.store, self.day)
            is_due = first <= self.day if self.is_running_day else first == self.day
            return is_due or bool(each.placed.on_the_day.troubles)

        return list(filter(is_of_the_day, self.open))

    @cached_property
    def adopted(self) -> list[Reported]:
        """What the working plan is about, open or not."""
        versions = self.working.disruption_ids if self.working else ()
        ids = {self.store.kept(DisruptionRow, each).incident_id for each in versions}
        return [self.reported(self.state.incidents[each]) for each in sorted(ids)]

    def reported(self, incident: Incident) -> Reported:
        row = self.store.kept(DisruptionRow, incident.version_id)
        report = report_of(self.store, row.id)
        placed = report.on(self.store, self.timetable.id, self.day)
        if self.day > max(self.state.day, report.first_day(self.store, self.day)) + _DAY:
            # Trains are not cancelled for next week because today's fault has no end yet.
            own = placed.on_the_day
            known = (e for e in own.troubles if not (isinstance(e, Period) and has_no_end(e)))
            placed = replace(placed, on_the_day=own.with_troubles(known))
        return Reported(incident, row, report, placed)

    @property
    def refusals(self) -> list[Event]:
        return [each for each in self.state.on(self.day, Kind.ORDER) if "refusal" in each.details]

    @cached_property
    def clock(self) -> int | None:
        """The present, in seconds of the service day. None if that day is not running."""
        if self.past:
            return self.past.time
        if self.data.own_time is not None:
            return self.data.own_time
        if not (self.is_running_day and self._keeps_real_time):
            return None
        now = self.hours.time_on(self.day)
        if self.timetable.date and self.hours.running_day() == self.day:
            return max(0, now)  # When the clocks go back, midnight is before the day's zero.
        return now if 0 <= now <= self.hours.last + _AFTER_THE_LAST_TRAIN else None

    @property
    def _keeps_real_time(self) -> bool:
        """A case with no date may be tried at any hour, until something shows that it runs."""
        if self.timetable.date or (self.live and self.live.day == self.day):
            return True
        days = (self.store.kept(DisruptionRow, each).day for each in self.state.open)
        if self.state.follows_clock and any(day and day < self.day for day in days):
            return True
        return any(each.details.get("is_timely") for each in self.state.on(self.day, Kind.REPORTED))

    @property
    def is_on_the_clock(self) -> bool:
        """Whether the present is the wall clock's, whatever a report takes it for."""
        is_own = self.data.own_time is not None
        return self.clock is not None and self.timetable.date is not None and not is_own

    @property
    def minute(self) -> int | None:
        """The clock as a solve takes it, and never before the working plan's own."""
        times = [] if self.clock is None else [self.clock - self.clock % 60]
        if self.working and self.working.now is not None and not self.is_on_the_clock:
            times.append(self.working.now)
        return max(times, default=None)

    @property
    def time_to_report(self) -> int:
        """What a report offers as the time now. If no train runs at present, the busiest hour."""
        time = time_of_day(self.case) if self.minute is None else self.minute
        return busiest_hour(self.case) if time is None else time


def railway(store: Store, network_id: int, day: dt.date | None = None) -> Railway:
    """By default on its running day."""
    state = up_to_date(store, network_id)
    timetable = store.kept(TimetableRow, state.timetable_id)
    source = sources.of_network(store, network_id)
    return Railway(store, state, state.day, timetable, source).on(day)
