"""The trains of a day that go from one station to another without a change."""

import numpy as np

from turnout.arrays.day import EMPTY, Day, runs_of
from turnout.compiled import Array
from turnout.passengers.terms import Terms


class Rides:
    def __init__(self, day: Day, stations: int) -> None:
        self.calls, services = day.calls, day.services[day.services["kind"] != EMPTY]
        runs = runs_of(Day(self.calls, services))
        self._last = np.zeros(len(self.calls), np.int64)
        self._last[runs] = np.repeat(services["last"], services["last"] - services["first"])
        self._boards = self._by_station(runs, "pickup", stations)
        self._alights = self._by_station(runs + 1, "drop_off", stations)

    def between(self, origin: int, destination: int) -> tuple[Array, Array]:
        """The calls at which to board, in order of departure, and where each is left."""
        boards, alights = self._boards[origin], self._alights[destination]
        onward = np.searchsorted(alights, boards, side="right")
        boards, alights = boards[onward < len(alights)], alights[onward[onward < len(alights)]]
        is_direct = alights <= self._last[boards]
        boards, alights = boards[is_direct], alights[is_direct]
        order = np.argsort(self.calls["departure"][boards], kind="stable")
        return boards[order], alights[order]

    def times(self, origin: int, destination: int) -> tuple[Array, Array]:
        """The departures in order, and the arrival of each."""
        boards, alights = self.between(origin, destination)
        return self.calls["departure"][boards], self.calls["arrival"][alights]

    def _by_station(self, rows: Array, allowed: str, stations: int) -> list[Array]:
        rows = np.sort(rows[self.calls["stops"][rows] & self.calls[allowed][rows]])
        rows = rows[np.argsort(self.calls["station"][rows], kind="stable")]
        return np.split(rows, np.searchsorted(self.calls["station"][rows], range(1, stations)))


def transfer_time(terms: Terms, here: int, there: int) -> int:
    exits = terms.exits[terms.exit_starts[here] : terms.exit_starts[here + 1]].tolist()
    return int(min(seconds for station, seconds in exits if station == there))
