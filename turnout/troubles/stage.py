"""A change in what a closure takes away, as when a line is handed back one track at a time."""

from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import Field

from turnout.model.value import omitted_if
from turnout.troubles.entry import Clock, Count, Entry, Speed
from turnout.words import clock

Platforms = Annotated[Count, Field(ge=1, le=99)]


class StageEntry(Entry):
    """It lasts until the next stage, or the closure's end. With only a start, all is closed."""

    start: Clock
    tracks: Annotated[Count, Field(ge=0)] | None = omitted_if(None)
    """How many are then closed. With 0, only the speed limit is left."""
    speed_kmh: Speed | None = omitted_if(None)
    platforms: Platforms | None = omitted_if(None)
    platforms_left: Platforms | None = omitted_if(None)


@dataclass(frozen=True)
class Stage:
    """From its start, these take the place of the closure's own fields."""

    start: int
    tracks: int | None = None
    speed_kmh: float | None = None
    platforms: int | None = None
    platforms_left: int | None = None

    def written(self) -> dict[str, Any]:
        has_platforms = self.platforms or self.platforms_left
        tracks = None if has_platforms else self.tracks
        return vars(self) | {"start": clock(self.start), "tracks": tracks}
