"""What live data or a dispatcher says that trains do not serve. These are facts, and no orders."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from turnout.model.action import REPORTED, Action, Step
from turnout.model.case import Case
from turnout.model.joins import joined_runs
from turnout.model.movement import Movement, Visit, as_published, planned_movement
from turnout.model.plan import Plan
from turnout.model.situation import Situation
from turnout.model.timetable import Train
from turnout.replanning.orders import Amendment, only
from turnout.troubles.cancellation import unserved_calls
from turnout.troubles.disruption import Disruption
from turnout.words import Words, listed


class _Source(NamedTuple):
    prefix: str
    """Of a fact's id."""
    says: str


_LIVE = _Source("cancelled", "Live data says")
_REPORT = _Source("reported", "It is reported")


def cancellations(
    case: Case, disruption: Disruption, plan: Plan, day: list[Movement]
) -> Iterator[Amendment]:
    """For each report that is not yet a fact of the plan, and each that has been taken back.

    A report becomes a fact even where an order does the same, as an order could be withdrawn.
    """
    wanted = unserved_calls(case, disruption.cancellations)
    facts = (a for a in plan.actions if a.kind == REPORTED and a.id.startswith(_REPORT.prefix))
    known = {fact.trains[0]: fact for fact in facts}
    for name in dict.fromkeys([*known, *wanted]):
        train, unserved = case.train[name], set(wanted.get(name, ()))
        before = _unserved_by(train, known[name]) if name in known else set()
        parts = [_published_visits(m) for m in day if m.train is train]
        time = train.calls[max(0, min(before, default=0) - 1)].departure
        if before and not unserved and time >= (disruption.now or 0):
            yield Amendment(time, partial(_without_orders_for, train), frozenset({name}))
        elif not unserved or unserved == before:
            continue
        elif len(unserved) == len(train.calls):
            time = min((part[0].departure for part in parts), default=disruption.now or 0)
            yield _cancellation(case, train, time, _REPORT)
        elif before - unserved and time >= (disruption.now or 0):
            yield Amendment(time, partial(_without_orders_for, train), frozenset({name}))
            yield _in_part(case, train, [_published_visits(as_published(train))], unserved, _REPORT)
        elif unserved - before:
            yield _in_part(case, train, parts, unserved | before, _REPORT)


def _unserved_by(train: Train, fact: Action) -> set[int]:
    skipped = {step.call or 0 for step in fact.steps if step.do == "skip"}
    return skipped or set(range(len(train.calls)))


def _without_orders_for(train: Train, actions: tuple[Action, ...]) -> tuple[Action, ...]:
    """Nor any move of its unit that was taken to follow from a fact."""
    moves = {_move_id(train.id, do) for do in ("end", "start")}
    others = (action for action in actions if action.id not in moves)
    return only(others, lambda step: train.id not in (step.train, step.unit_of))


def _published_visits(movement: Movement) -> list[Visit]:
    return [visit for visit in movement.visits if visit.position is not None]


def amendments(
    case: Case,
    disruption: Disruption,
    day: list[Movement],
    cancelled: Sequence[str],
    skipped: Mapping[str, Sequence[int]],
) -> Iterator[Amendment]:
    """For all that live data adds to the day, once its `cancellations` have been applied."""
    parts: dict[str, list[list[Visit]]] = defaultdict(list)
    told = unserved_calls(case, disruption.cancellations)
    for movement in day if cancelled or skipped else ():
        if movement.train:
            name, visits = movement.train.id, _published_visits(movement)
            left = _left_of(visits, set(told[name])) if name in told else visits
            parts[name] += [left] if left else []
    for train in (train for train in cancelled if parts[train]):
        time = min(part[0].departure for part in parts[train])
        yield _cancellation(case, case.train[train], time, _LIVE)
    for train, positions in skipped.items():
        unserved = {p for p in positions if _is_alike_for_both(case, train, p, skipped)}
        # A feed has a cut train's later parts as trips of their own, and skips them under its id.
        for part in sorted(parts[train], key=lambda part: part[0].departure)[1:]:
            if all(visit.position in positions for visit in part if visit.stops):
                unserved -= {visit.position for visit in part}
        stops = {visit.position for part in parts[train] for visit in part if visit.stops}
        if train not in cancelled and unserved & stops:
            yield _in_part(case, case.train[train], parts[train], unserved, _LIVE)


def _is_alike_for_both(
    case: Case, train: str, position: int, skipped: Mapping[str, Sequence[int]]
) -> bool:
    """Two trains that run joined miss the same stops, and none at which they join or part."""
    twins = joined_runs(case)
    came, goes = twins.get((train, position - 1)), twins.get((train, position))
    if came and goes:
        return goes[1] in skipped.get(goes[0], ())
    if not (twin := (came[0], came[1] + 1) if came else goes):
        return True
    calls = (train, position), twin
    are_ends = all(own in (0, len(case.train[whose].calls) - 1) for whose, own in calls)
    return are_ends and twin[1] in skipped.get(twin[0], ())


def _cancellation(case: Case, train: Train, time: int, source: _Source) -> Amendment:
    steps = [Step(do="end", train=train.id, call=0)]
    fact = _fact(case, train, "does not run", [0], steps, source)

    def apply(actions: tuple[Action, ...]) -> tuple[Action, ...]:
        """Its unit was only taken to have come empty for it, and would stand there for ever."""
        others = (action for action in actions if action.id != _move_id(train.id, "start"))
        return *only(others, lambda step: step.train != train.id), fact

    return Amendment(time, apply)


def _left_of(part: list[Visit], unserved: set[int]) -> list[Visit]:
    """From the first stop that is left to the last. One stop alone is no service."""
    ends = (part[0], part[-1])
    served = [v for v in part if v.position not in unserved and (v.stops or v in ends)]
    return part[part.index(served[0]) : part.index(served[-1]) + 1] if served[1:] else []


def _in_part(
    case: Case, train: Train, parts: list[list[Visit]], unserved: set[int], source: _Source
) -> Amendment:
    gone: list[Visit] = []
    cuts: set[tuple[str, int | None]] = set()
    for part in parts:
        kept = _left_of(part, unserved)
        gone += (v for v in part if v not in kept or (v.stops and v.position in unserved))
        cuts |= {("start", kept[0].position)} if kept and kept[0] != part[0] else set()
        cuts |= {("end", kept[-1].position)} if kept and kept[-1] != part[-1] else set()
    # A report also holds where the plan does not run the train, and takes the place of the last.
    told = unserved if source is _REPORT else set()
    positions = sorted({visit.position or 0 for visit in gone} | told)
    if positions[0] == 0:
        cuts.add(("end", 0))
    if positions[-1] == len(train.calls) - 1 and not any(do == "end" and c for do, c in cuts):
        others = (p for p, call in enumerate(train.calls) if call.stops and p not in positions)
        cuts.add(("end", max(others, default=0)))
    steps = [Step.model_validate({"do": do, "train": train.id, "call": c}) for do, c in cuts]
    steps += (Step(do="skip", train=train.id, call=position) for position in positions)
    steps.sort(key=lambda step: (step.call, step.do))
    missed = [train.calls[p] for p in positions] if told else gone
    names = (Words(case.network).station(each.station) for each in missed if each.stops)
    what = f"does not call at {listed(dict.fromkeys(names), 'or')}"
    fact = _fact(case, train, what, positions, steps, source)

    def stays(step: Step) -> bool:
        is_replaced = step.call in positions or (step.do, step.call) in cuts
        return step.train != train.id or not is_replaced

    def apply(actions: tuple[Action, ...]) -> tuple[Action, ...]:
        if told:
            own = f"{source.prefix}-"
            actions = tuple(
                a for a in actions if a.trains != fact.trains or not a.id.startswith(own)
            )
        known = only(actions, lambda step: step.do == "skip" and step not in steps, REPORTED)
        left = only(actions, lambda s: stays(s) or any(s in each.steps for each in known))
        return (*left, fact)

    before = [a for part in parts for a, b in pairwise(part) if b in gone]
    times = (visit.departure for visit in (*before, *gone))
    return Amendment(min(times, default=train.calls[positions[0]].departure), apply)


def _fact(
    case: Case, train: Train, what: str, positions: list[int], steps: list[Step], source: _Source
) -> Action:
    where = "".join(f"-{position}" for position in positions[:1] if len(steps) > 1 or position)
    return Action(
        id=f"{source.prefix}-{train.id}{where}",
        kind=REPORTED,
        trains=(train.id,),
        stations=tuple(dict.fromkeys(train.calls[position].station for position in positions)),
        steps=tuple(steps),
        text=f"{source.says} that {Words(case.network).train(train)} {what}",
        given=True,
    )


def units_taken_away(situation: Situation) -> Iterator[Amendment]:
    """A train that ends short runs on empty, or its unit would hold a platform for ever."""
    for train, position in _facts(situation, "end"):
        if position and situation.case.network.berths[train.calls[position].station].trains:
            time = train.calls[position].departure
            yield _empty_move(situation, train, slice(position, None), time, position)


def units_brought(situation: Situation, plan: Plan) -> Iterator[Amendment]:
    """A train that starts on its way has a unit. If no other is there, its own has come empty."""
    late = (s for s in plan.services if (s.calls[0].departure or 0) > situation.until)
    waiting = {(s.train, planned_movement(situation.case, s).visits[0].position) for s in late}
    for train, position in _facts(situation, "start"):
        if (train.id, position) in waiting and train.calls[position].departure <= situation.until:
            time = train.departure - situation.case.settings.operations.turn
            yield _empty_move(situation, train, slice(position + 1), time, None)


def restarts(situation: Situation, trains: frozenset[str]) -> Iterator[Step]:
    """What starts these trains on their way, beyond the stops that they are said to miss."""
    moves = {_move_id(train, "start") for train in trains}
    for fact in (action for action in situation.standing if action.kind == REPORTED):
        yield from (
            s for s in fact.steps if fact.id in moves or (s.do == "start" and s.train in trains)
        )


def _facts(situation: Situation, do: str) -> Iterator[tuple[Train, int]]:
    """Of the trains whose unit has no such move yet."""
    ids = {action.id for action in situation.standing}
    for action in only(situation.standing, lambda step: step.do == do, REPORTED):
        for step in action.steps:
            if step.train and _move_id(step.train, do) not in ids:
                yield situation.case.train[step.train], step.call or 0


def _move_id(train: str, do: str) -> str:
    return f"unit-{train}-{do}"


def _empty_move(
    situation: Situation, train: Train, calls: slice, time: int, ended_at: int | None
) -> Amendment:
    route, words = tuple(c.station for c in train.calls[calls]), Words(situation.case.network)
    time = max(time, situation.start)
    unit = {} if ended_at is None else {"unit_of": train.id, "unit_call": ended_at}
    fields = {"do": "add", "service": "empty", "time": time, "route": route, "line": train.line}
    fact = Action(
        id=_move_id(train.id, "end" if unit else "start"),
        kind=REPORTED,
        stations=route,
        steps=(Step.model_validate(fields | unit),),
        text=f"The unit of {words.train(train)} is taken to run empty from "
        f"{words.station(route[0])} to {words.station(route[-1])}",
        given=True,
    )
    return Amendment(time, lambda actions: (*actions, fact))
