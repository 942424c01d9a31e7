"""The duties in a feed's `run_events.txt`, by the Transit Operational Data Standard.

Trips and places that the case lacks, such as empty runs and yards, become other work at the
stations before and after them. `employee_run_dates.txt` names people, and is never read.
"""

import datetime
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from turnout.formats.duties.fitting import LONGEST_NAME, NAME_TOO_LONG, DutyRow, fitted
from turnout.formats.duties.jobs import DRIVES, is_a_drivers
from turnout.formats.gtfs.calendar import Calendar
from turnout.formats.gtfs.feed import Feed
from turnout.formats.notes import about
from turnout.formats.tables import Row
from turnout.formats.text import fold
from turnout.formats.track.geometry import km_between
from turnout.model.case import Case
from turnout.model.duty import DRIVER, Duty, WorkRole
from turnout.model.timetable import Train
from turnout.words import count

_RIDES = re.compile(r"as (a )?passenger|^pass(enger)?$|\bride\b|riding|travel|dead ?head|cushion")
_OFF_A_TRAIN: dict[WorkRole, re.Pattern[str]] = {
    "standby": re.compile(
        r"stand ?by|spare|reserve|extra ?board|cover|as directed|on call|protect"
    ),
    "break": re.compile("break|meal|lunch|pause|rest"),
    "sign_on": re.compile(r"(sign|book|clock|check)\w* ?(on|in|up)|report"),
    "sign_off": re.compile(r"(sign|book|clock|check)\w* ?(off|out)|clear"),
}
_COLUMN = {
    "train": "trip_id",
    "from": "start_location",
    "to": "end_location",
    "start": "start_time",
    "end": "end_time",
    "job": "job_type",
    "role": "event_type",
}
_NEAR_KM = 5


class _Event(NamedTuple):
    row: Row
    role: WorkRole
    origin: str | None
    destination: str | None
    """None for a place that is no station of the case."""
    start: int
    end: int
    train: Train | None = None
    is_aside: bool = False
    """It begins or ends off the stations, so that the next may start at another."""


def read_runs(feed: Feed, date: datetime.date, case: Case) -> tuple[Duty, ...]:
    """Those of that day that work any of the case's trains, or stand by at its stations."""
    if not (every := list(feed.rows("run_events.txt"))):
        return ()
    calendar = Calendar(feed, {row["service_id"] for row in every}, supplemented=True)
    today, runs = calendar.services(date), defaultdict(list)
    for row in every:
        row.require("service_id", "run_id")
        if row["service_id"] in today:
            runs[row["service_id"], row["run_id"]].append(row)
        elif row["service_id"] in calendar.unlisted and not row.failed:
            row.report("service_id", f"{row['service_id']!r} is in no calendar.")
    reader, names = _Reader(feed, case, every), Counter(run for _, run in runs)
    read = {}
    for (service, run), of_run in runs.items():
        name = run if names[run] == 1 else f"{run} ({service})"
        if len(name) > LONGEST_NAME:
            of_run[0].report("run_id", NAME_TOO_LONG)
        read[name] = reader.events(of_run)
    rows = [each for name, events in read.items() for each in reader.duty(name, events)]
    duties = fitted(
        [own for _, own in rows],
        case,
        lambda n, column, cause: rows[n][0].report(_COLUMN[column], cause),
    )
    feed.problems.raise_if_any()
    _note(feed, case, duties, [*read.keys() - {duty.id for duty in duties}], reader.elsewhere)
    return duties


def _note(
    feed: Feed, case: Case, duties: tuple[Duty, ...], others: list[str], trips: set[str]
) -> None:
    notes, standbys = feed.notes, sum(duty.is_standby for duty in duties)
    notes.read.append(
        f"Read {count(len(duties), 'duty', 'duties')} from run_events.txt, {standbys} on standby."
    )
    notes.dropped += about(sorted(others), "run", "Left out {} with none of these trains")
    notes.guessed += about(sorted(trips), "trip", "Took {} outside the timetable for other work")
    driven = {leg.train for duty in duties for leg in duty.legs if leg.role == "drive"}
    alone = [train.name for train in case.trains if train.id not in driven and not train.fixed]
    notes.guessed += about(alone if duties else [], "train", "No crew is checked for {} in no run")


class _Reader:
    def __init__(self, feed: Feed, case: Case, every: list[Row]) -> None:
        self._case = case
        self.elsewhere: set[str] = set()
        """The trips that runs work and the case lacks."""
        self._trips = {row["trip_id"] for row in feed.rows("trips.txt")}
        self._trips |= {row["trip_id"] for row in feed.rows("trips_supplement.txt")}
        self._stops = {row["stop_id"]: row for row in feed.rows("stops.txt")}
        self._stops |= {row["stop_id"]: row for row in feed.supplemented("stops.txt")}
        added = feed.rows("stop_times_supplement.txt")
        self._added_calls = {(row["trip_id"], row["stop_id"]) for row in added}
        stations = case.network.stations
        self._codes = {name: s.code for s in stations for name in (*s.aliases, s.code)}
        self._trains: dict[str | None, list[Train]] = defaultdict(list)
        for train in (train for train in case.trains if not train.day):
            self._trains[train.trip_id].append(train)
        self._worked = {r["trip_id"] for r in every if not _RIDES.search(fold(r["event_type"]))}
        """The trips that somebody plainly works. Elsewhere, "passenger" may be a kind of train."""
        self._jobs = _jobs(Counter(fold(row["job_type"]) for row in every if row["trip_id"]))

    def events(self, rows: list[Row]) -> list[_Event]:
        """No event for a run with a fault."""
        by_number: dict[int | None, Row] = {}
        for row in rows:
            row.require(
                "event_sequence", "start_location", "start_time", "end_location", "end_time"
            )
            first = by_number.setdefault(row.whole("event_sequence"), row)
            if first is not row and not row.failed:
                row.report("event_sequence", f"Its run has this number in row {first.line} too.")
        events = [self._event(by_number[n]) for n in sorted(n for n in by_number if n is not None)]
        if not any(row.failed for row in rows):
            _check_overlaps([event.row for event in events if event.row["trip_id"]])
        return [] if any(row.failed for row in rows) else events

    def _event(self, row: Row) -> _Event:
        start, end, trip = row.time("start_time") or 0, row.time("end_time") or 0, row["trip_id"]
        if end < start and not row.failed:
            row.report("end_time", "It ends before it starts. After midnight, count on: 24:10:00.")
        origin, destination = (
            self._station(row, "start_location"),
            self._station(row, "end_location"),
        )
        said, is_aside = fold(row["event_type"]), None in (origin, destination)
        if trip and trip not in self._trips:
            row.report("trip_id", f"{trip!r} is not in trips.txt or its supplement.")
        if trains := self._trains.get(trip) if trip else None:
            train = min(trains, key=lambda t: abs(t.departure - start) + abs(t.arrival - end))
            first = self._call(row, train, origin, start, "start")
            last = self._call(row, train, destination, end, "end")
            if first[0] == last[0] and first[1] >= last[1]:  # all of it lies between two stations
                return _Event(row, "other", None, None, start, end, is_aside=True)
            is_aside |= (first[0], last[0]) != (origin, destination)
            role: WorkRole = "ride" if _RIDES.search(said) and trip in self._worked else "drive"
            return _Event(row, role, first[0], last[0], first[1], last[1], train, is_aside)
        self.elsewhere |= {trip} - {""}
        if trip or row["start_location"] != row["end_location"]:
            role = "taxi" if "taxi" in said else "other"
        else:
            role = next((r for r, words in _OFF_A_TRAIN.items() if words.search(said)), "sign_on")
            is_spare = role == "sign_on" and not _OFF_A_TRAIN[role].search(said)
            if is_spare and _OFF_A_TRAIN["standby"].search(fold(row["job_type"])):
                role = "standby"
        return _Event(row, role, origin, destination, start, end, None, is_aside)

    def _station(self, row: Row, column: str) -> str | None:
        if (stop := self._stops.get(row[column])) is None:
            if row[column]:
                row.report(column, f"{row[column]!r} is not in stops.txt or its supplement.")
            return None
        return self._codes.get(row[column]) or self._codes.get(stop["parent_station"])

    def _call(
        self, row: Row, train: Train, station: str | None, time: int, end: str
    ) -> tuple[str, int]:
        """Where and when a crew joins or leaves it. A place off its way counts as the nearest."""
        calls = [call for call in train.calls if call.station == station]
        if (
            station
            and not calls
            and (row["trip_id"], row[f"{end}_location"]) not in self._added_calls
        ):
            return station, time  # which is reported when the duty is fitted
        call = min(calls or train.calls, key=lambda call: abs(call.departure - time))
        return call.station, call.departure if end == "start" else call.arrival

    def duty(self, name: str, events: list[_Event]) -> Iterator[tuple[Row, DutyRow]]:
        on_trains = [event for event in events if event.train]
        if not on_trains:
            events = [self._at_the_nearest(event) for event in events if event.role == "standby"]
            events = [event for event in events if event.origin]
        jobs = Counter(self._job(event.row) for event in on_trains or events)
        job = DRIVER if DRIVER in jobs or not jobs else jobs.most_common(1)[0][0]
        for event in _placed(_one_after_another(events)):
            is_own = event.role != "drive" or self._job(event.row) == job
            yield (
                event.row,
                DutyRow.model_construct(
                    duty=name,
                    role=event.role if is_own else "ride",
                    train=event.train.id if event.train else None,
                    origin=event.origin,
                    destination=event.destination,
                    start=event.start,
                    end=event.end,
                    job=job,
                    made_up=False,
                ),
            )

    def _job(self, row: Row) -> str:
        said = fold(row["job_type"])
        is_spare = bool(DRIVES.search(said) or _OFF_A_TRAIN["standby"].fullmatch(said)) or not said
        return self._jobs.get(said, DRIVER if is_spare else said)

    def _at_the_nearest(self, event: _Event) -> _Event:
        """A standby in a yard serves the station beside it."""
        stop = self._stops[event.row["start_location"]]
        if event.origin or not (stop["stop_lat"] and stop["stop_lon"]):
            return event
        here = stop.number("stop_lat", -90, 90) or 0, stop.number("stop_lon", -180, 180) or 0
        stations = (s for s in self._case.network.stations if s.lat is not None)
        km, code = min((km_between(here, (s.lat or 0, s.lon or 0)), s.code) for s in stations)
        return event._replace(origin=code, destination=code) if km <= _NEAR_KM else event


def _jobs(uses: Counter[str]) -> dict[str, str]:
    """By what the feed calls it. If none is plainly the driver's, the commonest is."""
    drivers = [said for said in uses if is_a_drivers(said)]
    drivers = drivers or [said for said, _ in uses.most_common(1)]
    return {said: DRIVER if said in drivers else said for said in uses}


def _check_overlaps(on_trips: list[Row]) -> None:
    rows = sorted(on_trips, key=lambda row: (row.time("start_time"), row.time("end_time")))
    for before, row in pairwise(rows):
        if (row.time("start_time") or 0) < (before.time("end_time") or 0):
            cause = (
                f"Run {row['run_id']} overlaps itself: trip {row['trip_id']} starts at "
                f"{row['start_time']}, but trip {before['trip_id']} in row {before.line} lasts "
                f"until {before['end_time']}."
            )
            row.report("start_time", cause)


def _one_after_another(events: list[_Event]) -> list[_Event]:
    """Events off a train may overlap any other, so each keeps only the time that is left to it."""
    kept = [event for event in events if event.train]
    others = (event for event in events if not event.train)
    for event in sorted(others, key=lambda e: (e.role != "other", e.end - e.start)):
        start, end = event.start, event.end
        for other in sorted(kept, key=lambda each: each.start):
            if other.start <= start < other.end:
                start = other.end
            elif start < other.start < end:
                end = other.start
        is_move = event.origin != event.destination
        if start < end or start == event.start or is_move:
            kept.append(event._replace(start=start, end=max(start, end)))
    return sorted(kept, key=lambda event: (event.start, event.end))


def _placed(events: list[_Event]) -> Iterator[_Event]:
    """Each place off the network counts as the station before it, or at first the one after."""
    here = next(filter(None, (end for e in events for end in (e.origin, e.destination))), None)
    before: _Event | None = None
    for event in events:
        origin = event.origin or here
        if before and origin != here and (before.is_aside or event.is_aside):
            yield _Event(event.row, "other", here, origin, before.end, event.start)
        here, before = event.destination or origin, event
        is_plain = event.role == "sign_on" and not _OFF_A_TRAIN["sign_on"].search(
            fold(event.row["event_type"])
        )
        # What it is not known to be, such as a layover, matters only at the ends of the day.
        if not is_plain:
            yield event._replace(origin=origin, destination=here)
        elif event in (events[0], events[-1]):
            yield event._replace(role="other", origin=origin, destination=here)
