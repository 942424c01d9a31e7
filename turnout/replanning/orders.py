"""A plan's orders, once they have gone out."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from turnout.model.action import Action, ActionKind, Step
from turnout.model.case import Case
from turnout.model.diversion import other_origin
from turnout.model.joins import joined_runs
from turnout.model.movement import Movement
from turnout.model.verbs import MEANING


class Amendment(NamedTuple):
    """News that the railway has not run, or will not run, to the orders as they are."""

    time: int
    """From when that shows."""
    apply: Callable[[tuple[Action, ...]], tuple[Action, ...]]
    trains: frozenset[str] = frozenset()
    """Those that may have left sooner for it."""


def as_given(actions: Iterable[Action], day: list[Movement], now: int) -> Iterator[Action]:
    """A bus, and an added train that has left, get the time at which they really do."""
    times = defaultdict(list)
    for added in sorted((m for m in day if not m.train), key=lambda m: -m.visits[0].departure):
        line = None if added.kind == "bus" else added.line
        route = tuple(visit.station for visit in added.visits)
        times[added.kind, line, route].append(added.visits[0].departure)
    listed = [list(action.steps) for action in actions]
    adding = (
        (s.time or 0, a, n)
        for a, own in enumerate(listed)
        for n, s in enumerate(own)
        if s.do == "add"
    )
    for _, action, number in sorted(adding):
        step = listed[action][number]
        line = None if step.service == "bus" else step.line
        time = times[step.service or "train", line, step.route].pop()
        if step.service == "bus" or time < now:
            listed[action][number] = step.model_copy(update={"time": time})
        elif (step.time or 0) < now:
            listed[action][number] = step.model_copy(update={"time": now})
    for each, steps in zip(actions, listed, strict=True):
        if steps or each.kind == "taxi":
            yield each.model_copy(update={"steps": tuple(steps), "given": True})


def carried_out(case: Case, actions: Sequence[Action], day: list[Movement], now: int) -> set[Step]:
    visits = {(m.train.id, v.position): v for m in day if m.train for v in m.visits}
    set_out = {m.train.id: m.visits[0].departure for m in reversed(day) if m.train}

    def time(step: Step) -> int:
        if step.train is None:
            return step.time or 0
        if MEANING[step.do].is_settled_at_origin or other_origin(case, step):
            return set_out.get(step.train, now)
        visit = visits.get((step.train, step.call))
        if visit is None or (step.do, step.call) == ("end", 0):
            return case.train[step.train].calls[step.call or 0].departure
        return visit.arrival if step.do == "end" else visit.departure

    steps = [step for action in actions for step in action.steps]
    return with_earlier_parts(case, steps, {step for step in steps if time(step) < now})


def with_earlier_parts(case: Case, steps: Sequence[Step], done: set[Step]) -> set[Step]:
    """With any that a train has yet to come to, if a later part of it has left already. And with
    the same for a train that is joined to it there."""
    started = {
        s.train: s.call or 0 for s in sorted(done, key=lambda s: s.call or 0) if s.do == "start"
    }
    earlier = {s for s in steps if s.train and (s.call or 0) < started.get(s.train, 0)}
    twins = joined_runs(case)
    beside = {(s.do, twins.get((s.train or "", s.call or 0))) for s in earlier - done}
    return done | earlier | {s for s in steps if (s.do, (s.train, s.call)) in beside}


def only(
    actions: Iterable[Action], keeps: Callable[[Step], bool], kind: ActionKind | None = None
) -> tuple[Action, ...]:
    own = (action for action in actions if kind in (None, action.kind))
    kept = (a.model_copy(update={"steps": tuple(filter(keeps, a.steps))}) for a in own)
    return tuple(action for action in kept if action.steps)
