"""Decisions as actions, earliest deadline first."""

from collections import Counter
from collections.abc import Iterator

from turnout.briefing.reading import Reading
from turnout.briefing.wording import word
from turnout.compiled import NEVER, NONE
from turnout.model.action import Action
from turnout.model.clock import format_minute, to_seconds
from turnout.schedule.decisions import Decision
from turnout.schedule.orders import ADD, END, RETIME, Order, to_step
from turnout.schedule.standing import Standing, subject
from turnout.words import capitalised

_IN_PART = " (since withdrawn or changed in part)"


def actions(reading: Reading, decisions: list[Decision]) -> tuple[Action, ...]:
    """After those that stand."""
    kept = tuple(_still_standing(reading, decisions))
    taken = {action.id for action in reading.situation.standing}
    ids = (f"a{n}" for n in range(1, len(taken) + len(decisions) + 1) if f"a{n}" not in taken)
    timed = sorted((_deadline(reading, decision), decision) for decision in decisions)
    return kept + tuple(_action(reading, next(ids), decision, time) for time, decision in timed)


def _still_standing(reading: Reading, decisions: list[Decision]) -> Iterator[Action]:
    """Each without the steps that are withdrawn, or that a new order takes the place of."""
    orders = (o for d in decisions for o in d.orders if d.kind == "withdraw" or o.do != ADD)
    gone, standing, found = Counter(map(subject, orders)), Standing(reading.scheduler), []
    for action, own in reversed(
        list(zip(reading.situation.standing, standing.by_action, strict=True))
    ):
        steps = []
        for step, order in zip(action.steps, own, strict=True):
            gone[subject(order)] -= 1
            if gone[subject(order)] < 0:
                steps.append(step)
        text = action.text
        if len(steps) < len(action.steps) and not text.endswith(_IN_PART):
            text += _IN_PART
        if steps:
            found.append(action.model_copy(update={"steps": tuple(steps), "text": text}))
    return reversed(found)


def _action(reading: Reading, action_id: str, decision: Decision, deadline: int) -> Action:
    index, routes = reading.index, reading.scheduler.routes
    steps = tuple(to_step(order, index, routes) for order in decision.orders)
    stations = [code for item in decision.items for code in _stations(reading, item[0])]
    origins = (order for item in decision.items for order in item[1:] if order.do == END)
    told = [code for order in origins for code in _stations(reading, order)]
    text, details = word(reading, decision)
    other = None if decision.kind == "withdraw" or decision.other == NONE else decision.other
    for_train, for_call = (None, None) if other is None else index.locate(other)
    return Action(
        id=action_id,
        kind=decision.kind,
        trains=tuple(dict.fromkeys(step.train for step in steps if step.train)),
        stations=tuple(dict.fromkeys(stations + told)),
        decide_by=deadline,
        steps=() if decision.kind == "withdraw" else steps,
        text=f"By {format_minute(deadline)}: {text}",
        details=tuple(capitalised(line) for line in details),
        rests_on=tuple(dict.fromkeys(_guesses(reading, decision, stations))),
        for_train=for_train.id if for_train else None,
        for_call=for_call,
    )


def _stations(reading: Reading, order: Order) -> tuple[str, ...]:
    if order.route != NONE:
        return reading.scheduler.routes.stations[order.route]
    train, position = reading.index.locate(order.call)
    return (train.calls[position].station,)


def _deadline(reading: Reading, decision: Decision) -> int:
    """The lead time before its first train gets there, or now."""
    settings, deadline = reading.index.case.settings, decision.deadline
    if decision.kind == "withdraw":
        times = (
            order.time if order.do == ADD else reading.due(order.call) for order in decision.orders
        )
        deadline = min(times) - settings.operations.lead
    elif deadline is None:
        lead = settings.operations.lead
        if decision.kind == "bus":
            lead = to_seconds(settings.buses.lead_minutes)
        deadline = min(_takes_effect(reading, order) for order in decision.orders) - lead
    return max(deadline // 60 * 60, reading.situation.now or 0)


def _takes_effect(reading: Reading, order: Order) -> int:
    if order.do == ADD:
        return reading.departure(reading.services["first"][reading.added(order)[-1]])
    if order.do == END and reading.index.locate(order.call)[1] > 0:
        return reading.arrival(reading.row(order.call))
    return min(reading.due(order.call), order.time if order.do == RETIME else NEVER)


def _guesses(reading: Reading, decision: Decision, codes: list[str]) -> Iterator[str]:
    if decision.kind not in ("turn", "start", "extra", "empty"):
        return
    for code in codes[0], codes[-1]:
        station = reading.index.case.network.station[code]
        if "turn" in station.guessed:
            yield f"That trains can turn at {station.name} is a guess."
