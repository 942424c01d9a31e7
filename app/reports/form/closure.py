"""A closure: a dispatcher says that one track is left, where a file counts those that close."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import Any, Self

from app.reports.form.inputs import DATES, Input, inputs_of
from app.reports.form.part import Part
from turnout.errors import InputError, Problem
from turnout.formats.stations import StationFinder
from turnout.troubles.closure import Closure

_ONE_LEFT = "one-left"
_IF_OPEN = "speed_kmh", "setup_minutes"


class ClosurePart(Part):
    @cached_property
    def inputs(self) -> Sequence[Input]:
        own = {each.name: replace(each, hint="") for each in inputs_of(self.kind.ENTRY)}
        trains = {"": "Can clear it", "True": "Are trapped"}
        return (
            own["from"],
            replace(own["to"], placeholder="none: station closed"),
            own["start"],
            own["end"],
            *DATES,
            replace(own["tracks"], control="choice", options=self._track_options, style="tracks"),
            own["latest_end"],
            *(replace(own[name], style="if-track-open") for name in _IF_OPEN),
            replace(own["traps"], options=trains, style="if-sudden-or-set"),
        )

    def showing(self, trouble: Closure, names: Mapping[str, str]) -> Self:
        part = super().showing(trouble, names)
        leaves_one = trouble.tracks == min(self._tracks_along(trouble.stations), default=0) - 1
        return part.with_texts({"tracks": _ONE_LEFT}) if leaves_one else part

    def entry(self) -> dict[str, Any]:
        entry = super().entry()
        if entry["tracks"] == _ONE_LEFT:
            return entry | {"tracks": self._all_but_one()}
        return entry if entry["tracks"] else entry | dict.fromkeys(_IF_OPEN)

    @property
    def _track_options(self) -> dict[str, str]:
        """Numbers are offered where a section can have more than one track left."""
        most = max((section.tracks for section in self.case.network.sections), default=0)
        numbers = [*map(str, range(1, most if most > 2 else 0)), self.text("tracks")]
        counted = {number: f"{number} closed" for number in numbers if number.isdecimal()}
        return {"": "All closed", _ONE_LEFT: "One left open", **counted}

    def _all_but_one(self) -> int | None:
        """Of the narrowest section. None for a stretch that the file's reader will refuse."""
        network = self.case.network
        if not self.text("to"):
            cause = "A station closes as a whole. Name a second station, or close all tracks."
            raise InputError(Problem(cause, field=self.id_of("tracks")))
        try:
            a, b = map(StationFinder(network).find, (self.text("from"), self.text("to")))
        except ValueError:
            return None
        narrowest = min(self._tracks_along(network.shortest_path(a, b) or ()), default=None)
        if narrowest == 1:
            place = f"{network.station[a].name} – {network.station[b].name}"
            cause = f"{place} has single track already. Close all tracks."
            raise InputError(Problem(cause, field=self.id_of("tracks")))
        return narrowest and narrowest - 1

    def _tracks_along(self, stations: Sequence[str]) -> list[int]:
        return [self.case.network.neighbours[a][b].tracks for a, b in pairwise(stations)]
