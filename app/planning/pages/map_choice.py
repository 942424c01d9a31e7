"""What is chosen on the map: a station, a section, or a stretch of several."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Annotated, Self
from urllib.parse import urlencode

from fastapi import Query

from app.planning.pages import track_lines
from app.planning.pages.grid import Line
from app.planning.pages.saving import typed_stations
from turnout.errors import InputError, Problem
from turnout.model.case import Case


@dataclass(frozen=True)
class Choice:
    """As in the address. Stations are codes, or names that a planner has typed."""

    station: Annotated[str, Query(max_length=200)] = ""
    to: Annotated[str, Query(max_length=200)] = ""

    @classmethod
    def of(cls, stations: tuple[str, ...]) -> Self:
        return cls(stations[0], stations[-1] if len(stations) > 1 else "") if stations else cls()

    def query(self, **more: object) -> str:
        return urlencode({name: value for name, value in (vars(self) | more).items() if value})

    def stations(self, case: Case) -> tuple[str, ...]:
        """In order along the track."""
        if not self.station.strip():
            return ()
        network = case.network
        a, b = (
            text if text in network.station else typed_stations(case, [(name, text)])[0]
            for name, text in (("station", self.station), ("to", self.to.strip() or self.station))
        )
        way = (a,) if a == b else (a, b) if network.section(a, b) else network.shortest_path(a, b)
        if way is None:
            cause = f"No track joins {network.station[a].name} to {network.station[b].name}."
            raise InputError(Problem(cause, field="to"))
        return way


def lines_along(case: Case, stations: tuple[str, ...]) -> dict[int, Line]:
    """A station with its links, a section, or a stretch's tracks with the loops between them."""
    if len(stations) < 2:
        own = dict(enumerate(track_lines.stations(case, stations)))
        return own | (track_lines.links(case.network, stations[0]) if stations else {})
    sections = track_lines.sections(case, list(pairwise(stations)))
    if len(sections) == 1:
        return {0: sections[0]}
    between = track_lines.stations(case, stations[1:-1])
    lines = {2 * n: _with_only(line, "tracks") for n, line in enumerate(sections)}
    lines |= {2 * n + 1: _with_only(line, "loop") for n, line in enumerate(between)}
    return dict(sorted(lines.items()))


def _with_only(line: Line, name: str) -> Line:
    return replace(line, columns=[line.column(name)], guessed=line.guessed & {name})
