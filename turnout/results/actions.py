"""Decisions as actions, earliest deadline first."""

from collections import Counter
from collections.abc import Iterator

from turnout.actions.decisions import Decision
from turnout.actions.standing import Standing, subject
from turnout.actions.timed_day import TimedDay
from turnout.compiled import NEVER, NONE
from turnout.model.action import Action
from turnout.model.clock import format_minute, to_seconds
from turnout.results.wording import word
from turnout.schedule.steps import ADD, END, RETIME, StepRow, to_step
from turnout.words import capitalised

_IN_PART = " (since withdrawn or changed in part)"


def actions(timed: TimedDay, decisions: list[Decision]) -> tuple[Action, ...]:
    """After those that stand."""
    kept = tuple(_still_standing(timed, decisions))
    taken = {action.id for action in timed.situation.standing}
    ids = (f"a{n}" for n in range(1, len(taken) + len(decisions) + 1) if f"a{n}" not in taken)
    by_deadline = sorted((_deadline(timed, decision), decision) for decision in decisions)
    return kept + tuple(_action(timed, next(ids), decision, time) for time, decision in by_deadline)


def _still_standing(timed: TimedDay, decisions: list[Decision]) -> Iterator[Action]:
    """Each without the steps that are withdrawn, or that a new order takes the place of."""
    steps = (o for d in decisions for o in d.steps if d.kind == "withdraw" or o.do != ADD)
    gone, standing, found = Counter(map(subject, steps)), Standing(timed.scheduler), []
    for action, own in reversed(
        list(zip(timed.situation.standing, standing.by_action, strict=True))
    ):
        left = []
        for named, step in zip(action.steps, own, strict=True):
            gone[subject(step)] -= 1
            if gone[subject(step)] < 0:
                left.append(named)
        text = action.text
        if len(left) < len(action.steps) and not text.endswith(_IN_PART):
            text += _IN_PART
        if left:
            found.append(action.model_copy(update={"steps": tuple(left), "text": text}))
    return reversed(found)


def _action(timed: TimedDay, action_id: str, decision: Decision, deadline: int) -> Action:
    index, routes = timed.index, timed.scheduler.routes
    named = tuple(to_step(step, index, routes) for step in decision.steps)
    stations = [code for item in decision.items for code in _stations(timed, item[0])]
    origins = (step for item in decision.items for step in item[1:] if step.do == END)
    told = [code for step in origins for code in _stations(timed, step)]
    text, details = word(timed, decision)
    other = None if decision.kind == "withdraw" or decision.other == NONE else decision.other
    for_train, for_call = (None, None) if other is None else index.locate(other)
    return Action(
        id=action_id,
        kind=decision.kind,
        trains=tuple(dict.fromkeys(each.train for each in named if each.train)),
        stations=tuple(dict.fromkeys(stations + told)),
        decide_by=deadline,
        steps=() if decision.kind == "withdraw" else named,
        text=f"By {format_minute(deadline)}: {text}",
        details=tuple(capitalised(line) for line in details),
        rests_on=tuple(dict.fromkeys(_guesses(timed, decision, stations))),
        for_train=for_train.id if for_train else None,
        for_call=for_call,
    )


def _stations(timed: TimedDay, step: StepRow) -> tuple[str, ...]:
    if step.route != NONE:
        return timed.scheduler.routes.stations[step.route]
    train, position = timed.index.locate(step.call)
    return (train.calls[position].station,)


def _deadline(timed: TimedDay, decision: Decision) -> int:
    """The lead time before its first train gets there, or now."""
    settings, deadline = timed.index.case.settings, decision.deadline
    if decision.kind == "withdraw":
        times = (step.time if step.do == ADD else timed.due(step.call) for step in decision.steps)
        deadline = min(times) - settings.operations.lead
    elif deadline is None:
        lead = settings.operations.lead
        if decision.kind == "bus":
            lead = to_seconds(settings.buses.lead_minutes)
        deadline = min(_takes_effect(timed, step) for step in decision.steps) - lead
    return max(deadline // 60 * 60, timed.situation.now or 0)


def _takes_effect(timed: TimedDay, step: StepRow) -> int:
    if step.do == ADD:
        return timed.departure(timed.services["first"][timed.added(step)[-1]])
    if step.do == END and timed.index.locate(step.call)[1] > 0:
        return timed.arrival(timed.row(step.call))
    return min(timed.due(step.call), step.time if step.do == RETIME else NEVER)


def _guesses(timed: TimedDay, decision: Decision, codes: list[str]) -> Iterator[str]:
    if decision.kind not in ("turn", "start", "extra", "empty"):
        return
    for code in codes[0], codes[-1]:
        station = timed.index.case.network.station[code]
        if "turn" in station.guessed:
            yield f"That trains can turn at {station.name} is a guess."
