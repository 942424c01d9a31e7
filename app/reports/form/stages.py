"""The later stages of a closure. Each has a group of inputs, and counts once it has a start."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from app.reports.form.inputs import Input

ONE_LEFT, ALL_CLOSED = "", "all"
"""Most stages hand back one track, so that is where the choice starts."""
_OFFERED = 3


def name_of(stage: int, key: str) -> str:
    return f"stage{stage}_{key}"


def numbers(typed: Mapping[str, object]) -> range:
    """Of the stages that the form offers: a few, or as many as it has been given."""
    count = _OFFERED
    while name_of(count, "start") in typed:
        count += 1
    return range(count)


def inputs(stage: int, counted: Mapping[str, str]) -> Iterator[Input]:
    """`counted` are the options that give a number of closed tracks."""
    tracks = {ONE_LEFT: "One left open", "0": "All open", ALL_CLOSED: "All closed", **counted}
    start = "Next stage from" if stage else "Handed back in part from"
    for each in (
        Input("start", start, "time", placeholder="no further stage" if stage else "no stages"),
        Input("start_date", "Date of that", "date", style="dates"),
        Input("tracks", "Tracks then", "choice", options=tracks, style="of-stretch"),
        Input("speed_kmh", "Speed limit then, km/h", "number", "", "none", style="of-stretch"),
        Input("platforms", "Platforms out then", "number", "", "all", style="of-station"),
        Input("platforms_left", "Or left then", "number", "", "none", style="of-station"),
    ):
        yield replace(each, name=name_of(stage, each.name), group=f"stage{stage}")
