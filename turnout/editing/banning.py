"""What it rules out to forbid an action."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from turnout.editing.builder import PlanBuilder
from turnout.model.locks import Ban
from turnout.schedule.steps import ADD, StepRow
from turnout.words import Words, count, listed

_MOST_NAMED = 2
_OF_TRAINS = {
    "turn": "Do not turn {trains} at {station}",
    "start": "Do not start {trains} at {station}",
    "skip": "Do not let {trains} skip {station}",
    "stop": "Do not stop {trains} at {station}",
    "cancel": "Do not cancel {trains}",
    "hold": "Do not hold {trains}",
    "divert": "Do not divert {trains}",
    "retime": "Do not retime {trains}",
}
"""A hold is ruled out everywhere, or a search would hold the train a station earlier."""
_OF_TRIPS = {"bus": "No buses", "empty": "No empty moves", "extra": "No extra trains"}


def bans_on(
    builder: PlanBuilder, heads: Iterable[tuple[str, StepRow]], *, altogether: bool
) -> list[Ban]:
    """`heads` has the order that each item of the action is about, with its kind."""
    trains: dict[tuple[str, tuple[str, ...]], list[str]] = defaultdict(list)
    for kind, step in heads:
        if step.do == ADD:
            route = builder.scheduler.routes.stations[step.route]
            trains[kind, () if altogether else tuple(sorted((route[0], route[-1])))] = []
            continue
        train, position = builder.index.locate(step.call)
        kind = "hold" if kind == "sequence" else kind
        where = (train.calls[position].station,) if "{station}" in _OF_TRAINS[kind] else ()
        trains[kind, where] += [] if altogether and where else [train.id]
    return list(_worded(builder, trains))


def _worded(
    builder: PlanBuilder, trains: dict[tuple[str, tuple[str, ...]], list[str]]
) -> Iterator[Ban]:
    case = builder.situation.case
    words = Words(case.network)
    for (kind, stations), all_ids in trains.items():
        ids = tuple(dict.fromkeys(all_ids))
        if kind in _OF_TRIPS:
            text = _OF_TRIPS[kind] + (f" {words.between(*stations)}" if stations else "")
        else:
            names = [words.train(case.train[each]) for each in ids] or ["any train"]
            if len(names) > _MOST_NAMED:
                names[1:] = [count(len(names) - 1, "other")]
            station = words.station(stations[0]) if stations else ""
            text = _OF_TRAINS[kind].format(trains=listed(names), station=station)
        yield Ban(kind=kind, trains=ids, stations=stations, text=text)
