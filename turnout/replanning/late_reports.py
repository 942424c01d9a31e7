"""Restrictions that began before now, and that trains are so far taken to have run through.

The day is timed again from the start of each, and no train foresees one that began later. If live
data shows that a train got through, the restriction holds only from then on, which the plan's
`passed` keeps for later solves. A fleet cut's trains that were due out have run, and count towards
it.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property

from turnout.model.case import Case
from turnout.model.movement import as_published, planned_movement, unchanged_at
from turnout.model.plan import Plan
from turnout.model.result import Finding
from turnout.model.runs import NEW, Run, runs_by_way
from turnout.model.situation import Situation
from turnout.rules.checker import Checker
from turnout.troubles.disruption import Disruption
from turnout.troubles.failure import Failure
from turnout.troubles.restriction import Restriction

_ON_THE_TRACK = (
    "closure", "no_stop", "speed_limit", "signal_failure", "failure", "headway", "single_line",
    "platforms", "platforms_out",
)  # fmt: skip


class LateReports:
    def __init__(
        self, case: Case, disruption: Disruption, plan: Plan, left: Mapping[str, int]
    ) -> None:
        """`left` has the last position that each train is known to have left."""
        self._case, self._disruption, self._plan = case, disruption, plan
        self._now = disruption.now or 0
        self.passed: dict[str, int] = {}
        """The part of `left` that is about trains that got through a restriction all the same."""
        self._begun: list[Restriction] = []
        """Each from when it has held trains up."""
        self._broken: dict[Restriction, int] = {}
        for own in (each for each in disruption.restrictions if each.start < self._now):
            moment = self._broken_at(own, plan)
            if moment is not None and (through := self._through(own, left)):
                self.passed |= {run.train: left[run.train] for run in through}
                own = _after(own, through, left)
                moment = self._broken_at(own, plan)
            self._begun += [own] * (own.start < own.end)
            self._broken |= {} if moment is None else {own: moment}
        self.first = min(self._broken.values(), default=None)
        """From when the plan must be timed again. None if it has kept to them all."""

    def known_at(self, moment: int) -> Iterator[Disruption]:
        """The trouble by then. As only the past is asked for, it may as well be over by now."""
        others = [t for t in self._disruption.troubles if not isinstance(t, Restriction)]
        others += self._disruption.failures
        if moment == self._now:
            yield self._disruption
        begun = [r for r in self._begun if r.start <= moment and not isinstance(r, Failure)]
        for own in dict.fromkeys((tuple(begun), tuple(map(self._until_now, begun)))):
            yield Disruption.of(*others, *own, now=moment, until=self._until)

    def next_after(self, moment: int, plan: Plan) -> int | None:
        """As `first`, for a plan that has been timed again from that moment."""
        later = (r for r in self._begun if r.start > moment and not isinstance(r, Failure))
        broken = {r: time for r in later if (time := self._broken_at(r, plan)) is not None}
        self._broken |= broken
        return min(broken.values(), default=None)

    def since(self, moment: int) -> int:
        """From when losses count."""
        return min([moment, *(own.start for own in self._broken)])

    def all_that_passed(self) -> dict[str, int]:
        """For when the past cannot be timed again, and so stays as it is."""
        runs = (run for own in self._broken for run in self._runs_during(own))
        last = {run.train: run.position + 1 for run in sorted(runs, key=lambda r: r.position)}
        return last | self.passed

    @cached_property
    def _until(self) -> int:
        return Situation(self._case, self._disruption).until

    def _until_now(self, restriction: Restriction) -> Restriction:
        return replace(restriction, end=min(restriction.end, self._now))

    def _broken_at(self, restriction: Restriction, plan: Plan) -> int | None:
        """When the first train that does not keep to it sets out on that run."""
        if restriction.start >= min(restriction.end, self._now):
            return None
        if isinstance(restriction, Failure) and not restriction.is_at_origin:
            own = (service for service in plan.services if service.train == restriction.train)
            if not any(service.fails for service in own):
                return restriction.start
        others = [each for each in self._disruption.failures if each != restriction]
        found = self._findings(plan, restriction.start, self._until_now(restriction), *others)
        anyway = self._findings(plan, restriction.start, *others) if found else set()
        times = (max(restriction.start, self._set_out(plan, each)) for each in found - anyway)
        return min(times, default=None)

    def _findings(self, plan: Plan, now: int, *restrictions: Restriction) -> set[Finding]:
        then = Situation(self._case, Disruption.of(*restrictions, now=now))
        found = Checker(then, _ON_THE_TRACK).check(plan).violations
        return {each for each in found if each.time is not None and each.time < self._now}

    def _set_out(self, plan: Plan, finding: Finding) -> int:
        case, named = self._case, finding.services
        own = [planned_movement(case, each) for each in plan.services if each.id in named]
        own += (as_published(case.train[name]) for name in named if name in case.train)
        times = (visit.departure for movement in own for visit in movement.visits[:-1])
        time = finding.time or 0
        return max((each for each in times if each <= time), default=time)

    def _through(self, restriction: Restriction, left: Mapping[str, int]) -> list[Run]:
        """Passing a station puts no train back, and nothing gets past a failed one."""
        if not left or restriction.no_stop or isinstance(restriction, Failure):
            return []
        runs = self._runs_during(restriction)
        return [run for run in runs if run.position <= left.get(run.train, NEW)]

    def _runs_during(self, restriction: Restriction) -> Iterator[Run]:
        case, plan = self._case, self._plan
        ways, end = restriction.ways(case.network), min(restriction.end, self._now)
        day = unchanged_at(case, plan, restriction.stations)
        runs = runs_by_way(day + [planned_movement(case, service) for service in plan.services])
        for run in (run for way in ways for run in runs.get(way, ())):
            if run.position != NEW and restriction.start <= run.arrival and run.departure < end:
                yield run


def _after(restriction: Restriction, through: list[Run], left: Mapping[str, int]) -> Restriction:
    """It has held up no train before those that are known to have got through.

    One that has entered a closed stretch may clear it. Any other restriction would catch it there.
    """
    if restriction.tracks is None and not (restriction.traps or restriction.is_station):
        latest_first = sorted(through, key=lambda run: -run.departure)
        time = max({run.train: run.departure for run in latest_first}.values())
    else:
        time = max(r.arrival if left[r.train] > r.position else r.departure for r in through)
    start = max(restriction.start, time + 1)
    setup = max(0, restriction.start + restriction.setup - start)
    return replace(restriction, start=start, setup=setup)
