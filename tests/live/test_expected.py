"""The day as it is expected to run, and where that puts each train."""

import random
from itertools import pairwise

import pytest

from tests.builders import at
from tests.live.small_feeds import LINE, late, read, update
from tests.random_cases import random_case
from turnout.live.expected import expected, whereabouts
from turnout.model.movement import movements
from turnout.model.plan import Plan, Service, ServiceCall
from turnout.troubles.delay import Delay


def where(time, plan=None, live=None, delays=()):
    day = movements(LINE, expected(LINE, plan or Plan(), live, delays))
    return {
        each.movement.id: (
            each.last.station,
            each.next.station,
            each.share,
            each.seconds_late // 60,
        )
        for each in whereabouts(day, at(time))
    }


def test_with_no_news_trains_are_where_the_timetable_has_them():
    assert where("06:59") == where("07:35") == {}
    assert where("07:05") == {"up": ("A", "B", 0.5, 0), "down": ("D", "C", 0, 0)}
    assert where("07:10")["up"] == ("B", "C", 0, 0)


def test_a_train_that_live_data_has_late_is_still_on_its_way():
    live = read(update("up", {"stop_id": "B1", "arrival": {"delay": 600}}))
    assert where("07:15", live=live)["up"] == ("A", "B", 0.75, 10)
    assert where("07:37", live=live) == {"up": ("C", "D", 0.5, 10)}


def test_a_train_that_should_have_left_is_late_at_its_first_station():
    assert where("07:02", delays=[Delay("up", 0, 300)]) == {"up": ("A", "B", 0, 5)}


def test_a_train_that_live_data_cancels_is_nowhere():
    live = read(update("up", schedule_relationship="CANCELED"))
    assert list(where("07:06", live=live)) == ["down"]


def test_a_delay_that_the_working_plan_allows_for_is_not_added_to_it():
    times = {"A": "07:00", "B": "07:19", "C": "07:30"}
    calls = tuple(ServiceCall(station=s, departure=at(time)) for s, time in times.items())
    plan = Plan(services=(Service(id="up.1", train="up", calls=calls),))
    assert expected(LINE, plan, read(update("up", late("B1", 300)))) == plan
    assert where("07:22", plan, read(update("up", late("B1", 720))))["up.1"] == ("B", "C", 0, 12)


@pytest.mark.parametrize("seed", range(20))
def test_each_call_is_as_late_as_the_worst_delay_before_it(seed):
    case, dice = random_case(seed), random.Random(seed)
    delays = [
        Delay(train.id, dice.randrange(len(train.calls) - 1), dice.randrange(60, 900))
        for train in dice.choices(case.trains[:3], k=5)
    ]
    for movement in movements(case, expected(case, Plan(), None, delays)):
        own = [delay for delay in delays if delay.train == movement.id]
        for leaves, arrives in pairwise(movement.visits):
            worst = max((d.seconds for d in own if d.position <= leaves.position), default=0)
            assert leaves.departure == movement.train.calls[leaves.position].departure + worst
            assert arrives.arrival == movement.train.calls[arrives.position].arrival + worst
