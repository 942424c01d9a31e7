"""What a result takes on trust, and what it does not look at."""

from collections.abc import Iterator

from turnout.model.clock import format_minute
from turnout.model.disruption import Closure
from turnout.model.situation import Situation
from turnout.words import Words, count

_ABOUT_DEMAND = {
    "demand.destinations": "Destinations are estimated from boardings and alightings.",
    "demand.times": "The hours at which people travel are a guess.",
    "demand.unmapped": "Some counted passengers are left out: their stations are not mapped yet.",
}
_CALLED = {
    "closure": "closure",
    "no_stop": "ban on stopping",
    "speed_limit": "speed limit",
    "failure": "obstruction",
}


def assumptions(situation: Situation, left_out: int) -> tuple[str, ...]:
    return tuple(dict.fromkeys(_assumptions(situation, left_out)))


def not_checked(situation: Situation) -> tuple[str, ...]:
    things = ["Crews", "Routes and track lengths inside stations"]
    if situation.disruption.kind == "blockage":
        things.append("Roads, and buses' runs back")
    if situation.disruption.failures:
        things.append("How the failed unit is taken away")
    if any(train.joined for train in situation.case.trains):
        things.append("That trains which run joined stay together")
    return tuple(things)


def _assumptions(situation: Situation, left_out: int) -> Iterator[str]:
    case = situation.case
    if case.demand_is_estimated:
        yield "Demand is estimated from the timetable. It can rank plans, but is no forecast."
    elif not case.demand:
        yield "The case has no demand, so no plan costs passengers anything."
    yield from (text for guess, text in _ABOUT_DEMAND.items() if guess in case.settings.guessed)
    if situation.disruption.kind == "delay" and case.demand:
        yield "Passengers keep to their usual route, and take the first train on it that has room."
    yield from _about_the_trouble(situation)
    for rows, column, what in (
        (case.network.stations, "turn", "That trains can turn is a guess at {}."),
        (case.network.stations, "platforms", "The number of platforms is a guess at {}."),
        (case.network.sections, "tracks", "The number of tracks is a guess on {}."),
    ):
        if guessed := sum(column in row.guessed for row in rows):
            yield what.format(count(guessed, "section" if column == "tracks" else "station"))
    if "operations.running_margin_percent" in case.settings.guessed:
        margin = case.settings.operations.running_margin_percent
        yield f"It is a guess that late trains can run {margin:g}% faster than published."
    if left_out:
        people = count(left_out, "passenger")
        yield f"The figures leave out {people} with no journey on the published day."


def _about_the_trouble(situation: Situation) -> Iterator[str]:
    if situation.working:
        since = format_minute(situation.working.since)
        yield f"Trains are taken to have run as ordered. Losses are counted from {since}."
    for closure in situation.disruption.closures:
        what = _CALLED[closure.nature]
        yield from _about_its_nature(situation, closure)
        if closure.end_assumed:
            end = format_minute(closure.end)
            yield f"No end was given, so the {what} is assumed to end at {end}."
        if situation.now is not None and closure.start < situation.now and not situation.working:
            start, now = format_minute(closure.start), format_minute(situation.now)
            yield (
                f"The {what} began at {start}, but trains are taken to have run as published "
                f"until {now}. To count those that it has already held up, set now to {start}."
            )
        if closure.traps and closure.tracks is not None:
            yield "Trains are trapped only where all tracks are closed."


def _about_its_nature(situation: Situation, closure: Closure) -> Iterator[str]:
    case, words = situation.case, Words(situation.case.network)
    last = words.station(closure.stations[-1])
    if closure.no_stop:
        yield (
            f"Trains keep their times through {last}. Any that is published to start or end "
            "there does so without passengers. Buses can call."
        )
    if closure.speed_kmh:
        yield f"The limit of {closure.speed_kmh:g} km/h holds from station to station."
    if closure.failure and closure.is_station:
        yield f"The failed train's passengers get off at {last}, and its unit works nothing more."
        station = case.network.station[closure.stations[0]]
        if station.platforms is None and station.turn:
            yield f"{last} has no known limit of platforms, so the failed train is in nobody's way."
    elif closure.failure:
        yield (
            f"The failed train is brought to {last} at {format_minute(closure.end)} with its "
            "passengers, and its unit works nothing more. Any other track can be used at once."
        )
