"""The assignment against a compiled Dijkstra per passenger, on Vaud's days known in advance.

python -m benchmarks.assignment
"""

from collections.abc import Callable
from functools import partial

from benchmarks.dijkstra import assign_by_dijkstra
from benchmarks.examples import vaud
from benchmarks.measurements import seconds
from benchmarks.tuned_dijkstra import assign_by_tuned_dijkstra
from turnout.arrays.day import Day
from turnout.compiled import Array
from turnout.model.budget import Budget
from turnout.passengers.assign import assign
from turnout.passengers.runs import arrange
from turnout.prepared import journeys_of
from turnout.scores.scorer import Scorer
from turnout.search.searches import Searches


def by_labels(scorer: Scorer, day: Day) -> Array:
    published = scorer.journeys.index.railway.published.calls
    return assign(day, scorer.journeys.terms, scorer.crowd, published, 0).costs


def per_passenger(method: Callable[..., Array], scorer: Scorer, day: Day) -> Array:
    terms, crowd = scorer.journeys.terms, scorer.crowd
    return method(arrange(day, terms, crowd), terms, crowd.passengers, crowd.goals)


def main() -> None:
    print("| Day | Ours, ms | Dijkstra's time over ours | Tuned Dijkstra's | Totals differ by |")
    print("|---|--:|--:|--:|--:|")
    days = {}
    for name, situation in vaud().items():
        if situation.now is None:
            scorer = Scorer(situation, journeys_of(situation.case))
            days["published"] = scorer, scorer.journeys.index.railway.published
            days[f"{name}, rule of thumb"] = scorer, Searches(scorer, Budget()).baselines()[1].day
    for name, arguments in days.items():
        ours = partial(by_labels, *arguments)
        plain = partial(per_passenger, assign_by_dijkstra, *arguments)
        tuned = partial(per_passenger, assign_by_tuned_dijkstra, *arguments)
        fast = seconds(ours, 300)
        ratios = (f"{seconds(other, 15) / fast:.0f}" for other in (plain, tuned))
        off = max(abs(ours().sum() / other().sum() - 1) for other in (plain, tuned))
        print(f"| {name} | {1000 * fast:.2f} | {' | '.join(ratios)} | {off:.2%} |")


if __name__ == "__main__":
    main()
