"""`unit_types`: a new run goes only over a section that takes its unit.

Off its published way, a unit runs only over sections that take its type: those that name it in
`unit_types`, or that name none and over which a train of that type is published to run. A section
that names none and has no train takes any.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from turnout.model.case import Case, once_per_case
from turnout.model.movement import Movement
from turnout.model.network import Section
from turnout.rules.breach import Breach
from turnout.rules.day import Day, published_run
from turnout.words import listed


def check(day: Day) -> Iterator[Breach]:
    for movement in day.planned:
        if movement.kind == "bus" or day.is_settled(movement, "divert"):
            continue
        for a, b in pairwise(movement.visits):
            section = day.network.section(a.station, b.station)
            if section is None or published_run(movement, a, b):
                continue
            if cause := _cause(day.case, section, movement):
                yield Breach(
                    f"{day.words.service(movement)} runs "
                    f"{day.words.between(a.station, b.station)}, {cause}",
                    [movement.id],
                    [a.station, b.station],
                    a.departure,
                )
                break


def _cause(case: Case, section: Section, movement: Movement) -> str | None:
    own = movement.unit_type.casefold()
    if section.unit_types:
        is_named = any(name.casefold() == own for name in section.unit_types)
        return None if is_named else f"where the line takes only {listed(section.unit_types)}"
    if own in _published(case).get(section.ends, {own}):
        return None
    units = f"unit of type {movement.unit_type}" if own else "such unit"
    return f"where no {units} is published to run"


@once_per_case
def _published(case: Case) -> dict[frozenset[str], set[str]]:
    """The types that run over each section that is in use."""
    found: dict[frozenset[str], set[str]] = defaultdict(set)
    for train in case.trains:
        for a, b in pairwise(train.calls):
            found[frozenset((a.station, b.station))].add(train.unit_type.casefold())
    return found
