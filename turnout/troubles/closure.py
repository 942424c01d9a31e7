"""A stretch or a station that is closed, or some of a stretch's tracks."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import Field

from turnout.model.case import Case
from turnout.model.clock import to_seconds
from turnout.model.network import Network
from turnout.model.settings import Minutes
from turnout.model.value import omitted_if
from turnout.troubles.entry import Count, PeriodEntry, Speed
from turnout.troubles.restriction import Restriction
from turnout.words import duration

if TYPE_CHECKING:
    from turnout.formats.lookup import Lookup
    from turnout.model.situation import Situation


class ClosureEntry(PeriodEntry):
    """Either `between` or `at`. Stations go by code or by name."""

    between: tuple[str, ...] | None = omitted_if(None)
    """The shortest stretch between two stations."""
    at: str | None = omitted_if(None)
    """A station."""
    tracks: Annotated[Count, Field(ge=1)] | None = omitted_if(None)
    """How many are closed. By default, all."""
    traps: Annotated[bool, Field(title="Trains already on it")] = omitted_if(False)
    """Whether the trains that are on the stretch must stay there."""
    speed_kmh: Annotated[Speed | None, Field(title="Speed limit on it, km/h")] = omitted_if(None)
    """The limit on the tracks that stay open."""
    setup_minutes: Annotated[Minutes, Field(title="Minutes to set it up")] = omitted_if(0)
    """For so long from the start, those are closed too."""
    evacuated: Annotated[bool, Field(title="The station is evacuated")] = omitted_if(False)
    """With `at`. No bus or taxi brings anyone there."""


@dataclass(frozen=True)
class Closure(Restriction):
    KEY = "closures"
    ENTRY = ClosureEntry
    NAME = "Closure"
    REPORTED = "a closure"
    HOW_TO_REPORT = (
        "Click the two ends of the closed stretch on the map, or type them. One station alone "
        "closes that station."
    )
    CALLED = "closure"

    tracks: int | None = None

    @classmethod
    def read(cls, entry: ClosureEntry, lookup: "Lookup") -> Self | None:
        stations, period = _closed(entry, lookup), lookup.period(entry, "closure")
        if stations is None or period is None:
            return None
        tracks = [lookup.case.network.neighbours[a][b].tracks for a, b in pairwise(stations)]
        if entry.tracks is not None and not tracks:
            lookup.report("tracks", "A station closes as a whole. Leave out the tracks.")
        elif entry.tracks is not None and entry.tracks > max(tracks):
            cause = f"{entry.tracks} tracks cannot close: the stretch has only {max(tracks)}."
            lookup.report("tracks", cause)
        is_open = entry.tracks is not None and entry.tracks < max(tracks, default=0)
        for key in "speed_kmh", "setup_minutes":
            if getattr(entry, key) and not is_open:
                lookup.report(key, "No track is left open. Leave this out, or open one.")
        if entry.evacuated and tracks:
            lookup.report("evacuated", 'Only a station can be evacuated. Name one with "at".')
        period |= {"evacuated": entry.evacuated}
        period |= {"speed_kmh": entry.speed_kmh, "setup": to_seconds(entry.setup_minutes)}
        return cls(stations, tracks=entry.tracks, traps=entry.traps, **period)

    def written(self, case: Case) -> dict[str, Any]:
        first, last = self.stations[0], self.stations[-1]
        return {
            **({"at": first} if self.is_station else {"between": [first, last]}),
            **self.period_written(),
            "tracks": self.tracks,
            "traps": self.traps,
            "speed_kmh": self.speed_kmh,
            "setup_minutes": self.setup / 60,
            "evacuated": self.evacuated,
        }

    def on_the_track(self, situation: "Situation") -> list[Restriction]:
        return [self, *setting_up(self)]

    @property
    def state(self) -> str:
        if self.tracks is None:
            return "evacuated" if self.evacuated else "closed"
        return f"partly open at {self.speed_kmh:g} km/h" if self.speed_kmh else "partly open"

    def headline(self, network: Network) -> str:
        if self.is_station:
            return f"{self.place(network)} is closed"
        what = "Delays" if self.lets_trains_through(network) else "No trains"
        return f"{what} {self.where(network)}"

    def line(self, case: Case) -> str:
        if self.tracks is None:
            return f"{self.place(case.network)} {self.state} {self.when}"
        tracks = "one track" if self.tracks == 1 else f"{self.tracks} tracks"
        terms = [f"{self.speed_kmh:g} km/h"] if self.speed_kmh else []
        terms += [f"{duration(self.setup)} to set up"] if self.setup else []
        return ", ".join([f"{self.place(case.network)}: {tracks} closed {self.when}", *terms])

    def assumptions(self, situation: "Situation") -> Iterator[str]:
        yield from super().assumptions(situation)
        if self.traps and self.tracks is not None:
            yield "Trains are trapped only where all tracks are closed."


def setting_up(restriction: Restriction) -> list[Restriction]:
    """The closure of all tracks for its set-up time, if it has one."""
    start, setup = restriction.start, restriction.setup
    ready = min(start + setup, restriction.end)
    return [Closure(restriction.stations, start, ready, setup=setup)] if setup else []


def _closed(entry: ClosureEntry, lookup: "Lookup") -> tuple[str, ...] | None:
    if entry.between is not None and entry.at is None:
        return lookup.stretch(entry.between)
    if entry.at is not None and entry.between is None:
        station = lookup.station(entry.at, "at")
        return None if station is None else (station,)
    lookup.report("", 'Give either "between" with two stations or "at" with one.')
    return None
