"""Makes each action of a recommended plan earn its place."""

from collections.abc import Callable, Iterator

import numpy as np

from turnout.arrays.day import BUS, runs_of
from turnout.compiled import NONE
from turnout.schedule.layout import sorted_steps
from turnout.schedule.steps import ADD, END, HOLD, START, StepRow, as_array, from_array
from turnout.search.evaluation import Candidate, Evaluator
from turnout.search.locking import keeps_locks
from turnout.search.merits import Merits
from turnout.search.space import SearchSpace

_Measure = Callable[[Merits], float]


def prune(
    evaluator: Evaluator, candidate: Candidate, aim: _Measure, miss: _Measure, suffix: str
) -> Candidate:
    """Leaves out every action, hold and bus trip that the plan is no worse without."""
    name = candidate.id + suffix
    while True:
        for rest in map(as_array, _simpler(evaluator, candidate)):
            simpler = keeps_locks(evaluator.space, rest) and evaluator.run(
                name, candidate.draft, rest
            )
            if (
                simpler
                and miss(simpler.merits) <= miss(candidate.merits)
                and aim(simpler.merits) <= aim(candidate.merits)
                and _all_apply(evaluator, simpler)
            ):
                candidate = simpler
                break
        else:
            return candidate


def _simpler(evaluator: Evaluator, candidate: Candidate) -> Iterator[list[StepRow]]:
    steps = from_array(candidate.steps)
    decisions = evaluator.decisions(candidate.steps, evaluator.outcome(candidate).tally)
    for decision in decisions:
        if decision.kind == "withdraw":
            yield from_array(
                sorted_steps(
                    as_array(steps + decision.steps), evaluator.space.scheduler.routes.table
                )
            )
        else:
            yield _without(steps, decision.steps, evaluator.space)
    for decision in decisions:
        for item in (
            decision.items if len(decision.items) > 1 and decision.kind != "withdraw" else ()
        ):
            if item[0].do == HOLD or item[0].service == BUS:
                yield _without(steps, item, evaluator.space)


def _all_apply(evaluator: Evaluator, candidate: Candidate) -> bool:
    """An order that is no longer withdrawn can keep a train from where a new one awaits it."""
    day, steps = evaluator.outcome(candidate).day, candidate.steps
    made = day.calls["published"][np.append(runs_of(day), day.services["last"])]
    origins = evaluator.space.index.railway.published.services["first"]
    applies = np.isin(steps["call"], made) | (steps["do"] == ADD)
    applies |= (steps["do"] == END) & np.isin(steps["call"], origins)
    return not evaluator.space.standing.new(from_array(steps[~applies]))


def _without(steps: list[StepRow], part: list[StepRow], space: SearchSpace) -> list[StepRow]:
    """A train that no longer ends short has no need to start again."""
    rest = steps.copy()
    for step in part:
        rest.remove(step)
    ends = {step.call for step in rest if step.do == END}
    kept, ended, train_of = [], None, space.train_of
    failed = {train_of[call] for call in space.scheduler.arrays.failures["call"].tolist()}
    for step in rest:
        if step.do != START or train_of[step.call] in (ended, *failed):
            kept.append(step if step.unit in ends else step._replace(unit=NONE))
        if step.do in (END, START):
            ended = train_of[step.call] if step.do == END else None
    return kept
