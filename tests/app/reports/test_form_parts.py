"""A kind of trouble that the form has never heard of gets its inputs from its entry."""

from dataclasses import dataclass

from pydantic import Field

from app.reports.form.report_form import blank_part
from tests.builders import at, example
from turnout.model.value import omitted_if
from turnout.troubles.entry import Count, PeriodEntry
from turnout.troubles.speed_limit import SpeedLimit


class FloodEntry(PeriodEntry):
    between: tuple[str, ...]
    depth_cm: Count = Field(title="Depth, cm", examples=[20])
    """Above the rails."""
    is_rising: bool = omitted_if(False)


@dataclass(frozen=True)
class Flood(SpeedLimit):
    KEY = "floods"
    ENTRY = FloodEntry

    def written(self, case):
        return {"between": self.stations, "depth_cm": 5, "is_rising": True, **self.period_written()}


def test_its_inputs_are_its_place_its_own_keys_and_its_period():
    part = blank_part(Flood, example("vaud").case)
    assert [(each.label, each.control) for each in part.inputs[:5]] == [
        ("From station", "station"),
        ("To station", "station"),
        ("Depth, cm", "number"),
        ("Is rising", "choice"),
        ("Start", "time"),
    ]
    assert part.inputs[2].hint == "Above the rails."
    assert part.at(["Lausanne", "Vevey"]).missing() == {
        "depth_cm": "Give a value for “Depth, cm”, such as 20."
    }
    assert [part.input_for(key) for key in ("between[0]", "between", "depth_cm", "")] == [
        "from",
        "to",
        "depth_cm",
        "from",
    ]


def test_it_reads_back_as_it_was_shown():
    case, flood = example("vaud").case, Flood(("LAU", "VEV"), at("07:00"), at("08:00"))
    part = blank_part(Flood, case).showing(flood, {"LAU": "LAU", "VEV": "VEV"})
    assert FloodEntry.model_validate(part.entry()) == FloodEntry.model_validate(flood.written(case))
