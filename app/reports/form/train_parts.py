"""A late, a failed and a cancelled train, each picked from those that are due at a station.

The value of the list is the call's position in the train, a colon, and the train's id.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, Self

from app.reports.form.inputs import DATES, PERIOD, Input
from app.reports.form.part import Part
from app.reports.form.trains import choices
from turnout.troubles.cancellation import Cancellation
from turnout.troubles.delay import Delay
from turnout.troubles.failure import Failure


class TrainPart(Part):
    def list_of_trains(self, label: str, *, with_arrivals: bool = False) -> Input:
        station, chosen = self.text("station"), self.text("train")
        options = choices(self.case, station, chosen, self.now, with_arrivals=with_arrivals)
        return Input("train", label, "train", "Choose the train.", options=options, style="whole")

    def with_call(self, train: str, position: int, names: Mapping[str, str]) -> Self:
        station = self.case.train[train].calls[position].station
        return self.with_texts({"station": names[station], "train": f"{position}:{train}"})

    def entry(self) -> dict[str, Any]:
        call, _, train = self.text("train").partition(":")
        return super().entry() | {"train": train, "call": call}

    def input_for(self, key: str) -> str:
        return (
            "train"
            if key in ("call", "at", "after", "ends_at", "starts_at")
            else super().input_for(key)
        )


class DelayPart(TrainPart):
    @cached_property
    def inputs(self) -> Sequence[Input]:
        unnamed = "Name the station that it leaves late, or click it on the map."
        return (
            Input("station", "At station", "station", unnamed),
            Input("minutes", "Minutes late", "number", "Say how many minutes late it is."),
            self.list_of_trains("Train, as due there"),
        )

    def showing(self, trouble: Delay, names: Mapping[str, str]) -> Self:
        part = super().showing(trouble, names).with_call(trouble.train, trouble.position, names)
        return part.with_texts({"minutes": part.text("minutes") or "0"})


class FailurePart(TrainPart):
    @cached_property
    def inputs(self) -> Sequence[Input]:
        unnamed = "Name the station that it is in or has just left, or click it on the map."
        places = {"at": "In the station", "after": "On the line after it"}
        start, end, latest_end = PERIOD
        return (
            Input("station", "Station", "station", unnamed),
            Input("where", "The train stands", "choice", options=places),
            self.list_of_trains("Failed train, as due there", with_arrivals=True),
            replace(start, label="Failed at"),
            replace(end, label="Cleared by, if known"),
            *DATES,
            latest_end,
        )

    def showing(self, trouble: Failure, names: Mapping[str, str]) -> Self:
        has_left = not trouble.is_station
        part = super().showing(trouble, names).with_texts({"where": "after" if has_left else "at"})
        return part.with_call(trouble.train, trouble.position - has_left, names)

    def entry(self) -> dict[str, Any]:
        entry = super().entry()
        where, station = entry.pop("where"), entry.pop("station")
        return entry | {"after" if where == "after" else "at": station}


class CancellationPart(TrainPart):
    @cached_property
    def inputs(self) -> Sequence[Input]:
        unnamed = "Name a station that it stops at, or click it on the map."
        parts = {"": "All of it", "ends_at": "From here on", "starts_at": "Up to here"}
        return (
            Input("station", "Station", "station", unnamed),
            Input("part", "Cancelled", "choice", options=parts),
            self.list_of_trains("Train, as due there"),
        )

    def showing(self, trouble: Cancellation, names: Mapping[str, str]) -> Self:
        part = "ends_at" if trouble.ends_at else "starts_at" if trouble.starts_at else ""
        return self.with_texts({"part": part}).with_call(trouble.train, trouble.position, names)

    def entry(self) -> dict[str, Any]:
        entry = super().entry()
        part, station = entry.pop("part"), entry.pop("station")
        if not part:
            return {"train": entry["train"]}
        return entry | {"ends_at" if part == "ends_at" else "starts_at": station}
