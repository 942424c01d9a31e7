"""A network at one time of its day: the present, or the time that its clock has been set to."""

from dataclasses import dataclass
from functools import cached_property

from app.jobs.store.tables import JobRow
from app.live.railway import Railway
from app.networks.clock import busiest_hour, time_of_day
from app.reports.store import disruptions
from app.reports.store.tables import DisruptionRow
from app.shared.orders import orders
from app.solves.start_point import prolonged
from turnout.live.expected import Whereabouts, expected, whereabouts
from turnout.model.action import Action
from turnout.model.clock import to_seconds
from turnout.model.movement import movements
from turnout.model.plan import Plan
from turnout.model.timetable import Train
from turnout.troubles.disruption import Disruption
from turnout.troubles.restriction import Restriction

_SOON = 30 * 60

Numbered = tuple[str, Action]
"""An order under its number in the plan, if it has one. One that an earlier plan gave has not."""


@dataclass(frozen=True)
class OpenDisruption:
    """An open disruption, with its latest solve."""

    row: DisruptionRow
    job: JobRow | None
    disruption: Disruption
    is_adopted: bool


@dataclass(frozen=True)
class Moment:
    railway: Railway
    set_to: int | None = None

    @cached_property
    def present(self) -> int | None:
        """None if the railway has no clock, and no train runs at this time of day."""
        minute = self.railway.minute
        return time_of_day(self.railway.case) if minute is None else minute

    @cached_property
    def time(self) -> int:
        """With no present, that of the latest report, or else the busiest hour."""
        reported = (trouble.disruption.now for trouble in self.troubles)
        known = [time for time in (self.set_to, self.present, *reported) if time is not None]
        return known[0] if known else busiest_hour(self.railway.case)

    @cached_property
    def troubles(self) -> list[OpenDisruption]:
        """Those of the working plan first. An example is one only once it is adopted."""
        now, adopted = self.railway, {row.id for row in self.railway.adopted}
        found = [
            OpenDisruption(
                row, job, disruptions.situation(now.store, row).disruption, row.id in adopted
            )
            for row, job in disruptions.open_on(now.store, now.timetable.id)
            if row.id in adopted or not row.example
        ]
        return sorted(found, key=lambda trouble: not trouble.is_adopted)

    @cached_property
    def trouble(self) -> Disruption:
        """All that is open, as one. A closure with no known end goes on."""
        parts = [each.disruption for each in self.troubles]
        restrictions = (
            prolonged(restriction, self.time) for part in parts for restriction in part.restrictions
        )
        delays = (delay for part in parts for delay in part.delays)
        return Disruption.of(*dict.fromkeys(restrictions), *dict.fromkeys(delays), now=self.time)

    @property
    def restrictions(self) -> list[Restriction]:
        """Those in force, and those to come."""
        return [
            restriction for restriction in self.trouble.restrictions if restriction.end > self.time
        ]

    @cached_property
    def plan(self) -> Plan:
        """The working plan or the published day, with all that is known to be late."""
        now = self.railway
        live = now.live if now.live and now.live.now is not None else None
        # An alert's delays came from live data, which has later word of them.
        reports = (each.disruption for each in self.troubles if not each.row.is_alert)
        return expected(now.case, now.plan, live, [d for each in reports for d in each.delays])

    @cached_property
    def trains(self) -> list[Whereabouts]:
        return whereabouts(movements(self.railway.case, self.plan), self.time)

    @cached_property
    def late(self) -> list[Whereabouts]:
        """The latest first."""
        margin = to_seconds(self.railway.case.settings.delays.late_margin_minutes)
        late = (train for train in self.trains if train.seconds_late >= max(margin, 60))
        return sorted(late, key=lambda train: -train.seconds_late)

    @property
    def cancelled(self) -> list[Train]:
        """Those that would be under way now, or soon."""
        trains = (self.railway.case.train[train] for train in self.plan.cancelled)
        due = (train for train in trains if train.departure - _SOON <= self.time < train.arrival)
        return sorted(due, key=lambda train: train.departure)

    @property
    def orders(self) -> tuple[list[Numbered], list[Numbered]]:
        """The working plan's: those that were due by now, and those still to give."""
        plan = self.railway.working_plan
        if plan is None:
            return [], []
        past: list[Numbered] = [("", action) for action in plan.actions if action.given]
        ahead: list[Numbered] = []
        for number, action in enumerate(orders(plan), 1):
            is_past = action.decide_by is not None and action.decide_by < self.time
            (past if is_past else ahead).append((str(number), action))
        return past, ahead
