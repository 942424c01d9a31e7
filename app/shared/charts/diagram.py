"""The time-space diagram: time across, a corridor's stations down, a line for each train."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from app.shared.charts import breaches, delay_spread, marks, style
from app.shared.charts.corridors import Corridor
from app.shared.charts.hover import HoverTexts
from app.shared.charts.runs import (
    Direction,
    Frame,
    Point,
    Run,
    detours,
    hooks,
    is_bypassed,
    not_run,
    paths,
    planned_turns,
    points,
)
from app.shared.charts.scenes import Scene
from app.shared.charts.strokes import Colouring, Pens, Stroke
from app.shared.charts.style import THEMES, Json, ThemeName, plain
from turnout.model.movement import movements
from turnout.model.plan import Plan

_DENSE_TRAINS, _DENSE_WEIGHT = 120, 0.65
"""With more trains than this, as in a metro's peak, lines are thinner so that they stay apart."""
_HOVER_SECONDS = 150
"""Plotly finds points, not lines, so a long run needs several to be found anywhere along it."""


class _Spot(NamedTuple):
    point: Point
    text: str
    run: tuple[str, int, float] | None
    """For a click: the train, the call that it leaves, and that station's level."""


@dataclass(frozen=True)
class Options:
    corridor: Corridor
    direction: Direction = "both"
    colouring: Colouring = "line"
    theme: ThemeName = "light"


def diagram(scene: Scene, options: Options) -> Json:
    drawing = _Drawing(scene, options)
    traces = drawing.traces()
    faults = breaches.placed(scene.violations, drawing.day + drawing.published, drawing.frame)
    return {
        "data": traces + breaches.marks(faults, drawing.pens.theme),
        "layout": _layout(breaches.with_all_in_view(scene, faults), options),
    }


class _Drawing:
    def __init__(self, scene: Scene, options: Options) -> None:
        self.scene = scene
        self.corridor = options.corridor
        self.pens = Pens(scene, THEMES[options.theme], options.colouring)
        self.texts = HoverTexts(options.corridor.network)
        self.frame = Frame(options.corridor, *scene.limits, options.direction)
        self.day = movements(scene.case, scene.plan.with_moves)
        untouched = {movement.id for movement in self.day if movement.as_published}
        self.published = [m for m in movements(scene.case, Plan()) if m.id not in untouched]
        """The trains that the plan changes, as they were."""
        self.detours = list(detours(self.day))
        self.lines: dict[Stroke, list[list[Point]]] = defaultdict(list)
        self.hovers: list[_Spot] = []

    def traces(self) -> list[Json]:
        runs = self.frame.runs(self.day)
        if self.scene.unaided:
            self._draw_unaided(self.scene.unaided)
        self._draw_published()
        faulty = breaches.at_fault(self.scene.violations, runs)
        self.lines[self.pens.at_fault] = paths(faulty, self.corridor, self.scene.trapped)
        self._draw_runs(runs)
        self._draw_detours(runs)
        self._draw_hooks(runs)
        weight = _DENSE_WEIGHT if len({run.movement.id for run in runs}) > _DENSE_TRAINS else 1
        # A line's thin and thick strokes share one entry in the legend.
        legend = {stroke.name: stroke for stroke in sorted(self.lines) if self.lines[stroke]}
        traces = [
            _trace(stroke, lines, weight, in_legend=legend[stroke.name] == stroke)
            for stroke, lines in self.lines.items()
            if lines
        ]
        pins = delay_spread.pins(self.scene, self.day, self.frame, self.pens.theme)
        return [*traces, _hover_trace(self.hovers), *pins]

    def _draw_unaided(self, unaided: Plan) -> None:
        runs = self.frame.runs(movements(self.scene.case, unaided))
        late = [run for run in runs if run.lateness > self.pens.margin]
        self.lines[self.pens.unaided] = paths(late, self.corridor)

    def _draw_published(self) -> None:
        published = self.frame.runs(self.published)
        missing = not_run(published, self.day)
        missing = [run for run in missing if not any(is_bypassed(run, d) for d in self.detours)]
        gone = {(run.movement.id, run.number) for run in missing}
        kept = [run for run in published if (run.movement.id, run.number) not in gone]
        self.lines[self.pens.published] = paths(kept, self.corridor)
        self.lines[self.pens.cancelled] = paths(missing, self.corridor)
        for run in missing:
            text = self.texts.of_missing_run(run)
            self._describe(points(run, self.corridor), text, run)

    def _draw_runs(self, runs: list[Run]) -> None:
        by_stroke = defaultdict(list)
        for run in runs:
            by_stroke[self.pens.stroke(run)].append(run)
            text = self.texts.of_run(run, self.pens.load(run))
            line = points(run, self.corridor, self.scene.trapped)
            if run.start.departure - run.start.arrival > _HOVER_SECONDS:
                line.insert(0, (run.start.arrival, line[0][1]))
            self._describe(line, text, run)
        for stroke in sorted(by_stroke):
            self.lines[stroke] = paths(by_stroke[stroke], self.corridor, self.scene.trapped)

    def _draw_detours(self, runs: list[Run]) -> None:
        """Those that go off the corridor, straight across what they bypass."""
        level, drawn = self.corridor.level, {(run.movement.id, run.number) for run in runs}
        for run in self.detours:
            ends = run.start.station, run.end.station
            if (run.movement.id, run.number) in drawn or not set(ends) <= level.keys():
                continue
            if self.frame.direction in (
                "both",
                "down" if level[ends[0]] < level[ends[1]] else "up",
            ):
                line = points(run, self.corridor)
                self.lines[self.pens.diverted].append(line)
                self._describe(line, self.texts.of_detour(run), run)

    def _draw_hooks(self, runs: list[Run]) -> None:
        knock_on = delay_spread.knock_on(self.scene.case, self.day) if self.scene.unaided else ()
        for hook in hooks(runs, [*planned_turns(self.day), *knock_on], self.corridor):
            self.lines[self.pens.turn].append(hook.points)
            self._describe(hook.points[1:3], self.texts.of_hook(hook))

    def _describe(self, line: Sequence[Point], text: str, run: Run | None = None) -> None:
        own = None
        if run and run.movement.train and run.start.position is not None:
            own = run.movement.train.id, run.start.position, self.corridor.level[run.start.station]
        for (x0, y0), (x1, y1) in pairwise(line):
            count = min(int(x1 - x0) // _HOVER_SECONDS + 1, 12)
            for index in range(count):
                share = (index + 0.5) / count
                point = round(x0 + share * (x1 - x0)), round(y0 + share * (y1 - y0), 2)
                self.hovers.append(_Spot(point, text, own))


def _trace(stroke: Stroke, lines: Iterable[list[Point]], weight: float, *, in_legend: bool) -> Json:
    """All the lines of one stroke, with gaps between: a trace for each train would crawl."""
    spots = [spot for line in lines for spot in (*line, (None, None))]
    return {
        "type": "scatter",
        "mode": "lines",
        "name": plain(stroke.name),
        "x": [x for x, _ in spots],
        "y": [y for _, y in spots],
        "line": {"color": stroke.colour, "width": stroke.width * weight, "dash": stroke.dash},
        "hoverinfo": "skip",
        "legendgroup": plain(stroke.name),
        "legendrank": stroke.rank + 1,
        "showlegend": in_legend,
    }


def _hover_trace(hovers: Sequence[_Spot]) -> Json:
    # The pointer finds its points though nothing is drawn.
    return {
        "type": "scatter",
        "mode": "none",
        "x": [spot.point[0] for spot in hovers],
        "y": [spot.point[1] for spot in hovers],
        "hovertext": [spot.text for spot in hovers],
        "customdata": [spot.run for spot in hovers],
        "hoverinfo": "text",
        "showlegend": False,
    }


def _layout(scene: Scene, options: Options) -> Json:
    theme, corridor = THEMES[options.theme], options.corridor
    shapes = [
        shape
        for restriction in scene.disruption.phases
        for shape in marks.closure_shapes(restriction, corridor, theme)
    ]
    labels = []
    if scene.disruption.now is not None:
        line, label = marks.now_line(scene.disruption.now, theme)
        shapes.append(line)
        labels.append(label)
    return style.layout(
        theme,
        height=max(440, min(120 + 22 * len(corridor.stations), 1400)),
        # Room for three rows of legend, or stations would shift from one plan to the next.
        margin={"l": 8, "r": 16, "t": 8, "b": 78},
        xaxis={**marks.time_axis(scene.view, scene.limits, theme), "automargin": True},
        yaxis=marks.station_axis(corridor, theme),
        shapes=shapes,
        annotations=labels,
        showlegend=True,
        legend={"orientation": "h", "yanchor": "top", "y": 0, "x": 0, "traceorder": "normal"},
        hoverdistance=30,
    )
