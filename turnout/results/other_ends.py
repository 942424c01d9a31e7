"""Tests plans against a closure that ends later, or sooner, than it was to.

Each plan that could be recommended is planned again for the `latest_end`, with only turns and
holds. If no end was given, it is also tried with a reopening after half an hour.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

from turnout.actions.orders import actions
from turnout.actions.timed_day import TimedDay
from turnout.errors import InputError
from turnout.model.clock import format_minute, to_seconds
from turnout.model.result import OtherEnd, ScoredPlan
from turnout.model.situation import Situation, Working
from turnout.passengers.journeys import Journeys
from turnout.passengers.sampling import sample_for
from turnout.replanning import present
from turnout.scores.scorer import Scorer
from turnout.search.baselines import best_pattern
from turnout.search.vicinity import Vicinity
from turnout.troubles.disruption import Disruption
from turnout.words import count

_EARLIEST, _LATEST = range(2)


class OtherEnds:
    def __init__(
        self, scorer: Scorer, vicinity: Vicinity | None, check_time: Callable[[], None]
    ) -> None:
        """`check_time` is called often, and may raise an error to end the work."""
        self._check_time = check_time
        self._situation, self._journeys = scorer.situation, scorer.journeys
        restrictions, start = self._situation.disruption.restrictions, self._situation.start
        self._model = scorer.model
        restrictions = tuple(
            c
            for c in restrictions
            if replace(c, end=c.ends_between[_LATEST]).is_felt(self._situation)
        )
        self._late = [c for c in restrictions if c.ends_between[_LATEST] > c.end > start]
        self._early = [c for c in restrictions if start < c.ends_between[_EARLIEST] < c.end]
        is_near = all(each in self._situation.felt.restrictions for each in restrictions)
        self._vicinity = vicinity if is_near else None
        if self._vicinity:
            self._situation, self._journeys = self._vicinity.situation, self._vicinity.journeys

    def __bool__(self) -> bool:
        return bool(self._late or self._early)

    def overrun(self, plan: ScoredPlan) -> OtherEnd | None:
        """All closures that can, last until their latest end."""
        if not self._late:
            return None
        notice = to_seconds(self._situation.case.settings.recommendation.overrun_news_minutes)
        news = max(
            self._situation.start, min(restriction.end for restriction in self._late) - notice
        )
        end = max(restriction.ends_between[_LATEST] for restriction in self._late)
        return self._replanned(plan, self._ending(_LATEST, news), end, "lasts until")

    def early_end(self, plan: ScoredPlan) -> OtherEnd | None:
        """It comes without notice."""
        if not self._early:
            return None
        end = min(restriction.ends_between[_EARLIEST] for restriction in self._early)
        return self._replanned(plan, self._ending(_EARLIEST, end), end, "ends at")

    def _ending(self, which: int, now: int | None) -> Disruption:
        uncertain = self._late if which == _LATEST else self._early
        restrictions = tuple(
            replace(c, end=c.ends_between[which], end_assumed=False, latest_end=None)
            if c in uncertain
            else c
            for c in self._situation.disruption.restrictions
        )
        later = max(
            new.end - old.end
            for new, old in zip(restrictions, self._situation.disruption.restrictions, strict=True)
        )
        until = self._situation.until + max(0, later)
        own = self._situation.disruption
        return Disruption.of(
            *restrictions, *own.of_trains, *own.cuts, *own.of_crews, now=now, until=until
        )

    @cached_property
    def _sample(self) -> Journeys:
        longest = Situation(
            self._situation.case, self._ending(_LATEST, self._situation.for_passengers.now)
        )
        return self._journeys if self._model == "flows" else sample_for(longest, self._journeys, 0)

    def _replanned(
        self, plan: ScoredPlan, disruption: Disruption, end: int, verb: str
    ) -> OtherEnd | None:
        """None if no timetable is found from there."""
        self._check_time()
        own = self._vicinity.part_of(plan) if self._vicinity else plan
        case, working = self._situation.case, Working(own, self._situation.for_passengers.start)
        try:
            # The plan keeps to all that is known by then.
            later = present(case, disruption, working=working, catch_up=False)
            scorer = Scorer(later, self._sample, self._model)
            answer = best_pattern(scorer, self._check_time)
        except InputError:
            return None
        more = (
            answer.merits.passenger_minutes
            - scorer.score(self._sample.index.day(own)).passenger_minutes
        )
        new = [
            a
            for a in actions(TimedDay(answer.scheduler, answer.day), answer.decisions)
            if not a.given
        ]
        deadline = new[0].decide_by if new else None
        hours = count(round(abs(more) / 60), f"{'more' if more >= 0 else 'fewer'} passenger hour")
        then = "No new order is needed."
        if deadline is not None:
            then = (
                f"Decide again by {format_minute(deadline)}: about {count(len(new), 'new order')}."
            )
        return OtherEnd(
            end=end,
            news=disruption.now or 0,
            passenger_minutes=round(more, 2),
            decisions=len(new),
            decide_by=deadline,
            text=f"If it {verb} {format_minute(end)}: {hours}. {then}",
        )
