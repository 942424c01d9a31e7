"""Improves a repair by column generation: each piece is in one chosen route, or is left open."""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from turnout.compiled import Array
from turnout.crews.day import CrewDay
from turnout.crews.repair import Policy, Routes
from turnout.crews.shift import Route, Shift
from turnout.crews.trips import Stretch
from turnout.tuning import CREWING

_SMALL = 1e-4


def improved(
    day: CrewDay,
    routes: Routes,
    left: Sequence[Stretch],
    everybody: Sequence[Shift],
    check_time: Callable[[], None],
) -> tuple[Routes, list[Stretch]]:
    """With the pieces that are still open. It is never worse than what it is given."""
    core = _core(day, routes, left, everybody)
    if not core:
        return routes, list(left)
    model = _Model(day, core, left, check_time)
    better = model.solve()
    driven = {piece for route, _ in better.values() for piece in route}
    return routes | better, [piece for piece in model.pieces if piece not in driven]


def _core(
    day: CrewDay, routes: Routes, left: Sequence[Stretch], everybody: Sequence[Shift]
) -> Routes:
    """The costliest of those that change, and the others who are most often near their pieces."""
    changed = sorted((s for s in routes if routes[s][1]), key=lambda shift: -routes[shift][1])
    core = {shift: routes[shift] for shift in changed[: CREWING.core_duties * 3 // 4]}
    moved = [p for s, (route, _) in core.items() for p in route if not s.owns(p)] + [*left]
    if not (core or moved):
        return {}
    moved += (piece for shift in core for piece in (shift.at, *shift.own[:1]))

    def remoteness(shift: Shift) -> float:
        ends = [(shift.at.destination, shift.at.arrival)]
        ends += ((piece.destination, piece.arrival) for piece in shift.own)
        near = sum(
            any(p.origin == station and abs(p.departure - time) < 3600 for station, time in ends)
            for p in moved
        )
        return -near - len(moved) * shift.duty.is_standby * any(
            shift.at.arrival <= p.departure < shift.latest for p in moved
        )

    others = (s for s in everybody if s not in changed and not s.is_gone)
    size = sum(len(route) for route, _ in core.values())
    for shift in sorted(others, key=remoteness)[: CREWING.core_duties - len(core)]:
        route = routes[shift][0] if shift in routes else shift.own
        if (size := size + len(route)) > CREWING.core_pieces:
            break
        if (cost := shift.cost(day, route)) < math.inf:
            core[shift] = route, cost
    return core


class _Model:
    def __init__(
        self, day: CrewDay, core: Routes, left: Sequence[Stretch], check_time: Callable[[], None]
    ) -> None:
        import highspy  # It takes a while to load, and few solves need it.

        self._day, self._core, self._shifts, self._check_time = day, core, [*core], check_time
        own = {*left, *(piece for route, _ in core.values() for piece in route)}
        self.pieces = sorted(own, key=lambda piece: (piece.departure, piece.arrival, piece.key))
        self._row = {piece: number for number, piece in enumerate(self.pieces)}
        self._links, self._takes, self._homes, self._starts = self._costs()
        self._highs, self._integer = highspy.Highs(), highspy.HighsVarType.kInteger  # type: ignore[no-untyped-call]
        for option, value in {"output_flag": False, "threads": 1, "mip_max_nodes": 200}.items():
            self._highs.setOptionValue(option, value)
        for _ in (*self.pieces, *core):
            self._highs.addRow(1, 1, 0, [], [])
        self._worth = [Policy().worth(piece) + CREWING.uncovered_train for piece in self.pieces]
        for row, worth in enumerate(self._worth):
            self._highs.addCol(worth, 0, math.inf, 1, [row], [1])
        self._columns: dict[tuple[int, Route], float] = {}
        self._best = sum(c for _, c in core.values()) + sum(self._worth[self._row[p]] for p in left)
        for number, (shift, (route, _)) in enumerate(core.items()):
            is_usable = all(
                p in self._row and self._takes[number, self._row[p]] < math.inf for p in shift.own
            )
            for each in route, (), *[shift.own] * is_usable:
                self._add(number, each)

    def _costs(self) -> tuple[Array, Array, Array, Array]:
        """From piece to piece; and by shift and piece: to take it, to end and to start with it."""
        day, pieces, size = self._day, self.pieces, len(self.pieces)
        links = np.full((size, size), math.inf)
        for row, piece in enumerate(pieces):
            found = (day.link(piece, other) for other in pieces[row + 1 :])
            links[row, row + 1 :] = [link.cost if link else math.inf for link in found]
        takes, homes, starts = np.full((3, len(self._shifts), size), math.inf)
        for number, shift in enumerate(self._shifts):
            self._check_time()
            for row, piece in enumerate(pieces):
                if shift.is_free_for(piece) and shift.knows(piece, day):
                    home, start = shift.way_home(day, piece), day.link(shift.at, piece)
                    takes[number, row] = CREWING.piece * (not shift.owns(piece))
                    homes[number, row] = home.cost if home else math.inf
                    starts[number, row] = start.cost if start else math.inf
        return links, takes, homes, starts

    def _add(self, number: int, route: Route) -> bool:
        if (number, route) in self._columns:
            return False
        if (cost := self._shifts[number].cost(self._day, route)) == math.inf:
            return False
        self._columns[number, route] = cost
        rows = [*(self._row[piece] for piece in route), len(self.pieces) + number]
        self._highs.addCol(cost, 0, math.inf, len(rows), rows, [1] * len(rows))
        return True

    def solve(self) -> Routes:
        for _ in range(CREWING.pricings):
            self._check_time()
            self._highs.run()
            duals, least = np.array(self._highs.getSolution().row_dual), self._objective()
            if not self._generate(duals, -_SMALL, CREWING.routes_per_pricing):
                break
        if least < self._best - _SMALL:
            self._choose(duals, least)
        # Only a route whose reduced cost is within the gap can be in a better choice.
        gap = self._best - least
        if gap > _SMALL and self._generate(duals, gap, CREWING.routes_for_the_gap):
            self._choose(duals, least)
        return self._core

    def _objective(self) -> float:
        return float(self._highs.getInfo().objective_function_value)

    def _choose(self, duals: Array, least: float) -> None:
        self._check_time()
        highs, first = self._highs, len(self.pieces)
        for column, ((number, route), cost) in enumerate(self._columns.items(), first):
            reduced = cost - duals[first + number] - sum(duals[self._row[p]] for p in route)
            highs.changeColIntegrality(column, self._integer)
            highs.changeColBounds(column, 0, reduced <= self._best - least + _SMALL)
        highs.run()
        solution = highs.getSolution()
        if solution.value_valid and self._objective() < self._best - _SMALL:
            values = zip(self._columns.items(), solution.col_value[first:], strict=True)
            chosen = (column for column, value in values if value > 0.5)
            self._core = {self._shifts[number]: (route, cost) for (number, route), cost in chosen}
            self._best = self._objective()

    def _generate(self, duals: Array, limit: float, most: int) -> int:
        """Adds up to so many routes for each shift, whose reduced cost is within the limit."""
        size = len(self.pieces)
        onward = self._takes - duals[:size]
        for row in reversed(range(size)):  # the least from each piece on, if breaks are ignored
            further = (self._links[row, row + 1 :] + onward[:, row + 1 :]).min(1, initial=math.inf)
            onward[:, row] += np.minimum(self._homes[:, row], further)
        added = 0
        for number in range(len(self._shifts)):
            found = self._routes(number, duals, onward[number], limit, 40 * most)
            own = (route for route in found if self._add(number, route))
            added += sum(1 for _ in zip(range(most), own, strict=False))
        return added

    def _routes(
        self, number: int, duals: Array, onward: Array, limit: float, steps: int
    ) -> Iterator[Route]:
        """Depth first, and the most promising first."""
        shift, day = self._shifts[number], self._day
        stack: list[tuple[Route, float, int, int]] = [
            ((), -duals[len(self.pieces) + number], shift.rested, -1)
        ]
        while stack and (steps := steps - 1):
            route, cost, rested, row = stack.pop()
            if row >= 0:
                piece = self.pieces[row]
                if not (step := shift.step(day, route[-1] if route else shift.at, rested, piece)):
                    continue
                route, cost, rested = (*route, piece), cost + step[0] - duals[row], step[1]
                if cost + self._homes[number, row] <= limit:
                    yield route
            bounds = cost + onward + (self._links[row] if row >= 0 else self._starts[number])
            rows = np.flatnonzero(bounds <= limit)
            for each in rows[np.argsort(-bounds[rows], kind="stable")].tolist():
                stack.append((route, cost, rested, each))
