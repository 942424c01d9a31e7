"""On a large network, the search keeps to the lines that a closure reaches."""

from dataclasses import replace

import pytest

from benchmarks.blockages.scaling import more_network
from tests.builders import case, closure, example, network, situation, train
from tests.editing.changes import balanced, breaches
from tests.search.soundness import assert_sound
from turnout.evaluate import evaluate
from turnout.model.budget import Budget
from turnout.model.locks import Locks
from turnout.model.situation import Situation, Working
from turnout.prepared import journeys_of
from turnout.replanning import present
from turnout.results.other_ends import OtherEnds
from turnout.scores.scorer import Scorer
from turnout.search.searches import Searches
from turnout.solve import solve
from turnout.troubles.disruption import Disruption


def test_what_is_found_nearby_holds_on_the_whole_network(caplog):
    blocked = example("vaud", "lau-ren-sudden")
    large = more_network(blocked.case)
    # In this order, no train or line keeps its number.
    blocked = replace(blocked, case=replace(large, trains=large.trains[::-1]))
    exact = Scorer(blocked, journeys_of(blocked.case))
    searches = Searches(exact, Budget())
    (search,), task = searches.each, searches.task
    assert len(task.evaluator.space.index.train) < len(large.trains) / 5
    while search.evaluations < 250:
        search.step()
    assert any(candidate.steps["line"].max() >= 0 for candidate in searches.front())
    for candidate in searches.front()[::4]:
        scored = exact.score(searches.in_whole(candidate).day)
        assert scored.operated.cost == candidate.merits.cost
        assert scored.passenger_minutes == pytest.approx(
            candidate.merits.passenger_minutes, rel=0.1
        )
    assert_sound(blocked, solve(blocked, Budget(evaluations=10)))
    assert not caplog.records


def test_so_it_does_under_a_working_plan_and_with_locks(caplog):
    blocked = example("vaud", "lau-ren-sudden")
    blocked = replace(blocked, case=more_network(blocked.case))
    plan, (closed,) = balanced(blocked, 60), blocked.disruption.closures
    longer = Disruption.of(replace(closed, end=closed.end + 1800), now=blocked.now + 900)
    again = present(blocked.case, longer, working=Working(plan, blocked.start))
    locks = Locks(steps=plan.actions[0].steps)
    for later in again, replace(blocked, locks=locks, own_plan=plan.actions):
        task = Searches(Scorer(later, journeys_of(later.case)), Budget()).task
        assert len(task.evaluator.space.index.train) < len(later.case.trains) / 5
        for found in solve(later, Budget(evaluations=40)).plans:
            assert evaluate(later, found).violations == ()
            assert not breaches(later.case, later.locks, found)
    assert not caplog.records


def test_trains_that_run_joined_get_their_orders_together():
    halves = (train(a, "A 07:00, B 07:10, C 07:20", joined=b) for a, b in ("xy", "yx"))
    blocked = situation(case(network("A-B-C"), *halves), closure("B-C", "07:00", "09:00"))
    plans = solve(blocked, Budget(evaluations=50)).plans
    assert {frozenset(a.trains) for p in plans for a in p.actions if a.trains} == {frozenset("xy")}


def test_another_end_is_tried_nearby_and_costs_what_it_does_on_the_small_network():
    blocked = example("vaud", "lau-ren-sudden")
    (closed,) = blocked.disruption.closures
    uncertain = Disruption.of(replace(closed, latest_end=closed.end + 1800), now=blocked.now)
    small, large = (
        OtherEnds(scorer, searches.vicinity, lambda: None).overrun(
            solve(scorer.situation, Budget(evaluations=1)).rule_of_thumb
        )
        for own in (blocked.case, more_network(blocked.case))
        for scorer in [Scorer(Situation(own, uncertain), journeys_of(own))]
        for searches in [Searches(scorer, Budget())]
    )
    assert large.passenger_minutes == pytest.approx(small.passenger_minutes, rel=0.15)
