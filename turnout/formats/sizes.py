"""How large a new case may be. Each limit is on something that a solve needs memory for.

Variables that start with `TURNOUT_MAX_` move them. They bind what comes in, never what is stored.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import Self

from pydantic import Field, ValidationError
from pydantic_settings import BaseSettings, SettingsConfigDict

from turnout.errors import InputError, Problem
from turnout.model.case import Case
from turnout.model.timetable import Train

_FEWER_LINES = "Take only the lines of one region."
_LONGEST_NAME = 1000


class Sizes(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="TURNOUT_MAX_", env_ignore_empty=True, frozen=True)

    passengers: int = Field(default=5_000_000, ge=1)
    stations: int = Field(default=10_000, ge=1)
    trains: int = Field(default=50_000, ge=1)
    calls: int = Field(default=1_000_000, ge=1)
    section_trains: int = Field(default=3000, ge=1)
    """In one direction. The trains of a section are compared in pairs."""

    @classmethod
    def read(cls) -> Self:
        try:
            return cls()
        except ValidationError as error:
            problems = (
                Problem(fault["msg"], field=f"TURNOUT_MAX_{fault['loc'][0]}".upper())
                for fault in error.errors()
            )
            raise InputError(*problems) from None

    def excess(self, limit: str, number: float, what: str | None = None) -> str | None:
        """A sentence, if the number is over the limit of that name."""
        most = getattr(self, limit)
        if number <= most:
            return None
        return (
            f"This gives {number:,.0f} {what or limit}, and a day may have {most:,} "
            f"(TURNOUT_MAX_{limit.upper()})."
        )


def check_size(case: Case, file: str) -> None:
    sizes, passengers = Sizes.read(), sum(max(row.passengers, 1) for row in case.demand)
    if cause := sizes.excess("passengers", passengers):
        raise InputError(Problem(f"{cause} Give the demand of one day, on fewer lines.", file))
    if cause := sizes.excess("stations", len(case.network.stations)):
        raise InputError(Problem(f"{cause} {_FEWER_LINES}", file))
    check_trains([(train, 1) for train in case.trains], file)
    _check_names(case, file)


def check_trains(runs: Sequence[tuple[Train, int]], file: str) -> None:
    """Each comes with how often it runs, so that a repeated trip need not be spelt out first."""
    sizes, trains = Sizes.read(), sum(times for _, times in runs)
    calls = sum(len(train.calls) * times for train, times in runs)
    if cause := sizes.excess("trains", trains) or sizes.excess("calls", calls, "calls of trains"):
        raise InputError(Problem(f"{cause} {_FEWER_LINES}", file))
    between: Counter[tuple[str, str]] = Counter()
    for train, times in runs:
        for start, end in pairwise(train.calls):
            between[start.station, end.station] += times
    for (a, b), number in between.most_common(1):
        if cause := sizes.excess("section_trains", number, f"trains from {a} to {b}"):
            raise InputError(Problem(f"{cause} Look for trains that are repeated.", file))


def _check_names(case: Case, file: str) -> None:
    """Pages and orders repeat them thousands of times."""
    names = [case.settings.name]
    names += (name for each in case.network.stations for name in (each.code, each.name))
    names += (name for each in case.trains for name in (each.id, each.line, each.number or ""))
    if len(name := max(names, key=len)) > _LONGEST_NAME:
        cause = (
            f"The name that starts with {name[:30]!r} has {len(name):,} characters, "
            f"and may have {_LONGEST_NAME:,}."
        )
        raise InputError(Problem(cause, file))
