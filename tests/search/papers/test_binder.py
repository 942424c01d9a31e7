"""The papers' searches."""

import subprocess
import sys
from dataclasses import replace
from functools import partial
from itertools import chain
from random import Random

import numpy as np
import pytest

from tests.builders import at, example
from tests.random_cases import random_situation
from tests.search.soundness import assert_sound
from turnout.model.budget import Budget
from turnout.prepared import journeys_of
from turnout.scores.scorer import Scorer
from turnout.search.papers.binder import method_2017, method_2021
from turnout.search.papers.binder.cooling import Adaptive, Linear, chance
from turnout.search.papers.binder.draws import Draws
from turnout.search.papers.binder.loop import Parameters
from turnout.search.papers.binder.roulette import Roulette
from turnout.search.papers.binder.timetable import Timetable, can_give_way
from turnout.search.proposers.patterns import Patterns
from turnout.search.searches import Searches
from turnout.solve import solve

SHORT = Parameters(Linear(warm_up=20, levels=10, per_level=20), return_factor=0.99)


def searches(situation, budget, strategy=None):
    return Searches(Scorer(situation, journeys_of(situation.case)), budget, strategy and [strategy])


def published_timetable(situation):
    hold = searches(situation, Budget()).task.hold
    return Timetable(hold.space, hold.draft, can_give_way(hold.space))


def stops(timetable, train):
    space, day = timetable.space, timetable.day
    own = day.services[day.services["train"] == space.index.train.get(train, -1)]
    rows = chain.from_iterable(range(each["first"], each["last"] + 1) for each in own)
    return {space.codes[day.calls["station"][r]]: day.calls["departure"][r] for r in rows}


def repaired(disruption, label):
    timetable = published_timetable(example("vaud", disruption))
    draws = Draws(timetable.space, Random(1), range(300, 1801, 300))
    draft = draws.restoring()[label](timetable)
    return draft and timetable.of(draft)


@pytest.mark.parametrize("strategy", ["binder-2021", "binder-2017"])
@pytest.mark.parametrize("seed", range(15))
def test_any_railway_gets_a_sound_result_and_no_plan_is_withheld(strategy, seed, caplog):
    troubled = random_situation(seed)
    evaluations = 600 if strategy == "binder-2021" else 80
    budget = Budget(evaluations=evaluations, strategy=strategy)
    assert_sound(troubled, solve(troubled, budget))
    assert not caplog.records


def test_the_published_timetable_is_infeasible_for_each_train_that_meets_the_closure():
    timetable = published_timetable(example("vaud", "mon-vev"))
    leaving = [timetable.departure(conflict.place.row) for conflict in timetable.conflicts]
    # The paper's three, and one that would still be on the section when it closes.
    assert leaving == [at(time) for time in ("05:29", "05:55", "06:21", "06:29")]
    assert {conflict.reopening for conflict in timetable.conflicts} == {at("06:30")}


def test_each_repair_changes_the_first_infeasible_train_in_its_own_way():
    train = "S2-VIL-0523"
    usual = stops(published_timetable(example("vaud", "mon-vev")), train)
    assert stops(repaired("mon-vev", "CC"), train) == {}
    assert list(stops(repaired("mon-vev", "PC"), train)) == ["VIL", "MON"]
    # No delay of the set gets it past the closure, so it is given the longest.
    assert stops(repaired("mon-vev", "CD"), train)["VIL"] == usual["VIL"] + 1800
    held = stops(repaired("mon-vev", "PD"), train)
    assert (held["VIL"], held["MON"]) == (usual["VIL"], usual["MON"] + 1800)
    assert stops(repaired("mon-vev", "TA"), None)["MON"] == at("05:38")
    assert [repaired("mon-vev", label) for label in ("CA", "PA", "RR")] == [None] * 3


def test_there_are_35_operators_and_a_run_uses_each():
    search = partial(method_2021.Method2021, parameters=Parameters(Linear(100, 10, 60), 0.99))
    found = searches(example("tiny", "b-c"), Budget(), search)
    (own,) = found.each
    while not own.is_exhausted:
        own.step()
    counts = found.statistics()
    assert len(counts) == 35
    assert sum(n.tried for name, n in counts.items() if "inf" not in name) == 100 + 11 * 60 - 1
    assert counts["CC_inf"].improved > counts["CA_inf"].improved
    assert own.proposers[0].runs == 1


def test_with_a_budget_runs_follow_one_another_and_merge():
    search = partial(method_2017.Method2017, parameters=SHORT)
    (own,) = searches(example("tiny", "b-c"), Budget(evaluations=700), search).each
    while own.evaluations < 700:
        own.step()
    (loop,) = own.proposers
    assert loop.runs >= 3
    assert {name for name in loop.statistics() if "inf" not in name} == {*method_2017.OPERATORS}


def test_the_chance_of_a_plan_one_deviation_worse_falls_in_equal_steps():
    cooling = Linear(warm_up=2, levels=2, per_level=1, first_chance=0.9, last_chance=0.1)
    heats = list(cooling.temperatures([(0, 0, 0), (2, 20, 200)]))
    chances = [chance((0, 0, 0), (0, 10, -50), heat) for heat in heats]
    assert chances == pytest.approx([1, 1, 0.9, 0.5, 0.1])
    assert chance((0, 0, 0), (1, 10, 0), heats[3]) == pytest.approx(0.25)


def test_2017_cools_after_so_many_acceptances_and_by_half_at_most():
    accepted, heats = [(0, 0, 0), (2, 2, 2)], []
    for heat in Adaptive(warm_up=0, per_level=5, last_share=0.2).temperatures(accepted):
        heats.append(heat)
        accepted.append((1, 1, 1))
    assert np.array(heats)[:, 0].tolist() == [1, 1, 0.5, 0.5, 0.25, 0.25]


def test_a_weight_follows_its_mean_reward_but_stays_above_the_least():
    roulette = Roulette("abc", Random(1))
    for _ in range(2):
        for name, score in ("a", 10), ("a", 0), ("b", 0):
            roulette.reward(name, score)
        roulette.end_segment()
    assert roulette.weights == {"a": 4, "b": 0.3, "c": 1}


def test_nothing_loads_the_papers_searches_unasked():
    code = "import sys, turnout.solve; sys.exit(any('binder' in name for name in sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_a_run_can_start_from_the_plans_that_are_known():
    def front(proposers):
        closed = example("vaud", "mon-vev")
        found = Searches(Scorer(closed, journeys_of(closed.case)), Budget(), proposers)
        while not found.each[0].is_exhausted:
            found.each[0].step()
        return found.front()

    few = replace(SHORT, cooling=Linear(2, 2, 5), repairs_each=0, from_known_plans=True)
    starts = front([Patterns])
    known = {plan.steps.tobytes() for plan in starts}
    after = front([Patterns, partial(method_2021.Method2021, parameters=few)])
    new = [plan for plan in after if plan.steps.tobytes() not in known]
    # The paper's own moves leave the terms on which trains get units as they find them.
    terms = {plan.draft.terms for plan in new}
    assert terms - {searches(example("vaud", "mon-vev"), Budget()).task.hold.draft.terms}
    assert terms <= {plan.draft.terms for plan in starts}
