"""Carries a plan over to a later version of its day: after a planner's edits, or a new feed."""

from collections.abc import Iterable, Iterator, Sequence
from difflib import SequenceMatcher
from functools import cache
from itertools import pairwise

from turnout.model.action import Action, Step
from turnout.model.case import Case
from turnout.model.diversion import fault_of_route, other_destination, other_origin
from turnout.model.locks import Ban, Locks
from turnout.model.movement import Visit, planned_movement
from turnout.model.plan import Move, Service, ServiceCall
from turnout.model.result import ScoredPlan, Wait
from turnout.model.timetable import Call


def moved_to(plan: ScoredPlan, before: Case, case: Case) -> ScoredPlan:
    """In the later version's trains, calls and stations, and without what that no longer has.

    Orders that it does not allow are still there, for `present` to have them withdrawn.
    """
    if before is case:
        return plan
    move = _Move(before, case)
    services = {own.id: own for each in plan.services if (own := move.service(each))}
    running = {service.train for service in services.values()}
    named = dict.fromkeys([*plan.cancelled, *(service.train for service in plan.services)])
    cancelled = [t for t in named if t and move.positions(t) and t not in running]
    formed = services.keys() | case.train.keys() - {*cancelled, *running}
    runs = {train.id: len(train.calls) - 1 for train in case.trains}
    runs |= {name: len(service.calls) - 1 for name, service in services.items()}
    fields = {
        "actions": tuple(filter(None, map(move.action, plan.actions))),
        "cancelled": tuple(cancelled),
        "services": tuple(
            each if each.forms in (None, *formed) else each.model_copy(update={"forms": None})
            for each in services.values()
        ),
        "moves": tuple(own for each in plan.moves if isinstance(own := move.service(each), Move)),
        "waits": move.waits(wait for wait in plan.waits if wait.service in runs),
        "trapped": move.waits(wait for wait in plan.trapped if wait.service in runs),
        "loads": {name: own for name, own in plan.loads.items() if runs.get(name) == len(own)},
        "locks": Locks(steps=move.steps(plan.locks.steps), bans=(*map(move.ban, plan.locks.bans),)),
        "passed": {
            train: found
            for train, position in plan.passed.items()
            if (found := move.position(train, position, "end")) is not None
        },
    }
    is_same = all(getattr(plan, name) == value for name, value in fields.items())
    return plan if is_same else plan.model_copy(update=fields)


def is_possible(case: Case, step: Step) -> bool:
    """Whether the case has the train, the calls and the way that it names."""
    calls = (step.train, step.call), (step.train, step.rejoin), (step.unit_of, step.unit_call)
    has_calls = all(
        train in case.train and (position or 0) < len(case.train[train].calls)
        for train, position in calls
        if train is not None
    )
    has_way = all(b in case.network.neighbours.get(a, ()) for a, b in pairwise(step.route))
    return has_calls and has_way and fault_of_route(case, step) is None


class _Move:
    def __init__(self, before: Case, case: Case) -> None:
        self._before, self._case = before, case
        stations = case.network.stations
        self._codes = {alias: station.code for station in stations for alias in station.aliases}
        self._codes |= {station.code: station.code for station in stations}
        self._lines = {train.line for train in case.trains}
        self.positions = cache(self._positions)

    def _positions(self, train: str) -> dict[int, int]:
        """Of each call that is still there. A train with fewer than two such is another train."""
        if train not in self._case.train or train not in self._before.train:
            return {}
        old = [self._codes.get(call.station) for call in self._before.train[train].calls]
        # Of two calls that are now one, the first stands for it, in each of two joined trains too.
        old = [None if code == before else code for before, code in pairwise([None, *old])]
        new = [call.station for call in self._case.train[train].calls]
        blocks = SequenceMatcher(None, old, list[str | None](new), False).get_matching_blocks()
        found = {a + n: b + n for a, b, size in blocks for n in range(size)}
        return found if len(found) > 1 else {}

    def position(self, train: str, position: int | None, do: str = "") -> int | None:
        """If the call is gone, a train ends at the one before, and starts at the one after."""
        known = self.positions(train)
        if position is None or not known:
            return None
        if position == 0 and do in ("end", "start", "retime", "shorten"):
            return 0
        if do == "end":
            return max((new for old, new in known.items() if old <= position), default=0)
        if do == "start":
            return min((new for old, new in known.items() if old >= position), default=None)
        return known.get(position)

    def _stations(self, codes: Iterable[str]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self._codes[code] for code in codes if code in self._codes))

    def _way(self, route: Sequence[str]) -> tuple[str, ...]:
        """Empty if either end is gone, or no line joins them."""
        if not (route[0] in self._codes and route[-1] in self._codes):
            return ()
        codes, network = [self._codes[c] for c in route if c in self._codes], self._case.network
        way = codes[:1]
        for a, b in pairwise(codes):
            hop = (a, b) if network.section(a, b) else network.shortest_path(a, b)
            if hop is None:
                return ()
            way += hop[1:]
        return tuple(way) if way[1:] else ()

    def steps(self, steps: Iterable[Step]) -> tuple[Step, ...]:
        return tuple(filter(None, map(self._step, steps)))

    def _step(self, step: Step) -> Step | None:
        unit = self.position(step.unit_of, step.unit_call, "end") if step.unit_of else None
        fields: dict[str, object] = {"unit_of": step.unit_of if unit else None}
        fields |= {"unit_call": unit or None, "route": step.route and self._way(step.route)}
        needed = ["route"] * bool(step.route)
        if step.train:
            fields["call"] = self.position(step.train, step.call, step.do)
            fields["rejoin"] = self.position(step.train, step.rejoin)
            needed += ["call"] + ["rejoin"] * (step.rejoin is not None)
            fields |= self._terminals(step, step.train) if self.positions(step.train) else {}
        if any(fields[name] in (None, ()) for name in needed) or not self._has_line(step.line):
            return None
        moved = step.model_copy(update=fields)
        return None if fault_of_route(self._case, moved) else moved

    def _terminals(self, step: Step, train: str) -> dict[str, object]:
        """Another terminal stands in for the train's first or last call, whichever that now is."""
        if other_destination(self._before, step):
            return {"rejoin": len(self._case.train[train].calls) - 1}
        if not other_origin(self._before, step):
            return {}
        giver = self._case.train.get(step.unit_of or "")
        return {"call": 0} | ({"unit_call": len(giver.calls) - 1} if giver else {})

    def _has_line(self, line: str | None) -> bool:
        return line is None or line in self._lines

    def action(self, action: Action) -> Action | None:
        steps = self.steps(action.steps)
        other = self.position(action.for_train, action.for_call) if action.for_train else None
        fields = {
            "steps": steps,
            "trains": tuple(train for train in action.trains if self.positions(train)),
            "stations": self._stations(action.stations),
            "for_train": None if other is None else action.for_train,
            "for_call": other,
        }
        return action.model_copy(update=fields) if steps or not action.steps else None

    def ban(self, ban: Ban) -> Ban:
        """What is gone stays in it: with no train or station, it would be about all."""
        stations = tuple(self._codes.get(code, code) for code in ban.stations)
        return ban.model_copy(update={"stations": stations})

    def waits(self, waits: Iterable[Wait]) -> tuple[Wait, ...]:
        moved = (w.model_copy(update={"stations": self._stations(w.stations)}) for w in waits)
        return tuple(wait for wait in moved if wait.stations)

    def service(self, service: Service) -> Service | None:
        visits, train = planned_movement(self._before, service).visits, service.train
        route = tuple(visit.station for visit in visits)
        if train is None and not (self._has_line(service.line) and self._way(route)):
            return None
        if train is not None and not self.positions(train):
            return None
        if self._way(route) == route and (train is None or self._has_same_calls(train)):
            return service
        moved = self._on_its_train(train, visits) if train else self._off_any_train(visits)
        calls = self._case.train[train].calls if train else ()
        whole = moved[:1] + [v for a, b in pairwise(moved) for v in self._up_to(a, b, calls)]
        stranded = {(c.station, c.departure) for c in service.calls if c.stranded}
        if len(whole) < 2:
            return None
        return service.model_copy(update={"calls": tuple(_calls(whole, stranded))})

    def _has_same_calls(self, train: str) -> bool:
        old, new = (case.train[train].calls for case in (self._before, self._case))
        return [call.station for call in old] == [call.station for call in new]

    def _off_any_train(self, visits: Iterable[Visit]) -> list[Visit]:
        known = (visit for visit in visits if visit.station in self._codes)
        return [visit._replace(station=self._codes[visit.station]) for visit in known]

    def _on_its_train(self, train: str, visits: Sequence[Visit]) -> list[Visit]:
        """One that ran from its origin, or to its destination, does so wherever that now is."""
        known, calls = self.positions(train), self._case.train[train].calls
        found = [
            visit._replace(position=None if visit.position is None else known[visit.position])
            for visit in self._off_any_train(visits)
            if visit.position is None or visit.position in known
        ]
        tied = [number for number, visit in enumerate(found) if visit.position is not None]
        if not tied:
            return []
        # It keeps the way from or to another terminal, but not the rest of a detour.
        start = 0 if visits[0].position is None else tied[0]
        found = found[start : None if visits[-1].position is None else tied[-1] + 1]
        if visits[0].position == 0 and found[0].position:
            time = min(calls[0].departure, found[0].arrival)
            found.insert(0, Visit(calls[0].station, time, time, True, 0))
        last, was_last = len(calls) - 1, len(self._before.train[train].calls) - 1
        if visits[-1].position == was_last and (own := found[-1].position or 0) < last:
            time = calls[last].arrival + max(0, found[-1].departure - calls[own].departure)
            found.append(Visit(calls[last].station, time, time, True, last))
        return found

    def _up_to(self, a: Visit, b: Visit, calls: Sequence[Call]) -> Iterator[Visit]:
        """The second, after any that now lie between the two. Those are evenly spaced in time."""
        between: list[tuple[str, bool, int | None]]
        if a.position is not None and b.position is not None:
            between = [
                (calls[p].station, calls[p].stops, p) for p in range(a.position + 1, b.position)
            ]
        else:
            between = [(code, a.stops, None) for code in self._way((a.station, b.station))[1:-1]]
        for number, (code, stops, position) in enumerate(between, 1):
            time = a.departure + (b.arrival - a.departure) * number // (len(between) + 1)
            yield Visit(code, time, time, stops, position)
        if between or a.station != b.station:
            yield b


def _calls(visits: list[Visit], stranded: set[tuple[str, int | None]]) -> Iterator[ServiceCall]:
    for number, visit in enumerate(visits):
        yield ServiceCall(
            station=visit.station,
            arrival=visit.arrival if number else None,
            departure=visit.departure if number < len(visits) - 1 else None,
            stops=visit.stops or number in (0, len(visits) - 1),
            call=visit.position,
            stranded=(visit.station, visit.departure) in stranded,
        )
