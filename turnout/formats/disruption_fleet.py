"""Whether a fleet cut's number can work, and if not, which can."""

from turnout.model.case import Case
from turnout.model.clock import format_minute
from turnout.model.disruption import FleetCut
from turnout.model.fleet import cut_trains, directions, units_needed
from turnout.model.movement import as_published
from turnout.model.timetable import Train
from turnout.words import count, listed


def cannot_work(case: Case, cut: FleetCut, now: int | None) -> tuple[str, str] | None:
    """The field at fault, and the cause."""
    trains = cut_trains(case, cut)
    if not trains:
        return "fleet.start", _no_trains(case, cut)
    gone = [train for train in trains if now is not None and train.departure < now]
    if cut.keep is not None:
        field, number, noun = "keep", cut.keep, "train"
        ways = directions(trains)
        most, least = max(map(len, ways)), max(sum(t in gone for t in way) for way in ways)
        has = f"The period has {count(most, noun)}" + " in its busier direction" * (len(ways) > 1)
        too_few = f"{count(least, 'train has', 'trains have')} left already"
    else:
        field, number, noun = "units", cut.units or 0, "unit"
        most, least = _units(case, trains), _units(case, gone)
        has = f"The published trains need only {count(most, noun)}"
        too_few = f"The trains that have left already need {count(least, noun)}"
    if max(1, least) <= number <= most:
        return None
    cause = has if number > most else too_few if least else f"With no {noun}, nothing can run"
    choice = " to ".join(dict.fromkeys(map(str, (max(1, least), most))))
    return f"fleet.{field}", f"{cause}. Give {choice}."


def _units(case: Case, trains: list[Train]) -> int:
    return units_needed(case, map(as_published, trains))


def _no_trains(case: Case, cut: FleetCut) -> str:
    times = [t.departure for t in case.trains if t.line in cut.lines and not t.fixed]
    if not times:
        return f"All trains of {listed(cut.lines)} are another operator's, and are never cut."
    start, end, first, last = map(format_minute, (cut.start, cut.end, min(times), max(times)))
    return (
        f"No train of {listed(cut.lines)} sets out between {start} and {end}. "
        f"The first does at {first}, and the last at {last}."
    )
