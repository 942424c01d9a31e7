"""Everything that the scheduler and the checker are given."""

from dataclasses import dataclass
from functools import cached_property

from turnout.model.action import Action
from turnout.model.case import Case
from turnout.model.disruption import Delay, Disruption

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
class Situation:
    case: Case
    disruption: Disruption
    observed: tuple[Observation, ...] = ()
    given: tuple[Action, ...] = ()
    """Orders that have gone out. Every plan keeps them."""
    locked: tuple[Action, ...] = ()
    """Actions that the dispatcher wants in every plan."""

    @property
    def now(self) -> int | None:
        return self.disruption.now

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
        times = [self.now, *map(self._published_departure, self.disruption.delays)]
        for seen in self.observed:
            call = self.case.train[seen.train].calls[seen.position]
            for actual, published in (seen.arrival, call.arrival), (seen.departure, call.departure):
                if actual is not None and actual != published:
                    times.append(min(actual, published))
        return min(times)

    def _published_departure(self, delay: Delay) -> int:
        return self.case.train[delay.train].calls[delay.position].departure
