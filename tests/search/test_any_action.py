"""Every action is open to every trouble. Each railway makes one of them clearly the best."""

from tests.builders import at, case, closure, delay, network, passengers, situation, train
from tests.editing.changes import balanced, change, changed
from turnout.model.situation import Working
from turnout.replanning import present
from turnout.troubles.disruption import Disruption


def kinds(plan):
    return {action.kind for action in plan.actions if not action.given}


def test_after_a_closure_a_full_train_skips_an_unused_stop_to_make_its_connection():
    railway = case(
        network("A-B-C-D"),
        train("feeder", "A 07:00, B 07:10-07:11, C 07:21"),
        train("onward", "C 07:34, D 07:44", line="M", fixed=True),
        train("later", "C 08:20, D 08:30", line="M", fixed=True),
        demand=[passengers(300, "A-D", "07:00")],
        buses={"available": 0},
    )
    plan = balanced(situation(railway, closure("A-B", "06:55", "07:10"), now="06:55"), 200)
    assert [(action.kind, action.stations) for action in plan.actions] == [("skip", ("B",))]


def test_buses_stand_in_for_a_train_that_is_very_late():
    railway = case(
        network("A-B"),
        train("only", "A 07:00, B 07:10"),
        demand=[passengers(80, "A-B", "07:00")],
        buses={"lead_minutes": 10},
    )
    late = situation(railway, delay("only", 0, 90), now="06:45")
    plan = balanced(late, 200)
    assert "bus" in kinds(plan)
    assert plan.scores.passenger_minutes < changed(late).scores.passenger_minutes / 2


def test_a_train_is_diverted_round_one_that_stands_in_its_way_for_long():
    railway = case(
        network("A-B-C-D", "A-X-C", B={"platforms": 1}),
        train("stuck", "A 06:50, B 07:00-07:01, C 07:11", fixed=True),
        train("behind", "A 07:10, B 07:20-07:21, C 07:31-07:32, D 07:42"),
        demand=[passengers(300, "A-D", "07:10")],
        buses={"available": 0},
    )
    plan = balanced(situation(railway, delay("stuck", 1, 60), now="07:00"), 200)
    assert [(action.kind, action.trains) for action in plan.actions] == [("divert", ("behind",))]


def test_a_hold_is_withdrawn_once_the_delay_that_it_was_for_has_gone():
    railway = case(
        network("A-B", "B-C"),
        train("feeder", "A 07:00, B 07:10"),
        train("onward", "B 07:15, C 07:25", line="M"),
        demand=[passengers(300, "A-C", "07:00")],
    )
    late = situation(railway, delay("feeder", 0, 10), now="06:40")
    held = changed(late, change("hold", train="onward", call=0, minutes=9))
    on_time = Disruption.of(delay("feeder", 0, 0), now=at("06:50"))
    plan = balanced(present(railway, on_time, working=Working(held, late.start)), 100)
    assert (kinds(plan), plan.services, plan.scores.passenger_minutes) == ({"withdraw"}, (), 0)
