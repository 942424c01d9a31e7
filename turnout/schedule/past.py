"""What the scheduler must know of an adopted plan: what has been ordered, and what has run."""

from typing import NamedTuple

import numpy as np

from turnout.arrays.day import SERVICE_KINDS
from turnout.arrays.railway import Index
from turnout.compiled import NONE, Array, inner, record
from turnout.model.action import Step
from turnout.model.case import Case
from turnout.model.diversion import other_destination, other_origin
from turnout.model.movement import Movement, Visit, planned_movement
from turnout.model.situation import Situation
from turnout.schedule.steps import Routes

# An added service, known by its time, route and kind; or a detour, by its call and route.
# `times[first:end]` has the arrival and departure at each of its calls, or NONE if that is to come.
TRIP = record(
    call=np.int32, time=np.int32, route=np.int32, service=np.int32, first=np.int32, end=np.int32
)


class Past(NamedTuple):
    known_until: int
    """All that has happened before this is known, so anything else is still to come."""
    notice: Array
    """By published call: when a train can first start or be diverted there."""
    trips: Array
    times: Array


def past_of(situation: Situation, index: Index, routes: Routes) -> Past:
    now, working = situation.now, situation.working
    notice = 0 if now is None else now + situation.case.settings.operations.lead
    by_call = np.full(len(index.railway.train_of), notice, np.int32)
    trips: list[tuple[int, ...]] = []
    times: list[list[int]] = []
    known_until = (now or 0) if working else 0

    def note(call: int, time: int, route: int, service: int, visits: tuple[Visit, ...]) -> None:
        trips.append((call, time, route, service, len(times), len(times) + len(visits)))
        times.extend(
            [t if t < known_until else NONE for t in (v.arrival, v.departure)] for v in visits
        )

    day = [planned_movement(situation.case, s) for s in working.plan.services] if working else []
    for step in (step for action in situation.standing for step in action.steps if action.given):
        if step.do == "add":
            route, kind = routes.number(step.route), step.service or "train"
            visits = _added(day, kind, step.route, step.time)
            note(NONE, step.time or 0, route, SERVICE_KINDS.index(kind), visits)
        elif step.do in ("start", "divert") and step.train and step.call is not None:
            call = index.call(step.train, step.call)
            if not other_origin(situation.case, step):
                by_call[call] = known_until
            if step.do == "divert":
                visits = _diverted(situation.case, day, step)
                note(call, NONE, routes.number(step.route), NONE, visits)
    return Past(
        known_until, by_call, np.array(trips, TRIP), np.array(times, np.int32).reshape(-1, 2)
    )


def _added(
    day: list[Movement], kind: str, route: tuple[str, ...], time: int | None
) -> tuple[Visit, ...]:
    alike = (m.visits for m in day if m.train is None and m.kind == kind)
    return next(
        (v for v in alike if (v[0].departure, tuple(c.station for c in v)) == (time, route)), ()
    )


def _diverted(case: Case, day: list[Movement], step: Step) -> tuple[Visit, ...]:
    """The visits of a diversion, but for the one at which the train is back on its way."""
    own = (m.visits for m in day if m.train and m.train.id == step.train)
    if other_origin(case, step):
        found = (visits for visits in own if visits[0].position is None)
    else:
        found = (v[n:] for v in own for n, at in enumerate(v[:-1]) if at.position == step.call)
    return next(found, ())[: len(step.route) - (not other_destination(case, step))]


@inner
def find_trip(past: Past, call: int, time: int, route: int, service: int) -> int:
    for number, trip in enumerate(past.trips):
        if (trip.call, trip.time, trip.route, trip.service) == (call, time, route, service):
            return number
    return NONE


@inner
def first_departure(past: Past, trip: int) -> int:
    """NONE if that is still to come."""
    if trip == NONE or past.trips[trip].first == past.trips[trip].end:
        return NONE
    return past.times[past.trips[trip].first, 1]


@inner
def recall(past: Past, trip: int, timing: Array, row: int) -> None:
    """Writes what has run of a trip into its rows, from this one on."""
    if trip != NONE:
        for call in range(past.trips[trip].first, past.trips[trip].end):
            timing[row].seen_arrival, timing[row].seen_departure = (
                past.times[call, 0],
                past.times[call, 1],
            )
            timing[row].not_before = max(
                timing[row].not_before, past.known_until * (past.times[call, 1] == NONE)
            )
            row += 1
