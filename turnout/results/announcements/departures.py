"""What becomes of each departure from each station, as someone on its platform meets it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from turnout.model.clock import to_seconds
from turnout.model.movement import Movement, Visit, movements
from turnout.model.result import ScoredPlan
from turnout.model.situation import Situation
from turnout.model.timetable import Train
from turnout.words import WallClock, Words, count, listed, minutes_late

_HELD = 5 * 60
"""A wait on the way that is worth a warning."""


class Remark(NamedTuple):
    """The end of a sentence about one train, and about several."""

    one: str
    many: str


CANCELLED = Remark("is cancelled", "are cancelled")
ENDS_HERE = Remark("ends here", "end here")
PASSES = Remark("does not stop here", "do not stop here")
WAITS_HERE = Remark("waits here until the line reopens", "wait here until the line reopens")
_OTHER_UNIT = Remark(
    "goes on with another train, so please change", "go on with other trains, so please change"
)
_STARTS_HERE = Remark(
    "starts here, and does not wait for the train that has failed",
    "start here, and do not wait for the trains that have failed",
)


@dataclass(frozen=True)
class Leaving:
    train: Train | None
    position: int | None
    """Of the published stop. None for an added service, or an added stop."""
    movement: Movement | None
    index: int | None
    """Of its visit. None if nobody can leave with it from here."""
    remarks: tuple[Remark, ...] = ()
    minutes_late: int = 0
    """Negative if it is early, and 0 if it is too little to tell."""

    @property
    def published(self) -> int | None:
        if self.train is None or self.position is None:
            return None
        return self.train.calls[self.position].departure

    @property
    def onward(self) -> Sequence[Visit]:
        if self.movement is None or self.index is None:
            return ()
        return _for_passengers(self.movement)[self.index :]

    @property
    def departure(self) -> int | None:
        return self.onward[0].departure if self.onward else None

    @property
    def time(self) -> int:
        """What it is known by."""
        return (self.departure or 0) if self.published is None else self.published

    @property
    def gone_at(self) -> int:
        """One that does not leave matters until it was due, or until it has come in."""
        if self.departure is not None:
            return self.departure
        if self.movement and ENDS_HERE in self.remarks:
            return max(self.time, _for_passengers(self.movement)[-1].arrival)
        return self.time

    @property
    def call(self) -> tuple[str, int] | None:
        """Its published train and position."""
        return (
            None if self.train is None or self.position is None else (self.train.id, self.position)
        )

    @property
    def line(self) -> str | None:
        return self.train.line if self.train else (self.movement and self.movement.line) or None

    @property
    def destination(self) -> str:
        return self.train.calls[-1].station if self.train else self.onward[-1].station

    @property
    def heading(self) -> str:
        """The next station, which tells its direction."""
        if self.train and self.position is not None:
            return self.train.calls[self.position + 1].station
        return self.onward[1].station

    @property
    def is_changed(self) -> bool:
        return self.published is None or bool(self.remarks or self.minutes_late)

    def timing(self, wall_clock: WallClock) -> str:
        minutes, time = count(abs(self.minutes_late), "minute"), wall_clock(self.departure or 0)
        if self.minutes_late < 0:
            return f"leaves {minutes} early, at {time}"
        return f"is expected to leave at {time}, {minutes} late"


def leavings(situation: Situation, plan: ScoredPlan) -> dict[str, list[Leaving]]:
    """By station, the whole day's in order of `time`."""
    reader, found = _Reader(situation, plan), defaultdict(list)
    for station, leaving in (*reader.published(), *reader.added()):
        found[station].append(leaving)
    return {code: sorted(own, key=lambda each: each.time) for code, own in found.items()}


class _Reader:
    def __init__(self, situation: Situation, plan: ScoredPlan) -> None:
        self._case, self._words = situation.case, Words(situation.case.network)
        self._day = [each for each in movements(self._case, plan) if each.kind != "empty"]
        self._margin = to_seconds(self._case.settings.delays.late_margin_minutes)
        self._cut = situation.thinned
        waits = (wait for wait in (*plan.trapped, *plan.waits) if wait.until_reopening)
        self._for_reopening = {(wait.service, wait.stations) for wait in waits}

    def published(self) -> Iterator[tuple[str, Leaving]]:
        parts = defaultdict(list)
        for movement in self._day:
            parts[movement.train and movement.train.id].append(movement)
        for train in self._case.trains:
            for position, call in enumerate(train.calls[:-1]):
                if call.stops and call.pickup:
                    yield call.station, self._fate(train, position, parts[train.id])

    def added(self) -> Iterator[tuple[str, Leaving]]:
        for movement in self._day:
            visits = () if movement.as_published else _for_passengers(movement)
            for index, visit in enumerate(visits[:-1]):
                if visit.stops and not _is_published_stop(movement, visit):
                    remarks = tuple(self._route(movement, index))
                    yield visit.station, Leaving(movement.train, None, movement, index, remarks)

    def _fate(self, train: Train, position: int, parts: list[Movement]) -> Leaving:
        remark, brought_by = CANCELLED, None
        for movement in parts:
            if movement.as_published:
                return Leaving(train, position, movement, position)
            stops = [visit.position for visit in movement.visits if visit.stops]
            made = [visit.position for visit in movement.visits]
            if position in stops[:-1]:
                running = self._running(train, position, movement, made.index(position))
                brought = [
                    each.visits[-1] for each in parts if each.visits[-1].position == position
                ]
                if not brought:
                    return running
                is_in_time = brought[0].arrival <= running.onward[0].departure
                change = _OTHER_UNIT if is_in_time else _STARTS_HERE
                return replace(running, remarks=(change, *running.remarks))
            if stops == [position]:
                continue  # It stops nowhere else, so it brings nobody and takes nobody.
            if position in stops:
                remark, brought_by = ENDS_HERE, movement
            elif (made[0] or 0) <= position <= (made[-1] or 0):
                remark, brought_by = PASSES, movement
        return Leaving(train, position, brought_by, None, (remark,))

    def _running(self, train: Train, position: int, movement: Movement, index: int) -> Leaving:
        visit, due = movement.visits[index], train.calls[position].departure
        minutes = minutes_late(visit.departure, due)
        # A retimed train's new times are a timetable, and nobody may miss one that is early.
        is_slight = 0 <= 60 * minutes <= self._margin and train.id not in self._cut
        remarks = (*self._route(movement, index), *self._waits(movement, index))
        return Leaving(train, position, movement, index, remarks, 0 if is_slight else minutes)

    def _route(self, movement: Movement, index: int) -> Iterator[Remark]:
        train, name, onward = movement.train, self._words.station, _for_passengers(movement)[index:]
        places = [visit.position for visit in onward if visit.position is not None]
        if train is None or not places:
            return
        if any(call.stops for call in train.calls[places[-1] + 1 :]):
            end = name(onward[-1].station)
            yield Remark(f"goes only as far as {end}", f"go only as far as {end}")
        stops = {visit.position for visit in onward if visit.stops}
        passed = (p for p in range(places[0] + 1, places[-1]) if p not in stops)
        if missed := [name(train.calls[p].station) for p in passed if train.calls[p].stops]:
            where = listed(missed, "or")
            yield Remark(f"does not stop at {where}", f"do not stop at {where}")
        extra = [v for v in onward[1:-1] if v.stops and not _is_published_stop(movement, v)]
        if extra:
            where = listed(name(visit.station) for visit in extra)
            yield Remark(f"also stops at {where}", f"also stop at {where}")

    def _waits(self, movement: Movement, index: int) -> Iterator[Remark]:
        """The first that is long, from here on."""
        for here, there in pairwise(movement.visits[index:]):
            station, is_here = self._words.station(here.station), here is movement.visits[index]
            if (movement.id, (here.station,)) in self._for_reopening:
                wait = f"will wait at {station} until the line reopens"
                yield WAITS_HERE if is_here else Remark(wait, wait)
                return
            if (movement.id, (here.station, there.station)) in self._for_reopening:
                wait = f"will be held after {station} until the line reopens"
                yield Remark(wait, wait)
                return
            if not is_here and _stands_longer(movement, here) >= _HELD:
                yield Remark(*[f"will be held at {station}"] * 2)
                return


def _for_passengers(movement: Movement) -> Sequence[Visit]:
    """Up to its last stop. It may run on to a station where it cannot stop."""
    visits = movement.visits
    while visits and not visits[-1].stops:
        visits = visits[:-1]
    return visits


def _is_published_stop(movement: Movement, visit: Visit) -> bool:
    train = movement.train
    return train is not None and visit.position is not None and train.calls[visit.position].stops


def _stands_longer(movement: Movement, visit: Visit) -> int:
    if movement.train is None or visit.position is None:
        return 0
    call = movement.train.calls[visit.position]
    return visit.departure - visit.arrival - (call.departure - call.arrival)
