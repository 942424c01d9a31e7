"""One closure of a report."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Self

from app.reports.form.period import PeriodFields, period_like
from app.shared.pages.inputs import shown_number, typed_number
from turnout.errors import InputError, Problem
from turnout.model.network import Network
from turnout.troubles.closure import Closure

_NAMED_ALIKE = "start", "end", "latest_end", "tracks", "trains", "speed_kmh", "setup_minutes"
INPUTS = {"first": "from", "last": "to"} | {name: name for name in _NAMED_ALIKE}


@dataclass(frozen=True)
class ClosureFields(PeriodFields):
    first: str = ""
    last: str = ""
    """Empty for a closed station."""
    tracks: str = "all"
    """`all`, or `one-left`."""
    trains: str = "clear"
    """What those on the stretch do: `clear` it, or stay `trapped`."""
    speed_kmh: str = ""
    setup_minutes: str = ""

    @classmethod
    def like(cls, closure: Closure, names: dict[str, str]) -> Self:
        return cls(
            names[closure.stations[0]],
            "" if closure.is_station else names[closure.stations[-1]],
            "all" if closure.tracks is None else "one-left",
            "trapped" if closure.traps else "clear",
            shown_number(closure.speed_kmh),
            shown_number(closure.setup / 60),
            **period_like(closure),
        )

    @property
    def is_named(self) -> bool:
        return bool(self.first or self.last)

    def entry(self) -> dict[str, Any]:
        """As in a disruption file, with all tracks closed."""
        both = self.first and self.last
        where = {"between": [self.first, self.last]} if both else {"at": self.first or self.last}
        return {**where, **self.period(), "traps": self.trains == "trapped"}

    def missing(self) -> dict[str, str]:
        return {} if self.is_named else {"from": "Name a station, or click one on the map."}

    def inputs(self) -> dict[str, str]:
        """The input behind each key of the entry, where their names differ."""
        alone = "from" if self.first else "to"
        return {"at": alone, "between[0]": "from", "between[1]": "to", "between": "to"}

    def tracks_entry(self, closure: Closure, network: Network, field: str) -> dict[str, Any]:
        """A disruption counts the tracks that close; the narrowest section is left with one."""
        if self.tracks != "one-left":
            return {}
        tracks = [network.neighbours[a][b].tracks for a, b in pairwise(closure.stations)]
        if not tracks:
            cause = "A station closes as a whole. Name a second station, or close all tracks."
        elif min(tracks) == 1:
            cause = f"{closure.place(network)} has single track already. Close all tracks."
        else:
            return {
                "tracks": min(tracks) - 1,
                "speed_kmh": typed_number(self.speed_kmh),
                "setup_minutes": typed_number(self.setup_minutes),
            }
        raise InputError(Problem(cause, field=field))
