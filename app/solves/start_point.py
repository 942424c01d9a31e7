"""Where a solve starts: the present, the live data and the working plan."""

from collections.abc import Sequence
from dataclasses import replace

from app.live.railway import Railway
from app.reports.store.tables import DisruptionRow, DisruptionState
from app.solves.store import starts
from app.solves.store.starts import Start
from turnout.formats.disruptions import parse_disruption
from turnout.model.case import Case
from turnout.model.situation import Situation
from turnout.troubles.delay import Delay
from turnout.troubles.disruption import Disruption
from turnout.troubles.restriction import ASSUMED, Restriction
from turnout.troubles.trouble import Trouble

_NOTICE = 3600
"""Trouble that is all known in advance is planned again as from so long before it."""


def start_of(
    railway: Railway, timetable_id: int, own: Disruption, first_id: int | None = None
) -> tuple[Start | None, Situation]:
    """`first_id` is the first version of a disruption that is stored already.

    Trouble that is over, or on another version of the timetable, is solved alone, as a study.
    """
    store, working = railway.store, railway.working
    alone = Situation(store.case(timetable_id), own)
    if timetable_id != railway.timetable.id:
        return None, alone
    others = [row for row in railway.adopted if row.chain != first_id]
    is_adopted = len(others) < len(railway.adopted)
    now, live = own.now, railway.live
    if working and working.now is not None:
        now = max(now or 0, working.now)
    if railway.clock is not None and not _is_over(alone, railway.clock, is_adopted):
        now = max(now or 0, railway.minute or 0)
    else:
        live = None
    if live and live.now is None:
        live = None
    if not (working or live) or (not is_adopted and _is_over(alone, now, is_adopted)):
        return None, alone
    if now is None:
        now = max(0, min(alone.start, working.since if working else alone.start) - _NOTICE)
    carried = [Delay(**fields) for fields in working.late] if working else []
    whole = _together(railway.case, own, others, carried, now)
    start = Start(
        disruption=whole,
        other_ids=tuple(row.id for row in others),
        adoption_id=working.id if working else None,
    )
    if live and railway.source:
        said = {
            "late": tuple(delay for delay in live.late(now) if delay not in whole.delays),
            "cancelled": live.cancelled,
            "live": live.counts,
            "live_at": railway.source.made_at or railway.source.received_at,
        }
        start = start.model_copy(update=said)
    return start, starts.situation_from(store, timetable_id, start)


def _is_over(alone: Situation, now: int | None, is_adopted: bool) -> bool:
    """The effects of an adopted plan outlast its closures, and so may one with no known end."""
    own = alone.disruption
    if now is None or now == own.now:
        return False
    ends = [restriction.end for restriction in own.restrictions] + [cut.end for cut in own.cuts]
    lingers = (
        is_adopted or not ends or any(restriction.end_assumed for restriction in own.restrictions)
    )
    return (alone.until if lingers else max(ends)) <= now


def _together(
    case: Case, own: Disruption, others: Sequence[DisruptionRow], carried: list[Delay], now: int
) -> Disruption:
    parts = [parse_disruption(row.content, case) for row in others]
    restrictions = [
        restriction
        for row, part in zip(others, parts, strict=True)
        for restriction in _as_of(part, now, row if row.state == DisruptionState.CLOSED else None)
    ]
    restrictions += _as_of(own, now, None)
    delays = [delay for part in (*parts, own) for delay in part.delays] + carried
    cuts = [cut for part in (own, *parts) for cut in part.cuts]
    until = own.until if not others and (own.until or 0) > now else None
    troubles: list[Trouble] = [*restrictions, *delays, *cuts]
    return Disruption.of(*dict.fromkeys(troubles), now=now, until=until)


def _as_of(part: Disruption, now: int, closed: DisruptionRow | None) -> list[Restriction]:
    """A closure ends when its disruption is closed. One with no known end goes on."""
    if closed is None:
        return [prolonged(restriction, now) for restriction in part.restrictions]
    end = now if closed.closed_time is None else closed.closed_time
    return [
        replace(
            c, end=end if c.end_assumed else min(c.end, end), end_assumed=False, latest_end=None
        )
        for c in part.restrictions
        if c.start < end
    ]


def prolonged(restriction: Restriction, now: int) -> Restriction:
    if not restriction.end_assumed or restriction.end > now:
        return restriction
    latest = restriction.latest_end if (restriction.latest_end or 0) > now else None
    return replace(restriction, end=min(now + ASSUMED, latest or now + ASSUMED), latest_end=latest)
