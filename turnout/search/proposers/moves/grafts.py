"""Moves that take over a part of another good plan."""

from dataclasses import replace

from turnout.arrays.day import BUS
from turnout.schedule.steps import ADD, StepRow
from turnout.search.draft import Draft
from turnout.search.proposers.moves.move import Start


def graft_trains(start: Start) -> Draft | None:
    """One train does as it does in the other plan, or those of a line or a period do."""
    space, other = start.space, start.other_plan().draft
    if not (calls := _where_they_differ(start.draft, other)):
        return None
    chosen, due = start.dice.choice(sorted(calls)), space.options.departures
    lines, how = space.index.railway.published.services["line"], start.dice.random()
    if how < 0.4:
        calls = {chosen}
    elif how < 0.65:
        calls = {c for c in calls if lines[space.train_of[c]] == lines[space.train_of[chosen]]}
    elif how < 0.9:
        is_before = start.chance(0.5)
        calls = {c for c in calls if c == chosen or (due[c] < due[chosen]) == is_before}
    return _with_trains_of(start, other, {space.train_of[call] for call in calls})


def mix(start: Start) -> Draft | None:
    """Half of the trains do as in the other plan. Gains that are far apart mostly add up."""
    other = start.other_plan().draft
    differ = {start.space.train_of[call] for call in _where_they_differ(start.draft, other)}
    trains = {train for train in sorted(differ) if start.chance(0.5)}
    return _with_trains_of(start, other, trains) if trains else None


def _where_they_differ(draft: Draft, other: Draft) -> set[int]:
    calls = {cut.end for cut in draft.cuts ^ other.cuts}
    return calls | {step.call for step in {*draft.steps} ^ {*other.steps} if step.do != ADD}


def _with_trains_of(start: Start, other: Draft, trains: set[int]) -> Draft:
    space, draft = start.space, start.draft

    def is_theirs(step: StepRow) -> bool:
        return step.do != ADD and space.train_of[step.call] in trains

    cuts = [cut for cut in draft.cuts if space.train_of[cut.end] not in trains]
    cuts += [cut for cut in other.cuts if space.train_of[cut.end] in trains]
    steps = *(o for o in draft.steps if not is_theirs(o)), *filter(is_theirs, other.steps)
    terms = {train: other.own_terms.get(train, other.terms) for train in sorted(trains)}
    return Draft(draft.terms, frozenset(cuts), steps, draft.own_terms | terms)


def graft_added(start: Start) -> Draft | None:
    """One of its added trains, or all its buses, or all its added trains."""
    draft, other = start.draft, start.other_plan().draft
    added = [step for step in other.steps if step.do == ADD and step not in draft.steps]
    if not added:
        return None
    chosen = start.dice.choice(added)
    if chosen.service != BUS and start.chance(0.5):
        return draft.plus(chosen)

    def is_alike(step: StepRow) -> bool:
        return step.do == ADD and (step.service == BUS) == (chosen.service == BUS)

    steps = *(o for o in draft.steps if not is_alike(o)), *filter(is_alike, other.steps)
    return replace(draft, steps=steps)
