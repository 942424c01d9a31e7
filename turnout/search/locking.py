"""Keeps a search to the dispatcher's locks."""

from dataclasses import replace

from turnout.actions.standing import without
from turnout.compiled import Array
from turnout.schedule.steps import END, START, as_array, from_array
from turnout.search.carrying_on import cuts_in, draft_of, no_decision
from turnout.search.draft import Cut, Draft
from turnout.search.evaluation import Candidate, Evaluator
from turnout.search.space import SearchSpace


def keeps_locks(space: SearchSpace, steps: Array) -> bool:
    return not space.locked or space.locked.are_kept_by(from_array(steps))


def own_plan(evaluator: Evaluator) -> Candidate | None:
    """The plan that the dispatcher has asked to search on from."""
    space = evaluator.space
    if space.scheduler.situation.own_plan is None:
        return None
    draft = draft_of(space, space.own_steps, Draft(no_decision(space).terms))
    return evaluator.run("p0", draft, as_array(space.own_steps), hurry=False)


class Locking:
    """Mends drafts, as few that a move makes would keep the locks by chance."""

    def __init__(self, space: SearchSpace) -> None:
        self._space, locked = space, space.locked
        ends, starts = ({o.call for o in locked.steps if o.do == do} for do in (END, START))
        self._cuts = [
            (cut, cut.end in ends, cut.start in starts or cut.end in locked.cancelled)
            for cut in cuts_in(space, space.own_steps)
            if cut.end in ends or cut.start in starts
        ]
        """Those of the dispatcher's plan, and whether each end and each start is locked."""
        others = (step for step in locked.steps if step.do not in (END, START))
        self._steps = without(others, space.kept)

    def mended(self, draft: Draft) -> Draft:
        locked, cuts = self._space.locked, set(draft.cuts)
        if not locked:
            return draft
        for own, has_end, has_start in self._cuts:
            over = {cut for cut in cuts if cut.end <= own.start and own.end <= cut.start}
            end = own.end if has_end else min((cut.end for cut in over), default=own.end)
            start = own.start if has_start else max((cut.start for cut in over), default=own.start)
            cuts = cuts - over | {Cut(end, start) if end < start else own}
        steps = without(draft.steps, locked.banned(list(draft.steps)))
        steps += without(self._steps, steps)
        return replace(draft, cuts=frozenset(cuts), steps=tuple(steps))
