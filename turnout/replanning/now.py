"""The present: what has run, and what has been ordered.

If a report, a refusal or live data contradicts the working plan, that is timed again from the
contradiction on. Should that leave trains stuck, each report holds from its train's next call
instead. Live data does not move a train forward while the working plan still holds it.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from types import MappingProxyType

from turnout.actions.standing import Standing
from turnout.errors import InputError
from turnout.model.case import Case
from turnout.model.locks import Locks
from turnout.model.plan import Plan
from turnout.model.result import ScoredPlan
from turnout.model.situation import Situation, Working
from turnout.prepared import journeys_of
from turnout.replanning.lapses import with_lapses
from turnout.replanning.late_reports import LateReports
from turnout.replanning.moves import with_moves_ordered
from turnout.replanning.refusals import Refusal
from turnout.replanning.replay import Replay
from turnout.schedule.scheduler import Scheduler
from turnout.schedule.steps import as_array
from turnout.troubles.delay import Delay
from turnout.troubles.disruption import Disruption

NOTICE = 3600
"""Trouble that is all known in advance is planned for as from so long before it."""


def present(
    case: Case,
    disruption: Disruption,
    *,
    working: Working | None = None,
    late: Sequence[Delay] = (),
    cancelled: Sequence[str] = (),
    skipped: Mapping[str, Sequence[int]] = MappingProxyType({}),
    left: Mapping[str, int] = MappingProxyType({}),
    refusals: Sequence[Refusal] = (),
    catch_up: bool = True,
) -> Situation:
    """Trains are taken to have run to the working plan until `now`, but for what is reported.

    `disruption` holds all the trouble, old and new. From live data come `late`, `cancelled`,
    `skipped` (by train, the positions that it does not serve) and `left` (the last that it has
    left). Without `catch_up`, no restriction is taken to have held up a train before `now`.
    """
    # Where two reports disagree, the failed train is on the track whatever the other says.
    told = (c for c in disruption.cancellations if not any(map(c.contradicts, disruption.failures)))
    disruption = replace(disruption, cancellations=tuple(told))
    if disruption.cancellations and disruption.now is None:
        disruption = replace(disruption, now=_in_good_time(case, disruption))
    now = disruption.now
    # An edit may have left a cut with no train of ours to be about.
    disruption = replace(disruption, cuts=tuple(c for c in disruption.cuts if c.trains(case)))
    bans = [ban for refusal in refusals for ban in refusal.bans]
    plan = adopted = working.plan if working else Plan()
    if working and plan.moves:
        plan = with_moves_ordered(plan, Situation(case, disruption), bans)
        working = replace(working, plan=plan)
    if isinstance(plan, ScoredPlan):
        bans, left = [*plan.locks.bans, *bans], {**plan.passed, **left}
    locks = Locks(bans=tuple(dict.fromkeys(bans)))
    failed = {failure.train for failure in disruption.failures if not failure.is_at_origin}
    cancelled = [train for train in dict.fromkeys(cancelled) if train not in failed]
    skipped = {train: own for train, own in skipped.items() if own and train not in failed}
    reports = LateReports(case, disruption, plan, left) if catch_up and now is not None else None
    has_facts = cancelled or skipped or disruption.cancellations
    if not (working or has_facts or (reports and reports.first is not None)):
        disruption = replace(disruption, delays=(*disruption.delays, *late))
        passed = reports.passed if reports else {}
        return Situation(case, disruption, locks=locks, passed=passed, catches_up=catch_up)
    if now is None:
        raise InputError("Give the time now: a plan has been adopted, or live data is used.")
    replay = Replay(case, disruption, working or Working(plan, now), late)
    found = replay.situation(cancelled, skipped, refusals, reports)
    if found.working and working:
        found = replace(found, working=replace(found.working, adopted=working.adopted or adopted))
    return with_lapses(replace(found, locks=locks), refusals)


def _in_good_time(case: Case, disruption: Disruption) -> int:
    """Facts are kept with the working plan, which needs a present."""
    return max(0, min(each.begins(case) for each in disruption.troubles) - NOTICE)


def caught_up(situation: Situation) -> Situation:
    """As `present` would have it, for one that was made of a case and a disruption alone."""
    if situation.working or situation.observed or not situation.catches_up:
        return situation
    found = present(situation.case, situation.disruption, left=situation.passed)
    if found.working is None and not situation.disruption.cancellations:
        return situation
    return replace(found, locks=situation.locks, own_plan=situation.own_plan)


def carried_on(situation: Situation) -> Plan | None:
    """The timetable if nothing more is decided. None if trains are then stuck."""
    situation = caught_up(situation)
    scheduler = Scheduler(situation, journeys_of(situation.case).index)
    day = scheduler.run(as_array(Standing(scheduler).in_force))
    return None if day is None else scheduler.plan(day, situation.in_force)
