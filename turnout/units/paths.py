"""Finds an empty unit a path between the trains of a timed day, so that it delays none of them."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from turnout.arrays.day import BUS, UNLIMITED, Day, runs_of
from turnout.compiled import NEVER, NONE, Array
from turnout.model.clock import next_minute
from turnout.schedule.scheduler import Scheduler
from turnout.schedule.situation_arrays import UNTOUCHED

_FOR_A_CLEAR_RUN = 20 * 60
"""So much later a move would rather set out than stand on its way."""
_LONGEST_STAND = 20 * 60
_FEW_PLATFORMS = 2

Path = list[tuple[int, int]]
"""The arrival and the departure at each station of a way."""


class Paths:
    """It keeps a whole headway from everything, even where published trains are closer."""

    def __init__(self, scheduler: Scheduler, day: Day) -> None:
        self._index, self._arrays = scheduler.index, scheduler.arrays
        self._restrictions = scheduler.situation.restrictions
        self._headway = max(1, self._arrays.rules.headway)
        self._calls, self._services = day
        self._on_rails = day.services[day.services["kind"] != BUS]
        self._rows = runs_of(Day(day.calls, self._on_rails))
        self._tracks = day.calls["track"][self._rows]
        self._runs: dict[int, Array] = {}
        """By track: a row of departures and one of arrivals."""
        self._stays: dict[int, Array] = {}
        """By station: rows of arrivals, of departures, of tracks in and of tracks out."""

    def find(self, way: tuple[str, ...], unit_type: str, earliest: int, latest: int) -> Path | None:
        """The first that arrives by `latest`. Later ones keep clear of it."""
        tracks = [self._index.track[hop] for hop in pairwise(way)]
        kind, soon = self._index.unit_type[unit_type], earliest + _FOR_A_CLEAR_RUN
        path = self._first(tracks, kind, earliest, (soon, latest), 0)
        path = path or self._first(tracks, kind, earliest, (latest, latest), _LONGEST_STAND)
        if path:
            self._take(tracks, kind, path)
        return path

    def _first(
        self, tracks: list[int], kind: int, earliest: int, latest: tuple[int, int], stand: int
    ) -> Path | None:
        """`latest` is for leaving and for arriving. It stands no longer than `stand` in all."""
        not_before, path = [earliest] * len(tracks), [(0, 0)] * (len(tracks) + 1)
        hop = 0
        while hop < len(tracks):
            track, came = tracks[hop], path[hop][0] if hop else 0
            leaves = max(came, not_before[hop]) if hop else next_minute(not_before[0])
            seconds = self._seconds(track, leaves)
            if leaves + seconds > latest[1] or (not hop and leaves > latest[0]):
                return None
            station, entry = self._from(track), tracks[hop - 1] if hop else NONE
            comes = self._platform_free(station, came if hop else leaves, leaves, entry, track)
            stood = sum(goes - come for come, goes in path[1:hop]) + leaves - came
            if hop and stood > stand:
                later = leaves - came if leaves - came > stand else stood - stand
                hop, not_before = 0, [path[0][1] + later] * len(tracks)
                continue
            if hop and comes > came:
                hop -= 1
                not_before[hop] = path[hop][1] + comes - came
                continue
            clear = max(comes, self._track_free(track, leaves, leaves + seconds))
            if hop == len(tracks) - 1:
                end = self._from(track ^ 1)
                stay = leaves + seconds, self._stays_until(end, kind, leaves + seconds)
                clear = max(clear, self._platform_free(end, *stay, track, NONE) - seconds)
            if clear > leaves:
                not_before[hop] = clear
                continue
            path[hop], path[hop + 1] = (came if hop else leaves, leaves), (leaves + seconds,) * 2
            hop += 1
        return path

    def _from(self, track: int) -> int:
        return int(self._arrays.railway.tracks["to"][track ^ 1])

    def _on_it(self, track: int, start: int, end: int) -> Iterator[int]:
        """The restrictions on a track, or at its ends, at any time in a period."""
        ends, arrays = {self._from(track), self._from(track ^ 1)}, self._arrays
        for row, each in enumerate(self._restrictions):
            if each.start <= end and start < each.end + self._headway + each.interval:
                is_here = (
                    arrays.tracks_left[row, track] != UNTOUCHED or arrays.single_line[row, track]
                )
                is_at_an_end = each.is_station and self._index.station[each.stations[0]] in ends
                if is_here or (is_at_an_end and not each.no_stop):
                    yield row

    def _seconds(self, track: int, leaves: int) -> int:
        run, km = self._arrays.railway.tracks[["run", "km"]][track].item()
        limits = (
            self._restrictions[row].speed_kmh for row in self._on_it(track, leaves, leaves + run)
        )
        return int(max([1, run, *(math.ceil(3600 * km / limit) for limit in limits if limit)]))

    def _track_free(self, track: int, leaves: int, arrives: int) -> int:
        """`leaves` if it is clear then, and otherwise a later time at which it may be."""
        arrays, headway, clear = self._arrays, self._headway, leaves
        tracks, room = arrays.railway.tracks[["tracks", "room"]][track].item()
        opposing = [track ^ 1] * (tracks == 1)
        for row in self._on_it(track, leaves, arrives):
            each, left = self._restrictions[row], int(arrays.tracks_left[row, track])
            if each.is_station or left == 0:
                clear = max(clear, each.end + self._headway + each.interval)
            if way := arrays.single_line[row, track]:
                opposing += np.flatnonzero(arrays.single_line[row] == -way).tolist()
            if left > 0:
                tracks = 1 if each.interval else min(tracks, left)
            headway = max(headway, each.interval)
        for other in opposing:
            out, end = self._runs_on(other)
            meets = (out < arrives + self._headway) & (leaves < end + self._headway)
            clear = int(end[meets].max(initial=clear - self._headway)) + self._headway
        out, end = self._runs_on(track)
        behind = np.maximum(out, end - (arrives - leaves)) + headway
        is_rival = (leaves < behind) & ((out < leaves + headway) | (end < arrives + headway))
        if is_rival.sum() >= max(1, tracks // 2):
            clear = max(clear, int(behind[is_rival].min()))
        for moment in (leaves, *out[(leaves < out) & (out < arrives)].tolist()):
            if (is_inside := (out <= moment) & (moment < end)).sum() >= room:
                return max(clear, leaves + int(end[is_inside].min()) - moment)
        return clear

    def _platform_free(self, station: int, comes: int, leaves: int, entry: int, onward: int) -> int:
        """`comes` if it can have one for so long, and otherwise a later time to try."""
        platforms, headway = self._arrays.railway.stations["platforms"][station], self._headway
        if platforms == UNLIMITED:
            return comes
        start, end, came_by, goes_by = self._stays_at(station)
        is_there = (start < leaves + headway) & (comes < end + headway)
        if entry == NONE:  # a unit that nothing takes from its platform is the one to go
            is_there &= end < NEVER
        is_in_line = ((came_by == entry) & (entry != NONE)) | (
            (goes_by == onward) & (onward != NONE)
        )
        if platforms <= _FEW_PLATFORMS and (is_there & is_in_line).any():
            return int(end[is_there & is_in_line].min()) + headway
        return int(end[is_there].min()) + headway if is_there.sum() >= platforms else comes

    def _stays_until(self, station: int, kind: int, arrives: int) -> int:
        """With no siding for it, a unit keeps its platform until a train takes it out."""
        ready = arrives + self._arrays.rules.turn
        platforms, sidings = self._arrays.railway.stations[["platforms", "sidings"]][station].item()
        if sidings > 0 or platforms == UNLIMITED:
            return ready
        starts = self._calls[self._on_rails["first"][self._on_rails["unit_type"] == kind]]
        later = starts["departure"][(starts["station"] == station) & (starts["departure"] >= ready)]
        return int(later.min(initial=NEVER))

    def _runs_on(self, track: int) -> Array:
        if track not in self._runs:
            rows = self._rows[self._tracks == track]
            times = self._calls["departure"][rows], self._calls["arrival"][rows + 1]
            self._runs[track] = np.array(times, np.int64)
        return self._runs[track]

    def _stays_at(self, station: int) -> Array:
        if station not in self._stays:
            calls, railway = self._calls, self._arrays.railway
            rows = self._rows[calls["station"][self._rows] == station]
            entries = np.where(
                np.isin(rows, self._on_rails["first"]), NONE, calls["track"][rows - 1]
            )
            starts = np.where(entries == NONE, calls["departure"][rows], calls["arrival"][rows])
            going = starts, calls["departure"][rows], entries, calls["track"][rows]
            own = self._on_rails[calls["station"][self._on_rails["last"]] == station]
            last, formed = calls[own["last"]], self._services["first"][own["forms"]]
            put_away = last["arrival"] + own["turn"]
            ends = np.select(
                [
                    own["fails"]
                    | (last["published"] == railway.published.services["last"][own["train"]]),
                    own["forms"] != NONE,
                ],
                [last["arrival"], calls["departure"][formed]],
                put_away if railway.stations["sidings"][station] > 0 else NEVER,
            )
            ending = last["arrival"], ends, calls["track"][own["last"] - 1], np.full(len(own), NONE)
            self._stays[station] = np.hstack([np.array(each, np.int64) for each in (going, ending)])
        return self._stays[station]

    def _take(self, tracks: list[int], kind: int, path: Path) -> None:
        for track, ((_, leaves), (arrives, _)) in zip(tracks, pairwise(path), strict=True):
            self._runs[track] = np.column_stack([self._runs_on(track), (leaves, arrives)])
        for entry, onward, (comes, leaves) in zip(
            [NONE, *tracks], [*tracks, NONE], path, strict=True
        ):
            station = self._from(entry ^ 1 if onward == NONE else onward)
            if self._arrays.railway.stations["platforms"][station] != UNLIMITED:
                until = self._stays_until(station, kind, comes) if onward == NONE else leaves
                stay = comes, until, entry, onward
                self._stays[station] = np.column_stack([self._stays_at(station), stay])
