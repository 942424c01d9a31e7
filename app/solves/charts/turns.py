"""The time axis on which turns are drawn as bars, the same for every station."""

from collections.abc import Sequence
from dataclasses import dataclass

from turnout.compiled import NEVER
from turnout.model.explanation import Turn, TurningStation

_STEP_MINUTES = (5, 10, 15, 30, 60, 120, 240)
_MOST_STEPS = 5
_LONGEST = 30 * 60
"""How much is shown of a unit that stays for hours."""


@dataclass(frozen=True)
class TurnChart:
    ticks: range

    def percent(self, time: int) -> float:
        return round(100 * (time - self.ticks[0]) / (self.ticks[-1] - self.ticks[0]), 2)

    def bar(self, turn: Turn) -> tuple[float, float]:
        """Its left edge and its width, in percent."""
        left = self.percent(turn.arrival)
        right = 100 if turn.departure is None else min(100, self.percent(turn.departure))
        return left, round(max(0, right - left), 2)


def turn_chart(stations: Sequence[TurningStation]) -> TurnChart:
    turns = [turn for station in stations for turn in station.turns]
    first = min((turn.arrival for turn in turns), default=0)
    ends = (min(turn.departure or NEVER, turn.arrival + _LONGEST) for turn in turns)
    last = max(ends, default=0)
    steps = [60 * minutes for minutes in _STEP_MINUTES]
    step = next((s for s in steps if last - first <= s * (_MOST_STEPS - 1)), steps[-1])
    return TurnChart(range(first // step * step, max(last, first + 1) + step, step))
