"""Where plans have few neighbours, every neighbour of every plan on the front is tried."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, pairwise, product

from turnout.engines.blockage.draft import Cut, Draft
from turnout.engines.blockage.scene import Scene
from turnout.engines.blockage.terms import ANY, TURNED
from turnout.engines.blockage.trials import Trial
from turnout.pareto.archive import Archive

_MOST_STRETCHES = 30


def sweep(scene: Scene, front: Archive[Trial]) -> Iterator[Draft | None]:
    """It gives None while there is nothing new, and ends at once on a larger case."""
    stretches = [stretch for train in scene.trains for stretch in _stretches(scene, train)]
    seen: set[Trial] = set()
    while len(stretches) <= _MOST_STRETCHES:
        for trial in sorted(front.items, key=lambda trial: len(trial.draft.orders)):
            if trial not in seen:
                seen.add(trial)
                covered = (s for s, cut in product(stretches, trial.draft.cuts) if _covers(cut, s))
                draft = replace(trial.draft, cuts=frozenset(covered), own_terms={})
                yield from _neighbours(scene, draft, stretches)
                break
        else:
            yield from [None] * len(front.items) or [None]


def _neighbours(scene: Scene, draft: Draft, stretches: list[Cut]) -> Iterator[Draft]:
    """One or two stretches run that did not, or the reverse; or units are found otherwise."""
    for source, patience in product((TURNED, ANY), (0, scene.max_delay)):
        yield replace(draft, terms=draft.terms._replace(source=source, patience=patience))
    for number in range(len(draft.orders)):
        yield replace(draft, orders=draft.orders[:number] + draft.orders[number + 1 :])
    for how_many in (1, 2) if not draft.orders else (1,):
        for changed in combinations(stretches, how_many):
            yield replace(draft, cuts=draft.cuts.symmetric_difference(changed))


def _stretches(scene: Scene, train: int) -> list[Cut]:
    """From each call where it can end to the next."""
    last = scene.index.first_call[train + 1] - 1
    return [Cut(*ends) for ends in pairwise([*scene.options.ends(train, last - 1)[::-1], last])]


def _covers(cut: Cut, stretch: Cut) -> bool:
    return cut.end <= stretch.end and stretch.start <= cut.start
