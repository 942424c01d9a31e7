"""A dispatcher's locks and bans, in the kernels' numbers."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from turnout.actions.action_type import ActionType
from turnout.actions.catalogue import TYPE_OF
from turnout.actions.standing import Standing, without
from turnout.arrays.day import BUS
from turnout.arrays.railway import origins
from turnout.compiled import NONE, Array
from turnout.model.action import ActionKind
from turnout.model.case import Case
from turnout.model.locks import Ban, Locks
from turnout.schedule.scheduler import Scheduler
from turnout.schedule.steps import ADD, END, START, VERBS, StepRow, to_row
from turnout.words import Words, count, listed

_MOST_NAMED = 2


def _type_of(ban: Ban) -> ActionType:
    assert ban.kind != "crew"
    return TYPE_OF[ban.kind]


class Locked:
    def __init__(self, scheduler: Scheduler, locks: Locks | None = None) -> None:
        """By default, those of the scheduler's situation."""
        situation = scheduler.situation
        own = scheduler.steps(situation.own_plan or ()) if locks is None else []
        locks = situation.locks if locks is None else locks
        on_trains = tuple(ban for ban in locks.bans if ban.kind != "crew")
        self._locks = locks = locks.model_copy(update={"bans": on_trains})
        self.bans, self.allows_taxis = locks.bans, locks.allow_taxis
        self._index, self._routes = index, routes = scheduler.index, scheduler.routes
        self._origin_of = origins(index.railway)
        self.steps = [to_row(step, index, routes) for step in locks.steps]
        self._settled = Standing(scheduler).kept
        self.cancelled = self.cancelled_by(self.steps + [o for o in own if o.do == START])
        """The first calls of the trains that must not run at all."""
        self.is_banned: Array = np.zeros((len(VERBS), len(self._origin_of)), np.bool_)
        """By verb and published call. An end at a train's first call is a whole cancellation."""
        for ban in locks.bans:
            if (kind := _type_of(ban)).do not in (ADD, NONE):
                self.is_banned[kind.do] |= self._calls(ban) & (kind.keys(scheduler) != NONE)

    def __bool__(self) -> bool:
        return bool(self._locks)

    def are_kept_by(self, steps: list[StepRow]) -> bool:
        is_whole = not self.missing(steps) and self.cancelled <= self.cancelled_by(steps)
        return is_whole and not self.banned(steps)

    def missing(self, steps: Iterable[StepRow]) -> list[StepRow]:
        """A train may take another unit than it did when it was locked."""
        lacking = without(map(_any_unit, self.steps), map(_any_unit, steps))
        return [step for step in self.steps if _any_unit(step) in lacking]

    def banned(self, steps: list[StepRow]) -> list[StepRow]:
        if not self._locks.bans:
            return []
        cancelled = self.cancelled_by(steps)
        return [o for o in without(steps, self._settled) if self._is_banned(o, cancelled)]

    def bars(self, service: int, *route: str) -> bool:
        """Whether such a service may not be added. A bus may use no part of a banned stretch."""
        for ban in self._locks.bans:
            if (_type_of(ban).do, _type_of(ban).service) != (ADD, service):
                continue
            if set(ban.stations) <= {route[0], route[-1]}:
                return True
            if service == BUS and not self._sections(ban).isdisjoint(
                map(frozenset, pairwise(route))
            ):
                return True
        return False

    def _sections(self, ban: Ban) -> set[frozenset[str]]:
        network, (a, *_, b) = self._index.case.network, ban.stations * 2
        way = network.shortest_path(a, b) if {a, b} <= network.station.keys() else None
        return set(map(frozenset, pairwise(way or ())))

    def _is_banned(self, step: StepRow, cancelled: set[int]) -> bool:
        if step.do == ADD:
            return self.bars(step.service, *self._routes.stations[step.route])
        starts_later = self._is_at_origin(step) and step.call not in cancelled
        return bool(self.is_banned[step.do, step.call]) and not starts_later

    def _is_at_origin(self, step: StepRow) -> bool:
        return step.do == END and self._origin_of[step.call] == step.call

    def cancelled_by(self, steps: list[StepRow]) -> set[int]:
        ended = {step.call for step in steps if self._is_at_origin(step)}
        return ended - {int(self._origin_of[o.call]) for o in steps if o.do == START}

    def _calls(self, ban: Ban) -> Array:
        index = self._index
        calls = index.railway.published.calls
        is_meant: Array = np.ones(len(calls), np.bool_)
        if ban.trains:
            is_meant &= np.isin(
                index.railway.train_of, [index.train.get(t, NONE) for t in ban.trains]
            )
        if ban.stations:
            is_meant &= np.isin(
                calls["station"], [index.station.get(s, NONE) for s in ban.stations]
            )
        return is_meant


def _any_unit(step: StepRow) -> StepRow:
    return step._replace(unit=NONE)


def bans_on(
    scheduler: Scheduler, heads: Iterable[tuple[ActionType, StepRow]], *, altogether: bool
) -> list[Ban]:
    """What it rules out to forbid an action, given the step that each of its items is about."""
    trains: dict[tuple[ActionKind, tuple[str, ...]], list[str]] = defaultdict(list)
    for own, step in heads:
        kind = own.banned_as or own.kind
        if step.do == ADD:
            route = scheduler.routes.stations[step.route]
            trains[kind, () if altogether else tuple(sorted((route[0], route[-1])))] = []
            continue
        train, position = scheduler.index.locate(step.call)
        where = (train.calls[position].station,) if "{station}" in TYPE_OF[kind].ban else ()
        trains[kind, where] += [] if altogether and where else [train.id]
    case = scheduler.index.case
    return [_ban(case, *what, tuple(dict.fromkeys(ids))) for what, ids in trains.items()]


def ban_on_moves(case: Case, *ends: str) -> Ban:
    return _ban(case, "empty", tuple(sorted(ends)), ())


def ban_on_standing(case: Case, trains: tuple[str, ...], station: str) -> Ban:
    words = Words(case.network)
    names = listed([words.train(case.train[each]) for each in trains] or ["any train"])
    text = f"Do not hold {names} at {words.station(station)}"
    return Ban(kind="hold", trains=trains, stations=(station,), text=text)


def _ban(case: Case, kind: ActionKind, stations: tuple[str, ...], trains: tuple[str, ...]) -> Ban:
    words, text = Words(case.network), TYPE_OF[kind].ban
    if TYPE_OF[kind].do == ADD:
        text += f" {words.between(*stations)}" if stations else ""
    else:
        names = [words.train(case.train[each]) for each in trains] or ["any train"]
        if len(names) > _MOST_NAMED:
            names[1:] = [count(len(names) - 1, "other")]
        station = words.station(stations[0]) if stations else ""
        text = text.format(trains=listed(names), station=station)
    return Ban(kind=kind, trains=trains, stations=stations, text=text)
