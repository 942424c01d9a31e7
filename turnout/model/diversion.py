"""Diversions that do not come back to the train's way, or do not come from it."""

from turnout.model.action import Step
from turnout.model.case import Case


def other_origin(case: Case, step: Step) -> str | None:
    """The station from which a diversion starts its train, if that is not the train's own."""
    return _other(case, step, step.call, 0)


def other_destination(case: Case, step: Step) -> str | None:
    """The station at which a diversion ends its train, if that is not the train's own."""
    return _other(case, step, step.rejoin, -1)


def other_terminal(case: Case, step: Step) -> str | None:
    return other_origin(case, step) or other_destination(case, step)


def fault_of_route(case: Case, step: Step) -> str | None:
    """Another terminal is off the train's way, and takes the place of one end of that."""
    if step.train is None or not (terminal := other_terminal(case, step)):
        return None
    calls, starts = case.train[step.train].calls, other_origin(case, step)
    is_at_an_end = step.call == 0 if starts else step.rejoin == len(calls) - 1
    is_apart = all(call.station != terminal for call in calls)
    if is_at_an_end and is_apart and not (starts and other_destination(case, step)):
        return None
    return (
        f"The route of a step to divert {step.train} must run from its call to its rejoin. Only "
        "its first or its last call can give way to a station that is off its way."
    )


def _other(case: Case, step: Step, position: int | None, end: int) -> str | None:
    if step.do != "divert" or step.train is None or position is None:
        return None
    station = step.route[end]
    return None if case.train[step.train].calls[position].station == station else station
