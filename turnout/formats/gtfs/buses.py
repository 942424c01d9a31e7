"""Tells the buses that a feed lists under a rail route from its trains."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

from turnout.formats.gtfs.routes import RAIL_AND_METRO
from turnout.formats.gtfs.stop_times import StopTimes
from turnout.formats.gtfs.stops import Stops
from turnout.formats.gtfs.trips import Trip
from turnout.formats.notes import Notes, about

_BUS = re.compile(
    r"\b(?:(?:auto|ersatz|trein|snel)?b[uú]ss?(?:es)?|autocar|(?:schienen)?ersatzverkehr|SEV)"
    r"(?![^\W\d])(?![\s-]*(?:station|terminal|terminus|stop|interchange|depot|cent|bahnhof|link))",
    re.IGNORECASE,
)
_BUS_ASIDE = re.compile(rf"[(\[][^)\]]*{_BUS.pattern}", re.IGNORECASE)
_BUS_STOP = re.compile(r"\b(?:bus|autobus|coach|bushaltestelle|gare routi[eè]re)\b", re.IGNORECASE)


def without_buses(
    trips: Mapping[str, Trip], stop_times: StopTimes, stops: Stops, notes: Notes
) -> dict[str, Trip]:
    """Outside brackets, a word that most of a route's trips bear is part of a place's name.

    A route that has only buses keeps them, on no day, as all that shows where its line goes.
    """
    bus_stops = {s for s in stop_times.by_road if _BUS_STOP.search(stops.rows[s]["stop_name"])}
    on_rails = [trip for trip in trips.values() if trip.route.is_rail]
    buses = {t.id for t in on_rails if t.type is not None and t.type not in RAIL_AND_METRO}
    buses |= {trip.id for trip in on_rails if _BUS_ASIDE.search(trip.headsign)}
    all_trips = Counter(trip.route.id for trip in on_rails)
    for signed in (
        [trip for trip in on_rails if _BUS.search(f"{trip.number}|{trip.headsign}")],
        [t for t in on_rails if bus_stops and bus_stops & stop_times.stops_of(t.id)],
    ):
        own = Counter(trip.route.id for trip in signed)
        buses |= {t.id for t in signed if 2 * own[t.route.id] < all_trips[t.route.id]}
    today = [trip.id for trip in on_rails if trip.id in buses and trip.runs_today]
    notes.dropped += about(today, "trip", "Left out {} taken to be buses under a rail route")
    with_trains = {trip.route.id for trip in trips.values() if trip.id not in buses}
    standing_in = {
        trip.id: replace(trip, service=None, runs_today=False)
        for trip in on_rails
        if trip.route.id not in with_trains and not bus_stops & stop_times.stops_of(trip.id)
    }
    notes.guessed += about(
        sorted({trip.route.line for trip in standing_in.values()}),
        "line",
        "Took the track of {} with no train on any day from the buses that replace them",
    )
    return {id: trip for id, trip in trips.items() if id not in buses} | standing_in
