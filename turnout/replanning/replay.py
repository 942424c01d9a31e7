"""Times the working plan again, from when the reports first contradict it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from turnout.errors import InputError
from turnout.model.action import REPORTED, Action, Step
from turnout.model.case import Case
from turnout.model.movement import Movement, movements
from turnout.model.plan import Plan
from turnout.model.situation import Situation, Working
from turnout.prepared import journeys_of
from turnout.replanning import reported
from turnout.replanning.history import changes, departures, later_than, observations
from turnout.replanning.late_reports import LateReports
from turnout.replanning.orders import Amendment, as_given, carried_out
from turnout.replanning.refusals import Refusal, amendment_for
from turnout.schedule.scheduler import Scheduler
from turnout.schedule.steps import as_array
from turnout.troubles.delay import Delay
from turnout.troubles.disruption import Disruption
from turnout.words import Words

_AS_PLANNED_SECONDS = 60


class Replay:
    def __init__(
        self, case: Case, disruption: Disruption, working: Working, late: Sequence[Delay]
    ) -> None:
        self._case, self._working, self._now = case, working, disruption.now or 0
        self._day = movements(case, working.plan)
        self._leaving = leaving = departures(self._day)
        unplanned = (d for d in late if later_than(case, d, leaving) > _AS_PLANNED_SECONDS)
        self._disruption = replace(disruption, delays=(*disruption.delays, *unplanned))

    def situation(
        self,
        cancelled: Sequence[str],
        skipped: Mapping[str, Sequence[int]],
        refusals: Sequence[Refusal],
        reports: LateReports | None,
    ) -> Situation:
        """Where that would leave trains stuck, less and less of the past is timed again."""
        case, plan, day = self._case, self._working.plan, self._day
        amendments = [each for r in refusals if (each := amendment_for(r, case, plan, day))]
        amendments += (told := [*reported.cancellations(case, self._disruption, plan, day)])
        amendments += reported.amendments(case, self._disruption, day, cancelled, skipped)
        if reports and (found := self._timed_again(amendments, reports)):
            return replace(found, passed=reports.passed)
        found = self._timed_again(amendments, None)
        if found is None and any(each.time < self._now for each in told):
            raise InputError("With that cancellation, the adopted plan leaves trains stuck.")
        found = found or self._reported_from_now(amendments)
        return replace(found, passed=reports.all_that_passed()) if reports else found

    def _timed_again(
        self, amendments: Sequence[Amendment], reports: LateReports | None
    ) -> Situation | None:
        """Restriction by restriction, as no train has foreseen one. None if trains are stuck."""
        case, disruption, working, day = self._case, self._disruption, self._working, self._day
        wrong = (d for d in disruption.delays if later_than(case, d, self._leaving) > 0)
        times = [self._leaving[delay.train, delay.position].departure for delay in wrong]
        times += [*self._unforeseen_failures(), *(each.time for each in amendments)]
        times += [reports.first] if reports and reports.first is not None else []
        moment: int | None = min([self._now, *times])
        if moment == self._now and not amendments:
            moment = None
        waits = list(self._waits(amendments)) if reports and moment is not None else []
        while moment is not None:
            known = reports.known_at(moment) if reports else [replace(disruption, now=moment)]
            ways = (self._timed(each, working, day, amendments, waits) for each in known)
            if (plan := next(filter(None, ways), None)) is None:
                return None
            since = min(working.since, reports.since(moment) if reports else moment)
            working, day, amendments = Working(plan, since), movements(case, plan), ()
            moment = reports.next_after(moment, plan) if reports else None
        return _frozen(case, disruption, working, day)

    def _timed(
        self,
        known: Disruption,
        working: Working,
        day: list[Movement],
        amendments: Sequence[Amendment],
        waits: Sequence[Step],
    ) -> Plan | None:
        case, index = self._case, journeys_of(self._case).index

        def timed(cuts_hold: bool, *more: Amendment) -> tuple[Situation, Plan | None]:
            trouble = known if cuts_hold else replace(known, cuts=())
            then = _frozen(case, trouble, working, day, [*amendments, *more])
            scheduler = Scheduler(then, index)
            steps = scheduler.steps([*then.standing, Action(id="", kind="hold", steps=(*waits,))])
            own = scheduler.run(as_array(steps))
            return then, None if own is None else scheduler.plan(own, then.standing)

        # Trains have waited for a cut's units if they could, but the plan may know nothing of it.
        for cuts_hold in dict.fromkeys((bool(known.cuts), False)):
            then, plan = timed(cuts_hold)
            moves = [] if plan else list(reported.units_taken_away(then))
            plan = timed(cuts_hold, *moves)[1] if moves else plan
            if plan:
                more = list(reported.units_brought(then, plan))
                return (timed(cuts_hold, *moves, *more)[1] if more else None) or plan
        return None

    def _waits(self, amendments: Sequence[Amendment]) -> Iterator[Step]:
        """No train has left sooner than it was to, but one whose orders are not as was thought."""
        freed = {train for each in amendments for train in each.trains}
        for (train, position), visit in self._leaving.items():
            time = min(visit.departure, self._now)
            if time > self._case.train[train].calls[position].departure and train not in freed:
                yield Step(do="hold", train=train, call=position, time=time)

    def _reported_from_now(self, amendments: Sequence[Amendment]) -> Situation:
        """Trains have run to the plan until now, and each report holds from its train's next call.

        The search then finds the orders that get them through.
        """
        case, now, leaving = self._case, self._now, self._leaving
        if min(self._unforeseen_failures(), default=now) < now:
            raise InputError(
                "With that failure, the adopted plan leaves trains stuck. Withdraw it."
            )

        def from_now(delay: Delay) -> Iterator[Delay]:
            onward = (p for (t, p), v in leaving.items() if t == delay.train and v.departure >= now)
            if later_than(case, delay, leaving) <= 0:
                yield delay
            elif positions := [position for position in onward if position >= delay.position]:
                yield replace(delay, position=min(positions))

        delays = tuple(moved for delay in self._disruption.delays for moved in from_now(delay))
        to_come = [each for each in amendments if each.time >= now]
        moved = replace(self._disruption, delays=delays)
        return _frozen(case, moved, self._working, self._day, to_come)

    def _unforeseen_failures(self) -> Iterator[int]:
        """When each failed train that the plan does not know of was to reach the place, or to
        leave its origin."""
        for failure in self._disruption.failures:
            train = self._case.train[failure.train]
            if failure.is_at_origin:
                left = self._leaving.get((train.id, 0))
                if left and left.departure < failure.replaced_by(self._case):
                    yield left.departure
                continue
            own = (m for m in self._day if m.train is train)
            there = [(m, v) for m in own for v in m.visits[1:] if v.position == failure.position]
            if not there:
                words = Words(self._case.network)
                place = words.station(train.calls[failure.position].station)
                raise InputError(
                    f"Under the working plan, {words.train(train)} does not reach {place}."
                )
            movement, visit = there[0]
            if not (movement.fails and visit is movement.visits[-1]):
                yield visit.arrival


def _frozen(
    case: Case,
    disruption: Disruption,
    working: Working,
    day: list[Movement],
    amendments: Sequence[Amendment] = (),
) -> Situation:
    now = disruption.now or 0
    actions = tuple(as_given(working.plan.actions, day, now))
    for amendment in amendments:
        actions = amendment.apply(actions)
    delayed = (delay.begins(case) for delay in disruption.delays if delay.seconds)
    since = min(now, working.since, *changes(case, working.plan, day), *delayed)
    settled = carried_out(case, actions, day, now)
    settled |= {step for action in actions if action.kind == REPORTED for step in action.steps}
    plan = working.plan.model_copy(update={"actions": actions})
    seen = tuple(observations(day, since, now))
    return Situation(case, disruption, seen, Working(plan, since, frozenset(settled)))
