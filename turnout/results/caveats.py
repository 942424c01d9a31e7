"""What a result takes on trust, and what it does not look at."""

from collections.abc import Iterator

from turnout.model.clock import format_minute
from turnout.model.crew_terms import crew_terms
from turnout.model.rolling_stock import rolling_stock
from turnout.model.situation import Situation
from turnout.scores.scorer import Scorer
from turnout.words import Words, count, listed

_ABOUT_DEMAND = {
    "demand.destinations": "Destinations are estimated from boardings and alightings.",
    "demand.times": "The hours at which people travel are a guess.",
    "demand.other_day": "Passengers were counted on another kind of day, and are used unchanged.",
    "demand.any_day": "The counts name no kind of day, and are used unchanged at the weekend.",
    "demand.unmapped": "Some counted passengers are left out: their stations are not mapped yet.",
    "demand.mostly_unmapped": "Those left out are the majority, so plans may be ranked wrongly.",
}


def assumptions(scorer: Scorer) -> tuple[str, ...]:
    return tuple(dict.fromkeys(_assumptions(scorer)))


def not_checked(situation: Situation) -> tuple[str, ...]:
    case = situation.case
    things = ["Routes and track lengths inside stations", "Traffic on the roads"]
    if not case.duties:
        things.insert(0, "Crews")
    elif alone := sum(not (t.fixed or t.id in crew_terms(case).worked) for t in case.trains):
        things.insert(0, f"The crews of {count(alone, 'train')} in no duty")
    if situation.disruption.failures:
        things.append("How the failed unit is taken away")

    return tuple(things)


def _assumptions(scorer: Scorer) -> Iterator[str]:
    situation, case, left_out = scorer.situation, scorer.situation.case, scorer.journeys.left_out
    if case.demand_is_estimated:
        yield "Demand is estimated from the timetable. It can rank plans, but is no forecast."
    elif not case.demand:
        yield "The case has no demand, so no plan costs passengers anything."
    yield from (text for guess, text in _ABOUT_DEMAND.items() if guess in case.settings.guessed)
    if scorer.model == "flows" and case.demand:
        yield "Passengers keep to their usual route, and take the first train on it that has room."
    if any(duty.is_made_up for duty in case.duties):
        yield "The duties are made up, so no order to a crew is for a real one."
    sources = {own.source for own in rolling_stock(case).rotation.values()}
    if "made_up" in sources:
        yield "The rotations are made up, so no order names a real unit."
    if "guessed" in sources:
        yield "Which unit works which train is a guess, where no rotation says."
    yield from _about_the_trouble(situation)
    if scorer.model != "flows":
        yield from _about_other_ways(scorer)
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


def _about_other_ways(scorer: Scorer) -> Iterator[str]:
    words, walks = Words(scorer.situation.case.network), []
    for way in scorer.other_ways.ways:
        where = words.between(way.a, way.b)
        if way.operator is None:
            walks.append(f"{where} ({round(way.seconds / 60)} min)")
        else:
            yield f"{way.operator or 'Another operator'} is taken to accept tickets {where}."
    if walks:
        yield f"People can walk {listed(walks)}."


def _about_the_trouble(situation: Situation) -> Iterator[str]:
    if situation.working:
        since = format_minute(situation.working.since)
        how = "as ordered" if situation.standing else "as far as the trouble let them"
        yield f"Trains are taken to have run {how}. Losses are counted from {since}."
    if situation.passed:
        trains = count(len(situation.passed), "train")
        yield f"The trouble is taken to have let {trains} through after it began."
    for trouble in situation.disruption.troubles:
        yield from trouble.assumptions(situation)
