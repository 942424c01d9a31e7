"""Each kind of action, on a railway where it is the obvious thing to do."""

from dataclasses import replace

from tests.builders import at, case, delay, example, network, passengers, situation, train
from tests.replanning.working_plans import later
from tests.search.beam.delays import simulator_of, with_settings
from turnout.model.budget import Budget
from turnout.model.movement import movements
from turnout.solve import solve


def front(situation):
    return solve(situation, Budget(evaluations=10**6, strategy="enumerate")).plans


def texts(situation):
    return [action.text for plan in front(situation) for action in plan.actions]


def test_a_train_waits_for_a_connection():
    railway = case(
        network("A-B", "B-C"),
        train("feeder", "A 07:00, B 07:10"),
        train("onward", "B 07:15, C 07:25", line="M"),
        train("later", "B 08:15, C 08:25", line="M"),
        demand=[passengers(100, "A-C", "07:00")],
    )
    (order,) = set(texts(situation(railway, delay("feeder", 0, 4), now="06:58")))
    assert "hold the 07:15 M at Station B until 07:18, for the connection from the 07:00 L" in order


def test_a_late_local_lets_an_express_pass_only_where_there_is_room():
    def orders(platforms):
        railway = case(
            network("A-B-C", B={"platforms": platforms}),
            train("local", "A 07:00, B 07:10-07:11, C 07:31"),
            train("express", "A 07:14, (B) 07:23, C 07:33", line="X"),
            demand=[passengers(500, "A-C", "07:14"), passengers(50, "A-B", "07:00")],
        )
        return texts(situation(railway, delay("local", 0, 10), now="06:55"))

    passing = "at Station B until 07:25, to let the 07:14 X from Station A go first"
    assert any(passing in order for order in orders(4))
    assert not any(passing in order for order in orders(2))


def test_an_express_stops_for_those_whom_a_late_local_keeps_waiting():
    railway = case(
        network("A-B-C"),
        train("local", "A 07:00, B 07:10-07:11, C 07:21"),
        train("express", "A 07:10, (B) 07:19, C 07:28", line="X"),
        demand=[passengers(200, "B-C", "07:10")],
    )
    orders = texts(situation(railway, delay("local", 0, 30), now="06:59"))
    assert any("stop the 07:10 X from Station A additionally at Station B" in o for o in orders)


def test_a_spare_unit_runs_in_the_path_of_a_late_train():
    def orders(spare_units):
        railway = case(
            network("A-B-C", B={"spare_units": spare_units}),
            train("late", "A 07:00, B 07:10-07:11, C 07:21"),
            demand=[passengers(200, "B-C", "07:10"), passengers(200, "A-B", "07:00")],
        )
        return texts(situation(railway, delay("late", 0, 20), now="07:00"))

    assert any("run an extra train from Station B to Station C" in order for order in orders(1))
    assert not any("spare" in order for order in orders(0))


def test_another_operators_train_is_delayed_but_gets_no_order():
    late = example("dense", "delay-10")
    trains = tuple(replace(each, fixed=each.id == "A0740") for each in late.case.trains)
    plans = front(replace(late, case=replace(late.case, trains=trains)))
    assert not any("A0740" in action.trains for plan in plans for action in plan.actions)
    assert all("A0740" in {service.train for service in plan.services} for plan in plans)


def test_every_plan_keeps_an_order_that_was_carried_out():
    late = example("dense", "delay-10")
    adopted = next(plan for plan in front(late) if plan.figures.trains_cut)
    turn = next(action for action in adopted.actions if action.kind == "turn")
    for plan in front(later(late, adopted, at("08:05"))):
        assert turn.model_copy(update={"given": True}) in plan.actions


def test_no_turn_stands_at_a_platform_that_the_next_train_needs():
    def turns(platforms):
        railway = case(
            network("A-B-C", B={"platforms": platforms}),
            train("late", "A 07:00, B 07:10-07:11, C 07:21"),
            train("behind", "A 07:24, B 07:34-07:35, C 07:45"),
            train("back", "C 07:26, B 07:36-07:37, A 07:47"),
            delays={"cancel": {"allowed": False}},
        )
        blocked = situation(railway, delay("late", 0, 20), now="07:00")
        made = (m for plan in front(blocked) for m in movements(railway, plan))
        return [
            m for m in made if m.visits[-1].station == "B" and m.visits[-1].arrival < at("07:34")
        ]

    assert turns(platforms=3)
    assert not turns(platforms=2)


def test_a_turned_train_keeps_its_stops_unless_a_setting_says_otherwise():
    def combines(situation):
        simulator = simulator_of(situation)
        options, train_of = list(enumerate(simulator.options)), simulator.forecast.train_of
        return any(
            not simulator.clashes[one, other]
            for one, turn in options
            for other, skip in options
            if (turn.kind, skip.kind) == ("turn", "skip")
            and train_of[skip.call] == train_of[turn.steps[1].call]
        )

    late = example("dense", "three-delays")
    assert not combines(late)
    assert combines(with_settings(late, turned_trains_keep_stops=False))
