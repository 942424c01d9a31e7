"""One incident from its report to its end, as evidence."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

from app.adoption.store import adoptions
from app.adoption.store.tables import AdoptionRow
from app.live.railway import Railway, railway
from app.log.store import events, sightings
from app.log.store.events import Event
from app.log.store.state import Incident, PlanState, Tenure
from app.log.store.tables import Kind
from app.orders.orders import Order, orders_of
from app.reports.ends import incidents_of
from app.reports.report import Report, report_of
from app.reports.store import disruptions
from app.reports.store.tables import DisruptionRow
from app.shared.store.database import NotFoundError, Store
from app.solves.store import results
from turnout.model.movement import planned_movement
from turnout.model.result import ScoredPlan
from turnout.words import Words, without_article

_WORTH_LISTING = 3 * 60
_DAY = 48 * 3600
_NIGHT = dt.timedelta(days=1)


@dataclass(frozen=True)
class TrainRun:
    name: str
    planned: str
    actual: str
    """By live data. Empty if that had nothing on the train."""


@dataclass(frozen=True)
class Day:
    """One service day of an incident, by the last plan that was in force for it."""

    adoption: AdoptionRow
    plan: ScoredPlan
    together_with: list[DisruptionRow]
    orders: list[Order]
    """Of all its plans: those that stood at the end, and any other that somebody marked."""
    dropped: set[str]
    trains: list[TrainRun]


@dataclass(frozen=True)
class IncidentReport:
    now: Railway
    incident: Incident

    @property
    def row(self) -> DisruptionRow:
        return self.now.store.kept(DisruptionRow, self.incident.version_id)

    @property
    def report(self) -> Report:
        return report_of(self.now.store, self.incident.version_id)

    @cached_property
    def tenures(self) -> list[Tenure]:
        """After its end, a plan covers it only that night, or as one that follows such a plan."""
        store, incident, found = self.now.store, self.incident, list[Tenure]()
        last_day = incident.ended.day + _NIGHT if incident.ended else dt.date.max
        for each in self.now.state.tenures.values():
            adopted = each.adopted
            if adopted.id < incident.reported.id:
                continue
            if adopted.day <= last_day or (incident.ended and adopted.id < incident.ended.id):
                row = store.kept(AdoptionRow, each.adoption_id)
                if incident.id in incidents_of(store, row):
                    found.append(each)
                    last_day = max(last_day, adopted.day)
        return found

    @cached_property
    def timeline(self) -> list[Event]:
        """Its own events and its plans', with any change of timetable or day while it was open."""
        now, incident = self.now, self.incident
        own = events.about(now.store, incident.id, [each.adoption_id for each in self.tenures])
        last = incident.ended.id if incident.ended else now.state.last_id
        meanwhile = (
            event
            for event in events.between(now.store, now.network_id, incident.reported.id, last)
            if not (event.incident_id or event.adoption_id)
            if event.day >= incident.reported.day and event.kind != Kind.TIMETABLE
        )
        return sorted((*own, *meanwhile), key=lambda event: event.id)

    @cached_property
    def days(self) -> list[Day]:
        by_day = sorted(self.tenures, key=lambda each: each.adopted.day)
        return [self._day(list(own)) for _, own in groupby(by_day, lambda each: each.adopted.day)]

    @cached_property
    def passenger_hours(self) -> float | None:
        """By each day's last plan. With none adopted, by the last solve if nothing was done."""
        if self.days:
            return sum(day.plan.scores.passenger_minutes for day in self.days) / 60
        store = self.now.store
        versions = {each.disruption_id for each in self.timeline if each.disruption_id}
        solves = disruptions.solved_days(store, versions).values()
        minutes = (results.passenger_minutes_holding(store, job.id) for job in solves)
        found = [each for each in minutes if each is not None]
        return sum(found) / 60 if found else None

    def _day(self, tenures: list[Tenure]) -> Day:
        store, state = self.now.store, self.now.state
        last = next((t for t in reversed(tenures) if t.state != PlanState.WITHDRAWN), tenures[-1])
        adoption, plan = (
            store.kept(AdoptionRow, last.adoption_id),
            adoptions.plan(store, last.adoption_id),
        )
        standing = {order.id: order for order in orders_of(store, state, adoption.id)}
        every = (order for each in tenures for order in orders_of(store, state, each.adoption_id))
        dropped = {o.id: o for o in every if o.marks and o.id not in standing}
        orders = sorted((*standing.values(), *dropped.values()), key=lambda order: order.due or 0)
        others = (store.kept(DisruptionRow, each) for each in adoption.disruption_ids)
        together = [row for row in others if row.incident_id != self.incident.id]
        return Day(
            adoption, plan, together, orders, set(dropped), list(self._trains(adoption, plan))
        )

    def _trains(self, adoption: AdoptionRow, plan: ScoredPlan) -> Iterator[TrainRun]:
        """Those that the plan cancels, cuts or delays, beside the worst that live data saw."""
        case = self.now.store.case(adoption.timetable_id)
        planned = dict.fromkeys(plan.cancelled, "cancelled")
        for train in (case.train[each] for each in plan.changed_trains - planned.keys()):
            parts = [planned_movement(case, s) for s in plan.services if s.train == train.id]
            made = {v.position: v for part in parts for v in part.visits if v.position is not None}
            late = max(
                v.departure - train.calls[position].departure for position, v in made.items()
            )
            said = ["runs in part"] * (len(parts) > 1 or len(made) < len(train.calls))
            said += [f"+{late // 60} min"] * (late >= _WORTH_LISTING)
            planned |= {train.id: ", ".join(said)} if said else {}
        seen = self._seen(adoption, plan)
        ids = (each for each in {*planned, *seen} if each in case.train)
        for train in sorted((case.train[each] for each in ids), key=lambda t: (t.departure, t.id)):
            name = without_article(Words(case.network).train(train))
            yield TrainRun(name, planned.get(train.id, "on time"), seen.get(train.id, ""))

    def _seen(self, adoption: AdoptionRow, plan: ScoredPlan) -> dict[str, str]:
        ended = self.incident.ended
        closed = ended.time if ended and ended.day == adoption.day else None
        end = max(plan.figures.back_to_normal or 0, closed or 0) or _DAY
        worst: dict[str, int] = {}
        gone: set[str] = set()
        for row in sightings.during(
            self.now.store, self.now.network_id, adoption.day, adoption.since, end
        ):
            seen = sightings.read(row)
            gone.update(seen.cancelled)
            for delay in seen.late:
                worst[delay.train] = max(delay.seconds, worst.get(delay.train, 0))
        listed = (
            t for t, late in worst.items() if late >= _WORTH_LISTING or t in plan.changed_trains
        )
        return {train: f"+{worst[train] // 60} min" for train in listed} | dict.fromkeys(
            gone, "cancelled"
        )


def incident_report(store: Store, disruption_id: int) -> IncidentReport:
    """Any version of the report names it."""
    row = store.kept(DisruptionRow, disruption_id)
    now = railway(store, row.timetable.network_id)
    if row.incident_id not in now.state.incidents:
        raise NotFoundError(f"Disruption {row.id} has not happened, so it is in no log.")
    return IncidentReport(now, now.state.incidents[row.incident_id])
