"""Where trains wait for a closure that nobody has planned for."""

import pytest

from tests.builders import at
from tests.live.small_feeds import LINE, late, posix, read, update
from turnout.live.expected import expected
from turnout.live.queues import held_up
from turnout.model.plan import Plan
from turnout.troubles.closure import Closure
from turnout.troubles.delay import Delay
from turnout.troubles.failure import Failure


def closed(stations, start, end, **terms):
    return Closure(tuple(stations), at(start), at(end), **terms)


def waits(*closures, plan=None, live=None):
    found = held_up(LINE, plan or Plan(), closures, live)
    return {
        (d.train, LINE.train[d.train].calls[d.position].station, d.seconds // 60) for d in found
    }


@pytest.mark.parametrize(
    ("closure", "held"),
    [
        (closed("BC", "07:08", "07:30"), {("up", "B", 19), ("down", "C", 16)}),
        (closed("BC", "07:12", "07:30"), {("down", "C", 16)}),
        (closed("ABC", "07:05", "07:30"), {("down", "C", 16)}),
        (closed("ABC", "07:05", "07:30", traps=True), {("up", "A", 30), ("down", "C", 16)}),
        (closed("B", "07:05", "07:30"), {("up", "A", 30), ("down", "C", 16)}),
        (closed("B", "07:11", "07:20"), {("up", "B", 9)}),
        (Failure(("B", "C"), at("07:15"), at("07:40"), train="up", position=2), {("up", "B", 29)}),
        (closed("BC", "07:00", "07:11"), set()),
        (closed("BC", "07:08", "07:30", tracks=1), set()),
    ],
)
def test_a_train_waits_unless_it_is_on_the_stretch_or_can_get_through(closure, held):
    assert waits(closure) == held


def test_one_wait_can_bring_a_train_to_a_later_closure():
    both = closed("BC", "07:08", "07:30"), closed("CD", "07:35", "08:00")
    assert waits(*both) == {("up", "B", 19), ("up", "C", 38), ("down", "C", 16)}


def test_a_late_train_meets_a_closure_that_it_would_have_missed():
    plan = expected(LINE, Plan(), None, [Delay("up", 0, 600)])
    assert waits(closed("BC", "07:15", "07:30"), plan=plan) == {("up", "B", 19)}


def test_a_train_that_was_seen_to_get_through_does_not_wait():
    live = read(update("up", late("B1", 0)), timestamp=posix("07:13"))
    assert waits(closed("BC", "07:08", "07:30"), live=live) == {("down", "C", 16)}
