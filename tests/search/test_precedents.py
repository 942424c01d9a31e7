"""A plan's pattern, carried over to another closure of the same section."""

from dataclasses import replace
from functools import cache
from random import Random

import pytest

from tests.builders import example
from tests.search.soundness import assert_sound
from turnout.arrays.day import BUS
from turnout.model.budget import Budget
from turnout.model.precedent import Handling, Precedent, Trip
from turnout.model.situation import Situation
from turnout.precedents import precedent_of
from turnout.prepared import journeys_of
from turnout.schedule.scheduler import Scheduler
from turnout.schedule.steps import DIVERT
from turnout.search.proposers import precedents
from turnout.search.space import SearchSpace
from turnout.solve import solve
from turnout.troubles.closure import Closure
from turnout.troubles.disruption import Disruption

VAUD = example("vaud").case
HOUR = 3600


def closed(stations, start=7 * HOUR, seconds=HOUR):
    return Situation(VAUD, Disruption((Closure(stations, start, start + seconds),), now=start))


def scene_of(situation):
    return SearchSpace(Scheduler(situation, journeys_of(situation.case).index))


@cache
def entry(stations):
    result = solve(closed(stations), Budget(evaluations=400))
    return result, precedent_of(closed(stations), result)


def first_draft(situation, *pattern):
    space = scene_of(situation)
    return space, next(precedents.drafts(space, [Precedent(seconds=HOUR, patterns=(pattern,))]))


def from_lausanne(due=0, **done):
    return Handling(line="S2", hop=("LAU", "VEV"), due=due, **done)


def test_the_same_closure_gets_as_good_a_plan_from_its_first_drafts():
    stations = "LAU", "REN"
    result, precedent = entry(stations)
    warm, cold = (
        solve(closed(stations), Budget(evaluations=3, precedents=given))
        for given in ((precedent,), ())
    )
    full, warm, cold = (
        each.plan(each.recommended[0].plan).scores.passenger_minutes
        for each in (result, warm, cold)
    )
    assert warm <= 1.02 * full < cold


def test_other_trains_turn_at_the_same_station_and_bring_their_buses():
    bus = Trip(service="bus", route=("LAU", "VEV"), offset=1500)
    model = from_lausanne(ends_at="LAU", resumes_at="MON", trips=(bus,))
    space, draft = first_draft(closed(("LAU", "VEV"), 6 * HOUR, 2 * HOUR), model)
    hit = [c for c in space.hit if space.codes[space.station_of[c.entry]] == "LAU"]
    assert len(hit) == len(draft.cuts) > 2
    ends = {tuple(space.codes[space.station_of[call]] for call in cut) for cut in draft.cuts}
    assert ends == {("LAU", "MON")}
    due = [max(c.time + 1500, space.rules.first_bus) for c in hit]
    before_reopening = [(BUS, time) for time in due if time < 8 * HOUR]
    assert [(order.service, order.time) for order in draft.steps] == before_reopening
    assert 1 < len(before_reopening) < len(due)


def test_a_train_waits_only_about_as_long_as_its_model_did():
    space, draft = first_draft(closed(("LAU", "VEV"), 6 * HOUR, 2 * HOUR), from_lausanne(due=2400))
    hit = [c for c in space.hit if space.codes[space.station_of[c.entry]] == "LAU"]
    waits = [draft.cut_at(crossing) is None for crossing in hit]
    assert waits == [8 * HOUR - crossing.time <= 1800 for crossing in hit]
    assert set(waits) == {True, False}


def test_a_diversion_is_carried_over():
    way = "LAU", "PUI", "VEV"
    space, draft = first_draft(closed(("LAU", "VEV"), 6 * HOUR), from_lausanne(detour=way))
    routes = {(order.do, space.scheduler.routes.stations[order.route]) for order in draft.steps}
    assert routes == {(DIVERT, way)}


def test_a_bus_crosses_the_whole_of_a_longer_stretch():
    bus = Trip(service="bus", route=("VEV", "LAU"), offset=0)
    model = from_lausanne(ends_at="LAU", trips=(bus,))
    space, draft = first_draft(closed(("LAU", "VEV", "MON")), model)
    routes = {space.scheduler.routes.stations[order.route] for order in draft.steps}
    assert routes == {("MON", "VEV", "LAU")}


def test_what_the_timetable_no_longer_has_is_left_out():
    gone = (
        Trip(service="bus", route=("OLD", "LAU"), offset=0),
        Trip(service="train", route=("LAU", "REN"), offset=0, line="S99"),
    )
    model = from_lausanne(ends_at="OLD", detour=("LAU", "OLD", "VEV"), trips=gone)
    _, draft = first_draft(closed(("LAU", "VEV")), model)
    assert draft.cuts and not draft.steps


@pytest.mark.parametrize("seed", range(6))
def test_every_plan_keeps_the_rules_whatever_the_time_and_length(seed):
    dice = Random(seed)
    stations = dice.choice([("LAU", "REN"), ("LAU", "VEV")])
    live = closed(stations, dice.randrange(6 * HOUR, 8 * HOUR, 60), dice.randrange(900, 7200, 60))
    if seed % 2:
        live = replace(live, disruption=replace(live.disruption, now=None))
    result = solve(live, Budget(evaluations=8, precedents=(entry(stations)[1],)))
    assert result.search.moves["precedent"].tried
    assert_sound(live, result)
