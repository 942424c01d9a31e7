"""What a dispatcher can choose among, to give an order of their own."""

from dataclasses import dataclass
from itertools import groupby

from turnout.model.action import Action
from turnout.model.clock import format_minute, next_minute, to_seconds
from turnout.model.movement import as_published, planned_movement
from turnout.model.plan import Plan
from turnout.model.situation import Situation
from turnout.model.timetable import Train
from turnout.words import Words, number, time_and_line


@dataclass(frozen=True)
class Place:
    """A published call, as the plan has it."""

    position: int
    label: str
    is_past: bool


@dataclass(frozen=True)
class BusTerms:
    origin: str
    destination: str
    first: int
    last: int


def trains_by_line(situation: Situation, chosen: Train | None) -> dict[str, dict[str, str]]:
    """The names, by id, of those that run around the disruption."""
    words = Words(situation.case.network)

    def name(train: Train) -> str:
        origin, end = (words.station(train.calls[n].station) for n in (0, -1))
        return f"{time_and_line(train.departure, train)} {origin} to {end}{number(train)}"

    late = {delay.train for delay in situation.disruption.delays}
    around = (
        train
        for train in situation.case.trains
        if (train.arrival >= situation.start and train.departure <= situation.until)
        or train.id in late
        or train is chosen
    )
    in_order = sorted(around, key=lambda train: (train.line, train.departure))
    return {
        line: {train.id: name(train) for train in own}
        for line, own in groupby(in_order, lambda train: train.line)
    }


def places(situation: Situation, plan: Plan, train: Train) -> list[Place]:
    case = situation.case
    parts = [planned_movement(case, own) for own in plan.services if own.train == train.id]
    if not parts and train.id not in plan.cancelled:
        parts = [as_published(train)]
    visits = {visit.position: visit for part in parts for visit in part.visits}
    found = []
    for position, call in enumerate(train.calls):
        visit = visits.get(position)
        time = (visit or call).departure
        note = ", not run" if visit is None else "" if visit.stops else ", passes"
        label = f"{format_minute(time)} {case.network.station[call.station].name}{note}"
        found.append(Place(position, label, time < (situation.now or 0)))
    return found


def orders_for(plan: Plan, train: Train) -> list[Action]:
    return [action for action in plan.actions if train.id in action.trains]


def likely_buses(situation: Situation) -> BusTerms:
    """Across the first closure, from when a bus can be there until it ends."""
    now, lead = situation.now, to_seconds(situation.case.settings.buses.lead_minutes)
    first = next_minute(max(situation.start, 0 if now is None else now + lead))
    for restriction in situation.disruption.restrictions:
        if len(restriction.stations) > 1:
            ends = restriction.stations[0], restriction.stations[-1]
            return BusTerms(*ends, first, max(first, restriction.end))
    return BusTerms("", "", first, first)
