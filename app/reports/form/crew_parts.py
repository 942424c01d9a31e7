"""A missing driver, whose duty is picked from a list, and a number of duties out."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from app.reports.form.inputs import DATES, Input
from app.reports.form.part import Part
from turnout.model.clock import format_minute
from turnout.words import Words

_START = Input("start", "From", "time", placeholder="now, or all day")
_END = Input("end", "Until", "time", placeholder="the end of the day")


class _CrewPart(Part):
    def missing(self) -> dict[str, str]:
        return {name: cause for name, cause in super().missing().items() if name != "start"}

    def entry(self) -> dict[str, Any]:
        """A date alone means all of that day."""
        if self.text("start_date") and not self.text("start"):
            first = min((duty.start for duty in self.case.duties), default=0)
            return self.with_texts({"start": format_minute(first)}).entry()
        return super().entry()


class MissingDriverPart(_CrewPart):
    @cached_property
    def inputs(self) -> Sequence[Input]:
        words = Words(self.case.network)
        duties = {
            duty.id: f"{duty.id}: {words.station(duty.depot)}, "
            f"{format_minute(duty.start)}–{format_minute(duty.end)}"
            for duty in self.case.duties
        }
        options = {"": "Choose…", **duties}
        return (
            Input("duty", "Duty", "choice", "Choose the duty.", options=options, style="whole"),
            _START,
            replace(_END, label="There at, if only late"),
            *DATES,
        )


class DutiesOutPart(_CrewPart):
    @cached_property
    def inputs(self) -> Sequence[Input]:
        number = Input("duties", "Duties out", "number", "Say how many are out.", style="whole")
        return number, _START, _END, *DATES
