"""One decision that could be taken."""

from typing import NamedTuple

from turnout.compiled import NONE
from turnout.model.settings import ActionTerms
from turnout.schedule.steps import StepRow

MIDNIGHT = NONE
"""The event at time 0."""


def arrival(call: int) -> int:
    return 2 * call


def departure(call: int) -> int:
    return 2 * call + 1


class Condition(NamedTuple):
    """One event comes at least `gap` seconds before another."""

    earlier: int
    gap: int
    later: int


def not_before(event: int, time: int) -> Condition:
    return Condition(MIDNIGHT, time, event)


def not_after(event: int, time: int) -> Condition:
    return Condition(event, -time, MIDNIGHT)


class Option(NamedTuple):
    kind: str
    """That of its action."""
    terms: ActionTerms
    steps: tuple[StepRow, ...]
    call: int
    """Where the late train is that it is about."""
    lead: int
    takes_effect: int
    """As trains will run if nothing else is decided."""
    event: int = NONE
    """What its lead time counts back from, if other decisions can move that."""
    conditions: tuple[Condition, ...] = ()
    """What else must hold on a day that it is in, for it to be safe and to do what it says."""
    other: int = NONE
    """The call of the train for whose sake it is."""
