"""What a time-space diagram shows, and over which period."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from turnout.formats.carrying import hours_of
from turnout.model.case import Case
from turnout.model.plan import Plan
from turnout.model.result import Finding, ScoredPlan, Wait
from turnout.model.situation import Situation
from turnout.troubles.disruption import Disruption

_MINUTE, _HOUR = 60, 3600


@dataclass(frozen=True)
class Scene:
    """What is drawn, the period in view at first, and how far one can pan from it."""

    case: Case
    view: tuple[int, int]
    limits: tuple[int, int]
    plan: Plan = field(default_factory=Plan)
    disruption: Disruption = field(default_factory=Disruption)
    loads: Mapping[str, Sequence[int]] = field(default_factory=dict)
    trapped: Sequence[Wait] = ()
    unaided: Plan | None = None
    """For delays, the plan with no decision: how far they would spread."""
    violations: Sequence[Finding] = ()


def plan_scene(situation: Situation, plan: ScoredPlan, unaided: ScoredPlan | None = None) -> Scene:
    """The view does not depend on the plan, so that all those of a disruption line up."""
    disruption, start = situation.disruption, situation.start
    end = _end_of_first_spell(situation)
    if unaided and unaided.figures.back_to_normal:
        end = max(end, min(unaided.figures.back_to_normal + 10 * _MINUTE, situation.until))
    if disruption.troubles == disruption.cuts:
        start = max(start, min((cut.start for cut in disruption.cuts), default=start))
    # Works that go on for days are shown for as long as this day's trains run.
    first, last_in = hours_of(situation.case)
    end = min(end, max(last_in, start) + 2 * _HOUR)
    view = max(start - 20 * _MINUTE, 0 if start else first - 20 * _MINUTE, 0), end
    ends = (restriction.end for restriction in disruption.restrictions)
    last = max(situation.until, plan.figures.back_to_normal or 0, *ends)
    last = max(end, min(last, last_in + 12 * _HOUR))
    limits = max(start - _HOUR, 0), last + _HOUR
    shown = plan.loads, plan.trapped, unaided, plan.violations
    return Scene(situation.case, view, limits, plan, disruption, *shown)


def _end_of_first_spell(situation: Situation) -> int:
    """Tonight's works must not squeeze this morning's incident into a corner."""
    disruption, end = situation.disruption, situation.start + 45 * _MINUTE
    periods = [(each.start, each.end + 45 * _MINUTE) for each in disruption.restrictions]
    for cut in disruption.cuts:
        periods += ((cut.start, t.arrival + 10 * _MINUTE) for t in cut.trains(situation.case))
    for each in disruption.of_crews:
        periods.append((each.start, each.planned_until(situation.case, each.start) - 2 * _HOUR))
    to_come = sorted(period for period in periods if period[1] > situation.start)
    for number, (first, last) in enumerate(to_come):
        if first <= end + _HOUR or not (number or disruption.delays):
            end = max(end, last)
    return end


def published_scene(case: Case, start: int) -> Scene:
    return Scene(case, (start, start + 2 * _HOUR), (max(start - _HOUR, 0), start + 4 * _HOUR))
