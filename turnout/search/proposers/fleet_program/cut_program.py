"""From the best plan without retiming to the best with it, in ever larger programs."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain

from turnout.model.clock import to_seconds
from turnout.model.result import CurvePoint
from turnout.scores.scorer import Scorer
from turnout.search.proposers.fleet_program import curves
from turnout.search.proposers.fleet_program.allotment import Allotment
from turnout.search.proposers.fleet_program.dynamic import best_series
from turnout.search.proposers.fleet_program.model import Means, Model
from turnout.search.proposers.fleet_program.paths import Path, Paths, Trips
from turnout.search.proposers.fleet_program.program import Program
from turnout.search.proposers.fleet_program.proving import Proof
from turnout.search.proposers.fleet_program.tidying import tidied
from turnout.troubles.fleet_cut import is_exceeded
from turnout.tuning import FLEET_PROGRAM


def cut_programs(scorer: Scorer, seed: int = 1) -> list["CutProgram"]:
    """One for each cut that is felt. Each takes its own to be the only trouble."""
    situation, felt = scorer.situation, scorer.situation.felt
    alone = (replace(situation, disruption=felt.with_troubles([cut])) for cut in felt.cuts)
    return [CutProgram(Scorer(each, scorer.journeys), seed) for each in alone]


class CutProgram:
    def __init__(self, scorer: Scorer, seed: int = 1) -> None:
        situation, index = scorer.situation, scorer.journeys.index
        self._scorer, self._settings, self._seed = scorer, situation.case.settings.fleet, seed
        self.among = among = Paths(situation, index)
        self.is_new = is_exceeded(situation.allowances[0], situation)
        """False if the working plan keeps the cut."""
        self._culprit = Proof(situation, index, among).culprit
        gap = self._settings.longest_gap_minutes
        self._means = Means(among.cut.keep, among.cut.units, 0, (gap and to_seconds(gap)) or None)
        self._unmoved, self.rule_of_thumb = self._without_retiming()
        """None if no choice of whole trains keeps the rules."""
        self._means = self._unmoved.means
        self.best = self.rule_of_thumb or ()
        self._least = self._unmoved.inconvenience(self.best)
        self.evenly_spread: Trips | None = None
        """Only if the best plan leaves a long gap."""
        self.bound = -scorer.inconvenience.published
        """No plan that the settings allow has less inconvenience."""
        self.curve: tuple[CurvePoint, ...] = ()

    def improve(self, until: Callable[[float], Allotment]) -> Iterator[None]:
        """Yields at each better answer. `until` gives the budget up to a share of the whole."""
        settings, among = self._settings, self.among
        dwell = min(settings.extra_dwell_minutes, settings.total_extra_dwell_minutes)
        dwells = to_seconds(dwell) >= among.slot and settings.longest_shift_minutes > 0
        is_equal = settings.vehicles == "equal"
        whole = self._model(among.equal) if is_equal else self._shifting
        if not is_equal and self._means.keep in self._series:
            yield from self._take(whole, self._series[self._means.keep])
        first = self._program(whole)
        yield from self._solve(first, until(0.3 if dwells else 0.8), is_last=not dwells)
        self.curve = self._curve(until(0.45 if dwells else 0.9))
        self.evenly_spread = self._spread(whole, until(0.5 if dwells else 1))
        yield
        if dwells and not is_equal and not until(0.7).is_spent():
            model = self._model(self._near(), dwells=True)
            yield from self._solve(self._program(model), until(0.7))
        if dwells and not until(0.95).is_spent():
            model = self._model(among.equal if is_equal else among.distinct, dwells=True)
            last = self._program(model)
            last.learn_from(first)
            yield from self._solve(last, until(1), is_last=True)

    @cached_property
    def _shifting(self) -> Model:
        return self._model(self.among.distinct)

    @cached_property
    def _series(self) -> dict[int, Trips]:
        return best_series(self._shifting) if self._means.keep else {}

    def _model(self, paths: Sequence[Path], *, dwells: bool = False) -> Model:
        return Model(self._scorer, self.among, paths, self._means, dwells=dwells)

    def _program(self, model: Model) -> Program:
        return Program(model, self._culprit, self._seed)

    def _without_retiming(self) -> tuple[Model, Trips | None]:
        """With as few empty moves as will do."""
        paths = [path.within(0, 0) for path in self.among.distinct]
        model = self._model(paths)
        if (trips := self._exactly(model)) is not None:
            return model, trips
        most = len(self.among.empty)
        model = Model(self._scorer, self.among, paths, replace(self._means, empties=most))
        if self._exactly(model) is not None:
            for fewer in (model.within(empties=number) for number in range(1, most + 1)):
                if (trips := self._exactly(fewer)) is not None:
                    return fewer, trips
        return model, None

    def _exactly(self, model: Model) -> Trips | None:
        """The dynamic program's answer, which the integer program corrects where units ask."""
        best = best_series(model).get(model.means.keep) if model.means.keep else None
        if best and (model.values(best) is None or self._culprit(best)):
            best = None
        allotment = Allotment(FLEET_PROGRAM.baseline_nodes)
        return [best, *self._program(model).improve(best, allotment)][-1]

    def _solve(
        self, program: Program, allotment: Allotment, *, is_last: bool = False
    ) -> Iterator[None]:
        """The bound is kept up to date, as the search may end at any yield."""
        for trips in chain(program.improve(self.best, allotment), [None]):
            if is_last:
                self.bound = max(self.bound, program.bound)
            if trips is not None:
                yield from self._take(program.model, trips)

    def _take(self, model: Model, trips: Trips) -> Iterator[None]:
        if model.inconvenience(trips) >= self._least:
            return
        for each in dict.fromkeys((tidied(model, trips), trips)):
            if (value := model.inconvenience(each)) < self._least and not self._culprit(each):
                self.best, self._least = each, value
                yield
                return

    def _near(self) -> list[Path]:
        """The paths of the best plan, each free to move a little."""
        return [
            self.among.by_key[path].within(
                shifts[0] - FLEET_PROGRAM.near_slots, shifts[-1] + FLEET_PROGRAM.near_slots
            )
            for path, shifts in self.best
            if not path.is_empty
        ]

    def _spread(self, model: Model, allotment: Allotment) -> Trips | None:
        even = self.among.even_gap(self.best)
        if (
            self.among.longest_gap(self.best) <= FLEET_PROGRAM.uneven * even
            or self._means.longest_gap
        ):
            return None
        model = model.within(longest_gap=round(FLEET_PROGRAM.even * even))
        trips = [None, *self._program(model).improve(None, allotment)][-1]
        return trips and next(t for t in (tidied(model, trips), trips) if not self._culprit(t))

    def _curve(self, allotment: Allotment) -> tuple[CurvePoint, ...]:
        if self._means.keep is None:
            points = curves.by_units(self._unmoved, self.among, allotment)
        else:
            points = curves.by_trains(self._unmoved, self._shifting, self._series)
        own = self._unmoved.inconvenience(self.rule_of_thumb or ()), self._least
        points[self._means.keep or self._means.units or 0] = own
        return tuple(
            CurvePoint(
                number=number, without_retiming=round(plain, 2), retimed=moved and round(moved, 2)
            )
            for number, (plain, moved) in sorted(points.items())
        )
