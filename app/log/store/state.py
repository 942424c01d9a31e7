"""A network's state: what follows from its events, taken in order.

Whoever adds an event has decided all that it means, so an old list always gives the same state.
"""

import datetime as dt
from collections.abc import Iterable
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Self
from weakref import WeakKeyDictionary

from sqlalchemy.orm import Session

from app.log.store import events
from app.log.store.events import Event
from app.log.store.tables import Kind
from app.shared.store.database import NotFoundError, Store, is_id

_MOST_SNAPSHOTS = 64
_CLOSEST_SNAPSHOTS = 128
"""In events. It is a power of two, as every later spacing is."""


class PlanState(StrEnum):
    IN_FORCE = "in_force"
    SUPERSEDED = "superseded"
    WITHDRAWN = "withdrawn"
    ENDED = "ended"
    """Its disruptions were closed."""
    EXPIRED = "expired"
    """Its day is over."""


_PLAN_ENDS = {
    Kind.ADOPTED: PlanState.SUPERSEDED,
    Kind.WITHDRAWN: PlanState.WITHDRAWN,
    Kind.ENDED: PlanState.ENDED,
    Kind.RESTART: PlanState.ENDED,
    Kind.EXPIRED: PlanState.EXPIRED,
}


@dataclass(frozen=True)
class Incident:
    """A report or an alert, through all its versions."""

    id: int
    version_id: int
    reported: Event
    changed: Event
    ended: Event | None = None

    @property
    def is_alert(self) -> bool:
        return self.reported.kind == Kind.ALERT


@dataclass(frozen=True)
class Tenure:
    """A plan's time in force."""

    adoption_id: int
    adopted: Event
    ended: Event | None = None

    @property
    def state(self) -> PlanState:
        return _PLAN_ENDS[self.ended.kind] if self.ended else PlanState.IN_FORCE


@dataclass
class State:
    """It is shared between threads, so nothing changes one that `after` has returned."""

    network_id: int
    last_id: int = 0
    timetable_id: int = 0
    day: dt.date = dt.date.min
    """The running one."""
    follows_clock: bool = False
    """False for a day of the past that was loaded to be studied."""
    is_unsettled: bool = False
    """A version has come for another day, and what that means for the running one is open."""
    missing: Event | None = None
    incidents: dict[int, Incident] = field(default_factory=dict)
    open: dict[int, Incident] = field(default_factory=dict)
    tenures: dict[int, Tenure] = field(default_factory=dict)
    working: dict[dt.date, int] = field(default_factory=dict)
    """The adoption in force, for each day that has one."""
    marks: dict[str, tuple[Event, ...]] = field(default_factory=dict)
    """By order."""
    refusals: tuple[Event, ...] = ()
    """The marks that refused an order, on any day."""
    answered: dict[int, Event] = field(default_factory=dict)
    """By refusal, a planner's answer to the edit that it proposed."""
    of_day: dict[dt.date, tuple[Event, ...]] = field(default_factory=dict)
    reported_at: dt.datetime | None = None
    """When somebody last filed or amended a report."""
    taken: int = 0
    """How many events it follows from."""
    snapshots: tuple["State", ...] = field(default=(), compare=False, repr=False)
    """Earlier states, evenly spread, so that no past moment is far from one."""

    def after(self, more: Iterable[Event]) -> Self:
        state = self._copy()
        for event in more:
            state._take(event)
            state.taken += 1
            if state.taken % _CLOSEST_SNAPSHOTS == 0:
                state._keep_snapshot()
        return state

    def _copy(self) -> Self:
        state = copy(self)
        vars(state).update({name: copy(v) for name, v in vars(self).items() if isinstance(v, dict)})
        return state

    def _keep_snapshot(self) -> None:
        spacing = max(_CLOSEST_SNAPSHOTS, 2 ** self.taken.bit_length() // _MOST_SNAPSHOTS)
        if self.taken % spacing == 0:
            kept = (each for each in self.snapshots if each.taken % spacing == 0)
            self.snapshots = (*kept, replace(self._copy(), snapshots=()))

    def on(self, day: dt.date, *kinds: Kind) -> list[Event]:
        return [event for event in self.of_day.get(day, ()) if event.kind in kinds]

    def _take(self, event: Event) -> None:
        self.last_id = event.id
        if event.kind in (Kind.ACCEPTED, Kind.DISMISSED):
            self.answered |= dict.fromkeys(event.details["refusals"], event)
            return
        self.of_day[event.day] = (*self.of_day.get(event.day, ()), event)
        if event.kind == Kind.ORDER:
            order = event.details["order"]
            self.marks[order] = (*self.marks.get(order, ()), event)
            self.refusals += (event,) if "refusal" in event.details else ()
        elif event.adoption_id is not None:
            self._take_plan(event, event.adoption_id)
        elif event.incident_id is not None and event.disruption_id is not None:
            self._take_report(event, event.incident_id, event.disruption_id)
        elif event.kind not in (Kind.LIVE, Kind.NETWORK):
            self._take_day(event)

    def _take_plan(self, event: Event, adoption_id: int) -> None:
        if (before := self.working.pop(event.day, None)) is not None:
            self.tenures[before] = replace(self.tenures[before], ended=event)
        if event.kind in (Kind.ADOPTED, Kind.REINSTATED):
            earlier = self.tenures.get(adoption_id)
            self.tenures[adoption_id] = Tenure(adoption_id, earlier.adopted if earlier else event)
            self.working[event.day] = adoption_id

    def _take_report(self, event: Event, incident_id: int, version_id: int) -> None:
        incident = self.incidents.get(incident_id, Incident(incident_id, version_id, event, event))
        if event.kind == Kind.AMENDED:
            incident = replace(incident, version_id=version_id, changed=event)
        elif event.kind in (Kind.CLOSED, Kind.LAPSED, Kind.ALERT_REPLACED):
            incident = replace(incident, ended=event)
        if incident.changed is event and not incident.is_alert:
            self.reported_at = event.at
        self.incidents[incident_id] = self.open[incident_id] = incident
        if incident.ended:
            del self.open[incident_id]

    def _take_day(self, event: Event) -> None:
        is_version = event.kind == Kind.VERSION
        is_used = event.details.get("in_use", True)
        is_move = is_version and is_used and event.day != self.day
        self.is_unsettled = (
            is_version
            and self.timetable_id != 0
            and (self.is_unsettled or is_move or not is_used or self.missing is not None)
        )
        if event.kind == Kind.NO_DAY:
            self.missing = event
        elif is_used and event.timetable_id is not None:
            self.timetable_id, self.day = event.timetable_id, event.day
            self.follows_clock = event.details.get("follows", self.follows_clock)
            self.missing = self.missing if is_version and not is_move else None
        if event.kind == Kind.RESTART:
            self._put_away(event)

    def _put_away(self, restart: Event) -> None:
        self.incidents |= {key: replace(each, ended=restart) for key, each in self.open.items()}
        self.tenures |= {a: replace(self.tenures[a], ended=restart) for a in self.working.values()}
        self.open, self.working, self.of_day = {}, {}, {}


_KNOWN: WeakKeyDictionary[Store, dict[int, State]] = WeakKeyDictionary()


def state_of(store: Store, network_id: int) -> State:
    """Only the events that this process has not seen yet are read."""
    known = _KNOWN.setdefault(store, {})
    state = known.get(network_id) or State(network_id)
    with store.glance() as session:
        # With the last one that it has seen, which is gone if the network has been removed.
        found = events.after(session, network_id, state.last_id - 1) if is_id(network_id) else []
    if not found:
        known.pop(network_id, None)
        raise NotFoundError(f"There is no network {network_id}.")
    if news := [event for event in found if event.id > state.last_id]:
        state = known[network_id] = state.after(news)
    return state


def locked_state(store: Store, session: Session, network_id: int) -> State:
    """For a transaction that holds the lock. It may yet be rolled back, so this is not kept."""
    state = _KNOWN.get(store, {}).get(network_id) or State(network_id)
    return state.after(events.after(session, network_id, state.last_id))


def states(store: Store) -> list[State]:
    """Of every network that is not archived, the oldest first."""
    known, found = _KNOWN.get(store, {}), []
    for each, last in events.last_ids(store).items():
        state = known.get(each)
        with suppress(NotFoundError):  # It may have been removed this moment.
            found.append(state if state and state.last_id == last else state_of(store, each))
    return found


def state_after(store: Store, event: Event) -> State:
    """As it was then."""
    snapshots = reversed(state_of(store, event.network_id).snapshots)
    start = next((each for each in snapshots if each.last_id <= event.id), State(event.network_id))
    return start.after(events.between(store, event.network_id, start.last_id + 1, event.id))
