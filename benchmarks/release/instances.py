"""The disruptions on which commits are compared, as files that any of them can read."""

import datetime
import json
from collections.abc import Callable
from functools import partial
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

from benchmarks.delays.instances import by_flows, late_trains
from turnout.formats.cases import read_case, write_case
from turnout.formats.disruptions import disruption_to_json
from turnout.formats.gtfs.importer import import_gtfs
from turnout.model.clock import parse_time

ROOT = Path(__file__).parents[2]
BUILD = ROOT / "build" / "release"
FEEDS = ROOT.parent / "shared" / "feeds"
_EXAMPLES = {
    "vaud": (
        "mon-vev",
        "lau-vev-pui",
        "vev-mon-2017",
        "lau-ren-2017",
        "lau-ren-sudden",
        "s2-failed",
    ),
    "dense": ("delay-05", "delay-10", "three-delays"),
    "madrid": ("keep-9", "keep-15"),
}
_IMPORTS: dict[str, tuple[datetime.date, dict[str, Any]]] = {
    "caltrain": (datetime.date(2026, 2, 17), {}),
    "bart": (datetime.date(2016, 3, 31), {"demand": FEEDS / "bart/demand.csv", "capacity": 1100}),
}


class Instance(NamedTuple):
    case: Path
    disruption: Path

    def by_flows(self) -> Path:
        """A copy of its case, whose settings ask for Altazin's measure."""
        if not (folder := BUILD / f"{self.case.name}-by-flows").is_dir():
            write_case(by_flows(read_case(self.case)), folder)
        return folder


def instances() -> dict[str, Callable[[], Instance]]:
    """Without the feeds, the examples alone."""
    found: dict[str, Callable[[], Instance]] = {
        name: partial(Instance, folder, folder / "disruptions" / f"{name}.json")
        for example, names in _EXAMPLES.items()
        for folder in [ROOT / "examples" / example]
        for name in names
    }
    if FEEDS.is_dir():
        found["palo-alto"] = partial(_on_a_feed, "caltrain", "palo-alto")
        found["transbay"] = partial(_on_a_feed, "bart", "transbay")
        found["bart-delays"] = _late_on_bart
    return found


def _imported(feed: str) -> Path:
    if not (folder := BUILD / feed).is_dir():
        day, options = _IMPORTS[feed]
        write_case(import_gtfs(FEEDS / feed / "gtfs.zip", day, **options).case, folder)
    return folder


def _on_a_feed(feed: str, name: str) -> Instance:
    return Instance(_imported(feed), FEEDS / feed / "disruptions" / f"{name}.json")


def _late_on_bart() -> Instance:
    case, file = read_case(folder := _imported("bart")), BUILD / "bart-delays.json"
    file.write_text(
        json.dumps(
            disruption_to_json(
                late_trains(case, Random(1), parse_time("07:45"), 5, range(5, 16)).disruption, case
            )
        )
    )
    return Instance(folder, file)
