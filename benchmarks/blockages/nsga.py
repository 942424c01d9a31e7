"""pymoo's NSGA-II as a strategy, over our own decisions and with our own scorer.

A genome has two genes for each train that meets a closure, the terms on which trains get units,
and slots for buses, extra trains, holds and cancellations. The first generation is the rule of
thumb, or the plans that another proposer has scored by then, filled up with mutations. The bounds
of the choosable plans are constraints.
"""

from collections.abc import Iterator, Sequence
from itertools import cycle, islice
from typing import TypeVar

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.operators.crossover.ux import UniformCrossover
from pymoo.operators.mutation.pm import PM

from benchmarks.blockages.traces import choosable
from turnout.arrays.day import BUS, EMPTY, TRAIN
from turnout.compiled import NONE, Array
from turnout.resources.terms import ANY, SPARE, TURNED, Terms
from turnout.schedule.steps import ADD, HOLD, StepRow
from turnout.search.crossings import Crossing
from turnout.search.draft import Cut, Draft
from turnout.search.evaluation import Candidate
from turnout.search.loop import Proposer, Search
from turnout.search.task import Task

_Item = TypeVar("_Item")

_POPULATION = 40
_ON = 0.7
"""A slot is used if its first gene is above this."""
_WAITS = 0, 120, 300, 600, 900, 1200, 1800, 2700
_TERMS = _WAITS, _WAITS, (TURNED, SPARE, ANY), (False, True), _WAITS, (False, True)
_STUCK = (1e9,) * 3, 1e9


class Genes:
    def __init__(self, task: Task, starts: Sequence[Draft]) -> None:
        self._space = space = task.evaluator.space
        self._other_steps = list(dict.fromkeys(draft.steps for draft in starts))
        self._ways = {crossing: self._options(crossing) for crossing in space.crossings}
        self._calls = np.flatnonzero(
            space.is_in_window & (space.scheduler.arrays.timing["slot"] >= 0)
        )
        self._slots = [self._bus] * 20 + [self._extra] * 4 + [self._hold] * 4 + [self._cancel] * 6
        self._spares = [s.code for s in space.index.case.network.stations if s.spare_units]

    def genome(self, start: Draft, dice: np.random.Generator) -> Array:
        genes = [_gene(self._other_steps, start.steps)]
        for options, value in zip(_TERMS, start.terms, strict=True):
            genes.append(_gene(options, _nearest(options, value)))
        for crossing, options in self._ways.items():
            end, restart = start.cut_at(crossing) or (None, crossing.starts[0])
            genes += _gene(options, end), _gene(crossing.starts, restart)
        slots = dice.random((len(self._slots), 4)) * (_ON, 1, 1, 1)
        return np.concatenate([genes, slots.ravel()])

    def draft(self, genome: Array) -> Draft:
        genes = iter(genome.tolist())
        changes: list[Cut | StepRow | None] = [*_pick(self._other_steps, next(genes))]
        terms = Terms(*(_pick(options, next(genes)) for options in _TERMS))
        for crossing, options in self._ways.items():
            way, start = _pick(options, next(genes)), _pick(crossing.starts, next(genes))
            changes.append(Cut(way, start) if isinstance(way, int) else way)
        for decode in self._slots:
            on, *own = islice(genes, 4)
            changes.append(decode(*own) if on > _ON else None)
        cuts = frozenset(each for each in changes if isinstance(each, Cut))
        return Draft(terms, cuts, tuple(each for each in changes if isinstance(each, StepRow)))

    def _options(self, crossing: Crossing) -> list[int | StepRow | None]:
        return [None, *crossing.ends, *self._space.detours(crossing)]

    def _bus(self, which: float, reach: float, when: float) -> StepRow:
        space, crossing = self._space, _pick(self._space.hit, which)
        reaches = [
            (e, s) for e in {crossing.entry, *crossing.ends[:2]} for s in crossing.starts[:2]
        ]
        route = space.scheduler.routes.number(space.ways.between(*_pick(sorted(reaches), reach)))

        time = _pick(range(max(crossing.start, space.rules.first_bus), crossing.end, 60), when)
        return StepRow(ADD, time=time, route=route, service=BUS)

    def _extra(self, origin: float, goal: float, when: float) -> StepRow | None:
        space = self._space
        crossing = _pick(space.hit, goal)
        train = space.index.case.trains[crossing.train]
        if not self._spares:
            return None
        target = _pick(train.calls, goal * len(space.hit) % 1).station
        way = space.ways.path(_pick(self._spares, origin), target, train.unit_type, NONE)
        if not way or len(way) < 2 or not space.index.case.network.station[target].turn:
            return None

        first = max(crossing.start - 1800, space.rules.first_new_departure)
        time = _pick(range(first, crossing.end + 1800, 60), when)
        kind = _pick((TRAIN, TRAIN, EMPTY), origin * len(self._spares) % 1)
        route = space.scheduler.routes.number(way)
        return StepRow(ADD, time=time, route=route, service=kind, line=crossing.line)

    def _hold(self, which: float, minutes: float, _: float) -> StepRow:
        call = int(_pick(self._calls, which))
        due = int(self._space.options.departures[call])
        return StepRow(HOLD, call, time=due + _pick(range(60, 1801, 60), minutes))

    def _cancel(self, which: float, length: float, _: float) -> Cut | None:
        space, call = self._space, int(_pick(self._calls, which))
        ends = space.options.ends(space.train_of[call], call)
        starts = space.options.starts(space.train_of[call], call + 1)
        return Cut(ends[0], _pick(starts, length)) if ends else None


class Nsga(Proposer):
    def __init__(self, search: Search) -> None:
        super().__init__(search)
        self._bounds = choosable(self.task.by_thumb.merits.objectives)
        self._scored: list[Draft] = []
        search.listeners.append(self._note)

    def _note(self, candidate: Candidate) -> bool:
        self._scored.append(candidate.draft)
        return False

    def propose(self) -> Iterator[float]:
        self.search.listeners.remove(self._note)
        starts = [self.task.by_thumb.draft]
        if self._scored:
            starts += self.task.hold.draft, *self._scored
        genes, dice = Genes(self.task, starts), np.random.default_rng(self.task.budget.seed)
        drafts = islice(cycle(starts), max(_POPULATION, len(starts)))
        first = np.array([genes.genome(draft, dice) for draft in drafts])
        is_mutated = dice.random(first.shape) < 4 / first.shape[1]
        is_mutated[: len(starts)] = False
        first = np.where(is_mutated, dice.random(first.shape), first)
        algorithm = NSGA2(
            _POPULATION,
            sampling=first,
            crossover=UniformCrossover(),
            mutation=PM(prob=1, eta=1, prob_var=4 / first.shape[1]),
            eliminate_duplicates=False,
        )
        problem = Problem(n_var=first.shape[1], n_obj=3, n_ieq_constr=1, xl=0.0, xu=1.0)
        algorithm.setup(problem, termination=("n_gen", 10**9), seed=self.task.budget.seed)
        while True:
            generation, scores = algorithm.ask(), []
            for genome in generation.get("X"):
                scores.append(self._score(genes.draft(genome)))
                yield 1
            objectives, excess = map(np.array, zip(*scores, strict=True))
            generation.set(F=objectives, G=excess[:, None])
            algorithm.tell(infills=generation)

    def _score(self, draft: Draft) -> tuple:
        candidate, _ = self.search.try_draft(draft)
        if candidate is None:
            return _STUCK
        plan = candidate.merits
        over = (max(0, getattr(plan, s) / most - 1) for s, most in self._bounds.items())
        return plan.objectives, self.task.miss(plan) + sum(over)


def _pick(options: Sequence[_Item], gene: float) -> _Item:
    return options[min(int(gene * len(options)), len(options) - 1)]


def _nearest(options: Sequence[int], value: int) -> int:
    return min(options, key=lambda option: abs(option - value))


def _gene(options: Sequence[_Item], value: _Item) -> float:
    return (options.index(value) + 0.5) / len(options)
