"""Buses as a control room can order them, and the gaps that need none."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise

import pytest

from tests.builders import at, bus, case, closure, network, passengers, situation, train
from tests.editing.changes import change, changed
from tests.formats.refusals import refusal
from tests.rules.verdicts import broken
from tests.schedule.scheduling import scheduled, times
from turnout.model.budget import Budget
from turnout.model.locks import Ban, Locks
from turnout.model.network import Link
from turnout.solve import solve


def shuttling(minute, hours=range(10, 16)):
    for h in hours:
        m = minute
        yield train(f"up{h}{m}", f"A {h}:{m:02}, B {h}:{m + 5:02}, C {h}:{m + 10}, D {h}:{m + 15}")
        yield train(
            f"down{h}{m}", f"D {h}:{m:02}, C {h}:{m + 5:02}, B {h}:{m + 10}, A {h}:{m + 15}"
        )


def line(gap_km=4, links=(), **tables):
    own = network("A-B-C-D", minutes=5, km=4, sections={"B-C": {"km": gap_km}})
    demand = [passengers(600, way, "10:00", "15:00") for way in ("A-D", "D-A", "B-C", "C-B")]
    trains = *shuttling(0), *shuttling(30)
    return case(replace(own, links=links), *trains, demand=demand, **tables)


def cut(railway, **fields):
    return situation(railway, closure("B-C", "10:20", "14:20", **fields), now="10:20")


def advice(troubled):
    result = solve(troubled, Budget(evaluations=250))
    return result, result.plan(result.recommended[0].plan)


def bus_trips(found):
    return [service.calls for service in found.services if service.kind == "bus"]


def trip(route, time):
    return {"do": "add", "service": "bus", "route": tuple(route), "time": at(time)}


def test_buses_come_a_few_at_a_time():
    troubled = cut(line())
    leaving = [
        calls[0].departure for calls in bus_trips(scheduled(troubled, *[trip("BC", "10:50")] * 7))
    ]
    four = [bus("B 10:50, C 11:00", id=f"bus{n}") for n in range(4)]

    assert sorted(leaving) == [at("10:50")] * 3 + [at("11:05")] * 3 + [at("11:10")]
    assert "buses" not in broken(troubled, *four[:3])
    assert "buses" in broken(troubled, *four)


def test_a_bus_drives_back_before_it_goes_again_unless_it_works_the_way_back():
    troubled = cut(line(buses={"available": 1}))
    again = times(scheduled(troubled, trip("BC", "11:00"), trip("BC", "11:10")))
    back = times(scheduled(troubled, trip("BC", "11:00"), trip("CB", "11:10")))

    assert (again["bus-2"], back["bus-2"]) == ("B 11:20, C 11:30", "C 11:10, B 11:20")
    assert "buses" in broken(troubled, bus("B 11:00, C 11:10"), bus("B 11:19, C 11:29"))
    assert "buses" not in broken(troubled, bus("B 11:00, C 11:10"), bus("B 11:20, C 11:30"))


def longer_line(*demand):
    """Hourly, and every unit spends the night at A."""
    trains = (
        train(f"{name}{h}", ", ".join(f"{s} {h}:{m + 5 * n:02}" for n, s in enumerate(way)))
        for h in range(10, 15)
        for name, way, m in (("up", "ABCDE", 0), ("down", "EDCBA", 30))
    )
    return case(network("A-B-C-D-E", minutes=5, km=4), *trains, demand=demand)


def ends(trips):
    return {frozenset((calls[0].station, calls[-1].station)) for calls in trips}


def test_buses_keep_to_the_gap_and_a_departure_gets_a_second_only_for_a_crowd():
    crowd, few = passengers(300, "B-C", "12:00"), passengers(60, "D-A", "11:00", "14:00")
    trips = bus_trips(advice(cut(replace(line(), demand=(crowd, few))))[1])
    leaving = Counter((calls[0].station, calls[0].departure) for calls in trips)

    assert ends(trips) == {frozenset("BC")}
    assert [(place, time // 3600) for (place, time), n in leaving.items() if n > 1] == [("B", 12)]


def test_hourly_trains_wait_for_their_buses_and_that_is_one_order():
    trains = (
        train(f"{name}{h}", ", ".join(f"{s} {h}:{10 * n:02}" for n, s in enumerate(way)))
        for h in range(9, 15)
        for name, way in (("up", "ABCD"), ("down", "DCBA"))
    )
    demand = [passengers(50, way, f"{h}:00") for h in range(10, 14) for way in ("A-D", "D-A")]
    railway = case(network("A-B-C-D", km=4), *trains, demand=demand)
    _, best = advice(situation(railway, closure("B-C", "10:00", "14:00")))
    [hold] = (action for action in best.actions if action.kind == "hold")

    assert hold.text.endswith("hold these 8 trains for their buses")
    assert "at Station C until 11:38, for the bus that is due at 11:34" in " ".join(hold.details)
    assert best.figures.gave_up == 0


def test_where_no_train_can_run_beyond_the_gap_buses_go_on_to_the_end():
    railway = longer_line(*(passengers(200, way, "10:00", "14:00") for way in ("A-E", "E-A")))
    _, best = advice(situation(railway, closure("B-C", "09:00", "16:00")))

    assert ends(bus_trips(best)) == {frozenset("BE")}


def test_units_that_works_would_shut_in_are_brought_out_before_they_begin():
    trains = (
        train(f"{name}{h}", ", ".join(f"{s} {h}:{m + 8 * n:02}" for n, s in enumerate(way)))
        for h in range(7, 13)
        for name, way, m in (("in", "DCBA", 0), ("out", "ABCD", 32))
    )
    demand = [passengers(600, way, "07:00", "12:00") for way in ("B-A", "A-B", "D-A")]
    railway = case(network("A-B-C-D", minutes=8), *trains, demand=demand)
    _, best = advice(situation(railway, closure("C-D", "04:00", "20:00")))
    [empty] = (each.calls for each in best.services if each.kind == "empty")

    assert (empty[0].station, best.cancelled) == ("D", ())
    assert empty[1].arrival <= at("04:00")


def test_works_get_their_buses_however_few_are_guessed_to_travel():
    railway = longer_line(passengers(3, "A-E", "10:00", "14:00"))
    guessed = replace(
        railway, settings=railway.settings.model_copy(update={"guessed": ("demand",)})
    )
    works = closure("D-E", "09:00", "16:00")

    assert len(bus_trips(advice(situation(guessed, works))[1])) == 10
    assert not bus_trips(advice(situation(railway, works))[1])


def test_a_shuttle_runs_both_ways_at_even_times_for_as_long_as_the_line_is_shut():
    _, best = advice(cut(line()))
    ways = {}
    for calls in bus_trips(best):
        ways.setdefault(calls[0].station, set()).add(calls[0].departure)

    assert len(ways) == 2
    for leaving in map(sorted, ways.values()):
        assert leaving[0] <= at("11:20")
        assert leaving[-1] >= at("13:40")
        assert len({later - time for time, later in pairwise(leaving[1:])}) == 1


def test_people_walk_a_short_gap_and_no_bus_is_sent():
    result, best = advice(cut(line(gap_km=0.9)))

    assert not any(map(bus_trips, result.plans))
    assert best.figures.gave_up < 0.6 * advice(cut(line(buses={"available": 0})))[1].figures.gave_up
    assert "People can walk between Station B and Station C (14 min)." in result.assumptions


def test_another_operator_takes_those_who_would_give_up():
    tram = Link("B", "C", "operator", 600, "City Trams", 300)
    (result, with_it), (_, alone) = (
        advice(cut(line(links=links, buses={"available": 0}))) for links in ((tram,), ())
    )

    assert with_it.figures.gave_up < 0.6 * alone.figures.gave_up
    assert any(text.startswith("City Trams is taken to accept") for text in result.assumptions)


def test_nobody_is_brought_to_an_evacuated_station():
    troubled = situation(line(), closure("C", "10:20", "14:20", evacuated=True), now="10:20")
    result, best = advice(troubled)
    calls = [call for found in result.plans for own in bus_trips(found) for call in own]

    assert bus_trips(best)
    assert not any(
        call.stops for call in calls if call.station == "C" and call.arrival < at("14:20")
    )
    assert "buses" in broken(troubled, bus("B 11:00, C 11:10"))
    by_hand = change("bus", origin="B", destination="C", first="11:00")
    assert "Station C is evacuated" in refusal(changed, troubled, by_hand)


@pytest.mark.parametrize(("ends", "is_bridged"), [(("B", "C"), False), (("A", "B"), True)])
def test_a_ban_on_buses_holds_for_any_route_over_its_stretch(ends, is_bridged):
    banned = replace(cut(line()), locks=Locks(bans=(Ban(kind="bus", stations=ends),)))
    result, _ = advice(banned)
    ways = [[call.station for call in own] for found in result.plans for own in bus_trips(found)]

    assert bool(ways) == is_bridged
    assert not any(set(hop) == set(ends) for way in ways for hop in pairwise(way))


@pytest.mark.parametrize(("end", "has_buses"), [("14:20", True), ("11:10", False)])
def test_a_quiet_line_gets_buses_if_it_is_shut_for_long(end, has_buses):
    quiet = replace(line(gap_km=9), demand=(passengers(300, "A-D", "10:00", "15:00"),))
    _, best = advice(situation(quiet, closure("B-C", "10:20", end), now="10:20"))
    assert bool(bus_trips(best)) == has_buses
