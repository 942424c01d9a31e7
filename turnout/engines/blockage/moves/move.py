"""What a move is given."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from random import Random
from typing import TypeVar

from turnout.arrays.day import Day
from turnout.compiled import Array
from turnout.engines.blockage.crossings import Crossing
from turnout.engines.blockage.draft import Draft
from turnout.engines.blockage.scene import Scene
from turnout.engines.blockage.trials import Trial, Trials
from turnout.scores.operator import Tally

_Item = TypeVar("_Item")


@dataclass(frozen=True)
class Start:
    """The plan to change."""

    trials: Trials
    parent: Trial
    draft: Draft
    """The parent's, or what an earlier move has made of it."""
    dice: Random

    @property
    def scene(self) -> Scene:
        return self.trials.scene

    @property
    def day(self) -> Day:
        return self.trials.outcome(self.parent).day

    @property
    def tally(self) -> Tally:
        return self.trials.outcome(self.parent).tally

    @property
    def runs(self) -> Array:
        return self.trials.outcome(self.parent).runs

    def chance(self, share: float) -> bool:
        return self.dice.random() < share

    def near(self, items: Sequence[_Item]) -> _Item:
        """Any, but the first is the likeliest."""
        return items[int(self.dice.expovariate(0.55)) % len(items)]

    def crossing(self) -> Crossing | None:
        """Mostly one that the closure itself holds up."""
        scene = self.scene
        crossings = scene.hit if scene.hit and self.chance(0.8) else scene.crossings
        return self.dice.choice(crossings) if crossings else None


Move = Callable[[Start], Draft | None]
