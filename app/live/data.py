"""A network's live data: what it says, how old it is, and any clock that comes with it."""

import datetime as dt
from dataclasses import dataclass
from functools import cached_property, lru_cache

from app.live.store import sources
from app.live.store.tables import SourceRow
from app.shared import clock
from app.shared.store.database import Store
from turnout.live.reading import decode, match_feed
from turnout.live.state import Live
from turnout.model.value import Value
from turnout.troubles.delay import Delay

_FEEDS_KEPT = 16
_STALE_SECONDS = 120
_STALE_POLLS = 3
_CURRENT = dt.timedelta(minutes=15)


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
        source = self.source
        if source is None or source.received_at is None:
            return None
        return _live(
            self.store, source.network_id, self.timetable_id, source.made_at or source.received_at
        )

    @cached_property
    def own_time(self) -> int | None:
        """The present of a rehearsal, or of an old capture. None where the wall clock tells it."""
        source, live = self.source, self.live
        if self.rehearsal:
            return self.rehearsal.clock
        made, received = (source.made_at, source.received_at) if source else (None, None)
        is_capture = made and received and abs(received - made) > _CURRENT
        return live.now if is_capture and live else None

    @cached_property
    def age(self) -> int | None:
        """In seconds."""
        made = (self.source.made_at or self.source.received_at) if self.source else None
        if made is None or self.live is None:
            return None
        if self.rehearsal:
            behind = self.rehearsal.clock - (self.live.time or 0)
            return max(0, round(behind / max(1, self.rehearsal.speed)))
        return max(0, round((clock.now() - made).total_seconds()))

    @property
    def is_stale(self) -> bool:
        """A source that has only ever failed is stale too."""
        if self.source is None:
            return False
        if self.age is None:
            return self.source.failures > 0
        polls = _STALE_POLLS * self.source.every_seconds if self.source.url else 0
        return self.age > max(_STALE_SECONDS, polls)


@lru_cache(_FEEDS_KEPT)
def _live(store: Store, network_id: int, timetable_id: int, received: dt.datetime) -> Live | None:
    content = sources.feed(store, network_id)
    return match_feed(decode(content), store.case(timetable_id), received) if content else None
