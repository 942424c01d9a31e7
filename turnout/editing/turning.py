"""The ways to turn a train where the dispatcher says."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from turnout.actions.timed_day import TimedDay
from turnout.compiled import NONE
from turnout.editing.builder import PlanBuilder
from turnout.schedule.steps import END, START, StepRow
from turnout.search.carrying_on import cuts_in
from turnout.search.draft import Cut

_PARTNERS = 3
_DUE_BEFORE, _DUE_AFTER = 20 * 60, 60 * 60
"""Around when the unit is ready, for a train that it could form."""


def turnings(
    builder: PlanBuilder, timed: TimedDay, steps: list[StepRow], call: int
) -> list[list[list[StepRow]]]:
    """Its unit forms a train that was to come from beyond. Failing that, it goes back by itself."""
    ended = list(_ended(builder, steps, call))
    formed = (
        ways
        for back in _trains_back(builder, timed, call)
        if (ways := [way for each in ended for way in _forming(builder, each, call, back)])
    )
    paired = [way for ways in islice(formed, _PARTNERS) for way in ways]
    return [
        [whole for way in tier for whole in builder.with_units(way)] for tier in (paired, ended)
    ]


def _ended(builder: PlanBuilder, steps: list[StepRow], call: int) -> Iterator[list[StepRow]]:
    """If it was to end elsewhere, that moves. If it meets a closure, it may go on beyond."""
    old = next((cut for cut in _cuts(builder, steps, call) if call < cut.start), None)
    if old:
        rest = (step for step in steps if step != StepRow(END, old.end))
        yield [*(_freed(step, old.end) for step in rest), StepRow(END, call)]
        return
    yield [*steps, StepRow(END, call)]
    for crossing in builder.space.hit:
        if crossing.train == builder.space.train_of[call] and call <= crossing.entry:
            yield [*steps, StepRow(END, call), StepRow(START, crossing.starts[0])]


def _trains_back(builder: PlanBuilder, timed: TimedDay, call: int) -> list[int]:
    """Their calls at the station. Those of its own line come first, then the nearest in time."""
    index, train_of = builder.index, builder.index.railway.train_of
    calls, trains = index.railway.published
    own, others = trains[train_of[call]], trains[train_of]
    ready = max(timed.arrival(call), calls["arrival"][call]) + builder.space.rules.turn
    wait = calls["departure"] - ready
    fits = (calls["track"] == calls["track"][call - 1] ^ 1) & (train_of != train_of[call])
    fits &= (others["unit_type"] == own["unit_type"]) & builder.space.options.is_open
    backs = np.flatnonzero(fits & (wait >= -_DUE_BEFORE) & (wait <= _DUE_AFTER)).tolist()
    return sorted(backs, key=lambda back: (others["line"][back] != own["line"], abs(wait[back])))


def _forming(
    builder: PlanBuilder, steps: list[StepRow], call: int, back: int
) -> Iterator[list[StepRow]]:
    """No train is robbed of a unit that another turn gives it."""
    space, train = builder.space, builder.space.train_of[back]
    start = StepRow(START, back, unit=call)
    old = next((cut for cut in reversed(_cuts(builder, steps, back)) if cut.end <= back), None)
    if old:
        before = [step for step in steps if (step.do, step.call) == (START, old.start)]
        if all(step.unit == NONE for step in before):
            yield [*(step for step in steps if step not in before), start]
        return
    origin = builder.index.first_call[train]
    if back == origin:
        yield [*(o for o in steps if (o.do, o.call) != (START, origin)), start]
        return
    closed = (c for c in space.hit if c.train == train and c.exit <= back)
    ends = [crossing.ends[0] for crossing in closed]
    ends += [origin] if space.options.is_open[origin] else []
    yield from ([*steps, StepRow(END, end), start] for end in ends)


def _freed(step: StepRow, call: int) -> StepRow:
    """A train that was to take the unit there looks for another."""
    return step._replace(unit=NONE) if (step.do, step.unit) == (START, call) else step


def _cuts(builder: PlanBuilder, steps: list[StepRow], call: int) -> list[Cut]:
    train_of = builder.space.train_of
    return [cut for cut in cuts_in(builder.space, steps) if train_of[cut.end] == train_of[call]]
