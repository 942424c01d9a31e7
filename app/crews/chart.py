"""Duties as lanes: the published ones, and those that a plan changes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from app.shared.charts.lanes import Bar, Lane, Lanes
from turnout.model.case import Case
from turnout.model.clock import format_minute, to_seconds
from turnout.model.crew_terms import crew_terms
from turnout.model.duty import DRIVER, Duty, Leg, PlannedDuty, Work
from turnout.model.movement import Movement, as_published, planned_movement
from turnout.model.plan import Plan
from turnout.model.situation import Situation
from turnout.words import ADDED, Words, capitalised, train_number

_TO_SPARE = 120
_NEAR_THE_LIMIT = 15 * 60
_MARGIN = 20 * 60


def published_lanes(case: Case, duties: Sequence[Duty]) -> Lanes:
    drawer = _Drawer(case, Plan())
    start, end = min(duty.start for duty in duties), max(duty.end for duty in duties)
    return Lanes([drawer.published(duty) for duty in duties], start - _MARGIN, end + _MARGIN)


def plan_lanes(situation: Situation, plan: Plan) -> Lanes:
    """Those that change come first, then those that are only late, then the standbys still free."""
    case, drawer = situation.case, _Drawer(situation.case, plan)
    known, start = crew_terms(case).duty, situation.start
    listed = [(known[own.duty], own) for own in plan.duties if own.duty in known]
    ends = {d.id: max([d.end, *(leg.arrival or 0 for leg in own.legs)]) for d, own in listed}
    shown = [(duty, own) for duty, own in listed if ends[duty.id] >= start]
    if not shown:
        return Lanes([], start, start + 1)
    start = max(start - 3 * _MARGIN, min(duty.start for duty, _ in shown) - _MARGIN)
    end = max(ends.values()) + _MARGIN
    lanes = sorted((drawer.planned(*each) for each in shown), key=lambda lane: not lane.published)
    free = (d for d in case.duties if d.is_standby and d.id not in ends)
    lanes += (drawer.published(d) for d in free if d.start < end and d.end > situation.start)
    return Lanes(lanes, start, end, situation.now)


class _Drawer:
    def __init__(self, case: Case, plan: Plan) -> None:
        self._case, self._terms, self._words = case, crew_terms(case), Words.for_orders(case)
        self._services = {
            each.id: planned_movement(case, each) for each in plan.with_moves.services
        }

    def _on(self, name: str | None) -> Movement | None:
        train = self._case.train.get(name or "")
        return self._services.get(name or "") or (as_published(train) if train else None)

    def _bar(self, role: str, on: Movement | None, work: Work, is_new: bool = False) -> Bar:
        here, there = map(self._words.station, (work.origin, work.destination))
        way = f"{here} {format_minute(work.start)} to {there} {format_minute(work.end)}"
        what, label = role.replace("_", " "), role * (role in ("taxi", "break", "standby"))
        style = role if on else "taxi" if work.is_leg else "idle"
        if on:
            what = f"{role}s {self._words.service(on)}"
            label = (train_number(on.train) or on.train.line) if on.train else ADDED[on.kind]
        train = on.train.id if on and on.train else None
        text = f"{capitalised(what)}, {way}"
        return Bar(work.start, work.end, style + " new" * is_new, label, text, train)

    def _bars(self, duty: Duty) -> Iterator[Bar]:
        for work in duty.work:
            on = as_published(self._case.train[work.train]) if work.train else None
            yield self._bar(work.role, on, work)

    def _name(self, duty: Duty) -> str:
        return duty.id + f" ({duty.job})" * (duty.job != DRIVER)

    def published(self, duty: Duty) -> Lane:
        return Lane(self._name(duty), [*self._bars(duty)], self._words.station(duty.depot))

    def planned(self, duty: Duty, own: PlannedDuty) -> Lane:
        work = [self._work(leg) for leg in own.legs]
        usual = [_gist(each) for each in duty.legs]
        bars = [
            self._bar(leg.role, self._on(leg.service), each, _gist(each) not in usual)
            for leg, each in zip(own.legs, work, strict=True)
        ]
        was = [
            replace(bar, style="was", label="", text=f"As published: {bar.text}", train=None)
            for bar, each in zip(self._bars(duty), duty.work, strict=True)
            if (each.is_leg or each.role == "standby") and [*map(_gist, work)] != usual
        ]
        over = (work[-1].end - duty.due) // 60 if work else 0
        note = "out" if own.is_out else "standby" if duty.is_standby else "" if was else "late"
        note = ", ".join(filter(None, (note, f"+{over} min" * (over > 0))))
        return Lane(self._name(duty), bars, note, was, [*self._tight(duty, work)])

    def _work(self, leg: Leg) -> Work:
        on = self._on(leg.service)
        train = (on.train.id if on.train else on.id) if on else None
        return Work(
            leg.role, leg.origin, leg.destination, leg.departure or 0, leg.arrival or 0, train
        )

    def _tight(self, duty: Duty, work: Sequence[Work]) -> Iterator[tuple[int, str]]:
        """A change of trains, unless it is no tighter than as published; and the limits."""
        terms, change = self._terms, to_seconds(self._case.settings.crews.change_minutes)
        usual = {(a.train, b.train): b.start - a.end for a, b in pairwise(duty.legs)}
        rested = work[0].start if work and duty.is_standby else duty.start
        for a, b in pairwise(work):
            gap, where = b.start - a.end, self._words.station(b.origin)
            rested = b.start if gap >= terms.least_break(duty) else rested
            if b.train not in (None, a.train) and gap < min(
                change + _TO_SPARE, usual.get((a.train, b.train), 2**30)
            ):
                yield b.start, f"{gap // 60} min to change at {where}"
            if b.role == "drive" and b.end - rested > terms.longest_spell(duty) - _NEAR_THE_LIMIT:
                yield b.end, f"{(b.end - rested) // 60} min without a break"
        if work and (over := work[-1].end - duty.due) > max(0, terms.overtime - _NEAR_THE_LIMIT):
            yield work[-1].end, f"{over // 60} min of overtime"


def _gist(work: Work) -> tuple[object, ...]:
    return work.role if work.train else "taxi", work.train, work.origin, work.destination
