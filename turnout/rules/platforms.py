"""`platforms`: a station holds only so many trains, and a small one takes them in turn.

A station holds no more trains than its `platforms`, or than its published peak. On a single line,
one with no loop holds one train, and one with a loop at least two. Platforms that a planner has
given count for more than a guessed loop.

- A train that stops or passes holds a track from arrival to departure, and for at least a second.
- One that starts from the station's stock, or ends at its published end, holds it for that second.
- One that ends anywhere else holds it until its unit leaves.

That unit leaves with the service that `forms` names. Otherwise it leaves with the first service
that can use it and that no `forms` claims, the longest-standing unit first. If there is none, it
holds the track for the rest of the day. Where the sidings have room, a unit that forms nothing goes
there once it is ready.

With one or two platforms, a train also arrives a headway after every earlier train has left that
came from the same station or goes on to the same station. A train that ends, turns or reverses goes
on to none, and one that starts from stock does not arrive. Two published calls need only their
published gap, and none if they overlap or arrive in the same second.

Where an import guessed the platforms or the loop, a breach is a warning.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial

from turnout.model.case import Case
from turnout.model.joins import are_joined
from turnout.model.network import Berths, Station
from turnout.rules.breach import Breach
from turnout.rules.day import Day, published_at
from turnout.rules.periods import gap, peak
from turnout.rules.stays import FOR_EVER, Stay, stays
from turnout.troubles.restriction import Restriction
from turnout.words import clock, count

# With no more than these, each direction has one platform to itself at best.
_FEW_PLATFORMS = 2


class Platforms:
    def __init__(self, case: Case) -> None:
        self._headway = case.settings.operations.headway
        self._published_peak = cache(partial(_published_peak, case))

    def check(self, day: Day) -> Iterator[Breach]:
        for code, here in stays(day).items():
            station, berths = day.network.station[code], day.network.berths[code]
            platforms = berths.trains or 0
            breaches = list(self._overfull(day, station, platforms, here))
            if platforms <= _FEW_PLATFORMS:
                breaches += self._too_soon(day, station, here)
            yield from (_guessed(each, berths) if berths.is_guess else each for each in breaches)

    def _overfull(
        self, day: Day, station: Station, platforms: int, here: list[Stay]
    ) -> Iterator[Breach]:
        if day.situation.working:  # or a peak that is over would hide one to come
            here = [stay for stay in here if not day.is_past(stay.period[1])]
        if peak(stay.period for stay in here)[0] <= platforms:
            return
        most, time = peak(_whole_trains(here))
        if most > platforms and most > (
            limit := max(platforms, self._published_peak(station.code))
        ):
            present = [stay.movement for stay in here if stay.arrival <= time < stay.period[1]]
            lacks = (
                "no loop, and "
                if day.network.berths[station.code].lacks_loop and limit == 1
                else ""
            )
            yield Breach(
                f"{station.name} has {lacks}room for {count(limit, 'train')}, "
                f"but holds {len(present)} at {clock(time)}: {day.words.services(present)}",
                [movement.id for movement in present],
                [station.code],
                time,
            )

    def _too_soon(self, day: Day, station: Station, here: list[Stay]) -> Iterator[Breach]:
        recent: list[Stay] = []
        failed = {stay for stay in here if day.failure_of(stay.movement)}
        order = sorted(here, key=lambda s: (s.arrival, s not in failed, not s.came_from, s.leave))
        halved = [
            each
            for each in day.situation.restrictions
            if each.leaves_one_platform and each.stations[0] == station.code
        ]
        for stay in order:
            recent = [other for other in recent if other.leave + self._headway > stay.arrival]
            for other in recent:
                free = self._free_after(other, stay)
                if halved and _share_a_platform(day, halved, other, stay):
                    free = other.leave + self._headway
                if free is not None and stay.arrival < free:
                    yield _blocked(day, station, other, stay, free)
                    # One train that stands in the way is one fault, whoever else it blocks.
                    recent.remove(other)
                    break
            # Behind a failed train, the others cross over to any platform that is left.
            recent += [] if stay in failed else [stay]

    def _free_after(self, earlier: Stay, stay: Stay) -> int | None:
        """When `stay` may arrive behind the earlier one; None if that is not in its way."""
        same_way_out = stay.goes_to is not None and stay.goes_to == earlier.goes_to
        if stay.came_from != earlier.came_from and not same_way_out:
            return None
        if stay.came_from is None or are_joined(earlier.movement.train, stay.movement.train):
            return None
        one, other = earlier.call, stay.call
        if one is None or other is None:
            return earlier.leave + self._headway
        published = gap((one.arrival, one.departure), (other.arrival, other.departure))
        if published < 0 or one.arrival == other.arrival:
            return None
        return earlier.leave + min(self._headway, published)


def _published_peak(case: Case, station: str) -> int:
    return peak(stay.period for stay in stays(published_at(case, station))[station])[0]


def _whole_trains(here: list[Stay]) -> Iterator[tuple[int, int]]:
    """Two that come in joined stand at one platform, until the second has left."""
    came: dict[tuple[int, str], list[Stay]] = defaultdict(list)
    for stay in sorted(here, key=lambda stay: -stay.leave):
        with_it = came[stay.arrival, stay.came_from] if stay.came_from else []
        if not any(are_joined(other.movement.train, stay.movement.train) for other in with_it):
            with_it.append(stay)
            yield stay.period


def _share_a_platform(day: Day, halved: list[Restriction], earlier: Stay, stay: Stay) -> bool:
    """Whether it follows the earlier one, from either side, at the one that a failure leaves."""
    follows = earlier.arrival < stay.arrival and earlier.leave <= stay.arrival
    if not follows or stay.came_from is None or day.is_past(stay.arrival):
        return False
    return any(each.start <= earlier.leave < each.end for each in halved)


def _blocked(day: Day, station: Station, earlier: Stay, stay: Stay, free: int) -> Breach:
    ahead = day.words.service(earlier.movement)
    if earlier.leave == FOR_EVER:
        cause = f"{ahead} ends at its platform, and no service takes that unit away"
    else:
        cause = f"its platform is not free until {clock(free)}, behind {ahead}"
    return Breach(
        f"{day.words.service(stay.movement)} reaches {station.name} at {clock(stay.arrival)}, "
        f"but {cause}",
        [earlier.movement.id, stay.movement.id],
        [station.code],
        stay.arrival,
    )


def _guessed(breach: Breach, berths: Berths) -> Breach:
    what = "the platforms there are" if berths.field == "platforms" else "whether it has a loop is"
    return replace(breach, text=f"{breach.text} ({what} a guess)", tolerated=True)
