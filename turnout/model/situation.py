"""Everything that the scheduler and the checker are given."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from turnout.model.action import REPORTED, Action, Step
from turnout.model.case import Case
from turnout.model.locks import Locks
from turnout.model.movement import Movement, planned_movement, unchanged_at
from turnout.model.plan import Plan
from turnout.model.rolling_stock import coupled
from turnout.model.runs import Run, Way, published_runs, runs_by_way
from turnout.model.timetable import Train
from turnout.troubles.disruption import Disruption
from turnout.troubles.failure import Stranded
from turnout.troubles.fleet_cut import Allowance
from turnout.troubles.restriction import Restriction
from turnout.troubles.trouble import WINDOW_AFTER_END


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
    settled: frozenset[Step] = frozenset()
    """Those of its steps that can no longer be taken back. Every plan keeps them."""
    lapsed: frozenset[Step] = frozenset()
    """Those that the case or a ban no longer allows. Every plan withdraws them."""
    adopted: Plan | None = None
    """As it was then. Its duties and rotations name its services, which may since differ."""


@dataclass(frozen=True)
class Situation:
    case: Case
    disruption: Disruption
    observed: tuple[Observation, ...] = ()

    working: Working | None = None
    """Set by `replanning.present`. All that has happened since it began is then in `observed`."""
    locks: Locks = field(default_factory=Locks)
    own_plan: tuple[Action, ...] | None = None
    """The dispatcher's, which has all that is locked. A search goes on from it."""
    passed: Mapping[str, int] = field(default_factory=dict, hash=False)
    """The trains that got through a restriction after it began, and the last call each had left."""
    catches_up: bool = True
    """False if no restriction is taken to have held up a train before `now`."""

    @property
    def now(self) -> int | None:
        return self.disruption.now

    @property
    def since(self) -> int:
        """Before this, trains ran as if nothing were wrong. 0 if it is all known in advance."""
        return self.working.since if self.working else self.now or 0

    @cached_property
    def felt(self) -> Disruption:
        """The trouble that changes anything, or all of it if none does.

        Every plan keeps to the rest as well, but that sets no window and guides no search.
        """
        felt = [trouble for trouble in self.disruption.troubles if trouble.is_felt(self)]
        return self.disruption.with_troubles(felt) if felt else self.disruption

    @cached_property
    def felt_restrictions(self) -> list[Restriction]:
        """With those that follow from them."""
        return [each for own in self.felt.restrictions for each in own.on_the_track(self)]

    @cached_property
    def restrictions(self) -> list[Restriction]:
        """All of them. Those that are felt come first, and so have the same numbers in both."""
        others = (own for own in self.disruption.restrictions if own not in self.felt.restrictions)
        return self.felt_restrictions + [each for own in others for each in own.on_the_track(self)]

    @cached_property
    def stranded(self) -> Stranded:
        found: dict[tuple[str, int], int] = {}
        for failure in self.disruption.failures:
            for run, arrival in failure.strands(self).items():
                found[run] = max(arrival, found.get(run, 0))
        return found

    @cached_property
    def failed_at_origin(self) -> list[Train]:
        """By departure. From then on, the pool at each one's origin has a unit less.

        A train of coupled units is not among them: it leaves with those that it still has.
        """
        failed = (f.train for f in self.disruption.failures if f.is_at_origin)
        trains = (self.case.train[name] for name in failed if name not in coupled(self.case))
        return sorted(trains, key=lambda train: train.departure)

    @cached_property
    def units_held(self) -> dict[tuple[str, int], int]:
        """By late train and position: if it is ended there, its unit is not free before this."""
        found: dict[tuple[str, int], int] = {}
        for delay in self.disruption.delays:
            for position, free in delay.holds_unit(self).items():
                found[delay.train, position] = max(free, found.get((delay.train, position), 0))
        return found

    def in_force_at(self, stations: Iterable[str]) -> list[Movement]:
        """At least all that calls there, under the working plan or as published."""
        plan = self.working.plan if self.working else Plan()
        return unchanged_at(self.case, plan, stations) + self.ordered

    @cached_property
    def ordered(self) -> list[Movement]:
        """What the working plan has that is not as published."""
        services = self.working.plan.services if self.working else ()
        return [planned_movement(self.case, service) for service in services]

    @cached_property
    def allowances(self) -> list[Allowance]:
        """What each fleet cut leaves."""
        if not self.disruption.cuts:
            return []
        day = self.in_force_at(self.case.network.station)
        late = (
            {} if self.working else {d.train: d.seconds for d in self.felt.delays if not d.position}
        )
        left = [m for m in day if m.visits[0].departure + late.get(m.id, 0) < (self.now or 0)]
        return [Allowance(cut, self.case, left) for cut in self.disruption.cuts]

    @cached_property
    def felt_allowances(self) -> list[Allowance]:
        return [each for each in self.allowances if each.cut in self.felt.cuts]

    @cached_property
    def thinned(self) -> frozenset[str]:
        """The trains of which only some can run."""
        return frozenset(train for each in self.felt_allowances for train in each.direction_of)

    @cached_property
    def squeezed(self) -> frozenset[str]:
        """The trains that are due at trouble more often than it lets them through, or turn."""
        return frozenset(train for each in self.felt.restrictions for train in each.squeezes(self))

    @cached_property
    def start(self) -> int:
        """When the trouble starts: `now`, else the earliest of its beginnings."""
        if self.now is not None:
            return self.now
        return min((trouble.begins(self.case) for trouble in self.felt.troubles), default=0)

    @cached_property
    def until(self) -> int:
        """The end of the window for decisions."""
        if self.disruption.until is not None:
            return self.disruption.until
        ends = (trouble.planned_until(self.case, self.start) for trouble in self.felt.troubles)
        return max(ends, default=self.start + WINDOW_AFTER_END)

    @cached_property
    def trouble_ends(self) -> int:
        """The end of the last period of trouble. 0 if trains are only late."""
        ends = [each.end for each in self.felt.restrictions] + [cut.end for cut in self.felt.cuts]
        return max(ends, default=0)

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
        times = [self.now, *(d.begins(self.case) for d in self.disruption.delays if d.seconds)]
        for failure in self.disruption.failures:
            call = self.case.train[failure.train].calls[failure.position]
            times.append(call.departure if failure.is_station else call.arrival)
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
        """The orders that have gone out."""
        return self.working.plan.actions if self.working else ()

    @cached_property
    def in_force(self) -> tuple[Action, ...]:
        """What holds of them if nothing more is decided."""
        lapsed = self.working.lapsed if self.working else frozenset()
        left = ((a, tuple(s for s in a.steps if s not in lapsed)) for a in self.standing)
        return tuple(action.model_copy(update={"steps": steps}) for action, steps in left if steps)

    @cached_property
    def unserved(self) -> frozenset[tuple[str, int]]:
        """The calls, by train and position, that live data or a report says are not made."""
        facts = (step for each in self.standing if each.kind == REPORTED for step in each.steps)
        return frozenset((s.train, s.call or 0) for s in facts if s.train and s.do == "skip")

    @property
    def has_only_delays(self) -> bool:
        """Late or cancelled trains, while all else is over, or changes nothing."""
        is_over = self.trouble_ends <= (self.now or 0) and not self.felt.of_crews
        return bool(self.felt.of_trains) and is_over

    def runs_over(self, ways: Iterable[Way]) -> Iterator[Run]:
        """As they are published, as late as their train is reported, and in the working plan."""
        for way in ways:
            yield from self._planned_runs.get(way, ())
            for run in published_runs(self.case, way):
                yield run
                for delay in self.disruption.delays:
                    if delay.train == run.train and delay.position <= run.position:
                        late = delay.seconds
                        yield run._replace(
                            departure=run.departure + late, arrival=run.arrival + late
                        )

    @cached_property
    def _planned_runs(self) -> dict[Way, list[Run]]:
        return runs_by_way(self.ordered)
