"""Finds the station that each name in the counts means, and lists the names that mean none."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from turnout import words
from turnout.errors import Problem
from turnout.formats.demand.counts import Cell, Count
from turnout.formats.notes import Notes, about
from turnout.formats.stations import JUNCTION_PREFIX, StationFinder, bare, spelling
from turnout.model.case import Case

_MOST_SUGGESTED_FOR = 300
"""A suggestion compares a name with every station's, and a wrong file may have thousands."""


@dataclass(frozen=True)
class Unmapped:
    """A name that means no station, or several. Its passengers are left out until it is mapped."""

    name: str
    passengers: int
    suggestions: tuple[str, ...]
    """Codes of stations, the likeliest first."""
    problem: Problem


@dataclass
class _Lost:
    cell: Cell
    passengers: float = 0


class Matcher:
    def __init__(
        self, case: Case, names: Mapping[str, str | None], unserved: Iterable[str]
    ) -> None:
        """`names` is the planner's mapping. `unserved` are stops that the case does not have."""
        self._served = {c.station for train in case.trains for c in train.calls if c.stops}
        self._finder = StationFinder(case.network)
        self._names = {spelling(name): station for name, station in names.items()}
        self._unserved = set(map(bare, unserved))
        self._codes: dict[str, str | None] = {}
        self.unmapped_passengers = 0.0
        """Of the counts that were last sifted."""

    def knows(self, text: str) -> bool:
        return spelling(text) in self._names or self._finder.knows(text)

    def code(self, cell: Cell | None) -> str | None:
        if cell and cell.text not in self._codes:
            meant = self._names.get(spelling(cell.text), cell.text)
            codes = self._finder.spelled(meant) if meant else []
            codes = [code for code in codes if code in self._served]
            self._codes[cell.text] = codes[0] if len(codes) == 1 else None
        return self._codes[cell.text] if cell else None

    def sift(
        self, counts: Iterable[Count], file: str, notes: Notes
    ) -> tuple[list[Count], tuple[Unmapped, ...]]:
        """The counts at stations of the network. The notes tell of all the others."""
        kept = []
        lost: dict[str, dict[str, _Lost]] = {why: {} for why in _WHY}
        totals = dict.fromkeys(_WHY, 0.0)
        for count in counts:
            missing = [c for c in (count.origin, count.destination) if c and not self.code(c)]
            if not missing:
                kept.append(count)
            for cell in missing:
                found = lost[self._why(cell.text)].setdefault(spelling(cell.text), _Lost(cell))
                found.passengers += count.passengers
            if missing:
                totals[min(self._why(cell.text) for cell in missing)] += count.passengers
        for why, sentence in _WHY.items():
            gone = words.count(round(totals[why]), "passenger")
            names = [each.cell.text for each in lost[why].values()]
            noun = "stop" if why == "unserved" else "name"
            notes.dropped += about(names, noun, sentence.replace("PASSENGERS", gone))
        self.unmapped_passengers = totals["unmapped"]
        unmapped = sorted(lost["unmapped"].values(), key=lambda each: -each.passengers)
        return kept, tuple(self._unmapped(each, rank, file) for rank, each in enumerate(unmapped))

    def _why(self, text: str) -> str:
        if spelling(text) in self._names:
            return "unserved" if self._names[spelling(text)] else "left out"
        codes = self._finder.spelled(text)
        is_elsewhere = self._served.isdisjoint(codes) if codes else bare(text) in self._unserved
        return "unserved" if is_elsewhere else "unmapped"

    def _unmapped(self, lost: _Lost, rank: int, file: str) -> Unmapped:
        text, row, column = lost.cell
        codes = self._finder.likely(text) if rank < _MOST_SUGGESTED_FOR else []
        codes = [code for code in codes if not code.startswith(JUNCTION_PREFIX)]
        problem = Problem(self._finder.fault(text, codes), file, row, column)
        return Unmapped(text, max(1, round(lost.passengers)), tuple(codes), problem)


_WHY = {
    "left out": "Dropped PASSENGERS to or from {} that you chose to leave out",
    "unmapped": "Left out PASSENGERS to or from {} not yet mapped to a station",
    "unserved": "Dropped PASSENGERS to or from {} that no imported train serves",
}
