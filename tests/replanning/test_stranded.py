"""Who is stranded behind a failed train stays so from one solve to the next, and only they."""

from tests.builders import at, case, failure, network, situation, speed_limit, train
from tests.editing.changes import made
from turnout.model.budget import Budget
from turnout.model.situation import Working
from turnout.replanning import present
from turnout.solve import solve
from turnout.troubles.disruption import Disruption

FAILS = train("fails", "A 06:55, B 07:05")
FAILURE = failure(FAILS, "A-B", "07:00", "08:00")


def under_hold(railway, troubles, first, then):
    hold = solve(situation(railway, *troubles, now=first), Budget(evaluations=1)).hold
    return present(
        railway, Disruption.of(*troubles, now=at(then)), working=Working(hold, at(first))
    )


def test_one_that_had_followed_it_in_when_it_failed_however_late_that_is_reported():
    others = train("follows", "A 06:58, B 07:08"), train("passes", "A 07:15, B 07:25")
    later = under_hold(case(network("A-B"), FAILS, *others), [FAILURE], "07:20", "07:50")
    assert set(later.stranded) == {("fails", 0), ("follows", 0)}
    assert made(later, solve(later, Budget(evaluations=1)).hold, "follows")[0]["B"] == at("08:02")


def test_not_one_that_passes_slowly_on_the_other_track_as_the_failed_one_is_moved():
    others = train("passes", "A 07:48, B 07:58"), train("opposes", "B 07:57, A 08:07")
    railway = case(network("A-B", B={"spare_units": 2}), FAILS, *others)
    troubles = FAILURE, speed_limit("A-B", 40, "07:00", "09:00")
    later = under_hold(railway, troubles, "07:00", "07:50")
    hold = solve(later, Budget(evaluations=1)).hold
    assert set(later.stranded) == {("fails", 0)}
    assert made(later, hold, "opposes")[0]["B"] > made(later, hold, "passes")[0]["B"] > at("08:00")
