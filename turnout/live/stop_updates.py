"""A trip update's stops, as the times of its train."""

from google.transit.gtfs_realtime_pb2 import TripDescriptor, TripUpdate

from turnout.formats.night import DAY
from turnout.live.ids import listed_stops
from turnout.live.stamps import CANCELLED, is_in_seconds
from turnout.live.state import Running
from turnout.model.case import Case
from turnout.model.timetable import Call, Train

StopUpdate = TripUpdate.StopTimeUpdate


class StopUpdates:
    """It reads the updates of one feed, and counts what it cannot use."""

    def __init__(self, case: Case, day_start: int) -> None:
        self._start = day_start
        stations = case.network.stations
        self._station = {name: s.code for s in stations for name in (*s.aliases, s.code)}
        self.ignored = 0
        self.has_milliseconds = False

    def running(self, update: TripUpdate, train: Train, starts_later: int) -> Running:
        """A delay carries forward, over skipped stops too, until the feed says otherwise.

        The trip's own delay holds up to the first stop that has one.
        """
        if update.trip.schedule_relationship in CANCELLED:
            return Running(train, {}, cancelled=True)
        is_replaced = update.trip.schedule_relationship == TripDescriptor.REPLACEMENT
        stops = self._placed(train, update, is_replaced)
        due = {position for position, call in enumerate(train.calls) if call.stops}
        skipped = {position for position in due & stops.keys() if _is_skipped(stops[position])}
        if is_replaced and len(stops) > 1:
            skipped |= due - stops.keys()
        if skipped and len(due - skipped) < 2:
            return Running(train, {}, cancelled=True)
        has_delay = update.HasField("delay") and abs(update.delay) < DAY / 2
        late = update.delay + starts_later if has_delay else None
        times = {}
        for position, call in enumerate(train.calls):
            stop, late_in = stops.get(position), late
            if stop is not None and stop.schedule_relationship == StopUpdate.NO_DATA:
                late = None
            elif stop is not None and (said := self._late(call, stop, starts_later)):
                late_in, late = said
            if late is not None and late_in is not None:
                departure = call.departure + late
                times[position] = min(call.arrival + late_in, departure), departure
        return Running(train, times, frozenset(skipped))

    def _late(self, call: Call, stop: StopUpdate, starts_later: int) -> tuple[int, int] | None:
        """In and out. Either event stands in for the other."""
        if _is_skipped(stop):
            return None
        events = (stop.arrival, call.arrival), (stop.departure, call.departure)
        said = [self._readings(event, due, starts_later) for event, due in events]
        possible = ([late for late in own if abs(late) < DAY / 2] for own in said)
        found = [own[0] for own in possible if own]
        self.ignored += any(said) and not found
        return (found[0], found[-1]) if found else None

    def _readings(self, event: TripUpdate.StopTimeEvent, due: int, starts_later: int) -> list[int]:
        """How late it is: by its time, and then by its delay. Two zeros are a placeholder."""
        self.has_milliseconds |= not is_in_seconds(event.time)
        found = [event.time - self._start - due] if event.time > 0 else []
        if event.delay or (event.HasField("delay") and (found or not event.HasField("time"))):
            own = event.scheduled_time - self._start - due if event.scheduled_time else starts_later
            found.append(own + event.delay)
        return found

    def _placed(self, train: Train, update: TripUpdate, is_replaced: bool) -> dict[int, StopUpdate]:
        # A replacement numbers its stops afresh.
        numbers = {p: sequence for p, (sequence, _) in listed_stops(train).items()}
        placed: dict[int, StopUpdate] = {}
        for stop in update.stop_time_update:
            options = self._options(train, stop, {} if is_replaced and stop.stop_id else numbers)
            last = max(placed, default=-1)
            if last in options and _is_skipped(stop) != _is_skipped(placed[last]):
                options = [last]  # a change of platform
            if len(options) > 1:
                options = [p for p in options if p > last]
            if len(options) > 1 and (time := stop.departure.time or stop.arrival.time):
                options = [
                    min(options, key=lambda p: abs(time - self._start - train.calls[p].departure))
                ]
            if not options or (len(options) > 1 and not placed and not is_replaced):
                self.ignored += 1
            elif options[0] not in placed or not _is_skipped(stop):
                placed[options[0]] = stop
        return placed

    def _options(self, train: Train, stop: StopUpdate, numbers: dict[int, int]) -> list[int]:
        """Feeds get sequence numbers wrong more often than stops, and change platforms."""
        has_number = stop.HasField("stop_sequence")
        numbered = [p for p, n in numbers.items() if has_number and n == stop.stop_sequence]
        if not stop.stop_id:
            return numbered
        station = self._station.get(stop.stop_id)
        there = [
            position
            for position, call in enumerate(train.calls)
            if call.station == station or call.stop_id == stop.stop_id
        ]
        return [position for position in there if position in numbered] or there


def _is_skipped(stop: StopUpdate) -> bool:
    return stop.schedule_relationship == StopUpdate.SKIPPED
