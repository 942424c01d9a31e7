"""Moves that bridge the trouble by road."""

from turnout.search.crossings import Crossing
from turnout.search.draft import Draft
from turnout.search.last_trains import parties_by_size, ways_home
from turnout.search.proposers.moves.move import Start
from turnout.search.proposers.road import is_a_gap
from turnout.search.replacements import with_replacements
from turnout.search.shuttles import INTERVALS, Basis, Shuttle, Way, way_for_a_bus, with_shuttle
from turnout.troubles.no_stop import NoStop

_BESIDE = 420
"""For so many seconds of a train's way, a bus may go on beside a line that is open."""


def add_shuttle(start: Start) -> Draft | None:
    """In place of any that ran there."""
    crossing, dice = start.crossing(), start.dice
    if crossing is None or start.space.rules.buses == 0:
        return None
    basis = Basis(start.draft, start.day, start.tally.runs, start.evaluator.scorer.journeys)
    if not crossing.is_passable and start.chance(0.1):
        return with_replacements(start.space, basis, crossing.restriction)
    # Beside a line that trains still use, a bus seldom pays.
    if not (is_a_gap(crossing) or start.chance(0.2)) or not (way := _way(start, crossing)):
        return None
    interval = 0 if start.chance(0.4) else 60 * dice.choice(INTERVALS)
    shuttle = Shuttle(way, interval, dice.choice((1, 2, 3, 5)), 60 * dice.randrange(60))
    shuttle = shuttle._replace(connects=not interval and start.chance(0.6))
    return with_shuttle(start.space, basis, crossing, shuttle)


def get_home(start: Start) -> Draft | None:
    """For some who would be left for the night, or need taxis."""
    if not len(start.evaluator.scorer.on_last_journeys):
        return None
    if not (stranded := start.evaluator.outcome(start.parent).scored.stranded):
        return None
    drafts = ways_home(start.space, start.draft, stranded, start.near(parties_by_size(stranded)))
    return start.dice.choice(drafts) if drafts else None


def _way(start: Start, crossing: Crossing) -> Way | None:
    """Across the closure, or across all that the train does not run."""
    cut = start.draft.cut_at(crossing)
    first, last = crossing.entry, crossing.exit
    if isinstance(crossing.trouble, NoStop) and first + 1 < last and start.chance(0.6):
        first, last = start.dice.choice(((first, first + 1), (first + 1, last)))
    if cut and start.chance(0.5):
        first = min(first, cut.end)
    due = start.space.options.departures
    if (
        start.chance(0.25)
        and due[crossing.entry] - due[end := start.near(crossing.ends)] <= _BESIDE
    ):
        first = end
    if start.chance(0.25) and due[resume := start.near(crossing.starts)] - due[last] <= _BESIDE:
        last = resume
    return way_for_a_bus(start.space, first, max(last, first + 1))
