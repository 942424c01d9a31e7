"""Where a changed plan breaks a rule, on the diagram."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from app.shared.charts.runs import Frame, Run
from app.shared.charts.scenes import Scene
from app.shared.charts.style import Json, Theme, plain, wrapped
from turnout.model.movement import Movement
from turnout.model.result import Finding

_ROOM_BEFORE, _ROOM_AFTER = 5 * 60, 25 * 60


class Fault(NamedTuple):
    time: int
    level: float
    label: str
    text: str


def at_fault(violations: Sequence[Finding], runs: list[Run]) -> list[Run]:
    named = {service for finding in violations for service in finding.services}
    return [run for run in runs if run.movement.id in named]


def placed(violations: Sequence[Finding], day: Sequence[Movement], frame: Frame) -> list[Fault]:
    """`day` has the plan's movements, then the published ones that it changes."""
    return [_place(finding, day, frame) for finding in violations]


def with_all_in_view(scene: Scene, faults: list[Fault]) -> Scene:
    start = min([scene.view[0], *(fault.time - _ROOM_BEFORE for fault in faults)])
    end = max([scene.view[1], *(fault.time + _ROOM_AFTER for fault in faults)])
    return replace(scene, view=(max(start, scene.limits[0]), min(end, scene.limits[1])))


def marks(faults: list[Fault], theme: Theme) -> list[Json]:
    trace = {
        "type": "scatter",
        "mode": "markers+text",
        "name": "Breaks a rule",
        "x": [fault.time for fault in faults],
        "y": [fault.level for fault in faults],
        "text": [plain(fault.label) for fault in faults],
        "textposition": "middle right",
        "textfont": {"color": theme.closed, "weight": "bold", "shadow": "auto"},
        "marker": {
            **{"symbol": "x", "size": 15, "color": theme.closed},
            "line": {"color": theme.paper, "width": 1.5},
        },
        "hovertext": ["<br>".join(wrapped(fault.text, 6)) for fault in faults],
        "hoverinfo": "text",
        "cliponaxis": False,
    }
    return [trace] if faults else []


def _place(finding: Finding, day: Sequence[Movement], frame: Frame) -> Fault:
    """If that is off the diagram: where its train comes nearest to it, or else along the top."""
    level, label = frame.corridor.level, f"Rule: {finding.rule.replace('_', ' ')}"
    time = min(max(finding.time or 0, frame.start), frame.end)
    station = next((code for code in finding.stations if code in level), None)
    if station and time == finding.time:
        return Fault(time, level[station], label, finding.text)
    visits = (
        Fault(visit.departure, level[visit.station], label, finding.text)
        for movement in day
        if movement.id in finding.services
        for visit in movement.visits
        if visit.station in level and frame.start <= visit.departure <= frame.end
    )
    elsewhere = Fault(time, 0, f"{label}, elsewhere", finding.text)
    return min(visits, key=lambda fault: abs(fault.time - time), default=elsewhere)
