"""A disruption as JSON."""

import datetime as dt
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated, Any
from zoneinfo import ZoneInfo

from pydantic import Discriminator, Field, Tag, create_model

from turnout.formats.carrying import Period, periods, within_day
from turnout.formats.dated_times import date_of, write_dated
from turnout.formats.documents import UNION_TAGS, load_json, validated
from turnout.formats.files import read_bytes
from turnout.formats.lookup import Lookup
from turnout.formats.night import DAY, Night
from turnout.model.case import Case
from turnout.model.service_day import seconds_into
from turnout.model.situation import Situation
from turnout.model.value import omitted_if
from turnout.troubles.closure import Closure
from turnout.troubles.disruption import TROUBLES, Disruption
from turnout.troubles.entry import Clock, Entry
from turnout.troubles.fleet_cut import FleetCut, FleetEntry
from turnout.troubles.restriction import Restriction
from turnout.troubles.trouble import NEXT_DAY, Trouble
from turnout.words import clock

_PERIOD = "start", "end", "latest_end"
LONGEST_CAUSE, LONGEST_NOTES = 200, 4000


class _Head(Entry):
    cause: Annotated[str, Field(max_length=LONGEST_CAUSE)] | None = omitted_if(None)
    notes: Annotated[str, Field(max_length=LONGEST_NOTES)] | None = omitted_if(None)
    """These two are for the log. No plan depends on them, and passengers are not told them."""
    now: Clock | None = omitted_if(None)
    """Without it, the disruption is known in advance."""
    until: Clock | None = omitted_if(None)
    """The end of the window for decisions. By default, two hours after the last period of trouble,
    and with a late train at least 150 minutes after the start."""


def _list_of(kind: type[Trouble]) -> Any:
    return tuple[kind.ENTRY, ...]  # type: ignore[name-defined]


_ONE, _SEVERAL = UNION_TAGS
_Fleet = Annotated[
    Annotated[FleetEntry, Tag(_ONE)] | Annotated[tuple[FleetEntry, ...], Tag(_SEVERAL)],
    Discriminator(lambda cuts: _SEVERAL if isinstance(cuts, list | tuple) else _ONE),
]
_LISTS: dict[str, Any] = {
    k.KEY: (_list_of(k), omitted_if(())) for k in TROUBLES if k is not FleetCut
}
_File: Any = create_model("File", __base__=_Head, **_LISTS, fleet=(_Fleet | None, omitted_if(None)))


class DisruptionFile(_File):
    """Each kind of trouble has its list. `fleet` is one cut, or a list of them."""


def read_disruption(path: Path | str, case: Case) -> Disruption:
    return parse_disruption(load_json(read_bytes(Path(path)), str(path)), case, str(path))


def parse_disruption(data: Mapping[str, Any], case: Case, file: str | None = None) -> Disruption:
    """Each problem's `field` is a path such as `closures[0].end` or `closures[0].between[1]`."""
    return within_day(parse_report(data, case, case.settings.date, file), case)


def parse_report(
    data: Mapping[str, Any], case: Case, day: dt.date | None, file: str | None = None
) -> Disruption:
    """Whole, in seconds of that day: a time with a date may lie before it, or weeks after."""
    written = validated(DisruptionFile, data, file)
    lookup, found = Lookup(case, day, written.now, file), {}
    until = lookup.time(written.until, "until")
    for lookup.entry, kind, entry in _entries(written):
        if trouble := kind.read(entry, lookup):
            found[lookup.entry] = trouble
        elif lookup.problems.full:  # Each suggestion of a name takes a look at all of them.
            lookup.problems.raise_if_any()
    disruption = Disruption.of(*found.values(), now=lookup.now, until=until)
    if not lookup.has_dates and _is_in_the_night(disruption, case):
        disruption = _after_midnight(disruption, day, case.settings.timezone)
    situation = Situation(case, disruption)
    for lookup.entry, trouble in zip(found, disruption.troubles, strict=True):
        if fault := trouble.fault(situation):
            lookup.report(*fault)
    lookup.entry = ""
    if disruption.until is not None and not lookup.problems.count:
        lookup.check_order(situation.start, disruption.until, "until")
    lookup.problems.raise_if_any()
    return disruption


def first_date(data: Mapping[str, Any]) -> dt.date | None:
    """On which a disruption that is known in advance begins, if all its trouble has dates."""
    written = validated(DisruptionFile, data, None)
    starts = [getattr(entry, "start", "") for _, _, entry in _entries(written)]
    dates = [date_of(start) for start in starts if start != ""]
    known = [date for date in dates if date]
    return min(known) if written.now is None and known and len(known) == len(dates) else None


def disruption_to_json(
    disruption: Disruption, case: Case, day: dt.date | None = None
) -> dict[str, Any]:
    """Given the day of its times, they have dates where they could not be told without."""
    dated_on = day if needs_dates(disruption, case) else None
    lists: dict[str, Any] = {
        kind.KEY: [written_on(dated_on, each, case) for each in getattr(disruption, kind.KEY)]
        for kind in TROUBLES
    }
    cuts = lists.pop(FleetCut.KEY)
    times = {
        key: write_dated(time, dated_on, case.settings.timezone) if dated_on else clock(time)
        for key, time in (("now", disruption.now), ("until", disruption.until))
        if time is not None
    }
    fleet = cuts[0] if len(cuts) == 1 else cuts or None
    written = DisruptionFile.model_validate(lists | times | {"fleet": fleet})
    return dict(written.model_dump(mode="json"))


def written_on(day: dt.date | None, trouble: Trouble, case: Case) -> dict[str, Any]:
    """Its entry. Given the day of its times, they have dates."""
    written = trouble.written(case)
    if day is None:
        return written
    times = {key: getattr(trouble, key) for key in _PERIOD if written.get(key)}
    dated = partial(write_dated, day=day, timezone=case.settings.timezone)
    if isinstance(trouble, Closure):
        stages = zip(written["stages"], trouble.stages, strict=False)
        written["stages"] = [own | {"start": dated(stage.start)} for own, stage in stages]
    return written | {key: dated(time) for key, time in times.items()}


def needs_dates(disruption: Disruption, case: Case) -> bool:
    """It reaches beyond its day, or lies in small hours that would be read as the next night's."""
    times = [time for period in periods(disruption) for time in (period.start, period.end)]
    times.append(disruption.now or 0)
    return not all(0 <= time < NEXT_DAY for time in times) or _is_in_the_night(disruption, case)


def _entries(written: Any) -> Iterator[tuple[str, type[Trouble], Entry]]:
    for kind in TROUBLES:
        key = "fleet" if kind is FleetCut else kind.KEY
        entries = getattr(written, key) or ()
        if isinstance(entries, Entry):
            yield key, kind, entries
        else:
            yield from ((f"{key}[{n}]", kind, entry) for n, entry in enumerate(entries))


def _is_in_the_night(disruption: Disruption, case: Case) -> bool:
    """Whether its times are those of the clock, when the day's last trains are still out."""
    timed = [period for period in periods(disruption) if period not in disruption.of_crews]
    times = [time for period in timed for time in (period.start, period.end)]
    times += [] if disruption.now is None else [disruption.now]
    if not times or not Night(case).holds(min(times), max(times)):
        return False
    named = [each.train for each in disruption.of_trains] + [f.train for f in disruption.failures]
    return all(case.train[train].arrival >= DAY for train in named)


def _after_midnight(disruption: Disruption, day: dt.date | None, timezone: str) -> Disruption:
    """The clock's 03:30 is 27:30, but 26:30 in the night on which it goes forward."""

    def later(time: int) -> int:
        if time >= DAY or day is None:
            return time if time >= DAY else time + DAY
        on_the_clock = dt.datetime.combine(day, dt.time(), ZoneInfo(timezone))
        return seconds_into(day, timezone, on_the_clock + dt.timedelta(seconds=DAY + time))

    def moved(period: Period) -> Period:
        if isinstance(period, Restriction):
            return period.retimed(later)
        start = later(period.start)
        return replace(period, start=start, end=max(later(period.end), start + 1))

    now, until = (None if t is None else later(t) for t in (disruption.now, disruption.until))
    return Disruption.of(
        *map(moved, periods(disruption)), *disruption.of_trains, now=now, until=until
    )
