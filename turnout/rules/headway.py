"""`headway`: trains in one direction keep apart and in order, and a section holds only so many.

Two trains in one direction enter a section `headway_minutes` apart, leave it as far apart, and keep
their order. Two published runs need only their published gap at each end, if that is less. If one
was published to overtake the other, or they are level at one end, either may come out first.

A section has one lane in each direction for each pair of tracks, and at least one. A train that
enters during a partial closure counts only the tracks that are left. With two lanes, it takes three
trains that all conflict with one another to break the rule.

In each direction a section holds its lanes (with all tracks open) times its running time over the
headway, rounded up to at least one; or its published peak, if that is more. With a headway of 0
there is no limit.
"""

import math
from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import pairwise

from turnout.model.case import Case
from turnout.model.joins import are_joined
from turnout.model.network import Section
from turnout.model.runs import Way
from turnout.rules.breach import Breach
from turnout.rules.day import Day, Run, published_at
from turnout.rules.periods import peak
from turnout.troubles.restriction import Restriction
from turnout.words import clock, count, duration


class Headway:
    def __init__(self, case: Case) -> None:
        self._headway = case.settings.operations.headway
        self._published_peak = cache(partial(_published_peak, case))

    def check(self, day: Day) -> Iterator[Breach]:
        for way, runs in day.runs.items():
            section = day.network.neighbours[way[0]][way[1]]
            yield from self._spacing(day, section, runs)
            yield from self._capacity(day, section, way, runs)

    def _spacing(self, day: Day, section: Section, runs: list[Run]) -> Iterator[Breach]:
        restrictions = [c for c in day.situation.restrictions if c.covers(section)]
        lanes = partial(_lanes_at_entry, section, restrictions)
        ahead: list[Run] = []
        if all(self._is_well_behind(*pair) for pair in pairwise(runs)):
            return
        for run in runs:
            ahead = [other for other in ahead if other.arrival + self._headway > run.departure]
            rivals = [other for other in ahead if self._conflict(other, run)]
            if rivals and (crowd := self._crowd([run], rivals, lanes)):
                yield self._breach(day, crowd)
            ahead.append(run)

    def _is_well_behind(self, ahead: Run, run: Run) -> bool:
        return min(run.departure - ahead.departure, run.arrival - ahead.arrival) >= self._headway

    def _conflict(self, one: Run, other: Run) -> bool:
        """Whether two runs cannot share a track."""
        entering, leaving = other.departure - one.departure, other.arrival - one.arrival
        if entering == leaving == 0 and are_joined(one.movement.train, other.movement.train):
            return False
        at_entry = at_exit = self._headway
        may_overtake = False
        if one.published and other.published:
            entry_gap = other.published[0] - one.published[0]
            exit_gap = other.published[1] - one.published[1]
            at_entry, at_exit = min(at_entry, abs(entry_gap)), min(at_exit, abs(exit_gap))
            may_overtake = entry_gap * exit_gap <= 0
        if abs(entering) < at_entry or abs(leaving) < at_exit:
            return True
        return entering * leaving < 0 and not may_overtake

    def _crowd(
        self, group: list[Run], rivals: list[Run], lanes: Callable[[Run], int]
    ) -> list[Run] | None:
        """Grows runs that all conflict with one another until they outnumber their lanes."""
        room = max(map(lanes, group))
        if len(group) > room:
            return group
        if len(group) + len(rivals) <= room:
            return None
        for index, rival in enumerate(rivals):
            others = [other for other in rivals[index + 1 :] if self._conflict(rival, other)]
            if crowd := self._crowd([*group, rival], others, lanes):
                return crowd
        return None

    def _breach(self, day: Day, crowd: list[Run]) -> Breach:
        last, *earlier = crowd
        words, first = day.words, earlier[0]
        start, end = map(words.station, last.way)
        if len(earlier) > 1:
            text = (
                f"{words.services(run.movement for run in (*earlier, last))} are too close "
                f"together from {start} to {end} at {clock(last.departure)}, on "
                f"{count(len(earlier), 'track')} in that direction"
            )
        elif last.arrival < first.arrival:
            text = (
                f"{words.service(last.movement)} overtakes {words.service(first.movement)} "
                f"{words.between(*last.way)}, where it enters at {clock(last.departure)}"
            )
        else:
            text = (
                f"{words.service(last.movement)} leaves {start} at {clock(last.departure)}, "
                f"{duration(last.departure - first.departure)} behind "
                f"{words.service(first.movement)}, and reaches {end} "
                f"{duration(last.arrival - first.arrival)} behind it; "
                f"the headway is {duration(self._headway)}"
            )
        return Breach(text, [r.movement.id for r in (*earlier, last)], last.way, last.departure)

    def _capacity(self, day: Day, section: Section, way: Way, runs: list[Run]) -> Iterator[Breach]:
        if self._headway == 0:
            return
        per_lane = max(1, math.ceil(section.run_seconds / self._headway))
        limit = _lanes(section.tracks) * per_lane
        most, time = peak((run.departure, run.arrival) for run in runs)
        if most > limit and most > (limit := max(limit, self._published_peak(way))):
            inside = [run.movement for run in runs if run.departure <= time < run.arrival]
            start, end = map(day.words.station, way)
            yield Breach(
                f"{len(inside)} trains are on their way from {start} to {end} at {clock(time)}, "
                f"but the section holds {limit}: {day.words.services(inside)}",
                [movement.id for movement in inside],
                way,
                time,
            )


def _published_peak(case: Case, way: Way) -> int:
    runs = published_at(case, way[0]).runs.get(way, ())
    return peak((run.departure, max(run.arrival, run.departure + 1)) for run in runs)[0]


def _lanes(tracks: int) -> int:
    """How many trains can run side by side in one direction."""
    return max(1, tracks // 2)


def _lanes_at_entry(section: Section, restrictions: list[Restriction], run: Run) -> int:
    left = [c.tracks_left(section) for c in restrictions if c.start <= run.departure < c.end]
    # A train on a fully closed section is for `restriction` to judge.
    return _lanes(min((tracks for tracks in left if tracks), default=section.tracks))
