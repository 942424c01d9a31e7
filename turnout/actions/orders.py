"""Decisions as actions, earliest deadline first."""

from collections import Counter
from collections.abc import Iterator

from turnout.actions.action_type import Decision
from turnout.actions.resting import Resting
from turnout.actions.standing import Standing, subject
from turnout.actions.timed_day import TimedDay
from turnout.actions.withdraw import WITHDRAW
from turnout.compiled import NONE
from turnout.model.action import Action, Step
from turnout.model.clock import format_minute
from turnout.schedule.steps import ADD, END, StepRow, to_step
from turnout.words import capitalised, in_sentences

_IN_PART = " (since withdrawn or changed in part)"


def actions(timed: TimedDay, decisions: list[Decision]) -> tuple[Action, ...]:
    """After those that stand."""
    kept = tuple(_still_standing(timed, decisions))
    taken = {action.id for action in timed.situation.standing}
    ids = (f"a{n}" for n in range(1, len(taken) + len(decisions) + 1) if f"a{n}" not in taken)
    explained = (decision.type.explained(timed, decision) for decision in _with_repeats(decisions))
    by_deadline = sorted(
        (deadline_of(timed, each), each.steps, n, each) for n, each in enumerate(explained)
    )
    resting = Resting(timed)
    return kept + tuple(
        _action(timed, resting, next(ids), each, time) for time, _, _, each in by_deadline
    )


def _with_repeats(decisions: list[Decision]) -> Iterator[Decision]:
    seen: Counter[tuple[int, ...]] = Counter()
    for decision in decisions:
        step = decision.heads[0]
        trip = step.do, step.time, step.route, step.service
        yield decision._replace(repeats=seen[trip] * (step.do == ADD))
        seen[trip] += decision.type is not WITHDRAW


def _still_standing(timed: TimedDay, decisions: list[Decision]) -> Iterator[Action]:
    """Each without the steps that are withdrawn, or that a new order takes the place of."""
    steps = (o for d in decisions for o in d.steps if d.type is WITHDRAW or o.do != ADD)
    gone, standing, found = Counter(map(subject, steps)), Standing(timed.scheduler), []
    for action, own in reversed(
        list(zip(timed.situation.standing, standing.by_action, strict=True))
    ):
        left = []
        for named, step in zip(action.steps, own, strict=True):
            gone[subject(step)] -= 1
            if gone[subject(step)] < 0:
                left.append(named)
        if left:
            found.append(action if len(left) == len(action.steps) else _in_part(action, left))
    return reversed(found)


def _in_part(action: Action, left: list[Step]) -> Action:
    """Nothing more is said of the trains for which no step is left."""
    gone = set(action.trains) - {step.train for step in left}
    void = [each for each in action.instructions if gone.issuperset(each.trains[:1] or [""])]
    fields = {
        "steps": tuple(left),
        "text": action.text.removesuffix(_IN_PART) + _IN_PART,
        "details": tuple(d for d in action.details if not any(d.startswith(v.text) for v in void)),
        "instructions": tuple(each for each in action.instructions if each not in void),
    }
    return action.model_copy(update=fields)


def _action(
    timed: TimedDay, resting: Resting, action_id: str, decision: Decision, deadline: int
) -> Action:
    index, routes = timed.index, timed.scheduler.routes
    named = tuple(to_step(step, index, routes) for step in decision.steps)
    text, details, instructions = decision.type.word(timed, decision)
    heads = {step.call for step in decision.heads if step.do != ADD}
    if len(heads) == 2 and index.railway.twins[min(heads)] == max(heads):
        text = in_sentences([text, "the two run joined"])
    other = None if decision.type is WITHDRAW or decision.other == NONE else decision.other
    for_train, for_call = (None, None) if other is None else index.locate(other)
    return Action(
        id=action_id,
        kind=decision.type.kind,
        trains=tuple(dict.fromkeys(each.train for each in named if each.train)),
        stations=stations_named(timed, decision),
        decide_by=deadline,
        steps=() if decision.type is WITHDRAW else named,
        text=f"By {format_minute(deadline)}: {text}",
        details=tuple(capitalised(line) for line in details),
        instructions=tuple(instructions),
        rests_on=() if decision.type is WITHDRAW else resting.on(decision),
        for_train=for_train.id if for_train else None,
        for_call=for_call,
    )


def taken_back(timed: TimedDay, steps: list[StepRow], withdrawal: Action) -> Decision:
    """What a withdrawal of the plan with these steps is about, as it has no steps of its own."""

    def likeness(decision: Decision) -> tuple[bool, int]:
        trains = {timed.index.locate(step.call)[0].id for step in decision.steps if step.do != ADD}
        off = abs(deadline_of(timed, decision) - (withdrawal.decide_by or 0))
        return trains == set(withdrawal.trains), -off

    withdrawals = Standing(timed.scheduler).withdrawals(steps)
    alike = [each for each in withdrawals if stations_named(timed, each) == withdrawal.stations]
    return max(alike or withdrawals, key=likeness)


def stations_named(timed: TimedDay, decision: Decision) -> tuple[str, ...]:
    """Where it applies, and then the origins where someone must be told."""
    origins = [step for item in decision.items for step in item[1:] if step.do == END]
    return tuple(
        dict.fromkeys(c for step in decision.heads + origins for c in _stations(timed, step))
    )


def _stations(timed: TimedDay, step: StepRow) -> tuple[str, ...]:
    if step.route != NONE:
        return timed.scheduler.routes.stations[step.route]
    train, position = timed.index.locate(step.call)
    return (train.calls[position].station,)


def deadline_of(timed: TimedDay, decision: Decision) -> int:
    return max(decision.type.deadline(timed, decision) // 60 * 60, timed.situation.now or 0)
