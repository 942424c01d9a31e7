"""Moves that change how units are found, or take something back."""

from dataclasses import replace

from turnout.arrays.day import BUS
from turnout.compiled import NONE
from turnout.resources.terms import ANY, SPARE, TURNED, Terms
from turnout.schedule.steps import END, START
from turnout.search.draft import Draft
from turnout.search.proposers.moves.move import Start


def change_terms(start: Start) -> Draft | None:
    own = {} if start.chance(0.3) else start.draft.own_terms
    return replace(start.draft, terms=_other(start, start.draft.terms), own_terms=own)


def change_own_terms(start: Start) -> Draft | None:
    """For one train that is cut, or for its line from that side."""
    space, draft = start.space, start.draft
    steps = start.parent.steps
    cut = steps["call"][(steps["do"] == END) | (steps["do"] == START)].tolist()
    if not cut:
        return None
    trains = [space.train_of[start.dice.choice(cut)]]
    if start.chance(0.4) and (crossing := start.crossing()):
        trains = [other.train for other in space.alike(crossing)]
    terms = _other(start, draft.own_terms.get(trains[0], draft.terms))
    return replace(draft, own_terms=draft.own_terms | dict.fromkeys(trains, terms))


def undo(start: Start) -> Draft | None:
    """Takes back one cut, hold, detour or added train. A shuttle goes only as a whole."""
    draft = start.draft
    if draft.steps and (not draft.cuts or start.chance(0.7)):
        number = start.dice.randrange(len(draft.steps))
        if draft.steps[number].service == BUS:
            return None
        return replace(draft, steps=draft.steps[:number] + draft.steps[number + 1 :])
    if not draft.cuts:
        return None
    return replace(draft, cuts=draft.cuts - {start.dice.choice(sorted(draft.cuts))})


def undo_decision(start: Start) -> Draft | None:
    """Takes back all that one decision holds."""
    decisions = start.evaluator.decisions(start.parent.steps, start.tally)
    if not decisions:
        return None
    space, draft = start.space, start.draft
    decision = start.dice.choice(decisions)
    # The train whose remainder a turn forms is cut by another decision, on the other side.
    undone = decision.steps if start.chance(0.5) else [item[0] for item in decision.items]
    trains = {space.train_of[step.call] for step in undone if step.do in (END, START)}
    unpaired = {step._replace(unit=NONE) for step in undone}
    return replace(
        draft,
        cuts=frozenset(cut for cut in draft.cuts if space.train_of[cut.end] not in trains),
        steps=tuple(step for step in draft.steps if step not in unpaired),
    )


def _other(start: Start, terms: Terms) -> Terms:
    dice, most = start.dice, start.space.max_delay
    wait = min(most, 60 * dice.choice((0, 2, 5, 10, 15, 20, 30, 45)))
    return dice.choice(
        (
            terms._replace(patience=wait),
            terms._replace(patience=wait),
            terms._replace(patience_at_origin=wait),
            terms._replace(source=dice.choice((TURNED, SPARE, ANY))),
            terms._replace(same_line=not terms.same_line),
            terms._replace(stand=wait),
            terms._replace(carries=not terms.carries),
        )
    )
