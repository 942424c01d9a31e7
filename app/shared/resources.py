"""Where the files that come with the app are, in a checkout and in a wheel."""

from importlib.metadata import distribution
from pathlib import Path
from typing import Literal

_PACKAGE = Path(__file__).parents[1]


def folder(name: Literal["examples", "migrations", "static", "templates"]) -> Path:
    bundled = _PACKAGE / name
    return bundled if bundled.is_dir() else _PACKAGE.parent / name


def libraries() -> dict[str, Path]:
    """The browser's libraries. They come from wheels, as a control room may have no internet."""
    places = {"turnout": "app/vendor/htmx.min.js", "plotly": "plotly/package_data/plotly.min.js"}
    paths = (Path(str(distribution(name).locate_file(place))) for name, place in places.items())
    return {path.name: path for path in paths}
