"""The closures that the methods are compared on."""

import datetime
from functools import cache
from pathlib import Path

from benchmarks.examples import vaud
from turnout.formats.disruptions import read_disruption
from turnout.formats.gtfs import import_gtfs
from turnout.model.situation import Situation

FEEDS = Path(__file__).parents[3] / "shared" / "feeds"

OF_2021 = "mon-vev", "lau-vev-pui"
OF_2017 = "vev-mon-2017", "lau-ren-2017"
ON_VAUD = *OF_2021, *OF_2017, "lau-ren-sudden"

_BART = "bart", datetime.date(2016, 3, 31), {"demand": FEEDS / "bart/demand.csv", "capacity": 1100}
_ON_FEEDS = {
    "palo-alto": ("caltrain", datetime.date(2026, 2, 17), {}),
    "transbay": _BART,
    "rockridge": _BART,
}
_vaud = cache(vaud)


def names() -> tuple[str, ...]:
    """Without the feeds, Vaud's alone."""
    return *ON_VAUD, *(("palo-alto", "transbay") if FEEDS.is_dir() else ())


@cache
def instance(name: str) -> Situation:
    if name not in _ON_FEEDS:
        return _vaud()[name]
    feed, day, options = _ON_FEEDS[name]
    case = import_gtfs(FEEDS / feed / "gtfs.zip", day, **options).case
    return Situation(case, read_disruption(FEEDS / feed / "disruptions" / f"{name}.json", case))
