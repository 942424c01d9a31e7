"""A trip update's stops, as the times of its train."""

from google.transit.gtfs_realtime_pb2 import TripUpdate

from turnout.formats.night import DAY
from turnout.live.ids import listed_stops
from turnout.live.state import Running
from turnout.model.case import Case
from turnout.model.timetable import Call, Train

StopUpdate = TripUpdate.StopTimeUpdate


class StopUpdates:
    def __init__(self, case: Case, day_start: int) -> None:
        self._start = day_start
        stations = case.network.stations
        self._station = {name: s.code for s in stations for name in (*s.aliases, s.code)}
        self.ignored = 0

    def running(self, train: Train, update: TripUpdate) -> Running:
        """A delay carries forward, over skipped stops too, until the feed says otherwise."""
        stops = self._placed(train, update)
        skipped = {p for p, s in stops.items() if s.schedule_relationship == StopUpdate.SKIPPED}
        if skipped and all(p in skipped for p, call in enumerate(train.calls) if call.stops):
            return Running(train, {}, cancelled=True)
        # The trip's own delay counts only where no stop has one.
        has_delay = update.HasField("delay") and abs(update.delay) < DAY / 2
        has_times = any(s.HasField("arrival") or s.HasField("departure") for s in stops.values())
        late = update.delay if has_delay and not has_times else None
        times = {}
        for position, call in enumerate(train.calls):
            stop, late_in = stops.get(position), late
            if stop is not None and stop.schedule_relationship == StopUpdate.NO_DATA:
                late = None
            elif stop is not None and position not in skipped and (said := self._late(call, stop)):
                late_in, late = said
            if late is not None and late_in is not None:
                departure = call.departure + late
                times[position] = min(call.arrival + late_in, departure), departure
        return Running(train, times, frozenset(skipped))

    def _late(self, call: Call, stop: StopUpdate) -> tuple[int, int] | None:
        """In and out. A time counts before a delay, and either event stands in for the other."""
        found = []
        for event, due in (stop.arrival, call.arrival), (stop.departure, call.departure):
            if event.time:
                found.append(event.time - self._start - due)
            elif event.HasField("delay"):
                found.append(event.delay)
        if any(abs(late) >= DAY / 2 for late in found):
            self.ignored += 1
            return None
        return (found[0], found[-1]) if found else None

    def _placed(self, train: Train, update: TripUpdate) -> dict[int, StopUpdate]:
        numbers = {p: sequence for p, (sequence, _) in listed_stops(train).items()}
        placed: dict[int, StopUpdate] = {}
        for stop in update.stop_time_update:
            options = self._options(train, stop, numbers)
            if len(options) > 1:
                options = [p for p in options if p > max(placed, default=-1)]
            if len(options) > 1 and (time := stop.departure.time or stop.arrival.time):
                options = [
                    min(options, key=lambda p: abs(time - self._start - train.calls[p].departure))
                ]
            if len(options) == 1 or (options and placed):
                placed[options[0]] = stop
            else:
                self.ignored += 1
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
