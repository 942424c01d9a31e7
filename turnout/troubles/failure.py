"""A failed train: it blocks its track, strands those behind it, and its unit leaves service."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import TYPE_CHECKING, Any, Self

from pydantic import Field

from turnout.model.case import Case
from turnout.model.clock import format_minute
from turnout.model.network import Network
from turnout.model.plan import Plan
from turnout.model.runs import NEW, Run, runs_by_way
from turnout.model.value import omitted_if
from turnout.troubles.closure import Closure
from turnout.troubles.entry import Count, PeriodEntry
from turnout.troubles.restriction import Restriction
from turnout.troubles.trouble import WINDOW_AFTER_END, Fault
from turnout.words import Words, without_article

if TYPE_CHECKING:
    from turnout.formats.lookup import Lookup
    from turnout.model.situation import Situation

Stranded = Mapping[tuple[str, int], int]
"""By train and the position of the call that it has left: when it can reach the next."""
_LATEST = 3 * 3600


class FailureEntry(PeriodEntry):
    """The train blocks its track until the end, and then leaves service. Give `at` or `after`."""

    train: str = Field(examples=["S2-VAL-0610"])
    at: str | None = omitted_if(None)
    """The station that it stands in."""
    after: str | None = omitted_if(None)
    """The station that it left last, if it stands on the line."""
    call: Count | None = omitted_if(None)
    """That station's position in the train, from 0, where the train comes there twice."""


@dataclass(frozen=True)
class Failure(Restriction):
    """The train stands on the one closed track: in the station, or on its way to the last."""

    KEY = "failures"
    ENTRY = FailureEntry
    NAME = "Failed train"
    REPORTED = "a failed train"
    HOW_TO_REPORT = (
        "Click the station that the train is in or has just left, or type it. Then choose the "
        "train."
    )
    CALLED = "obstruction"

    tracks: int | None = 1
    train: str = field(kw_only=True)
    position: int = field(kw_only=True)
    """Of the call beyond which it does not go. At its origin, only the unit stays behind."""

    @classmethod
    def read(cls, entry: FailureEntry, lookup: "Lookup") -> Self | None:
        period = lookup.period(entry)
        if (entry.at is None) == (entry.after is None):
            cause = 'Give either "at", the station that it stands in, or "after", the last it left.'
            lookup.report("", cause)
            return None
        has_left = entry.after is not None
        key = "after" if has_left else "at"
        station = lookup.station(entry.after or entry.at or "", key)
        train = lookup.train(entry.train, station)
        if train is None or station is None or period is None:
            return None
        position = lookup.position(train, station, entry.call, key, leaves=has_left)
        if position is None:
            return None
        stations = tuple(call.station for call in train.calls[position : position + 1 + has_left])
        return cls(stations, train=train.id, position=position + has_left, **period)

    def written(self, case: Case) -> dict[str, Any]:
        visits = sum(call.station == self.stations[0] for call in case.train[self.train].calls)
        return {
            "train": self.train,
            "at" if self.is_station else "after": self.stations[0],
            "call": self.position - (not self.is_station) if visits > 1 else None,
            **self.period_written(),
        }

    def fault(self, situation: "Situation") -> Fault | None:
        case = situation.case
        train, name = case.train[self.train], case.network.station[self.stations[0]].name
        if next(f for f in situation.disruption.failures if f.train == self.train) is not self:
            return "train", f"{train.name} is reported as failed twice."
        call, left = train.calls[self.position], train.calls[self.position - 1].departure
        if self.start > call.departure + _LATEST:
            due = format_minute(call.departure)
            return "train", f"{train.name} was due there by {due}, over three hours before."
        if self.is_station and self.end <= call.arrival and not self.is_at_origin:
            due = format_minute(call.arrival)
            return "end", f"{train.name} is not due at {name} until {due}, after the end."
        if not self.is_station and self.start < left:
            return "after", (
                f"At {format_minute(self.start)}, {train.name} has not left {name}: "
                f"it is due out at {format_minute(left)}."
            )
        return None

    @property
    def is_at_origin(self) -> bool:
        return self.position == 0

    def replaced_by(self, case: Case) -> int:
        """At its origin, when it can leave with another unit: as soon as an extra train."""
        return self.start + case.settings.operations.lead

    def planned_until(self, case: Case, start: int) -> int:
        due = case.train[self.train].departure
        return max(self.end, due if self.is_at_origin else 0) + WINDOW_AFTER_END

    @property
    def leaves_one_platform(self) -> bool:
        return False

    def lets_trains_through(self, network: Network) -> bool:
        return self.is_station or super().lets_trains_through(network)

    def on_the_track(self, situation: "Situation") -> list[Restriction]:
        if self.is_at_origin:
            return [self, *self._beside_the_unit(situation.case)]
        if self.is_station:
            return [self, *self._around_the_platform(situation.case)]
        return [replace(self, end=max(self.strands(situation).values()))]

    def _beside_the_unit(self, case: Case) -> list[Restriction]:
        """It has a platform from a turn before it was to leave."""
        platforms = case.network.berths[self.stations[0]].trains
        start = max(self.start, case.train[self.train].departure - case.settings.operations.turn)
        if not platforms or start >= self.end:
            return []
        if platforms == 1:
            return [Closure(self.stations, start, self.end)]
        return [Closure(self.stations, start, self.end, tracks=0, platforms_left=platforms - 1)]

    def _around_the_platform(self, case: Case) -> list[Restriction]:
        """With one platform, nothing passes. Of two, all trains share the other: where they cannot
        change track, as part of a single line."""
        network, calls = case.network, case.train[self.train].calls
        station = network.station[self.stations[0]]
        way = dict.fromkeys(call.station for call in calls[self.position - 1 : self.position + 2])
        tracks = [network.neighbours[a][b].tracks for a, b in pairwise(way)]
        platforms = network.berths[station.code].trains or (None if station.turn else tracks[0])
        start = max(self.start, calls[self.position].arrival + 1)
        double = [pair for pair, number in zip(pairwise(way), tracks, strict=True) if number == 2]
        if start >= self.end:
            return []
        if platforms == 1:
            return [Closure(self.stations, start, self.end)]
        if platforms == 2 and double and not station.has_crossover:
            return [Closure((double[0][0], *(b for _, b in double)), start, self.end, tracks=1)]
        return [Closure(self.stations, start, self.end, tracks=1)] if platforms == 2 else []

    def strands(self, situation: "Situation") -> Stranded:
        """Between stations: the train itself, and those that had followed it onto its track."""
        if self.is_station:
            return {}
        case, working, (a, b) = situation.case, situation.working, self.stations
        over_it = runs_by_way(situation.in_force_at([a])).get((a, b), ())
        runs = sorted((r.departure, r.arrival, (r.train, r.position)) for r in over_it)
        # Only a working plan says where a late train is.
        late = set() if working else {d.train for d in situation.disruption.delays if d.seconds}
        failed, start = (self.train, self.position - 1), max(self.start, situation.since)
        entered = next((departure for departure, _, run in runs if run == failed), self.start)
        # Had the failure been reported at once, these would not have followed.
        known = _stranded_in(working.plan, a, b) if working else set()
        behind = [
            run
            for departure, arrival, run in runs
            if entered <= departure and run != failed and run[1] != NEW
            if departure < start <= arrival
            or ((run[0], departure) in known and departure < self.end)
            if case.network.neighbours[a][b].tracks < 4 and run[0] not in late
        ]
        headway = case.settings.operations.headway
        return {run: self.end + place * headway for place, run in enumerate([failed, *behind])}

    def is_felt(self, situation: "Situation") -> bool:
        return True

    def hinders(self, situation: "Situation", run: Run) -> bool:
        return not self.is_station and super().hinders(situation, run)

    def runs_hit(self, situation: "Situation") -> Iterator[tuple[str, int]]:
        yield from super().runs_hit(situation)
        first = self.position - (not self.is_station)
        calls = situation.case.train[self.train].calls
        yield from ((self.train, position) for position in range(first, len(calls)))

    @property
    def state(self) -> str:
        return "failed train"

    def headline(self, network: Network) -> str:
        return f"A broken-down train is disrupting services {self.where(network)}"

    def line(self, case: Case) -> str:
        train = without_article(Words(case.network).train(case.train[self.train]))
        return f"{train} failed {self.where(case.network)}, {self.when}"

    def assumptions(self, situation: "Situation") -> Iterator[str]:
        station = situation.case.network.station[self.stations[-1]]
        name = station.name
        if not self.is_station:
            yield (
                f"The failed train is brought to {name} at {format_minute(self.end)} with its "
                "passengers, and its unit works nothing more. Any other track can be used at once."
            )
        elif self.is_at_origin:
            yield (
                f"The failed unit works nothing more. Another can take its train out of {name} "
                f"from {format_minute(self.replaced_by(situation.case))}."
            )
        else:
            yield f"The failed train's passengers get off at {name}. Its unit works nothing more."
        if (
            self.is_station
            and station.turn
            and not situation.case.network.berths[station.code].trains
        ):
            yield f"{name} has no known limit of platforms, so the failed train is in nobody's way."
        yield from super().assumptions(situation)


def _stranded_in(plan: Plan, a: str, b: str) -> set[tuple[str | None, int | None]]:
    """Each train that it has stranded between the two, and when that left the first."""
    return {
        (service.train, here.departure)
        for service in plan.services
        for here, there in pairwise(service.calls)
        if here.stranded and (here.station, there.station) == (a, b)
    }
