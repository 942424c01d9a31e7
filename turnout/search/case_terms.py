"""The limits that a case's settings put on the plans of a search, beyond the rules."""

from collections.abc import Iterator
from functools import cached_property

from turnout.actions.action_type import Decision
from turnout.actions.catalogue import TYPES
from turnout.actions.standing import without
from turnout.actions.timed_day import TimedDay
from turnout.actions.withdraw import WITHDRAW
from turnout.arrays.day import Day
from turnout.compiled import NONE
from turnout.model.clock import to_seconds
from turnout.model.lines import longest_gap, passing_times
from turnout.schedule.scheduler import Scheduler
from turnout.schedule.steps import ADD, END, HOLD, SKIP, START, STOP, StepRow
from turnout.scores.scorer import Scorer
from turnout.search.space import SearchSpace
from turnout.troubles.delay import Delay


class CaseTerms:
    def __init__(self, space: SearchSpace, scorer: Scorer) -> None:
        self._space, self._scorer, situation = space, scorer, space.scheduler.situation
        self._delays = delays = situation.case.settings.delays
        self._is_only_late = situation.has_only_delays
        tables = (getattr(delays, each.terms) for each in TYPES if each.terms)
        is_limited = any(not table.allowed or table.lead_minutes for table in tables)
        self._limits_actions = is_limited and bool(situation.felt.delays)
        self._gap = situation.felt.cuts and situation.case.settings.fleet.longest_gap_minutes
        self._exempt = {each.train for each in space.hit if not isinstance(each.trouble, Delay)}
        """A closure or a cut may leave no choice but what is not allowed for a late train."""

    def __bool__(self) -> bool:
        return self._is_only_late or self._limits_actions or bool(self._gap)

    def allow(self, day: Day, decisions: list[Decision]) -> bool:
        scheduler = self._space.scheduler
        locked = self._space.locked.steps
        decisions = [each for each in decisions if without(each.heads, locked)]
        if self._is_only_late and not self._is_modest(day, decisions):
            return False
        if self._gap and leaves_too_long_a_gap(scheduler, day):
            return False
        if not self._limits_actions:
            return True
        timed = TimedDay(scheduler, day)
        return all(self._allows(timed, each) for each in decisions)

    def _is_modest(self, day: Day, decisions: list[Decision]) -> bool:
        """Late trains alone call for few orders, and for short holds and turns."""
        space, delays = self._space, self._delays
        if delays.most_decisions is not None and len(decisions) > delays.most_decisions:
            return False
        given = (each for each in decisions if each.type is not WITHDRAW)
        steps = [step for each in given for step in each.steps if step.do != ADD]
        on_the_way = [step for step in steps if step.call != space.origin_of[step.call]]
        started, ended, stopped = (
            {space.train_of[step.call] for step in on_the_way if step.do in verbs}
            for verbs in ([START], [END], [SKIP, STOP])
        )
        return not (
            (delays.one_turn_per_train and started & ended)
            or (delays.turned_trains_keep_stops and (started | ended) & stopped)
            or any(self._is_too_long(day, step) for step in steps)
        )

    def _is_too_long(self, day: Day, step: StepRow) -> bool:
        timing, arrivals = self._space.scheduler.arrays.timing[step.call], day.calls["arrival"]
        if step.do == START and step.unit != NONE:
            stands = timing["due_departure"] - arrivals[step.unit]
            return bool(stands > to_seconds(self._delays.longest_turn_minutes))
        has_come = step.call != self._space.origin_of[step.call]
        ready = max(timing["not_before"], has_come * (arrivals[step.call] + timing["least_dwell"]))
        # It may also have to let another go first, and is told a whole minute.
        longest = to_seconds(self._delays.longest_hold_minutes) + self._space.rules.headway + 60
        is_long = step.do == HOLD and bool(step.time - ready > longest)
        return is_long and step.call not in self._last_connections

    @cached_property
    def _last_connections(self) -> set[int]:
        """The calls at which someone changes on their last journey. Those may wait for longer."""
        if not len(who := self._scorer.on_last_journeys):
            return set()
        crowd = self._scorer.seating.crowd
        spans, boarding = crowd.passengers[who][["first_leg", "end_leg"]], crowd.legs["first"]
        return {
            int(boarding[leg]) for first, end in spans.tolist() for leg in range(first + 1, end)
        }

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
    rows = services["first"][services["train"] != NONE]
    while (is_off := day.calls["published"][rows] == NONE).any():  # it starts at another terminal
        rows = rows + is_off
    firsts = day.calls[rows]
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
