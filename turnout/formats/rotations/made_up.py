"""Makes up rotations that work every train, as a start for a planner."""

from dataclasses import replace

from turnout.model.case import Case
from turnout.model.guessed_rotations import guessed_rotations
from turnout.model.rotation import Rotation

_UNITS_PER_VISIT = 10
_SLACK = 2 * 3600


def made_up_rotations(case: Case) -> tuple[Rotation, ...]:
    """One unit in ten is due for maintenance, two hours after its last train."""
    return tuple(
        replace(
            own,
            due_by=own.trips[-1].end + _SLACK if number % _UNITS_PER_VISIT == 0 else None,
            source="made_up",
        )
        for number, own in enumerate(guessed_rotations(replace(case, rotations=())), 1)
    )
