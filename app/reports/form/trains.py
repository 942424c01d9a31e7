"""The trains to choose from at a station."""

from turnout.formats.night import DAY, Night
from turnout.formats.stations import StationFinder
from turnout.model.case import Case
from turnout.words import number, time_and_line

_BEFORE_NOW, _AFTER_NOW = 60 * 60, 90 * 60


def choices(
    case: Case, typed: str, chosen: str, now: int | None, *, with_arrivals: bool = False
) -> dict[str, str]:
    """The options of a list of trains. The one that is chosen is always among them."""
    try:
        station = StationFinder(case.network).find(typed)
    except ValueError as error:
        return {"": str(error) if typed.strip() else "Name the station first"}
    if now is not None and Night(case).holds(now, now):
        now += DAY
    options = {}
    for time, position, train in _due(case, station, with_arrivals):
        value = f"{position}:{train}"
        if now is None or -_BEFORE_NOW <= time - now <= _AFTER_NOW or value == chosen:
            options[value] = _label(case, train, position)
    prompt = "Choose the train" if with_arrivals else "Choose a departure"
    return {"": prompt if options else "No train leaves there then", **options}


def _due(case: Case, station: str, with_arrivals: bool) -> list[tuple[int, int, str]]:
    return sorted(
        (call.departure, position, train.id)
        for train in case.trains
        for position, call in enumerate(train.calls if with_arrivals else train.calls[:-1])
        if call.station == station
    )


def _label(case: Case, train_id: str, position: int) -> str:
    train = case.train[train_id]
    origin, terminus = (case.network.station[train.calls[n].station].name for n in (0, -1))
    way = f"to {terminus}" if position < len(train.calls) - 1 else f"from {origin}, ends here"
    return f"{time_and_line(train.calls[position].departure, train)} {way}{number(train)}"
