"""How full the published day's trains are, so that a planner can judge the demand."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import pairwise

from turnout.model.case import Case
from turnout.model.network import Section
from turnout.model.timetable import Train
from turnout.prepared import journeys_of

_HOUR = 3600


@dataclass(frozen=True)
class TrainLoad:
    train: Train
    runs: tuple[int, ...]
    """Passengers on the run that leaves each call but the last."""

    @property
    def most(self) -> int:
        return max(self.runs)

    @property
    def fullest_from(self) -> str:
        return self.train.calls[self.runs.index(self.most)].station


@dataclass(frozen=True)
class TrackLoad:
    """A section in one direction."""

    start: str
    end: str
    passengers: int
    trains: int
    peak_hour: int
    in_peak_hour: int


@dataclass(frozen=True)
class Loads:
    passengers: int
    no_journey: int
    """No published train takes them where they are going."""
    give_up: int
    """Every train that would is full, or too much later."""
    by_hour: Mapping[int, int]
    """Those who wish to leave in each hour."""
    trains: tuple[TrainLoad, ...]
    """The fullest first."""
    tracks: tuple[TrackLoad, ...]
    """The busiest first."""

    def on_sections(self, sections: Iterable[Section]) -> dict[Section, int]:
        """The day's passengers on each, both ways."""
        carried = Counter({(track.start, track.end): track.passengers for track in self.tracks})
        return {each: carried[each.a, each.b] + carried[each.b, each.a] for each in sections}

    @property
    def full_trains(self) -> int:
        return sum(each.most >= (each.train.capacity or each.most + 1) for each in self.trains)


def hours_are_guessed(case: Case) -> bool:
    return case.demand_is_estimated or "demand.times" in case.settings.guessed


def published_loads(case: Case) -> Loads:
    journeys = journeys_of(case)
    loads, first_call, people = (
        journeys.loads.tolist(),
        journeys.index.first_call,
        journeys.passengers,
    )
    trains = [
        TrainLoad(train, tuple(loads[first : first + len(train.calls) - 1]))
        for train, first in zip(case.trains, first_call, strict=False)
    ]
    return Loads(
        passengers=len(people) + journeys.left_out,
        no_journey=journeys.left_out,
        give_up=int((people["end_leg"] == people["first_leg"]).sum()),
        by_hour=dict(sorted(Counter((people["wish"] // _HOUR).tolist()).items())),
        trains=tuple(sorted(trains, key=lambda each: -each.most)),
        tracks=tuple(sorted(_tracks(trains), key=lambda track: -track.passengers)),
    )


def _tracks(trains: list[TrainLoad]) -> list[TrackLoad]:
    hours: dict[tuple[str, str], Counter[int]] = defaultdict(Counter)
    runs: Counter[tuple[str, str]] = Counter()
    for each in trains:
        for (a, b), load in zip(pairwise(each.train.calls), each.runs, strict=True):
            hours[a.station, b.station][a.departure // _HOUR] += load
            runs[a.station, b.station] += 1
    return [
        TrackLoad(*ends, own.total(), runs[ends], *own.most_common(1)[0])
        for ends, own in hours.items()
    ]
