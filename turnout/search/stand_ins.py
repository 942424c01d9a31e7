"""An extra train is no way round a delay: what keeps a train at its origin would keep that too."""

from turnout.arrays.day import BUS
from turnout.compiled import NONE, Array
from turnout.schedule.scheduler import Scheduler
from turnout.schedule.steps import ADD, from_array


class StandIns:
    def __init__(self, scheduler: Scheduler) -> None:
        self._routes, case = scheduler.routes, scheduler.index.case
        self._free_at: dict[str, int] = {}
        """By station: when the last of its late trains can set out."""
        for delay in (each for each in scheduler.situation.felt.delays if each.position == 0):
            code, free = (
                case.train[delay.train].calls[0].station,
                delay.begins(case) + delay.seconds,
            )
            self._free_at[code] = max(self._free_at.get(code, 0), free)

    def are_among(self, steps: Array) -> bool:
        """Whether an added train leaves such a station sooner, with no unit named for it."""
        if not self._free_at:
            return False
        is_new = (steps["do"] == ADD) & (steps["service"] != BUS) & (steps["unit"] == NONE)
        return any(
            step.time < self._free_at.get(self._routes.stations[step.route][0], 0)
            for step in from_array(steps[is_new])
        )
