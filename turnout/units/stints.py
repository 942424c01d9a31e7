"""A timed day as the work that there is for units, and what each of them makes of it."""

from dataclasses import dataclass, field

import numpy as np

from turnout.arrays.day import BUS, SERVICE_KINDS, TRAIN, Day
from turnout.compiled import NEVER, NONE
from turnout.model.rolling_stock import rolling_stock, usual_units
from turnout.schedule.scheduler import Scheduler


@dataclass(slots=True, eq=False)
class Stint:
    """A service, a move or a published empty run: a unit works it from end to end."""

    id: str
    origin: str
    destination: str
    departure: int
    arrival: int
    ready: int
    """When its units can leave again."""
    unit_type: str
    kind: str = "empty"
    service: int = NONE
    """Its number in the day, if it is there."""
    trip: str | None = None
    """The published train or empty run that it is, or is a part of."""
    is_from_origin: bool = False
    is_to_end: bool = False
    size: int = 1
    """How many units it is published to have."""
    detaches: bool = False
    fails: bool = False
    takes: "Stint | None" = None
    """The one whose units it must take from their platform."""
    is_for: str | None = None
    """The unit that a move is meant for, if that matters."""
    first_ready: int = NEVER
    """Once units are handed out: when any was ready for it that no other train counts on."""


@dataclass(slots=True, eq=False)
class UnitDay:
    unit: str
    unit_type: str | None
    """None for a spare unit that has not been used."""
    origin: str
    stints: list[Stint] = field(default_factory=list)
    is_missing: bool = False
    has_failed: bool = False

    @property
    def place(self) -> str:
        """Where its stints leave it."""
        return self.stints[-1].destination if self.stints else self.origin

    @property
    def ready(self) -> int:
        return self.stints[-1].ready if self.stints else 0


def disturbed_types(scheduler: Scheduler, day: Day, names: dict[int, str]) -> set[str]:
    """The units of any other type work as published. `names` are the scheduler's."""
    index, services = scheduler.index, day.services
    published, is_running = index.railway.published.services, np.zeros(len(index.train) + 1, bool)
    is_running[services["train"]] = True
    changed = np.concatenate([services[list(names)], services[services["detaches"]]])
    numbers = {*changed["unit_type"][changed["kind"] != BUS].tolist()}
    numbers.update(published["unit_type"][~is_running[:-1]].tolist())
    failed = (index.case.train[each.train] for each in scheduler.situation.disruption.failures)
    types = list(index.unit_type)
    return {types[number] for number in numbers} | {train.unit_type for train in failed}


def stints_of(
    scheduler: Scheduler, day: Day, names: dict[int, str], types: set[str]
) -> dict[int, Stint]:
    """By service, for the units of these types."""
    index, case = scheduler.index, scheduler.index.case
    is_meant = np.isin(day.services["unit_type"], [index.unit_type[name] for name in types])
    numbers = np.flatnonzero(is_meant & (day.services["kind"] != BUS))
    services = day.services[numbers]
    starts, ends = day.calls[services["first"]], day.calls[services["last"]]
    own = index.railway.published.services[services["train"]]
    held = scheduler.arrays.timing["unit_held"][ends["published"]] * (ends["published"] != NONE)
    rows = zip(
        numbers.tolist(),
        services[["train", "kind", "line", "unit_type", "turn", "fails", "detaches"]].tolist(),
        starts[["station", "departure"]].tolist(),
        ends[["station", "arrival"]].tolist(),
        (starts["published"] == own["first"]).tolist(),
        (ends["published"] == own["last"]).tolist(),
        held.tolist(),
        strict=True,
    )
    codes, lines, kinds = list(index.station), list(index.line), list(index.unit_type)
    quickest, found = rolling_stock(case).quickest_turn, {}
    for number, service, (origin, leaves), (end, arrives), from_origin, to_end, free in rows:
        which, kind, line, unit_type, turn, fails, detaches = service
        train = None if which == NONE else case.trains[which]
        trip = train.id if train else None
        turn = min(turn, quickest.get(trip or "", turn)) if to_end else turn
        found[number] = Stint(
            names.get(number) or trip or "",
            *(codes[origin], codes[end]),
            *(leaves, arrives, max(arrives + turn, free)),
            *(kinds[unit_type], SERVICE_KINDS[kind]),
            service=number,
            trip=trip,
            is_from_origin=from_origin,
            is_to_end=to_end,
            size=usual_units(case, train, lines[line]) if kind == TRAIN else 1,
            detaches=detaches,
            fails=fails,
        )
    return found
