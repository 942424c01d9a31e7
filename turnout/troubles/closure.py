"""A stretch or a station that is closed, or some of its tracks or platforms."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import Field

from turnout.model.case import Case
from turnout.model.clock import to_seconds
from turnout.model.network import Network
from turnout.model.settings import Minutes
from turnout.model.value import omitted_if
from turnout.troubles.entry import Count, PeriodEntry, Speed
from turnout.troubles.platforms import known_platforms, platforms_of
from turnout.troubles.restriction import Restriction
from turnout.troubles.stage import Platforms, Stage, StageEntry
from turnout.troubles.trouble import Fault
from turnout.words import WallClock, Words, count, duration, listed

if TYPE_CHECKING:
    from turnout.formats.lookup import Lookup
    from turnout.model.situation import Situation

_MANY = 8
"""Fewer trains than these can queue to be turned."""


class ClosureEntry(PeriodEntry):
    """Either `between` or `at`. Stations go by code or by name."""

    between: tuple[str, ...] | None = omitted_if(None)
    """The shortest stretch between two stations."""
    at: str | None = omitted_if(None)
    """A station."""
    tracks: Annotated[Count, Field(ge=1)] | None = omitted_if(None)
    """How many are closed. By default, all."""
    traps: Annotated[bool, Field(title="Trains already on it")] = omitted_if(False)
    """Whether the trains that are on the stretch must stay there."""
    speed_kmh: Annotated[Speed | None, Field(title="Speed limit on it, km/h")] = omitted_if(None)
    """The limit on the tracks that stay open."""
    setup_minutes: Annotated[Minutes, Field(title="Minutes to set it up")] = omitted_if(0)
    """For so long from the start, those are closed too."""
    evacuated: Annotated[bool, Field(title="The station is evacuated")] = omitted_if(False)
    """With `at`. No bus or taxi brings anyone there."""
    platforms: Annotated[Platforms | None, Field(title="Platforms out")] = omitted_if(None)
    """With `at`. The others stay in use."""
    platforms_left: Annotated[Platforms | None, Field(title="Or platforms left")] = omitted_if(None)
    """In place of `platforms`, where the case does not know how many the station has."""
    stages: Annotated[tuple[StageEntry, ...], Field(max_length=12)] = omitted_if(())
    """What is closed later on, before the end."""


@dataclass(frozen=True)
class Closure(Restriction):
    KEY = "closures"
    ENTRY = ClosureEntry
    NAME = "Closure"
    REPORTED = "a closure"
    HOW_TO_REPORT = (
        "Click the two ends of the closed stretch on the map, or type them. One station alone "
        "closes that station, or some of its platforms."
    )
    CALLED = "closure"

    tracks: int | None = None
    platforms: int | None = None
    """How many of a station's are out, if the report does not say how many are left."""
    stages: tuple[Stage, ...] = ()
    """By time. Any that would start after the end is never reached."""

    @classmethod
    def read(cls, entry: ClosureEntry, lookup: "Lookup") -> Self | None:
        stations, starts = _closed(entry, lookup), _starts(entry, lookup)
        period = lookup.period(entry, "closure", max(starts, default=None))
        if stations is None or period is None or len(starts) < len(entry.stages):
            return None
        if entry.evacuated and len(stations) > 1:
            lookup.report("evacuated", 'Only a station can be evacuated. Name one with "at".')
        elif entry.evacuated and (entry.platforms or entry.platforms_left):
            lookup.report("evacuated", "An evacuated station closes as a whole.")
        terms = _terms(entry, stations, lookup, "")
        stages = tuple(
            Stage(start, **_terms(own, stations, lookup, f"stages[{number}]."))
            for number, (start, own) in enumerate(zip(starts, entry.stages, strict=True))
        )
        _check_stages([Stage(period["start"], **terms), *stages], period["end"], lookup)
        period |= {"evacuated": entry.evacuated, "setup": to_seconds(entry.setup_minutes)}
        return cls(stations, traps=entry.traps, stages=stages, **terms, **period)

    def written(self, case: Case) -> dict[str, Any]:
        first, last = self.stations[0], self.stations[-1]
        own = Stage(self.start, self.tracks, self.speed_kmh, self.platforms, self.platforms_left)
        return {
            **({"at": first} if self.is_station else {"between": [first, last]}),
            **own.written(),
            **self.period_written(),
            "traps": self.traps,
            "setup_minutes": self.setup / 60,
            "evacuated": self.evacuated,
            "stages": [stage.written() for stage in self.stages if stage.start < self.end],
        }

    @property
    def has_platforms_out(self) -> bool:
        return bool(self.platforms or self.platforms_left)

    @property
    def phases(self) -> list[Self]:
        own = self.as_at(self.start)
        starts = [own.start, *(stage.start for stage in own.stages if stage.start < own.end)]
        *earlier, last = (replace(own.as_at(start), stages=()) for start in starts)
        ended = zip(earlier, starts[1:], strict=True)
        return [
            *(replace(p, end=end, end_assumed=False, latest_end=None) for p, end in ended),
            last,
        ]

    def as_at(self, time: int) -> Self:
        begun = [stage for stage in self.stages if stage.start <= min(time, self.end - 1)]
        if not begun:
            return self
        terms: dict[str, Any] = vars(begun[-1]) | {"start": max(self.start, begun[-1].start)}
        to_come = self.stages[len(begun) :]
        return replace(self, **terms, stages=to_come, traps=False, setup=0, evacuated=False)

    def retimed(self, moved: Callable[[int], int]) -> Self:
        stages = tuple(replace(stage, start=moved(stage.start)) for stage in self.stages)
        return replace(super().retimed(moved), stages=stages)

    def on_the_track(self, situation: "Situation") -> list[Restriction]:
        first, *later = (phase._with_platforms_counted(situation.case) for phase in self.phases)
        return [first, *setting_up(first), *later]

    def _with_platforms_counted(self, case: Case) -> Self:
        """The report says that some are left, whatever the case has."""
        if not self.platforms:
            return self
        left = platforms_of(case, self.stations[0]) - self.platforms
        return replace(self, platforms_left=max(1, left))

    def lets_trains_through(self, network: Network) -> bool:
        return self.has_platforms_out or super().lets_trains_through(network)

    def squeezes(self, situation: "Situation") -> Iterator[str]:
        """Those of a line that comes faster than one platform could turn it."""
        case, ways = situation.case, defaultdict(list)
        if self.lets_trains_through(case.network):
            return
        for name, position in self.runs_hit(situation):
            train = case.train[name]
            call, onward = train.calls[position : position + 2]
            ways[train.line, call.station, onward.station].append((call.departure, name))
        busy = case.settings.operations.turn + case.settings.operations.headway
        for own in (own for own in ways.values() if len(own) >= _MANY):
            if max(own)[0] - min(own)[0] < busy * (len(own) - 1):
                yield from (name for _, name in own)

    @property
    def state(self) -> str:
        if self.platforms:
            return f"{count(self.platforms, 'platform')} out"
        if self.platforms_left:
            return f"{count(self.platforms_left, 'platform')} left"
        if self.tracks is None:
            return "evacuated" if self.evacuated else "closed"
        how = "partly open" if self.tracks else "open"
        return f"{how} at {self.speed_kmh:g} km/h" if self.speed_kmh else how

    def headline(self, network: Network) -> str:
        if self.shuts_station:
            return f"{self.place(network)} is {'evacuated and ' * self.evacuated}closed"
        what = "Delays" if self.lets_trains_through(network) else "No trains"
        return f"{what} {self.where(network)}"

    def news(self, network: Network, wall_clock: WallClock) -> str:
        """Passengers hear of a stage only if it changes whether trains run."""
        spells = [list(own) for _, own in groupby(self.phases, lambda p: p.headline(network))]
        whole = (
            replace(own[0], end=own[-1].end, end_assumed=own[-1].end_assumed) for own in spells
        )
        text = " ".join(Restriction.news(each, network, wall_clock) for each in whole)
        if self.evacuated:
            return f"{text} Do not go to the station."
        is_short = any(phase.has_platforms_out for phase in self.phases)
        return f"{text} Some platforms are closed, so check yours." if is_short else text

    def line(self, case: Case) -> str:
        first, *later = self.phases
        place = self.place(case.network) + ("" if first.tracks is None else ":")
        return f"{place} " + ", then ".join(phase._terms_and_time for phase in (first, *later))

    @property
    def _terms_and_time(self) -> str:
        if not self.tracks:
            return f"{self.state} {self.when}"
        tracks = "one track" if self.tracks == 1 else f"{self.tracks} tracks"
        terms = [f"{self.speed_kmh:g} km/h"] if self.speed_kmh else []
        terms += [f"{duration(self.setup)} to set up"] if self.setup else []
        return ", ".join([f"{tracks} closed {self.when}", *terms])

    def assumptions(self, situation: "Situation") -> Iterator[str]:
        case, station = situation.case, self.stations[0]
        for phase in self.phases:
            yield from Restriction.assumptions(phase, situation)
            if phase.platforms and not known_platforms(case, station):
                left = phase._with_platforms_counted(case).platforms_left
                yield (
                    f"It is not known how many platforms {self.place(case.network)} has. Its "
                    f"tracks and timetable need {platforms_of(case, station)}, so the plans count "
                    f"on {left}. If that is wrong, report how many are left."
                )
            shut = [
                Words(case.network).between(a, b)
                for a, b in pairwise(phase.stations)
                if phase.tracks and not phase.tracks_left(case.network.neighbours[a][b])
            ]
            if shut:
                yield f"That leaves no track {listed(shut)}. If it has more, a planner can say so."
            if phase.has_platforms_out:
                yield f"Any train can use any platform that is left at {self.place(case.network)}."
        if self.traps and self.tracks is not None:
            yield "Trains are trapped only where all tracks are closed."


def setting_up(restriction: Restriction) -> list[Restriction]:
    """The closure of all tracks for its set-up time, if it has one."""
    start, setup = restriction.start, restriction.setup
    ready = min(start + setup, restriction.end)
    return [Closure(restriction.stations, start, ready, setup=setup)] if setup else []


def _closed(entry: ClosureEntry, lookup: "Lookup") -> tuple[str, ...] | None:
    if entry.between is not None and entry.at is None:
        return lookup.stretch(entry.between)
    if entry.at is not None and entry.between is None:
        station = lookup.station(entry.at, "at")
        return None if station is None else (station,)
    lookup.report("", 'Give either "between" with two stations or "at" with one.')
    return None


def _starts(entry: ClosureEntry, lookup: "Lookup") -> list[int]:
    """Of the stages that can be read. One with no date is of the same day as the one before."""
    starts, dated = [], entry.start
    for number, stage in enumerate(entry.stages):
        starts.append(lookup.time(stage.start, f"stages[{number}].start", dated))
        dated = stage.start if isinstance(stage.start, str) else dated
    return [start for start in starts if start is not None]


def _check_stages(stages: list[Stage], end: int, lookup: "Lookup") -> None:
    """The first stands for the closure's own terms."""
    for number, (before, own) in enumerate(pairwise(stages)):
        if not before.start < own.start < end:
            cause = f"This stage must start after {lookup.said(before.start)}"
            lookup.report(f"stages[{number}].start", f"{cause} and before {lookup.said(end)}.")
        elif replace(before, start=own.start) == own:
            lookup.report(f"stages[{number}]", "This stage changes nothing. Say what reopens then.")


def _terms(
    entry: ClosureEntry | StageEntry, stations: tuple[str, ...], lookup: "Lookup", prefix: str
) -> dict[str, Any]:
    """What a closure, or a stage of it, takes away. `prefix` leads to its keys."""
    for key, cause in _faults(entry, stations, lookup.case):
        lookup.report(prefix + key, cause)
    return {
        "tracks": 0 if entry.platforms or entry.platforms_left else entry.tracks,
        "speed_kmh": entry.speed_kmh,
        "platforms": entry.platforms,
        "platforms_left": entry.platforms_left,
    }


def _faults(
    entry: ClosureEntry | StageEntry, stations: tuple[str, ...], case: Case
) -> Iterator[Fault]:
    tracks = [case.network.neighbours[a][b].tracks for a, b in pairwise(stations)]
    if entry.tracks is not None and not tracks:
        yield "tracks", 'A station closes as a whole, or by "platforms". Leave out the tracks.'
    elif entry.tracks is not None and entry.tracks > max(tracks):
        yield "tracks", f"{entry.tracks} tracks cannot close: the stretch has only {max(tracks)}."
    elif entry.tracks == 0 and not entry.speed_kmh:
        yield "speed_kmh", "With all tracks open, give the speed limit, or end the closure then."
    is_open = entry.tracks is not None and entry.tracks < max(tracks, default=0)
    for key in "speed_kmh", "setup_minutes":
        if getattr(entry, key, None) and not is_open:
            yield key, "No track is left open. Leave this out, or open one."
    given = {key: n for key in ("platforms", "platforms_left") if (n := getattr(entry, key))}
    known, name = known_platforms(case, stations[0]), case.network.station[stations[0]].name
    for key, number in given.items():
        if tracks:
            yield key, "Platforms are out at one station. Name only that."
        elif len(given) > 1 and key == "platforms":
            yield key, "Say how many platforms are out, or how many are left, but not both."
        elif known and number >= known:
            fix = "To close it, give no number." if key == "platforms" else "Fewer must be left."
            yield key, f"{name} has only {count(known, 'platform')}. {fix}"
