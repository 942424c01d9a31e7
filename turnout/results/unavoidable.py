"""How much of the recommended plans' loss no plan could avoid."""

import logging

from turnout.model.result import Recommended, Result

_log = logging.getLogger(__name__)


def with_bound(result: Result, least: float) -> Result:
    if any(plan.scores.passenger_minutes < least for plan in result.plans):
        _log.warning("The lower bound of %s is withheld: a plan is below it.", least)
        return result

    def with_gap(pick: Recommended) -> Recommended:
        gap = 1 - least / result.plan(pick.plan).scores.passenger_minutes
        return pick.model_copy(update={"gap": round(gap, 4)})

    picks = tuple(map(with_gap, result.recommended))
    return result.model_copy(update={"least_passenger_minutes": least, "recommended": picks})
