"""Each kind of change, on a line A-B-C-D with a train each way every half hour."""

from dataclasses import replace

import pytest

from tests.builders import at, case, closure, delay, example, network, passengers, situation, train
from tests.editing.changes import balanced, breaches, change, changed, made, searched_on
from tests.replanning.working_plans import later
from turnout.editing.editor import PlanEditor
from turnout.errors import InputError
from turnout.model.budget import Budget
from turnout.solve import solve

TINY = example("tiny", "b-c-sudden")
LATE = situation(TINY.case, delay("A0730", 1, 4), now="07:35")


def test_a_hold_counts_from_when_the_train_leaves_in_the_plan_and_is_locked():
    plan = changed(LATE, change("hold", train="A0730", call=2, minutes=3))
    assert made(LATE, plan, "A0730")[0]["C"] == made(LATE, changed(LATE), "A0730")[0]["C"] + 180
    assert plan.locks.steps == plan.actions[0].steps
    assert plan.changed.texts == ("Held the 07:30 L from Station A at Station C for 3 minutes",)


def test_a_train_that_is_turned_where_it_is_late_starts_back_no_sooner_than_it_would_have_left():
    very_late = situation(TINY.case, delay("A0800", 2, 45), now="08:00")
    plan = changed(very_late, change("turn", train="A0800", call=2))
    free = TINY.case.train["A0800"].calls[2].departure + 45 * 60
    starts = [s.calls[0] for s in plan.services if s.calls[0].station == "C"]
    assert starts and all(call.departure >= free for call in starts)
    assert plan.violations == ()


def test_a_turned_unit_forms_its_own_return_which_no_longer_comes_from_beyond():
    plan = changed(LATE, change("turn", train="A0800", call=2))
    assert [list(part) for part in made(LATE, plan, "A0800")] == [["A", "B", "C"]]
    assert [list(part) for part in made(LATE, plan, "D0845")] == [["C", "B", "A"]]
    (turn,) = plan.actions
    assert "to form the 08:45 L from Station D, leaving at 08:56" in turn.text
    assert (plan.violations, plan.locks.steps) == ((), turn.steps)


def test_a_turn_at_a_closure_pairs_with_the_train_on_the_other_side():
    plan = changed(TINY, change("turn", train="A0730", call=1))
    assert plan.violations == ()
    assert [list(part) for part in made(TINY, plan, "D0745")] == [["D", "C"], ["B", "A"]]


def test_a_turn_moves_if_the_train_has_one_further_on():
    plan = changed(LATE, *(change("turn", train="A0800", call=call) for call in (2, 1)))
    assert [list(part) for part in made(LATE, plan, "A0800")] == [["A", "B"]]
    assert [list(part) for part in made(LATE, plan, "D0845")] == [["B", "A"]]


def test_a_cancellation_takes_along_a_train_that_would_wait_for_its_unit_for_ever():
    shuttle = case(
        network("A-B"), train("out", "A 07:00, B 07:10"), train("back", "B 07:30, A 07:40")
    )
    late = situation(shuttle, delay("out", 0, 1), now="06:30")
    plan = changed(late, change("cancel", train="out"))
    assert (plan.cancelled, plan.violations) == (("out", "back"), ())
    (action,) = plan.actions
    assert ". Cancel the 07:30 L from Station B" in action.text
    assert plan.locks.steps == action.steps


def test_buses_run_both_ways_at_the_interval():
    bus = change("bus", origin="B", destination="C", first="08:10", last="08:50", every=20)
    buses = [service for service in changed(TINY, bus).services if service.kind == "bus"]
    leaving = {(bus.calls[0].station, bus.calls[0].departure) for bus in buses}
    assert leaving == {(code, at(time)) for code in "BC" for time in ("08:10", "08:30", "08:50")}


@pytest.mark.parametrize(
    ("asked", "rule"),
    [
        (change("cancel", train="A0730"), "past"),
        (change("skip", train="D0715", call=2), "past"),
        (change("turn", train="A0800", call=1), "turning"),
    ],
)
def test_a_broken_rule_is_named_with_its_place(asked, rule):
    stations = tuple(replace(s, turn=s.code != "B") for s in TINY.case.network.stations)
    railway = replace(TINY.case, network=replace(TINY.case.network, stations=stations))
    broken, *_ = changed(replace(LATE, case=railway), asked).violations
    assert broken.rule == rule
    assert broken.stations and broken.time


@pytest.mark.parametrize(
    ("asked", "field", "cause"),
    [
        (change("cancel", train="X"), "train", "no train 'X'"),
        (change("hold", train="A0730", call=0, minutes=2), "call", "has left Station A, at 07:30"),
        (change("hold", train="A0730", call=3, minutes=2), "call", "does not go on from Station D"),
        (change("skip", train="A0800", call=0), "call", "cannot run through"),
        (change("turn", train="A0800", call=3), "call", "ends at Station D already"),
        (change("turn", train="A0800", call=4), "call", "from 0 to 3"),
        (change("bus", origin="B", destination="C", first="07:40"), "first", "before 08:05"),
        (change("bus", origin="B", destination="B", first="08:10"), "destination", "different"),
        (change("lock", action="a9"), "action", "no action 'a9'"),
        (change("allow", ban=0), "ban", "no ban 0"),
    ],
)
def test_what_cannot_be_done_is_refused_with_its_cause(asked, field, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        changed(LATE, asked)
    assert refusal.value.problems[0].field == field


def test_forbidding_costs_what_leaving_out_was_said_to():
    blocked = example("vaud", "lau-ren-sudden")
    plan, changer = balanced(blocked, 400), PlanEditor(blocked)
    assert len(plan.actions) > 1
    for action in plan.actions:
        without = changer.change(plan, change("forbid", action=action.id))
        more = without.scores.passenger_minutes - plan.scores.passenger_minutes
        cost = changer.leave_out(plan, action.id)
        assert cost.scores.passenger_minutes == pytest.approx(more)
        assert f"passengers lose {round(more / 60)} hours more" in cost.text


def test_a_search_turns_trains_elsewhere_if_a_station_is_forbidden():
    trains = [
        train(
            f"{name}{n}", ", ".join(f"{s} {7 + n}:{m:02}" for s, m in zip(way, times, strict=True))
        )
        for n in range(3)
        for name, way, times in [("E", "ABCD", (0, 10, 20, 30)), ("W", "DCBA", (20, 30, 40, 50))]
    ]
    demand = [passengers(200, "B-A", "07:30", "09:40")]
    blocked = situation(
        case(network("A-B-C-D"), *trains, demand=demand), closure("C-D", "07:00", "10:00")
    )
    plan = changed(blocked, change("turn", train="E0", call=2))
    turn = next(action for action in plan.actions if action.kind == "turn")
    plan = changed(blocked, change("forbid", action=turn.id, altogether=True), plan=plan)
    assert [ban.text for ban in plan.locks.bans] == ["Do not turn any train at Station C"]
    result = searched_on(blocked, plan)
    best = result.plan(result.recommended[0].plan)
    assert {a.stations[0] for a in best.actions if a.kind == "turn"} == {"B"}
    assert not any(breaches(blocked.case, plan.locks, each) for each in result.plans)


def test_a_search_keeps_a_lock_that_does_not_pay_and_its_baseline_does_not():
    plan = changed(LATE, change("hold", train="D0815", call=1, minutes=9))
    result = searched_on(LATE, plan)
    until = plan.locks.steps[0].time
    assert until >= at("08:35")
    assert {made(LATE, each, "D0815")[0]["C"] for each in result.plans} == {until}
    assert (result.hold.actions, result.hold.scores) == ((), changed(LATE).scores)
    assert "more time than by doing nothing. Also, it is back" in result.recommended[0].reason


def test_a_fleet_cut_cancels_another_train_for_one_that_must_run():
    cut = example("madrid", "keep-15")
    plan = balanced(cut, 3)
    cancel = next(action for action in plan.actions if action.kind == "cancel")
    plan = changed(cut, change("forbid", action=cancel.id, train=cancel.trains[0]), plan=plan)
    for each in plan, *searched_on(cut, plan, 3).plans:
        assert (each.figures.fleet.trains_kept, each.violations) == (15, ())
        assert cancel.trains[0] not in each.cancelled


def test_an_order_that_has_gone_out_is_withdrawn_and_that_can_be_forbidden_in_turn():
    adopted = changed(TINY, change("hold", train="A0830", call=1, minutes=5))
    now = later(TINY, adopted, at("07:50"))
    plan = changed(now, change("forbid", action=adopted.actions[0].id))
    assert [action.kind for action in plan.actions] == ["withdraw"]
    plan = changed(
        now, change("allow", ban=0), change("forbid", action=plan.actions[0].id), plan=plan
    )
    assert [(action.kind, action.given) for action in plan.actions] == [("hold", True)]


def test_an_order_that_is_withdrawn_in_part_does_not_stand_as_it_was_given():
    shuttle = change("bus", origin="B", destination="C", first="09:00", last="09:30", every=10)
    adopted = changed(TINY, shuttle)
    now = later(TINY, adopted, at("09:05"))
    given, _ = changed(now, change("forbid", action=adopted.actions[0].id)).actions
    assert given.text == f"{adopted.actions[0].text} (since withdrawn or changed in part)"
    assert changed(now).actions[0].text == adopted.actions[0].text


def test_the_dispatchers_own_order_lifts_a_ban_on_it():
    hold = change("hold", train="A0800", call=1, minutes=2)
    plan = changed(LATE, hold, change("forbid", action="a1"))
    assert (plan.actions, len(plan.locks.bans)) == ((), 1)
    assert changed(LATE, hold, plan=plan).locks.bans == ()


def test_a_train_that_loses_its_unit_to_a_change_does_not_wait_for_hours():
    blocked = example("vaud", "lau-ren-sudden")
    thumb = solve(blocked, Budget(evaluations=1)).rule_of_thumb
    plan = changed(blocked, change("turn", train="S1-YVE-0728", call=1), plan=thumb)
    assert plan.figures.worst_delay_minutes <= blocked.case.settings.operations.max_delay_minutes
