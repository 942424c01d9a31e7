"""Who runs the trains, which gives a case its name and time zone."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from turnout.errors import InputError, Problem
from turnout.formats.case_reader import check_timezone
from turnout.formats.gtfs.feed import Feed
from turnout.formats.gtfs.trips import Trip


@dataclass(frozen=True)
class Agency:
    name: str
    timezone: str


def main_agency(feed: Feed, trips: Iterable[Trip]) -> Agency:
    """The one with the most trips. All the agencies of a feed share a time zone."""
    counts = Counter(trip.route.agency for trip in trips)
    row = max(feed.rows("agency.txt"), key=lambda row: counts[row["agency_id"]], default=None)
    if row is None:
        raise InputError(Problem("No agency is listed, so the time zone is unknown.", "agency.txt"))
    check_timezone(row["agency_timezone"], "agency.txt", "agency_timezone")
    return Agency(row["agency_name"], row["agency_timezone"])
