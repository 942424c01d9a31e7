"""What an engine hands over, to be scored in full, checked and put into words."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from typing import NamedTuple, Protocol

from turnout.actions.decisions import Decision
from turnout.arrays.day import Day
from turnout.model.result import MoveStatistics
from turnout.schedule.scheduler import Scheduler
from turnout.scores.operator import back_to_normal
from turnout.scores.scorer import Scorer
from turnout.search.merits import Merits, Scale


class Search(Protocol):
    evaluations: int

    @property
    def is_exhausted(self) -> bool: ...

    @property
    def front_size(self) -> int: ...

    def step(self) -> None:
        """A few hundredths of a second's work at most."""


class Proposal(NamedTuple):
    id: str
    scheduler: Scheduler
    """The one that made the day, and knows the routes of its orders."""
    day: Day
    decisions: list[Decision]
    """How it departs from the orders that stand."""
    merits: Merits
    """Passenger minutes may be an estimate."""


class Offer(NamedTuple):
    hold: Proposal
    rule_of_thumb: Proposal | None
    front: Iterable[Proposal]
    """Those that matter most come first. Each is made as it is asked for, and only once."""
    shortlist: list[Proposal]
    """The plans among which to recommend. Each of their actions has earned its place."""
    scale: Scale
    first: Callable[[Merits], float] | None = None
    """How plans are weighed where the user puts one score first."""


def unweighed(
    name: str, scorer: Scorer, scheduler: Scheduler, day: Day, taken: list[Decision], reopening: int
) -> Proposal:
    """A plan that no search compares with others: it has no passenger minutes and no strain."""
    situation, operated = scorer.situation, scorer.operate(day)
    normal = back_to_normal(operated.tally, reopening) or 0
    disturbed = max(0, normal - situation.start) / 60
    if situation.disruption.kind == "delay":
        disturbed = operated.recovery_minutes
    merits = Merits(0, *operated[:3], disturbed, len(taken), operated.added_cost, 0, 0)
    return Proposal(name, scheduler, day, taken, merits)


def summed(searches: Iterable[dict[str, MoveStatistics]]) -> dict[str, MoveStatistics]:
    totals: dict[str, Counter[str]] = defaultdict(Counter)
    for moves in searches:
        for name, counts in moves.items():
            totals[name].update(counts.model_dump(exclude_none=True))
    return {name: MoveStatistics(**counts) for name, counts in totals.items()}
