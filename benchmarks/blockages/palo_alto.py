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
from turnout.engines.blockage.draft import Cut, Draft, nearest_cut
from turnout.engines.blockage.engine import Engine
from turnout.engines.blockage.scene import Scene
from turnout.model.budget import Budget
from turnout.prepared import journeys_of
from turnout.schedule.orders import HOLD, Order
from turnout.scores.scorer import Scorer

_NEAR = 1.1
_HOLD_MINUTES = 1, 2, 3, 5, 8, 12, 20, 30, 45


def one_more(scene: Scene, draft: Draft) -> Iterator[Draft]:
    has_run = scene.scheduler.ground.timing["slot"] >= 0
    for call in np.flatnonzero(scene.is_in_window & has_run).tolist():
        yield replace(draft, cuts=draft.cuts | {Cut(call, call + 1)})
        for minutes in _HOLD_MINUTES:
            yield draft.plus(Order(HOLD, call, time=scene.options.departures[call] + 60 * minutes))


def main() -> None:
    situation = instance("palo-alto")
    (task,) = Engine(Scorer(situation, journeys_of(situation.case)), Budget()).tasks
    trials, scene, rule = task.trials, task.trials.scene, task.by_thumb
    near, seen = [], set()

    def note(draft: Draft) -> None:
        orders = scene.orders(draft)
        timed = orders.tobytes() not in seen and trials.time(orders)
        if timed and timed.merits.deviation <= _NEAR * rule.merits.deviation:
            near.append(trials.seat("", draft, orders, timed))
        seen.add(orders.tobytes())

    for cuts in product(*((None, nearest_cut(crossing)) for crossing in scene.hit)):
        note(replace(task.hold.draft, cuts=frozenset(filter(None, cuts))))
    for trial in near.copy():
        for draft in one_more(scene, trial.draft):
            note(draft)
    better = [t.merits for t in near if t.merits.passenger_minutes < rule.merits.passenger_minutes]
    nearest = min(better, key=lambda merits: merits.deviation)
    print(f"Of {len(seen):,} plans, the least deviation is {min(t.merits[2] for t in near):,.0f}.")
    print(f"The rule of thumb has {rule.merits.objectives}.")
    print(f"Of those that are better for passengers, the nearest has {nearest.objectives}.")


if __name__ == "__main__":
    main()
