"""Who loses, added up by where they set out and by their journey."""

from collections import defaultdict
from typing import Any

import numpy as np

from turnout.compiled import Array
from turnout.model.explanation import JourneyLoss, Loss, StationLoss
from turnout.model.network import Network
from turnout.model.result import rounded_score
from turnout.passengers.flows.itineraries import Leg
from turnout.results.explanation.outcome import Outcome

_PASSENGERS, _MINUTES, _GAVE_UP, _LET_DOWN = range(4)


def losses(
    network: Network, outcome: Outcome, let_down: dict[Leg, float] | None
) -> tuple[Loss, list[StationLoss], list[JourneyLoss]]:
    codes = [station.code for station in network.stations]
    by_journey = _by_journey(outcome, len(codes))
    for leg, people in (let_down or {}).items():
        by_journey[leg][_LET_DOWN] = people
    by_station: dict[int, Array] = defaultdict(_nothing)
    for (origin, _), sums in by_journey.items():
        by_station[origin] += sums

    def figures(sums: Array) -> dict[str, Any]:
        return {
            "passengers": round(sums[_PASSENGERS]),
            "passenger_minutes": rounded_score(sums[_MINUTES]),
            "gave_up": round(sums[_GAVE_UP]),
            "let_down": None if let_down is None else rounded_score(sums[_LET_DOWN]),
        }

    stations = [StationLoss(station=codes[n], **figures(sums)) for n, sums in by_station.items()]
    journeys = [
        JourneyLoss(origin=codes[a], destination=codes[b], **figures(sums))
        for (a, b), sums in by_journey.items()
        if sums.any()
    ]
    shares = outcome.gives_up, outcome.gives_up_usually
    now, usually = (round(float(outcome.sizes @ share)) for share in shares)
    total = figures(sum(by_station.values(), _nothing())) | {"gave_up": max(0, now - usually)}
    return (
        Loss(**total),
        sorted(filter(_matters, stations), key=_harm, reverse=True),
        sorted(filter(_matters, journeys), key=_harm, reverse=True),
    )


def _by_journey(outcome: Outcome, stations: int) -> dict[Leg, Array]:
    gives_up = outcome.gives_up.astype(float) - outcome.gives_up_usually
    is_hit = (outcome.minutes != 0) | (gives_up != 0)
    pairs = outcome.origins[is_hit].astype(np.int64) * stations + outcome.destinations[is_hit]
    distinct, journey = np.unique(pairs, return_inverse=True)
    sums = np.zeros((len(distinct), len(_nothing())))
    each = {_PASSENGERS: outcome.minutes > 0, _MINUTES: outcome.minutes, _GAVE_UP: gives_up}
    for column, values in each.items():
        sums[:, column] = np.bincount(journey, (outcome.sizes * values)[is_hit], len(distinct))
    legs = (divmod(pair, stations) for pair in distinct.tolist())
    return defaultdict(_nothing, zip(legs, sums, strict=True))


def _nothing() -> Array:
    return np.zeros(_LET_DOWN + 1)


def _matters(loss: Loss) -> bool:
    return bool(loss.passenger_minutes or loss.gave_up or loss.let_down)


def _harm(loss: Loss) -> tuple[float, float]:
    return loss.let_down or 0, loss.passenger_minutes
