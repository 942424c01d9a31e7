"""How much of the recommended plans' loss no plan could avoid."""

import logging
from functools import cached_property

from turnout.arrays.day import Day
from turnout.model.result import Recommended, Result
from turnout.scores.bound.least_loss import least_passenger_minutes
from turnout.scores.scorer import Scorer

_log = logging.getLogger(__name__)


class Unavoidable:
    """One serves a whole solve."""

    def __init__(self, scorer: Scorer, day: Day) -> None:
        """The `day` is that of any plan that keeps the rules."""
        self._scorer, self._day = scorer, day
        self._has_answered = False

    @cached_property
    def _minutes(self) -> float | None:
        return least_passenger_minutes(self._scorer, self._day)

    def added_to(self, result: Result) -> Result:
        """The first answer of a search that goes on does not wait for it."""
        is_awaited = not (self._has_answered or result.search.stopped_by)
        self._has_answered = True
        if is_awaited or (least := self._minutes) is None:
            return result
        if any(plan.scores.passenger_minutes < least for plan in result.plans):
            _log.warning("The lower bound of %s is withheld: a plan is below it.", least)
            return result

        def with_gap(pick: Recommended) -> Recommended:
            gap = 1 - least / result.plan(pick.plan).scores.passenger_minutes
            return pick.model_copy(update={"gap": round(gap, 4)})

        picks = tuple(map(with_gap, result.recommended))
        return result.model_copy(update={"least_passenger_minutes": least, "recommended": picks})
