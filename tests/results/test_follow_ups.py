"""What a sheet has beside the plan's actions: holds, changes of unit, and running through."""

from tests.builders import case, closure, delay, failure, network, no_stop, situation, train
from tests.editing.changes import change, changed
from turnout.results.explanation.stock import turning


def texts(plan):
    return [each.text for follow_up in plan.follow_ups for each in follow_up.instructions]


def test_a_train_that_takes_another_s_unit_because_its_own_is_late_is_on_the_sheet():
    railway = case(
        network("A-B", "C-B"),
        train("late", "A 07:00, B 07:10", next="first"),
        train("punctual", "C 07:02, B 07:12", next="second"),
        train("first", "B 07:20, A 07:30"),
        train("second", "B 07:50, C 08:00"),
    )
    assert texts(changed(situation(railway, delay("late", 0, 20), now="06:55"))) == [
        "Work the 07:20 L at Station B with the unit of the 07:02 L from Station C",
        "Work the 07:50 L at Station B with the unit of the 07:00 L from Station A",
    ]


def test_a_train_that_must_be_kept_back_for_a_late_one_is_held():
    railway = case(
        network("A-B-C", B={"platforms": 1}),
        train("late", "A 07:00, B 07:10-07:11, C 07:21"),
        train("behind", "A 07:10, B 07:20-07:21, C 07:31"),
    )
    (hold,) = changed(situation(railway, delay("late", 1, 30), now="07:05")).holds
    assert hold.text.startswith("Hold the 07:10 L at Station A from 07:10 until 07:3")


def test_staff_are_told_of_each_train_at_a_station_where_none_may_stop():
    railway = case(
        network("A-B-C-D"),
        train("through", "B 07:00, C 07:10, D 07:20"),
        train("ending", "A 07:00, B 07:10, C 07:20"),
        train("starting", "C 07:30, D 07:40"),
    )
    plan = changed(situation(railway, no_stop("C", "07:00", "08:00")))
    assert texts(plan) == [
        "Run the 07:00 L from Station B through Station C without stopping",
        "Run the 07:00 L from Station A into Station C without passengers. "
        "Set them down at Station B",
        "Send the 07:30 L from Station C out of Station C without passengers",
    ]


def test_the_rest_of_a_failed_train_s_run_is_cancelled():
    only = train("only", "A 07:00, B 07:10-07:11, C 07:21")
    failed = situation(case(network("A-B-C"), only), failure(only, "B", "07:10", "07:30"))
    assert texts(changed(failed)) == [
        "End the 07:00 L from Station A at Station B, as its unit has failed. "
        "Cancel the 07:00 L from Station A between Station B and Station C"
    ]


def test_a_dispatcher_s_hold_is_listed_once():
    railway = case(network("A-B-C-D"), train("up", "A 07:00, B 07:10, C 07:20, D 07:30"))
    blocked = situation(railway, closure("C-D", "06:50", "07:25"), now="06:50")
    plan = changed(blocked, change("hold", train="up", call=1, minutes=10))
    assert [action.kind for action in plan.actions] == ["hold"]
    assert [wait.stations for wait in plan.waits] == [("B",)] and plan.holds == []


def test_an_order_and_why_agree_on_what_becomes_of_a_unit():
    railway = case(
        network("A-B-C"),
        train("up", "A 07:00, B 07:10, C 07:20"),
        train("later", "B 08:00, C 08:10", line="M"),
    )
    blocked = situation(railway, closure("B-C", "07:00", "07:50"), now="06:50")
    plan = changed(blocked, change("turn", train="up", call=1))
    (turn,) = turning(blocked, plan)[0].turns
    assert turn.forms_name == "the 08:00 M from Station B"
    assert f"Keep its unit for {turn.forms_name}." in plan.actions[0].text
