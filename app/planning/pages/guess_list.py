"""The ranked guesses beside the map, each as a form of one cell."""

from dataclasses import dataclass
from typing import Any

from app.networks.store.tables import TimetableRow
from app.planning.held import in_words
from app.planning.pages import track_lines
from app.planning.pages.grid import Column, Line
from app.planning.pages.grids import GRIDS
from app.planning.pages.map_choice import Choice
from app.planning.ranking import Ranked, ranking
from app.shared.store.database import Store
from turnout.model.case import Case
from turnout.words import capitalised

_ON_A_PAGE = 20
_CORRECTIONS: dict[str, dict[str, object]] = {
    "tracks": {"Single": 1, "Double": 2},
    "turn": {"Can turn": True, "Cannot turn": False},
    "loop": {"Has one": True, "Has none": False},
    "crossover": {"Has one": True, "Has none": False},
}


@dataclass(frozen=True)
class Item:
    ranked: Ranked
    text: str
    path: str
    """Of the page that edits its subject, under the network's address."""
    number: int
    line: Line
    """With its number on that page."""

    @property
    def subject(self) -> str:
        return "".join(self.text.partition(self.line.title)[:2])

    @property
    def claim(self) -> str:
        return capitalised(self.text.removeprefix(f"{self.subject}: "))

    @property
    def column(self) -> Column:
        return self.line.column(self.ranked.guess.field)

    @property
    def corrections(self) -> dict[str, str]:
        """The label and the cell's text for each other value that a click can give."""
        others = _CORRECTIONS.get(self.column.name, {}).items()
        return {label: self.column.text(v) for label, v in others if v != self.ranked.value}


def guess_list(store: Store, timetable: TimetableRow, start: int) -> dict[str, Any]:
    """What its template needs."""
    found = ranking(store, timetable)
    start = start if start < len(found.guesses) else 0
    items = _items(store.case(timetable.id), list(found.guesses[start : start + _ON_A_PAGE]))
    return {"ranking": found, "items": items, "start": start, "page_size": _ON_A_PAGE}


def _items(case: Case, shown: list[Ranked]) -> list[Item]:
    def subjects(kind: str) -> list[tuple[str, ...]]:
        return [each.guess.subject for each in shown if each.guess.kind == kind]

    on_the_map = (
        *track_lines.stations(case, [code for (code,) in subjects("station")]),
        *track_lines.sections(case, [(a, b) for a, b in subjects("section")]),
    )
    places = [(f"/map?{Choice.of(tuple(line.stations)).query()}", 0, line) for line in on_the_map]
    places += (("/edit/lines", *each) for each in enumerate(GRIDS["lines"].lines(case)))
    items = []
    for each in shown:
        entry = each.confirmation
        place = next(place for place in places if place[2].is_about(entry))
        items.append(Item(each, in_words(entry, case), *place))
    return items
