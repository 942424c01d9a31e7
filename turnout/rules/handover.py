"""When a unit is free for its next service, and which service the plan names for it."""

from collections.abc import Iterator

from turnout.model.lines import turn_time
from turnout.model.movement import Movement
from turnout.rules.day import Day


def ready(day: Day, movement: Movement, turn: int) -> int:
    """When its unit can leave again, given how long a turn takes."""
    last, train = movement.visits[-1], movement.train
    held = 0
    if train and last.position is not None:
        held = day.situation.units_held.get((train.id, last.position), 0)
    return max(last.arrival + turn_time(day.case, movement, turn), held)


def named_handovers(day: Day) -> Iterator[tuple[Movement, Movement | None]]:
    """Each service with a `forms`, and what that names, if it starts where the service ends."""
    forming = [m for m in day.planned if m.forms is not None and m.kind != "bus"]
    if not forming:
        return
    # A service's own id wins over the id of the train that it is a part of.
    starting = {(m.train.id, m.visits[0].station): m for m in day.on_rails if m.train}
    starting |= {(m.id, m.visits[0].station): m for m in day.on_rails}
    for movement in forming:
        yield movement, starting.get((movement.forms or "", movement.visits[-1].station))
