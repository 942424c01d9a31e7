"""One decision that could be taken."""

from typing import NamedTuple

from turnout.compiled import NONE
from turnout.model.settings import ActionTerms
from turnout.schedule.decisions import Decision
from turnout.schedule.orders import Order


class Option(NamedTuple):
    """Other decisions move its trains, so its conditions are tested on each day that it is in."""

    kind: str
    """That of its action."""
    terms: ActionTerms
    orders: tuple[Order, ...]
    lead: int
    leaves: int = NONE
    """A call that must be left at least `lead` from now."""
    arrives: int = NONE
    """A call that must be reached at least `lead` from now."""
    other: int = NONE
    """The call of the train for whose sake it is."""

    def decision(self, deadline: int) -> Decision:
        return Decision(self.kind, [list(self.orders)], self.other, deadline)
