"""A line that runs every few minutes is thinned evenly, with one order."""

from itertools import pairwise

from tests.builders import case, closure, network, passengers, situation, train
from turnout.model.budget import Budget
from turnout.model.clock import format_minute
from turnout.solve import solve


def metro(minutes_apart):
    trains = (
        train(
            f"{name}{start}",
            ", ".join(f"{s} {format_minute(60 * (start + 3 * n))}" for n, s in enumerate(way)),
        )
        for start in range(7 * 60, 9 * 60, minutes_apart)
        for name, way in (("up", "ABCDE"), ("down", "EDCBA"))
    )
    stations = {code: {"platforms": 2} for code in "BCD"}
    return case(
        network("A-B-C-D-E", minutes=3, km=2, **stations),
        *trains,
        demand=[passengers(3000, way, "07:00", "08:50") for way in ("A-D", "D-A")],
        operations={"headway_minutes": 1, "turn_minutes": 4},
    )


def at_the_terminus(railway):
    return situation(railway, closure("D-E", "07:30", "08:40"), now="07:30")


def test_only_a_line_that_comes_faster_than_it_can_be_turned_is_squeezed():
    assert "up480" in at_the_terminus(metro(2)).squeezed
    assert not at_the_terminus(metro(6)).squeezed


def test_some_trains_stay_at_their_origin_so_that_the_others_can_be_turned():
    result = solve(at_the_terminus(metro(2)), Budget(evaluations=200))
    best = result.plan(result.recommended[0].plan)
    [thinning] = (action for action in best.actions if action.kind == "cancel")
    gone = sorted(int(name[2:]) for name in thinning.trains if name.startswith("up"))

    assert len(gone) >= 5
    assert max(b - a for a, b in pairwise(sorted({*range(420, 540, 2)} - {*gone}))) <= 12
    assert not any("connection" in action.text for action in best.actions)
