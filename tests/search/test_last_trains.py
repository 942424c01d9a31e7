"""Nobody is left for the night."""

import random
from dataclasses import replace

import numpy as np
import pytest

from tests.builders import (
    at,
    case,
    closure,
    delay,
    network,
    passengers,
    plan,
    service,
    situation,
    train,
)
from tests.editing.changes import change
from tests.random_cases import random_case
from turnout.editing.editor import PlanEditor
from turnout.evaluate import evaluate
from turnout.model.budget import Budget
from turnout.model.situation import Working
from turnout.passengers.last_journeys import can_travel
from turnout.passengers.runs import arrange
from turnout.prepared import journeys_of
from turnout.replanning import present
from turnout.results.explanation import Explainer
from turnout.solve import solve


def branch(people, hour=23, **tables):
    """Its last train is turned at B."""
    trains = [
        train(f"out{h}", f"A {h}:00, B {h}:10-{h}:11, C {h}:21, D {h}:31") for h in (hour - 1, hour)
    ]
    demand = [passengers(people, "A-D", f"{hour}:00")]
    railway = case(network("A-B-C-D"), *trains, demand=demand, **tables)
    shut = closure("B-C", f"{hour - 1}:40", f"{hour + 6}:00")
    return situation(railway, shut, now=f"{hour - 1}:35")


def advice(troubled):
    result = solve(troubled, Budget(evaluations=150))
    return result, result.plan(result.recommended[0].plan)


def kinds(found):
    return {action.kind for action in found.actions}


@pytest.mark.parametrize(("hour", "minutes"), [(23, 540), (9, 60)], ids=["at night", "by day"])
def test_giving_up_costs_far_more_with_no_later_journey(hour, minutes):
    turned = plan(service(f"out{hour}", f"A {hour}:00, B {hour}:10"))
    assert evaluate(branch(3, hour), turned).scores.passenger_minutes == 3 * minutes


def test_a_handful_of_people_get_a_taxi_from_where_their_train_ends():
    troubled = branch(3)
    result, best = advice(troubled)
    [taxis] = (action for action in best.actions if action.kind == "taxi")

    assert (result.hold.figures.stranded, kinds(result.hold)) == (3, set())
    assert (best.figures.stranded, best.figures.by_taxi, best.figures.gave_up) == (0, 3, 0)
    assert taxis.details == ("Have 1 taxi at Station B at 23:11, for 3 people to Station D.",)
    assert "Nobody is left for the night; by holding, 3 would be." in result.recommended[0].reason
    assert evaluate(troubled, best).scores == best.scores
    assert Explainer(troubled).explain(best).total.passenger_minutes == 3 * 60


def test_a_crowd_gets_a_bus():
    _, best = advice(branch(67))
    assert (best.figures.stranded, best.figures.by_taxi, best.figures.bus_trips) == (0, 0, 1)


@pytest.mark.parametrize("taxis", [{"available": 2}, {"longest_km": 15}])
def test_where_nothing_can_get_them_home_the_card_says_so(taxis):
    result, best = advice(branch(9, buses={"available": 0}, taxis=taxis))
    assert best.figures.stranded == 9
    assert "9 people are left for the night" in result.recommended[0].reason


def test_taxis_can_be_forbidden_and_the_card_says_what_they_are_worth():
    troubled = branch(3)
    best, editor = advice(troubled)[1], PlanEditor(troubled)
    [taxis] = (action.id for action in best.actions if action.kind == "taxi")
    without = editor.change(best, change("forbid", action=taxis))
    _, searched_on = advice(replace(troubled, locks=without.locks))

    assert (without.figures.stranded, "taxi" in kinds(without)) == (3, False)
    assert "3 more people are left for the night" in editor.leave_out(best, taxis).text
    assert (searched_on.figures.stranded, kinds(searched_on) & {"taxi", "bus"}) == (0, {"bus"})


def test_taxis_that_have_been_called_are_not_called_again():
    troubled = branch(3)
    working = Working(advice(troubled)[1], troubled.now)
    later = replace(troubled.disruption, now=at("23:05"))
    result, best = advice(present(troubled.case, later, working=working))

    assert [action.given for action in best.actions if action.kind == "taxi"] == [True]
    assert (best.scores.decisions, result.hold.figures.stranded) == (0, 0)


@pytest.mark.parametrize(("hour", "is_held"), [(23, True), (9, False)])
def test_a_last_connection_waits_for_longer_than_any_other_may(hour, is_held):
    trains = (
        train("main", f"A {hour}:00, B {hour}:10, C {hour}:20"),
        train("last", f"B {hour}:15, P {hour}:25, Q {hour}:35", "P"),
    )
    railway = case(network("A-B-C", "B-P-Q"), *trains, demand=[passengers(30, "A-Q", f"{hour}:00")])
    _, best = advice(situation(railway, delay("main", 0, 20), now=f"{hour - 1}:58"))
    holds = [step.time for action in best.actions for step in action.steps if step.do == "hold"]

    assert holds == [at(f"{hour}:34")] * is_held
    assert best.figures.stranded == best.figures.by_taxi == 0


def reached(railway, origin, time):
    """The stations, by plain repetition."""
    settings, arrivals = railway.settings.passengers, {}
    ready = {origin: time}
    for _ in railway.trains:
        for each in railway.trains:
            is_aboard = False
            for number, call in enumerate(each.calls):
                if is_aboard and call.stops and (call.drop_off or number == len(each.calls) - 1):
                    arrivals[call.station] = min(call.arrival, arrivals.get(call.station, 10**9))
                is_aboard |= (
                    call.stops and call.pickup and call.departure >= ready.get(call.station, 10**9)
                )
        for code, arrival in arrivals.items():
            own = railway.network.station[code].min_transfer_seconds
            onward = [(code, 60 * settings.min_transfer_minutes if own is None else own)]
            walks = (w for w in railway.network.ways_on_foot if code in (w.a, w.b))
            onward += [(w.a if w.b == code else w.b, w.seconds) for w in walks]
            for other, seconds in onward:
                ready[other] = min(arrival + seconds, ready.get(other, 10**9))
    return arrivals.keys()


@pytest.mark.parametrize("seed", range(12))
def test_who_has_a_later_journey_is_as_a_plain_search_finds(seed):
    railway, dice = random_case(seed, passengers=40), random.Random(seed)
    journeys, codes = journeys_of(railway), list(railway.network.station)
    crowd = journeys.crowd(journeys.passengers, journeys.legs)
    after = crowd.passengers["wish"] + [dice.randrange(7200) for _ in crowd.passengers]
    runs = arrange(journeys.index.railway.published, journeys.terms, crowd)

    assert can_travel(runs, crowd.goals, crowd.passengers, after.astype(np.int32)).tolist() == [
        codes[own["goal"]] in reached(railway, codes[own["origin"]], time)
        for own, time in zip(journeys.passengers, after, strict=True)
    ]
