"""The guesses that each order rests on, in sentences."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from functools import cached_property
from itertools import pairwise

from turnout.actions.action_type import Decision
from turnout.actions.borne_out import is_borne_out
from turnout.actions.guesses import ChangedTrains, Guess, under_step, under_trouble
from turnout.actions.timed_day import TimedDay
from turnout.model.case import Case, once_per_case
from turnout.model.movement import Movement
from turnout.model.network import Network, Station
from turnout.schedule.steps import ADD, to_step
from turnout.words import count, listed

_MOST_LINES = 3


class Resting:
    def __init__(self, timed: TimedDay) -> None:
        self._timed, self._case = timed, timed.index.case

    def on(self, decision: Decision, stations: Collection[str]) -> tuple[str, ...]:
        """Those of its steps, its new runs and its `stations` that the day does not bear out."""
        if not _has_guesses(self._case):
            return ()
        network, guesses = self._case.network, dict.fromkeys(self._guesses(decision, stations))
        is_a_wait = _is_a_wait(decision)
        doubtful = (each for each in guesses if not is_borne_out(self._case, each))
        told = (each for each in doubtful if is_a_wait or not _is_cautious(network, each))
        return tuple(_sentences(network, told))

    def _guesses(self, decision: Decision, stations: Collection[str]) -> Iterator[Guess]:
        timed, steps = self._timed, decision.steps
        for step in steps:
            yield from under_step(self._case, to_step(step, timed.index, timed.scheduler.routes))
        trains = {timed.index.locate(step.call)[0].id for step in steps if step.do != ADD}
        added = {service for step in steps if step.do == ADD for service in timed.added(step)}
        for number, movement in self._planned.items():
            if number in added:
                yield from self._changed.under(movement)
            elif movement.train and movement.train.id in trains:
                under = self._changed.under(movement)
                yield from self._own(under, movement, stations, _is_a_wait(decision))
        if decision.type.kind == "sequence":
            yield from under_trouble(timed.situation)

    def _own(
        self,
        guesses: Iterable[Guess],
        movement: Movement,
        stations: Collection[str],
        is_a_wait: bool,
    ) -> Iterator[Guess]:
        """Of all that a changed train meets on its way, what is there because of the order.

        That is its stations, any way that it is diverted over, and the section that it waits for.
        """
        places = {frozenset((code,)) for code in stations}
        for a, b in pairwise(movement.visits):
            if a.position is None or b.position is None or (is_a_wait and a.station in stations):
                places.add(frozenset((a.station, b.station)))
            if b.position is None:
                places.add(frozenset((b.station,)))
        return (guess for guess in guesses if frozenset(guess.subject) in places)

    @cached_property
    def _planned(self) -> dict[int, Movement]:
        return self._timed.changed_services()

    @cached_property
    def _changed(self) -> ChangedTrains:
        running = set(self._timed.services["train"].tolist())
        cancelled = (train.id for n, train in enumerate(self._case.trains) if n not in running)
        return ChangedTrains(self._case, list(self._planned.values()), cancelled)


@once_per_case
def _has_guesses(case: Case) -> bool:
    network = case.network
    return any(
        row.guessed for rows in (network.stations, network.sections, case.trains) for row in rows
    )


def _is_a_wait(decision: Decision) -> bool:
    return decision.type.kind in ("hold", "sequence")


def _is_cautious(network: Network, guess: Guess) -> bool:
    """If it is wrong, an order can still be carried out. Only a wait may then be needless."""
    if guess.field == "tracks":
        return network.neighbours[guess.subject[0]][guess.subject[1]].tracks == 1
    return guess.field == "loop" and network.station[guess.subject[0]].loop is False


def _sentences(network: Network, guesses: Iterable[Guess]) -> list[str]:
    """One for each claim. If that is too many, one each for stations, sections and lines."""
    claims = list(_claims(network, guesses))
    groups: dict[str, list[str]] = defaultdict(list)
    for kind, claim in claims:
        groups[kind if len(claims) > _MOST_LINES else claim].append(claim)
    return [
        f"These are guesses: {'; '.join(own)}." if own[1:] else f"This is a guess: {own[0]}."
        for own in groups.values()
    ]


def _claims(network: Network, guesses: Iterable[Guess]) -> Iterator[tuple[str, str]]:
    """Each with its kind. Guesses that say the same of several places make one."""
    places: dict[tuple[str, str], list[tuple[str, ...]]] = defaultdict(list)
    for guess in guesses:
        names = guess.subject
        if guess.kind != "line":
            names = tuple(network.station[code].name for code in names)
        _extend(places[guess.kind, _claim(network, guess)], names)
    for (kind, claim), own in places.items():
        where = listed(" – ".join(dict.fromkeys((names[0], names[-1]))) for names in own)
        yield kind, claim.format(where)


def _extend(places: list[tuple[str, ...]], names: tuple[str, ...]) -> None:
    """A section that goes on from the last one makes a stretch with it."""
    for stretch in (places[-1], places[-1][::-1]) if places and len(names) == 2 else ():
        if stretch[-1] in names and (onward := set(names) - set(stretch)):
            places[-1] = (*stretch, *onward)
            return
    places.append(names)


def _claim(network: Network, guess: Guess) -> str:
    if guess.kind == "line":
        return "the units of {} can work beyond their own line"
    if guess.kind == "station":
        return _claim_of(network.station[guess.subject[0]], guess.field)
    if guess.field == "unit_types":
        return "the unit can run over {}"
    tracks = network.neighbours[guess.subject[0]][guess.subject[1]].tracks
    return "the line is single over {}" if tracks == 1 else f"there are {tracks} tracks over {{}}"


def _claim_of(station: Station, field: str) -> str:
    match field:
        case "turn":
            return f"trains {_can(station.turn)} turn at {{}}"
        case "turn_from":
            return "trains can turn from that side at {}"
        case "loop":
            return f"trains {_can(station.loop is not False)} cross at {{}}"
        case "crossover":
            return f"trains {_can(station.has_crossover)} change track at {{}}"
        case "platforms" if station.platforms:
            return f"there is room for {count(station.platforms, 'train')} at {{}}"
        case "platforms":
            return "there is room for any number of trains at {}"
    return f"{count(station.room_for_units or 0, 'unit')} can be put away at {{}}"


def _can(is_so: bool) -> str:
    return "can" if is_so else "cannot"
