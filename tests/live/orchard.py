"""The Orchard Railway: Alder, Birch, Cedar, Damson and Elm, ten minutes apart, in Berlin's time.

In `feed`, E0730 leaves them from 07:30, and E2420 from 24:20. Each `.textproto` is a live feed.
"""

import datetime as dt
from functools import cache
from pathlib import Path

from google.protobuf import text_format
from google.transit.gtfs_realtime_pb2 import FeedMessage

from tests.live.small_feeds import DAY
from turnout.formats.cases import case_from_bytes, case_to_bytes
from turnout.formats.gtfs import import_gtfs
from turnout.live.decoding import decode
from turnout.live.reading import match_feed

FOLDER = Path(__file__).parent.parent / "data" / "live"
SPRING, AUTUMN = dt.date(2026, 3, 29), dt.date(2026, 10, 25)
"""The Sundays on which the clocks change."""


@cache
def orchard(feed="feed", day=DAY):
    """As it is after being stored."""
    return case_from_bytes(case_to_bytes(import_gtfs(FOLDER / feed, day).case), "case.zip")


def message(name):
    return text_format.Parse((FOLDER / f"{name}.textproto").read_text(), FeedMessage())


def live_of(feed, on=None, **options):
    """`feed` is a message, or the name of one."""
    content = (message(feed) if isinstance(feed, str) else feed).SerializePartialToString()
    return match_feed(decode(content), on or orchard(), **options)
