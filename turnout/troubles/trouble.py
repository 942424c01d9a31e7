"""What every kind of trouble can say about itself."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, ClassVar, Self

from turnout.model.case import Case
from turnout.model.clock import format_minute
from turnout.troubles.entry import Entry

if TYPE_CHECKING:
    from turnout.formats.lookup import Lookup
    from turnout.model.situation import Situation

Fault = tuple[str, str]
"""The key of an entry that is at fault, and the cause."""
WINDOW_AFTER_END = 120 * 60
"""Orders can be given for so long after a period of trouble, to bring units back in place."""


NEXT_DAY = 34 * 3600
"""Nobody counts on this far. A night's works that end at 29:00 are still of their evening."""
_AFTER_THE_LAST_TRAINS = 28 * 3600


def hours(start: int, end: int) -> str:
    """What a period is to one service day: "07:05–08:20", or "all day"."""
    if start <= 0:
        return "all day" if end >= _AFTER_THE_LAST_TRAINS else f"until {format_minute(end)}"
    if end >= NEXT_DAY:
        return f"from {format_minute(start)} for the rest of the day"
    return f"{format_minute(start)}–{format_minute(end)}"


class Trouble(ABC):
    """One thing that has gone wrong, with every name resolved. Each kind is a frozen dataclass."""

    KEY: ClassVar[str]
    """Its list in a disruption file, and its field of `Disruption`."""
    ENTRY: ClassVar[type[Entry]]
    """A form labels each key with its field's title, and shows its description as a hint."""
    NAME: ClassVar[str]
    """On a tab or a button: "Speed limit"."""
    REPORTED: ClassVar[str]
    """After "Report": "a speed limit"."""
    HOW_TO_REPORT: ClassVar[str]
    """What a form says while it is empty."""

    @classmethod
    @abstractmethod
    def read(cls, entry: Any, lookup: "Lookup") -> Self | None:
        """None if the lookup has been told of a fault."""

    @abstractmethod
    def written(self, case: Case) -> dict[str, Any]:
        """What `read` would make it from."""

    def fault(self, situation: "Situation") -> Fault | None:
        """Why it cannot be as reported, where that takes the whole report to tell."""
        return None

    @abstractmethod
    def begins(self, case: Case) -> int: ...

    @abstractmethod
    def planned_until(self, case: Case, start: int) -> int:
        """The end of the window for decisions that it asks for, if that opens at `start`."""

    @abstractmethod
    def is_felt(self, situation: "Situation") -> bool:
        """False if the day keeps to it anyway, like a limit above the speed of every train."""

    @abstractmethod
    def runs_hit(self, situation: "Situation") -> Iterable[tuple[str, int]]:
        """The published runs that it hits, each by its train and the call that it leaves."""

    @abstractmethod
    def line(self, case: Case) -> str:
        """For a dispatcher: "Lausanne – Renens closed 07:05–08:20"."""

    def assumptions(self, situation: "Situation") -> Iterable[str]:
        """What a result takes on trust about it."""
        return ()
