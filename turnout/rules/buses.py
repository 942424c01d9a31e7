"""`buses`: there are only so many, of one size, and they take time to come."""

from collections import Counter
from collections.abc import Iterator

from turnout.model.clock import to_seconds
from turnout.model.movement import Movement
from turnout.rules.breach import Breach
from turnout.rules.day import Day
from turnout.rules.periods import peak
from turnout.words import clock, count


def check(day: Day) -> Iterator[Breach]:
    buses = [movement for movement in day.planned if movement.kind == "bus"]
    ordered = Counter(other.visits[0] for other in day.situation.ordered if other.kind == "bus")
    for bus in buses:
        ordered[bus.visits[0]] -= 1
        yield from _one_bus(day, bus, is_ordered=ordered[bus.visits[0]] >= 0)
    available = day.case.settings.buses.available
    trips = [(bus.visits[0].departure, bus.visits[-1].arrival) for bus in buses]
    most, time = peak(trips)
    if most > available:
        out = [bus.id for bus, trip in zip(buses, trips, strict=True) if trip[0] <= time < trip[1]]
        yield Breach(
            f"the plan has {count(len(out), 'bus', 'buses')} on the road at {clock(time)}, "
            f"with {available} available",
            out,
            time=time,
        )


def _one_bus(day: Day, bus: Movement, *, is_ordered: bool) -> Iterator[Breach]:
    settings, now, first = day.case.settings.buses, day.situation.now, bus.visits[0]
    faults = []
    earliest = 0 if now is None else now + to_seconds(settings.lead_minutes)
    if first.departure < earliest and not is_ordered:
        faults.append(f"leaves too soon: no bus can be there before {clock(earliest)}")
    if bus.capacity is not None and bus.capacity > settings.capacity:
        faults.append(f"is to carry {bus.capacity}, but a bus holds {settings.capacity}")
    for fault in faults:
        yield Breach(
            f"{day.words.service(bus)} {fault}", [bus.id], [first.station], first.departure
        )
