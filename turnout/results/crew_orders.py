"""What a crew controller tells each duty that changes, and the trains that wait for a crew."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from turnout.crews.orders_in_force import Booked
from turnout.crews.roster import Roster, booked_gists, gist
from turnout.crews.shift import Shift
from turnout.crews.trips import Stretch
from turnout.model.action import Instruction
from turnout.model.clock import format_minute
from turnout.model.duty import DRIVER
from turnout.model.result import CrewOrderKind, FollowUp
from turnout.model.situation import Situation
from turnout.search.evaluation import Crewed
from turnout.words import Words, capitalised, count, listed

_MOST_NAMED = 3


def crew_orders(situation: Situation, crewed: Crewed) -> list[FollowUp]:
    """Those that are still to come."""
    wording = _Wording(situation, crewed.roster)
    orders = (wording.order(shift, legs) for shift, legs in crewed.roster.legs.items())
    return [*filter(None, orders), *wording.waits(crewed.waits)]


class _Wording:
    def __init__(self, situation: Situation, roster: Roster) -> None:
        self._roster, self._now = roster, situation.now or 0
        self._words, self._case = Words.for_orders(situation.case), situation.case
        self._published: dict[tuple[str, str], list[tuple[str, Booked]]] = defaultdict(list)
        """By job and train: who was to work it, of the duties that change."""
        for duty in (shift.duty for shift in roster.legs):
            for leg in (leg for leg in roster.published[duty.id] if leg.role == "drive"):
                self._published[duty.job, leg.name].append((duty.id, leg))
        self._takes_from = {s.duty.id: self._owners(s, legs) for s, legs in roster.legs.items()}

    def _owners(self, shift: Shift, legs: Sequence[Stretch]) -> dict[str, Stretch]:
        """The other duties whose published work it is yet to do, each with the first such piece."""
        found: dict[str, Stretch] = {}
        pieces = (
            piece
            for leg in legs
            if leg.role == "drive" and leg.trip and leg.arrival >= self._now
            for piece in leg.trip.pieces
            if leg.first <= piece.first < leg.last
        )
        for piece in pieces:
            name, mark = piece.key
            for other, booked in self._published[shift.duty.job, name]:
                if other != shift.duty.id and booked.first <= max(0, mark) < booked.last:
                    found.setdefault(other, piece)
        return found

    def order(self, shift: Shift, legs: Sequence[Stretch]) -> FollowUp | None:
        duty, roster = shift.duty, self._roster
        who = f"Duty {duty.id}" + f" ({duty.job})" * (duty.job != DRIVER)
        if duty.id in roster.out:
            text = f"{who} is not worked"
            said: tuple[Instruction, ...] = (Instruction(text=text, stations=(), duty=duty.id),)
            return FollowUp(
                kind="duty_out", start=duty.start, end=duty.end, text=text, instructions=said
            )
        usual = [*booked_gists(roster.published[duty.id])]
        same = next((n for n, leg in enumerate(legs) if [gist(leg)] != usual[n : n + 1]), len(legs))
        pause = self._moved_break(shift, legs)
        new = [leg for leg in legs[same:] if gist(leg) not in usual and leg.arrival >= self._now]
        is_over = max([duty.due, *(leg.arrival for leg in legs)]) < self._now
        if shift.is_gone or is_over or not (roster.is_changed(shift, legs) or pause):
            return None
        onward = [leg for leg in legs[same:] if leg.arrival >= self._now]
        lines = [(leg.departure, self._leg(shift, leg, gist(leg) in usual)) for leg in onward]
        lines += [(pause[0], self._line(shift, pause[1]))] if pause else []
        if (over := (legs[-1].arrival - duty.due) // 60 if legs else 0) > 0:
            text = f"be back at {format_minute(legs[-1].arrival)}, with {over} min of overtime"
            lines.append((legs[-1].arrival, self._line(shift, text)))
        kind, headline = self._headline(shift, legs, new, pause)
        text = f"{who} {headline}"
        lines = sorted(lines, key=lambda line: line[0]) or [
            (
                legs[-1].arrival if legs else duty.start,
                Instruction(text=text, stations=(), duty=duty.id),
            )
        ]
        own = {name for _, name, *_ in usual}
        news = (
            e.arrival
            if e.role == "drive" and e.train in own and e.departure < self._now
            else e.departure
            for e in onward
        )
        start = max(self._now, min(news, default=lines[0][0]))
        end = max([start, *(leg.arrival for leg in onward)])
        said = tuple(line for _, line in lines)
        return FollowUp(kind=kind, start=start, end=end, text=text, instructions=said)

    def _headline(
        self,
        shift: Shift,
        legs: Sequence[Stretch],
        new: list[Stretch],
        pause: tuple[int, str] | None,
    ) -> tuple[CrewOrderKind, str]:
        name, owners = shift.duty.id, self._takes_from[shift.duty.id]
        driven = [leg for leg in new if leg.role == "drive"]
        if shift.duty.is_standby and driven:
            return "call_standby", f"is called out from standby, for {self._trains(driven)}"
        for other, piece in owners.items():
            if name in self._takes_from[other]:
                return "swap_duties", f"swaps work with duty {other}, from {self._where(piece)}"
        if owners:
            whose = f"{'duties' if len(owners) > 1 else 'duty'} {listed(owners)}"
            return (
                "change_duty",
                f"takes over work of {whose}, from {self._where(next(iter(owners.values())))}",
            )
        if added := [leg for leg in driven if leg.train is None]:
            return "change_duty", f"also works {self._trains(added)}"
        for role, how in ("taxi", "takes a taxi"), ("ride", "rides as a passenger"):
            if leg := next((leg for leg in new if leg.role == role), None):
                way = f"from {self._where(leg)} to {self._words.station(leg.destination)}"
                return "crew_taxi" if role == "taxi" else "crew_ride", f"{how} {way}"
        if pause and not self._roster.is_changed(shift, legs):
            return "move_break", "has its break moved"
        kept = {leg.train for leg in legs if leg.role == "drive"}
        gone = dict.fromkeys(w.train for w in shift.duty.legs if w.train and w.role == "drive")
        names = [self._words.train(self._case.train[train]) for train in gone if train not in kept]
        if not names:
            return "shorten_duty", "works only a part of its trains"
        said = (
            listed(names)
            if len(names) < _MOST_NAMED
            else count(len(names), "train") + " of its own"
        )
        return "shorten_duty", f"no longer works {said}"

    def _where(self, leg: Stretch) -> str:
        return f"{self._words.station(leg.origin)} at {format_minute(leg.departure)}"

    def _trains(self, legs: Sequence[Stretch]) -> str:
        first, *others = (self._words.service(leg.trip.movement) for leg in legs if leg.trip)
        return f"{first} and {len(others)} more" if others else first

    def _line(self, shift: Shift, text: str, *, is_by_road: bool = False) -> Instruction:
        text = f"{shift.duty.id}: {text}"
        return Instruction(
            text=text, stations=(), duty=shift.duty.id, service="bus" if is_by_road else None
        )

    def _leg(self, shift: Shift, leg: Stretch, is_usual: bool) -> Instruction:
        here, there = map(self._words.station, (leg.origin, leg.destination))
        way = f"{here} {format_minute(leg.departure)} to {there} {format_minute(leg.arrival)}"
        way += ", as booked" * is_usual
        if leg.trip is None:
            return self._line(shift, f"take a taxi, {way}", is_by_road=not is_usual)
        verb = "ride" if leg.role == "ride" else "drive" if shift.duty.job == DRIVER else "work"
        return self._line(shift, f"{verb} {self._words.service(leg.trip.movement)}, {way}")

    def _moved_break(self, shift: Shift, legs: Sequence[Stretch]) -> tuple[int, str] | None:
        """When it now is, and that in words, if there is no longer room for the published one."""
        least, breaks = shift.least_break, (w for w in shift.duty.work if w.role == "break")
        gaps = [(a, b) for a, b in pairwise(legs) if b.departure - a.arrival >= least]
        for usual in (each for each in breaks if each.end > self._now):
            if any(
                a.destination == usual.origin and a.arrival <= usual.start <= b.departure - least
                for a, b in gaps
            ):
                continue
            to_come = (a for a, b in gaps if b.departure > self._now)
            if before := min(to_come, key=lambda a: abs(a.arrival - usual.start), default=None):
                period = (
                    f"{format_minute(before.arrival)} to {format_minute(before.arrival + least)}"
                )
                return (
                    before.arrival,
                    f"take the break at {self._words.station(before.destination)}, {period}",
                )
            if legs and legs[-1].arrival > usual.start:
                return usual.start, f"the break at {format_minute(usual.start)} is dropped"
        return None

    def waits(self, times: dict[tuple[str, int], int]) -> Iterator[FollowUp]:
        """Only those that hold the train up for longer than anything else does."""
        driven = (
            (shift, leg)
            for shift, legs in self._roster.legs.items()
            for leg in legs
            if leg.role == "drive" and leg.trip and leg.train and leg.departure >= self._now
        )
        seen = set()
        for shift, leg in driven:
            assert leg.trip is not None and leg.train is not None
            place = leg.train, int(leg.trip.marks[leg.first])
            if times.get(place) == leg.departure and place not in seen:
                seen.add(place)
                train = self._case.train[leg.train]
                name, job = self._words.train_at(train, leg.origin), shift.duty.job
                until = f"until {format_minute(leg.departure)}"
                text = f"{capitalised(name)} waits {until} for its {job}, of duty {shift.duty.id}"
                said = Instruction(text=text, stations=(leg.origin,), trains=(leg.train,))
                start = max(self._now, train.calls[place[1]].departure)
                yield FollowUp(
                    kind="wait_for_crew",
                    start=start,
                    end=leg.departure,
                    text=text,
                    instructions=(said,),
                )
