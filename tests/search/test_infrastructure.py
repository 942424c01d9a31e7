"""What a planner knows of the track binds the scheduler, the checker and a dispatcher."""

from dataclasses import replace

import pytest

from tests.builders import (
    bus,
    case,
    closure,
    delay,
    extra,
    network,
    passengers,
    service,
    shifted,
    situation,
    train,
)
from tests.editing.changes import change, changed
from tests.formats.refusals import refusal
from tests.replanning.line import LINE, every_plan, hold, trouble, turns_at
from tests.replanning.test_versions import under
from tests.rules.verdicts import broken, railway, verdict
from tests.schedule.scheduling import scheduled, times
from tests.shifts.edits import with_station
from turnout.model.network import Link
from turnout.prepared import journeys_of
from turnout.replanning import present

UP = train("up", "A 07:00, B 07:10, C 07:20, D 07:30")
DOWN = train("down", "D 07:40, C 07:50, B 08:00, A 08:10")
EARLY = closure("A-B", "06:00", "06:05")
NO_LOOP = {"loop": False}


def test_trains_cross_only_at_a_loop():
    def late(**stations):
        return situation(
            case(railway("A-B-C-D", tracks=1, **stations), UP, DOWN), delay("up", 0, 35)
        )

    crossing = scheduled(late(C={"loop": True, "platforms": 1}))
    assert times(crossing)["down/1"] == "D 07:40, C 07:50-07:57, B 08:07, A 08:17"
    assert broken(late(B=NO_LOOP, C=NO_LOOP), *crossing.services) == {"platforms"}
    waiting = times(scheduled(late(B=NO_LOOP, C=NO_LOOP)))
    assert waiting["down/1"] == "D 08:07, C 08:17, B 08:27, A 08:37"


def test_trains_that_are_published_to_cross_with_no_loop_still_do():
    trains = (
        train("up", "A 07:00, B 07:10-07:13, C 07:23"),
        train("down", "C 07:01, B 07:11-07:12, A 07:22"),
    )
    troubled = situation(case(railway("A-B-C", tracks=1, B=NO_LOOP), *trains), EARLY)
    assert scheduled(troubled).services == ()


def test_single_line_working_runs_between_crossovers():
    def one_track(**stations):
        trains = UP, train("down", "D 07:15, C 07:25, B 07:35, A 07:45")
        return situation(
            case(railway("A-B-C-D", **stations), *trains),
            closure("A-B", "06:00", "09:00", tracks=1),
        )

    none = {"crossover": False}
    assert broken(one_track(B={"turn": False, "crossover": True}, C={"turn": False})) == set()
    assert broken(one_track(B=none, C=none)) == {"single_line"}
    assert times(scheduled(one_track(B=none, C=none)))["down/1"].startswith("D 07:32")


def test_a_train_turns_only_from_the_side_that_is_given():
    def sided(side):
        return situation(case(railway("A-B-C-D", B={"turn_from": (side,)}), UP, DOWN), EARLY)

    short = service("up", "A 07:00, B 07:10")
    assert (broken(sided("A"), short), broken(sided("C"), short)) == (set(), {"turning"})
    message = refusal(changed, sided("C"), change("turn", train="up", call=1))
    assert "Only trains that come from Station C can turn at Station B." in message


def test_an_order_to_turn_from_the_wrong_side_is_withdrawn_after_an_edit():
    plan = every_plan(present(LINE, trouble("07:05")))[0]
    troubled = under(plan, with_station(LINE, "C", turn_from=("D",)), "07:06")
    assert turns_at(plan, "C")
    assert not any(turns_at(each, "C") for each in every_plan(troubled))
    assert "withdraw" in {action.kind for action in hold(troubled).actions}


@pytest.mark.parametrize(
    ("room", "faults"), [(None, {"platforms"}), (0, {"platforms"}), (1, set())]
)
def test_a_unit_with_no_work_leaves_its_platform_for_the_sidings(room, faults):
    following = train("next", "A 07:30, B 07:40, C 07:50, D 08:00")
    stations = {"B": {"platforms": 2, "siding_units": room}}
    troubled = situation(case(network("A-B-C-D", **stations), UP, following), EARLY)
    assert broken(troubled, service("up", "A 07:00, B 07:10")) == faults
    if room:
        ended = scheduled(troubled, {"do": "end", "train": "up", "call": 1})
        assert times(ended) == {"up/1": "A 07:00, B 07:10"}


def test_spare_units_take_room_and_a_unit_too_many_is_a_warning_where_platforms_are_unknown():
    def warned(**fields):
        troubled = situation(case(network("A-B-C-D", B=fields), UP), EARLY)
        return [each.rule for each in verdict(troubled, service("up", "A 07:00, B 07:10")).warnings]

    assert warned(depot_units=1) == []
    assert warned(depot_units=1, spare_units=1) == ["sidings"]


@pytest.mark.parametrize(
    ("types", "cause"),
    [
        ((), "No units of type emu are published to run"),
        (("dmu",), "takes only dmu"),
        (("EMU",), None),
    ],
)
def test_a_unit_goes_only_where_its_type_runs_or_is_allowed(types, cause):
    trains = replace(UP, unit_type="emu"), train("branch", "B 09:00, P 09:10", "P", unit_type="dmu")
    own = railway("A-B-C-D", "B-P", sections={"B-P": {"unit_types": types}})
    troubled = situation(case(own, *trains), EARLY)
    added = change("extra", origin="A", destination="P", first="06:10", line="L")

    faults = broken(troubled, extra("B 06:10, P 06:20", line="L"), shifted(trains[1], 60))

    assert faults == ({"unit_types"} if cause else set())
    if cause:
        assert cause in refusal(changed, troubled, added)
    else:
        assert changed(troubled, added).violations == ()


@pytest.mark.parametrize(
    ("links", "arrivals"),
    [
        ({"AB": 7}, ("06:17", "06:37")),
        ({"AC": 50}, ("06:35", "07:00")),
        ({"AC": 50, "BC": 35}, ("06:25", "07:00")),
        ({"AC": 5}, ("06:30", "06:50")),
    ],
    ids=["neighbours", "shared out", "what is left", "a short cut"],
)
def test_a_bus_takes_the_time_of_the_road(links, arrivals):
    roads = tuple(Link(*ends, "road", 60 * minutes) for ends, minutes in links.items())
    own = case(replace(network("A-B-C-D"), links=roads), UP, operations={"dwell_seconds": 0})
    troubled = situation(own, EARLY)
    trip = {"do": "add", "service": "bus", "route": ("A", "B", "C"), "time": 6 * 3600 + 600}
    assert times(scheduled(troubled, trip)) == {"bus-1": "A 06:10, B {}, C {}".format(*arrivals)}
    assert broken(troubled, bus(f"A 06:10:01, B {arrivals[0]}")) == {"timing"}


def test_passengers_change_by_a_walking_link():
    def left_out(*links):
        trains = train("in", "A 07:00, B 07:10"), train("on", "P 07:20, Q 07:30", "P")
        own = replace(network("A-B", "P-Q"), links=links)
        return journeys_of(case(own, *trains, demand=[passengers(3, "A-Q", "07:00")])).left_out

    assert (left_out(), left_out(Link("B", "P", "walk", 300))) == (3, 0)
