"""Rehearsals. Each runs on a copy of its network, so nothing done in one reaches passengers."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from sqlalchemy.orm import Session

from app.live import afresh, feeds
from app.live.data import Rehearsal
from app.live.railway import Railway, railway
from app.live.running import as_ordered
from app.live.store import sources
from app.live.store.tables import SourceRow
from app.networks.store import networks
from app.networks.store.tables import NetworkRow, TimetableRow
from app.shared import clock
from app.shared.roles import LOCAL
from app.shared.store import audit
from app.shared.store.database import ConflictError, NotFoundError, Store, require
from app.shared.store.tables import utc_now
from turnout.errors import InputError, Problem
from turnout.formats.disruptions import parse_disruption
from turnout.live.ids import service_day
from turnout.live.simulation import simulated_feed
from turnout.model.case import Case
from turnout.model.clock import format_minute, parse_time
from turnout.model.timetable import Train
from turnout.troubles.delay import Delay

Written = Sequence[Mapping[str, Any]]
"""Delays, as in a disruption file."""

FASTEST = 60
MOST_DELAYS = 200
_AFTER_THE_LAST_TRAIN = 3600


def timetable_to_copy(store: Store, network_id: int) -> TimetableRow:
    """The real network's latest, whether that or its rehearsal is named."""
    source = sources.of_network(store, network_id)
    return networks.current_timetable(store, (source and source.rehearses_id) or network_id)


def start(
    store: Store, network_id: int, by: str, time: str, speed: float, delays: Written = ()
) -> int:
    """Afresh, on the user's own copy of the latest timetable. It gives that copy's id."""
    timetable = timetable_to_copy(store, network_id)
    case = store.case(timetable.id)
    first, late = _read(case, time, delays)
    if first is None:
        raise InputError(Problem("Give the time to start at, such as 07:05.", field="time"))
    with store.transaction() as session:
        networks.lock(session, timetable.network_id)
        source = prepare(session, timetable.network_id, case, by, first, speed, late)
        audit.add(session, by, "rehearsal.start", f"network {source.network_id}")
    play(railway(store, source.network_id))
    return source.network_id


def prepare(
    session: Session,
    network_id: int,
    case: Case,
    by: str,
    time: int,
    speed: float,
    delays: Sequence[Delay],
    example: str | None = None,
) -> SourceRow:
    rehearsal = Rehearsal(
        day=service_day(case, clock.now()),
        time=time,
        set_at=clock.now(),
        speed=speed,
        end=max(train.arrival for train in case.trains) + _AFTER_THE_LAST_TRAIN,
        delays=tuple(delays),
    )
    _check(rehearsal)
    whose = "" if example or by == LOCAL.name else f", for {by}"
    name = f"Rehearsal: {require(session, NetworkRow, network_id).name}{whose}"
    copy = replace(case, settings=case.settings.model_copy(update={"name": name}))
    if earlier := sources.rehearsal_of(session, network_id, by):
        timetable = afresh.cleared(session, earlier.network_id, copy, by)
    else:
        timetable = afresh.new_copy(session, copy, by, example)
    session.flush()
    source = sources.lock(session, timetable.network_id)
    sources.forget_feed(source)
    source.rehearses_id, source.rehearsed_by, source.poll_at = network_id, by, utc_now()
    source.rehearsal = rehearsal.model_dump(mode="json")
    return source


def steer(
    now: Railway,
    by: str,
    *,
    time: str | None = None,
    speed: float | None = None,
    delays: Written = (),
) -> None:
    """Sets the clock forward, changes its speed, or makes more trains late."""
    store, network_id = now.store, now.network_id
    wanted, late = _read(now.case, time, delays)
    with store.transaction() as session:
        source = sources.lock(session, network_id)
        if source.rehearsal is None:
            raise NotFoundError(f"Network {network_id} is no rehearsal.")
        before = Rehearsal.model_validate(source.rehearsal)
        shown = before.clock
        if wanted is not None and wanted < shown - shown % 60:
            raise ConflictError(f"It is {format_minute(shown)} already. To go back, start again.")
        changes = {
            "time": max(shown, wanted or 0),
            "set_at": clock.now(),
            "speed": before.speed if speed is None else speed,
            "delays": (*before.delays, *late),
        }
        after = before.model_copy(update=changes)
        _check(after)
        source.rehearsal, source.poll_at = after.model_dump(mode="json"), utc_now()
        audit.add(session, by, "rehearsal.steer", f"network {network_id}")
    play(railway(store, network_id))


def make_late(now: Railway, by: str, train: str, minutes: str) -> None:
    """At the station that it leaves next by now, which may not be the one that a page showed."""
    for running, position in next_departures(now):
        if running.id == train:
            where = {"station": running.calls[position].station, "call": position}
            return steer(now, by, delays=[{"train": train, "minutes": minutes, **where}])
    raise InputError(Problem("That train has no station left to leave.", field="train"))


def _read(case: Case, time: str | None, delays: Written) -> tuple[int | None, tuple[Delay, ...]]:
    try:
        seconds = parse_time(time) if time else None
    except ValueError as error:
        raise InputError(Problem(f"{error}.", field="time")) from None
    return seconds, parse_disruption({"delays": list(delays)}, case).delays


def _check(rehearsal: Rehearsal) -> None:
    if not 0 <= rehearsal.speed <= FASTEST:
        raise InputError(Problem(f"Give a speed from 0 to {FASTEST}.", field="speed"))
    if rehearsal.time > rehearsal.end:
        cause = f"The day is over by {format_minute(rehearsal.end)}."
        raise InputError(Problem(cause, field="time"))
    if len(rehearsal.delays) > MOST_DELAYS:
        raise InputError(Problem(f"A rehearsal takes {MOST_DELAYS} delays.", field="delays"))


def play(now: Railway) -> None:
    """The simulated feed comes in as any other does."""
    if played := now.rehearsal:
        feed = simulated_feed(
            now.case, as_ordered(now), now.data.chosen_delays, played.day, played.clock
        )
        feeds.receive(now, feed)


def next_departures(now: Railway) -> list[tuple[Train, int]]:
    """Each train of the simulated feed with the position that it leaves next, to make it late."""
    found = []
    for running in now.live.matched if now.live else ():
        ahead = (p for p, times in running.times.items() if times[1] >= (now.clock or 0))
        position = next((p for p in ahead if p not in running.skipped), None)
        if position is not None and position < len(running.train.calls) - 1:
            found.append((running.train, position))
    return found
