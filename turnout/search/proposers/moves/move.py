"""What a move is given."""

from collections.abc import Callable, Sequence
from random import Random
from typing import NamedTuple, TypeVar

from turnout.arrays.day import Day
from turnout.compiled import NONE, Array
from turnout.scores.operator import Tally
from turnout.search.crossings import Crossing
from turnout.search.draft import Draft
from turnout.search.evaluation import Candidate, Evaluator
from turnout.search.space import SearchSpace

_Item = TypeVar("_Item")


class Start(NamedTuple):
    """The plan to change."""

    evaluator: Evaluator
    parent: Candidate
    draft: Draft
    """The parent's, or what an earlier move has made of it."""
    dice: Random
    other_plan: Callable[[], Candidate]
    """Draws a good one."""

    @property
    def space(self) -> SearchSpace:
        return self.evaluator.space

    @property
    def day(self) -> Day:
        return self.evaluator.outcome(self.parent).day

    @property
    def tally(self) -> Tally:
        return self.evaluator.outcome(self.parent).tally

    @property
    def runs(self) -> Array:
        return self.evaluator.outcome(self.parent).runs

    @property
    def published_runs(self) -> Array:
        """Those of them that leave a published call, for which an order can still be given."""
        runs = self.runs
        own = self.day.calls["published"][runs]
        return runs[(own != NONE) & self.space.options.is_open[own]]

    @property
    def due(self) -> Array:
        """The published calls."""
        return self.space.index.railway.published.calls

    @property
    def loads(self) -> Array:
        return self.evaluator.outcome(self.parent).scored.loads

    def loser(self) -> tuple[str, str, int] | None:
        """The origin, goal and wish of a passenger, drawn by what they lose."""
        losses = self.evaluator.outcome(self.parent).losses
        if not losses[-1:].any():
            return None
        crowd = self.evaluator.scorer.seating.crowd
        drawn = losses.searchsorted(self.dice.randrange(losses[-1]), "right")
        wish, origin, goal, *_ = crowd.passengers[drawn].item()
        return self.space.codes[origin], self.space.codes[crowd.goals["station"][goal]], wish

    def chance(self, share: float) -> bool:
        return self.dice.random() < share

    def near(self, items: Sequence[_Item]) -> _Item:
        """Any, but the first is the likeliest."""
        return items[int(self.dice.expovariate(0.55)) % len(items)]

    def crossing(self) -> Crossing | None:
        """Mostly one that the trouble itself holds up."""
        space = self.space
        crossings = space.hit if space.hit and self.chance(0.8) else space.crossings
        return self.dice.choice(crossings) if crossings else None


Move = Callable[[Start], Draft | None]
