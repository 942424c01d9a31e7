"""The plans of a solve that have been given crews. A search finds far more than can be."""

from collections.abc import Callable, Iterator
from itertools import count
from typing import NamedTuple

from turnout.compiled import Array
from turnout.crews.repair import Policy
from turnout.schedule.steps import from_array
from turnout.search.carrying_on import draft_of
from turnout.search.draft import Draft
from turnout.search.evaluation import Candidate, TimedPlan
from turnout.search.mending import Mended, Mender
from turnout.search.merits import Merits
from turnout.tuning import CREWING

USUAL = Policy()
PATIENT = Policy(haste=0.02)
"""Each train waits for its own crew, unless that breaks a rule."""
POLICIES = USUAL, PATIENT, Policy(haste=20)


class CrewedPlan(NamedTuple):
    candidate: Candidate
    """With the steps and the merits that it has once it is crewed."""
    blind: Candidate
    """What it was before."""
    policy: Policy
    mended: Mended


class CrewedPlans:
    """Those of one evaluator."""

    def __init__(self, mender: Mender) -> None:
        self._mender, self.evaluator = mender, mender.evaluator
        self._known: dict[tuple[bytes, Policy], Mended | None] = {}
        self.plans: dict[tuple[bytes, Policy], CrewedPlan] = {}
        self.work, self._numbers = 0, count(1)

    def mend(self, steps: Array, policy: Policy) -> Mended | None:
        if (key := (steps.tobytes(), policy)) not in self._known:
            mended = self._known[key] = self._mender.mend(steps, policy)
            self.work += mended.work if mended else CREWING.work_per_round
        return self._known[key]

    def is_known(self, blind: Candidate, policy: Policy) -> bool:
        return (blind.steps.tobytes(), policy) in self._known

    def crew(self, blind: Candidate, policy: Policy = USUAL) -> CrewedPlan | None:
        if (key := (blind.steps.tobytes(), policy)) not in self.plans:
            if (mended := self.mend(blind.steps, policy)) is None:
                return None
            draft, evaluator = blind.draft, self.evaluator
            if mended.steps is not blind.steps:
                draft = draft_of(evaluator.space, from_array(mended.steps), Draft(draft.terms))
            name = f"{blind.id}c{'' if policy == USUAL else next(self._numbers)}"
            seated = evaluator.seat(name, draft, mended.steps, mended.timed)
            self.plans[key] = CrewedPlan(seated, blind, policy, mended)
        return self.plans[key]

    def timed_plan(self, name: str, mended: Mended, seated: Merits) -> TimedPlan:
        timed, evaluator = mended.timed, self.evaluator
        merits = timed.merits._replace(
            passenger_minutes=seated.passenger_minutes, stranded=seated.stranded
        )
        decisions = evaluator.decisions(mended.steps, timed.operated.tally)
        return TimedPlan(
            name, evaluator.space.scheduler, timed.day, decisions, merits, mended.crewed
        )

    def forget_all_but(self, is_wanted: Callable[[CrewedPlan], bool]) -> None:
        """A roster holds a day's worth of objects."""
        for key in [key for key, plan in self.plans.items() if not is_wanted(plan)]:
            del self.plans[key], self._known[key]

    def __iter__(self) -> Iterator[CrewedPlan]:
        return iter(list(self.plans.values()))
