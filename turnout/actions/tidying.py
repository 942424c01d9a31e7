"""Takes steps out of a plan, and with them those that are left with nothing to apply to."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from turnout.actions.standing import without
from turnout.compiled import NONE
from turnout.resources.joins import mirrored
from turnout.resources.terminals import ends_at, replaced_calls
from turnout.schedule.scheduler import Scheduler
from turnout.schedule.steps import ADD, CHANGES_OF_STOP, DIVERT, END, START, StepRow


def left_out(scheduler: Scheduler, steps: list[StepRow], gone: Iterable[StepRow]) -> list[StepRow]:
    """What goes for a train, goes for one that is joined to it there."""
    gone = list(gone)
    twins = {step[:2] for step in mirrored(scheduler.index.railway, gone)[len(gone) :]}
    return applicable(scheduler, [step for step in without(steps, gone) if step[:2] not in twins])


def applicable(scheduler: Scheduler, steps: list[StepRow]) -> list[StepRow]:
    """A trip that was to use a turned unit goes with the turn. A train looks for another unit."""
    index = scheduler.index
    train_of, kept = index.railway.train_of, list[StepRow]()
    # A failed train ends without an order.
    failures = {StepRow(END, call) for call in scheduler.arrays.failures["call"].tolist()}
    # A train that is to end and start again at one call just runs on.
    both = {s.call for s in steps if s.do == START} & {s.call for s in steps if s.do == END}
    both -= {failure.call for failure in failures}
    steps = [step for step in steps if step.do not in (END, START) or step.call not in both]
    latest = {step[:2]: step for step in (*steps, *failures) if step.do != ADD}
    of_trains = sorted(latest.values(), key=lambda step: (step.call, step.do))
    for train, own in groupby(of_trains, lambda step: int(train_of[step.call])):
        kept += _of_train(index.first_call[train], index.first_call[train + 1] - 1, list(own))
    kept = _on_their_ways(scheduler, [step for step in kept if step not in failures])
    origins = set(index.first_call)
    units = {NONE} | {step.call for step in kept if step.do == END} - origins
    units |= {step.rejoin for step in kept if ends_at(scheduler, step)}
    kept = [step if step.unit in units else step._replace(unit=NONE) for step in kept]
    kept = [o for o in kept if not (o.do == START and o.call in origins and o.unit == NONE)]
    return kept + [step for step in steps if step.do == ADD and step.unit in units]


def _on_their_ways(scheduler: Scheduler, steps: list[StepRow]) -> list[StepRow]:
    """Without those for the calls that another terminal takes the place of."""
    for own in [step for step in steps if step.do == DIVERT]:
        if own in steps and (calls := replaced_calls(scheduler, own)):
            steps = [step for step in steps if step == own or step.call not in calls]
    return steps


def _of_train(first: int, last: int, steps: list[StepRow]) -> Iterator[StepRow]:
    start: int | None = first
    for step in steps:
        if step.call == last:
            return
        if step.do == START and (start is None or step.call == first):
            start = step.call
            yield step
        elif start is not None and _applies(step, start, first, steps):
            start = None if step.do == END else start
            yield step


def _applies(step: StepRow, start: int, first: int, steps: list[StepRow]) -> bool:
    """To a train that has been running since `start`."""
    if step.do == END:
        return step.call > start or step.call == first
    if "rejoin" in step.meaning.needs:
        return not any(o.do == END and step.call < o.call < step.rejoin for o in steps)
    return step.call > start if step.do in CHANGES_OF_STOP else step.do != START
