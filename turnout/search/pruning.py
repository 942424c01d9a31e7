"""Makes each action of a recommended plan earn its place."""

from collections.abc import Callable, Iterator
from itertools import takewhile

from turnout.actions.standing import without
from turnout.actions.tidying import applicable, left_out
from turnout.actions.withdraw import WITHDRAW
from turnout.schedule.layout import sorted_steps
from turnout.schedule.steps import StepRow, as_array, from_array
from turnout.search.evaluation import Candidate, Evaluator
from turnout.search.locking import keeps_locks
from turnout.search.merits import Aim


def prune(
    evaluator: Evaluator,
    candidate: Candidate,
    aim: Aim,
    miss: Aim,
    suffix: str,
    has_time: Callable[[], bool],
) -> Candidate:
    """Leaves out every action and hold that the plan is no worse without."""
    name, space = candidate.id + suffix, evaluator.space
    while True:
        for rest in takewhile(lambda _: has_time(), _simpler(evaluator, candidate)):
            steps = sorted_steps(
                as_array(rest + without(space.kept, rest)), space.scheduler.routes.table
            )
            simpler = keeps_locks(space, steps) and evaluator.run(name, candidate.draft, steps)
            if (
                simpler
                and miss(simpler.merits) <= miss(candidate.merits)
                and aim(simpler.merits) <= aim(candidate.merits)
                and steps.tobytes() != candidate.steps.tobytes()
                and simpler.merits.decisions <= candidate.merits.decisions
            ):
                candidate = simpler
                break
        else:
            return candidate


def _simpler(evaluator: Evaluator, candidate: Candidate) -> Iterator[list[StepRow]]:
    steps, scheduler = from_array(candidate.steps), evaluator.space.scheduler
    decisions = evaluator.decisions(candidate.steps, evaluator.outcome(candidate).tally)
    for decision in decisions:
        if decision.type is not WITHDRAW:
            yield left_out(scheduler, steps, decision.steps)
        elif not set(decision.steps).isdisjoint(evaluator.space.standing.lapsed):
            continue
        # An order that is no longer withdrawn must not keep a train from where a new one awaits it.
        elif not without(whole := steps + decision.steps, applicable(scheduler, whole)):
            yield whole
    for decision in decisions:
        if len(decision.items) > 1 and decision.type.effort_per_time:
            yield from (left_out(scheduler, steps, item) for item in decision.items)
