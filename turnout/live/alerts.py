"""A disruption and its plan as GTFS-Realtime alerts, in words for passengers."""

import datetime as dt
from collections.abc import Iterable, Sequence

from google.transit.gtfs_realtime_pb2 import Alert, EntitySelector

from turnout.live.feed import Feed
from turnout.live.ids import Platforms
from turnout.live.trips import Trip, not_running, passenger_trips
from turnout.model.case import Case
from turnout.model.plan import Plan
from turnout.model.timetable import Train
from turnout.troubles.restriction import Restriction
from turnout.words import WallClock, Words, capitalised, listed

_WORTH_TELLING = 10 * 60


def alerts(
    case: Case,
    restrictions: Sequence[Restriction],
    plan: Plan,
    day: dt.date,
    made: dt.datetime,
    now: int | None = None,
) -> bytes:
    """Those that are not over at `now`, a time of that day, or else at `made`.

    A restriction may begin or end on another day.
    """
    feed = Feed(case, day, made)
    writer = _Writer(case, feed, feed.now if now is None else now)
    for number, restriction in enumerate(restrictions, 1):
        writer.restriction(f"closure-{number}", restriction.as_at(writer.now))
    trips = passenger_trips(case, plan)
    for train in not_running(case, trips):
        writer.about_train(train, Alert.NO_SERVICE, "is cancelled", train.arrival)
    for trip in trips:
        if trip.train is None:
            writer.added(trip)
        elif not trip.movement.as_published:
            writer.changed(trip, trip.train)
    return writer.feed.as_bytes()


class _Writer:
    def __init__(self, case: Case, feed: Feed, now: int) -> None:
        self.feed, self.now = feed, now
        self._network = case.network
        self._clock = WallClock(feed.day, case.settings.timezone)
        self._words = Words(case.network, self._clock)
        self._platforms = Platforms(case)

    def restriction(self, name: str, restriction: Restriction) -> None:
        if restriction.shuts_station or restriction.no_stop:
            effect = Alert.NO_SERVICE
        elif restriction.lets_trains_through(self._network):
            effect = Alert.SIGNIFICANT_DELAYS
        else:
            # NO_SERVICE would close the stations at its ends, which trains still reach.
            effect = Alert.REDUCED_SERVICE
        head = restriction.headline(self._network)
        text = restriction.news(self._network, self._clock)
        routes = [self._platforms.routes[station] for station in restriction.stations]
        served = [{route for route, _ in pairs} for pairs in routes]
        # A line that only touches one end of the stretch does not use it.
        least = min(2, len(routes))
        hit = [pair for pairs in routes for pair in pairs]
        hit = [pair for pair in hit if sum(pair[0] in each for each in served) >= least] or hit
        end = None if restriction.end_assumed else restriction.end
        self._add(name, effect, head, text, _at_stops(hit), restriction.start, end)

    def changed(self, trip: Trip, train: Train) -> None:
        visits = [stop.visit for stop in trip.stops if stop.visit.stops]
        made = {visit.position for visit in visits}
        missed = [c.station for p, c in enumerate(train.calls) if c.stops and p not in made]
        ends = {"starts from": visits[0], "ends at": visits[-1]} if visits else {}
        ends = {verb: visit for verb, visit in ends.items() if visit.position is None}
        extra = [visit.station for visit in trip.added_stops if visit not in ends.values()]
        late = max(
            (v.arrival - train.calls[v.position].arrival for v in visits if v.position is not None),
            default=0,
        )
        news = [f"{verb} {self._words.station(visit.station)}" for verb, visit in ends.items()]
        if missed:
            news.append(f"does not stop at {listed(map(self._words.station, missed))}")
        if extra:
            news.append(f"also stops at {listed(map(self._words.station, extra))}")
        if late >= _WORTH_TELLING:
            news.append(f"runs up to {round(late / 60)} minutes late")
        if news:
            effect = Alert.MODIFIED_SERVICE if missed or extra or ends else Alert.SIGNIFICANT_DELAYS
            end = max(train.arrival, trip.stops[-1].visit.arrival)
            self.about_train(train, effect, ", and ".join(news), end)

    def about_train(self, train: Train, effect: Alert.Effect, news: str, end: int) -> None:
        name = capitalised(self._words.train(train))
        head = f"{name} is {'cancelled' if effect == Alert.NO_SERVICE else 'changed'}"
        selector = EntitySelector(trip=self.feed.trip(train))
        self._add(f"trip-{train.id}", effect, head, f"{name} {news}.", [selector], None, end)

    def added(self, trip: Trip) -> None:
        first, last = trip.stops[0].visit, trip.stops[-1].visit
        what = "bus" if trip.movement.kind == "bus" else "train"
        a, b = self._words.station(first.station), self._words.station(last.station)
        head = f"A {what} runs from {a} to {b}"
        leaves, arrives = self._clock(first.departure), self._clock(last.arrival)
        text = f"It leaves at {leaves} and arrives at {arrives}."
        where = _at_stops((trip.route, stop.id) for stop in trip.stops)
        if what == "bus":
            # Its route is not in the source feed, whose readers must find it by its stops.
            where = [EntitySelector(stop_id=each.stop_id) for each in where]
            where.append(EntitySelector(route_id=trip.route))
        effect = Alert.ADDITIONAL_SERVICE
        self._add(f"trip-{trip.id}", effect, head, text, where, None, last.arrival)

    def _add(
        self,
        name: str,
        effect: Alert.Effect,
        head: str,
        text: str,
        where: Sequence[EntitySelector],
        start: int | None,
        end: int | None,
    ) -> None:
        if not where or (end is not None and end <= self.now):
            return
        alert = Alert(effect=effect, informed_entity=where)
        alert.header_text.translation.add(text=head, language="en")
        alert.description_text.translation.add(text=text, language="en")
        period = alert.active_period.add(start=self.feed.start + (start or 0))
        if end is not None:
            period.end = self.feed.start + end
        self.feed.message.entity.add(id=name, alert=alert)


def _at_stops(pairs: Iterable[tuple[str, str]]) -> list[EntitySelector]:
    """Route and stop share a selector. Apart, they would be about the whole line."""
    return [EntitySelector(route_id=route, stop_id=stop) for route, stop in dict.fromkeys(pairs)]
