"""Who runs the trains, which gives a case its name and time zone."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from turnout.errors import InputError, Problem
from turnout.formats.case_reader import check_timezone
from turnout.formats.gtfs.feed import Feed
from turnout.formats.gtfs.trips import Trip
from turnout.model.settings import WEB_ADDRESS


@dataclass(frozen=True)
class Agency:
    name: str
    timezone: str
    url: str | None


def main_agency(feed: Feed, trips: Iterable[Trip]) -> Agency:
    """The one with the most trips. All the agencies of a feed share a time zone."""
    counts = Counter(trip.route.agency for trip in trips)
    row = max(feed.rows("agency.txt"), key=lambda row: counts[row["agency_id"]], default=None)
    if row is None:
        raise InputError(Problem("No agency is listed, so the time zone is unknown.", "agency.txt"))
    check_timezone(row["agency_timezone"], "agency.txt", "agency_timezone")
    url = row["agency_url"] if re.fullmatch(WEB_ADDRESS, row["agency_url"]) else None
    return Agency(row["agency_name"], row["agency_timezone"], url)
