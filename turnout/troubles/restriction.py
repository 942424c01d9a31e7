"""Trouble on the track: at some place and for some time, trains cannot do all that they could.

The fields of `Restriction` are all that the scheduler and the checker know of such trouble. Each
kind sets some of them, and brings its own words.
"""

import math
from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TYPE_CHECKING, Any, ClassVar, Self

from turnout.model.case import Case
from turnout.model.clock import format_minute
from turnout.model.network import Network, Section
from turnout.model.runs import Run, published_runs
from turnout.troubles.trouble import WINDOW_AFTER_END, Trouble, hours
from turnout.words import WallClock, Words, clock, duration

if TYPE_CHECKING:
    from turnout.model.situation import Situation

ASSUMED = 3600
"""How long a restriction with no end is taken to last."""


@dataclass(frozen=True)
class Restriction(Trouble):
    """It includes its start and excludes its end."""

    CALLED: ClassVar[str]
    """After "the", as in "the speed limit is assumed to end at 08:00"."""
    IF_NOTHING_IS_DONE: ClassVar[str] = "let trains through first come, first served"

    stations: tuple[str, ...]
    """The stretch from end to end, or the one station."""
    start: int
    end: int
    tracks: int | None = 0
    """How many tracks are closed; None for all."""
    traps: bool = False
    end_assumed: bool = False
    latest_end: int | None = None
    speed_kmh: float | None = None
    """The limit on the tracks that stay open."""
    setup: int = 0
    """For so many seconds from its start, those are closed as well."""
    no_stop: bool = False
    """Trains can pass the station, but not stop there."""
    trains_per_hour: int | None = None
    """That can enter each of its sections, in each direction."""
    evacuated: bool = False
    """No bus or taxi brings anyone to the station."""
    platforms_left: int | None = None
    """How many trains a station with platforms out can still take at once."""

    @property
    def interval(self) -> int:
        """The least time between two trains that keeps to `trains_per_hour`; 0 if there is none."""
        return math.ceil(3600 / self.trains_per_hour) if self.trains_per_hour else 0

    @property
    def ends_between(self) -> tuple[int, int]:
        """An assumed hour may turn out to be half as long, or twice."""
        if not self.end_assumed:
            return self.end, self.latest_end or self.end
        return max(self.start + 1, self.end - ASSUMED // 2), self.latest_end or self.end + ASSUMED

    @property
    def is_station(self) -> bool:
        return len(self.stations) == 1

    @property
    def shuts_station(self) -> bool:
        return self.is_station and self.tracks is None

    @property
    def leaves_one_platform(self) -> bool:
        """Of two. It follows from a failure there, and is never reported."""
        return self.is_station and self.tracks == 1

    @property
    def is_setting_up(self) -> bool:
        """Whether it only stands for another's set-up time, whose end is known."""
        return self.setup > 0 and self.tracks is None

    def covers(self, section: Section) -> bool:
        return any({a, b} == section.ends for a, b in pairwise(self.stations))

    def tracks_left(self, section: Section) -> int:
        """How many tracks stay open on a section of the stretch."""
        return 0 if self.tracks is None else max(0, section.tracks - self.tracks)

    def lets_trains_through(self, network: Network) -> bool:
        sections = (network.neighbours[a][b] for a, b in pairwise(self.stations))
        return not self.is_station and all(map(self.tracks_left, sections))

    @property
    def phases(self) -> list[Self]:
        """One for each part of its period that has terms of its own."""
        return [self]

    def as_at(self, time: int) -> Self:
        """Without the phases that are over by then."""
        return self

    def retimed(self, moved: Callable[[int], int]) -> Self:
        """With each of its times moved. An assumed end keeps its distance from the last phase."""
        last = self.phases[-1].start
        end = moved(last) + self.end - last if self.end_assumed else moved(self.end)
        latest = None if self.latest_end is None else moved(self.latest_end)
        start = moved(self.start)
        return replace(self, start=start, end=max(end, start + 1), latest_end=latest)

    def on_the_track(self, situation: "Situation") -> list["Restriction"]:
        """Itself, and the restrictions that follow from it."""
        return [self]

    def begins(self, case: Case) -> int:
        return self.start

    def planned_until(self, case: Case, start: int) -> int:
        return self.end + WINDOW_AFTER_END

    def is_felt(self, situation: "Situation") -> bool:
        """By a train as it is published, or as it is known to run."""
        runs = situation.runs_over(self.ways(situation.case.network))
        return any(self.hinders(situation, run) for run in runs)

    def runs_hit(self, situation: "Situation") -> Iterator[tuple[str, int]]:
        for each in self.on_the_track(situation):
            for way in each.ways(situation.case.network):
                for run in published_runs(situation.case, way):
                    if each.hinders(situation, run) and not each.no_stop:
                        yield run.train, run.position

    def squeezes(self, situation: "Situation") -> Iterable[str]:
        """The trains that come too often for it, so that a control room would thin them."""
        return [train for train, _ in self.runs_hit(situation)] if self.trains_per_hour else ()

    def ways(self, network: Network) -> list[tuple[str, str]]:
        """The sections of the stretch, or those at the station, in both directions."""
        hops = list(pairwise(self.stations))
        hops = hops or [(self.stations[0], other) for other in network.neighbours[self.stations[0]]]
        return hops + [(b, a) for a, b in hops]

    def hinders(self, situation: "Situation", run: Run) -> bool:
        """Whether a run over one of its ways cannot be made just as it would have been."""
        arrival = max(run.arrival, run.departure + 1) + self.is_station
        is_caught = self.traps or self.is_station
        is_to_come = (run.arrival if is_caught else run.departure) >= situation.since
        return is_to_come and arrival > self.start and run.departure < self.end

    def period_written(self) -> dict[str, Any]:
        return {
            "start": clock(self.start),
            "end": None if self.end_assumed else clock(self.end),
            "latest_end": None if self.latest_end is None else clock(self.latest_end),
        }

    @property
    @abstractmethod
    def state(self) -> str:
        """In two or three words, as on a diagram: "no stopping"."""

    @abstractmethod
    def headline(self, network: Network) -> str:
        """For passengers: "No trains between Vevey and Montreux"."""

    def news(self, network: Network, wall_clock: WallClock) -> str:
        """The headline as a whole sentence, with the times."""
        start, end = wall_clock.period(self.start, self.start if self.end_assumed else self.end)
        until = "further notice" if self.end_assumed else f"about {end}"
        text = f"{self.headline(network)} from {start} until {until}."
        if self.setup:
            ready = wall_clock.dated(min(self.start + self.setup, self.end), self.start)
            text += f" No trains run there until about {ready}."
        return text

    def place(self, network: Network) -> str:
        ends = dict.fromkeys((self.stations[0], self.stations[-1]))
        return " – ".join(network.station[code].name for code in ends)

    def where(self, network: Network) -> str:
        """As "at Morges", or "between Vevey and Montreux"."""
        words, first, last = Words(network), self.stations[0], self.stations[-1]
        return f"at {words.station(first)}" if self.is_station else words.between(first, last)

    @property
    def when(self) -> str:
        if not self.end_assumed:
            return hours(self.start, self.end)
        start = format_minute(self.start) if self.start > 0 else "the start of the day"
        return f"from {start}, assumed until {format_minute(self.end)}"

    def line(self, case: Case) -> str:
        setting_up = f", {duration(self.setup)} to set up" if self.setup else ""
        return f"{self.place(case.network)}: {self.state} {self.when}{setting_up}"

    def assumptions(self, situation: "Situation") -> Iterator[str]:
        if self.speed_kmh:
            yield f"The limit of {self.speed_kmh:g} km/h holds from station to station."
        if self.end_assumed:
            end = format_minute(self.end)
            yield f"No end was given, so the {self.CALLED} is assumed to end at {end}."
