"""A disruption as it is written, before its names are looked up in a case."""

from typing import Annotated, Any

from pydantic import BeforeValidator, ConfigDict, Field, model_validator

from turnout.formats.cells import parse_clock
from turnout.model.value import Value


def _not_a_flag(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("This must be a number")
    return value


Clock = Annotated[int, BeforeValidator(lambda value: parse_clock(str(value).strip()))]
Count = Annotated[int, BeforeValidator(_not_a_flag)]
Minutes = Annotated[float, Field(ge=0, le=24 * 60), BeforeValidator(_not_a_flag)]
Speed = Annotated[float, Field(ge=1, le=400), BeforeValidator(_not_a_flag)]


class _Entry(Value):
    # A misspelt "end" must not turn into an assumed hour. Codes such as 70012 may lack quotes.
    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True)

    @model_validator(mode="before")
    @classmethod
    def _without_blanks(cls, data: Any) -> Any:
        """A form sends its empty fields too."""
        if not isinstance(data, dict):
            return data
        return {key: value for key, value in data.items() if value not in (None, "")}


class PeriodEntry(_Entry):
    start: Clock | None = None
    end: Clock | None = None
    latest_end: Clock | None = None


class ClosureEntry(PeriodEntry):
    between: tuple[str, ...] | None = None
    at: str | None = None
    tracks: Annotated[Count, Field(ge=1)] | None = None
    traps: bool = False
    speed_kmh: Speed | None = None
    setup_minutes: Minutes = 0


class NoStopEntry(PeriodEntry):
    at: str


class SpeedLimitEntry(PeriodEntry):
    between: tuple[str, ...]
    speed_kmh: Speed
    setup_minutes: Minutes = 0


class FailureEntry(PeriodEntry):
    train: str
    at: str | None = None
    after: str | None = None
    """In place of `at`: the station that it left last."""
    call: Count | None = None


class DelayEntry(_Entry):
    train: str
    station: str
    minutes: Minutes
    call: Count | None = None
    """Its position in the train, from 0, where the train leaves the station twice."""


class FleetEntry(_Entry):
    line: str | None = None
    lines: tuple[str, ...] = ()
    start: Clock
    end: Clock
    keep: Count | None = None
    units: Count | None = None


class DisruptionFile(_Entry):
    now: Clock | None = None
    until: Clock | None = None
    closures: tuple[ClosureEntry, ...] = ()
    no_stops: tuple[NoStopEntry, ...] = ()
    speed_limits: tuple[SpeedLimitEntry, ...] = ()
    failures: tuple[FailureEntry, ...] = ()
    delays: tuple[DelayEntry, ...] = ()
    fleet: FleetEntry | None = None
