"""The papers' findings, from the fronts that `compare` has kept or makes.

python -m benchmarks.blockages.findings
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from benchmarks.blockages import papers
from benchmarks.blockages.compare import default
from benchmarks.blockages.instances import OF_2017, OF_2021, instance
from benchmarks.blockages.traces import Trace
from benchmarks.measurements import table
from turnout.arrays.day import BUS, TRAIN, Day
from turnout.compiled import NONE
from turnout.model.budget import Budget
from turnout.model.result import OBJECTIVES
from turnout.prepared import journeys_of
from turnout.schedule.scheduler import Scheduler
from turnout.scores.scorer import Scorer
from turnout.search.searches import Searches, summed

_THREE_TRAINS = {"S2-VAL-0510": "VEV", "S2-VIL-0623": "MON", "S3-VIL-0549": "MON"}
"""Each with the station from which it enters the closed section."""
_FATES = "Cancelled", "Cut there", "Cut before", "Turned back", "Delayed", "Runs on both sides"


def fronts(name: str) -> dict[str, Trace]:
    return {"2021": papers.published(name, whole=True), "default": default(name, 1)}


def scorer_of(name: str) -> Scorer:
    return Scorer(instance(name), journeys_of(instance(name).case))


def days(name: str, trace: Trace) -> list[Day]:
    scheduler = Scheduler(instance(name), journeys_of(instance(name).case).index)
    for stations in trace.routes:
        scheduler.routes.number(stations)
    return [scheduler.run(orders) for orders in trace.steps]


def fate(day: Day, train: int, entry: int) -> str:
    own = day.services[day.services["train"] == train]
    firsts, lasts = (day.calls["published"][own[end]] for end in ("first", "last"))
    if ((firsts <= entry) & (entry < lasts)).any():
        return "Delayed"
    if not (lasts <= entry).any():
        return "Cancelled"
    if (firsts > entry).any():
        return "Runs on both sides"
    formed = own["forms"][0]
    if formed != NONE and day.services["train"][formed] == NONE:
        return "Turned back"
    return "Cut there" if lasts[0] == entry else "Cut before"


def three_trains() -> Iterator[tuple]:
    """Table 8."""
    index = journeys_of(instance("mon-vev").case).index
    for method, trace in fronts("mon-vev").items():
        plans = days("mon-vev", trace)
        for name, station in _THREE_TRAINS.items():
            entry = index.call(
                name, [c.station for c in index.case.train[name].calls].index(station)
            )
            fates = Counter(fate(day, index.train[name], entry) for day in plans)
            yield f"{method}, {name}", *(f"{fates[each] / len(plans):.0%}" for each in _FATES)


def extremes() -> Iterator[tuple]:
    """Table 9."""
    scorer = scorer_of("lau-vev-pui")
    published = scorer.published()
    for method, trace in fronts("lau-vev-pui").items():
        plans = days("lau-vev-pui", trace)
        for score, row in zip(OBJECTIVES, trace.moments[-1].front.argmin(axis=0), strict=True):
            scored, services = scorer.score(plans[row]), plans[row].services
            added = services["kind"][services["train"] == NONE]
            yield (
                f"{method}, least {score}",
                f"{scored.passenger_minutes / published.passenger_minutes:+.0%}",
                f"{scored.operated.cost / published.cost:+.0%}",
                f"{scored.operated.deviation:,.0f}",
                f"{scored.gave_up / published.passengers:.0%}",
                f"{(added == BUS).sum()}, {(added == TRAIN).sum()}",
            )


def severity() -> Iterator[tuple]:
    """2017, section 4.2."""
    for name in OF_2017:
        for method, trace in ("2017", papers.of_2017(name)), ("default", default(name, 1)):
            minutes, cost, deviation = trace.moments[-1].front.T
            modest = minutes[(cost <= 0) & (deviation <= 10_000)].min()
            yield (
                f"{method}, {name}",
                *(f"{v:,.0f}" for v in (deviation.min(), modest, np.median(cost))),
            )


def capacity() -> Iterator[tuple]:
    """Pahud: the rule of thumb for LAU-REN, in trains of other sizes."""
    usual = instance("lau-ren-sudden")
    settings = usual.case.settings
    boarding = settings.passengers.model_copy(update={"model": "boarding"})
    for share in None, 1, 0.75, 0.5:
        trains = tuple(
            replace(t, capacity=share and round(share * t.capacity)) for t in usual.case.trains
        )
        case = replace(
            usual.case, trains=trains, settings=settings.model_copy(update={"passengers": boarding})
        )
        scorer = Scorer(replace(usual, case=case), journeys_of(case))
        own = scorer.seating.board(Searches(scorer, Budget()).baselines()[1].day)
        both = ((each.left_behind.sum(), each.gave_up) for each in (scorer.seating.published, own))
        yield f"{share:.0%}" if share else "No limit", *(f"{n:,}" for pair in both for n in pair)


def operators() -> None:
    """Tables 6 and 7."""
    counts = summed(papers.published(name, whole=True).moves for name in OF_2021)
    general = {name: own for name, own in counts.items() if own.reduced is None}
    rates = {name: own.improved / own.tried for name, own in general.items()}
    labels = dict.fromkeys(name.rpartition("_")[0] for name in general)
    table(
        ("Archived, of its uses", "P", "O", "D", "R"),
        (
            (n, *(f"{rates[k]:.1%}" if (k := f"{n}_{s}") in rates else "" for s in "PODR"))
            for n in labels
        ),
    )
    repairs = ((n, o.improved, o.reduced, o.tried) for n, o in counts.items() if n not in general)
    table(
        ("Repair", "Resolved", "Reduced", "Uses"),
        ((n, *map("{:,}".format, c)) for n, *c in repairs),
    )


def main() -> None:
    operators()
    table(("Front and train", *_FATES), three_trains())
    heads = "Plan", "Passenger minutes", "Cost", "Deviation", "Give up", "Buses, extra trains"
    table(heads, extremes())
    table(("Front", "Least deviation", "Least passenger minutes", "Median cost"), severity())
    heads = "Capacity", "Left behind, usually", "Give up, usually", "Left behind", "Give up"
    table(heads, capacity())


if __name__ == "__main__":
    main()
