"""Chooses among plans that are scored in full, by the user's wishes and the risk of an overrun."""

from turnout.model.locks import Locks
from turnout.model.result import Label, ScoredPlan, Search
from turnout.results.other_ends import OtherEnds
from turnout.results.reasons import LEAST
from turnout.search.evaluation import TimedPlan
from turnout.search.merits import Merits
from turnout.search.recommend import least, recommend
from turnout.search.task import Task
from turnout.tuning import WEIGHING

Briefed = tuple[TimedPlan, ScoredPlan]


def choose(shortlist: list[Briefed], task: Task) -> dict[Label, Briefed]:
    """The plan for a score that is put first leads, and Balanced follows if it is clearly so."""
    merits = [_exact(*each) for each in shortlist]
    numbers = recommend(merits, task.scale)
    if task.budget.first:
        first, balanced = least(merits, task.scale, task.put_first), numbers["Balanced"]
        numbers = {LEAST[task.budget.first]: first}
        if (
            task.scale.balanced(merits[first]) - task.scale.balanced(merits[balanced])
            > WEIGHING.clearly_more_balanced
        ):
            numbers["Balanced"] = balanced
    return {label: shortlist[number] for label, number in numbers.items()}


def no_worse_than(
    picks: dict[Label, Briefed], shortlist: list[Briefed], baselines: list[Briefed], task: Task
) -> dict[Label, Briefed]:
    """A baseline, or the next best plan, takes Balanced's place if that costs more than it buys."""
    if task.budget.first:
        return picks
    own = _exact(*picks["Balanced"])
    better = [each for each in baselines if task.scale.puts_to_shame(_exact(*each), own)]
    if not better:
        return picks
    best = min(better, key=lambda each: task.scale.balanced(_exact(*each)))
    others = {each[1].id: each for each in (*shortlist, *picks.values())}.values()
    return choose([best, *(each for each in others if not _is_worse(each, best, task))], task)


def _is_worse(plan: Briefed, baseline: Briefed, task: Task) -> bool:
    return task.scale.puts_to_shame(_exact(*baseline), _exact(*plan))


def at_risk(plans: list[Briefed], ends: OtherEnds, chance: float) -> list[Briefed]:
    """One that cannot be planned again at all is taken to fare as badly as the worst."""
    distinct = list({plan.id: (timed_plan, plan) for timed_plan, plan in plans}.values())
    overruns = [ends.overrun(plan) for _, plan in distinct]
    worst = max((each.passenger_minutes for each in overruns if each), default=0)
    found = []
    for (timed_plan, plan), overrun in zip(distinct, overruns, strict=True):
        merits = timed_plan.merits._replace(
            risk=chance * (overrun.passenger_minutes if overrun else worst)
        )
        found.append(
            (timed_plan._replace(merits=merits), plan.model_copy(update={"overrun": overrun}))
        )
    return found


def as_baseline(plan: ScoredPlan, name: str, *, on_front: bool) -> ScoredPlan:
    """What would be done unaided lacks the steps that the dispatcher has locked."""
    locks = Locks(bans=plan.locks.bans)
    return plan.model_copy(update={"id": name, "on_front": on_front, "locks": locks})


def competes(timed_plan: TimedPlan, plan: ScoredPlan, search: Search) -> bool:
    return not timed_plan.merits.minutes_too_late and keeps_bounds(plan, search)


def keeps_bounds(plan: ScoredPlan, search: Search) -> bool:
    return all(getattr(plan.scores, score) <= most for score, most in search.bounds.items())


def _exact(timed_plan: TimedPlan, plan: ScoredPlan) -> Merits:
    return timed_plan.merits._replace(
        passenger_minutes=plan.scores.passenger_minutes,
        stranded=plan.figures.stranded,
        decisions=plan.scores.decisions or 0,
    )
