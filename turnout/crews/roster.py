"""Who works what on a timed day, for all jobs."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from turnout.crews.covering import improved
from turnout.crews.day import CrewDay
from turnout.crews.orders_in_force import Booked
from turnout.crews.repair import Routes
from turnout.crews.shift import Shift
from turnout.crews.trips import Key, Stretch
from turnout.model.duty import Leg, PlannedDuty
from turnout.model.movement import Movement
from turnout.model.result import CrewFigures


@dataclass(frozen=True)
class Roster:
    day: CrewDay
    routes: Routes
    open: Mapping[str, Sequence[Stretch]]
    """By job: the pieces that nobody works."""
    waits: Sequence[Stretch]
    """Pieces that have their crews only if they leave so late. The day must then be timed again."""
    out: frozenset[str]
    """The duties that are chosen to be done without."""
    published: Mapping[str, Sequence[Booked]]
    everybody: Callable[[str], Sequence[Shift]]
    """Those with a job."""
    work: int
    again: Callable[[Sequence[Movement], Mapping[str, Sequence[Key]]], "Roster"]
    """The same day with further services, from these wishes. No train then waits for a crew."""

    @property
    def cost(self) -> float:
        """Of all that changes for the crews."""
        return sum(cost for _, cost in self.routes.values())

    @property
    def uncovered(self) -> list[Stretch]:
        return list(dict.fromkeys(piece for own in self.open.values() for piece in own))

    @property
    def wishes(self) -> dict[str, list[Key]]:
        """To start from, on a day that is much like this one."""
        changed = ((s, route) for s, (route, _) in self.routes.items() if route != s.own)
        return {shift.duty.id: [piece.key for piece in route] for shift, route in changed}

    def with_moves(self, moves: Sequence[Movement]) -> "Roster":
        """Each gets a driver, unless a train would lose its own. One with none is not `open`."""
        found, were_open = self.again(moves, self.wishes), {each.key for each in self.uncovered}
        left = {
            job: [piece for piece in own if not (piece.trip and piece.trip.movement in moves)]
            for job, own in found.open.items()
        }
        is_sound = were_open.issuperset(piece.key for own in left.values() for piece in own)
        return replace(found, open=left) if is_sound and not found.waits else self

    def at_its_best(self, check_time: Callable[[], None] = lambda: None) -> "Roster":
        """The same trains, with the changes to duties that cost least. It takes far longer."""
        routes, left = dict(self.routes), dict(self.open)
        for job in left:
            own = {shift: route for shift, route in routes.items() if shift.duty.job == job}
            better, left[job] = improved(self.day, own, left[job], self.everybody(job), check_time)
            routes |= better
        is_sound = all(set(left[job]) <= set(self.open[job]) for job in left)
        return replace(self, routes=routes, open=left) if is_sound else self

    @cached_property
    def legs(self) -> dict[Shift, list[Stretch]]:
        """Of each duty that is not as published, if only in its times."""
        order = {name: number for number, name in enumerate(self.published)}
        shifts = sorted(self.routes, key=lambda shift: order[shift.duty.id])
        found = {shift: shift.legs(self.day, self.routes[shift][0]) for shift in shifts}
        return {
            shift: legs
            for shift, legs in found.items()
            if self.is_changed(shift, legs)
            or any(leg.trip and not leg.trip.movement.as_published for leg in legs)
        }

    def is_changed(self, shift: Shift, legs: Sequence[Stretch]) -> bool:
        return [*map(gist, legs)] != [*booked_gists(self.published[shift.duty.id])]

    def duties(self) -> tuple[PlannedDuty, ...]:
        return tuple(
            PlannedDuty(
                duty=shift.duty.id,
                legs=tuple(map(_leg, legs)),
                job=shift.duty.job,
                is_out=shift.duty.id in self.out,
            )
            for shift, legs in self.legs.items()
        )

    def figures(self) -> CrewFigures:
        changed = {s: legs for s, legs in self.legs.items() if self.is_changed(s, legs)}
        late = (legs[-1].arrival - s.duty.due for s, legs in self.legs.items() if legs)
        taxis = (
            leg.role == "taxi" and gist(leg) not in booked_gists(self.published[shift.duty.id])
            for shift, legs in changed.items()
            for leg in legs
        )
        return CrewFigures(
            duties_changed=len(changed),
            overtime_minutes=round(sum(max(0, seconds) for seconds in late) / 60, 1),
            standbys_used=sum(shift.duty.is_standby for shift in changed),
            taxi_rides=sum(taxis),
            trains_without_crew=len({piece.trip for piece in self.uncovered}),
        )


Gist = tuple[str | None, str, str, str]
"""What stays of a leg when it is late: its role, its trip's name and its two ends."""


def gist(leg: Stretch) -> Gist:
    return leg.role, leg.trip.name if leg.trip else "", leg.origin, leg.destination


def booked_gists(legs: Sequence[Booked]) -> Iterator[Gist]:
    """With two on one train as one, where nothing comes between them."""
    first = None
    for leg, after in zip(legs, [*legs[1:], None], strict=False):
        first = first or leg
        if not (
            after
            and leg.name
            and (leg.role, leg.name, leg.last) == (after.role, after.name, after.first)
        ):
            yield leg.role, leg.name, first.origin, leg.destination
            first = None


def _leg(leg: Stretch) -> Leg:
    return Leg.model_validate(
        {
            "service": leg.trip.movement.id if leg.trip else None,
            "from": leg.origin,
            "to": leg.destination,
            "role": leg.role,
            "departure": leg.departure,
            "arrival": leg.arrival,
        }
    )
