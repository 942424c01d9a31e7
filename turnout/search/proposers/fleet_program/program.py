"""Solves a model on HiGHS, adding the rows that its solutions turn out to need."""

from collections.abc import Callable, Iterator
from typing import Any

import highspy
import numpy as np

from turnout.compiled import Array
from turnout.search.proposers.fleet_program.allotment import Allotment
from turnout.search.proposers.fleet_program.model import Model
from turnout.search.proposers.fleet_program.paths import Trip, Trips
from turnout.search.proposers.fleet_program.rows import Rows

_PER_TRAIN = 1e-3
"""Where the number of trains is free, a train that nobody would miss still runs."""
_CLOSE = 1e-5
_SPARED_TOLERANCE = 1e-4
_NODES_TO_ROUND = 50
_LITTLE_PROGRESS = 1e-5
# Most columns cost nothing, and from a cold start the simplex method is ten times slower on that.
_OPTIONS: dict[str, float | str] = {
    "output_flag": False,
    "threads": 1,
    "mip_rel_gap": _CLOSE,
    "solver": "ipx",
    "mip_lp_solver": "ipx",
}
_STATUS = highspy.HighsModelStatus
_INFEASIBLE = _STATUS.kInfeasible, _STATUS.kUnboundedOrInfeasible


Culprit = Callable[[Trips], tuple[int, int] | None]
"""Tests a plan against all that the model leaves out: see `Proof.culprit`."""


class Program:
    def __init__(self, model: Model, culprit: Culprit = lambda _: None, seed: int = 0) -> None:
        self.bound = -np.inf
        """No plan that the model allows has less inconvenience. Infinite if it allows none."""
        self.is_solved = self._is_done = False
        self._least = -np.inf
        self.model, self._culprit, self._is_exact = model, culprit, True
        self._best: Array | None = None
        self._highs = highs = highspy.Highs()  # type: ignore[no-untyped-call]
        self._found: list[Array] = []
        self._relaxed: list[Array] = []
        for option, value in (_OPTIONS | {"random_seed": seed % 2**31}).items():
            highs.setOptionValue(option, value)
        grid = model.grid
        lower, self._costs = np.zeros((2, len(grid.upper)))
        lower[1], self._costs[model.benefit.spared] = 1, -1
        if model.means.units is not None:
            self._costs[grid.totals[[not path.key.is_empty for path in grid.paths]]] = -_PER_TRAIN
        highs.addVars(len(lower), lower, np.array(grid.upper, float))
        highs.changeColsCost(len(lower), np.arange(len(lower), dtype=np.int32), self._costs)
        highs.changeObjectiveOffset(model.benefit.unspared)
        highs.cbMipImprovingSolution.subscribe(self._note)
        self._add(Rows.joined(model.rows, model.benefit.first_cuts()))

    def improve(self, start: Trips | None, allotment: Allotment) -> Iterator[Trips]:
        """Ever better plans that keep every rule."""
        self._best = None if start is None else self.model.values(start)

        def interrupt(event: Any) -> None:
            event.interrupt(allotment.is_spent())

        self._highs.cbSimplexInterrupt.subscribe(interrupt)
        self._highs.cbIpmInterrupt.subscribe(interrupt)
        self._highs.cbMipInterrupt.subscribe(interrupt)
        if self._best is not None:
            self._add(self.model.benefit.cuts(self._best))
        yield from self._relax(allotment)
        whole = np.arange(self.model.grid.whole_numbers, dtype=np.int32)
        self._highs.changeColsIntegrality(len(whole), whole, np.ones(len(whole), np.uint8))
        if self._relaxed and not (self._is_proved() or allotment.is_spent()):
            yield from self._round_off(self._relaxed[-1][whole], allotment)
        while not (self._is_done or self._is_proved() or allotment.is_spent()):
            yield from self._branch(allotment)
        self.is_solved |= self._is_proved()

    def learn_from(self, whole: "Program") -> None:
        """The cuts that were needed with fixed dwell times mostly are again, and cost far less."""
        model = self.model
        for theirs in whole._relaxed:
            values = model.grid.spread(whole.model.grid, theirs)
            model.benefit.fill(values)
            self._add(model.benefit.cuts(values))

    def _relax(self, allotment: Allotment) -> Iterator[Trips]:
        """Cuts are far cheaper to find before any branching, and often rounding is enough."""
        while not (self._is_proved() or allotment.is_spent()):
            if not self._run(allotment, self._highs.getRunTime()):
                self._note_bound(-np.inf)
                return
            self._highs.setOptionValue("solver", "choose")
            before, values = self._least, np.array(self._highs.getSolution().col_value)
            self._note_bound(self._highs.getInfo().objective_function_value)
            rows = self._highs.getNumRow()
            self._mend(values)
            self._relaxed.append(values)
            yield from self._consider(values)
            is_stuck = self._least - before < _LITTLE_PROGRESS * abs(self._least)
            if is_stuck or self._highs.getNumRow() == rows:
                return

    def _round_off(self, relaxed: Array, allotment: Allotment) -> Iterator[Trips]:
        """Branches only on what the relaxation has left in fractions, which is quick."""
        columns, upper = np.arange(len(relaxed), dtype=np.int32), self.model.grid.upper
        down, up = np.floor(relaxed + _CLOSE), np.ceil(relaxed - _CLOSE)
        self._highs.changeColsBounds(len(columns), columns, down, up)
        self._branch_within(_NODES_TO_ROUND, allotment)
        yield from self._take_found()
        lower = (columns == 1).astype(float)
        self._highs.changeColsBounds(len(columns), columns, lower, np.array(upper, float)[columns])

    def _branch(self, allotment: Allotment) -> Iterator[Trips]:
        highs, rows = self._highs, self._highs.getNumRow()
        if self._best is not None:
            columns = np.arange(len(self._best), dtype=np.int32)
            highs.setSolution(len(columns), columns, self._best)
        is_optimal = self._branch_within(2**31 - 1, allotment)
        self._note_bound(highs.getInfo().mip_dual_bound)
        yield from self._take_found()
        self._is_done = highs.getNumRow() == rows
        self.is_solved = is_optimal and self._is_done

    def _branch_within(self, nodes: int, allotment: Allotment) -> bool:
        nodes = int(min(nodes, allotment.evaluations))
        self._highs.setOptionValue("mip_max_nodes", nodes)
        is_optimal = self._run(allotment, 0)
        allotment.count(max(0, min(nodes, self._highs.getInfo().mip_node_count) - 1))
        return is_optimal

    def _take_found(self) -> Iterator[Trips]:
        found, self._found = self._found, []
        for values in reversed(found):
            self._mend(values)
            yield from self._consider(values)

    def _consider(self, claimed: Array) -> Iterator[Trips]:
        trips = self.model.grid.trips(claimed)
        values = self.model.values(trips) if trips else None  # to run nothing is no answer
        if values is None or self._value(values) >= self._value(self._best) - _CLOSE:
            return
        if culprit := self._culprit(trips):
            self._forbid(trips[culprit[0]], culprit[1])
        else:
            self._best = values
            yield trips

    def _forbid(self, trip: Trip, position: int) -> None:
        """That may rule out sound plans too, so the bound rises no further."""
        column = self.model.grid.column(trip, position)
        self._add(Rows.of([column, column - 1], (1, -1), 0))
        self._is_exact = False

    def _run(self, allotment: Allotment, used: float) -> bool:
        """HiGHS counts its earlier runs against the time limit of an LP, but not of a MIP."""
        self._highs.setOptionValue("time_limit", used + allotment.seconds)
        self._highs.run()
        allotment.count(1)
        return bool(self._highs.getModelStatus() == _STATUS.kOptimal)

    def _note_bound(self, least: float) -> None:
        is_infeasible = self._highs.getModelStatus() in _INFEASIBLE
        self._least = max(self._least, np.inf if is_infeasible else least)
        if self._is_exact:
            self.bound = self._least

    def _is_proved(self) -> bool:
        if self._best is None:
            return self._least == np.inf
        best = self._value(self._best)
        return best - self._least <= 2 * _CLOSE * max(1, abs(best))

    def _value(self, values: Array | None) -> float:
        return (
            np.inf if values is None else float(self.model.benefit.unspared + self._costs @ values)
        )

    def _mend(self, values: Array) -> None:
        cuts = self.model.benefit.cuts(values)
        broken = Rows.joined(
            cuts.where(cuts.excess(values) > _SPARED_TOLERANCE),
            self.model.seldom.broken_by(values),
        )
        self._add(broken)

    def _add(self, rows: Rows) -> None:
        starts, columns, factors = rows.compressed()
        lower = np.full(len(rows), -np.inf)
        self._highs.addRows(len(rows), lower, rows.most, len(columns), starts, columns, factors)

    def _note(self, event: Any) -> None:
        self._found.append(np.array(event.data_out.mip_solution))
