"""Who holds a track in each station, and for how long."""

from collections import defaultdict, deque
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from turnout.model.movement import Movement, Visit, ends_as_published
from turnout.model.timetable import Call
from turnout.rules.day import Day, published_call
from turnout.rules.handover import named_handovers, ready
from turnout.rules.sidings import put_away

FOR_EVER = 2**62


@dataclass(slots=True, eq=False)
class Stay:
    movement: Movement
    visit: Visit
    call: Call | None
    """The published call that it makes, if any."""
    arrival: int
    leave: int
    came_from: str | None
    """None for a start from the station's stock."""
    goes_to: str | None
    """None if it ends, turns or reverses here."""

    @property
    def period(self) -> tuple[int, int]:
        """A train that passes still needs a track at that instant."""
        return self.arrival, max(self.leave, self.arrival + 1)


def stays(day: Day, stations: Collection[str] | None = None) -> dict[str, list[Stay]]:
    """Those in focus. By default, at the stations that have a limit on their platforms."""
    found: dict[str, list[Stay]] = defaultdict(list)
    berths, away = day.network.berths, put_away(day)
    # With no limit, there is always somewhere to put a unit that has no work.
    idle = (m for m in day.planned if not (m.forms or ends_as_published(m) or day.failure_of(m)))
    idle = (m for m in idle if berths[m.visits[-1].station].trains is None)
    away |= {id(movement): ready(day, movement, day.operations.turn) for movement in idle}
    successor = {key: taker for key, taker in successors(day).items() if key not in away}
    on_its_track = {id(movement) for movement in successor.values()}
    for movement, index in day.visits:
        visits, visit = movement.visits, movement.visits[index]
        is_wanted = visit.station in stations if stations else berths[visit.station].trains
        if not is_wanted or (index == 0 and id(movement) in on_its_track):
            continue
        came_from = visits[index - 1].station if index else None
        if index < len(visits) - 1:
            leave, onward = visit.departure, visits[index + 1].station
            goes_to = None if onward == came_from else onward
        elif id(movement) in away:
            leave, goes_to = away[id(movement)], None
        else:
            leave, goes_to = _leave(day, movement, successor.get(id(movement))), None
        call = published_call(movement, visit)
        stay = Stay(movement, visit, call, visit.arrival, leave, came_from, goes_to)
        found[visit.station].append(stay)
    return found


def _leave(day: Day, movement: Movement, successor: Movement | None) -> int:
    if failure := day.failure_of(movement):
        return max(movement.visits[-1].arrival, failure.end)
    if ends_as_published(movement):
        return movement.visits[-1].arrival
    return successor.visits[0].departure if successor else FOR_EVER


def successors(day: Day) -> dict[int, Movement]:
    """The service that takes away each unit left standing at a platform, by `id` of its bringer."""
    named: dict[int, Movement] = {}
    claimed: set[int] = set()
    for movement, formed in named_handovers(day):
        if formed and id(formed) not in claimed:
            claimed.add(id(formed))
            named[id(movement)] = formed
    standing = [m for m in day.planned if m.kind != "bus" and not ends_as_published(m)]
    away = put_away(day)
    standing = [m for m in standing if not (day.failure_of(m) or id(m) in away)]
    successor = {id(m): named[id(m)] for m in standing if id(m) in named}
    unnamed = [m for m in standing if id(m) not in named]
    ends = {movement.visits[-1].station for movement in unnamed}
    free = [m for m in day.on_rails if m.visits[0].station in ends and id(m) not in claimed]
    return successor | {id(m): taker for m, taker in _first_come(day, unnamed, free)}


def _first_come(
    day: Day, ending: list[Movement], starting: list[Movement]
) -> Iterator[tuple[Movement, Movement]]:
    """Pairs each unit with the first service that can use it, the longest standing first."""
    waiting: dict[tuple[str, str], deque[Movement]] = defaultdict(deque)
    for movement in sorted(ending, key=lambda m: m.visits[-1].arrival):
        waiting[movement.visits[-1].station, movement.unit_type].append(movement)
    for movement in sorted(starting, key=lambda m: m.visits[0].departure):
        first = movement.visits[0]
        queue = waiting.get((first.station, movement.unit_type))
        if queue and ready(day, queue[0], day.operations.turn) <= first.departure:
            yield queue.popleft(), movement
