import pytest

from tests.builders import at, case, closure, delay, network, seen, situation, train
from tests.plain.tiny import SCORED, situation_and_plan
from tests.random_cases import random_situation
from tests.schedule.scheduling import order, scheduled, times
from turnout.arrays.railway import Index
from turnout.errors import InputError
from turnout.model.plan import Plan
from turnout.schedule.scheduler import Scheduler

UP = train("up", "A 07:00, B 07:10-07:11, C 07:21-07:22, D 07:32")
NEXT = train("next", "A 07:06, B 07:16-07:17, C 07:27-07:28, D 07:38")
DOWN = train("down", "D 07:00, C 07:10-07:11, B 07:21-07:22, A 07:32")
LINE = network("A-B-C-D")


def test_hold_is_what_the_separate_implementation_makes_of_tiny():
    (entry,) = (param.values[0] for param in SCORED if param.id == "hold")
    blocked, theirs = situation_and_plan(entry)
    assert sorted(times(scheduled(blocked)).values()) == sorted(times(theirs).values())


def test_trains_wait_before_a_closure_and_go_on_a_headway_apart():
    plan = scheduled(situation(case(LINE, UP, NEXT), closure("B-C", "07:05", "07:40")))
    assert times(plan) == {
        "up/1": "A 07:00, B 07:10-07:40, C 07:50-07:51, D 08:01",
        "next/1": "A 07:06, B 07:16-07:42, C 07:52-07:53, D 08:03",
    }


def test_a_train_waits_at_a_platform_rather_than_outside_a_full_station():
    railway = case(network("A-B-C-D", B={"platforms": 2}), UP, NEXT)
    plan = scheduled(situation(railway, closure("B-C", "07:05", "07:40")))
    assert times(plan)["next/1"].startswith("A 07:32, B 07:42")


@pytest.mark.parametrize(("traps", "arrival"), [(False, None), (True, "C 07:46")])
def test_a_train_on_the_stretch_clears_it_unless_it_is_trapped(traps, arrival):
    blocked = closure("B-C", "07:15", "07:40", traps=traps)
    made = times(scheduled(situation(case(LINE, UP), blocked, now="07:15")))
    assert arrival in made["up/1"] if traps else made == {}


def test_nothing_enters_a_closed_station():
    plan = scheduled(situation(case(LINE, UP), closure("C", "07:15", "07:40"), now="07:15"))
    assert "C 07:40" in times(plan)["up/1"]


def test_opposing_trains_take_turns_on_a_single_line():
    late = train("down", "D 07:02, C 07:12-07:13, B 07:23-07:24, A 07:34")
    plan = scheduled(situation(case(LINE, UP, late), closure("B-C", "07:00", "08:00", tracks=1)))
    assert times(plan) == {"down/1": "D 07:02, C 07:12-07:23, B 07:33-07:34, A 07:44"}


def test_a_turned_unit_forms_the_opposite_train_after_the_turn_time():
    railway = case(LINE, UP, DOWN, operations={"turn_minutes": 15})
    plan = scheduled(
        situation(railway, closure("B-C", "07:05", "07:40")),
        {"do": "end", "train": "up", "call": 1},
        {"do": "end", "train": "down", "call": 0},
        {"do": "start", "train": "down", "call": 2, "unit_of": "up", "unit_call": 1},
    )
    assert times(plan) == {"up/1": "A 07:00, B 07:10", "down/1": "B 07:25, A 07:35"}
    assert plan.services[0].forms == "down/1"


def test_a_hold_lets_the_train_behind_go_first():
    blocked = situation(case(LINE, UP, NEXT), closure("B-C", "07:05", "07:40"))
    plan = scheduled(blocked, {"do": "hold", "train": "up", "call": 1, "time": at("07:18")})
    assert "B 07:16-07:40" in times(plan)["next/1"]
    assert "B 07:10-07:42" in times(plan)["up/1"]


def test_a_detour_takes_the_sections_own_times():
    blocked = situation(case(network("A-B-C-D", "B-X-C"), UP), closure("B-C", "07:05", "08:40"))
    detour = {"do": "divert", "train": "up", "call": 1, "rejoin": 2, "route": ("B", "X", "C")}
    made = times(scheduled(blocked, detour))
    assert made == {"up/1": "A 07:00, B 07:10-07:11, X 07:21, C 07:31-07:32, D 07:42"}


def test_a_bus_waits_for_its_lead_time_and_for_one_to_be_free():
    railway = case(LINE, UP, buses={"available": 1})
    trip = {"do": "add", "service": "bus", "route": ("B", "C"), "time": at("07:10")}
    plan = scheduled(situation(railway, closure("A-B", "07:05", "09:00"), now="07:05"), trip, trip)
    assert times(plan) == {"bus-1": "B 07:35, C 07:55", "bus-2": "B 08:15, C 08:35"}


def test_a_delay_spreads_to_the_train_behind():
    plan = scheduled(situation(case(LINE, UP, NEXT), delay("up", 1, 5)))
    assert "B 07:16-07:18" in times(plan)["next/1"]


def test_an_observed_time_stands():
    plan = scheduled(situation(case(LINE, UP), seen("up", 0, departure="07:04"), now="07:08"))
    assert times(plan)["up/1"].startswith("A 07:04, B 07:14")


@pytest.mark.parametrize(
    ("step", "cause"),
    [
        ({"do": "end", "train": "up", "call": 4}, "no call 4"),
        ({"do": "hold", "train": "up", "call": 1}, "needs a time"),
        ({"do": "add", "service": "bus", "time": 0, "route": ("A", "C")}, "No line runs"),
    ],
)
def test_a_step_that_makes_no_sense_is_refused(step, cause):
    railway = case(LINE, UP)
    with pytest.raises(InputError, match=cause):
        Scheduler(situation(railway), Index(railway)).schedule([order(step)])


@pytest.mark.parametrize("seed", range(400))
def test_on_any_railway_the_published_day_comes_back_and_hold_keeps_the_rules(seed):
    troubled = random_situation(seed, passengers=1)
    assert scheduled(situation(troubled.case)) == Plan()
    assert scheduled(troubled).cancelled == ()


def test_like_extra_trains_of_two_lines_leave_in_one_order_however_they_are_given():
    railway = case(LINE, UP, train("other", "D 07:00, C 07:10", line="K"))
    extra = {"do": "add", "time": at("08:00"), "route": ("A", "B")}
    steps = [extra | {"line": line} for line in "KL"]
    scheduler = Scheduler(situation(railway, closure("B-C", "07:05", "07:40")), Index(railway))
    one, other = (scheduler.schedule([order(*each)]) for each in (steps, steps[::-1]))
    assert one.services == other.services


def test_a_train_that_is_late_by_its_running_time_does_not_meet_the_one_it_was_to_cross():
    railway = case(
        network("A-B", "X-Y", tracks=1),
        train("up", "A 07:00, B 07:10"),
        train("down", "B 07:10, A 07:20"),
        train("elsewhere", "X 06:55, Y 07:05"),
    )
    troubled = situation(railway, closure("X-Y", "06:50", "07:00"), now="06:50")
    hold = {"do": "hold", "train": "up", "call": 0, "time": at("07:10")}
    found = times(scheduled(troubled, hold))

    assert (found["up/1"], found["down/1"]) == ("A 07:10, B 07:20", "B 07:20, A 07:30")
