"""How to get to where."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise
from math import inf

from tests.builders import at, bus, case, closure, network, plan, service, shifted, situation, train
from tests.plain.assignment import Passenger
from tests.plain.journeys import Day
from tests.results.announcements.tellers import any_trouble, teller
from turnout.model.budget import Budget
from turnout.model.movement import movements
from turnout.model.plan import Plan
from turnout.passengers.advice import CHANGE_SECONDS
from turnout.results.announcements import Teller
from turnout.solve import solve

RAILWAY = case(
    network("A-B-C-D", "X-Y", walks={"C-X": 120}),
    train("up", "A 07:00, B 07:10, C 07:20, D 07:30", "S1"),
    train("later", "C 07:50, D 08:00", "S1"),
    train("tram1", "X 07:25, Y 07:35", "T"),
    train("tram2", "X 07:45, Y 07:55", "T"),
)
BLOCKED = situation(RAILWAY, closure("B-C", "07:05", "08:00"), now="06:55")
CUT = service("up", "A 07:00, B 07:10")


def ways(told, station):
    return {
        way.text: [(each.station, each.arrival, each.usually) for each in way.destinations]
        for way in told.sheet(station, at("06:55")).ways
    }


def test_it_says_what_to_take_where_to_change_and_when_one_arrives():
    shuttle = bus("B 07:15, C 07:35", id="bus", capacity=50)
    first = (
        "Take the S1 towards Station B at 07:00. "
        "At Station B (07:10), change to the bus towards Station C at 07:15, which may be full."
    )
    assert ways(teller(BLOCKED, plan(CUT, shuttle), loads={"bus": (50,)}), "A") == {
        first: [("C", at("07:35"), at("07:20"))],
        f"{first} At Station C (07:35), walk to Station X for the T towards Station Y at 07:45.": [
            ("Y", at("07:55"), at("07:35"))
        ],
        f"{first} At Station C (07:35), change to the S1 towards Station D at 07:50.": [
            ("D", at("08:00"), at("07:30"))
        ],
    }


def test_it_says_what_hangs_on_the_reopening_and_where_nothing_goes():
    held = teller(BLOCKED, plan(shifted(RAILWAY.train["up"], 50 * 60, 1)))
    assert ways(held, "B") == {
        "No train or bus gets there any more today.": [("Y", None, at("07:35"))],
        "Take the S1 towards Station D at 08:00. The times hold if the closure ends as expected.": [
            ("C", at("08:10"), at("07:20")),
            ("D", at("08:20"), at("07:30")),
        ],
    }
    assert ways(held, "X") == {}
    later = teller(BLOCKED, plan(shifted(RAILWAY.train["up"], 50 * 60, 1), cancelled=["later"]))
    assert [way.needs_reopening for way in later.sheet("C", at("07:00")).ways] == [True]


def quickest(day, origin, destination, start):
    """In seconds from the start, by the plain search."""
    who = Passenger(origin, destination, start)
    journey = day.from_origin(who, lambda run: run.departure >= start)
    return journey.cost / 1000 if journey else inf


def by_the_clock(railway):
    terms = {"wait_weight": 1, "late_weight": 1, "max_transfer_minutes": 24 * 60}
    terms["transfer_minutes"] = CHANGE_SECONDS / 60
    own = railway.settings.passengers.model_copy(update=terms)
    return replace(railway, settings=railway.settings.model_copy(update={"passengers": own}))


def can_ride(movement, ride, station, arrival):
    stops = [visit for visit in movement.visits if visit.stops]
    return any(
        (on.station, on.departure, off.station, off.arrival)
        == (ride.station, ride.departure, station, arrival)
        for number, on in enumerate(stops)
        for off in stops[number + 1 :]
    )


def test_every_way_runs_in_the_plan_and_none_that_is_needed_is_missing_or_slow():
    seen = Counter()
    for seed in range(20):
        blocked = any_trouble(seed, passengers=30, zero_second_runs=False)
        chosen, start = solve(blocked, Budget(evaluations=15)).plans[0], blocked.start
        told, running = Teller(blocked, chosen), {m.id: m for m in movements(blocked.case, chosen)}
        today, usually = (Day(by_the_clock(blocked.case), each) for each in (chosen, Plan()))
        for origin in blocked.case.network.station:
            sheet = told.sheet(origin, start)
            advised = {each.station: (way, each) for way in sheet.ways for each in way.destinations}
            for goal in blocked.case.network.station.keys() - {origin}:
                best, usual = (quickest(day, origin, goal, start) for day in (today, usually))
                if usual < inf and best > usual + 120:
                    way, there = advised[goal]
                    changes = CHANGE_SECONDS * (len(way.rides) - 1)
                    assert (there.arrival or inf) - start + changes == best, seed
                    seen["worse"] += 1
            for way, there in advised.values():
                assert [ride.station for ride in way.rides[:1]] in ([], [origin])
                for ride in way.rides:
                    off = ride.changes_at or there.station, ride.arrival or there.arrival
                    assert can_ride(running[ride.service], ride, *off), seed
                assert all(start <= a.arrival <= b.departure for a, b in pairwise(way.rides))
                seen["changes"] += len(way.rides) > 1
    assert seen["worse"] > 100 and seen["changes"] > 30
