"""Where a changed plan breaks a rule, on the diagram."""

from collections.abc import Sequence

from app.charts.runs import Frame, Point, Run
from app.charts.style import Json, Theme, plain, wrapped
from turnout.model.movement import Movement
from turnout.model.result import Finding


def at_fault(violations: Sequence[Finding], runs: list[Run]) -> list[Run]:
    named = {service for finding in violations for service in finding.services}
    return [run for run in runs if run.movement.id in named]


def marks(
    violations: Sequence[Finding], day: Sequence[Movement], frame: Frame, theme: Theme
) -> list[Json]:
    """`day` has the plan's movements, then the published ones that it changes."""
    placed = [(point, each) for each in violations if (point := _place(each, day, frame))]
    trace = {
        "type": "scatter",
        "mode": "markers+text",
        "name": "Breaks a rule",
        "x": [x for (x, _), _ in placed],
        "y": [y for (_, y), _ in placed],
        "text": [plain(f"Rule: {each.rule.replace('_', ' ')}") for _, each in placed],
        "textposition": "middle right",
        "textfont": {"color": theme.closed, "weight": "bold", "shadow": "auto"},
        "marker": {
            **{"symbol": "x", "size": 15, "color": theme.closed},
            "line": {"color": theme.paper, "width": 1.5},
        },
        "hovertext": ["<br>".join(wrapped(each.text, 6)) for _, each in placed],
        "hoverinfo": "text",
        "cliponaxis": False,
    }
    return [trace] if placed else []


def _place(finding: Finding, day: Sequence[Movement], frame: Frame) -> Point | None:
    """If that is off the corridor or out of the period, where its train comes nearest to it."""
    level, time = frame.corridor.level, finding.time
    station = next((code for code in finding.stations if code in level), None)
    if station and time is not None and frame.start <= time <= frame.end:
        return time, level[station]
    points = (
        (visit.departure, level[visit.station])
        for movement in day
        if movement.id in finding.services
        for visit in movement.visits
        if visit.station in level and frame.start <= visit.departure <= frame.end
    )
    return min(points, key=lambda point: abs(point[0] - (time or 0)), default=None)
