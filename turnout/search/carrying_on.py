"""Drafts that start from the orders of an adopted plan, or of the dispatcher's own."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from turnout.actions.standing import without
from turnout.compiled import NONE
from turnout.resources.terms import ANY, BY_THUMB
from turnout.schedule.steps import ADD, END, RETIME, START, StepRow
from turnout.search.draft import Cut, Draft
from turnout.search.space import SearchSpace
from turnout.troubles.fleet_cut import FleetCut


def no_decision(space: SearchSpace) -> Draft:
    """As near as a draft comes to `hold`."""
    terms = BY_THUMB._replace(patience_at_origin=space.max_delay, carries=True)
    return as_ordered(space, Draft(terms))


def as_ordered(space: SearchSpace, draft: Draft) -> Draft:
    """With every order that stands. Of the draft's cuts, those of the trains that have none."""
    return draft_of(space, space.standing.in_force, draft) if space.standing.pending else draft


def draft_of(space: SearchSpace, steps: list[StepRow], draft: Draft) -> Draft:
    """These orders, laid over a draft."""
    cuts = frozenset(cuts_in(space, steps))
    trains = {space.train_of[cut.end] for cut in cuts}
    patient = draft.terms._replace(source=ANY, patience=space.max_delay, same_line=False)
    return replace(
        draft,
        cuts=cuts.union(cut for cut in draft.cuts if space.train_of[cut.end] not in trains),
        steps=tuple(o for o in without(steps, space.kept) if o.do not in (END, START)),
        own_terms=dict.fromkeys(trains, patient),
    )


def afresh(space: SearchSpace, draft: Draft) -> Draft:
    """Orders stand only for trains that have been cut already, or do not meet the closure, and for
    services that are added before it ends."""
    if not space.standing.pending:
        return draft
    ordered = as_ordered(space, draft)
    free = {
        c.train for c in space.crossings if c.restriction != NONE and not _is_cut(space, c.train)
    }
    # Which of a cut's trains run has been chosen, and stays.
    thinned = {c.first for c in space.crossings if isinstance(c.trouble, FleetCut)}
    free -= {space.train_of[cut.end] for cut in ordered.cuts if cut.end in thinned}
    cuts = {cut for cut in ordered.cuts if space.train_of[cut.end] not in free}
    cuts |= {cut for cut in draft.cuts if space.train_of[cut.end] in free}
    end = space.scheduler.situation.trouble_ends
    steps = (s for s in ordered.steps if s.do == RETIME or (s.do == ADD and s.time < end))
    return replace(ordered, cuts=frozenset(cuts), steps=tuple(steps))


def cancelled(space: SearchSpace, draft: Draft, trains: list[int]) -> Draft:
    """These trains run no further than they must."""
    cuts = set(draft.cuts)
    for train in trains:
        last = space.index.first_call[train + 1] - 1
        if ends := space.options.ends(train, last - 1):
            cuts = {cut for cut in cuts if space.train_of[cut.end] != train}
            cuts.add(Cut(ends[-1], last))
        else:  # It may have been ended already, and be due to start again further on.
            cuts = {Cut(cut.end, last) if space.train_of[cut.end] == train else cut for cut in cuts}
    return replace(draft, cuts=frozenset(cuts))


def _is_cut(space: SearchSpace, train: int) -> bool:
    return any(o.do in (END, START) and space.train_of[o.call] == train for o in space.kept)


def cuts_in(space: SearchSpace, steps: list[StepRow]) -> Iterator[Cut]:
    own = [step for step in steps if step.do in (END, START)]
    failures = [StepRow(END, call) for call in space.scheduler.arrays.failures["call"].tolist()]
    named = {space.train_of[step.call] for step in own}
    own += [end for end in failures if space.train_of[end.call] in named and end not in own]
    own.sort(key=lambda step: (step.call, step.do))
    for step, following in pairwise([*own, StepRow(END)]):
        if step.do == END:
            train = space.train_of[step.call]
            goes_on = following.do == START and space.train_of[following.call] == train
            yield Cut(
                step.call, following.call if goes_on else space.index.first_call[train + 1] - 1
            )
