"""The least that crews can cost on a timed day, by an exact set-covering model on HiGHS.

Each duty takes one route, and each piece is in exactly one route or is left open at a price.
"""

import math

import highspy

from turnout.crews.repair import Policy
from turnout.model.duty import DRIVER
from turnout.tuning import CREWING


def price_of_open(piece):
    return Policy().worth(piece) + CREWING.uncovered_train


def total(roster):
    return roster.cost + sum(map(price_of_open, roster.uncovered))


class Exact:
    """Of the drivers, with every duty and every piece that is still to come."""

    def __init__(self, roster):
        day = self._day = roster.day
        self._shifts = roster.everybody(DRIVER)
        names = dict.fromkeys([*day.published.case.train, *day.changed])
        own = (piece for name in names for trip in day.trips(name) for piece in trip.pieces)
        to_come = (p for p in own if DRIVER in p.jobs and p.departure >= day.now)
        self._pieces = sorted(to_come, key=lambda piece: (piece.departure, piece.arrival))
        self._next = {
            piece: [(p, link.cost) for p in self._pieces[n + 1 :] if (link := day.link(piece, p))]
            for n, piece in enumerate(self._pieces)
        }
        self._columns = {(shift, route) for shift in self._shifts for route in ((), shift.own)}

    def by_listing_every_route(self):
        duals = dict.fromkeys([*self._pieces, *self._shifts], 0)
        self._columns |= {(s, r) for s in self._shifts for r in self._routes(s, duals, 1e9)}
        return self._solved(is_whole=True)[0]

    def by_reduced_costs(self, known):
        """Routes are priced until none helps. Then all are listed that could beat `known`."""
        while True:
            least, duals = self._solved(is_whole=False)
            found = {
                (shift, route)
                for shift in self._shifts
                for _, route in zip(range(8), self._routes(shift, duals, -1e-6), strict=False)
            }
            if found <= self._columns:
                break
            self._columns |= found
        gap = known - least + 1e-6
        if gap < 1e-4:
            return least
        self._columns |= {(s, r) for s in self._shifts for r in self._routes(s, duals, gap)}
        return self._solved(is_whole=True)[0]

    def _routes(self, shift, duals, limit):
        """All whose cost, less the duals, is within the limit."""
        day, onward = self._day, {}
        for piece in reversed(self._pieces):
            if shift.is_free_for(piece) and shift.knows(piece, day):
                home = shift.way_home(day, piece)
                ways = [cost + onward[p] for p, cost in self._next[piece] if p in onward]
                own = CREWING.piece * (not shift.owns(piece)) - duals[piece]
                onward[piece] = own + min([home.cost if home else math.inf, *ways])

        def extended(route, cost, rested, ways):
            for piece, link in sorted(ways, key=lambda way: way[1] + onward[way[0]]):
                if cost + link + onward[piece] > limit:
                    return
                if step := shift.step(day, route[-1] if route else shift.at, rested, piece):
                    longer, more = (*route, piece), cost + step[0] - duals[piece]
                    if (home := shift.way_home(day, piece)) and more + home.cost <= limit:
                        yield longer
                    further = [way for way in self._next[piece] if way[0] in onward]
                    yield from extended(longer, more, step[1], further)

        first = [(p, link.cost) for p in onward if (link := day.link(shift.at, p))]
        return extended((), -duals[shift], shift.rested, first)

    def _solved(self, is_whole):
        highs, rows = highspy.Highs(), {r: n for n, r in enumerate([*self._pieces, *self._shifts])}
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("threads", 1)
        highs.setOptionValue("mip_rel_gap", 0)
        for _ in rows:
            highs.addRow(1, 1, 0, [], [])
        for piece in self._pieces:
            highs.addCol(price_of_open(piece), 0, math.inf, 1, [rows[piece]], [1])
        for shift, route in self._columns:
            is_allowed = all(shift.is_free_for(p) and shift.knows(p, self._day) for p in route)
            if is_allowed and (cost := shift.cost(self._day, route)) < math.inf:
                own = [rows[each] for each in (*route, shift)]
                highs.addCol(cost, 0, math.inf, len(own), own, [1] * len(own))
                if is_whole:
                    highs.changeColIntegrality(highs.getNumCol() - 1, highspy.HighsVarType.kInteger)
        highs.run()
        duals = dict(zip(rows, highs.getSolution().row_dual, strict=True))
        return highs.getInfo().objective_function_value, duals
