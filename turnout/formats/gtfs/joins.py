"""Finds trains that split or join, which a feed publishes as two trips."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, pairwise

from turnout.formats.notes import Notes, about
from turnout.model.timetable import Train

_TOO_LONG_FOR_CHANCE = 20 * 60
"""On four tracks through a city, separate trains keep the same minutes for a quarter of an hour."""


def with_joins(trains: list[Train], notes: Notes) -> list[Train]:
    partner: dict[str, str] = {}
    for one, other in _coupled(trains):
        partner.setdefault(one.id, other.id)
        partner.setdefault(other.id, one.id)
    names = [train.name for train in trains if train.id in partner]
    notes.guessed += about(names, "train", "Took {} that share stops and times to run joined")
    return [
        replace(train, joined=partner[train.id], guessed=train.guessed | {"joined"})
        if train.id in partner
        else train
        for train in trains
    ]


def _coupled(trains: list[Train]) -> Iterator[tuple[Train, Train]]:
    """Pairs with the same stops and times for long, or for most of a trip, up to a trip's end."""
    users: dict[tuple[str, str, int, int], dict[int, bool]] = defaultdict(dict)
    for index, train in enumerate(trains):
        published = [(call.stop_id, call) for call in train.calls if call.stop_id is not None]
        for (start, a), (end, b) in pairwise(published):
            at_an_end = a is train.calls[0] or b is train.calls[-1]
            users[start, end, a.departure, b.arrival][index] = at_an_end
    together: Counter[tuple[int, int]] = Counter()
    to_an_end = set()
    for (*_, departure, arrival), at_ends in users.items():
        for one, other in combinations(at_ends, 2):
            together[one, other] += arrival - departure
            if at_ends[one] or at_ends[other]:
                to_an_end.add((one, other))
    for one, other in sorted(to_an_end):
        shorter = min(trains[i].arrival - trains[i].departure for i in (one, other))
        if together[one, other] >= min(_TOO_LONG_FOR_CHANCE, 0.75 * shorter):
            yield trains[one], trains[other]
