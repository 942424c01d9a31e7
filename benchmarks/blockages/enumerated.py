"""The default's front against the whole one, on cases small enough to enumerate.

Each is the tiny line with four trains, another closure and another demand. The plans are all ways
to cut the trains, on each of six terms for their units, with no bus or with one.

    python -m benchmarks.blockages.enumerated
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import compress, product
from random import Random

import numpy as np

from benchmarks.examples import VAUD
from benchmarks.measurements import table
from turnout.arrays.day import BUS
from turnout.compiled import Array
from turnout.formats.cases import read_case
from turnout.model.budget import Budget
from turnout.model.situation import Situation
from turnout.prepared import journeys_of
from turnout.resources.terms import ANY, TURNED
from turnout.schedule.steps import ADD, StepRow
from turnout.scores.scorer import Scorer
from turnout.search.draft import Cut, Draft
from turnout.search.searches import Searches
from turnout.search.task import Findings, Task
from turnout.troubles.closure import Closure
from turnout.troubles.disruption import Disruption

_TRAINS = "A0730", "A0800", "D0745", "D0815"
_EVALUATIONS = 10_000


def small(seed: int, buses: int) -> Situation:
    dice, tiny = Random(seed), read_case(VAUD.parent / "tiny")
    few = tiny.settings.buses.model_copy(update={"available": buses})
    case = replace(
        tiny,
        settings=tiny.settings.model_copy(update={"buses": few}),
        trains=tuple(replace(tiny.train[name], next=None) for name in _TRAINS),
        demand=tuple(replace(row, passengers=dice.randint(10, 80)) for row in tiny.demand),
    )
    start = 7 * 3600 + 60 * dice.randrange(25, 45, 5)
    closure = Closure(("B", "C"), start, start + 60 * dice.randrange(40, 70, 5))
    return Situation(case, Disruption((closure,)))


def drafts(task: Task) -> Iterator[Draft]:
    space, terms = task.evaluator.space, task.hold.draft.terms
    runs = [Cut(run, run + 1) for run in np.flatnonzero(space.scheduler.arrays.timing["slot"] >= 0)]
    buses: list[tuple[StepRow, ...]] = [()]
    if space.rules.buses:
        (closure,) = space.restrictions
        routes = map(space.scheduler.routes.number, (closure.stations, closure.stations[::-1]))
        trips = product(routes, range(closure.start, closure.end, 900))
        buses += [(StepRow(ADD, time=time, route=route, service=BUS),) for route, time in trips]
    for source, patience in product((TURNED, ANY), (0, 600, space.max_delay)):
        own = terms._replace(source=source, patience=patience)
        for is_cut, bus in product(product((False, True), repeat=len(runs)), buses):
            yield Draft(own, frozenset(compress(runs, is_cut)), bus)


def compare(situation: Situation, evaluations: int) -> tuple[int, Array]:
    """How many plans there are, and which of their front the default has matched or beaten."""
    searches = Searches(
        Scorer(situation, journeys_of(situation.case)), Budget(evaluations=evaluations)
    )
    task, (search,) = searches.task, searches.each
    whole, seen = Findings(task), set()
    for draft in drafts(task):
        orders = task.evaluator.space.steps(draft)
        if orders.tobytes() not in seen and (candidate := task.evaluator.run("", draft, orders)):
            whole.note(candidate)
        seen.add(orders.tobytes())
    while search.evaluations < evaluations and not search.is_exhausted:
        search.step()
    found, wanted = search.all_findings.front.points.T, whole.front.points.T
    return len(seen), (found[:, None] <= wanted).all(axis=2).any(axis=0)


def main() -> None:
    found = {seed: compare(small(seed, buses=1), _EVALUATIONS) for seed in range(1, 6)}
    table(
        ("Case", "Plans", "On the front", "Matched or beaten"),
        (map("{:,}".format, (n, plans, len(own), own.sum())) for n, (plans, own) in found.items()),
    )


if __name__ == "__main__":
    main()
