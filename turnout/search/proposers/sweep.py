"""Where plans have few neighbours, every neighbour of every plan on the front is tried."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import combinations, pairwise, product

from turnout.resources.terms import ANY, TURNED
from turnout.search.draft import Cut, Draft
from turnout.search.evaluation import Candidate
from turnout.search.loop import Proposer
from turnout.search.space import SearchSpace
from turnout.tuning import ANNEALING


class Sweep(Proposer):
    share = ANNEALING.sweeping

    @cached_property
    def _stretches(self) -> list[Cut]:
        return [stretch for train in self.space.trains for stretch in _stretches(self.space, train)]

    @property
    def applies(self) -> bool:
        most = ANNEALING.most_stretches
        return len(self.space.trains) <= most and len(self._stretches) <= most

    def propose(self) -> Iterator[float]:
        """While there is nothing new, it passes."""
        front, seen = self.search.findings.front, set[Candidate]()
        while True:
            unseen = (candidate for candidate in front.items if candidate not in seen)
            candidate = min(unseen, key=lambda each: len(each.draft.steps), default=None)
            if candidate is None:
                yield max(1, len(front.items))
                continue
            seen.add(candidate)
            pairs = product(self._stretches, candidate.draft.cuts)
            covered = frozenset(stretch for stretch, cut in pairs if _covers(cut, stretch))
            start = replace(candidate.draft, cuts=covered, own_terms={})
            for draft in _neighbours(self.space, start, self._stretches):
                self.search.try_draft(draft)
                yield 1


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
