"""Trains that run joined get their orders together."""

from collections.abc import Iterable

from turnout.arrays.railway import Railway
from turnout.compiled import NONE
from turnout.schedule.steps import ADD, END, START, StepRow


def mirrored(railway: Railway, steps: Iterable[StepRow]) -> list[StepRow]:
    """These steps, and the same for any train that is joined to theirs where they apply."""
    own = list(steps)
    copies = [copy for step in own if step.do != ADD and (copy := _for_the_other(railway, step))]
    given = {step[:2] for step in own} if copies else set()
    return own + [copy for copy in dict.fromkeys(copies) if copy[:2] not in given]


def _for_the_other(railway: Railway, step: StepRow) -> StepRow | None:
    """A half that has yet to join, or has been parted as published, is a train of its own."""

    def arriving(call: int) -> int:
        twin = int(railway.twins[call - 1])
        return NONE if twin == NONE else twin + 1

    def is_first(call: int) -> bool:
        return bool(railway.published.services["first"][railway.train_of[call]] == call)

    leaves, came = int(railway.twins[step.call]), arriving(step.call)
    twin, rejoin = came if step.do == START else leaves, NONE
    if twin == NONE:
        return None
    if step.do == START:
        applies = railway.stations["turn"][railway.published.calls["station"][twin]]
    elif "rejoin" in step.meaning.needs:
        rejoin = arriving(step.rejoin)
        applies = rejoin - twin == step.rejoin - step.call
    else:
        is_cancelled = step.do == END and is_first(step.call) and is_first(twin)
        applies = came == leaves or is_cancelled or "time" in step.meaning.needs
    return step._replace(call=twin, rejoin=rejoin, unit=NONE) if applies else None
