"""The hours after midnight, which a clock calls 00:30 and the service day 24:30."""

from turnout.model.case import Case

DAY = 24 * 3600


class Night:
    def __init__(self, case: Case) -> None:
        self._first_train = min(train.departure for train in case.trains)
        self._last_train = max(train.arrival for train in case.trains)

    def holds(self, start: int, end: int) -> bool:
        """Whether a period is over before the first train, and lies nearer to the last."""
        too_early = self._first_train - end
        return too_early >= 0 and start + DAY - self._last_train < too_early
