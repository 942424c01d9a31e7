"""How the diagram draws each kind of run. Width and dash repeat whatever colour says."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from app.shared.charts.runs import Run
from app.shared.charts.scenes import Scene
from app.shared.charts.style import Theme, see_through
from turnout.model.clock import to_seconds

Colouring = Literal["line", "crowding", "lateness"]

_SHARES = (0.5, 0.85, 0.995)
_MINUTES_LATE = (5, 10)


@dataclass(frozen=True, order=True)
class Stroke:
    rank: int
    """Its place in the legend."""
    name: str
    colour: str
    width: float
    dash: str = "solid"


class Pens:
    def __init__(self, scene: Scene, theme: Theme, colouring: Colouring) -> None:
        case, loads, cuts = scene.case, scene.loads, scene.disruption.cuts
        self._loads = loads
        self._cut = {train.id for cut in cuts for train in cut.trains(case)}
        self.theme = theme
        self._colouring = colouring
        self.margin = to_seconds(case.settings.delays.late_margin_minutes)
        lines = sorted({train.line for train in case.trains}, key=lambda line: (len(line), line))
        self._rank = {line: rank for rank, line in enumerate(lines)}
        self._has_capacity = any(train.capacity for train in case.trains)
        self._busiest = max((max(load, default=0) for load in loads.values()), default=0) or 1
        after = len(lines) + len(_SHARES) + 2
        self.bus = Stroke(after, "Bus", theme.caution, 1.5, "2px,2px")
        self.empty = Stroke(after + 1, "Empty unit", theme.ink, 1.3, "dashdot")
        self.diverted = Stroke(after + 1, "Diverted", theme.accent, 2, "7px,3px")
        self.turn = Stroke(after + 2, "Turn", theme.ink, 1.3)
        # In a fleet cut most trains may be cancelled, and red would drown the rest.
        gone = theme.faint if cuts else theme.closed
        self.cancelled = Stroke(after + 3, "Cancelled", gone, 1, "4px,4px")
        self.published = Stroke(after + 4, "Published", theme.faint, 1)
        self.unaided = Stroke(
            after + 5, "Late if nothing is done", see_through(theme.caution, 0.2), 9
        )
        self.at_fault = Stroke(after + 6, "At fault", see_through(theme.closed, 0.25), 9)

    def load(self, run: Run) -> int | None:
        loads = self._loads.get(run.movement.id, ())
        return (
            loads[run.number] if run.number < len(loads) and run.movement.kind != "empty" else None
        )

    def stroke(self, run: Run) -> Stroke:
        if run.movement.kind != "train":
            return self.bus if run.movement.kind == "bus" else self.empty
        ways = {"line": self._by_line, "crowding": self._by_crowding, "lateness": self._by_lateness}
        return ways[self._colouring](run)

    def _by_lateness(self, run: Run) -> Stroke:
        theme, (some, much) = self.theme, _MINUTES_LATE
        if run.lateness <= self.margin:
            return Stroke(0, "On time", theme.muted, 1)
        if run.lateness < 60 * some:
            return Stroke(1, f"Under {some} min late", theme.accent, 1.8)
        if run.lateness < 60 * much:
            return Stroke(2, f"{some}–{much} min", theme.caution, 2.4)
        return Stroke(3, f"{much} min or more", theme.closed, 3)

    def _by_line(self, run: Run) -> Stroke:
        line = run.movement.line
        if line not in self._rank:
            return Stroke(len(self._rank), "Extra train", self.theme.ink, 2)
        colour = self.theme.lines[self._rank[line] % len(self.theme.lines)]
        stands_out = not run.movement.as_published or run.movement.id in self._cut
        thin = 0.6 if self._cut else 1.2
        return Stroke(self._rank[line], line or "Train", colour, 2 if stands_out else thin)

    def _by_crowding(self, run: Run) -> Stroke:
        theme, load = self.theme, self.load(run)
        places = run.movement.capacity if self._has_capacity else self._busiest
        if load is None or not places:
            return Stroke(len(_SHARES) + 1, "Not counted", theme.muted, 0.7)
        band = bisect_right(_SHARES, load / places)
        colour = (theme.muted, theme.accent, theme.caution, theme.closed)[band]
        return Stroke(band, self._band_names()[band], colour, (1.1, 1.8, 2.5, 3.4)[band])

    def _band_names(self) -> Sequence[str]:
        if self._has_capacity:
            return "Under half full", "50–85% full", "Over 85% full", "Full"
        half, most = (round(share * self._busiest) for share in _SHARES[:2])
        return f"Under {half:,} on board", f"{half:,}–{most:,}", f"Over {most:,}", "The fullest"
