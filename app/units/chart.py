"""Units as lanes: the published rotations, and those that a plan changes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from app.shared.charts.lanes import Bar, Lane, Lanes
from app.units.days import Leg, PlannedDay, legs_of, planned_days
from turnout.model.case import Case
from turnout.model.clock import format_minute
from turnout.model.plan import Plan
from turnout.model.rolling_stock import coupled, rolling_stock
from turnout.model.rotation import Rotation
from turnout.model.situation import Situation
from turnout.words import Words, capitalised, count, train_number

_TO_SPARE = 120
_NEAR_THE_LIMIT = 15 * 60
_MARGIN = 20 * 60
_FOR_MOVES = 3 * 3600
"""So far beyond the window, the chart goes on for a move."""


def published_lanes(case: Case, rotations: Sequence[Rotation]) -> Lanes:
    drawer = _Drawer(case, Plan())
    start, end = min(r.trips[0].start for r in rotations), max(r.trips[-1].end for r in rotations)
    return Lanes([drawer.published(own) for own in rotations], start - _MARGIN, end + _MARGIN)


def plan_lanes(situation: Situation, plan: Plan) -> Lanes:
    """Those that change, the earliest first; then those that are only late, if that is tight."""
    drawer = _Drawer(situation.case, plan)
    days = [] if plan.rotations is None else planned_days(situation.case, plan)
    drawn = [(day, drawer.planned(day)) for day in days]
    lanes = [lane for day, lane in sorted(drawn, key=_first_change) if day.change or lane.tight]
    bars = [bar for lane in lanes for bar in (*lane.bars, *lane.published)]
    if not bars:
        return Lanes(lanes, situation.start, situation.start + 1)
    until = min(situation.until, max(bar.end for bar in bars))
    moved = (move.calls[-1].arrival or 0 for move in plan.moves)
    end = max([until, *(time for time in moved if time <= until + _FOR_MOVES)]) + _MARGIN
    start = min(max(situation.start - 2 * _MARGIN, min(b.start for b in bars) - _MARGIN), until)

    def within(own: Sequence[Bar]) -> list[Bar]:
        return [bar for bar in own if bar.end > start and bar.start < end]

    shown = [
        replace(
            lane,
            bars=within(lane.bars),
            published=within(lane.published),
            tight=[
                (min(time, end - _MARGIN // 2), text) for time, text in lane.tight if time > start
            ],
        )
        for lane in lanes
    ]
    return Lanes(shown, start, end, situation.now)


def _first_change(drawn: tuple[PlannedDay, Lane]) -> tuple[bool, int]:
    day, lane = drawn
    own, usual = ({leg.trip[:3] for leg in day.legs}, day.published.trips if day.published else ())
    times = [trip.start for trip in usual if trip[:3] not in own]
    return not day.change, min(
        [*times, *(b.start for b in lane.bars if "new" in b.style)], default=0
    )


class _Drawer:
    def __init__(self, case: Case, plan: Plan) -> None:
        self._case, self._stock, self._words = case, rolling_stock(case), Words.for_orders(case)
        self._units = {each.service: each.units for each in plan.formations}

    def _bar(self, leg: Leg, is_new: bool = False) -> Bar:
        trip, on = leg
        here, there = map(self._words.station, (trip.origin, trip.destination))
        text = f"{capitalised(self._words.service(on)) if on else 'Empty'}, {here} "
        text += f"{format_minute(trip.start)} to {there} {format_minute(trip.end)}"
        train = on.train if on else None
        label = (
            (train_number(train) or train.line) if train else "empty" if trip.is_empty else "extra"
        )
        usual = coupled(self._case).get(trip.id, 1)
        if max(usual, units := self._units.get(on.id if on else "", usual)) > 1:
            text += f", with {count(units, 'unit')}" + f" in place of {usual}" * (units != usual)
            label += f" ×{units}"
        label += f" → {there}"
        style = ("ride" if trip.is_empty else "drive") + " new" * is_new
        return Bar(trip.start, trip.end, style, label, text, train.id if train else None)

    def published(self, own: Rotation) -> Lane:
        bars = [self._bar(leg) for leg in legs_of(self._case, own.trips)]
        due = f"due {format_minute(own.due.time)}" if own.due else ""
        note = ", ".join(filter(None, ("guess" * (own.source == "guessed"), due, own.unit_type)))
        return Lane(own.unit, bars, note)

    def planned(self, day: PlannedDay) -> Lane:
        trips = day.published.trips if day.published else ()
        usual = {trip[:3] for trip in trips}
        bars = [self._bar(leg, leg.trip[:3] not in usual) for leg in day.legs]
        was = [
            replace(bar, style="was", label="", text=f"As published: {bar.text}", train=None)
            for bar in map(self._bar, legs_of(self._case, trips if day.change else ()))
        ]
        name = "To find" if day.change and day.change.is_missing else day.unit
        return Lane(name, bars, self._note(day), was, [*self._tight(day)])

    def _note(self, day: PlannedDay) -> str:
        if day.change is None:
            return "late"
        if day.change.has_failed or day.change.is_missing:
            return "failed" * day.change.has_failed
        if not day.legs:
            return "stays"
        end = day.legs[-1].trip.destination
        return f"ends at {self._words.station(end)}" * (end != self._stock.home(day.unit))

    def _tight(self, day: PlannedDay) -> Iterator[tuple[int, str]]:
        """A turn, unless it is no tighter than as published; and the time that it is due."""
        least, trips = self._case.settings.operations.turn, [leg.trip for leg in day.legs]
        for a, b in pairwise(trips):
            gap, usual = b.start - a.end, self._stock.quickest_turn.get(a.id, 2**30)
            if 0 <= gap < min(least + _TO_SPARE, usual):
                yield b.start, f"{gap // 60} min to turn at {self._words.station(b.origin)}"
        due = day.published.due if day.published else None
        if (
            due
            and trips
            and (trips[-1].destination != due.station or trips[-1].end > due.time - _NEAR_THE_LIMIT)
        ):
            where = self._words.station(due.station)
            yield trips[-1].end, f"Due at {where} by {format_minute(due.time)}"
