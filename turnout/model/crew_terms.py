"""What the settings and the published duties allow a crew. The published day sets the least."""

import math
from collections import defaultdict
from itertools import pairwise

from turnout.model.case import Case, once_per_case
from turnout.model.clock import to_seconds
from turnout.model.duty import Duty, Work

_Gap = tuple[str | None, str | None, str]
"""The train that a crew leaves and the one that it joins, None for any other way; and where."""


class CrewTerms:
    def __init__(self, case: Case) -> None:
        self._case, self._settings = case, case.settings.crews
        self.duty = {duty.id: duty for duty in case.duties}
        self.overtime = to_seconds(self._settings.overtime_minutes)
        self.notice = to_seconds(self._settings.standby_notice_minutes)
        self._change = to_seconds(self._settings.change_minutes)
        self._gaps: dict[_Gap, int] = {}
        self._roads: dict[str, dict[str, int]] = {}
        self.handovers: set[tuple[str, int]] = set()
        """The calls, by train and position, at which a published duty takes or leaves a train."""
        self.worked: dict[str, dict[str, set[int]]] = defaultdict(lambda: defaultdict(set))
        """By train and job: the runs that a duty is published to work. No other needs that job."""
        self._sections: dict[tuple[str, ...], set[frozenset[str]]] = defaultdict(set)
        self._types: dict[tuple[str, ...], set[str]] = defaultdict(set)
        self._line_jobs: dict[str | None, set[str]] = defaultdict(set)
        for duty in case.duties:
            self._learn(duty)
        self.worked = {train: dict(jobs) for train, jobs in self.worked.items()}
        named = {name.casefold() for name in self._settings.reliefs}
        self.relief_stations = {
            station.code
            for station in case.network.stations
            if not named.isdisjoint(n.casefold() for n in (station.code, station.name))
        } or {case.train[train].calls[call].station for train, call in self.handovers}

    def _learn(self, duty: Duty) -> None:
        for before, leg in pairwise(duty.legs):
            key, gap = (before.train, leg.train, leg.origin), leg.start - before.end
            if gap < self._gaps.get(key, self._change):
                self._gaps[key] = gap
        for leg in duty.legs:
            if leg.train is None:
                roads, seconds = self.roads_from(leg.origin), leg.end - leg.start
                roads[leg.destination] = min(seconds, roads.get(leg.destination, seconds))
            elif leg.role == "drive":
                self._learn_of(duty, leg, leg.train)

    def _learn_of(self, duty: Duty, leg: Work, name: str) -> None:
        train = self._case.train[name]
        self.handovers |= {(name, leg.first), (name, leg.last)}
        self.worked[name][duty.job].update(range(leg.first, leg.last))
        self._line_jobs[train.line].add(duty.job)
        calls = train.calls[leg.first : leg.last + 1]
        sections = {frozenset((a.station, b.station)) for a, b in pairwise(calls)}
        own = ("duty", duty.id), ("depot", duty.job, duty.depot)
        for who in *own, *(("at", duty.job, end) for end in (leg.origin, leg.destination)):
            self._sections[who] |= sections
            self._types[who].add(train.unit_type)

    def jobs_on(self, line: str | None) -> set[str]:
        """Those that a train needs which is added to this line."""
        return self._line_jobs.get(line, set())

    def change(self, left: str | None, joined: str | None, station: str) -> int:
        """The least time between two legs."""
        return self._gaps.get((left, joined, station), self._change)

    def by_road(self, origin: str, destination: str) -> int | None:
        """How long a crew's taxi takes. None if there is no way."""
        return self.roads_from(origin).get(destination)

    def roads_from(self, origin: str) -> dict[str, int]:
        if origin not in self._roads:
            factor, by_rail = (
                self._settings.taxi_time_factor,
                self._case.network.seconds_from(origin),
            )
            self._roads[origin] = {to: 60 * math.ceil(s * factor / 60) for to, s in by_rail.items()}
        return self._roads[origin]

    def school(self, duty: Duty) -> tuple[str, ...]:
        """Whose routes and units it knows. A standby with no depot's knows those worked there."""
        if self._settings.knowledge == "duty" and ("duty", duty.id) in self._sections:
            return "duty", duty.id
        depot = "depot", duty.job, duty.depot
        return depot if depot in self._sections else ("at", duty.job, duty.depot)

    def knows(self, school: tuple[str, ...], sections: set[frozenset[str]], unit: str) -> bool:
        if self._settings.knowledge == "all":
            return True
        return unit in self._types.get(school, ()) and sections <= self._sections[school]

    def least_break(self, duty: Duty) -> int:
        own = [each.end - each.start for each in duty.work if each.role == "break"]
        usual = to_seconds(self._settings.break_minutes)
        return min(usual, max(own, default=0) or usual)

    def longest_spell(self, duty: Duty) -> int:
        """From signing on or a break, until the last train before the next is brought in."""
        longest, least = to_seconds(self._settings.longest_spell_minutes), self.least_break(duty)
        rested, free = duty.start, duty.ready
        for leg in duty.legs:
            rested = leg.start if leg.start - free >= least else rested
            longest = max(longest, leg.end - rested) if leg.role == "drive" else longest
            free = leg.end
        return longest


crew_terms = once_per_case(lambda case: CrewTerms(_without_a_hold_on(case)))


def _without_a_hold_on(case: Case) -> Case:
    """What is kept for as long as a case lives must not keep it alive."""
    return Case(case.settings, case.network, case.trains, (), duties=case.duties)
