"""Where plans have few neighbours, every neighbour of every plan on the front is tried."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, pairwise, product

from turnout.resources.terms import ANY, TURNED
from turnout.search.archive import Archive
from turnout.search.draft import Cut, Draft
from turnout.search.evaluation import Candidate
from turnout.search.space import SearchSpace

_MOST_STRETCHES = 30


def sweep(space: SearchSpace, front: Archive[Candidate]) -> Iterator[Draft | None]:
    """It gives None while there is nothing new, and ends at once on a larger case."""
    stretches = [stretch for train in space.trains for stretch in _stretches(space, train)]
    seen: set[Candidate] = set()
    while len(stretches) <= _MOST_STRETCHES:
        for candidate in sorted(front.items, key=lambda candidate: len(candidate.draft.steps)):
            if candidate not in seen:
                seen.add(candidate)
                covered = (
                    s for s, cut in product(stretches, candidate.draft.cuts) if _covers(cut, s)
                )
                draft = replace(candidate.draft, cuts=frozenset(covered), own_terms={})
                yield from _neighbours(space, draft, stretches)
                break
        else:
            yield from [None] * len(front.items) or [None]


def _neighbours(space: SearchSpace, draft: Draft, stretches: list[Cut]) -> Iterator[Draft]:
    """One or two stretches run that did not, or the reverse; or units are found otherwise."""
    for source, patience in product((TURNED, ANY), (0, space.max_delay)):
        yield replace(draft, terms=draft.terms._replace(source=source, patience=patience))
    for number in range(len(draft.steps)):
        yield replace(draft, steps=draft.steps[:number] + draft.steps[number + 1 :])
    for how_many in (1, 2) if not draft.steps else (1,):
        for changed in combinations(stretches, how_many):
            yield replace(draft, cuts=draft.cuts.symmetric_difference(changed))


def _stretches(space: SearchSpace, train: int) -> list[Cut]:
    """From each call where it can end to the next."""
    last = space.index.first_call[train + 1] - 1
    return [Cut(*ends) for ends in pairwise([*space.options.ends(train, last - 1)[::-1], last])]


def _covers(cut: Cut, stretch: Cut) -> bool:
    return cut.end <= stretch.end and stretch.start <= cut.start
