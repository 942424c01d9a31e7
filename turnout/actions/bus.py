"""Buses over some of the line's stations: one trip, or a shuttle."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from turnout.actions.action_type import ActionType, ByHand, Decision, Worded
from turnout.actions.requests import refusal, way_named
from turnout.actions.timed_day import TimedDay
from turnout.arrays.day import BUS
from turnout.compiled import Array
from turnout.model.action import Action
from turnout.model.bus_fleet import Fleet, Trip, driving_time
from turnout.model.case import Case
from turnout.model.change import Bus
from turnout.model.clock import format_minute, to_seconds
from turnout.model.settings import Settings
from turnout.schedule.situation_arrays import Rules
from turnout.schedule.steps import ADD, StepRow
from turnout.words import count, listed

_MOST_TRIPS = 200


class BusShuttle(ActionType):
    kind, do, service, one_per = "bus", ADD, BUS, "pair of routes"
    effort = 0.5
    ban = "No buses"

    def lead(self, settings: Settings) -> int:
        return to_seconds(settings.buses.lead_minutes)

    def word(self, timed: TimedDay, decision: Decision) -> Worded:
        steps, ways = decision.heads, list[list[int]]()
        for route in dict.fromkeys(step.route for step in steps):
            alike = Counter(step for step in steps if step.route == route)
            ways.append(
                [trip for step, buses in alike.items() for trip in timed.added(step)[-buses:]]
            )
        trips = sorted(_trip(timed, service) for way in ways for service in way)
        first, *between, last = _stops(timed, ways[0][0])
        verb = "They call" if trips[1:] else "It calls"
        calls = f" {verb} at {listed(between)}." if between else ""
        period = " to ".join(dict.fromkeys(format_minute(trips[n].departure) for n in (0, -1)))
        if len(trips) == 1:
            return Worded(f"run a bus from {first} to {last} at {period}.{calls}")
        where = f"between {first} and {last}" if len(ways) > 1 else f"from {first} to {last}"
        times = [[_trip(timed, service).departure for service in way] for way in ways]
        when = f"{_how_often(times)}from {period}" if " to " in period else f"at {period}"
        fleet = Fleet([], timed.scheduler.arrays.road.lead)
        buses = count(sum(not fleet.takes(trip, anyhow=True) for trip in trips), "bus", "buses")
        return Worded(
            f"run buses {where} {when}.{calls} That is {len(trips)} trips, with {buses}.",
            [_departures(_stops(timed, w[0])[0], own) for w, own in zip(ways, times, strict=True)],
        )

    def summed_up(self, case: Case, actions: Sequence[Action]) -> str:
        return count(sum(len(action.steps) for action in actions), "bus trip")

    def by_hand(self, timed: TimedDay, change: Bus) -> ByHand:
        way = way_named(timed, change.origin, change.destination, "a bus")
        times = _times(timed.scheduler.arrays.rules, change)
        for closure in (each for each in timed.situation.restrictions if each.evacuated):
            if closure.stations[0] in (way[0], way[-1]) and times[0] < closure.end:
                field = "origin" if closure.stations[0] == way[0] else "destination"
                raise refusal(f"{timed.words.station(closure.stations[0])} is evacuated", field)
        routes = map(timed.scheduler.routes.number, (way, way[::-1])[: 1 + change.both_ways])
        steps = [StepRow(ADD, time=t, route=route, service=BUS) for route in routes for t in times]
        origin, end = map(timed.words.station, (way[0], way[-1]))
        where = f"between {origin} and {end}" if change.both_ways else f"from {origin} to {end}"
        return ByHand(f"Added {count(len(steps), 'bus trip')} {where}", steps)


def _trip(timed: TimedDay, service: int) -> Trip:
    calls, stations = _calls(timed, service), timed.index.case.network.stations
    way = [stations[number].code for number in calls["station"].tolist()]
    times = int(calls["departure"][0]), int(calls["arrival"][-1])
    return Trip(*times, way[0], way[-1], driving_time(timed.index.case, way))


def _calls(timed: TimedDay, service: int) -> Array:
    return timed.calls[timed.services["first"][service] : timed.services["last"][service] + 1]


def _stops(timed: TimedDay, service: int) -> list[str]:
    """Both ends, and where it calls between them."""
    calls, stations = _calls(timed, service), timed.index.case.network.stations
    own = enumerate(calls[["station", "stops"]].tolist())
    return [stations[at].name for n, (at, stops) in own if stops or n in (0, len(calls) - 1)]


def _how_often(times: list[list[int]]) -> str:
    gaps = [later - time for way in times for time, later in pairwise(sorted(set(way)))]
    return f"every {gaps[0] // 60} minutes, " if len(gaps) > 1 and len(set(gaps)) == 1 else ""


def _departures(station: str, times: list[int]) -> str:
    buses = Counter(map(format_minute, sorted(times)))
    said = (time if many == 1 else f"{time} ({many} buses)" for time, many in buses.items())
    return f"Leave {station} at {listed(said)}."


def _times(rules: Rules, bus: Bus) -> range:
    last = bus.first if bus.last is None else bus.last
    if not rules.buses:
        raise refusal("this railway has no buses. A planner can set buses.available", None)
    if bus.first < rules.first_bus:
        raise refusal(f"no bus can be there before {format_minute(rules.first_bus)}", "first")
    if last < bus.first:
        raise refusal("the last bus would leave before the first", "last")
    if last > max(rules.until, rules.first_bus):
        until = format_minute(rules.until)
        raise refusal(f"this disruption is planned up to {until}", "last" if bus.last else "first")
    if last > bus.first and bus.every is None:
        raise refusal("say how many minutes apart the buses leave", "every")
    times = range(bus.first, last + 1, 60 * (bus.every or 1))
    if len(times) > _MOST_TRIPS:
        raise refusal(f"that is more than {_MOST_TRIPS} trips each way", "every")
    return times
