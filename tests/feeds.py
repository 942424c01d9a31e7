"""Nine railways' own feeds. They are other people's data, kept beside the project."""

import datetime
from collections import Counter
from itertools import pairwise
from pathlib import Path

import pytest

from turnout.formats.disruptions import parse_disruption
from turnout.formats.gtfs import import_gtfs
from turnout.formats.track.geometry import hop

FEEDS = Path(__file__).parents[2] / "shared" / "feeds"
DAYS = {
    "caltrain": ("2026-02-17", 112, 30),
    "bart": ("2016-03-31", 1101, 47),
    "bart-2019": ("2019-08-07", 1112, 50),
    "swiss-zug": ("2021-06-16", 589, 140),
    "septa-rail": ("2018-08-22", 763, 159),
    "metro-north": ("2026-08-18", 655, 114),
    "cdmx": ("2018-01-03", 9546, 220),
    "trenord": ("2022-01-12", 2274, 427),
    "sncf-ter": ("2019-09-04", 7475, 2449),
}
"""A weekday of each, with its trains, and the stations and junctions of the whole feed."""

needs_feeds = pytest.mark.skipif(not FEEDS.is_dir(), reason="../shared/feeds is absent")


def imported(name, day=None, **options):
    day = datetime.date.fromisoformat(day or DAYS[name][0])
    return import_gtfs(FEEDS / name / "gtfs.zip", day, **options).case


def busiest_closure(case):
    """The section with the most trains closes without warning, from 08:00 to 09:00."""
    runs = Counter(
        hop(a.station, b.station) for train in case.trains for a, b in pairwise(train.calls)
    )
    closure = {"between": max(sorted(runs), key=runs.get), "start": "08:00", "end": "09:00"}
    return parse_disruption({"now": "08:00", "closures": [closure]}, case)
