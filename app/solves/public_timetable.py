"""The new public timetable of every line that is cut, as tables and as a file."""

from turnout.model.plan import Plan
from turnout.model.situation import Situation
from turnout.results import timetable


def sheets(situation: Situation, plan: Plan) -> list[timetable.Sheet]:
    cuts = situation.disruption.cuts
    return [sheet for cut in cuts for sheet in timetable.sheets(situation.case, cut, plan)]


def as_csv(situation: Situation, plan: Plan) -> bytes:
    """One table, under the heads of the first cut's."""
    first, *others = (timetable.as_csv(situation.case, c, plan) for c in situation.disruption.cuts)
    return first + b"".join(table.partition(b"\n")[2] for table in others)
