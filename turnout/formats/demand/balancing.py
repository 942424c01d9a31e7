"""Makes journeys from boardings and alightings alone.

A gravity model is scaled by rows and by columns in turn (Furness), until as many journeys leave
and reach each station as were counted there.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from turnout import words
from turnout.formats.demand.counts import Cell, Count, Period
from turnout.formats.demand.estimate import appeal
from turnout.formats.demand.journeys import Journey, Rounding
from turnout.formats.demand.rides import Rides
from turnout.formats.notes import Notes
from turnout.model.case import Case

Vector = NDArray[np.float64]

_ROUNDS = 60
_SHARE_OF_THE_DAY = 1e-6
"""Gives boardings somewhere to go in a period in which nobody alights."""
_NOTABLE_GAP = 0.02


def balanced(
    counts: list[Count], code: Callable[[Cell | None], str | None], case: Case, notes: Notes
) -> Iterator[Journey]:
    """Boardings are kept as they are. Alightings are scaled to match them in each period."""
    named = {code(count.origin or count.destination) for count in counts}
    stations = [station for station in case.network.station if station in named]
    place = {station: number for number, station in enumerate(stations)}
    sums: dict[Period | None, Vector] = defaultdict(lambda: np.zeros((2, len(stations))))
    for count in counts:
        station = place[code(count.origin or count.destination) or ""]
        sums[count.period][int(count.origin is None), station] += count.passengers
    day_on, day_off = sum(sums.values(), np.zeros((2, len(stations))))
    pull = _pull(stations, case)
    _note(day_on, day_off, pull, notes)
    rounding = Rounding()
    for period, (on, off) in sums.items():
        leaving, reaching = _factors(pull, on, off + _SHARE_OF_THE_DAY * day_off)
        origins: Iterable[int] = np.flatnonzero(leaving).tolist()
        for origin in origins:
            for goal, number in rounding.shares(leaving[origin] * pull[origin] * reaching):
                yield Journey(stations[origin], stations[goal], period, number)


def _pull(stations: list[str], case: Case) -> Vector:
    rides, pull = Rides(case), np.zeros((len(stations), len(stations)))
    for number, origin in enumerate(stations):
        seconds = rides.seconds_from(origin)
        pull[number] = [appeal(seconds[goal]) if goal in seconds else 0 for goal in stations]
    np.fill_diagonal(pull, 0)
    return pull


def _factors(pull: Vector, on: Vector, off: Vector) -> tuple[Vector, Vector]:
    reaching = off
    for _ in range(_ROUNDS):
        reaching = _ratio(off, _ratio(on, pull @ reaching) @ pull)
        # Where the totals cannot both be met, the factors would drift apart without end.
        reaching = np.maximum(reaching / (reaching.max(initial=0) or 1), 1e-12 * (off > 0))
    return _ratio(on, pull @ reaching), reaching


def _ratio(wanted: Vector, reached: Vector) -> Vector:
    ratio: Vector = np.divide(wanted, reached, out=np.zeros_like(wanted), where=reached > 0)
    return ratio


def _note(on: Vector, off: Vector, pull: Vector, notes: Notes) -> None:
    notes.guessed.append(
        "Guessed who travels where from the boardings and alightings, favouring short rides."
    )
    if abs(on.sum() - off.sum()) > _NOTABLE_GAP * on.sum():
        notes.guessed.append(
            f"Scaled the {off.sum():,.0f} alightings to match the {on.sum():,.0f} boardings."
        )
    if stranded := round(on[pull @ off == 0].sum()):
        notes.dropped.append(
            f"Dropped {words.count(stranded, 'passenger')} who board where no train leads to a "
            "station with alightings."
        )
