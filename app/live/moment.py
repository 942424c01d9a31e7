"""A network at one time of a day: the present, a past moment, or one that its clock is set to."""

import datetime as dt
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import filterfalse

from app.adoption import out_of_date
from app.jobs.store.tables import JobRow
from app.live import alerts, running
from app.live.railway import Railway, Reported
from app.log.store.tables import Kind
from app.networks.clock import busiest_hour, time_of_day
from app.orders.orders import Order, OrderState, orders_of
from app.reports.store import disruptions
from app.reports.store.tables import DisruptionRow
from app.solves.start_point import as_it_stands, planned_end
from turnout.formats.carrying import has_no_end, periods
from turnout.live.expected import Whereabouts, expected, whereabouts
from turnout.live.queues import held_up
from turnout.model.clock import to_seconds
from turnout.model.movement import movements
from turnout.model.plan import Plan
from turnout.model.timetable import Train
from turnout.troubles.disruption import Disruption
from turnout.troubles.failure import Failure
from turnout.troubles.restriction import Restriction
from turnout.troubles.trouble import Trouble

_SOON = 30 * 60


@dataclass(frozen=True)
class OpenDisruption:
    """An open disruption, with its latest solve for the day."""

    reported: Reported
    job: JobRow | None
    disruption: Disruption
    """As it stands at this time."""
    is_adopted: bool
    is_over: bool

    @property
    def row(self) -> DisruptionRow:
        return self.reported.row


@dataclass(frozen=True)
class Moment:
    railway: Railway
    set_to: int | None = None

    @cached_property
    def present(self) -> int | None:
        """None if the railway has no clock, and no train runs at this time of day."""
        now = self.railway
        if now.minute is None and now.is_running_day and not now.past:
            return time_of_day(now.case)
        return now.minute

    @cached_property
    def time(self) -> int:
        """With no present, that of the latest report, or else the busiest hour."""
        now = self.railway
        parts = [each.placed.on_the_day for each in reversed(now.open_today)]
        times = [self.set_to, self.present, *(part.now for part in parts)]
        if not now.is_running_day:
            times += sorted(max(each.start, now.hours.first) for p in parts for each in periods(p))
        known = [time for time in times if time is not None]
        return known[0] if known else busiest_hour(now.case)

    @cached_property
    def troubles(self) -> list[OpenDisruption]:
        """Those of the working plan first, and then the newest."""
        now, adopted = self.railway, {each.incident.id for each in self.railway.adopted}
        stale = [each for each in alerts.unanswered(now) if alerts.is_stale(now, each)]
        found = []
        for each in reversed(now.open_today):
            if each not in stale:
                own = periods(each.placed.whole)
                stands = Disruption.of(*map(self._as_planned, as_it_stands(now, each, self.time)))
                is_over = bool(own) and all(p.end <= self.time and not has_no_end(p) for p in own)
                job = (
                    None
                    if now.past
                    else disruptions.latest_solve(now.store, [each.row.id], now.day)
                )
                found.append(
                    OpenDisruption(each, job, stands, each.incident.id in adopted, is_over)
                )
        return sorted(found, key=lambda trouble: not trouble.is_adopted)

    def _as_planned(self, trouble: Trouble) -> Trouble:
        """Until it has passed, an end that is assumed is the working plan's."""
        if isinstance(trouble, Restriction) and trouble.end_assumed:
            end = planned_end(self.railway, trouble) or 0
            return replace(trouble, end=end) if end > self.time else trouble
        return trouble

    @property
    def ahead(self) -> list[Reported]:
        """Open reports for days to come, the nearest first."""
        now = self.railway
        later = (each for each in now.open if each.report.first_day(now.store, now.day) > now.day)
        return sorted(later, key=lambda each: each.report.first_day(now.store, now.day))

    @cached_property
    def trouble(self) -> Disruption:
        """All that is open, as one, with the restrictions of the day that are closed and past."""
        now, parts = self.railway, [each.disruption for each in self.troubles]
        ended = now.state.on(now.day, Kind.CLOSED, Kind.LAPSED)
        closed = (now.reported(now.state.incidents[e.incident_id]) for e in ended if e.incident_id)
        past = (trouble for each in closed for trouble in as_it_stands(now, each, self.time))
        restrictions = [each for each in past if isinstance(each, Restriction)]
        restrictions += (each for part in parts for each in part.restrictions)
        delays = (delay for part in parts for delay in part.delays)
        return Disruption.of(*dict.fromkeys(restrictions), *dict.fromkeys(delays), now=self.time)

    @property
    def restrictions(self) -> list[Restriction]:
        """Those in force, and those to come."""
        own = (each for trouble in self.troubles for each in trouble.disruption.restrictions)
        return [each.as_at(self.time) for each in dict.fromkeys(own) if each.end > self.time]

    @cached_property
    def plan(self) -> Plan:
        now = self.railway
        plan = running.as_expected(now, self.time)
        if now.rehearsal:  # whose simulated trains stop only for a plan
            return plan

        def is_planned(each: Restriction) -> bool:
            """Trains wait for as long as the working plan assumes, and a failed one has ended."""
            is_settled = each.end_assumed or isinstance(each, Failure)
            return is_settled and planned_end(now, each) is not None

        own = (each for trouble in self.troubles for each in trouble.disruption.restrictions)
        waits = held_up(now.case, plan, [*filterfalse(is_planned, own)], now.live)
        return expected(now.case, plan, None, waits) if waits else plan

    @cached_property
    def gaps(self) -> list[str]:
        return out_of_date.gaps(self.railway, running.as_ordered(self.railway))

    @cached_property
    def stale_days(self) -> list[dt.date]:
        now = self.railway
        is_present = now.is_running_day and not now.past
        days = sorted(day for day in now.state.working if day > now.day and is_present)
        return [day for day in days if out_of_date.is_stale(now, day)]

    @cached_property
    def questions(self) -> list[out_of_date.Question]:
        now = self.railway
        return out_of_date.questions(now, self.time if now.is_running_day else None)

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
    def orders(self) -> tuple[list[Order], list[Order]]:
        """The working plan's: those that still matter, and those that are done or past."""
        now = self.railway
        own = orders_of(now.store, now.state, now.working.id) if now.working else []
        still_waits = any(question.is_past for question in self.questions)

        def is_past(order: Order) -> bool:
            waits = still_waits and getattr(order.subject, "until_reopening", False)
            return order.state == OrderState.DONE or (order.until < self.time and not waits)

        return [o for o in own if not is_past(o)], [o for o in own if is_past(o)]
