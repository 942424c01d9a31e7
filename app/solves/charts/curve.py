"""Passengers let down, against the number of trains or units."""

from app.shared.charts import style
from app.shared.charts.style import THEMES, Json, ThemeName
from app.solves.fleet import cut_of
from app.solves.solves import Solve


def curve_figure(solve: Solve, theme_name: ThemeName) -> Json:
    theme, cut, found = THEMES[theme_name], cut_of(solve), solve.result.fleet
    assert found is not None
    numbers = [point.number for point in found.curve]

    def line(name: str, values: list[float | None], colour: str, dash: str) -> Json:
        drawn = {"mode": "lines+markers", "line": {"color": colour, "dash": dash}}
        return {"type": "scatter", "name": name, "x": numbers, "y": values, **drawn}

    data = [line("Cancelling alone", [p.without_retiming for p in found.curve], theme.muted, "dot")]
    if found.curve_by == "trains":
        data.append(
            line("Moving whole trains", [p.retimed for p in found.curve], theme.accent, "solid")
        )
    data.append(
        {
            "type": "scatter",
            "name": "Recommended",
            "mode": "markers",
            "x": [cut.keep or cut.units],
            "y": [solve.result.plans[0].scores.inconvenience],
            "marker": {"symbol": "diamond", "size": 13, "color": theme.ink},
        }
    )
    across = style.axis("Trains each way" if found.curve_by == "trains" else "Units", theme)
    layout = style.layout(
        theme,
        xaxis=across | {"dtick": 1 + len(numbers) // 30},
        yaxis=style.axis("Passengers let down", theme)
        | {"rangemode": "tozero", "hoverformat": ",.0f"},
        margin={"l": 64, "r": 10, "t": 10, "b": 44},
        legend={"x": 1, "xanchor": "right", "y": 1},
    )
    return {"data": data, "layout": layout | {"hovermode": "x unified"}}
