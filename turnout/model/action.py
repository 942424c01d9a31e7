"""Actions: the orders that a dispatcher gives, as data."""

from collections.abc import Iterable
from typing import Final, Literal

from turnout.model.clock import Time
from turnout.model.value import Value, omitted_if
from turnout.model.verbs import Verb

ServiceKind = Literal["train", "bus", "empty"]
ActionKind = Literal[
    "turn", "cancel", "start", "divert", "hold", "sequence", "reorder", "skip", "stop", "retime",
    "shorten", "extra", "empty", "bus", "taxi", "withdraw", "cancelled",
]  # fmt: skip
"""Each has a file in `turnout/actions`, but `cancelled`: no order, but what live data says."""
REPORTED: Final = "cancelled"


class Step(Value):
    """One thing that an action asks of one train, or one service that it adds.

    - `end`: the train goes no further than `call`. At call 0, it does not start.
    - `start`: it runs from `call` on.
    - `hold`: it does not leave `call` before `time`.
    - `divert`: it leaves its way at `call`, takes `route` and is back on it at `rejoin`.
      If `rejoin` is its last call, `route` may end at another terminal, and the train with it.
      If `call` is 0, `route` may begin at one, and the train starts from there.
    - `skip`: it passes `call`, where it was to stop.
    - `stop`: it stops at `call`, where it was to pass.
    - `retime`: it leaves `call` at `time`, earlier or later, and the rest of its run moves with it.
    - `shorten`: it leaves one of its coupled units at `call`, which is 0.
    - `add`: a new `service` leaves at `time` over `route`.

    A `start` or an `add` may name the train whose unit it takes: `unit_of`, ended at `unit_call`.
    So may a `divert` from another terminal: a train diverted to there, by its last call.
    """

    do: Verb
    train: str | None = omitted_if(None)
    call: int | None = omitted_if(None)
    rejoin: int | None = omitted_if(None)
    time: Time | None = omitted_if(None)
    route: tuple[str, ...] = omitted_if(())
    service: ServiceKind | None = omitted_if(None)
    line: str | None = omitted_if(None)
    unit_of: str | None = omitted_if(None)
    unit_call: int | None = omitted_if(None)


class Instruction(Value):
    """What an order asks for one train, and who must hear it."""

    text: str
    stations: tuple[str, ...]
    trains: tuple[str, ...] = omitted_if(())
    """The published ones whose drivers it concerns."""
    service: ServiceKind | None = omitted_if(None)
    """If it is about an added service, of what kind."""
    duty: str | None = omitted_if(None)
    """If it is for a crew."""


class Action(Value):
    """One order to give. Its `text` and `details` are derived from the rest."""

    id: str
    kind: ActionKind
    trains: tuple[str, ...] = ()
    stations: tuple[str, ...] = ()
    decide_by: Time | None = None
    steps: tuple[Step, ...] = ()
    text: str = ""
    details: tuple[str, ...] = ()
    """A line for each train of a standing order."""
    instructions: tuple[Instruction, ...] = omitted_if(())
    """The same, by who must hear each part. With none, all who are concerned hear the whole."""
    given: bool = omitted_if(False)
    """It went out with an earlier plan, and so counts as no decision."""
    rests_on: tuple[str, ...] = ()
    """The import's guesses that the order depends on, as sentences."""
    for_train: str | None = omitted_if(None)
    for_call: int | None = omitted_if(None)
    """The other train, and its call, for whose sake the order is given."""

    @property
    def without_deadline(self) -> str:
        """Its text, less the "By 07:05: " that an order starts with."""
        return self.text.partition(": ")[2] or self.text


def count_new(actions: Iterable[Action]) -> int:
    return sum(not action.given for action in actions)
