"""The day as it runs: what ended plans left of it, the working plan, and what is late."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

from app.adoption.out_of_date import questions
from app.adoption.store import adoptions
from app.adoption.store.tables import AdoptionRow
from app.live.railway import Railway
from app.log.store import sightings
from app.log.store.tables import Kind
from app.shared.store.database import Store
from app.solves.store import starts
from app.solves.store.starts import Start
from turnout.errors import InputError
from turnout.formats.carrying import carried
from turnout.live.expected import expected
from turnout.model.case import Case
from turnout.model.plan import Plan, Service
from turnout.replanning import as_run, carried_on
from turnout.troubles.delay import Delay
from turnout.troubles.disruption import Disruption
from turnout.troubles.restriction import Restriction

_STEP = 15 * 60
"""While nobody says when it ends, the end that is predicted moves on by so much at a time."""


def as_ordered(now: Railway, time: int | None = None, *, to_come: bool = False) -> Plan:
    """The whole day. With `to_come`, without what ended plans did to trains that are in."""
    standing = _standing(now, now.clock if time is None else time)
    plan = Plan()
    for left in _left_by_ended_plans(now):
        plan = _overlaid(plan, left)
    if to_come:
        plan = _ending(now.case, plan, after=now.clock) if now.clock is not None else Plan()
    return _overlaid(plan, standing) if standing else plan


def as_expected(now: Railway, time: int | None = None, *, to_come: bool = False) -> Plan:
    """The same, with each train as late or as cancelled as live data or a report has it."""
    live = now.live if now.live and now.live.now is not None else None
    # An alert's delays came from live data, which has later word of them.
    reports = [each.placed.on_the_day for each in now.open_today if not each.incident.is_alert]
    delays = [delay for each in reports for delay in each.delays]
    plan = as_ordered(now, time, to_come=to_come)
    if now.past:
        seen = _seen(now)
        delays += seen.late
        plan = _overlaid(plan, Plan(cancelled=seen.cancelled))
    cancellations = [own for each in reports for own in each.cancellations]
    return expected(now.case, plan, live, delays, cancellations)


def _standing(now: Railway, time: int | None) -> Plan | None:
    """Trains that wait for a line to reopen go on waiting until somebody says that it has."""
    working, asked = now.working, [each for each in questions(now, time) if each.is_past]
    asked = [each for each in asked if each.is_planned]
    if working is None or time is None or not asked:
        return now.working_plan
    start = starts.of_adoption(now.store, working.id)
    then, outlived = time - time % _STEP, {(q.restriction.stations, q.end) for q in asked}
    troubles = (
        replace(each, end=then + 2 * _STEP, latest_end=None)
        if isinstance(each, Restriction) and (each.stations, each.end) in outlived
        else each
        for each in (*start.disruption.troubles, *(Delay(**late) for late in working.late))
    )
    first = min(each.end for each in asked)
    disruption = replace(
        start.disruption.with_troubles(dict.fromkeys(troubles)), now=first - 60, until=None
    )
    return _carried_on(now.store, working.id, now.timetable.id, disruption) or now.working_plan


@lru_cache(maxsize=16)
def _carried_on(
    store: Store, adoption_id: int, timetable_id: int, disruption: Disruption
) -> Plan | None:
    own = store.case(store.kept(AdoptionRow, adoption_id).timetable_id)
    disruption, _ = carried(disruption, own, store.case(timetable_id), 0)
    start = Start(disruption=disruption, adoption_id=adoption_id, catches_up=True)
    try:
        return carried_on(starts.situation_from(store, timetable_id, start))
    except InputError:
        return None


def _left_by_ended_plans(now: Railway) -> Iterator[Plan]:
    """With no clock, a plan that was closed has run in full, unless a later one takes its place."""
    events = now.state.on(now.day, Kind.ADOPTED, Kind.REINSTATED, *_ENDS)
    for event, following in zip(events, [*events[1:], None], strict=False):
        if event.kind not in _ENDS or event.adoption_id is None:
            continue
        if following and following.kind == Kind.REINSTATED:
            continue
        plan = adoptions.plan_on(now.store, event.adoption_id, now.timetable.id)
        if event.time is not None:
            yield _as_run(now.store, event.adoption_id, now.timetable.id, event.time)
        elif event.kind != Kind.WITHDRAWN:
            yield _ending(now.case, plan, before=following.time or 0) if following else plan


_ENDS = Kind.WITHDRAWN, Kind.ENDED, Kind.EXPIRED


@lru_cache(maxsize=16)
def _as_run(store: Store, adoption_id: int, timetable_id: int, until: int) -> Plan:
    plan = adoptions.plan_on(store, adoption_id, timetable_id)
    return as_run(store.case(timetable_id), plan, until)


def _ending(case: Case, plan: Plan, after: float = 0, before: float = float("inf")) -> Plan:
    """Of its trains and services, those that are in between these times."""
    ends = {train: case.train[train].arrival for train in plan.changed_trains}
    for service in plan.services:
        key = service.train or service.id
        ends[key] = max(ends.get(key, 0), service.calls[-1].arrival or 0)
    kept = {key for key, end in ends.items() if after <= end < before}
    return Plan(
        cancelled=tuple(train for train in plan.cancelled if train in kept),
        services=tuple(each for each in plan.services if (each.train or each.id) in kept),
    )


def _overlaid(earlier: Plan, later: Plan) -> Plan:
    if not (earlier.cancelled or earlier.services):
        return later
    changed, taken = later.changed_trains, {service.id for service in later.services}

    def apart(service: Service) -> Service:
        name = service.id
        while name in taken:
            name += "e"
        return service.model_copy(update={"id": name, "forms": None})

    services = (apart(each) for each in earlier.services if each.train not in changed)
    cancelled = (train for train in earlier.cancelled if train not in changed)
    return Plan(
        actions=later.actions,
        cancelled=(*cancelled, *later.cancelled),
        services=(*services, *later.services),
    )


def _seen(now: Railway) -> sightings.Sighting:
    assert now.past is not None
    row = sightings.latest(now.store, now.network_id, now.day, now.past.at)
    seen, trains = sightings.read(row) if row else sightings.Sighting(), now.case.train
    late = (d for d in seen.late if d.train in trains and d.position < len(trains[d.train].calls))
    cancelled = (train for train in seen.cancelled if train in trains)
    return sightings.Sighting(late=tuple(late), cancelled=tuple(cancelled))
