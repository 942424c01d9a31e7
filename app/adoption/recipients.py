"""A plan's orders, as a sheet for each recipient: a station, the drivers, the bus company."""

from typing import Literal, NamedTuple

from app.adoption.handout import Handout
from app.shared.orders import is_pending
from app.shared.store.database import NotFoundError
from app.units import depot
from turnout.model.action import REPORTED, Action
from turnout.model.clock import Time
from turnout.model.result import FollowUp
from turnout.model.value import Value
from turnout.results import recipients
from turnout.results.recipients import Hears, Subject, instructions_of, lines_for
from turnout.words import Words, capitalised

Standing = Literal["new", "given", "taken_back"]


class Item(Value):
    """As much of one order as a recipient must hear."""

    number: int | None
    """On the whole sheet. Holds and follow-ups have none."""
    due: Time | None
    standing: Standing
    """`given` went out with the plan before, and still stands."""
    lines: tuple[str, ...]


class Section(Value):
    title: str | None
    """On the drivers' sheet, the train. On the crew controller's, what becomes of the duty."""
    items: tuple[Item, ...]


class RecipientSheet(Value):
    recipient: str
    """`drivers`, `crews`, `depot`, `road`, or `station:` and a station's code."""
    name: str
    sections: tuple[Section, ...]


class _Entry(NamedTuple):
    subject: Subject
    standing: Standing
    number: int | None = None

    @property
    def due(self) -> int | None:
        return self.subject.decide_by if isinstance(self.subject, Action) else self.subject.start


def _section(entries: list[_Entry], hears: Hears, title: str | None = None) -> list[Section]:
    """Empty for one who has nothing to hear."""
    items = [
        Item(number=entry.number, due=entry.due, standing=entry.standing, lines=lines)
        for entry in entries
        if (lines := lines_for(entry.subject, hears))
    ]
    return [Section(title=title, items=items)] if items else []


def sheets(handout: Handout) -> list[RecipientSheet]:
    """Of those who have anything to do: the drivers, the bus company, then stations by name."""
    case, entries = handout.solve.situation.case, _entries(handout)
    said = [each for entry in entries for each in instructions_of(entry.subject)]
    named = {train for each in said for train in each.trains} & case.train.keys()
    codes = {code for each in said for code in each.stations} & case.network.station.keys()
    words, driving = Words.for_orders(case), []
    for train in sorted((case.train[each] for each in named), key=lambda t: (t.departure, t.id)):
        driving += _section(
            entries, recipients.driver_of(train.id), capitalised(words.train(train))
        )
    driving += _section(entries, recipients.drivers_of_added_trains, "Extra trains and empty moves")
    found = [
        ("drivers", "Drivers", driving),
        ("crews", "Crew controller", _for_the_crews(entries)),
        ("depot", "Depot", _for_the_depot(handout, entries)),
        ("road", "Buses and taxis", _section(entries, recipients.road_operator)),
        *(
            (f"station:{code}", words.station(code), _section(entries, recipients.at_station(code)))
            for code in sorted(codes, key=words.station)
        ),
    ]
    return [
        RecipientSheet(recipient=key, name=name, sections=own) for key, name, own in found if own
    ]


def _for_the_crews(entries: list[_Entry]) -> list[Section]:
    """A call for each duty, the most urgent first."""
    return [
        section
        for entry in entries
        if isinstance(order := entry.subject, FollowUp) and order.duty
        for section in _section([entry], recipients.crew_of(order.duty), order.text)
    ]


def _for_the_depot(handout: Handout, entries: list[_Entry]) -> list[Section]:
    situation, plan = handout.solve.situation, handout.plan
    news = {
        "Spare units": depot.spares_called(situation, plan),
        "Where units end the day": (
            (None, line) for line in depot.ends_of_day(situation.case, plan)
        ),
    }
    spares, ends = (
        Section(
            title=title,
            items=[Item(number=None, due=due, standing="new", lines=(line,)) for due, line in own],
        )
        for title, own in news.items()
    )
    moves = _section(entries, recipients.empty_moves, "Empty moves")
    changing = [entry for entry in entries if depot.changes_units(entry.subject)]
    changes = _section(changing, lambda _: True, "Changes of unit")
    return [section for section in (spares, *changes, *moves, ends) if section.items]


def only(all_sheets: list[RecipientSheet], recipient: str) -> RecipientSheet:
    found = next((sheet for sheet in all_sheets if sheet.recipient == recipient), None)
    if found is None:
        raise NotFoundError(f"This plan has no orders for {recipient}.")
    return found


def _entries(handout: Handout) -> list[_Entry]:
    """By deadline."""
    situation = handout.solve.situation
    given = (a for a in handout.given if a.kind != REPORTED and is_pending(a, situation))
    ordered: list[Subject] = [*handout.holds, *handout.plan.follow_ups]
    standing: list[Subject] = [*given, *handout.standing_holds]
    entries = [
        *(_Entry(action, "new", number) for number, action in enumerate(handout.orders, 1)),
        *(_Entry(each, "new") for each in ordered),
        *(_Entry(each, "given") for each in standing),
        *(_Entry(wait, "taken_back") for wait in handout.lifted_holds),
        *(_Entry(order.subject, "taken_back") for order in handout.taken_back),
    ]
    return sorted(entries, key=lambda entry: entry.due or 0)
