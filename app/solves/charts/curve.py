"""Passengers let down, against the number of trains or units."""

from app.shared.charts import style
from app.shared.charts.style import THEMES, Json, ThemeName
from app.shared.store.database import NotFoundError
from app.solves.cards import fewest_let_down
from app.solves.solves import Solve


def curve_figure(solve: Solve, theme_name: ThemeName) -> Json:
    theme, felt, found = THEMES[theme_name], solve.situation.felt, solve.result.fleet
    if found is None or not found.curve:
        raise NotFoundError("Only a fleet cut has a curve, once its search has worked one out.")
    numbers = [point.number for point in found.curve]

    def line(name: str, values: list[float | None], colour: str, dash: str) -> Json:
        drawn = {"mode": "lines+markers", "line": {"color": colour, "dash": dash}}
        return {"type": "scatter", "name": name, "x": numbers, "y": values, **drawn}

    data = [line("Cancelling alone", [p.without_retiming for p in found.curve], theme.muted, "dot")]
    if found.curve_by == "trains":
        data.append(
            line("Moving whole trains", [p.retimed for p in found.curve], theme.accent, "solid")
        )
    # The curve leaves all other trouble out, so a plan that deals with any does not belong on it.
    if felt.troubles == (felt.fleet,):
        data.append(
            {
                "type": "scatter",
                "name": "Fewest let down",
                "mode": "markers",
                "x": [felt.cuts[0].keep or felt.cuts[0].units],
                "y": [fewest_let_down(solve.result).scores.inconvenience],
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
