"""What has happened since a plan was made, that it takes no account of."""

import datetime as dt
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import product

from app.live.railway import Railway, Reported
from app.reports.store.tables import DisruptionRow
from app.shared.store.database import Store
from app.solves.start_point import ASKING, planned_end, to_plan_for
from app.solves.store import starts
from app.solves.store.starts import Start
from turnout.errors import InputError
from turnout.formats.carrying import periods
from turnout.model.case import Case
from turnout.model.movement import planned_movement
from turnout.model.plan import Plan
from turnout.replanning.history import departures, later_than
from turnout.troubles.restriction import Restriction
from turnout.words import count, listed

_BEHIND = 3 * 60


@dataclass(frozen=True)
class Question:
    """Trouble with no end, whose assumed one is near or past."""

    reported: Reported
    restriction: Restriction
    number: int
    """Among the report's restrictions."""
    end: int
    is_past: bool
    is_planned: bool
    """Whether that end is the working plan's."""


def news_since(
    now: Railway, start: Start, disruption_ids: Collection[int], timetable_id: int
) -> Iterator[str]:
    """A sentence for each report, closing, edit and refusal."""
    time = start.disruption.now if now.minute is None else now.minute
    known = {now.store.kept(DisruptionRow, each).incident_id for each in disruption_ids}
    due = to_plan_for(now, time)
    for each in due:
        if each.row.id not in disruption_ids:
            verb = "has been changed" if each.incident.id in known else "is not planned for"
            yield f"{each.row.name} {verb}."
    for incident in (now.state.incidents[each] for each in known if each in now.state.incidents):
        is_due = any(each.incident.id == incident.id for each in due)
        if not (incident.ended or is_due or incident.version_id in disruption_ids):
            yield f"{now.reported(incident).row.name} has been changed."
        if incident.ended and incident.ended.id > start.event_id:
            closed = now.reported(incident)
            if any(each.end > (time or 0) for each in periods(closed.placed.on_the_day)):
                yield f"{closed.row.name} has been closed."
    if _differ(now.store, timetable_id, now.timetable.id):
        yield f"The timetable has been changed, and is at version {now.timetable.version}."
    yield from (f"{each.text}." for each in now.refusals if each.id > start.event_id)


def is_stale(now: Railway, day: dt.date) -> bool:
    """Whether anything has happened that the plan adopted for that day takes no account of."""
    try:
        then = now.on(day)
    except InputError:
        return True
    if (working := then.working) is None:
        return False
    start = starts.of_adoption(now.store, working.id)
    return any(news_since(then, start, working.disruption_ids, working.timetable_id))


@lru_cache(maxsize=64)
def _differ(store: Store, one_id: int, other_id: int) -> bool:
    """New counts of passengers, or a guess that is confirmed, leave a plan as it was."""
    return one_id != other_id and _operated(store.case(one_id)) != _operated(store.case(other_id))


def _operated(case: Case) -> list[object]:
    parts = case.network.stations, case.network.sections, case.trains
    plain = (replace(each, guessed=frozenset()) for part in parts for each in part)
    return [*plain, case.network.links, case.settings.operations, case.settings.buses]


def gaps(now: Railway, running: Plan) -> list[str]:
    """Why the working plan no longer fits. `running` is the timetable that follows from it."""
    working = now.working
    if working is None:
        return []
    start = starts.of_adoption(now.store, working.id)
    found = list(news_since(now, start, working.disruption_ids, working.timetable_id))
    live = now.live
    if live and live.now is not None and now.clock is not None:
        leaving = departures([planned_movement(now.case, each) for each in running.services])
        late = {
            d.train
            for d in live.beyond(now.case, running, now.clock)
            if (later_than(now.case, d, leaving) or d.seconds) >= _BEHIND
        }
        short = live.skipped_beyond(now.case, running)
        gone = [t for t in live.cancelled if t not in running.cancelled]
        gone = [t for t in gone if now.case.train[t].arrival > now.clock]
        news = [f"{count(len(late), 'train')} behind it"] * bool(late)
        news += [f"{count(len(gone), 'train')} cancelled that it runs"] * bool(gone)
        news += [f"{count(len(short), 'train')} missing stops that it makes"] * bool(short)
        found += [f"Live data has {listed(news)}."] if news else []
    return found


def questions(now: Railway, time: int | None) -> list[Question]:
    if time is None:
        return []
    found = []
    for reported in now.open_today:
        for part, today in product(reported.placed.parts, reported.placed.on_the_day.restrictions):
            own = part.restriction
            is_it = (today.KEY, today.stations) == (own.KEY, own.stations)
            if is_it and today.end_assumed and own.end_assumed:
                planned = planned_end(now, today)
                if (end := planned or today.end) - ASKING <= time:
                    asked = Question(reported, today, part.number, end, end <= time, bool(planned))
                    found.append(asked)
    return found
