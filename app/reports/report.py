"""A disruption with the timetable and the day that it was written for, and what it is on others."""

import datetime as dt
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from sqlalchemy.orm import Session

from app.networks.store.service_hours import service_hours
from app.reports import titles
from app.reports.store.tables import DisruptionRow, Purpose
from app.shared.store.database import Store
from turnout.formats import carrying
from turnout.formats.dated_times import between
from turnout.formats.disruptions import disruption_to_json, needs_dates, parse_report
from turnout.model.case import Case
from turnout.model.service_day import moment_of
from turnout.model.situation import Situation
from turnout.troubles.disruption import Disruption
from turnout.troubles.restriction import Restriction

_KEPT = 512
_DAY = dt.timedelta(days=1)


@dataclass(frozen=True)
class Part:
    """One of a report's restrictions, in the times of some day."""

    number: int
    """Among those of the report as it is stored."""
    restriction: Restriction
    place: str
    is_placed: bool
    """Whether that day's timetable has its track."""


@dataclass(frozen=True)
class Placed:
    """A disruption on one day's timetable."""

    whole: Disruption
    """In that day's times, which may lie before it or weeks after."""
    on_the_day: Disruption
    """What a solve for that day takes. It may have no trouble."""
    unplaced: tuple[str, ...]
    """Trouble of that day whose train or place the timetable does not have."""
    parts: tuple[Part, ...]


@dataclass(frozen=True)
class Report:
    timetable_id: int
    day: dt.date | None
    """The service day of its times. None if it suits any."""
    disruption: Disruption
    cause: str = ""
    notes: str = ""
    is_dated: bool = False
    """Its name gives its date, as it is not for the day on which it is written."""

    def has_dates(self, case: Case) -> bool:
        return self.is_dated or needs_dates(self.disruption, case)

    def content(self, case: Case) -> dict[str, Any]:
        said = {"cause": self.cause, "notes": self.notes}
        written = disruption_to_json(self.disruption, case, self.day)
        return {key: text for key, text in said.items() if text} | written

    def add(self, session: Session, case: Case, purpose: Purpose, **columns: Any) -> DisruptionRow:
        has_dates = self.has_dates(case)
        is_for_any_day = purpose != Purpose.REPORT and not (has_dates or case.settings.date)
        row = DisruptionRow(
            timetable_id=self.timetable_id,
            place=titles.place(self.disruption, case),
            period=titles.period(self.disruption, case, self.day if has_dates else None),
            content=self.content(case),
            purpose=purpose,
            day=None if is_for_any_day else self.day,
            **columns,
        )
        session.add(row)
        session.flush()
        return row

    def alone(self, store: Store) -> Situation:
        """On its own day, with nothing else wrong."""
        case = store.case(self.timetable_id)
        return Situation(case, carrying.within_day(self.disruption, case))

    def on(self, store: Store, timetable_id: int, day: dt.date) -> Placed:
        return _placed(store, self, timetable_id, day)

    def first_day(self, store: Store, any_day: dt.date) -> dt.date:
        """The service day on which it begins."""
        own, hours = self.day or any_day, service_hours(store, self.timetable_id)
        start = min((each.start for each in carrying.periods(self.disruption)), default=0)
        is_own = 0 <= start < max(hours.last, between(own, own + _DAY, hours.timezone))
        if is_own or self.disruption.of_trains:
            return own
        return hours.running_day(at=moment_of(own, hours.timezone, start))

    def days(self, store: Store, first: dt.date, last: dt.date = dt.date.max) -> Iterator[dt.date]:
        """Those of this span on which it begins or meets trains, if all days keep the same hours.

        Trouble with no end is taken to last its assumed hour.
        """
        own, hours = self.day or first, service_hours(store, self.timetable_id)
        periods, begins = carrying.periods(self.disruption), self.first_day(store, first)
        ends = moment_of(own, hours.timezone, max((each.end for each in periods), default=0)).date()
        day = max(first, begins - _DAY)
        while day <= min(last, max(begins, ends)):
            start = between(own, day, hours.timezone)
            met = (p.start < start + hours.last and p.end > start + hours.first for p in periods)
            if day == begins or any(met):
                yield day
            day += _DAY

    def ends_before(self, store: Store, day: dt.date) -> bool:
        """Whether it is of an earlier day, and over before this one's first train."""
        if self.day is None or self.day >= day:
            return False
        hours = service_hours(store, self.timetable_id)
        start = between(self.day, day, hours.timezone) + hours.first
        periods = carrying.periods(self.disruption)
        return not any(carrying.has_no_end(each) or each.end > start for each in periods)


def read_report(
    store: Store, timetable_id: int, day: dt.date | None, written: Mapping[str, Any]
) -> Report:
    disruption = parse_report(written, store.case(timetable_id), day)
    cause, notes = (str(written.get(key) or "").strip() for key in ("cause", "notes"))
    return Report(timetable_id, day, disruption, cause, notes)


@lru_cache(_KEPT)
def report_of(store: Store, disruption_id: int) -> Report:
    row = store.kept(DisruptionRow, disruption_id)
    return read_report(store, row.timetable_id, row.day, row.content)


@lru_cache(_KEPT)
def _placed(store: Store, report: Report, timetable_id: int, day: dt.date) -> Placed:
    own, case = store.case(report.timetable_id), store.case(timetable_id)
    later = between(report.day or day, day, case.settings.timezone)
    whole, lost = carrying.carried(report.disruption, own, case, later)
    cut = carrying.meeting_trains if later else carrying.within_day
    unplaced = cut(Disruption.of(*lost), case).troubles
    lines = tuple(each.line(own) for each in unplaced)
    return Placed(whole, cut(whole, case), lines, tuple(_parts(report, own, case, later)))


def _parts(report: Report, own: Case, case: Case, later: int) -> Iterator[Part]:
    for number, each in enumerate(report.disruption.restrictions):
        for where in case, own:
            if found := carrying.carried(Disruption.of(each), own, where, later)[0].restrictions:
                yield Part(number, found[0], found[0].place(where.network), where is case)
                break
