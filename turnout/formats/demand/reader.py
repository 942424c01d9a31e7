"""From counts to the demand of a case that has its timetable."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache

from turnout import words
from turnout.errors import InputError, Problem
from turnout.formats.demand.balancing import balanced
from turnout.formats.demand.counts import Count, Counts
from turnout.formats.demand.days import of_the_day
from turnout.formats.demand.journeys import Journey, Rounding
from turnout.formats.demand.matching import Matcher, Unmapped
from turnout.formats.demand.profile import Profile, guessed_shares, read_profile, spread
from turnout.formats.demand.rides import Rides
from turnout.formats.demand.shapes import DIVIDE, open_sheets, read_counts
from turnout.formats.night import DAY, Night
from turnout.formats.notes import Notes, about
from turnout.formats.problems import Problems
from turnout.formats.sheets import GridSheet, Sheet
from turnout.formats.sizes import Sizes
from turnout.formats.text import fold
from turnout.model.case import Case
from turnout.model.demand import Demand


@dataclass(frozen=True)
class Reading:
    demand: tuple[Demand, ...]
    """Empty only if that is for want of a mapping."""
    unmapped: tuple[Unmapped, ...]
    guessed: tuple[str, ...]
    """For the case's settings."""


def read_demand(
    source: Counts,
    case: Case,
    names: Mapping[str, str | None],
    unserved: Iterable[str],
    notes: Notes,
) -> Reading:
    matcher, problems = Matcher(case, names, unserved), Problems()
    date = case.settings.date
    sheets = open_sheets(source.table, source.options, notes)
    with problems.collecting():
        table = read_counts(sheets, source.table.name, source.options, date, matcher.knows, notes)
    with problems.collecting():
        profile = _profile(source, sheets, notes)
    problems.raise_if_any()
    is_night = cache(Night(case).holds)
    day = of_the_day(table, date, lambda c: c.period is not None and is_night(*c.period), notes)
    notes.guessed += _about_repeats(day.counts)
    _check_total(day.counts, table.file, notes)
    counts, unmapped = matcher.sift(day.counts, table.file, notes)
    guessed = ["demand.unmapped"] if unmapped else []
    if unmapped and 2 * matcher.unmapped_passengers > sum(c.passengers for c in day.counts):
        guessed.append("demand.mostly_unmapped")
    times = source.options.times or ("exit" if table.at_exit else "entry")
    if any(count.origin is None or count.destination is None for count in counts):
        journeys, times = list(balanced(counts, matcher.code, case, notes)), "entry"
        guessed.append("demand.destinations")
    else:
        journeys = _between_stations(counts, matcher, notes)
    if all(journey.period for journey in journeys):
        how = f"taking its times as when they {'arrive' if times == 'exit' else 'wish to leave'}"
        notes.dropped += [f"Did without {profile.file}: the counts have times."] if profile else []
    elif profile:
        journeys = list(spread(journeys, dict.fromkeys(case.network.station, profile.shares)))
        times = source.options.times or ("exit" if profile.at_exit else "entry")
        how = f"spread over the day by their {times} times as in {profile.file}"
    else:
        journeys = list(spread(journeys, guessed_shares(case), with_tide=True))
        how, times = "counted over a whole day", "entry"
        guessed.append("demand.times")
        notes.guessed.append(
            "Guessed the hours at which they travel, as the counts have no times and no profile "
            "was given: when trains leave, more in the peaks, and towards the busier station in "
            "the morning."
        )
    demand = _timed(journeys, case, is_night, times == "exit", notes)
    if demand:
        guessed += day.guessed
        total = words.count(sum(row.passengers for row in demand), "passenger")
        notes.read.insert(0, f"Read {total} from {table.file}, {how}.")
    elif not unmapped:
        raise InputError(Problem("No passenger in this table travels on the network.", table.file))
    return Reading(demand, unmapped, tuple(guessed))


def _profile(source: Counts, sheets: Sequence[Sheet], notes: Notes) -> Profile | None:
    """From a file of its own, or else from a sheet that is called so."""
    if source.profile:
        return read_profile(open_sheets(source.profile, source.options, notes))
    own = [s for s in sheets if isinstance(s, GridSheet) and fold(s.tab) == "profile"]
    return read_profile(own) if own else None


def _about_repeats(counts: list[Count]) -> list[str]:
    """They may differ in a column that is not read, such as the ticket."""
    first: dict[object, int] = {}
    rows = {str(c.row): None for c in counts if first.setdefault(c.key, c.row) != c.row}
    return about(rows, "row", "Added up {} with the same stations and time as an earlier one")


def _check_total(counts: list[Count], file: str, notes: Notes) -> None:
    total = sum(count.passengers for count in counts if count.origin)
    if cause := Sizes.read().excess("passengers", total):
        raise InputError(Problem(f"{cause} {DIVIDE}", file))
    if any(count.passengers % 1 for count in counts):
        notes.read.append("Rounded fractions of passengers, keeping the total.")


def _between_stations(counts: list[Count], matcher: Matcher, notes: Notes) -> list[Journey]:
    journeys = [
        Journey(
            matcher.code(c.origin) or "", matcher.code(c.destination) or "", c.period, c.passengers
        )
        for c in counts
    ]
    if in_place := sum(j.passengers for j in journeys if j.origin == j.destination):
        people = words.count(max(1, round(in_place)), "passenger")
        notes.dropped.append(f"Dropped {people} who end where they start.")
    return [journey for journey in journeys if journey.origin != journey.destination]


def _timed(
    journeys: list[Journey],
    case: Case,
    is_night: Callable[[int, int], bool],
    at_exit: bool,
    notes: Notes,
) -> tuple[Demand, ...]:
    """With whole passengers, and periods in which they wish to leave on the service day."""
    rounding, demand, late = Rounding(), [], 0
    rides = _ride_seconds(journeys, case) if at_exit else {}
    for origin, destination, period, passengers in journeys:
        if period and (number := rounding.whole(passengers)):
            shift = -rides.get((origin, destination), 0)
            if is_night(*period):
                shift, late = shift + DAY, late + number
            start, end = (max(0, time + shift) for time in period)
            demand.append(Demand(origin, destination, start, end, number))
    if late:
        notes.guessed.append(
            f"Moved {words.count(late, 'passenger')} from the hours before the first train to the "
            "end of the service day (hour 0 is 24:00)."
        )
    if at_exit:
        notes.guessed.append("Had each passenger set out a usual ride before they arrive.")
    return tuple(demand)


def _ride_seconds(journeys: list[Journey], case: Case) -> dict[tuple[str, str], int]:
    seconds_from = lru_cache(1)(Rides(case).seconds_from)
    pairs = sorted({(journey.origin, journey.destination) for journey in journeys})
    return {(a, b): seconds_from(a).get(b, 0) for a, b in pairs}
