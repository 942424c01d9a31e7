"""A network at this moment: its clock, its live data and its working plan."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from app.adoption.store import adoptions
from app.adoption.store.tables import AdoptionRow
from app.live.store import sources
from app.live.store.tables import SourceRow
from app.networks.clock import busiest_hour, time_of_day
from app.networks.store import networks
from app.networks.store.tables import TimetableRow
from app.reports.store import disruptions
from app.reports.store.tables import DisruptionRow
from app.shared.store.database import Store
from app.shared.store.tables import utc_now
from turnout.live.ids import service_day
from turnout.live.reading import decode, match_feed
from turnout.live.state import Live
from turnout.model.case import Case
from turnout.model.plan import Plan
from turnout.model.result import ScoredPlan
from turnout.model.service_day import seconds_into
from turnout.model.value import Value
from turnout.troubles.delay import Delay

_FEEDS_KEPT = 16
_STALE_SECONDS = 120
_STALE_POLLS = 3
_CURRENT = dt.timedelta(minutes=15)
_AFTER_THE_LAST_TRAIN = 2 * 3600


class Rehearsal(Value):
    """Its clock showed `time` at the moment `set_at`."""

    day: dt.date
    time: int
    set_at: dt.datetime
    speed: float
    end: int
    delays: tuple[Delay, ...]

    @property
    def clock(self) -> int:
        passed = max(0.0, (utc_now() - self.set_at).total_seconds())
        return min(self.end, self.time + int(passed * self.speed))

    @property
    def is_running(self) -> bool:
        return self.speed > 0 and self.clock < self.end


@dataclass(frozen=True)
class Railway:
    store: Store
    timetable: TimetableRow
    """The working plan's, while there is one. Otherwise the latest."""
    source: SourceRow | None
    working: AdoptionRow | None
    fixed_day: dt.date | None
    """None for a timetable with no date and no live data."""

    @property
    def network_id(self) -> int:
        return self.timetable.network_id

    @property
    def case(self) -> Case:
        return self.store.case(self.timetable.id)

    @property
    def day(self) -> dt.date:
        own = self.working.day if self.working else self.fixed_day
        return own or service_day(self.case, utc_now())

    @property
    def working_plan(self) -> ScoredPlan | None:
        return adoptions.plan(self.store, self.working.id) if self.working else None

    @property
    def plan(self) -> Plan:
        """The working plan, or else the published day."""
        return self.working_plan or Plan()

    @cached_property
    def adopted(self) -> Sequence[DisruptionRow]:
        """What the working plan is about, each in its latest version."""
        working = self.working
        return disruptions.latest_versions(self.store, working.disruption_ids) if working else []

    @cached_property
    def rehearsal(self) -> Rehearsal | None:
        stored = self.source and self.source.rehearsal
        return Rehearsal.model_validate(stored) if stored else None

    @property
    def chosen_delays(self) -> list[Delay]:
        """A rehearsal's, less any that a planner's edit has since made meaningless."""
        trains, chosen = self.case.train, self.rehearsal.delays if self.rehearsal else ()
        return [d for d in chosen if d.train in trains and d.position < len(trains[d.train].calls)]

    @cached_property
    def live(self) -> Live | None:
        received = self.source and self.source.received_at
        return _live(self.store, self.network_id, self.timetable.id, received) if received else None

    @cached_property
    def clock(self) -> int | None:
        """The present, in seconds of the service day. None if that day is not running.

        An old capture that is sent as a file sets the clock to its own time.
        """
        source, live = self.source, self.live
        if self.rehearsal:
            return self.rehearsal.clock
        made, received = (source.made_at, source.received_at) if source else (None, None)
        is_capture = made and received and abs(received - made) > _CURRENT
        if is_capture and live and live.now is not None:
            return live.now
        if self.fixed_day is None:
            return None
        now = seconds_into(self.fixed_day, self.case.settings.timezone, utc_now())
        last = max(train.arrival for train in self.case.trains)
        return now if 0 <= now <= last + _AFTER_THE_LAST_TRAIN else None

    @property
    def minute(self) -> int | None:
        """The clock as a solve takes it, and never before the working plan's own."""
        times = [] if self.clock is None else [self.clock - self.clock % 60]
        if self.working and self.working.now is not None:
            times.append(self.working.now)
        return max(times, default=None)

    @property
    def time_to_report(self) -> int:
        """What a report offers as the time now. If no train runs at present, the busiest hour."""
        if self.minute is not None and (self.live or self.working):
            return self.minute
        time = time_of_day(self.case)
        return busiest_hour(self.case) if time is None else time

    @cached_property
    def age(self) -> int | None:
        """Of the live data, in seconds."""
        made = (self.source.made_at or self.source.received_at) if self.source else None
        if made is None or self.live is None:
            return None
        if self.rehearsal:
            behind = self.rehearsal.clock - (self.live.time or 0)
            return max(0, round(behind / max(1, self.rehearsal.speed)))
        return max(0, round((utc_now() - made).total_seconds()))

    @property
    def is_stale(self) -> bool:
        """A source that has only ever failed is stale too."""
        if self.source is None:
            return False
        if self.age is None:
            return self.source.failures > 0
        polls = _STALE_POLLS * self.source.every_seconds if self.source.url else 0
        return self.age > max(_STALE_SECONDS, polls)


def railway(store: Store, network_id: int) -> Railway:
    timetable = networks.current_timetable(store, network_id)
    source = sources.of_network(store, network_id)
    day = timetable.date or (source.day if source else None)
    with store.glance() as session:
        working = adoptions.working(session, network_id, day)
    if working and working.timetable_id != timetable.id:
        timetable = store.get(TimetableRow, working.timetable_id)
    return Railway(store, timetable, source, working, day)


@lru_cache(_FEEDS_KEPT)
def _live(store: Store, network_id: int, timetable_id: int, received: dt.datetime) -> Live | None:
    content = sources.feed(store, network_id)
    return match_feed(decode(content), store.case(timetable_id), received) if content else None
