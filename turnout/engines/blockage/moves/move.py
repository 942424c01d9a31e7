"""What a move is given."""

from collections.abc import Callable, Sequence
from random import Random
from typing import NamedTuple, TypeVar

from turnout.arrays.day import Day
from turnout.compiled import Array
from turnout.engines.blockage.crossings import Crossing
from turnout.engines.blockage.draft import Draft
from turnout.engines.blockage.scene import Scene
from turnout.engines.blockage.trials import Trial, Trials
from turnout.scores.operator import Tally

_Item = TypeVar("_Item")


class Start(NamedTuple):
    """The plan to change."""

    trials: Trials
    parent: Trial
    draft: Draft
    """The parent's, or what an earlier move has made of it."""
    dice: Random
    other_plan: Callable[[], Trial]
    """Draws a good one."""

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

    @property
    def loads(self) -> Array:
        return self.trials.outcome(self.parent).scored.loads

    def loser(self) -> tuple[str, str, int] | None:
        """The origin, goal and wish of a passenger, drawn by what they lose."""
        losses, crowd = self.trials.outcome(self.parent).losses, self.trials.scorer.seating.crowd
        if not losses[-1:].any():
            return None
        drawn = losses.searchsorted(self.dice.randrange(losses[-1]), "right")
        wish, origin, goal, *_ = crowd.passengers[drawn].item()
        return self.scene.codes[origin], self.scene.codes[crowd.goals["station"][goal]], wish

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
