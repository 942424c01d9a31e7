"""A figure, as the JSON that Plotly draws."""

from typing import Any

from app.shared.api.schema import Answer, like


class Figure(Answer):
    """For `Plotly.newPlot` or `plotly.io.from_json`. Its traces may change in any release."""

    data: list[dict[str, Any]] = like([{"type": "scatter", "x": [1, 2], "y": [0, 1]}])
    layout: dict[str, Any] = like({"showlegend": True})
