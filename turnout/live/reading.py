"""GTFS-Realtime trip updates, read for a case. What cannot be used is counted, and said."""

import datetime as dt
from collections.abc import Iterator, Sequence
from pathlib import Path

from google.transit.gtfs_realtime_pb2 import Alert, FeedEntity, FeedMessage

from turnout.formats.files import read_bytes
from turnout.formats.problems import listed
from turnout.live.affix import Affix, suggestion
from turnout.live.decoding import decode
from turnout.live.ids import day_start, service_day
from turnout.live.matching import Match, Matcher, as_text
from turnout.live.stamps import Stamps
from turnout.live.state import Live, Running, Unmatched
from turnout.live.stop_updates import StopUpdates
from turnout.model.case import Case
from turnout.words import count

_MILLISECONDS = "The feed’s times look like milliseconds, not seconds, so only its delays are used."


def read_live(path: Path | str, case: Case, affix: str = "") -> Live:
    return match_feed(decode(read_bytes(Path(path)), str(path)), case, affix=affix)


def match_feed(
    feed: FeedMessage, case: Case, made: dt.datetime | None = None, affix: str = ""
) -> Live:
    """`made` overrules the feed's own time. `affix` is dropped from trip ids that need it."""
    made = made or Stamps.of(feed).made
    day = service_day(case, made or dt.datetime.now(dt.UTC))
    start = day_start(case, day)
    time = None if made is None else round(made.timestamp()) - start
    matcher, stops = Matcher(case, day, time, Affix(affix)), StopUpdates(case, start)
    present = [entity for entity in feed.entity if not entity.is_deleted]
    updates = [entity for entity in present if entity.HasField("trip_update")]
    sound = [entity for entity in updates if entity.trip_update.IsInitialized()]
    matched, unmatched = [], []
    for entity, found in zip(sound, matcher.match([e.trip_update for e in sound]), strict=True):
        if isinstance(found, Match):
            matched.append(stops.running(entity.trip_update, *found))
        else:
            unmatched.append(Unmatched(_name(entity), found))
    unknown = [each.trip for each in unmatched if each.reason == "unknown"]
    broken = count(len(updates) - len(sound), "trip update")
    notes = (
        suggestion(unknown, matcher.trip_ids, len(matched)),
        _MILLISECONDS if stops.has_milliseconds else None,
        f"Left out: {broken} with no trip." if len(sound) < len(updates) else None,
        None if updates else _other_content(present),
        *_announced(present, matcher, matched, made),
    )
    return Live(
        day, time, tuple(matched), tuple(unmatched), stops.ignored, tuple(filter(None, notes))
    )


def _name(entity: FeedEntity) -> str:
    trip = entity.trip_update.trip
    if trip.route_id and not trip.trip_id:
        return f"{as_text(trip.route_id)} {as_text(trip.start_time)}".strip()
    return as_text(trip.trip_id or entity.id)


def _other_content(entities: Sequence[FeedEntity]) -> str | None:
    alerts = sum(entity.HasField("alert") for entity in entities)
    vehicles = sum(entity.HasField("vehicle") for entity in entities)
    kinds = (alerts, "alert"), (vehicles, "vehicle position")
    held = ", ".join(count(number, kind) for number, kind in kinds if number)
    return f"The feed holds {held} and no trip update." if held else None


def _announced(
    entities: Sequence[FeedEntity],
    matcher: Matcher,
    matched: Sequence[Running],
    made: dt.datetime | None,
) -> Iterator[str]:
    """An alert is for people to read, so it cancels no train. But the dispatcher should know."""
    alerts = (e.alert for e in entities if e.alert.effect == Alert.NO_SERVICE)
    selectors = (s for alert in alerts if not _is_over(alert, made) for s in alert.informed_entity)
    trains = (matcher.find(s.trip) for s in selectors if s.HasField("trip") and not s.stop_id)
    gone = {running.train.id for running in matched if running.cancelled}
    if news := sorted({train.id for train in trains if train} - gone):
        yield f"An alert announces no service for {listed(news)}. No solve counts on that."


def _is_over(alert: Alert, made: dt.datetime | None) -> bool:
    ends = [period.end for period in alert.active_period]
    return bool(made and ends and all(0 < end <= made.timestamp() for end in ends))
