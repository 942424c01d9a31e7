"""`no_stop`: trains only pass a station that they cannot stop at.

A train that reaches such a station during the period, or starts from it then, does not stop for
passengers. That needs no notice, and binds a `fixed` train too. One that is already at the platform
finishes its stop.

No train is ended short or reversed there, and no extra train ends there. One that is published to
start or end there still does, without passengers. Buses and empty units can use the station.
"""

from collections.abc import Iterator

from turnout.model.movement import Movement, Visit, ends_as_published
from turnout.rules.breach import Breach
from turnout.rules.day import Day
from turnout.rules.turning import new_reversals
from turnout.words import clock


def check(day: Day) -> Iterator[Breach]:
    if not any(restriction.no_stop for restriction in day.situation.restrictions):
        return
    for movement in day.nearby:
        for visit in movement.visits if movement.kind == "train" else ():
            restriction = day.no_stop_at(visit)
            if (
                restriction
                and not day.is_past(visit.arrival)
                and (verb := _use(day, movement, visit))
            ):
                yield Breach(
                    f"{day.words.service(movement)} {verb} at {day.words.station(visit.station)} "
                    f"at {clock(visit.arrival)}, but trains cannot stop there from "
                    f"{clock(restriction.start)} to {clock(restriction.end)}",
                    [movement.id],
                    [visit.station],
                    visit.arrival,
                )


def _use(day: Day, movement: Movement, visit: Visit) -> str | None:
    """What the train does there that it may not."""
    if visit is movement.visits[-1] and day.failure_of(movement):
        return None
    if visit is movement.visits[-1] and not ends_as_published(movement):
        return "ends"
    if any(visit is reversal for reversal in new_reversals(movement)):
        return "reverses"
    return "stops" if visit.stops else None
