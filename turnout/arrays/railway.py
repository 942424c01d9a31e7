"""A case as arrays, with the numbering that ties them to its names."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from turnout.arrays.day import CALL, SERVICE, SERVICE_KINDS, TRAIN, UNLIMITED, Day
from turnout.arrays.sidings import free_places
from turnout.compiled import NONE, Array, record
from turnout.model.case import Case
from turnout.model.joins import joined_runs
from turnout.model.movement import Movement, Visit, planned_movement
from turnout.model.plan import Plan
from turnout.model.roads import bus_seconds
from turnout.model.rolling_stock import capacity_with, usual_units
from turnout.model.timetable import Train

STATION = record(
    turn=np.bool_,
    guessed=np.bool_,  # whether `platforms` is only a guess
    platforms=np.int32,
    room=np.int32,  # `platforms`, or the published peak if that is more
    is_plain_line=np.bool_,  # it is on a single line, and has no loop
    spare_units=np.int32,
    sidings=np.int32,  # how many units a plan may put away here; NONE if that is not known
    island=np.int32,  # the same for all stations that rails connect
)

# A track is a section in one direction. Track 2i runs from `a` to `b` of section i, 2i + 1 back.
TRACK = record(
    to=np.int32,
    run=np.int32,
    tracks=np.int32,
    room=np.int32,  # how many trains it holds
    km=np.float64,
    by_road=np.float64,  # the seconds that a bus takes
)


class Railway(NamedTuple):
    stations: Array
    tracks: Array
    published: Day
    """Service i is train i, and a call's index is its `published` number."""
    train_of: Array
    """The train of each published call."""
    twins: Array
    """For a published call that its train leaves joined to another, that one's call; else NONE."""
    stock: Array
    """Units at the start of the day by station and unit type, spare ones aside."""


class Index:
    """Numbers a case's stations, tracks, trains, lines and unit types, and holds its arrays."""

    def __init__(self, case: Case) -> None:
        self.case = case
        network = case.network
        self.station = _number(station.code for station in network.stations)
        self.train = _number(train.id for train in case.trains)
        self.line = _number(train.line for train in case.trains)
        self.unit_type = _number(train.unit_type for train in case.trains)
        self.track: dict[tuple[str, str], int] = {}
        for number, section in enumerate(network.sections):
            self.track[section.a, section.b] = 2 * number
            self.track[section.b, section.a] = 2 * number + 1
        lengths = [len(train.calls) for train in case.trains]
        self.first_call: list[int] = np.cumsum([0, *lengths]).tolist()
        published = self._published()
        self.railway = Railway(
            self._stations(published),
            self._tracks(published),
            published,
            np.repeat(np.arange(len(lengths), dtype=np.int32), lengths),
            self._twins(),
            self._stock(),
        )

    def call(self, train: str, position: int) -> int:
        return self.first_call[self.train[train]] + position

    def locate(self, call: int) -> tuple[Train, int]:
        """The train of a published call, and the call's position in it."""
        number = int(self.railway.train_of[call])
        return self.case.trains[number], call - self.first_call[number]

    def day(self, plan: Plan) -> Day:
        """The day under any plan."""
        replaced = {*plan.cancelled, *(service.train for service in plan.services)}
        kept = [train.id for train in self.case.trains if train.id not in replaced]
        published = self.railway.published
        planned = self._lay_out([planned_movement(self.case, s) for s in plan.services])
        for end in "first", "last":
            planned.services[end] += len(published.calls)
        unchanged = published.services[[self.train[train] for train in kept]]
        services = np.concatenate([unchanged, planned.services], dtype=SERVICE)
        if plan.formations:
            self._form(services, [*kept, *(service.id for service in plan.services)], plan)
        # In the scheduler's order, as that breaks ties between equal journeys.
        order = np.argsort(services["train"] % (len(self.train) + 1), kind="stable")
        return Day(np.concatenate([published.calls, planned.calls], dtype=CALL), services[order])

    def _form(self, services: Array, ids: list[str], plan: Plan) -> None:
        """A train's capacity follows its number of units."""
        number, lines = {name: n for n, name in enumerate(ids)}, list(self.line)
        for each in (each for each in plan.formations if each.service in number):
            own = services[number[each.service]]
            train = None if own["train"] == NONE else self.case.trains[own["train"]]
            usual = usual_units(self.case, train, lines[own["line"]])
            own["detaches"] = each.detaches
            if own["capacity"] != UNLIMITED:
                own["capacity"] = _places(capacity_with(int(own["capacity"]), each.units, usual))

    def _published(self) -> Day:
        """As `_lay_out` would have it, but column by column, which is ten times as fast."""
        trains, turn = self.case.trains, self.case.settings.operations.turn
        own = [call for train in trains for call in train.calls]
        calls, services = np.zeros(len(own), CALL), np.zeros(len(trains), SERVICE)
        for field in "arrival", "departure", "stops", "pickup", "drop_off":
            calls[field] = np.fromiter(map(attrgetter(field), own), CALL[field], len(own))
        codes = [call.station for call in own]
        calls["station"], calls["published"] = [self.station[c] for c in codes], range(len(own))
        calls["track"][:-1] = [self.track.get(hop, NONE) for hop in pairwise(codes)]
        services["first"], services["last"] = self.first_call[:-1], self.first_call[1:]
        services["last"] -= 1
        calls["track"][services["last"]] = NONE
        services["train"], services["kind"] = range(len(trains)), TRAIN
        services["line"] = [self.line[train.line] for train in trains]
        services["unit_type"] = [self.unit_type[train.unit_type] for train in trains]
        services["capacity"] = [_places(train.capacity) for train in trains]
        services["turn"] = [self._published_turn(train, turn) for train in trains]
        services["takes"] = services["forms"] = services["ordered_for"] = NONE
        return Day(calls, services)

    def _lay_out(self, moving: Sequence[Movement]) -> Day:
        calls: list[tuple[int, ...]] = []
        services = []
        for movement in moving:
            train, visits = movement.train, movement.visits
            services.append(
                (
                    len(calls),
                    len(calls) + len(visits) - 1,
                    self.train[train.id] if train else NONE,
                    SERVICE_KINDS.index(movement.kind),
                    self.line.get(movement.line or "", NONE),
                    self.unit_type.get(movement.unit_type, 0),
                    _places(movement.capacity),
                    self._turn(movement),
                    NONE,
                    NONE,
                    NONE,
                    True,
                    False,
                    False,
                    movement.fails,
                    False,
                )
            )
            tracks = [self.track.get((a.station, b.station), NONE) for a, b in pairwise(visits)]
            for visit, track in zip(visits, [*tracks, NONE], strict=True):
                calls.append(self._call(train, visit, track))
        return Day(np.array(calls, CALL), np.array(services, SERVICE))

    def _call(self, train: Train | None, visit: Visit, track: int) -> tuple[int, ...]:
        published, pickup, drop_off = NONE, True, True
        if train and visit.position is not None:
            published = self.call(train.id, visit.position)
            own = train.calls[visit.position]
            pickup, drop_off = own.pickup, own.drop_off
        station, times = self.station[visit.station], (visit.arrival, visit.departure)
        return station, published, track, *times, visit.stops, pickup, drop_off

    def _turn(self, movement: Movement) -> int:
        turn, train = self.case.settings.operations.turn, movement.train
        if train and movement.visits[-1].position == len(train.calls) - 1:
            return self._published_turn(train, turn)
        return turn

    def _published_turn(self, train: Train, usual: int) -> int:
        if train.next is None:
            return usual
        return max(0, min(usual, self.case.train[train.next].departure - train.arrival))

    def _stations(self, published: Day) -> Array:
        calls = published.calls
        peaks = _peaks(calls["station"], calls["arrival"], calls["departure"], len(self.station))
        rows, network, places = [], self.case.network, free_places(self.case)
        for station, peak in zip(network.stations, peaks, strict=True):
            berths = network.berths[station.code]
            platforms = UNLIMITED if berths.trains is None else berths.trains
            room = berths.is_guess, platforms, max(platforms, peak), berths.lacks_loop and peak < 2
            units = station.spare_units, places.get(station.code, NONE)
            rows.append((station.turn, *room, *units, network.island[station.code]))
        return np.array(rows, STATION)

    def _tracks(self, published: Day) -> Array:
        calls, headway = published.calls, self.case.settings.operations.headway
        runs = np.flatnonzero(calls["track"] != NONE)
        peaks = _peaks(
            calls["track"][runs],
            calls["departure"][runs],
            calls["arrival"][runs + 1],
            len(self.track),
        )
        rows, by_road = [], bus_seconds(self.case)
        for (_, to), track in self.track.items():
            section = self.case.network.sections[track // 2]
            room = UNLIMITED
            if headway:
                room = max(1, section.tracks // 2) * max(1, -(-section.run_seconds // headway))
            room = max(room, peaks[track])
            own = section.run_seconds, section.tracks, room, section.km, by_road[section.ends]
            rows.append((self.station[to], *own))
        return np.array(rows, TRACK)

    def _twins(self) -> Array:
        twins = np.full(self.first_call[-1], NONE, np.int32)
        for own, other in joined_runs(self.case).items():
            twins[self.call(*own)] = self.call(*other)
        return twins

    def _stock(self) -> Array:
        """The fewest units that make the published day work with the usual turns."""
        changes, layover = defaultdict(list), self.case.settings.operations.layover
        for train in self.case.trains:
            ready = train.arrival + self._published_turn(train, layover)
            changes[train.calls[0].station, train.unit_type].append((train.departure, 1))
            changes[train.calls[-1].station, train.unit_type].append((ready, -1))
        stock = np.zeros((len(self.station), max(1, len(self.unit_type))), np.int32)
        for (station, unit_type), events in changes.items():
            out = accumulate(change for _, change in sorted(events))
            stock[self.station[station], self.unit_type[unit_type]] = max(0, *out)
        return stock


def origins(railway: Railway) -> Array:
    """By published call: its train's first."""
    return railway.published.services["first"][railway.train_of]


def is_origin(railway: Railway) -> Array:
    return origins(railway) == np.arange(len(railway.train_of))


def one_for_each_train(railway: Railway) -> Array:
    """By published call: a number for its train, which those that run joined there share."""
    own = origins(railway)
    return np.where(railway.twins == NONE, own, np.minimum(own, own[railway.twins]))


def _places(capacity: int | None) -> int:
    return UNLIMITED if capacity is None else min(capacity, UNLIMITED)


def _number(names: Iterable[str]) -> dict[str, int]:
    return {name: number for number, name in enumerate(dict.fromkeys(names))}


def _peaks(places: Array, starts: Array, ends: Array, count: int) -> list[int]:
    """The most spells that overlap at each place. Each lasts at least a second."""
    at = places.astype(np.int64) << 32
    events = np.concatenate([at + 2 * starts + 1, at + 2 * np.maximum(ends, starts + 1)])
    events.sort()
    peaks = np.zeros(count, np.int64)
    np.maximum.at(peaks, events >> 32, np.cumsum(2 * (events & 1) - 1))
    return peaks.tolist()
