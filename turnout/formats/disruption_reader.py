"""Looks up a written disruption in its case."""

from dataclasses import replace
from itertools import pairwise

from turnout.errors import Problem
from turnout.formats.disruption_failure import cannot_fail
from turnout.formats.disruption_file import (
    ClosureEntry,
    DelayEntry,
    DisruptionFile,
    FailureEntry,
    FleetEntry,
    NoStopEntry,
    PeriodEntry,
    SpeedLimitEntry,
)
from turnout.formats.disruption_fleet import cannot_work
from turnout.formats.night import DAY, Night
from turnout.formats.problems import Problems, did_you_mean, listed
from turnout.formats.stations import StationFinder
from turnout.model.case import Case
from turnout.model.clock import format_minute, to_seconds
from turnout.model.disruption import ASSUMED, Closure, Delay, Disruption, Failure, FleetCut
from turnout.model.situation import Situation
from turnout.model.timetable import Train


class DisruptionReader:
    """Each step notes its faults and gives None, so that the other steps still run."""

    def __init__(self, written: DisruptionFile, case: Case, file: str | None) -> None:
        self._written = written
        self._case = case
        self._file = file
        self._finder = StationFinder(case.network)
        self._problems = Problems()
        self._failed: set[str] = set()

    def read(self) -> Disruption:
        written = self._written
        closures = [
            *(self._closure(c, f"closures[{i}]") for i, c in enumerate(written.closures)),
            *(self._no_stop(n, f"no_stops[{i}]") for i, n in enumerate(written.no_stops)),
            *(
                self._speed_limit(s, f"speed_limits[{i}]")
                for i, s in enumerate(written.speed_limits)
            ),
            *(self._failure(f, f"failures[{i}]") for i, f in enumerate(written.failures)),
        ]
        delays = [self._delay(d, f"delays[{i}]") for i, d in enumerate(written.delays)]
        disruption = Disruption(
            closures=tuple(filter(None, closures)),
            delays=tuple(filter(None, delays)),
            fleet=self._fleet(written.fleet) if written.fleet else None,
            now=written.now,
            until=written.until,
        )
        if _is_in_the_night(disruption, self._case):
            disruption = _after_midnight(disruption)
        if len(disruption.failures) == len(written.failures):
            self._check_failures(disruption)
        if disruption.fleet and (
            fault := cannot_work(self._case, disruption.fleet, disruption.now)
        ):
            self._report(*fault)
        if disruption.until is not None:
            self._check_order(Situation(self._case, disruption).start, disruption.until, "until")
        self._problems.raise_if_any()
        return disruption

    def _report(self, field: str, cause: str) -> None:
        self._problems.add(Problem(cause, self._file, field=field))

    def _check_order(self, start: int, end: int, field: str) -> None:
        if end <= start:
            cause = (
                f"The end, {format_minute(end)}, is {'before' if end < start else 'the same as'} "
                f"the start, {format_minute(start)}."
            )
            if start - end > DAY / 2:
                cause += f" For the next morning, write {format_minute(end + DAY)}."
            self._report(field, cause)

    def _station(self, text: str, field: str) -> str | None:
        try:
            return self._finder.find(text)
        except ValueError as error:
            self._report(field, str(error))
            return None

    def _name(self, code: str) -> str:
        return self._case.network.station[code].name

    def _period(self, entry: PeriodEntry, field: str) -> Closure | None:
        """A closure of no place yet."""
        now = self._written.now
        start = now if entry.start is None else entry.start
        if start is None:
            what = "closure" if isinstance(entry, ClosureEntry) else "trouble"
            self._report(f"{field}.start", f"Say when the {what} starts, or give the time now.")
            return None
        end = entry.end
        if end is None:
            # A closure that is reported as open-ended cannot be over already.
            end = start + ASSUMED
            if now is not None and end <= now:
                end = now + ASSUMED
            end = min(end, entry.latest_end or end)
        elif entry.latest_end is not None and entry.latest_end < end:
            cause = f"The latest end is before the end, {format_minute(end)}."
            self._report(f"{field}.latest_end", cause)
        self._check_order(start, end, f"{field}.{'latest_end' if entry.end is None else 'end'}")
        return Closure((), start, end, end_assumed=entry.end is None, latest_end=entry.latest_end)

    def _closure(self, entry: ClosureEntry, field: str) -> Closure | None:
        stations, period = self._closed(entry, field), self._period(entry, field)
        if stations is None or period is None:
            return None
        self._check_tracks(entry.tracks, stations, f"{field}.tracks")
        closure = replace(period, stations=stations, tracks=entry.tracks, traps=entry.traps)
        return self._worked(closure, entry, field)

    def _no_stop(self, entry: NoStopEntry, field: str) -> Closure | None:
        station, period = self._station(entry.at, f"{field}.at"), self._period(entry, field)
        if station is None or period is None:
            return None
        return replace(period, stations=(station,), tracks=0, no_stop=True)

    def _speed_limit(self, entry: SpeedLimitEntry, field: str) -> Closure | None:
        stations = self._stretch(entry.between, f"{field}.between")
        period = self._period(entry, field)
        if stations is None or period is None:
            return None
        return self._worked(replace(period, stations=stations, tracks=0), entry, field)

    def _worked(
        self, closure: Closure, entry: ClosureEntry | SpeedLimitEntry, field: str
    ) -> Closure:
        """With the terms on which trains use the tracks that are left."""
        neighbours = self._case.network.neighbours
        is_open = any(closure.tracks_left(neighbours[a][b]) for a, b in pairwise(closure.stations))
        for key in "speed_kmh", "setup_minutes":
            if getattr(entry, key) and not is_open:
                self._report(
                    f"{field}.{key}", "No track is left open. Leave this out, or open one."
                )
        return replace(closure, speed_kmh=entry.speed_kmh, setup=to_seconds(entry.setup_minutes))

    def _failure(self, entry: FailureEntry, field: str) -> Closure | None:
        train, period = self._train(entry.train, field), self._period(entry, field)
        if (entry.at is None) == (entry.after is None):
            cause = 'Give either "at", the station that it stands in, or "after", the last it left.'
            self._report(field, cause)
            return None
        has_left = entry.after is not None
        where = f"{field}.{'after' if has_left else 'at'}"
        station = self._station(entry.after or entry.at or "", where)
        if train is None or station is None or period is None:
            return None
        if train.id in self._failed:
            self._report(f"{field}.train", f"{train.id} is reported as failed twice.")
        self._failed.add(train.id)
        position = self._position(train, station, entry.call, where, leaves=has_left)
        if position is None:
            return None
        calls = train.calls[position : position + 1 + has_left]
        stations, failure = tuple(c.station for c in calls), Failure(train.id, position + has_left)
        return replace(period, stations=stations, tracks=1, failure=failure)

    def _check_failures(self, disruption: Disruption) -> None:
        for number, (failure, closure) in enumerate(disruption.failures.items()):
            if fault := cannot_fail(self._case, disruption, failure, closure):
                self._report(f"failures[{number}].{fault[0]}", fault[1])

    def _closed(self, entry: ClosureEntry, field: str) -> tuple[str, ...] | None:
        if entry.between is not None and entry.at is None:
            return self._stretch(entry.between, f"{field}.between")
        if entry.at is not None and entry.between is None:
            station = self._station(entry.at, f"{field}.at")
            return None if station is None else (station,)
        self._report(field, 'Give either "between" with two stations or "at" with one.')
        return None

    def _stretch(self, names: tuple[str, ...], field: str) -> tuple[str, ...] | None:
        if len(names) != 2:
            self._report(field, f"Name two stations, not {len(names)}.")
            return None
        a, b = (self._station(name, f"{field}[{i}]") for i, name in enumerate(names))
        if a is None or b is None:
            return None
        if a == b:
            self._report(field, f"Both ends are {self._name(a)}. Name two different stations.")
            return None
        path = self._case.network.shortest_path(a, b)
        if path is None:
            self._report(field, f"No track joins {self._name(a)} to {self._name(b)}.")
        return path

    def _check_tracks(self, tracks: int | None, stations: tuple[str, ...], field: str) -> None:
        neighbours = self._case.network.neighbours
        most = max((neighbours[a][b].tracks for a, b in pairwise(stations)), default=0)
        if tracks is not None and len(stations) == 1:
            self._report(field, "A station closes as a whole. Leave out the tracks.")
        elif tracks is not None and tracks > most:
            self._report(field, f"{tracks} tracks cannot close: the stretch has only {most}.")

    def _train(self, text: str, field: str) -> Train | None:
        train = self._case.train.get(text.strip())
        if train is None:
            hint = did_you_mean(text, self._case.train)
            self._report(f"{field}.train", f"There is no train {text!r}.{hint}")
        return train

    def _delay(self, entry: DelayEntry, field: str) -> Delay | None:
        train = self._train(entry.train, field)
        station = self._station(entry.station, f"{field}.station")
        if train is None or station is None:
            return None
        position = self._position(train, station, entry.call, f"{field}.station")
        return None if position is None else Delay(train.id, position, to_seconds(entry.minutes))

    def _position(
        self, train: Train, station: str, call: int | None, field: str, leaves: bool = True
    ) -> int | None:
        """`field` is that of the station."""
        calls = train.calls[:-1] if leaves else train.calls
        positions = [p for p, own in enumerate(calls) if own.station == station]
        name = self._name(station)
        if not positions:
            ends = train.calls[-1].station == station
            fault = f"ends at {name}; name a station it leaves" if ends else f"does not pass {name}"
            self._report(field, f"{train.id} {fault}.")
        elif call in positions or (call is None and len(positions) == 1):
            return positions[0] if call is None else call
        else:
            options = (f"{p} ({format_minute(train.calls[p].departure)})" for p in positions)
            cause = f'For {train.id} at {name}, "call" must be {listed(options, "or")}.'
            self._report(f"{field.rpartition('.')[0]}.call", cause)
        return None

    def _fleet(self, entry: FleetEntry) -> FleetCut | None:
        before = self._problems.count
        if (entry.line is None) == (not entry.lines):
            self._report("fleet.line", 'Give either "line" with one line or "lines" with several.')
        if (entry.keep is None) == (entry.units is None):
            cause = 'Give either "keep", the trains each way, or "units", those to work them.'
            self._report("fleet.keep", cause)
        lines = [self._line(name, f"fleet.lines[{i}]") for i, name in enumerate(entry.lines)]
        lines += [] if entry.line is None else [self._line(entry.line, "fleet.line")]
        self._check_order(entry.start, entry.end, "fleet.end")
        cut = FleetCut(tuple(dict.fromkeys(lines)), entry.start, entry.end, entry.keep, entry.units)
        return cut if self._problems.count == before else None

    def _line(self, name: str, field: str) -> str:
        lines = sorted({train.line for train in self._case.trains})
        alike = [line for line in lines if line.casefold() == name.strip().casefold()]
        line = alike[0] if len(alike) == 1 else name
        if line not in lines:
            hint = did_you_mean(line, lines) or f" The lines are {listed(lines, most=12)}."
            self._report(field, f"There is no line {line!r}.{hint}")
        return line


def _is_in_the_night(disruption: Disruption, case: Case) -> bool:
    """Whether its times are those of the clock, when the day's last trains are still out."""
    periods: list[Closure | FleetCut | None] = [*disruption.closures, disruption.fleet]
    times = [time for period in periods if period for time in (period.start, period.end)]
    times += [] if disruption.now is None else [disruption.now]
    if not times or not Night(case).holds(min(times), max(times)):
        return False
    named = [delay.train for delay in disruption.delays] + [f.train for f in disruption.failures]
    return all(case.train[train].arrival >= DAY for train in named)


def _after_midnight(disruption: Disruption) -> Disruption:
    def later(time: int | None) -> int | None:
        return time + DAY if time is not None and time < DAY else time

    fleet = disruption.fleet
    return replace(
        disruption,
        closures=tuple(
            replace(c, start=c.start + DAY, end=c.end + DAY, latest_end=later(c.latest_end))
            for c in disruption.closures
        ),
        fleet=fleet and replace(fleet, start=fleet.start + DAY, end=fleet.end + DAY),
        now=later(disruption.now),
        until=later(disruption.until),
    )
