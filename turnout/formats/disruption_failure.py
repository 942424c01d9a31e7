"""Whether a train can have failed where and when it is said to."""

from turnout.model.case import Case
from turnout.model.clock import format_minute
from turnout.model.disruption import Closure, Disruption, Failure
from turnout.model.timetable import Train

_LATEST = 3 * 3600


def cannot_fail(
    case: Case, disruption: Disruption, failure: Failure, closure: Closure
) -> tuple[str, str] | None:
    """The key at fault, and the cause."""
    train, name = case.train[failure.train], case.network.station[closure.stations[0]].name
    if disruption.fleet:
        return "train", "A failed train cannot be planned with a fleet cut. Report them apart."
    if failure.position == 0:
        bringer = _bringer(case, train)
        hint = f", such as {bringer.id} at {format_minute(bringer.arrival)}" if bringer else ""
        return "at", (
            f"{train.id} only starts at {name}. Report the train that brings its unit there{hint}, "
            "or that it failed after leaving."
        )
    if closure.start > (due := train.calls[failure.position].departure) + _LATEST:
        cause = f"{train.id} was due there by {format_minute(due)}, over three hours before."
        return "train", cause
    if closure.is_station and closure.end <= (due := train.calls[failure.position].arrival):
        return "end", f"{train.id} is not due at {name} until {format_minute(due)}, after the end."
    if not closure.is_station and closure.start < (
        due := train.calls[failure.position - 1].departure
    ):
        return "after", (
            f"At {format_minute(closure.start)}, {train.id} has not left {name}: "
            f"it is due out at {format_minute(due)}."
        )
    return None


def _bringer(case: Case, train: Train) -> Train | None:
    """The one that is published to form it, or else the last that could."""
    ready = train.departure - case.settings.operations.turn
    could = [
        other
        for other in case.trains
        if (other.calls[-1].station, other.unit_type) == (train.calls[0].station, train.unit_type)
        and (other.next == train.id or (other.next is None and other.arrival <= ready))
    ]
    return max(could, key=lambda other: (other.next == train.id, other.arrival), default=None)
