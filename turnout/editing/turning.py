"""The ways to turn a train where the dispatcher says."""

from collections.abc import Iterator
from itertools import islice

from turnout.actions.timed_day import TimedDay
from turnout.actions.turn import trains_back
from turnout.compiled import NONE
from turnout.editing.builder import PlanBuilder
from turnout.schedule.steps import END, START, StepRow
from turnout.search.carrying_on import cuts_in
from turnout.search.crossings import Crossing
from turnout.search.draft import Cut

_PARTNERS = 3


def turnings(
    builder: PlanBuilder, timed: TimedDay, steps: list[StepRow], call: int
) -> list[list[list[StepRow]]]:
    """Its unit forms a train that was to come from beyond. Failing that, it goes back by itself."""
    ended = list(_ended(builder, steps, call))
    formed = (
        ways
        for back in trains_back(builder.scheduler, call, timed.arrival(call))
        if builder.space.options.is_open[back]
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
    for crossing in _blocking(builder):
        if crossing.train == builder.space.train_of[call] and call <= crossing.entry:
            yield [*steps, StepRow(END, call), StepRow(START, crossing.starts[0])]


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
    closed = (c for c in _blocking(builder) if c.train == train and c.exit <= back)
    ends = [crossing.ends[0] for crossing in closed]
    ends += [origin] if space.options.is_open[origin] else []
    yield from ([*steps, StepRow(END, end), start] for end in ends)


def _blocking(builder: PlanBuilder) -> list[Crossing]:
    return [crossing for crossing in builder.space.hit if crossing.restriction != NONE]


def _freed(step: StepRow, call: int) -> StepRow:
    """A train that was to take the unit there looks for another."""
    return step._replace(unit=NONE) if (step.do, step.unit) == (START, call) else step


def _cuts(builder: PlanBuilder, steps: list[StepRow], call: int) -> list[Cut]:
    train_of = builder.space.train_of
    return [cut for cut in cuts_in(builder.space, steps) if train_of[cut.end] == train_of[call]]
