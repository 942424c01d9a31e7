"""A fleet cut: its lines are ticked, and one number counts either trains or units."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, Self

from app.reports.form.inputs import DATES, Input
from app.reports.form.part import Part
from turnout.troubles.fleet_cut import FleetCut

_COUNTED = {"keep": "Trains each way", "units": "Units"}


class FleetCutPart(Part):
    @cached_property
    def inputs(self) -> Sequence[Input]:
        # Those that are ticked come first, where a long list does not hide them.
        own = sorted({train.line for train in self.case.trains if not train.fixed})
        lines = {line: line for line in (*self.typed.get("lines", ()), *own)}
        return (
            Input("lines", "Lines that are cut", "ticks", "Choose the line.", options=lines),
            _time("start", "Trains that set out from", "Say from when it has fewer trains."),
            _time("end", "Until", "Say until when it has fewer trains."),
            *DATES,
            Input("number", "How many are left", "number", "Say how many trains or units."),
            Input("of", "Counting", "choice", options=_COUNTED),
        )

    def showing(self, trouble: FleetCut, names: Mapping[str, str]) -> Self:
        of = "keep" if trouble.units is None else "units"
        texts = {"of": of, "number": str(getattr(trouble, of))}
        part = super().showing(trouble, names).with_texts(texts)
        return replace(part, typed={**part.typed, "lines": trouble.lines})

    def entry(self) -> dict[str, Any]:
        entry = super().entry() | {"lines": self.typed["lines"]}
        of, number = entry.pop("of"), entry.pop("number")
        return entry | {"units" if of == "units" else "keep": number}

    def input_for(self, key: str) -> str:
        return "number" if key in _COUNTED else super().input_for(key)


def _time(name: str, label: str, if_empty: str) -> Input:
    return Input(name, label, "time", if_empty, placeholder="HH:MM")
