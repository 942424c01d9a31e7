"""Where those who make each journey change trains, on the published day."""

import numpy as np

from turnout.passengers.journeys import Journeys

Leg = tuple[int, int]
"""The stations where a passenger boards and alights."""
Itinerary = tuple[Leg, ...]

_OUTSIDE_THE_PERIOD = 1e-6
_MIXER = np.uint64(0x9E3779B97F4A7C15)


def itineraries(journeys: Journeys, start: int, end: int) -> dict[tuple[int, int], Itinerary]:
    """By origin and destination: the commonest in the period, else in the whole day."""
    calls, legs = journeys.index.railway.published.calls, journeys.legs
    riders = journeys.passengers[journeys.passengers["end_leg"] > journeys.passengers["first_leg"]]
    boards, alights = calls["station"][legs["first"]], calls["station"][legs["last"] + 1]
    pairs = riders["origin"].astype(np.int64) << 32 | riders["goal"]
    hashes, lengths = pairs.astype(np.uint64), riders["end_leg"] - riders["first_leg"]
    for number in range(lengths.max(initial=0)):
        goes_on = lengths > number
        leg = riders["first_leg"][goes_on] + number
        for stations in boards, alights:
            hashes[goes_on] = hashes[goes_on] * _MIXER + stations[leg].astype(np.uint64)
    _, examples, groups = np.unique(hashes, return_index=True, return_inverse=True)
    is_inside = (start <= riders["wish"]) & (riders["wish"] <= end)
    counts = np.bincount(groups, np.where(is_inside, 1, _OUTSIDE_THE_PERIOD))
    ranked = examples[np.lexsort((lengths[examples], -counts))]
    chosen = riders[ranked[np.unique(pairs[ranked], return_index=True)[1]]]
    all_legs = list(zip(boards.tolist(), alights.tolist(), strict=True))
    rows = chosen[["origin", "goal", "first_leg", "end_leg"]].tolist()
    return {(origin, goal): tuple(all_legs[first:end]) for origin, goal, first, end in rows}
