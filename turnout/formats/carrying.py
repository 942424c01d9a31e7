"""Trouble that was reported on one timetable, as it stands on another day or a later version."""

from collections.abc import Iterator
from dataclasses import replace

from turnout.formats.night import DAY
from turnout.model.case import Case, once_per_case
from turnout.model.network import Network
from turnout.model.situation import Situation
from turnout.troubles.cancellation import Cancellation
from turnout.troubles.closure import Closure
from turnout.troubles.crew_shortage import CrewShortage, MissingDriver
from turnout.troubles.delay import Delay
from turnout.troubles.disruption import Disruption
from turnout.troubles.failure import Failure
from turnout.troubles.fleet_cut import FleetCut
from turnout.troubles.restriction import ASSUMED, Restriction
from turnout.troubles.trouble import Trouble

Period = Restriction | FleetCut | CrewShortage

_LATEST = 900 * 3600
"""A time has at most three digits of hours, and plans go on for a while after the trouble."""


def carried(
    disruption: Disruption, own: Case, case: Case, seconds_later: int
) -> tuple[Disruption, list[Trouble]]:
    """In the times of a day that starts so much later, and the trouble that has no place in it.

    The times may lie before that day or long after it. A late or cancelled train stays with its
    own day.
    """
    troubles = _shifted(disruption, own, -seconds_later) if seconds_later else disruption.troubles
    placed = {each: each if case is own else _placed(each, own, case) for each in troubles}
    now = None if disruption.now is None else disruption.now - seconds_later
    until = None if seconds_later else disruption.until
    lost = [each for each, found in placed.items() if found is None]
    return Disruption.of(*filter(None, placed.values()), now=now, until=until), lost


def periods(disruption: Disruption) -> list[Period]:
    return [*disruption.restrictions, *disruption.cuts, *disruption.of_crews]


def has_no_end(period: Period) -> bool:
    return isinstance(period, Restriction) and period.end_assumed


@once_per_case
def hours_of(case: Case) -> tuple[int, int]:
    """When the first train leaves, and when the last is in."""
    first = min(train.departure for train in case.trains)
    return max(0, first), max(train.arrival for train in case.trains)


def within_day(disruption: Disruption, case: Case) -> Disruption:
    """As a solve takes it: what began before the day begins with it, and what is over is gone."""
    first, _ = hours_of(case)

    def clipped(each: Trouble) -> Iterator[Trouble]:
        if not isinstance(each, Period):
            yield each
            return
        each = each.as_at(0) if isinstance(each, Restriction) else each
        end = each.end
        if has_no_end(each) and each.start < 0:
            end = max(end, first + ASSUMED)
        if end > 0 and each.start < _LATEST:
            inside = replace(each, start=max(0, each.start), end=min(end, _LATEST))
            if isinstance(inside, Restriction):
                latest = min(inside.latest_end or 0, _LATEST)
                setup = max(0, inside.setup + min(0, each.start))
                inside = replace(inside, latest_end=latest if latest >= end else None, setup=setup)
            yield inside

    now = disruption.now if 0 <= (disruption.now or 0) < _LATEST else None
    troubles = (inside for each in disruption.troubles for inside in clipped(each))
    return Disruption.of(*troubles, now=now, until=disruption.until)


def meeting_trains(disruption: Disruption, case: Case) -> Disruption:
    """Of trouble from another day, what falls in the hours in which this day's trains run."""
    first, last = hours_of(case)
    inside = within_day(disruption, case)
    met = [each for each in periods(inside) if each.start < last and each.end > first]
    now = inside.now if (inside.now or 0) < max(last, DAY) else None
    kept = (each for each in met if not isinstance(each, FleetCut) or each.trains(case))
    return Disruption.of(*kept, now=now)


def _shifted(disruption: Disruption, own: Case, by: int) -> Iterator[Trouble]:
    for period in periods(disruption):
        for each in _in_the_way(period, own) if isinstance(period, Failure) else [period]:
            if isinstance(each, Restriction):
                yield each.retimed(lambda time: time + by)
            else:
                yield replace(each, start=each.start + by, end=each.end + by)


def _in_the_way(failure: Failure, own: Case) -> Iterator[Period]:
    """On another day, a failed train is only a track that cannot be used."""
    blocked: list[Restriction] = [Closure(failure.stations, 0, 0, tracks=1)]
    if failure.is_station:
        blocked = failure.on_the_track(Situation(own, Disruption.of(failure)))[1:]
    for each in blocked:
        timed = replace(each, start=failure.start, end=failure.end)
        yield replace(timed, end_assumed=failure.end_assumed, latest_end=failure.latest_end)


def _placed(trouble: Trouble, own: Case, case: Case) -> Trouble | None:
    if isinstance(trouble, Delay | Failure | Cancellation):
        return _on_its_train(trouble, own, case)
    if isinstance(trouble, Restriction):
        stations = _stretch(trouble, own.network, case.network)
        if stations and trouble.is_station and len(stations) > 1:
            # The line through a station that has gone is shut for as long as that was.
            shut = [phase for phase in trouble.phases if phase.shuts_station]
            trouble = replace(shut[-1], start=shut[0].start, evacuated=False)
        return replace(trouble, stations=stations) if stations else None
    if isinstance(trouble, MissingDriver):
        return trouble if any(duty.id == trouble.duty for duty in case.duties) else None
    if isinstance(trouble, CrewShortage):
        return trouble if case.duties else None
    return trouble


def _on_its_train(trouble: Delay | Failure | Cancellation, own: Case, case: Case) -> Trouble | None:
    call = own.train[trouble.train].calls[trouble.position]
    calls = case.train[trouble.train].calls if trouble.train in case.train else ()
    station = _same(call.station, own.network, case.network)
    leaving = calls[:-1] if isinstance(trouble, Delay) else calls
    there = [p for p, each in enumerate(leaving) if each.station == station]
    position = min(there, key=lambda p: abs(calls[p].departure - call.departure), default=None)
    if isinstance(trouble, Cancellation):
        return _cancelled(trouble, position, len(calls))
    if position is None or (isinstance(trouble, Failure) and position < len(trouble.stations) - 1):
        return None
    if isinstance(trouble, Delay):
        return replace(trouble, position=position)
    way = calls[position + 1 - len(trouble.stations) : position + 1]
    return replace(trouble, position=position, stations=tuple(each.station for each in way))


def _cancelled(trouble: Cancellation, position: int | None, calls: int) -> Cancellation | None:
    """On a train that now has so many calls, and its station at this position."""
    if not trouble.position:
        return trouble if calls else None
    if not position or position == calls - 1:
        return None
    return Cancellation(trouble.train, trouble.ends_at and position, trouble.starts_at and position)


def _same(code: str, own: Network, network: Network) -> str | None:
    """Feeds renumber their stops, and a station that is merged into another is an alias of it."""
    name = own.station[code].name
    named = [station.code for station in network.stations if station.name == name]
    if len(named) == 1 and code not in named:
        return named[0]
    return next((s.code for s in network.stations if code in (s.code, *s.aliases)), None)


def _stretch(trouble: Restriction, own: Network, network: Network) -> tuple[str, ...] | None:
    """Where no train calls at one of its ends, it reaches to the next station at which one does."""
    first, last = trouble.stations[0], trouble.stations[-1]
    if trouble.is_station and (same := _same(first, own, network)):
        return (same,)
    if trouble.no_stop or (trouble.is_station and not any(p.shuts_station for p in trouble.phases)):
        return None

    def nearest(end: str, but: str | None = None) -> str | None:
        outwards = [end]
        for code in outwards:
            if (same := _same(code, own, network)) and same != but:
                return same
            outwards += (n for n in own.neighbours[code] if n not in (*outwards, *trouble.stations))
        return None

    a = nearest(first)
    b = nearest(last, but=a if trouble.is_station else None)
    return network.shortest_path(a, b) if a and b and a != b else None
