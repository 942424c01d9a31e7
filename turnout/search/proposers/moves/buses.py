"""Moves that bridge the trouble by bus."""

from dataclasses import replace

from turnout.arrays.day import BUS
from turnout.model.case import change_time
from turnout.model.clock import next_minute
from turnout.schedule.steps import ADD, StepRow
from turnout.search.crossings import Crossing
from turnout.search.draft import Draft
from turnout.search.proposers.moves.move import Start
from turnout.troubles.no_stop import NoStop

_BESIDE = 1320
"""For so many seconds of a train's way, a bus may go on beside a line that is open."""


def add_shuttle(start: Start) -> Draft | None:
    """Buses both ways, to meet the trains or at an interval, in place of any that ran there."""
    if not (crossing := _blocked(start)):
        return None
    stations = _stations(start, crossing)
    interval = start.dice.choice((0, 0, 0, 5, 10, 15, 20, 30)) * 60
    buses_each, trips = start.dice.choice((1, 1, 1, 2, 3)), []
    cut_off = start.dice.randrange(0, 1800, 300)
    first, last = _period(start, crossing)
    for way in stations, stations[::-1]:
        if interval:
            times = list(range(first, last - cut_off, interval))
        else:
            times = [time for time in _connections(start, way) if first <= time < last - cut_off]
        trips += [_trip(start, way, time) for time in times] * buses_each
    routes = {trip.route for trip in trips}
    others = tuple(o for o in start.draft.steps if o.service != BUS or o.route not in routes)
    return replace(start.draft, steps=(*others, *trips))


def add_bus(start: Start) -> Draft | None:
    """One more trip, mostly on a shuttle that runs already."""
    if not (crossing := _blocked(start)):
        return None
    running = [step.route for step in start.draft.steps if step.service == BUS]
    way = _stations(start, crossing)
    if running and start.chance(0.8):
        way = start.space.scheduler.routes.stations[start.dice.choice(running)]
        way = way[:: start.dice.choice((1, -1))]
    first, last = _period(start, crossing)
    if first >= last:
        return None
    times = [time for time in _connections(start, way) if first <= time < last]
    time = start.dice.choice(times if times and start.chance(0.6) else range(first, last, 60))
    return start.draft.plus(_trip(start, way, time))


def _blocked(start: Start) -> Crossing | None:
    crossing = start.crossing()
    if crossing is None or start.space.rules.buses == 0:
        return None
    # Beside a line that trains still use, a bus seldom pays.
    is_unserved = isinstance(crossing.trouble, NoStop) or not crossing.is_passable
    return crossing if is_unserved or start.chance(0.3) else None


def _stations(start: Start, crossing: Crossing) -> tuple[str, ...]:
    """Across the closure, or across all that the train does not run."""
    cut = start.draft.cut_at(crossing)
    first, last = crossing.entry, crossing.exit
    if isinstance(crossing.trouble, NoStop) and first + 1 < last and start.chance(0.6):
        first, last = start.dice.choice(((first, first + 1), (first + 1, last)))
    if cut and start.chance(0.5):
        first = min(first, cut.end)
    due = start.space.options.departures
    if (
        start.chance(0.25)
        and due[crossing.entry] - due[end := start.near(crossing.ends)] <= _BESIDE
    ):
        first = end
    if start.chance(0.25) and due[resume := start.near(crossing.starts)] - due[last] <= _BESIDE:
        last = resume
    return start.space.ways.between(first, max(last, first + 1))


def _period(start: Start, crossing: Crossing) -> tuple[int, int]:
    rules = start.space.rules
    return next_minute(max(rules.first_bus, crossing.start)), min(crossing.end, rules.until)


def _connections(start: Start, way: tuple[str, ...]) -> list[int]:
    """When a bus could leave with the passengers of each train that comes in."""
    index, calls = start.space.index, start.day.calls
    change, rows = change_time(index.case, way[0]), start.runs + 1
    rows = rows[(calls["station"][rows] == index.station[way[0]]) & calls["stops"][rows]]
    rows = rows[calls["station"][rows - 1] != index.station[way[1]]]
    return sorted({next_minute(time + change) for time in calls["arrival"][rows].tolist()})


def _trip(start: Start, way: tuple[str, ...], time: int) -> StepRow:
    return StepRow(ADD, time=time, route=start.space.scheduler.routes.number(way), service=BUS)
