"""One closure of a report."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, Self

from app.desk.naming import stretch
from app.pages.reports.typed import typed_time
from turnout.errors import InputError, Problem
from turnout.model.clock import format_minute
from turnout.model.disruption import Closure
from turnout.model.network import Network

INPUTS = "from", "to", "start", "end", "tracks", "trains", "latest_end"


@dataclass(frozen=True)
class ClosureFields:
    first: str = ""
    last: str = ""
    """Empty for a closed station."""
    start: str = ""
    end: str = ""
    tracks: str = "all"
    """`all`, or `one-left`."""
    trains: str = "clear"
    """What those on the stretch do: `clear` it, or stay `trapped`."""
    latest_end: str = ""

    @classmethod
    def like(cls, closure: Closure, names: dict[str, str]) -> Self:
        return cls(
            names[closure.stations[0]],
            "" if closure.is_station else names[closure.stations[-1]],
            format_minute(closure.start),
            "" if closure.end_assumed else format_minute(closure.end),
            "all" if closure.tracks is None else "one-left",
            "trapped" if closure.traps else "clear",
            "" if closure.latest_end is None else format_minute(closure.latest_end),
        )

    @property
    def is_blank(self) -> bool:
        return not any(text.strip() for text in (self.first, self.last, self.start, self.end))

    @property
    def named(self) -> list[str]:
        return [name for name in (self.first.strip(), self.last.strip()) if name]

    def entry(self, sudden: bool) -> dict[str, Any]:
        """As in a disruption file."""
        where = {"between": self.named} if len(self.named) == 2 else {"at": self.named[0]}
        times = {"start": typed_time(self.start), "end": typed_time(self.end)}
        times["latest_end"] = typed_time(self.latest_end)
        return {**where, **times, "traps": sudden and self.trains == "trapped"}

    def missing(self) -> dict[str, str]:
        return {} if self.named else {"from": "Name a station, or click one on the map."}

    def inputs(self) -> dict[str, str]:
        """The input behind each key of the entry, where their names differ."""
        alone = "from" if self.first.strip() else "to"
        return {"at": alone, "between[0]": "from", "between[1]": "to", "between": "to"}

    def with_tracks(self, closure: Closure, network: Network, field: str) -> Closure:
        """A disruption counts the tracks that close; the narrowest section is left with one."""
        if self.tracks != "one-left":
            return closure
        tracks = [network.neighbours[a][b].tracks for a, b in pairwise(closure.stations)]
        if not tracks:
            cause = "A station closes as a whole. Name a second station, or close all tracks."
        elif min(tracks) == 1:
            cause = f"{stretch(closure, network)} has single track already. Close all tracks."
        else:
            return replace(closure, tracks=min(tracks) - 1)
        raise InputError(Problem(cause, field=field))
