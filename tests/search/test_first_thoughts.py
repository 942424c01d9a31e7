"""What a control room does at a closure before it thinks any further."""

from tests.builders import at, case, closure, delay, example, network, passengers, situation, train
from turnout.model.budget import Budget
from turnout.solve import solve


def advice(troubled, evaluations):
    result = solve(troubled, Budget(evaluations=evaluations))
    return result.plan(result.recommended[0].plan)


def test_all_trains_that_can_go_round_do_so_even_after_a_short_search():
    trains = (
        train(f"{name}{h}", ", ".join(f"{s} {h}:{m + 8 * n:02}" for n, s in enumerate(way)))
        for h in range(10, 14)
        for name, way, m in (("up", "ABCD", 0), ("down", "DCBA", 30))
    )
    demand = [passengers(400, way, "10:00", "13:00") for way in ("A-D", "D-A")]
    railway = case(network("A-B-C-D", "B-X-C", minutes=6), *trains, demand=demand)
    best = advice(situation(railway, closure("B-C", "09:50", "14:00"), now="09:50"), 12)

    assert [(action.kind, len(action.trains)) for action in best.actions] == [("divert", 4)] * 2


def test_a_train_whose_unit_is_beyond_the_closure_is_cancelled_with_that_reason():
    railway = case(
        network("A-B-C-D"),
        train("in", "D 07:00, C 07:10, B 07:20, A 07:30", next="out"),
        train("out", "A 07:45, B 07:55"),
        demand=[passengers(20, "A-B", "07:45")],
        buses={"available": 0},
    )
    best = advice(situation(railway, closure("B-C", "06:50", "12:00"), now="06:50"), 100)

    assert any(a.text.endswith("from Station A, for want of a unit") for a in best.actions)


def test_a_delay_at_the_origin_is_not_dodged_by_running_the_same_train_as_an_extra():
    vaud = example("vaud").case
    best = advice(situation(vaud, delay("S3-VIL-0651", 0, 25), now="06:45"), 400)

    added = (each.calls[0] for each in best.services if each.train is None)
    assert all(call.departure >= at("07:16") for call in added if call.station == "VIL")
