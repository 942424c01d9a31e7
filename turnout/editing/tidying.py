"""Drops the orders that a change has left with nothing to apply to."""

from collections.abc import Iterator
from itertools import groupby

from turnout.compiled import NONE
from turnout.schedule.scheduler import Scheduler
from turnout.schedule.steps import ADD, DIVERT, END, SKIP, START, STOP, StepRow


def applicable(scheduler: Scheduler, steps: list[StepRow]) -> list[StepRow]:
    """A trip that was to use a turned unit goes with the turn. A train looks for another unit."""
    index = scheduler.index
    train_of, kept = index.railway.train_of, list[StepRow]()
    # A failed train ends without an order.
    failures = {StepRow(END, call) for call in scheduler.arrays.failures["call"].tolist()}
    of_trains = sorted({o for o in steps if o.do != ADD} | failures, key=lambda o: (o.call, o))
    for train, own in groupby(of_trains, lambda step: int(train_of[step.call])):
        kept += _of_train(index.first_call[train], index.first_call[train + 1] - 1, list(own))
    kept = [step for step in kept if step not in failures]
    origins = set(index.first_call)
    units = {NONE} | {step.call for step in kept if step.do == END} - origins
    kept = [step if step.unit in units else step._replace(unit=NONE) for step in kept]
    kept = [o for o in kept if not (o.do == START and o.call in origins and o.unit == NONE)]
    return kept + [step for step in steps if step.do == ADD and step.unit in units]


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
    if step.do == DIVERT:
        return not any(o.do == END and step.call < o.call < step.rejoin for o in steps)
    return step.call > start if step.do in (SKIP, STOP) else step.do != START
