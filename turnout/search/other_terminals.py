"""Drafts in which trains use another terminal, both ways."""

from collections.abc import Iterable

from turnout.compiled import NONE
from turnout.resources.terminals import starts_at, terminal_of
from turnout.schedule.steps import StepRow, from_array
from turnout.search.crossings import Crossing
from turnout.search.draft import Draft
from turnout.search.space import SearchSpace


def terminals_for(space: SearchSpace, crossings: Iterable[Crossing]) -> list[str]:
    """Those that any of these trains could use. The one that is open to most comes first."""
    own = [terminal_of(space.scheduler, step) for c in crossings for step in space.elsewhere(c)]
    return sorted(filter(None, dict.fromkeys(own)), key=own.count, reverse=True)


def sent_to(space: SearchSpace, draft: Draft, crossings: Iterable[Crossing], code: str) -> Draft:
    """Each of these trains that can ends at that terminal, or starts from it."""
    steps = _steps(space, crossings, code)
    return draft.recut(dict.fromkeys(steps)).plus(*steps.values())


def with_last_returns(space: SearchSpace, draft: Draft, code: str) -> Draft:
    """The units that are still there when the line reopens work the first trains after that."""
    later = [c for c in space.crossings if not c.is_hit and not draft.cut_at(c)]
    starts = [c for c, s in _steps(space, later, code).items() if starts_at(space.scheduler, s)]
    if not starts:
        return draft
    whole = from_array(space.steps(sent_to(space, draft, starts, code)))
    formed = {step.call for step in whole if step.unit != NONE and starts_at(space.scheduler, step)}
    return sent_to(space, draft, [c for c in starts if c.first in formed], code)


def _steps(space: SearchSpace, crossings: Iterable[Crossing], code: str) -> dict[Crossing, StepRow]:
    found: dict[Crossing, StepRow] = {}
    for crossing in crossings:
        for step in space.elsewhere(crossing):
            if terminal_of(space.scheduler, step) == code:
                found.setdefault(crossing, step)
    return found
