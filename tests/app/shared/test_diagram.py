from dataclasses import replace
from itertools import pairwise

import pytest

from app.shared.charts.corridors import corridor_through, corridors
from app.shared.charts.diagram import Options, diagram
from app.shared.charts.scenes import Scene, plan_scene
from tests.builders import at, bus, case, closure, example, network, plan, service, situation, train
from turnout.errors import InputError
from turnout.model.budget import Budget
from turnout.model.result import Wait
from turnout.solve import solve
from turnout.troubles.disruption import Disruption

RAILWAY = case(
    network("A-B-C", "B-X", C={"name": "<b>C</b>"}),
    train("down", "A 07:00, B 07:10-07:11, C 07:21", capacity=100),
    train("up", "C 07:10, B 07:20-07:21, A 07:31", capacity=100),
)
BLOCKED = situation(RAILWAY, closure("B-C", "07:05", "08:00"), now="07:05").disruption
TURNED = plan(
    service("down", "A 07:00, B 07:10", forms="up/B"),
    service("up", "B 07:24, A 07:34"),
    bus("B 07:40, C 08:00"),
)


def draw(loads=None, **options):
    period = at("06:30"), at("09:00")
    scene = Scene(RAILWAY, period, period, TURNED, BLOCKED, loads or {})
    return diagram(scene, Options(corridor_through(RAILWAY.network, ["A", "C"]), **options))


def drawn(figure, name):
    """The points of the strokes of this name: a time, and sections from A."""
    traces = [trace for trace in figure["data"] if trace.get("name") == name]
    return [(x, y) for t in traces for x, y in zip(t["x"], t["y"], strict=True) if x is not None]


def spots(*pairs):
    return [(at(time), level) for time, level in pairs]


def test_the_plan_is_drawn_over_what_was_published():
    figure = draw()
    assert drawn(figure, "L") == spots(("07:00", 0), ("07:10", 1), ("07:24", 1), ("07:34", 0))
    assert drawn(figure, "Bus") == spots(("07:40", 1), ("08:00", 2))
    assert {*spots(("07:21", 2), ("07:10", 2))} <= {*drawn(figure, "Cancelled")}
    assert (at("07:31"), 0) in drawn(figure, "Published")


@pytest.mark.parametrize(("second", "end"), [("08:30-09:00", "09:45"), ("21:00-23:00", "08:45")])
def test_the_first_view_takes_in_a_later_closure_only_if_it_follows_soon(second, end):
    closures = closure("B-C", "07:05", "08:00"), closure("A-B", *second.split("-"))
    all_day = replace(RAILWAY, trains=(*RAILWAY.trains, train("last", "B 23:00, X 23:10")))
    troubled = situation(all_day, *closures, now="07:05")
    scene = plan_scene(troubled, solve(troubled, Budget(evaluations=1)).hold)
    assert scene.view == (at("06:45"), at(end))
    assert scene.limits[1] > closures[1].end


def test_works_that_outlast_the_day_are_shown_for_as_long_as_its_trains_run():
    troubled = situation(RAILWAY, closure("B-C", "07:05", "47:00"), now="07:05")
    scene = plan_scene(troubled, solve(troubled, Budget(evaluations=1)).hold)
    assert scene.view == (at("06:45"), at("09:31"))


def test_a_turn_hooks_one_train_to_the_next():
    first, *bend, last = drawn(draw(), "Turn")
    assert [first, last] == spots(("07:10", 1), ("07:24", 1))
    assert all(level > 1 for _, level in bend)


def test_the_closure_and_the_present_are_marked():
    closed, now = draw()["layout"]["shapes"]
    assert [(closed["x0"], closed["y0"]), (closed["x1"], closed["y1"])] == spots(
        ("07:05", 1), ("08:00", 2)
    )
    assert now["x0"] == now["x1"] == at("07:05")


def test_a_short_closure_gets_room_for_what_happens_there():
    line = network("A-B-C-D-E-F-G-H-I", sections={"B-C": {"run_seconds": 60}})
    plain = corridor_through(line, "AI")
    closed = replace(plain, restrictions=[closure("B-C", "07:00", "08:00")])
    assert plain.level["C"] - plain.level["B"] < 1 < 2 < closed.level["C"] - closed.level["B"]
    assert closed.level["B"] == plain.level["B"]


def test_a_trapped_train_stands_between_its_stations():
    times = {"start": at("07:10"), "end": at("07:40"), "until_reopening": True}
    wait = Wait(service="down/A", train="down", stations=("A", "B"), load=0, text="", **times)
    late = plan(service("down", "A 07:00, B 07:40"), cancelled=("up",))
    scene = Scene(RAILWAY, (0, at("09:00")), (0, at("09:00")), late, trapped=[wait])
    figure = diagram(scene, Options(corridor_through(RAILWAY.network, "AC")))
    assert drawn(figure, "L") == spots(("07:00", 0), ("07:05", 0.5), ("07:35", 0.5), ("07:40", 1))


def test_one_direction_can_be_shown_alone():
    assert drawn(draw(direction="up"), "L") == spots(("07:24", 1), ("07:34", 0))


def test_crowding_sorts_runs_by_their_share_of_the_places():
    figure = draw({"down/A": [100], "up/B": [49]}, colouring="crowding")
    assert drawn(figure, "Full") == spots(("07:00", 0), ("07:10", 1))
    assert drawn(figure, "Under half full") == spots(("07:24", 1), ("07:34", 0))


def test_the_pointer_is_told_times_lateness_and_load():
    texts = draw({"up/B": [49]})["data"][-1]["hovertext"]
    assert any("07:24 leaves Station B, 3 min late" in t and "49 on board" in t for t in texts)


def test_names_stay_text():
    figure = draw()
    assert figure["layout"]["yaxis"]["ticktext"][-1] == "&lt;b&gt;C&lt;/b&gt;"
    assert not any("<b>C" in text for text in figure["data"][-1]["hovertext"])


def test_the_first_corridor_shows_the_closure():
    vaud = example("vaud").case
    for stretch in ("LAU-REN", "VEV-MON", "LAU-PUI"):
        first = corridors(vaud, Disruption((closure(stretch, "07:00", "08:00"),)))[0]
        assert set(stretch.split("-")) in map(set, pairwise(first.stations))


def test_every_corridor_can_be_found_again_from_its_address():
    vaud = example("vaud").case
    offered = corridors(vaud)
    assert len(offered) > 1
    for corridor in offered:
        assert corridor_through(vaud.network, corridor.via) == corridor


@pytest.mark.parametrize(
    ("via", "message"),
    [("AZ", "no station Z"), ("AA", "two different stations"), ("ACX", "passes none twice")],
)
def test_a_corridor_that_cannot_be_drawn_is_explained(via, message):
    with pytest.raises(InputError, match=message):
        corridor_through(RAILWAY.network, via)


def test_a_diverted_train_is_drawn_across_what_it_bypasses_and_not_as_cancelled():
    railway = replace(RAILWAY, network=network("A-B-C", "B-X-C"))
    period, detour = (at("06:30"), at("09:00")), "A 07:00, B 07:10-07:11, X 07:21-07:22, C 07:32"
    scene = Scene(railway, period, period, plan(service("down", detour)), BLOCKED, {})
    figure = diagram(scene, Options(corridor_through(railway.network, ["A", "C"])))
    assert drawn(figure, "Diverted") == spots(("07:11", 1), ("07:32", 2))
    assert drawn(figure, "Cancelled") == []
    texts = [text for trace in figure["data"] for text in trace.get("hovertext", ())]
    assert any(text.endswith("<b>Diverted</b>, calling at Station X") for text in texts)


def test_lateness_is_rounded_as_it_is_announced():
    period = at("06:30"), at("09:00")
    late = plan(service("down", "A 07:03:45, B 07:13:45-07:14:45, C 07:24:45"))
    figure = diagram(
        Scene(RAILWAY, period, period, late, BLOCKED, {}),
        Options(corridor_through(RAILWAY.network, ["A", "C"])),
    )
    texts = [text for trace in figure["data"] for text in trace.get("hovertext", ())]
    assert any("07:03 leaves Station A, 3 min late" in text for text in texts)
