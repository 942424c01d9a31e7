"""Adds a shuttle for each gap, then a way home for the last passengers.

It does so to the best plan so far, and to the rule of thumb.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import product

from turnout.compiled import Array
from turnout.scores.operator import MADE
from turnout.search.crossings import Crossing
from turnout.search.draft import Draft
from turnout.search.evaluation import Candidate
from turnout.search.last_trains import parties_by_size, ways_home
from turnout.search.loop import Proposer
from turnout.search.replacements import with_replacements
from turnout.search.shuttles import Basis, Shuttle, way_for_a_bus, with_shuttle
from turnout.search.space import SearchSpace
from turnout.troubles.no_stop import NoStop

_PARTIES = 12


class Road(Proposer):
    def propose(self) -> Iterator[float]:
        for plan in dict.fromkeys((self.most_balanced(), self.task.firsts[-1])):
            yield from self._complete(plan)

    def _complete(self, plan: Candidate) -> Iterator[float]:
        self._best = plan
        gaps = {c.restriction: c for c in reversed(self.space.all_hit) if is_a_gap(c)}
        for crossing in gaps.values() if self.space.rules.buses else ():
            yield from self._try(self._shuttles(self._best, crossing))
        tried: set[tuple[int, int]] = set()
        while len(tried) < _PARTIES and (drafts := self._ways_home(tried)):
            yield from self._try(drafts)

    def _try(self, drafts: Iterable[Draft | None]) -> Iterator[float]:
        for draft in filter(None, drafts):
            if found := self.search.try_draft(draft)[0]:
                self._best = min(self._best, found, key=self.standing_of)
            yield 1

    def _shuttles(self, plan: Candidate, crossing: Crossing) -> Iterator[Draft | None]:
        """Between the stations where trains turn, or on to where they run again."""
        space, outcome = self.space, self.task.evaluator.outcome(plan)
        cut = plan.draft.cut_at(crossing)
        first = (
            min(crossing.entry, cut.end) if cut and cut.end != crossing.first else crossing.entry
        )
        ends = {(first, crossing.starts[0]), (crossing.entry, crossing.exit)}
        ends.add((first, _where_trains_run(space, outcome.tally.runs, crossing)))
        if outcome.scored.stranded:
            ends |= {(first, crossing.starts[-1]), (crossing.first, crossing.exit)}
        ways = dict.fromkeys(filter(None, (way_for_a_bus(space, *each) for each in sorted(ends))))
        usual = self.task.evaluator.scorer.journeys
        basis = Basis(plan.draft, outcome.day, outcome.tally.runs, usual)
        yield with_replacements(space, basis, crossing.restriction)
        for way, buses in product(ways, (1, 3)):
            yield with_shuttle(space, basis, crossing, Shuttle(way, 0, buses, connects=True))
            for minutes in 0, 10, 15, 30:
                yield with_shuttle(space, basis, crossing, Shuttle(way, 60 * minutes, buses))

    def _ways_home(self, tried: set[tuple[int, int]]) -> list[Draft]:
        if not len(self.task.evaluator.scorer.on_last_journeys):
            return []
        stranded = self.task.evaluator.outcome(self._best).scored.stranded
        for party in parties_by_size(stranded) if stranded else ():
            assert stranded is not None
            station, time = stranded.breaks[stranded.party == party][["station", "time"]][0].item()
            if (station, time) not in tried:
                tried.add((station, time))
                if drafts := ways_home(self.space, self._best.draft, stranded, party):
                    return drafts
        return []


def _where_trains_run(space: SearchSpace, runs: Array, crossing: Crossing) -> int:
    """Its first call beyond the trouble from which half of the trains like it go on."""
    alike = [each for each in space.all_hit if each.track == crossing.track]
    made = Counter(
        space.station_of[call] for each in alike for call in each.starts if runs[call] == MADE
    )
    served = (call for call in crossing.starts if 2 * made[space.station_of[call]] >= len(alike))
    return next(served, crossing.starts[-1])


def is_a_gap(crossing: Crossing) -> bool:
    """Whether no train serves the place."""
    return isinstance(crossing.trouble, NoStop) or not crossing.is_passable
