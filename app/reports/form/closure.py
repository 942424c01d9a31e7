"""A closure: a dispatcher says that one track is left, where a file counts those that close."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import Any, Self

from app.reports.form import stages
from app.reports.form.inputs import DATES, Input, inputs_of
from app.reports.form.part import Part
from app.shared.pages.inputs import with_date
from turnout.errors import InputError, Problem
from turnout.formats.disruptions import written_on
from turnout.formats.stations import StationFinder
from turnout.troubles.closure import Closure

_ONE_LEFT = "one-left"
_IF_OPEN = "speed_kmh", "setup_minutes"
_OF_A_STAGE = re.compile(r"stages\[(\d+)\]\.?(\w*)")


class ClosurePart(Part):
    @cached_property
    def inputs(self) -> Sequence[Input]:
        own = {each.name: replace(each, hint="") for each in inputs_of(self.kind.ENTRY)}
        trains = {"": "Can clear it", "True": "Are trapped"}
        tracks = {"": "All closed", _ONE_LEFT: "One left open", **self._counted("tracks")}
        later = (
            each
            for number in stages.numbers(self.typed)
            for each in stages.inputs(number, self._counted(stages.name_of(number, "tracks")))
        )
        return (
            own["from"],
            replace(own["to"], placeholder="none: station closed"),
            own["start"],
            own["end"],
            *DATES,
            replace(own["tracks"], control="choice", options=tracks, style="tracks if-stretch"),
            replace(own["platforms"], placeholder="all", style="if-station"),
            replace(own["platforms_left"], style="if-station"),
            replace(own["evacuated"], style="if-station"),
            own["latest_end"],
            *(replace(own[name], style="if-track-open") for name in _IF_OPEN),
            replace(own["traps"], options=trains, style="if-sudden-or-set if-stretch"),
            *later,
        )

    def showing(self, trouble: Closure, names: Mapping[str, str]) -> Self:
        part = super().showing(trouble, names)
        all_but_one = min(self._tracks_along(trouble.stations), default=0) - 1 or -1
        for number, stage in enumerate(written_on(self.day, trouble, self.case)["stages"]):
            date, _, time = stage["start"].rpartition(" ")
            said = {None: stages.ALL_CLOSED, all_but_one: stages.ONE_LEFT}
            own = stage | {"start": time, "start_date": date}
            own["tracks"] = said.get(stage["tracks"], str(stage["tracks"]))
            own = {stages.name_of(number, key): value for key, value in own.items()}
            part = part.with_texts(
                {i.name: i.shown(own[i.name]) for i in stages.inputs(number, {})}
            )
        return part.with_texts({"tracks": _ONE_LEFT}) if trouble.tracks == all_but_one else part

    def entry(self) -> dict[str, Any]:
        typed, of_stages = super().entry(), {each.name for each in self.inputs if each.group}
        entry = {name: text for name, text in typed.items() if name not in of_stages}
        entry["stages"] = [self._stage(number, typed) for number in self._stages]
        if entry["tracks"] == _ONE_LEFT:
            return entry | {"tracks": self._all_but_one("tracks")}
        return entry if entry["tracks"] else entry | dict.fromkeys(_IF_OPEN)

    def input_for(self, key: str) -> str:
        if found := _OF_A_STAGE.fullmatch(key):
            return stages.name_of(self._stages[int(found[1])], found[2] or "start")
        return super().input_for(key)

    @property
    def _stages(self) -> list[int]:
        return [n for n in stages.numbers(self.typed) if self.text(stages.name_of(n, "start"))]

    def _stage(self, number: int, typed: Mapping[str, str]) -> dict[str, Any]:
        """Without what the page hides, as it does not apply."""

        def own(key: str) -> str:
            return typed[stages.name_of(number, key)]

        stage: dict[str, Any] = {"start": with_date(own("start_date"), own("start"))}
        if not self.text("to"):
            return stage | {key: own(key) for key in ("platforms", "platforms_left")}
        if own("tracks") == stages.ALL_CLOSED:
            return stage
        tracks = own("tracks") or self._all_but_one(stages.name_of(number, "tracks"))
        return stage | {"tracks": tracks, "speed_kmh": own("speed_kmh")}

    def _counted(self, name: str) -> dict[str, str]:
        """Numbers are offered where a section can have more than one track left."""
        most = max((section.tracks for section in self.case.network.sections), default=0)
        numbers = [*map(str, range(1, most if most > 2 else 0)), self.text(name)]
        return {each: f"{each} closed" for each in numbers if each.isdecimal() and each != "0"}

    def _all_but_one(self, name: str) -> int | None:
        """Of the narrowest section. None for a stretch that the file's reader will refuse."""
        network = self.case.network
        if not self.text("to"):
            cause = "A station closes as a whole, or by its platforms. Name a second station, "
            raise InputError(Problem(f"{cause}or close all tracks.", field=self.id_of(name)))
        try:
            a, b = map(StationFinder(network).find, (self.text("from"), self.text("to")))
        except ValueError:
            return None
        narrowest = min(self._tracks_along(network.shortest_path(a, b) or ()), default=None)
        if narrowest == 1:
            place = f"{network.station[a].name} – {network.station[b].name}"
            cause = f"{place} has single track already. Close all tracks."
            raise InputError(Problem(cause, field=self.id_of(name)))
        return narrowest and narrowest - 1

    def _tracks_along(self, stations: Sequence[str]) -> list[int]:
        return [self.case.network.neighbours[a][b].tracks for a, b in pairwise(stations)]
