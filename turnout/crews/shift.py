"""One duty on a timed day: what it has done, what it may still do, and what that costs."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from turnout.crews.day import CrewDay, Link
from turnout.crews.orders_in_force import Booked
from turnout.crews.trips import Stretch
from turnout.model.duty import Duty
from turnout.tuning import CREWING

Route = tuple[Stretch, ...]
"""The pieces that a duty is still to drive, in order."""


class Limits(NamedTuple):
    """What trouble and refusals add to a duty's rules."""

    absences: Sequence[tuple[int, float]] = ()
    only: Sequence[Booked] | None = None
    """If it has refused other work, its published legs."""


class Shift:
    def __init__(self, duty: Duty, booked: Sequence[Booked], day: CrewDay, limits: Limits) -> None:
        terms = day.terms
        self.duty, self._limits, self.school = duty, limits, terms.school(duty)
        self.least_break, self._spell = terms.least_break(duty), terms.longest_spell(duty)
        self.latest = duty.due + terms.overtime
        self._told, self._absences = day.published.told, limits.absences
        self._busy = [(w.start, w.end) for w in duty.work if w.role == "other"]
        self.done: list[Stretch] = []
        self.at = Stretch(None, duty.depot, duty.depot, duty.ready, duty.ready)
        """Its last leg before now, or where it stands ready."""
        self.rested = duty.start
        """The end of its last break."""
        to_come = self._live_through(booked, day)
        self._aboard = self.at.trip if self.at.role == "drive" else None
        self.is_gone = self._wait_for_the_crew(day, is_called=bool(booked))
        """It has nobody, or has signed off."""
        self.own: Route = tuple(each for each in to_come if isinstance(each, Stretch))
        self._keys = {piece.key for piece in self.own}
        self._fee = CREWING.standby if duty.is_standby and not booked else CREWING.duty
        self._as_booked = self._kept(to_come, day)

    def _live_through(self, booked: Sequence[Booked], day: CrewDay) -> list[Stretch | Booked]:
        """What has left by now is done. It returns the pieces and the journeys that have not."""
        to_come: list[Stretch | Booked] = []
        for leg in booked:
            if leg.role == "drive":
                for piece in leg.pieces(day, self.duty.job):
                    if piece.departure >= day.now or self._has_waited(piece, to_come, day):
                        to_come.append(piece)
                        continue
                    # A train that has left had its crew, however that got there.
                    to_come = [each for each in to_come if isinstance(each, Stretch)]
                    if (here := self.at.destination) != piece.origin:
                        left = min(self.at.arrival, piece.departure)
                        self._do(Stretch("taxi", here, piece.origin, left, piece.departure))
                    self._do(piece)
            elif not (journey := leg.journey(day, self.at)):
                continue
            elif to_come or journey.departure >= day.now:
                to_come.append(leg)
            elif journey.origin == self.at.destination and journey.departure >= self.at.arrival:
                self._do(journey)
        return to_come

    def _has_waited(self, piece: Stretch, to_come: list[Stretch | Booked], day: CrewDay) -> bool:
        is_late = piece.departure < day.ready(self.at, piece.trip, piece.train)
        is_behind = any(isinstance(each, Stretch) for each in to_come)
        return (is_late or is_behind) and day.published.may_have_waited(piece)

    def _do(self, leg: Stretch) -> None:
        self.rested = self._rest(self.at, leg, self.rested)
        self.done.append(leg)
        self.at = leg

    def _wait_for_the_crew(self, day: CrewDay, *, is_called: bool) -> bool:
        there: float = 0
        if self.duty.is_standby and not is_called and day.published.told:
            there = day.now + day.terms.notice
        for start, end in sorted(self._absences):
            there = max(there, end) if start <= max(there, day.now, self.at.arrival) else there
        self._absences = [(start, end) for start, end in self._absences if end > there]
        if self.at.arrival < there < math.inf:
            time, here = max(int(there), day.ready(self.at, None, None)), self.at.destination
            self.at, self._aboard = Stretch(None, here, here, time, time), None
        is_home = self.at.destination == self.duty.home and self.at.arrival < day.now
        return there == math.inf or (is_home and day.now > self.latest)

    def _rest(self, before: Stretch, leg: Stretch, rested: int) -> int:
        is_break = leg.departure - before.arrival >= self.least_break
        return leg.departure if is_break and not leg.goes_on_from(before) else rested

    def _kept(self, to_come: list[Stretch | Booked], day: CrewDay) -> tuple[float, Route] | None:
        """What its overtime costs, and its legs, if it can still do all that as it is."""
        legs, at, rested, last_driven = [], self.at, self.rested, self.at
        for each in to_come:
            leg = each if isinstance(each, Stretch) else each.journey(day, at)
            if leg is None or leg.origin != at.destination or self.is_gone:
                return None
            rested = self._rest(at, leg, rested)
            if leg.departure < day.ready(at, leg.trip, leg.train):
                return None
            if leg.role == "drive":
                if not self.is_free_for(leg) or leg.arrival - rested > self._spell:
                    return None
                last_driven = leg
            legs.append(at := leg)
        is_excused = last_driven is self.at and not legs
        if at.destination != self.duty.home or (at.arrival > self.latest and not is_excused):
            return None
        return self._overtime(at), tuple(legs)

    def is_free_for(self, piece: Stretch) -> bool:
        """Whether it may take it at all, if it knows the route and the unit."""
        limits, time = self._limits, piece.departure
        if self.is_gone or (self._absences and any(a <= time < b for a, b in self._absences)):
            return False
        if limits.only is not None:
            name, mark = piece.key
            return any(e.name == name and e.first <= max(0, mark) < e.last for e in limits.only)
        if piece.key in self._keys or piece.goes_on_from(self.at):
            return True
        is_busy = self._busy and any(a < piece.arrival and time < b for a, b in self._busy)
        return time >= self._told and not is_busy

    def knows(self, piece: Stretch, day: CrewDay) -> bool:
        assert piece.trip is not None
        return day.terms.knows(self.school, piece.sections, piece.trip.movement.unit_type)

    def owns(self, piece: Stretch) -> bool:
        return piece.key in self._keys

    def fee(self, route: Route) -> float:
        """For changing it at all, if it now has this route."""
        return self._fee if self._as_booked and route == self.own else 0

    def step(
        self, day: CrewDay, at: Stretch, rested: int, piece: Stretch
    ) -> tuple[float, int] | None:
        """What it costs to go on to that piece, and when the last break has then ended.

        A driver who is on a train now may stay with it beyond the limits, as a last resort.
        """
        if (link := day.link(at, piece)) is None:
            return None
        cost, journey = link
        if journey:
            at, rested = journey, self._rest(at, journey, rested)
        if piece.departure - at.arrival >= self.least_break and not piece.goes_on_from(at):
            rested = piece.departure
        if piece.arrival - rested > self._spell:
            if piece.trip is not self._aboard:
                return None
            cost += CREWING.beyond_the_limits
        return cost if piece.key in self._keys else cost + CREWING.piece, rested

    def way_home(self, day: CrewDay, at: Stretch) -> Link | None:
        """With the cost of its overtime, and of changing the duty. None if that is too much."""
        if self.is_gone:
            return Link(0, None)
        best, is_excused = None, at is self.at or at.trip is self._aboard
        for cost, journey in day.ways(at, self.duty.home):
            cost += self._fee + self._overtime(journey or at)
            if (journey or at).arrival > self.latest:
                cost += CREWING.beyond_the_limits * (at is not self.at) if is_excused else math.inf
            best = Link(cost, journey) if cost < (best.cost if best else math.inf) else best
        return best or (Link(self._fee, None) if at is self.at else None)

    def _overtime(self, last: Stretch) -> float:
        return CREWING.overtime_minute * max(0, last.arrival - self.duty.due) / 60 * bool(last.role)

    def cost(self, day: CrewDay, route: Route) -> float:
        """Infinite if it breaks a rule."""
        if self._as_booked and route == self.own:
            return self._as_booked[0]
        total, at, rested = 0.0, self.at, self.rested
        for piece in route:
            if (step := self.step(day, at, rested, piece)) is None:
                return math.inf
            total, at, rested = total + step[0], piece, step[1]
        home = self.way_home(day, at)
        return total + home.cost if home else math.inf

    def trimmed(self, day: CrewDay, route: Sequence[Stretch]) -> Route:
        """Without each piece that it cannot get to, and then those that keep it from home."""
        if self._as_booked and tuple(route) == self.own and all(self.knows(p, day) for p in route):
            return self.own
        kept, at, rested = [], self.at, self.rested
        for piece in route:
            is_able = self.is_free_for(piece) and self.knows(piece, day)
            if is_able and (step := self.step(day, at, rested, piece)):
                kept.append(at := piece)
                rested = step[1]
        while kept and not self.way_home(day, kept[-1]):
            kept.pop()
        return tuple(kept)

    def legs(self, day: CrewDay, route: Route) -> list[Stretch]:
        """The whole duty, with one leg for all that it does on a train at a time."""
        whole: list[Stretch] = []
        for leg in *self.done, *self._onward(day, route):
            if whole and leg.trip and leg.role == whole[-1].role and leg.goes_on_from(whole[-1]):
                whole[-1] = leg.trip.stretch(leg.role or "drive", whole[-1].first, leg.last)
            else:
                whole.append(leg)
        return whole

    def _time_in_hand(self, day: CrewDay) -> int:
        return max(self.least_break, day.terms.change(None, None, self.at.destination))

    def _onward(self, day: CrewDay, route: Route) -> Iterator[Stretch]:
        if self._as_booked and route == self.own:
            yield from self._as_booked[1]
            return
        at = self.at
        for piece in route:
            link = day.link(at, piece)
            journey = link and link.journey
            if journey and at.role is None:  # the wait is still a break, so the spells are the same
                journey = day.put_off(journey, piece.departure - self._time_in_hand(day))
            yield from filter(None, (journey, at := piece))
        if (home := self.way_home(day, at)) and home.journey:
            yield home.journey
