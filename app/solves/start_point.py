"""Where a solve starts: the present, all that is open, the live data and the working plan."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass, replace

from app.jobs.store.tables import JobRow
from app.live.railway import Railway, Reported
from app.solves.store import starts
from app.solves.store.starts import Start
from turnout.formats.carrying import Period, has_no_end, periods
from turnout.model.plan import Plan
from turnout.model.situation import Situation
from turnout.replanning.now import NOTICE
from turnout.troubles.delay import Delay
from turnout.troubles.disruption import Disruption
from turnout.troubles.failure import Failure
from turnout.troubles.restriction import ASSUMED, Restriction
from turnout.troubles.trouble import Trouble

ASKING = 15 * 60
"""So long before an assumed end, Now asks whether it holds, and a solve no longer counts on it."""


@dataclass(frozen=True)
class StartPoint:
    timetable_id: int
    day: dt.date
    start: Start
    situation: Situation

    def put_on(self, job: JobRow) -> None:
        job.timetable_id, job.day = self.timetable_id, self.day
        job.start = self.start.model_dump(mode="json")


def start_of(
    railway: Railway, own: Disruption, incident_id: int | None = None, *, is_new: bool = False
) -> StartPoint:
    """`own` is as on that day. It stands in for the incident's stored version, if it has one.

    Trouble that is over is solved alone, as a study.
    """
    now = _present(railway, own, is_new)
    if is_study(railway, own, incident_id, now):
        start = Start(disruption=own, event_id=railway.state.last_id, catches_up=True)
    else:
        start = _running(railway, own, incident_id, now)
    situation = starts.situation_from(railway.store, railway.timetable.id, start)
    return StartPoint(railway.timetable.id, railway.day, start, situation)


def to_plan_for(railway: Railway, now: int | None) -> list[Reported]:
    """Live data has later word of an alert's delays, so one counts only once it is adopted."""
    adopted = {each.incident.id for each in railway.adopted}
    return [
        each
        for each in railway.open_today
        if each.placed.on_the_day.troubles
        if each.incident.id in adopted
        or not (each.incident.is_alert or _has_passed(railway, each.placed.on_the_day, now))
    ]


def _present(railway: Railway, own: Disruption, is_new: bool) -> int | None:
    """With no clock, it is the time that was last given."""
    if railway.is_on_the_clock:
        return railway.minute
    reports = sorted(railway.open_today, key=lambda each: -each.incident.changed.id)
    given = [each.placed.on_the_day.now for each in reports if not each.incident.is_alert]
    given.insert(0 if is_new else len(given), own.now)
    last = next((time for time in given if time is not None), None)
    return max((time for time in (last, railway.minute) if time is not None), default=None)


def is_study(railway: Railway, own: Disruption, incident_id: int | None, now: int | None) -> bool:
    ends = [period.end for period in periods(own)]
    is_adopted = any(each.incident.id == incident_id for each in railway.adopted)
    if is_adopted or now is None or now == own.now or any(map(has_no_end, periods(own))):
        return False
    return max(ends) <= now if ends and not own.of_trains else _has_passed(railway, own, now)


def _has_passed(railway: Railway, trouble: Disruption, now: int | None) -> bool:
    """With all that it may have done to the trains."""
    if now is None or any(map(has_no_end, periods(trouble))):
        return False
    start = max([trouble.now or 0, *(each.begins(railway.case) for each in trouble.of_trains)])
    return all(each.planned_until(railway.case, start) <= now for each in trouble.troubles)


def _running(railway: Railway, own: Disruption, incident_id: int | None, now: int | None) -> Start:
    working, live = railway.working, railway.live
    closed = [each for each in railway.adopted if each.incident.ended]
    others = [e for e in (*closed, *to_plan_for(railway, now)) if e.incident.id != incident_id]
    others.sort(key=lambda each: each.incident.id)
    troubles = [trouble for each in others for trouble in as_it_stands(railway, each, now)]
    troubles += (prolonged(each, now) for each in own.troubles)
    troubles += _carried_delays(railway)
    is_ahead = now is None
    if now is None and (working or railway.refusals):
        begins = [each.begins(railway.case) for each in troubles]
        now = max(0, min([*begins, *([working.since] if working else [])], default=0) - NOTICE)
    until = own.until if not others and (own.until or 0) > (now or 0) else None
    known = starts.of_adoption(railway.store, working.id).event_id if working else 0
    start = Start(
        disruption=Disruption.of(*_each_once(troubles), now=now, until=until),
        other_ids=tuple(each.row.id for each in others),
        adoption_id=working.id if working else None,
        event_id=railway.state.last_id,
        catches_up=True,
        is_ahead=is_ahead,
        refusals=tuple(each.details["refusal"] for each in railway.refusals if each.id > known),
        unplaced=tuple(line for each in railway.open_today for line in each.placed.unplaced),
    )
    if not (live and railway.source) or live.now is None or railway.clock is None:
        return start
    said = {
        "late": tuple(delay for delay in live.late(now) if delay not in start.disruption.delays),
        "cancelled": live.cancelled,
        "skipped": dict(live.skipped_beyond(railway.case, railway.working_plan or Plan())),
        "left": dict(live.left),
        "live": live.counts,
        "live_at": railway.source.made_at or railway.source.received_at,
    }
    return start.model_copy(update=said)


def _carried_delays(railway: Railway) -> Iterator[Delay]:
    trains = railway.case.train
    for fields in railway.working.late if railway.working else ():
        delay = Delay(**fields)
        if delay.train in trains and delay.position < len(trains[delay.train].calls) - 1:
            yield delay


def _each_once(troubles: list[Trouble]) -> list[Trouble]:
    """Of two reports that a train has failed, the later holds."""
    return list(
        {each.train if isinstance(each, Failure) else each: each for each in troubles}.values()
    )


def as_it_stands(railway: Railway, reported: Reported, now: int | None) -> Iterator[Trouble]:
    """Trouble with no known end goes on. What is closed ended then, unless it had ended before."""
    ended = reported.incident.ended
    for trouble in reported.placed.on_the_day.troubles:
        if ended is None or not isinstance(trouble, Period):
            yield prolonged(trouble, now)
            continue
        closed = 0 if ended.day < railway.day else ended.time if ended.day == railway.day else None
        closed = now if closed is None else closed
        if isinstance(trouble, Restriction):
            planned = planned_end(railway, trouble) or trouble.end
            trouble = replace(trouble, end=planned, end_assumed=False, latest_end=None)
        end = trouble.end if closed is None else min(trouble.end, closed)
        if trouble.start < end:
            yield replace(trouble, end=end)


def planned_end(railway: Railway, restriction: Restriction) -> int | None:
    """The one that the working plan counts on."""
    if railway.working is None:
        return None
    planned = starts.of_adoption(railway.store, railway.working.id).disruption.restrictions
    same = (
        each.end
        for each in planned
        if (each.KEY, each.stations, each.start)
        == (restriction.KEY, restriction.stations, restriction.start)
    )
    return max(same, default=None)


def prolonged(trouble: Trouble, now: int | None) -> Trouble:
    if not isinstance(trouble, Restriction) or not trouble.end_assumed:
        return trouble
    if now is None or trouble.end > now + ASKING:
        return trouble
    latest = trouble.latest_end if (trouble.latest_end or 0) > now + ASKING else None
    return replace(trouble, end=min(now + ASSUMED, latest or now + ASSUMED), latest_end=latest)
