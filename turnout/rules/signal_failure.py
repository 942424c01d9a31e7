"""`signal_failure`: where only so many trains an hour get through, they keep that far apart.

While it lasts, trains enter each section of the stretch at least an hour divided by
`trains_per_hour` apart, in each direction. Two that run joined count as one. They keep their speed,
unless a limit is reported too.
"""

from collections.abc import Iterator
from itertools import pairwise

from turnout.model.joins import are_joined
from turnout.rules.breach import Breach
from turnout.rules.day import Day, Run
from turnout.words import clock, count, duration


def check(day: Day) -> Iterator[Breach]:
    for restriction in day.situation.restrictions:
        most = restriction.trains_per_hour or 0
        for way in restriction.ways(day.network) if most else ():
            runs = day.runs.get(way, ())
            during = [run for run in runs if restriction.start <= run.departure < restriction.end]
            for ahead, run in pairwise(during):
                gap = run.departure - ahead.departure
                if gap * most < 3600 and not (day.is_past(run.departure) or _are_one(ahead, run)):
                    yield Breach(
                        f"{day.words.service(run.movement)} leaves {day.words.station(way[0])} at "
                        f"{clock(run.departure)}, {duration(gap)} behind "
                        f"{day.words.service(ahead.movement)}, but the signal failure lets only "
                        f"{count(most, 'train')} an hour through",
                        [ahead.movement.id, run.movement.id],
                        way,
                        run.departure,
                    )


def _are_one(one: Run, other: Run) -> bool:
    is_together = one.departure == other.departure
    return is_together and are_joined(one.movement.train, other.movement.train)
