"""What each station tells its passengers under a plan."""

from functools import cached_property

from turnout.model.notice import Announcement, Notice, StationSheet
from turnout.model.result import ScoredPlan
from turnout.model.situation import Situation
from turnout.results.announcements.board import board, marked_against
from turnout.results.announcements.departures import Leaving, leavings
from turnout.results.announcements.texts import Announcer
from turnout.results.announcements.ways import Guide
from turnout.words import WallClock

__all__ = ["Teller"]

_SETTING_OUT = 3600
"""How long before trouble that is known in advance people set out who will meet it."""


class Teller:
    """`before` tells of the plan that this one follows, so that what is new can be marked."""

    def __init__(
        self, situation: Situation, plan: ScoredPlan, before: "Teller | None" = None
    ) -> None:
        self._situation, self._plan, self._before = situation, plan, before
        self._leavings = leavings(situation, plan)
        self._announcer = Announcer(situation)

    @cached_property
    def start(self) -> int:
        """From when there is something to tell."""
        if self._situation.now is not None:
            return self._situation.now
        return max(0, min([self._situation.start - _SETTING_OUT, *self._changes])) // 60 * 60

    def news(self, start: int) -> list[Announcement]:
        """For every station alike."""
        known = [each.text for each in self._before.news(start)] if self._before else None
        restrictions = (
            each.as_at(start)
            for each in self._situation.disruption.restrictions
            if each.end > start
        )
        case = self._situation.case
        texts = (each.news(case.network, WallClock.of(case)) for each in restrictions)
        return _marked(list(dict.fromkeys(texts)), known)

    def notice(self, station: str, start: int) -> Notice:
        """Of the departures that have not gone by `start`."""
        own = self._to_come(station, start)
        if self._before:
            return self._revised(station, own, self._before, self._before._to_come(station, start))
        return Notice(
            station=station,
            announcements=_marked(self._announcer.sentences(own)),
            departures=board(each for each in own if each.is_changed),
        )

    def sheet(self, station: str, start: int) -> StationSheet:
        due = (each.published for each in self._to_come(station, start))
        end = max(self._changes, default=0)
        minutes = {time // 60 * 60 for time in due if time is not None and time <= end}
        ways = self._guide.ways(station, [start, *sorted(t for t in minutes if t > start)])
        return StationSheet(**dict(self.notice(station, start)), start=start, ways=ways)

    def _revised(
        self, station: str, own: list[Leaving], before: "Teller", theirs: list[Leaving]
    ) -> Notice:
        """What was announced and no longer holds is taken back."""
        told = board(each for each in theirs if each.is_changed)
        was = {(row.train, row.published): row for row in told}
        restored = [
            each
            for each in own
            if each.train and not each.is_changed and (row := was.get((each.train.id, each.time)))
            # A fleet cut's new time still holds, though it is too slight to count as late.
            if each.departure == each.time or each.departure != row.departure
        ]
        texts = self._announcer.sentences(own) + self._announcer.taken_back(theirs, own, restored)
        rows = board(each for each in own if each.is_changed or each in restored)
        return Notice(
            station=station,
            announcements=_marked(texts, before._announcer.sentences(theirs)),
            departures=marked_against(rows, told),
        )

    @cached_property
    def _changes(self) -> list[int]:
        """When changed departures are due, and when they are made."""
        changed = (each for own in self._leavings.values() for each in own if each.is_changed)
        return [time for each in changed for time in (each.time, each.departure or each.time)]

    @cached_property
    def _guide(self) -> Guide:
        return Guide(self._situation, self._plan)

    def _to_come(self, station: str, start: int) -> list[Leaving]:
        """With any that people still wait for, because the plan before had it leave later."""
        before = self._before._to_come(station, start) if self._before else ()
        awaited = {each.call for each in before if each.call}
        return [
            each
            for each in self._leavings.get(station, ())
            if each.gone_at >= start or (each.departure is None and each.call in awaited)
        ]


def _marked(texts: list[str], known: list[str] | None = None) -> list[Announcement]:
    return [Announcement(text=t, is_new=known is not None and t not in known) for t in texts]
