"""The least inconvenience for other numbers of trains or units: what each further one buys."""

from turnout.model.lines import units_needed
from turnout.model.movement import as_published
from turnout.search.proposers.fleet_program.allotment import Allotment
from turnout.search.proposers.fleet_program.dynamic import best_series
from turnout.search.proposers.fleet_program.model import Model
from turnout.search.proposers.fleet_program.paths import Paths, Trips
from turnout.search.proposers.fleet_program.program import Program

Points = dict[int, tuple[float, float | None]]
"""By number: without retiming, and with trains moved as a whole."""


def by_trains(unmoved: Model, shifting: Model, shifted: dict[int, Trips]) -> Points:
    """From the dynamic program, so with no regard to where units end up."""
    points: Points = {}
    for number, trips in best_series(unmoved).items():
        plain = unmoved.if_allowed(trips)
        moved = min(plain, shifting.if_allowed(shifted[number])) if number in shifted else None
        points[number] = plain, moved
    return points


def by_units(unmoved: Model, among: Paths, allotment: Allotment) -> Points:
    """A program for each number, the nearest to the cut's own first, while there is time."""
    trains = (as_published(train) for way in among.directions for train in way)
    most, own = units_needed(unmoved.grid.index.case, trains), among.cut.units or 0
    points: Points = {}
    for units in sorted(set(range(1, most + 1)) - {own}, key=lambda units: abs(units - own)):
        if allotment.is_spent():
            break
        model = unmoved.within(units=units)
        program = Program(model)
        found = list(program.improve(None, allotment))
        if found and program.is_solved:
            points[units] = model.inconvenience(found[-1]), None
    return points
