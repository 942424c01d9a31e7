"""How many whole plans one core times and scores in a second, on Vaud.

The plans are those on a search's front. The search itself also has to make each plan.

    python -m benchmarks.plans
"""

from functools import partial
from time import process_time

from benchmarks.examples import vaud
from benchmarks.measurements import seconds
from turnout.model.budget import Budget
from turnout.prepared import journeys_of
from turnout.scores.scorer import Scorer
from turnout.search.evaluation import Evaluator
from turnout.search.loop import Search
from turnout.search.searches import Searches
from turnout.warming import warm_up

_EVALUATIONS = 3000


def score_front(search: Search, evaluator: Evaluator, exact: Scorer) -> None:
    scheduler, scorer = evaluator.space.scheduler, exact
    for candidate in search.all_findings.front.items:
        day = scheduler.run(candidate.steps)
        assert day is not None
        scorer.score(day)


def main() -> None:
    warm_up()
    print("| Disruption | Timed and scored in full | Tried by the search |\n|---|--:|--:|")
    for name, situation in vaud().items():
        exact = Scorer(situation, journeys_of(situation.case))
        searches = Searches(exact, Budget())
        (search,) = searches.each
        before = process_time()
        while search.evaluations < _EVALUATIONS:
            search.step()
        tried = _EVALUATIONS / (process_time() - before)
        scored = len(search.all_findings.front.items) / seconds(
            partial(score_front, search, searches.task.evaluator, exact), 5
        )
        print(f"| {name} | {scored:,.0f} | {tried:,.0f} |")


if __name__ == "__main__":
    main()
