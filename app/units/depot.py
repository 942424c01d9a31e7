"""What a plan asks of the depot: its orders, the spare units, and where the others end the day."""

from collections.abc import Iterator

from app.units.days import PlannedDay, planned_days
from turnout.model.case import Case
from turnout.model.clock import format_minute
from turnout.model.plan import Plan
from turnout.model.result import ScoredPlan, Wait
from turnout.model.rolling_stock import rolling_stock
from turnout.model.situation import Situation
from turnout.results.recipients import Subject, empty_moves, lines_for
from turnout.words import Words, in_sentences


def changes_units(order: Subject) -> bool:
    return not isinstance(order, Wait) and order.kind in (
        "change_units",
        "change_formation",
        "shorten",
    )


def has_a_sheet(situation: Situation, plan: ScoredPlan) -> bool:
    orders: list[Subject] = [*(a for a in plan.actions if not a.given), *plan.follow_ups]
    return (
        any(changes_units(order) or lines_for(order, empty_moves) for order in orders)
        or any(spares_called(situation, plan))
        or any(ends_of_day(situation.case, plan))
    )


def spares_called(situation: Situation, plan: Plan) -> list[tuple[int, str]]:
    """Those that are yet to go out, each with when it leaves."""
    return sorted(each for each in _spares(situation.case, plan) if each[0] >= (situation.now or 0))


def _spares(case: Case, plan: Plan) -> Iterator[tuple[int, str]]:
    words, spares = Words.for_orders(case), rolling_stock(case).spares
    for day in (day for day in planned_days(case, plan) if day.unit in spares and day.legs):
        trip, on = day.legs[0]
        what = words.service(on) if on else "an empty run"
        out = f"Have a spare unit ready at {words.station(trip.origin)} for {what}"
        yield trip.start, in_sentences([out, f"it {_ending(words, day)}"])


def ends_of_day(case: Case, plan: Plan) -> Iterator[str]:
    """Of the units that the railway has named, if they are due somewhere or end elsewhere."""
    words, named = Words.for_orders(case), rolling_stock(case).named
    for day in (day for day in planned_days(case, plan) if day.unit in named and day.change):
        assert day.published and day.change
        end, due = (
            day.legs[-1].trip.destination if day.legs else day.published.origin,
            day.published.due,
        )
        if day.change.has_failed:
            yield f"Unit {day.unit} has failed, and stands at {words.station(end)}"
        elif due or end != day.published.destination:
            usual = words.station(day.published.destination)
            said = (
                f"it is due at {usual} by {format_minute(due.time)}"
                if due
                else f"it was to end at {usual}"
            )
            yield in_sentences([f"Unit {day.unit} {_ending(words, day)}", said])


def _ending(words: Words, day: PlannedDay) -> str:
    if not day.legs:
        return "does not go out"
    trip, on = day.legs[-1]
    how = f"with {words.service(on)}" if on and not trip.is_empty else "empty"
    where = f"{words.station(trip.destination)} at {format_minute(trip.end)}"
    return f"ends the day at {where}" + f", coming {how}" * bool(day.published or day.legs[1:])
