"""A station's changed departures, in few enough sentences to be spoken."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import TypeVar

from turnout.model.situation import Situation
from turnout.results.announcements.departures import (
    CANCELLED,
    ENDS_HERE,
    PASSES,
    WAITS_HERE,
    Leaving,
    Remark,
)
from turnout.words import WallClock, Words, capitalised, is_short, listed

_MOST_NAMED = 3
_MOST_TIMES = 10
_ALL_CHANGE = " All change, please."

_Key = TypeVar("_Key", bound=Hashable)
Timed = tuple[int, str]


class Announcer:
    def __init__(self, situation: Situation) -> None:
        self._words = Words(situation.case.network)
        self._clock = WallClock.of(situation.case)
        self._cut = situation.thinned
        network, restrictions = situation.case.network, situation.disruption.phases
        self._closed = [
            each for each in restrictions if not (each.no_stop or each.lets_trains_through(network))
        ]

    def sentences(self, leavings: Sequence[Leaving]) -> list[str]:
        """Trains that do not go their way, then what runs in their place, then those off time."""
        fewer = [each for each in leavings if self._is_cut(each)]
        found = (
            self._fewer_trains(fewer),
            self._remarks(leavings),
            self._added([each for each in leavings if each.published is None]),
            self._off_time([each for each in leavings if not self._is_cut(each)]),
        )
        # A station's name may end in a full stop of its own.
        return [text.replace("..", ".") for own in found for _, text in sorted(set(own))]

    def taken_back(
        self, before: Sequence[Leaving], now: Sequence[Leaving], restored: Sequence[Leaving]
    ) -> list[str]:
        """Of trains that run as usual after all, and of added ones where none goes any more."""
        texts = []
        if restored:
            verb = "runs" if _are_one(restored) else "run"
            texts.append(f"{self._subject(restored, now)} now {verb} as usual.")
        old, new = (
            _grouped((each for each in own if each.published is None), _kind_and_stops)
            for own in (before, now)
        )
        for is_bus, stops in old:
            if (is_bus, stops) not in new:
                what = "buses" if is_bus else "extra trains"
                texts.append(
                    f"The {what} announced to {self._words.station(stops[-1])} do not run."
                )
        return texts

    def _is_cut(self, leaving: Leaving) -> bool:
        """A stop that one of its trains makes on a detour is announced as any added one is."""
        return leaving.call is not None and leaving.call[0] in self._cut

    def _fewer_trains(self, leavings: Sequence[Leaving]) -> Iterator[Timed]:
        for own in _grouped(leavings, lambda each: each.heading).values():
            if not any(each.is_changed for each in own):
                continue
            leaving = sorted(each.departure for each in own if each.departure is not None)
            times = list(dict.fromkeys(leaving))  # trains that run joined leave as one
            lines = sorted({each.line or "" for each in own})
            trains = f"trains of the {listed(lines)} line{'s' * (len(lines) > 1)}"
            if all(map(is_short, lines)):
                trains = f"{listed(lines)} trains".strip()
            run = f"run to {self._destinations(own)} {self._period(own)}"
            if len(leaving) == len(own):
                text = f"{capitalised(trains)} {run} at other times than usual."
            else:
                text = f"{'Fewer' if times else 'No'} {trains} {run}."
            if times:
                who = "They leave" if len(times) > 1 else "One leaves"
                text += f" {who} at {listed(map(self._clock, times))}."
            if any(each.minutes_late < 0 for each in own):
                text += " Some times are earlier than usual."
            yield own[0].time, text

    def _remarks(self, leavings: Sequence[Leaving]) -> Iterator[Timed]:
        for way in _grouped(leavings, lambda each: each.heading).values():
            groups: dict[Remark, list[Leaving]] = defaultdict(list)
            for each in way:
                for remark in each.remarks:
                    if remark != CANCELLED or not self._is_cut(each):
                        groups[remark].append(each)
            if stoppage := self._stoppage(
                way, groups[CANCELLED] + groups[PASSES], groups[ENDS_HERE]
            ):
                del groups[CANCELLED], groups[PASSES], groups[ENDS_HERE]
                yield stoppage
            for remark, own in groups.items():
                if own:
                    said = remark.one if _are_one(own) else remark.many
                    then = _ALL_CHANGE if remark == ENDS_HERE else self._next_one(own, way)
                    yield own[0].time, f"{self._subject(own, way)} {said}.{then}"

    def _stoppage(
        self, way: Sequence[Leaving], cancelled: list[Leaving], ending: list[Leaving]
    ) -> Timed | None:
        """If many trains in one direction do not leave, and none leaves between them."""
        lost = sorted(cancelled + ending, key=lambda each: each.time)
        if len(lost) <= _MOST_NAMED:
            return None
        by_rail = (each for each in way if each.movement and each.movement.kind == "train")
        later = [time for each in by_rail if (time := each.departure or 0) >= lost[0].time]
        if min(later, default=lost[-1].time + 1) <= lost[-1].time:
            return None
        towards, first = self._words.station(lost[0].heading), self._clock(lost[0].time)
        until = f"until about {self._clock(min(later))}" if later else "on"
        text = f"No trains leave towards {towards} from {first} {until}."
        text += f" Trains going that way end here.{_ALL_CHANGE}" if ending else ""
        return lost[0].time, text

    def _added(self, leavings: Sequence[Leaving]) -> Iterator[Timed]:
        for (is_bus, stops), own in _grouped(leavings, _kind_and_stops).items():
            *between, last = map(self._words.station, stops)
            times = list(dict.fromkeys(self._clock(each.time) for each in own))
            one, many = ("A bus", "Buses") if is_bus else ("An extra train", "Extra trains")
            what = f"{one} to {last} leaves" if len(own) == 1 else f"{many} to {last} leave"
            if len(times) > _MOST_TIMES:
                times[_MOST_NAMED:] = [f"{len(times) - _MOST_NAMED} more times up to {times[-1]}"]
            calling = f", calling at {listed(between)}" if 0 < len(between) <= _MOST_NAMED else ""
            unsure = not is_bus and any(map(self._needs_reopening, own))
            proviso = " This depends on the line reopening as expected." if unsure else ""
            yield own[0].time, f"{what} at {listed(times)}{calling}.{proviso}"

    def _needs_reopening(self, leaving: Leaving) -> bool:
        """Whether it leaves by the end of a closure, to go through there afterwards."""
        return any(
            leaving.time <= restriction.end < there.arrival
            and len({here.station, there.station} & set(restriction.stations))
            == (1 if restriction.is_station else 2)
            for restriction in self._closed
            for here, there in pairwise(leaving.onward)
        )

    def _off_time(self, leavings: Sequence[Leaving]) -> Iterator[Timed]:
        off = [each for each in leavings if each.minutes_late and WAITS_HERE not in each.remarks]
        late = [each for each in off if each.minutes_late > 0]
        alone = [each for each in off if each.minutes_late < 0]
        for own in _grouped(late, lambda each: each.heading).values():
            if len(own) <= _MOST_NAMED:
                alone += own
                continue
            least, most = (end(each.minutes_late for each in own) for end in (min, max))
            minutes = most if least == most else f"{least} to {most}"
            subject = self._subject(own, leavings)
            yield own[0].time, f"{subject} are expected to be {minutes} minutes late."
        for each in alone:
            yield each.time, f"{self._subject([each], leavings)} {each.timing(self._clock)}."

    def _subject(self, own: Sequence[Leaving], among: Sequence[Leaving]) -> str:
        """A few are named. Of more, it says whether others go the same way between them."""
        if len(own) <= _MOST_NAMED:
            alike = _grouped(own, lambda each: (each.line, each.destination)).values()
            return capitalised(listed(map(self._name, alike)))
        ends = {each.destination for each in own}
        first, last = own[0].time, own[-1].time
        due = sum(e.destination in ends and first <= e.time <= last for e in among if e.train)
        trains = "Trains" if due <= len(own) else f"{len(own)} of the {due} trains"
        return f"{trains} to {self._destinations(own)} due {self._period(own)}"

    def _name(self, alike: Sequence[Leaving]) -> str:
        first, times = alike[0], listed(dict.fromkeys(self._clock(each.time) for each in alike))
        line = f" {first.line}" if first.line and is_short(first.line) else ""
        return f"the {times}{line} to {self._words.station(first.destination)}"

    def _destinations(self, leavings: Iterable[Leaving]) -> str:
        return listed(sorted({self._words.station(each.destination) for each in leavings}))

    def _next_one(self, lost: Sequence[Leaving], way: Sequence[Leaving]) -> str:
        """For one train that cannot be taken, the next that goes all the way to where it was to."""
        if len(lost) > 1 or lost[0].departure is not None:
            return ""
        times = [
            each.onward[0].departure
            for each in way
            if any(visit.stops and visit.station == lost[0].destination for visit in each.onward)
        ]
        later = [time for time in times if time >= lost[0].time]
        return f" The next one there leaves at {self._clock(min(later))}." if later else ""

    def _period(self, leavings: Sequence[Leaving]) -> str:
        first, last = self._clock(leavings[0].time), self._clock(leavings[-1].time)
        return f"at {first}" if first == last else f"from {first} to {last}"


def _grouped(
    leavings: Iterable[Leaving], key: Callable[[Leaving], _Key]
) -> dict[_Key, list[Leaving]]:
    groups = defaultdict(list)
    for each in leavings:
        groups[key(each)].append(each)
    return groups


def _are_one(leavings: Iterable[Leaving]) -> bool:
    """To those on the platform: the portions of a train can have one time, line and end."""
    return len({(each.time // 60, each.line, each.destination) for each in leavings}) == 1


def _kind_and_stops(leaving: Leaving) -> tuple[bool, tuple[str, ...]]:
    is_bus = leaving.movement is not None and leaving.movement.kind == "bus"
    *between, last = leaving.onward[1:]
    return is_bus, (*(visit.station for visit in between if visit.stops), last.station)
