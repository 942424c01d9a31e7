"""The diagram's background: its axes, the closures and the line for now."""

from collections.abc import Iterator
from itertools import groupby, pairwise

from app.shared.charts.corridors import Corridor
from app.shared.charts.style import Json, Theme, plain, see_through
from turnout.model.clock import format_minute
from turnout.troubles.closure import Closure
from turnout.troubles.restriction import Restriction
from turnout.words import capitalised

_TICK_MINUTES = (1, 2, 5, 10, 15, 30, 60, 120, 240)
_MOST_TICKS = 14
_STATION_BAND = 0.15


def time_axis(view: tuple[int, int], limits: tuple[int, int], theme: Theme) -> Json:
    """Seconds, not dates: a date axis would wrap at midnight and follow the browser's zone."""
    steps = [minutes * 60 for minutes in _TICK_MINUTES]
    step = next((step for step in steps if (view[1] - view[0]) / step <= _MOST_TICKS), steps[-1])
    ticks = list(range(-(-max(limits[0], 0) // step) * step, limits[1] + 1, step))
    return {
        "type": "linear",
        "side": "top",
        "range": view,
        "minallowed": limits[0],
        "maxallowed": limits[1],
        "tickvals": ticks,
        "ticktext": [format_minute(tick) for tick in ticks],
        "gridcolor": theme.grid,
        "zeroline": False,
    }


def station_axis(corridor: Corridor, theme: Theme) -> Json:
    length = max(corridor.level.values())
    return {
        "type": "linear",
        "range": [length * 1.03, -min(length * 0.06, 0.9)],
        "tickvals": list(corridor.level.values()),
        "ticktext": [plain(corridor.network.station[code].name) for code in corridor.stations],
        "tickfont": {"color": theme.ink, "size": 11},
        "ticklabelstandoff": 6,
        "gridcolor": theme.grid,
        "automargin": True,
        "zeroline": False,
    }


def closure_shapes(restriction: Restriction, corridor: Corridor, theme: Theme) -> Iterator[Json]:
    ready = min(restriction.start + restriction.setup, restriction.end)
    for top, bottom, is_shut in _closed_levels(restriction, corridor):
        levels = {"y0": top, "y1": bottom}
        if restriction.setup:
            box = _box("Closed", "Setting up", theme.closed, "bottom")
            yield {**box, **levels, "x0": restriction.start, "x1": ready}
        name = "Closed" if is_shut else "Tracks closed" if restriction.tracks else "Restricted"
        # Above the first station are the times, and the label for now.
        side = "bottom" if top <= 0 else "top"
        box = _box(name, _caption(restriction), theme.closed if is_shut else theme.caution, side)
        yield {**box, **levels, "x0": ready, "x1": restriction.end}


def _box(name: str, caption: str, colour: str, side: str = "top") -> Json:
    """The caption is outside it, where fewer trains stand."""
    place = {"textposition": f"{side} center", "yanchor": "bottom" if side == "top" else "top"}
    label = {"text": caption, "font": {"color": colour, "size": 11}, **place}
    return {
        "type": "rect",
        "name": name,
        "layer": "below",
        "fillcolor": see_through(colour, 0.13),
        "line": {"color": see_through(colour, 0.5), "width": 1},
        "showlegend": False,
        **({"label": label} if caption else {}),
    }


def _caption(restriction: Restriction) -> str:
    if restriction.speed_kmh:
        return f"{restriction.speed_kmh:g} km/h"
    is_plain = isinstance(restriction, Closure) and not restriction.has_platforms_out
    return "" if is_plain else capitalised(restriction.state)


def _closed_levels(
    restriction: Restriction, corridor: Corridor
) -> Iterator[tuple[float, float, bool]]:
    """Each stretch of the corridor that it covers, and whether no track is left there."""
    if restriction.is_station:
        if (level := corridor.level.get(restriction.stations[0])) is not None:
            yield level - _STATION_BAND, level + _STATION_BAND, restriction.shuts_station
        return

    def tracks_left(pair: tuple[str, str]) -> bool | None:
        section = corridor.network.neighbours[pair[0]][pair[1]]
        return restriction.tracks_left(section) > 0 if restriction.covers(section) else None

    for left, group in groupby(pairwise(corridor.stations), tracks_left):
        if left is not None:
            pairs = list(group)
            yield corridor.level[pairs[0][0]], corridor.level[pairs[-1][1]], not left


def now_line(now: int, theme: Theme) -> tuple[Json, Json]:
    """The line, and its label."""
    line = {"type": "line", "name": "Now", "x0": now, "x1": now, "y0": 0, "y1": 1, "yref": "paper"}
    label = {"x": now, "y": 1, "yref": "paper", "xanchor": "left", "yanchor": "top"}
    font = {"color": theme.ink, "size": 11}
    return (
        {**line, "line": {"color": theme.ink, "width": 1.2}},
        {**label, "text": f"Now {format_minute(now)}", "font": font, "showarrow": False},
    )
