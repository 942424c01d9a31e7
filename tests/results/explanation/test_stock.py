"""The platforms that turns hold, and where units end the day."""

from collections import Counter

from tests.builders import at, case, closure, network, plan, service, situation, train
from tests.random_cases import random_situation
from turnout.model.budget import Budget
from turnout.model.movement import movements
from turnout.model.plan import Plan
from turnout.results.explanation import Explainer
from turnout.solve import solve
from turnout.troubles.failure import Failure

RAILWAY = case(
    network("A-B-C", B={"platforms": 3}),
    train("up1", "A 07:00, B 07:10, C 07:20"),
    train("up2", "A 07:10, B 07:20, C 07:30"),
    train("up3", "A 07:30, B 07:40, C 07:50"),
    train("down1", "C 07:20, B 07:30, A 07:40"),
    train("down2", "C 07:35, B 07:45, A 07:55"),
)
TURNED = plan(
    service("up1", "A 07:00, B 07:10", forms="down1/B"),
    service("up2", "A 07:10, B 07:20"),
    service("up3", "A 07:30, B 07:40"),
    service("down1", "B 07:30, A 07:40"),
    service("down2", "B 07:45, A 07:55"),
)


def explained(now=None):
    return Explainer(situation(RAILWAY, closure("B-C", "07:00", "08:00"), now=now)).explain(TURNED)


def test_a_unit_holds_its_platform_until_what_it_forms_leaves_or_for_good():
    [station] = explained().turning
    assert (station.station, station.most_at_once, station.platforms) == ("B", 2, 3)
    assert [(t.arrival, t.departure, t.forms, t.place) for t in station.turns] == [
        (at("07:10"), at("07:30"), "down1/B", 1),
        (at("07:20"), at("07:45"), "down2/B", 2),
        (at("07:40"), None, None, 1),
    ]
    assert [(each.station, each.change) for each in explained().units] == [("B", 1), ("C", -1)]


def test_a_turn_that_is_over_is_left_out():
    [station] = explained(now="07:35").turning
    assert [turn.service for turn in station.turns] == ["up2/A", "up3/A"]


def test_a_failed_train_holds_its_platform_until_it_is_taken_away_and_its_unit_is_lost():
    failed = Failure(("B",), at("07:10"), at("07:50"), train="up1", position=1)
    ended = plan(service("up1", "A 07:00, B 07:10", fails=True))
    why = Explainer(situation(RAILWAY, failed)).explain(ended)
    [turn] = why.turning[0].turns
    assert (turn.has_failed, turn.forms, turn.departure) == (True, None, at("07:50"))
    assert [(each.station, each.change) for each in why.units] == [("C", -1)]


def test_units_end_where_the_plan_s_trains_take_them():
    def balance(blocked, day):
        found = Counter()
        for each in movements(blocked.case, day):
            if each.kind != "bus":
                found[each.visits[0].station, each.unit_type] -= 1
                found[each.visits[-1].station, each.unit_type] += 1
        return found

    moved = 0
    for seed in range(14):
        blocked = random_situation(seed, passengers=20)
        for each in solve(blocked, Budget(evaluations=15)).plans[:3]:
            expected = balance(blocked, each)
            expected.subtract(balance(blocked, Plan()))
            units = Explainer(blocked).explain(each).units
            found = {(row.station, row.unit_type): row.change for row in units}
            assert found == {pool: change for pool, change in expected.items() if change}, seed
            moved += len(units)
    assert moved > 5
