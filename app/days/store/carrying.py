"""What a network keeps when its trains come from somewhere else: a case, or a feed after a case."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace

from app.days.store.timetables import timetable_on
from app.networks.store.recipes import Draft, Ingredients, recipe_of
from app.networks.store.tables import TimetableRow
from app.shared.store.database import Store
from turnout.errors import InputError
from turnout.formats.assembly import Base
from turnout.formats.case_columns import DEMAND
from turnout.formats.cases import case_to_bytes
from turnout.formats.demand import Counts
from turnout.formats.edits import Edits
from turnout.formats.edits.contingency import stated_plans
from turnout.formats.edits.references import amended, resolved
from turnout.formats.edits.stated import stated
from turnout.formats.files import File
from turnout.formats.tables import table_bytes
from turnout.model.case import Case
from turnout.model.clock import format_time


def with_case(store: Store, newest: TimetableRow, case: Case, change: str) -> Draft:
    """What the case says anew becomes edits. The others, the counts and the feeds stay."""
    recipe, day = recipe_of(store, newest.id), newest
    if case.settings.date and recipe.feeds:
        with suppress(InputError):
            day = timetable_on(store, newest.network_id, case.settings.date)
    before, old = store.case(day.id), Ingredients.of(store, day).kept_up_with(store, recipe)
    plans = resolved(Edits.of(*stated_plans(old.base.case)), old.base.case)
    edits = amended(resolved(amended(plans, old.edits), case), stated(case, before))
    counts = old.counts
    if case.demand != before.demand and (own := _counts_in(case)):
        counts = own if recipe.feeds else None
    new = Ingredients(Base(case), case_to_bytes(case), None, counts, edits, recipe.feeds)
    whole = Draft(new, change)
    # If it differs in nothing but edits, they can be taken back like any others.
    edited = Draft(replace(old, counts=counts, edits=edits), change)
    return edited if edited.assembled.case == whole.assembled.case else whole


def with_feed(store: Store, newest: TimetableRow, parts: Ingredients) -> Ingredients:
    """A network that has had no feed keeps what its case says of track, units and passengers."""
    recipe = recipe_of(store, newest.id)
    parts = parts.kept_up_with(store, recipe)
    if recipe.feeds:
        return parts
    case = Ingredients.of(store, newest).base.case
    edits = amended(stated(case), parts.edits)
    return replace(parts, edits=edits, counts=parts.counts or _counts_in(case))


def _counts_in(case: Case) -> Counts | None:
    """By the stations' names, which last longer than their ids."""
    if case.demand_is_estimated or not case.demand:
        return None
    stations = case.network.stations
    namesakes = Counter(station.name for station in stations)
    name = {s.code: s.name if namesakes[s.name] == 1 else s.code for s in stations}
    rows = (
        (name[r.origin], name[r.destination], *map(format_time, (r.start, r.end)), r.passengers)
        for r in case.demand
    )
    return Counts(File("demand.csv", table_bytes(DEMAND.required, rows)))
