"""The limits that a case's settings put on plans, beyond the rules. By default, none."""

from collections.abc import Iterator

from turnout.actions.action_type import Decision
from turnout.actions.catalogue import TYPES
from turnout.actions.timed_day import TimedDay
from turnout.arrays.day import Day
from turnout.compiled import NONE
from turnout.model.clock import to_seconds
from turnout.model.lines import longest_gap, passing_times
from turnout.schedule.scheduler import Scheduler
from turnout.schedule.steps import ADD
from turnout.search.space import SearchSpace
from turnout.troubles.delay import Delay


class CaseTerms:
    def __init__(self, space: SearchSpace) -> None:
        self._space, situation = space, space.scheduler.situation
        self._delays = delays = situation.case.settings.delays
        self._most = delays.most_decisions if situation.has_only_delays else None
        tables = (getattr(delays, each.terms) for each in TYPES if each.terms)
        is_limited = any(not table.allowed or table.lead_minutes for table in tables)
        self._limits_actions = is_limited and bool(situation.felt.delays)
        self._gap = situation.felt.cuts and situation.case.settings.fleet.longest_gap_minutes
        self._exempt = {each.train for each in space.hit if not isinstance(each.trouble, Delay)}
        """A closure or a cut may leave no choice but what is not allowed for a late train."""

    def __bool__(self) -> bool:
        return self._most is not None or self._limits_actions or bool(self._gap)

    def allow(self, day: Day, decisions: list[Decision]) -> bool:
        scheduler = self._space.scheduler
        if self._most is not None and len(decisions) > self._most:
            return False
        if self._gap and leaves_too_long_a_gap(scheduler, day):
            return False
        timed = TimedDay(scheduler, day)
        return not self._limits_actions or all(self._allows(timed, each) for each in decisions)

    def _allows(self, timed: TimedDay, decision: Decision) -> bool:
        decision = decision.type.explained(timed, decision)
        kind, heads, situation = decision.type, decision.heads, timed.situation
        trains = {self._space.train_of[step.call] for step in heads if step.do != ADD}
        if not kind.terms or (self._exempt and trains <= self._exempt):
            return True
        terms = getattr(self._delays, kind.terms)
        if terms.lead_minutes and situation.now is not None:
            return bool(terms.allowed) and kind.deadline(timed, decision) >= situation.now
        return bool(terms.allowed)


def leaves_too_long_a_gap(scheduler: Scheduler, day: Day) -> bool:
    limit = to_seconds(scheduler.situation.case.settings.fleet.longest_gap_minutes or 0)
    return limit > 0 and any(gap > max(limit, usual) for gap, usual in gaps(scheduler, day))


def gaps(scheduler: Scheduler, day: Day) -> Iterator[tuple[int, int]]:
    """For each direction of each cut: the longest between two trains, and the published longest."""
    services, index = day.services, scheduler.index
    firsts = day.calls[services["first"][services["train"] != NONE]]
    late = firsts["departure"] - index.railway.published.calls["departure"][firsts["published"]]
    # Of a train that runs in parts, the first counts.
    shifts = dict(
        zip(
            index.railway.train_of[firsts["published"]].tolist()[::-1],
            late.tolist()[::-1],
            strict=True,
        )
    )
    for allowance in scheduler.situation.felt_allowances:
        for way in map(passing_times, allowance.ways):
            published = [time for time, _ in way]
            numbers = ((time, index.train[train.id]) for time, train in way)
            kept = (time + shifts[train] for time, train in numbers if train in shifts)
            yield longest_gap(published, kept), longest_gap(published, published)
