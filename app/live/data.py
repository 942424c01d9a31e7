"""A network's live data: what it says, how old it is, and any clock that comes with it."""

import datetime as dt
from dataclasses import dataclass
from functools import cached_property, lru_cache

from app.live.store import sources
from app.live.store.tables import SourceRow
from app.shared import clock
from app.shared.store.database import Store
from turnout.formats.night import DAY
from turnout.live.decoding import decode
from turnout.live.ids import service_day
from turnout.live.reading import match_feed
from turnout.live.state import Live
from turnout.model.case import Case
from turnout.model.service_day import seconds_into
from turnout.model.value import Value
from turnout.troubles.delay import Delay
from turnout.words import duration

_FEEDS_KEPT = 16
_STALE_SECONDS = 120
_STALE_POLLS = 3
_OUTDATED_SECONDS = 15 * 60
_AFTER_THE_LAST_TRAIN = 2 * 3600
_OUTDATED = "Its forecasts are too old to use. Trains keep the delay that they had then."


def is_within_day(case: Case, day: dt.date | None, moment: dt.datetime) -> bool:
    """From the start of that service day to midnight, or until its last train is well in."""
    if day is None:
        return False
    end = max(DAY, max(train.arrival for train in case.trains) + _AFTER_THE_LAST_TRAIN)
    return 0 <= seconds_into(day, case.settings.timezone, moment) <= end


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
        passed = max(0.0, (clock.now() - self.set_at).total_seconds())
        return min(self.end, self.time + int(passed * self.speed))

    @property
    def is_running(self) -> bool:
        return self.speed > 0 and self.clock < self.end


@dataclass(frozen=True)
class LiveData:
    """The feed that a network holds, as it bears on one timetable at present."""

    store: Store
    timetable_id: int
    source: SourceRow | None

    @cached_property
    def rehearsal(self) -> Rehearsal | None:
        stored = self.source and self.source.rehearsal
        return Rehearsal.model_validate(stored) if stored else None

    @property
    def chosen_delays(self) -> list[Delay]:
        """A rehearsal's, less any that a planner's edit has since made meaningless."""
        trains = self.store.case(self.timetable_id).train
        chosen = self.rehearsal.delays if self.rehearsal else ()
        return [d for d in chosen if d.train in trains and d.position < len(trains[d.train].calls)]

    @cached_property
    def live(self) -> Live | None:
        sent, fresh_at = self._as_sent, self.source and self.source.fresh_at
        if not (sent and fresh_at and self.is_outdated):
            return sent
        zone = self.store.case(self.timetable_id).settings.timezone
        return sent.without_forecasts(seconds_into(sent.day, zone, fresh_at))

    @cached_property
    def _as_sent(self) -> Live | None:
        source = self.source
        if source is None or source.received_at is None or self.is_left_over:
            return None
        made, affix = source.made_at or source.received_at, source.trip_id_affix or ""
        held = source.network_id, source.feed_digest
        return _live(self.store, held, self.timetable_id, made, affix)

    @cached_property
    def is_left_over(self) -> bool:
        """Whether the feed tells of another day's trains, which have the same ids as today's."""
        source, case = self.source, self.store.case(self.timetable_id)
        if source is None or source.fresh_at is None or self.rehearsal:
            return False
        now = source.fresh_at if source.is_capture else clock.now()
        today = service_day(case, now)
        if source.day != today and is_within_day(case, source.day, source.fresh_at):
            return True
        # A header that ticks on brings yesterday's frozen updates into today.
        heard = seconds_into(today, case.settings.timezone, source.fresh_at)
        return heard < -_OUTDATED_SECONDS and is_within_day(case, today, now)

    @cached_property
    def own_time(self) -> int | None:
        """The present of a rehearsal, or of a capture. None where the wall clock tells it.

        While the timetable's day runs, a capture sets it only if it was chosen as a file.
        """
        if self.rehearsal:
            return self.rehearsal.clock
        source, case = self.source, self.store.case(self.timetable_id)
        if source is None or not source.is_capture or self._as_sent is None:
            return None
        is_running = is_within_day(case, case.settings.date, clock.now())
        return self._as_sent.now if source.is_file or not is_running else None

    @cached_property
    def age(self) -> int | None:
        """The seconds since its trains were last heard of, however often the feed has come."""
        if self.source is None or self.source.fresh_at is None:
            return None
        if self.rehearsal and self._as_sent:
            behind = self.rehearsal.clock - (self._as_sent.time or 0)
            return max(0, round(behind / max(1, self.rehearsal.speed)))
        return max(0, round((clock.now() - self.source.fresh_at).total_seconds()))

    @property
    def is_outdated(self) -> bool:
        """Whether it is in use for the present, and so old that its forecasts mislead."""
        is_old = self.is_stale and (self.age or 0) > _OUTDATED_SECONDS
        return is_old and self._as_sent is not None and self.own_time is None

    @property
    def time_fault(self) -> str | None:
        if not (off := self.source.seconds_off if self.source and self.live else None):
            return None
        by = f"{duration(round(abs(off) / 60) * 60)} {'ahead of' if off > 0 else 'behind'}"
        return f"The feed’s time is off: it was {by} the clock when it came."

    @property
    def notes(self) -> list[str]:
        """What a user should know of the feed, in sentences."""
        own = self.time_fault, _OUTDATED if self.is_outdated else None
        return [*filter(None, own), *(self.live.remarks if self.live else ())]

    @property
    def is_stale(self) -> bool:
        """A source that has only ever failed is stale too."""
        if self.source is None:
            return False
        if self.age is None:
            return self.source.failures > 0
        polls = _STALE_POLLS * self.source.every_seconds if self.source.sealed_url else 0
        return self.age > max(_STALE_SECONDS, polls)


@lru_cache(_FEEDS_KEPT)
def _live(
    store: Store, held: tuple[int, str | None], timetable_id: int, made: dt.datetime, affix: str
) -> Live | None:
    """`held` is the network, and the digest of its feed."""
    content = sources.feed(store, held[0])
    return match_feed(decode(content), store.case(timetable_id), made, affix) if content else None
