"""Whether any plan for Caltrain's closure beats the rule of thumb with no more deviation.

It tries every choice between turning and waiting for the trains that are hit. To each plan within
a tenth of the rule's deviation it then adds every single hold, and every single further cut.

    python -m benchmarks.blockages.palo_alto
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from benchmarks.blockages.instances import instance
from turnout.model.budget import Budget
from turnout.prepared import journeys_of
from turnout.schedule.steps import HOLD, StepRow
from turnout.scores.scorer import Scorer
from turnout.search.draft import Cut, Draft, nearest_cut
from turnout.search.searches import Searches
from turnout.search.space import SearchSpace

_NEAR = 1.1
_HOLD_MINUTES = 1, 2, 3, 5, 8, 12, 20, 30, 45


def one_more(space: SearchSpace, draft: Draft) -> Iterator[Draft]:
    has_run = space.scheduler.arrays.timing["slot"] >= 0
    for call in np.flatnonzero(space.is_in_window & has_run).tolist():
        yield replace(draft, cuts=draft.cuts | {Cut(call, call + 1)})
        for minutes in _HOLD_MINUTES:
            yield draft.plus(
                StepRow(HOLD, call, time=space.options.departures[call] + 60 * minutes)
            )


def main() -> None:
    situation = instance("palo-alto")
    task = Searches(Scorer(situation, journeys_of(situation.case)), Budget()).task
    evaluator, space, rule = task.evaluator, task.evaluator.space, task.by_thumb
    near, seen = [], set()

    def note(draft: Draft) -> None:
        orders = space.steps(draft)
        timed = orders.tobytes() not in seen and evaluator.time(orders)
        if timed and timed.merits.deviation <= _NEAR * rule.merits.deviation:
            near.append(evaluator.seat("", draft, orders, timed))
        seen.add(orders.tobytes())

    for cuts in product(*((None, nearest_cut(crossing)) for crossing in space.hit)):
        note(replace(task.hold.draft, cuts=frozenset(filter(None, cuts))))
    for candidate in near.copy():
        for draft in one_more(space, candidate.draft):
            note(draft)
    better = [t.merits for t in near if t.merits.passenger_minutes < rule.merits.passenger_minutes]
    nearest = min(better, key=lambda merits: merits.deviation)
    print(f"Of {len(seen):,} plans, the least deviation is {min(t.merits[2] for t in near):,.0f}.")
    print(f"The rule of thumb has {rule.merits.objectives}.")
    print(f"Of those that are better for passengers, the nearest has {nearest.objectives}.")


if __name__ == "__main__":
    main()
