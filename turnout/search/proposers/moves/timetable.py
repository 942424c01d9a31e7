"""Moves that choose which of a line's trains run, and when they set out."""

from dataclasses import replace

from turnout.model.clock import to_seconds
from turnout.schedule.steps import RETIME, StepRow
from turnout.scores.operator import MISSING
from turnout.search.crossings import Crossing
from turnout.search.draft import Cut, Draft, nearest_cut
from turnout.search.proposers.moves.move import Start
from turnout.troubles.fleet_cut import FleetCut


def exchange_trains(start: Start) -> Draft | None:
    """One of a cut's trains runs after all, and one near it in time does not."""
    space, made = start.space, start.tally.runs
    own = [each for each in space.crossings if isinstance(each.trouble, FleetCut)]
    gone = [each for each in own if made[each.first] == MISSING]
    if not gone:
        return None
    chosen = start.dice.choice(gone)
    running = [c for c in own if c.track == chosen.track and made[c.first] != MISSING]
    if not running:
        return None
    other = start.near(sorted(running, key=lambda each: abs(each.time - chosen.time)))
    # Those that the roster has left out stay out, or it would choose among all anew.
    changes: dict[Crossing, Cut | None] = {each: nearest_cut(each) for each in (*gone, other)}
    return start.draft.recut(changes | {chosen: None})


def shift_train(start: Start) -> Draft | None:
    """A whole train runs a few minutes later, or if a cut is about it, earlier."""
    space, draft = start.space, start.draft
    crossing = start.crossing()
    if not crossing or not space.options.is_open[crossing.first]:
        return None
    first, due = crossing.first, int(start.due["departure"][crossing.first])
    others = [s for s in draft.steps if s.do != RETIME or space.train_of[s.call] != crossing.train]
    old = next((s.time for s in draft.steps if (s.do, s.call) == (RETIME, first)), due)
    time = old + 60 * start.dice.choice((-1, 1)) * start.dice.choice((1, 2, 3, 5, 8))
    earliest, latest = due, due + to_seconds(space.index.case.settings.fleet.longest_shift_minutes)
    if isinstance(crossing.trouble, FleetCut):
        earliest, latest = max(2 * due - latest, crossing.start), min(latest, crossing.end - 1)
    if min(due, time) < space.rules.first_new_departure or not earliest <= time <= latest:
        return None
    return replace(draft, steps=(*others, *[StepRow(RETIME, first, time=time)] * (time != due)))
