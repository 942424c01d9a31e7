"""The Pareto front in 3-D, and its projection on each pair of scores."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

from app.shared.charts import style
from app.shared.charts.style import THEMES, Json, Theme, ThemeName, plain, wrapped
from app.shared.numerals import figure
from app.shared.store.database import NotFoundError
from app.solves import cards
from app.solves.front import MEASURES, Front, Measure
from turnout.model.result import Result, ScoredPlan


@dataclass(frozen=True)
class _Group:
    """Plans with one marker. Its shape says what its colour says."""

    name: str
    plans: Sequence[ScoredPlan]
    symbol: str
    colour: str
    size: float
    opacity: float = 1


def front_figures(
    result: Result, front: Front, opened: Sequence[ScoredPlan], theme_name: ThemeName
) -> list[Json]:
    """The 3-D figure, then its three projections. Each point's `customdata` is its plan's id."""
    if result.fleet:
        raise NotFoundError("A fleet cut has one objective, and a curve in place of a front.")
    theme = THEMES[theme_name]
    groups = [group for group in _groups(result, front, opened, theme) if group.plans]
    axes = [MEASURES[score] for score in result.objectives]
    plans = {plan.id: plan for group in groups for plan in group.plans}
    texts = {name: _about(plan, result) for name, plan in plans.items()}
    space = {
        "data": [_trace(group, axes, texts) for group in groups],
        "layout": _space_layout(axes, theme),
    }
    projections = [
        {
            "data": [_trace(group, pair, texts) for group in groups],
            "layout": _projection_layout(pair, theme),
        }
        for pair in combinations(axes, 2)
    ]
    return [space, *projections]


def _groups(
    result: Result, front: Front, opened: Sequence[ScoredPlan], theme: Theme
) -> list[_Group]:
    recommended = [card.plan for card in cards.recommendations(result)]
    nearest = [front.nearest] if front.nearest else []
    baselines = [
        _Group(card.label, [card.plan], symbol, theme.caution, 9)
        for card, symbol in zip(cards.baselines(result), ("square", "cross"), strict=False)
    ]
    return [
        _Group("Beyond the bounds", front.beyond, "circle", theme.faint, 3.5),
        _Group("On the front", front.within, "circle", theme.muted, 5, opacity=0.55),
        *baselines,
        _Group("Nearest to the published day", nearest, "square-open", theme.ink, 12),
        _Group("Recommended", recommended, "diamond", theme.accent, 10),
        _Group("Open", opened, "circle-open", theme.accent, 19),
    ]


def _trace(group: _Group, axes: Sequence[Measure], texts: Mapping[str, str]) -> Json:
    in_space = len(axes) == 3
    marker: Json = {"symbol": group.symbol, "color": group.colour, "opacity": group.opacity}
    marker["size"] = group.size * (0.7 if in_space else 1)
    if group.symbol.endswith("open"):
        marker["line"] = {"width": 1.5}
    return {
        "type": "scatter3d" if in_space else "scatter",
        "mode": "markers",
        "name": group.name,
        **{
            name: [round(axis.of(plan), 2) for plan in group.plans]
            for name, axis in zip("xyz", axes, strict=False)
        },
        "customdata": [plan.id for plan in group.plans],
        "hovertext": [texts[plan.id] for plan in group.plans],
        "hoverinfo": "text",
        "marker": marker,
    }


def _about(plan: ScoredPlan, result: Result) -> str:
    scores = (f"{m.name}: {figure(m.rounded(plan))}" for m in MEASURES.values())
    title = f"<b>{plain(cards.label(result, plan))}</b>"
    return "<br>".join([title, *wrapped(plan.summary, 3), *scores])


def _space_layout(axes: Sequence[Measure], theme: Theme) -> Json:
    scene: Json = {
        f"{name}axis": {
            **style.axis(axis.name, theme),
            "gridcolor": theme.faint,
            "showspikes": False,
        }
        for name, axis in zip("xyz", axes, strict=True)
    }
    camera = {"eye": {"x": -1.3, "y": -1.8, "z": 0.6}, "center": {"x": 0, "y": 0, "z": -0.2}}
    return style.layout(
        theme,
        scene={**scene, "aspectmode": "cube", "camera": camera},
        margin={"l": 0, "r": 0, "t": 0, "b": 0},
        showlegend=True,
        legend={"orientation": "h", "x": 0, "y": 0, "yanchor": "top"},
    )


def _projection_layout(axes: Sequence[Measure], theme: Theme) -> Json:
    return style.layout(
        theme,
        xaxis=style.axis(axes[0].name, theme),
        yaxis=style.axis(axes[1].name, theme),
        margin={"l": 58, "r": 10, "t": 10, "b": 42},
        showlegend=False,
    )
