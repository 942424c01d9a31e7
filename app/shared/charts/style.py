"""The colours and the layout that all figures share."""

import html
import textwrap
from dataclasses import dataclass
from typing import Any, Literal

Json = dict[str, Any]
ThemeName = Literal["light", "dark"]

_FONTS = 'Inter, "Segoe UI", -apple-system, Roboto, Arial, sans-serif'


@dataclass(frozen=True)
class Theme:
    """The first colours repeat those of `static/css/base.css`, since a figure carries its own."""

    paper: str
    ink: str
    muted: str
    accent: str
    closed: str
    caution: str
    grid: str
    faint: str
    lines: tuple[str, ...]
    """No red or amber: those mean closed, cancelled, full and buses."""


THEMES: dict[ThemeName, Theme] = {
    "light": Theme(
        paper="#ffffff",
        ink="#1a2027",
        muted="#5a6572",
        accent="#1560bd",
        closed="#c4302b",
        caution="#a86400",
        grid="#eceff2",
        faint="#c2c9d1",
        lines=(
            *("#1f66c1", "#148a4a", "#c93d9c", "#0aa2bd", "#7a45d1"),
            *("#4f6f73", "#7d9408", "#27336e", "#86593c", "#5a9be0"),
        ),
    ),
    "dark": Theme(
        paper="#171c22",
        ink="#e4e8ec",
        muted="#98a3af",
        accent="#6cb0ff",
        closed="#ff7b72",
        caution="#f0b04a",
        grid="#252c34",
        faint="#4a5562",
        lines=(
            *("#62a6ff", "#43c77d", "#f07fc8", "#3cd3e8", "#b08cff"),
            *("#93b8bc", "#b4cc4a", "#9aa6f5", "#c9a283", "#b5d8ff"),
        ),
    ),
}


def plain(text: str) -> str:
    """Plotly reads tags and links in any label, so users' text must be escaped."""
    return html.escape(text, quote=False)


def see_through(colour: str, opacity: float) -> str:
    return "rgba({},{},{},{})".format(*bytes.fromhex(colour[1:]), opacity)


def wrapped(text: str, most_lines: int) -> list[str]:
    """A sentence as the lines of a hover label."""
    return [plain(line) for line in textwrap.wrap(text, 44, max_lines=most_lines, placeholder=" …")]


def axis(title: str, theme: Theme) -> Json:
    return {
        "title": {"text": title, "font": {"size": 12}},
        "tickfont": {"size": 11},
        "gridcolor": theme.grid,
        "zerolinecolor": theme.faint,
        "nticks": 6,
    }


def layout(theme: Theme, **settings: Any) -> Json:
    font = {"family": _FONTS, "size": 12, "color": theme.muted}
    return {
        "paper_bgcolor": theme.paper,
        "plot_bgcolor": theme.paper,
        "font": font,
        "hovermode": "closest",
        "hoverlabel": {
            "bgcolor": theme.paper,
            "bordercolor": theme.muted,
            "font": {**font, "color": theme.ink},
            "align": "left",
        },
        "modebar": {"bgcolor": theme.paper, "color": theme.faint, "activecolor": theme.ink},
        **settings,
    }
