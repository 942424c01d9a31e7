"""A train that fails before it has set out loses its unit, and may get another."""

from tests.builders import at, case, network, passengers, plan, shifted, train
from tests.replanning.line import every_plan, hold, visits
from tests.troubles.reading import troubled
from turnout.evaluate import evaluate

FIRST = train("first", "A 07:00, B 07:10")
FAILED = {"now": "06:58", "failures": [{"train": "first", "at": "A", "end": "07:30"}]}


def shuttle(**origin):
    """A has one unit overnight, and gets a second at 07:20."""
    others = train("in", "B 07:10, A 07:20"), train("second", "A 07:40, B 07:50")
    demand = [passengers(100, "A-B", "06:55"), passengers(10, "A-B", "07:35")]
    return case(network("A-B", A=origin), FIRST, *others, demand=demand, buses={"available": 0})


def rules_broken(situation, own):
    return {finding.rule for finding in evaluate(situation, own).violations}


def test_a_spare_unit_works_it_once_the_units_are_changed():
    railway = shuttle(spare_units=1)
    situation = troubled(railway, **FAILED)
    assert rules_broken(situation, plan()) == {"failure"}
    for each in every_plan(situation)[0], hold(situation):
        assert visits(each, "first", railway)[0].departure == at("07:03")


def test_with_no_spare_one_of_the_two_trains_has_no_unit():
    situation = troubled(shuttle(), **FAILED)
    assert rules_broken(situation, plan(shifted(FIRST, 180))) == {"units"}
    assert rules_broken(situation, plan(shifted(FIRST, 1500))) == {"units"}
    assert not rules_broken(situation, plan(cancelled=("first",)))
    assert not rules_broken(situation, plan(shifted(FIRST, 1500), cancelled=("second",)))
    assert len(every_plan(situation)[0].cancelled) == 1


def test_the_failed_unit_holds_a_platform_until_it_is_cleared():
    railway = shuttle(spare_units=1, platforms=1)
    held = hold(troubled(railway, **FAILED))
    assert visits(held, "first", railway)[0].departure >= at("07:30")
    assert visits(held, "in", railway)[1].arrival >= at("07:30")


def test_it_can_be_reported_as_cancelled_too():
    situation = troubled(shuttle(spare_units=1), **FAILED, cancellations=[{"train": "first"}])
    assert all("first" in each.cancelled for each in every_plan(situation))
