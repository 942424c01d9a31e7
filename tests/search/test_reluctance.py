"""What a dispatcher would not order for a small gain, on a line of six stations and a branch."""

import pytest

from tests.builders import at, case, closure, delay, network, passengers, situation, train
from turnout.prepared import journeys_of
from turnout.schedule.scheduler import Scheduler
from turnout.schedule.steps import END, HOLD, SKIP, StepRow, as_array
from turnout.scores.operator import LATE, tally
from turnout.search.reluctance import Reluctance
from turnout.search.space import SearchSpace
from turnout.tuning import RELUCTANCE

A, B, C, D, E = range(5)


def local(name, minute):
    times = (at("08:00") + 60 * (minute + 5 * n) for n in range(6))
    calls = (f"{s} {t // 3600}:{t // 60 % 60:02}" for s, t in zip("ABCDEF", times, strict=True))
    return train(name, ", ".join(calls))


def railway(every=10):
    return case(
        network("A-B-C-D-E-F", "C-X-Y", minutes=5),
        *(local(f"t{n}", every * n) for n in range(4)),
        train("express", "A 07:00, (B) 07:04, C 07:08, (D) 07:12, (E) 07:16, F 07:20"),
        train("branch", "C 08:00, X 08:05, Y 08:10", line="M"),
        train("branch2", "C 08:10, X 08:15, Y 08:20", line="M"),
        demand=[passengers(300, "A-F", "08:00")],
    )


def weight(troubled, do, name, position, time=None):
    journeys = journeys_of(troubled.case)
    space = SearchSpace(Scheduler(troubled, journeys.index))
    step = StepRow(do, space.index.call(name, position))
    steps = as_array([step._replace(time=at(time)) if time else step])
    day, table = space.scheduler.run(steps), Reluctance(space, journeys.loads)
    runs = tally(space.index.railway, day, troubled.until, LATE).runs
    return table.of(steps, day, runs) - table.of(steps[:0], day, runs)


def late(minutes, every=10):
    return situation(railway(every), delay("t0", A, minutes), now="07:50")


def test_only_a_train_that_is_well_late_skips_a_stop_and_only_a_small_one_with_a_train_behind():
    assert weight(late(6), SKIP, "t0", D) == 0
    assert weight(late(2), SKIP, "t0", D) == RELUCTANCE.never
    assert weight(late(6), SKIP, "t0", C) == RELUCTANCE.never
    assert weight(late(6, every=60), SKIP, "t0", D) == RELUCTANCE.never


def test_a_late_train_is_turned_short_only_if_another_follows_soon():
    assert weight(late(6, every=60), END, "t0", E) - weight(late(6), END, "t0", E) == 5


def test_a_full_train_is_not_emptied_only_to_be_left_on_the_line():
    assert weight(late(6), END, "t0", E) == RELUCTANCE.left_on_the_line + 300 / 150


def test_a_late_train_is_not_held_before_the_place_where_it_is_late():
    troubled = situation(railway(), delay("t0", D, 10), now="07:50")
    assert weight(troubled, HOLD, "t0", B, "08:07") == RELUCTANCE.never
    assert weight(troubled, HOLD, "t0", E, "08:33") == 0


SHUT = situation(railway(), closure("D-E", "07:05", "09:00"), now="06:50")


@pytest.mark.parametrize(
    ("step", "orders"),
    [
        ((END, "t0", D), 0),
        ((END, "t0", B), 0.6),  # two stops sooner than it must
        ((END, "express", D), 0.54),  # where it does not stop, 12 minutes between its stops
        ((HOLD, "branch", 1, "08:08"), 2.5),  # of a line that the closure does not touch
        ((HOLD, "t0", B, "08:08"), 1.5),
        ((HOLD, "t0", B, "08:20"), 3.5),
        ((HOLD, "t0", B, "08:58"), 0),  # for the line to reopen
    ],
)
def test_under_a_closure_the_plain_pattern_weighs_least(step, orders):
    assert weight(SHUT, *step) == pytest.approx(orders)
