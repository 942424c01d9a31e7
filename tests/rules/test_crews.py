import pytest

from tests.builders import case, network, plan, service, shifted, situation, train
from tests.crews.duties import with_duties
from turnout.model.duty import PlannedDuty
from turnout.rules.checker import Checker
from turnout.troubles.crew_shortage import MissingDriver

UP, DOWN = train("up", "A 07:00, B 07:10, C 07:20"), train("down", "C 07:30, B 07:40, A 07:50")
ROWS = "D1,drive,up", "D1,drive,down", "S1,standby,,A,,06:00,09:00"
BACK = "drive down C A"


def found(changed, *duties, troubles=(), now=None, **crews):
    """Each duty is its name and its legs, such as "drive up A C" or "taxi 07:25 C A"."""
    listed = [
        PlannedDuty.model_validate({"duty": name, "legs": [_leg(*leg.split()) for leg in legs]})
        for name, *legs in duties
    ]
    railway = with_duties(case(network("A-B-C"), UP, DOWN, crews=crews), *ROWS)
    checker = Checker(situation(railway, *troubles, now=now), ["crews"])
    return " ".join(
        e.text for e in checker.check(changed.model_copy(update={"duties": listed})).violations
    )


def _leg(role, *way):
    more = {"departure" if role == "taxi" else "service": way[0]} if way[2:] else {}
    return {"role": role, "from": way[-2], "to": way[-1]} | more


def test_the_published_day_passes_however_tight_it_is():
    assert found(plan(shifted(UP, 0)), change_minutes=30, longest_spell_minutes=10) == ""


def test_a_duty_that_is_not_listed_follows_its_trains():
    assert found(plan(shifted(UP, 300))) == ""
    assert "1 min too late for the 07:30 L" in found(plan(shifted(UP, 360)))
    assert "is at Station A, but the 07:30 L from Station C needs it" in found(
        plan(cancelled=["up"])
    )
    assert "ends at Station C, with no way home" in found(plan(cancelled=["down"]))


@pytest.mark.parametrize(
    ("duties", "text"),
    [
        (
            [("D1", "drive up A C", "ride down C A")],
            "has no driver between Station C and Station A",
        ),
        ([("D1", "drive up A B", "drive down B A")], "cannot join or leave"),
        ([("D1", "drive up A C", "drive down A C")], "that down does not make"),
        ([("D9",)], "There is no duty D9"),
        ([("D1",), ("S1", "drive up A C", BACK)], "needs 15 min of notice"),
    ],
)
def test_faults_of_a_listed_duty(duties, text):
    assert text in found(plan(), *duties, now="06:50")


def test_a_taxi_takes_its_time():
    only_down = plan(cancelled=["up"])
    assert found(only_down, ("D1",), ("S1", "taxi A C", BACK)) == ""
    assert "5 min too late" in found(only_down, ("D1", "taxi A C", BACK))


def test_overtime_and_the_longest_spell():
    late = plan(shifted(DOWN, 15 * 60))
    assert found(late, overtime_minutes=15) == ""
    assert "after 15 min of overtime" in found(late, overtime_minutes=14)
    assert "no break for 65 min" in found(late, longest_spell_minutes=60)
    assert found(late, longest_spell_minutes=60, break_minutes=25) == ""
    assert found(late, longest_spell_minutes=60, overtime_minutes=0, now="07:50") == ""


def test_a_relief_station_can_be_named():
    turned = plan(service("up", "A 07:00, B 07:10", id="short"), cancelled=[])
    duties = (
        ("D1", "drive short A B", "drive down B A"),
        ("S1", "taxi A C", "drive down C B", "ride down B A"),
    )
    assert "cannot join or leave" in found(turned, *duties)
    assert found(turned, *duties, relief_stations="Station B") == ""


def test_a_missing_driver_brings_the_train_in_and_takes_no_other():
    text = found(plan(), troubles=[MissingDriver(25500, 90000, "D1")], now="07:05")
    assert text == "Duty D1 has nobody to work the 07:30 L from Station C."


def test_a_plan_cannot_rewrite_what_a_duty_has_done():
    swapped = ("D1",), ("S1", "drive up A C", BACK)
    assert "S1 was not told in time of the 07:00 L" in found(plan(), *swapped, now="07:25")
    by_taxi = ("D1", "drive up A C", "ride down C A"), ("S1", "taxi 06:00 A C", BACK)
    assert "S1 was not told in time of its taxi" in found(plan(), *by_taxi, now="07:25")


def test_a_taxi_with_no_times_leaves_once_the_standby_has_had_notice():
    only_down, duties = plan(cancelled=["up"]), (("D1",), ("S1", "taxi A C", BACK))
    assert found(only_down, *duties, now="06:40") == ""
    assert "1 min too late" in found(only_down, *duties, now="06:41")
