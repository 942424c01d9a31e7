"""`units`: every service finds a unit of its type where it starts.

Units are pooled by station and `unit_type`, and every service takes one where it starts.

- A unit is ready `turn_minutes` after it arrives. At its train's published end, it is ready after
  the published gap to `next`, if that is less.
- A late train that is ended at or before the station of its delay keeps its unit until it would
  have left, that much late.
- A pool's stock is the fewest units with which the published day works, given turns of
  `layover_minutes` (or that gap).
- A station's `spare_units` serve any type.
- A departure with no unit is a violation up to and at `until`. After that it is a warning, one for
  each station and type.
- `forms` names a service or train of the same type that starts where the unit is, once the unit is
  ready. No two units form the same service.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from operator import itemgetter

from turnout.model.case import Case, once_per_case
from turnout.model.movement import Movement, as_published, ends_as_published
from turnout.model.rolling_stock import coupled
from turnout.rules.breach import Breach
from turnout.rules.day import Day, published_at
from turnout.rules.handover import named_handovers, ready
from turnout.words import clock, count

Pool = tuple[str, str]
"""A station and a unit type."""
_READY, _FAILS, _DETACHES, _LEAVES = range(4)
"""In the order in which they happen within one second."""


def check(day: Day) -> Iterator[Breach]:
    """If the plan names its units, its moves and what is missing later are for `rotations`."""
    is_named = day.plan.rotations is not None
    day = day if is_named else day.with_moves
    yield from _forms(day)

    spare = {station: day.network.station[station].spare_units for station in day.stations}
    short_later: dict[Pool, list[Movement]] = defaultdict(list)
    for movement in _without_unit(day, _stock(day), day.operations.turn):
        first = movement.visits[0]
        if spare[first.station] > 0:
            spare[first.station] -= 1
        elif first.departure > day.situation.until:
            short_later[_pool(movement)].append(movement)
        else:
            yield _no_unit(day, movement)
    for movements in () if is_named else short_later.values():
        yield _shortfall(day, movements)


def _stock(day: Day) -> Counter[Pool]:
    """What the published day needs, at least at the day's stations."""
    counted, stock = _counted(day.case)
    if new := day.stations - counted:
        published = published_at(day.case, *new)
        needed = Counter(map(_pool, _without_unit(published, Counter(), day.operations.layover)))
        for pool, units in needed.items():
            stock[pool] = units
        counted |= new
    return stock


@once_per_case
def _counted(case: Case) -> tuple[set[str], Counter[Pool]]:
    """The stations whose stock is known so far, and that stock."""
    return set(), Counter()


def _pool(movement: Movement) -> Pool:
    return movement.visits[0].station, movement.unit_type


def _without_unit(day: Day, stock: Counter[Pool], turn: int) -> Iterator[Movement]:
    """The services that find their pool empty at one of the day's stations, in order.

    Each is then taken to run with a unit from elsewhere, so one missing unit is reported once.
    """
    ending = (m for m in day.on_rails if m.visits[-1].station in day.stations)
    starting = (m for m in day.on_rails if m.visits[0].station in day.stations)
    events = [(ready(day, m, turn), _READY, m) for m in ending if not day.failure_of(m)]
    events += [(t.departure, _FAILS, as_published(t)) for t in day.situation.failed_at_origin]
    short = {each.service for each in day.plan.formations if each.detaches}
    for movement in starting:
        events.append((movement.visits[0].departure, _LEAVES, movement))
        if movement.id in short and movement.train and movement.train.id in coupled(day.case):
            events.append((movement.visits[0].departure, _DETACHES, movement))
    # The unit that fails at an origin is never one that the plan has turned there.
    at_hand, turned = stock.copy(), Counter[Pool]()
    for _, event, movement in sorted(events, key=itemgetter(0, 1)):
        if event == _READY:
            own = at_hand if ends_as_published(movement) and not movement.forms else turned
            own[movement.visits[-1].station, movement.unit_type] += 1
        elif event == _DETACHES:
            at_hand[_pool(movement)] += 1
        elif event == _FAILS or at_hand[_pool(movement)] > 0:
            at_hand[_pool(movement)] -= 1
        elif turned[_pool(movement)] > 0:
            turned[_pool(movement)] -= 1
        else:
            yield movement


def _no_unit(day: Day, movement: Movement) -> Breach:
    first = movement.visits[0]
    return Breach(
        f"{day.words.service(movement)} has no unit{_of_type(movement)} to leave "
        f"{day.words.station(first.station)} at {clock(first.departure)}",
        [movement.id],
        [first.station],
        first.departure,
    )


def _shortfall(day: Day, movements: list[Movement]) -> Breach:
    first = movements[0].visits[0]
    return Breach(
        f"{day.words.station(first.station)} is short of {count(len(movements), 'unit')}"
        f"{_of_type(movements[0])} after {clock(day.situation.until)}, first for "
        f"{day.words.service(movements[0])}",
        [movement.id for movement in movements],
        [first.station],
        first.departure,
        tolerated=True,
    )


def _of_type(movement: Movement) -> str:
    return f" ({movement.unit_type})" if movement.unit_type else ""


def _forms(day: Day) -> Iterator[Breach]:
    claimed: set[int] = set()
    for movement, formed in named_handovers(day):
        last = movement.visits[-1]
        free = ready(day, movement, day.operations.turn)
        if day.failure_of(movement):
            fault = "its unit has failed"
        elif formed is None:
            fault = "no such train starts there"
        elif formed.unit_type != movement.unit_type:
            fault = "that needs another type of unit"
        elif formed.visits[0].departure < free:
            leaves = clock(formed.visits[0].departure)
            fault = f"that leaves at {leaves} and the unit is not ready until {clock(free)}"
        elif id(formed) in claimed:
            fault = "another unit forms it already"
        else:
            claimed.add(id(formed))
            continue
        yield Breach(
            f"{day.words.service(movement)} is to form "
            f"{day.words.service(formed) if formed else movement.forms} at "
            f"{day.words.station(last.station)}, but {fault}",
            [movement.id, formed.id] if formed else [movement.id],
            [last.station],
            last.arrival,
        )
