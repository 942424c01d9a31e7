"""Looks up what a dispatcher's own order names, and refuses what cannot be."""

from typing import NamedTuple

from turnout.actions.timed_day import TimedDay
from turnout.errors import InputError, Problem
from turnout.words import capitalised


class NamedCall(NamedTuple):
    call: int
    train: str
    station: str
    """Both as they are called."""


def refusal(cause: str, field: str | None = "call") -> InputError:
    return InputError(Problem(f"{capitalised(cause)}.", field=field))


def call_named(timed: TimedDay, train_id: str, position: int, field: str = "call") -> NamedCall:
    train = timed.index.case.train.get(train_id)
    if train is None:
        raise refusal(f"there is no train {train_id!r}", "train")
    if position >= len(train.calls):
        raise refusal(f"the calls of {train.name} go from 0 to {len(train.calls) - 1}", field)
    station = timed.words.station(train.calls[position].station)
    return NamedCall(timed.index.call(train.id, position), timed.words.train(train), station)


def row_leaving(timed: TimedDay, named: NamedCall) -> int:
    rows = timed.runs[timed.calls["published"][timed.runs] == named.call]
    if not len(rows):
        raise refusal(f"in this plan, {named.train} does not go on from {named.station}")
    return int(rows[0])


def way_named(timed: TimedDay, origin: str, destination: str, what: str) -> tuple[str, ...]:
    network = timed.index.case.network
    for field, code in ("origin", origin), ("destination", destination):
        if code not in network.station:
            raise refusal(f"there is no station {code!r}", field)
    if origin == destination:
        raise refusal(f"{what} needs two different stations", "destination")
    way = network.shortest_path(origin, destination)
    if way is None:
        raise refusal(
            f"no line joins these stations, so no time is known for {what}", "destination"
        )
    return way
