"""`platforms_out`: a train comes into such a station only when a platform that is left is clear.

While platforms are out, a train arrives, or starts from stock, only if fewer trains hold a platform
than are left. Each holds one until a headway after it leaves; one that ends there as published,
until its unit is ready too. Joined trains count as one, and those already there may stay. The
published peak is no excuse, and a breach is never only a warning.
"""

from collections.abc import Iterator

from turnout.model.movement import ends_as_published
from turnout.rules.breach import Breach
from turnout.rules.day import Day
from turnout.rules.handover import named_handovers, ready
from turnout.rules.stays import Stay, stays
from turnout.troubles.restriction import Restriction
from turnout.words import clock, count


def check(day: Day) -> Iterator[Breach]:
    short = [each for each in day.situation.restrictions if each.platforms_left]
    if not short:
        return
    at = stays(day, {each.stations[0] for each in short})
    # A train that is given its unit leaves from where that stands.
    formed = {id(taker) for _, taker in named_handovers(day)}
    for restriction in short:
        here = at.get(restriction.stations[0], ())
        own = {s: _clear(day, s) for s in here if s.came_from or id(s.movement) not in formed}
        yield from _too_many(day, restriction, own)


def _clear(day: Day, stay: Stay) -> int:
    """When the next train can have its platform."""
    movement, clear = stay.movement, max(stay.leave + day.operations.headway, stay.arrival + 1)
    is_last = stay.visit is movement.visits[-1] and not day.failure_of(movement)
    if is_last and ends_as_published(movement):
        return max(clear, ready(day, movement, day.operations.turn))
    return clear


def _too_many(day: Day, restriction: Restriction, clear: dict[Stay, int]) -> Iterator[Breach]:
    left, (station,) = restriction.platforms_left or 0, restriction.stations
    for stay in clear:
        time = stay.arrival
        if day.is_past(time) or not restriction.start <= time < restriction.end:
            continue
        there = (other for other, until in clear.items() if other.arrival <= time < until)
        others = {_whole_train(other): other.movement for other in there}
        del others[_whole_train(stay)]
        if len(others) >= left:
            yield Breach(
                f"{day.words.service(stay.movement)} needs a platform at "
                f"{day.words.station(station)} at {clock(time)}, but with "
                f"{count(left, 'platform')} left there is none behind "
                f"{day.words.services(others.values())}",
                [stay.movement.id, *(other.id for other in others.values())],
                [station],
                time,
            )


def _whole_train(stay: Stay) -> str:
    """The same for two that run joined."""
    train = stay.movement.train
    return min(train.id, train.joined) if train and train.joined else stay.movement.id
