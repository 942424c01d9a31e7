"""Everything that the scheduler and the checker are given."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from turnout.model.action import Action
from turnout.model.case import Case
from turnout.model.disruption import Closure, Delay, Disruption
from turnout.model.locks import Locks
from turnout.model.obstacles import Stranded, on_the_track, stranded_by
from turnout.model.plan import Plan

_WINDOW_AFTER_END = 120 * 60
_WINDOW_AFTER_START = 150 * 60


@dataclass(frozen=True)
class Observation:
    """When a train really reached or left the call at this position."""

    train: str
    position: int
    arrival: int | None = None
    departure: int | None = None


@dataclass(frozen=True)
class Working:
    """The plan that the railway is running to."""

    plan: Plan
    since: int
    """When the trouble that it answers began, or became known."""


@dataclass(frozen=True)
class Situation:
    case: Case
    disruption: Disruption
    observed: tuple[Observation, ...] = ()
    given: tuple[Action, ...] = ()
    """Orders that have gone out. Every plan keeps them."""
    fixed: tuple[Action, ...] = ()
    """Orders that leave nothing more to decide about their trains, such as a fleet cut's."""
    working: Working | None = None
    """Set by `replanning.present`. All that has happened since it began is then in `observed`,
    and those of its orders that are not in `given` or `fixed` can still be changed."""
    locks: Locks = field(default_factory=Locks)
    own_plan: tuple[Action, ...] | None = None
    """The dispatcher's, which has all that is locked. A search goes on from it."""

    @property
    def now(self) -> int | None:
        return self.disruption.now

    @property
    def since(self) -> int:
        """Before this, trains ran as if nothing were wrong. 0 if it is all known in advance."""
        return self.working.since if self.working else self.now or 0

    @cached_property
    def closures(self) -> list[Closure]:
        """The disruption's, and those that follow from them."""
        return on_the_track(self.case, self.disruption.closures, self.stranded)

    @cached_property
    def stranded(self) -> Stranded:
        working = self.working.plan if self.working else None
        return stranded_by(self.case, self.disruption, working, self.since)

    @cached_property
    def start(self) -> int:
        """When the trouble starts: `now`, else the earliest closure, delay or fleet period."""
        disruption = self.disruption
        if disruption.now is not None:
            return disruption.now
        times = [closure.start for closure in disruption.closures]
        times += [self._published_departure(delay) for delay in disruption.delays]
        if disruption.fleet:
            times.append(disruption.fleet.start)
        return min(times, default=0)

    @cached_property
    def until(self) -> int:
        """The end of the window for decisions."""
        disruption = self.disruption
        if disruption.until is not None:
            return disruption.until
        ends = [closure.end for closure in disruption.closures]
        if disruption.fleet:
            ends.append(disruption.fleet.end)
        return max(ends) + _WINDOW_AFTER_END if ends else self.start + _WINDOW_AFTER_START

    @cached_property
    def on_time_until(self) -> int | None:
        """Every event published before this moment happened as published.

        That is `now`, unless a train was already late by then: what it did to
        the others is not known, but for the times that were observed.
        """
        if self.now is None:
            return None
        if self.working:
            return self.working.since
        times = [self.now, *map(self._published_departure, self.disruption.delays)]
        for failure, closure in self.disruption.failures.items():
            call = self.case.train[failure.train].calls[failure.position]
            times.append(call.departure if closure.is_station else call.arrival)
        for seen in self.observed:
            call = self.case.train[seen.train].calls[seen.position]
            for actual, published in (seen.arrival, call.arrival), (seen.departure, call.departure):
                if actual is not None and actual != published:
                    times.append(min(actual, published))
        return min(times)

    @cached_property
    def for_passengers(self) -> "Situation":
        """Passengers are followed from when they first left the published day."""
        if self.working is None:
            return self
        return Situation(
            self.case, replace(self.disruption, now=self.working.since, until=self.until)
        )

    @property
    def standing(self) -> tuple[Action, ...]:
        """The orders that hold if nothing more is decided."""
        if self.working is None:
            return self.given + self.fixed
        own = self.working.plan.actions
        return own + tuple(action for action in self.fixed if not action.given)

    def _published_departure(self, delay: Delay) -> int:
        return self.case.train[delay.train].calls[delay.position].departure
