"""Buses over some of the line's stations: one trip, or a shuttle."""

from collections import Counter
from collections.abc import Sequence

from turnout.actions.action_type import ActionType, ByHand, Decision, Worded
from turnout.actions.requests import refusal, way_named
from turnout.actions.timed_day import TimedDay
from turnout.arrays.day import BUS
from turnout.model.action import Action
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
        routes, name, steps = timed.scheduler.routes.stations, timed.words.station, decision.heads
        details, times, all_trips = [], [], []
        for route in dict.fromkeys(step.route for step in steps):
            alike = Counter(step for step in steps if step.route == route)
            trips = [trip for step, buses in alike.items() for trip in timed.added(step)[-buses:]]
            own = sorted(timed.calls["departure"][timed.services["first"][trips]].tolist())
            said = [
                time if buses == 1 else f"{time} ({buses} buses)"
                for time, buses in Counter(map(format_minute, own)).items()
            ]
            details.append(f"from {name(routes[route][0])} at {listed(said)}")
            all_trips += trips
            times += own
        first, *between, last = map(name, routes[steps[0].route])
        way = f"between {first} and {last}" if len(details) > 1 else f"from {first} to {last}"
        way += f", calling at {listed(between)}" if between else ""
        period = " to ".join(dict.fromkeys(map(format_minute, (min(times), max(times)))))
        if len(times) == 1:
            return Worded(f"run a bus at {period} {way}")
        leave = timed.calls["departure"][timed.services["first"][all_trips]]
        arrive = timed.calls["arrival"][timed.services["last"][all_trips]]
        at_once = max(int(((leave <= time) & (time < arrive)).sum()) for time in times)
        when = f"{'at' if min(times) // 60 == max(times) // 60 else 'from'} {period}"
        return Worded(
            f"run buses {way}: {len(times)} trips {when}, up to {at_once} at once", details
        )

    def summed_up(self, case: Case, actions: Sequence[Action]) -> str:
        return count(sum(len(action.steps) for action in actions), "bus trip")

    def by_hand(self, timed: TimedDay, change: Bus) -> ByHand:
        way = way_named(timed, change.origin, change.destination, "a bus")
        times = _times(timed.scheduler.arrays.rules, change)
        routes = map(timed.scheduler.routes.number, (way, way[::-1])[: 1 + change.both_ways])
        steps = [StepRow(ADD, time=t, route=route, service=BUS) for route in routes for t in times]
        origin, end = map(timed.words.station, (way[0], way[-1]))
        where = f"between {origin} and {end}" if change.both_ways else f"from {origin} to {end}"
        return ByHand(f"Added {count(len(steps), 'bus trip')} {where}", steps)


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
