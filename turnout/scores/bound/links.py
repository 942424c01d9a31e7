"""The railway at its best: a train and a bus on every section at any moment, stopping nowhere."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from turnout.arrays.day import BUS, Day, runs_of
from turnout.arrays.railway import Index
from turnout.compiled import NONE, Array
from turnout.passengers.terms import SECOND, Terms

_OFF = -2
"""In place of a track, for a ride off the railway."""


@dataclass(frozen=True)
class Links:
    """Rides and changes between nodes. A station has two: on a train there, and on a bus.

    No train is slower than a bus, so a bus helps only to cross a track that is closed.
    """

    stations: int
    tails: Array
    heads: Array
    tracks: Array
    """NONE for a change. Link `t` is the train on track `t`, and `on_a_bus(t)` the bus."""
    seconds: Array
    costs: Array

    @classmethod
    def of(cls, index: Index, terms: Terms, day: Day, other_ways: Day) -> Self:
        """What has been observed on the `day` may have been quicker than the rules allow.

        Each of the `other_ways` counts as a train that no closure stops.
        """
        leaving, arriving = other_ways.calls[::2], other_ways.calls[1::2]
        taken = arriving["arrival"] - leaving["departure"]
        a, b, taken = np.unique([leaving["station"], arriving["station"], taken], axis=1)
        stations, tracks = len(index.station), index.railway.tracks
        numbers = np.arange(len(tracks))
        starts, ends = tracks["to"][numbers ^ 1], tracks["to"]
        by_bus = np.floor(tracks["by_road"])
        rides = np.concatenate([np.minimum(_least_runs(index, day), by_bus), by_bus])
        here = np.repeat(np.arange(stations), np.diff(terms.exit_starts))
        there, waits = terms.exits["station"], np.tile(terms.exits["seconds"], 4).astype(float)
        return cls(
            stations,
            np.concatenate([starts, starts + stations, *[here, here + stations] * 2, a]),
            np.concatenate([ends, ends + stations, there, there, *[there + stations] * 2, b]),
            np.concatenate([numbers, numbers, np.full(len(waits), NONE), np.full(len(a), _OFF)]),
            np.concatenate([rides, waits, taken]),
            np.concatenate([SECOND * rides, terms.change + terms.wait * waits, SECOND * taken]),
        )

    def on_a_bus(self, track: int) -> int:
        return track + int(self.tracks.max()) + 1

    def without(self, tracks: list[int]) -> "Links":
        """With NONE among them, without any change."""
        return self._only(~np.isin(self.tracks, tracks))

    def without_buses(self) -> "Links":
        return self._only(np.maximum(self.tails, self.heads) < self.stations)

    def _only(self, kept: Array) -> "Links":
        kept = kept & (self.tails != self.heads)  # A change to where one is leads nowhere.
        columns = self.tails, self.heads, self.tracks, self.seconds, self.costs
        return Links(self.stations, *(column[kept] for column in columns))

    def backwards(self) -> "Links":
        return Links(self.stations, self.heads, self.tails, self.tracks, self.seconds, self.costs)

    def least(self, weights: Array, sources: Array, limits: Array | float = np.inf) -> Array:
        """By source and node: the least sum of the links' weights on the way.

        It is infinite beyond the source's limit, so the work follows what is within reach.
        """
        order, nodes = np.argsort(self.tails, kind="stable"), 2 * self.stations
        starts = np.searchsorted(self.tails[order], np.arange(nodes + 1))
        heads, weights = self.heads[order], weights[order]
        limits = np.broadcast_to(limits, len(sources))
        sums = np.full(len(sources) * nodes, np.inf)
        lowered = sources + nodes * np.arange(len(sources))
        sums[lowered], last = 0, np.empty(len(sums), np.int32)
        while len(lowered):
            row, node = np.divmod(lowered, nodes)
            counts = starts[node + 1] - starts[node]
            own = np.repeat(np.arange(len(node)), counts)
            links = np.arange(len(own)) + (starts[node] - counts.cumsum() + counts)[own]
            reached, offers = row[own] * nodes + heads[links], sums[lowered][own] + weights[links]
            is_better = (offers < sums[reached]) & (offers <= limits[row[own]])
            np.minimum.at(sums, reached[is_better], offers[is_better])
            lowered = reached[is_better]
            last[lowered] = places = np.arange(len(lowered))
            lowered = lowered[last[lowered] == places]  # each once, and sooner than `np.unique`
        return sums.reshape(len(sources), nodes)


def train_runs(day: Day) -> Array:
    """The calls that a train leaves, be it empty."""
    return runs_of(Day(day.calls, day.services[day.services["kind"] != BUS]))


def _least_runs(index: Index, day: Day) -> Array:
    """By track: as a new run, or as a published one with its margin and a skipped stop."""
    operations, published = index.case.settings.operations, index.railway.published
    least = index.railway.tracks["run"].astype(float)
    calls, runs = published.calls, runs_of(published)
    seconds = calls["arrival"][runs + 1] - calls["departure"][runs]
    saved = seconds * operations.running_margin_percent / 100
    saved += calls["stops"][runs] * np.minimum(operations.stop_loss_seconds, seconds / 2)
    np.minimum.at(least, calls["track"][runs], np.floor(seconds - saved))
    calls, runs = day.calls, train_runs(day)
    seconds = calls["arrival"][runs + 1] - calls["departure"][runs]
    np.minimum.at(least, calls["track"][runs], seconds.astype(float))
    return np.maximum(least, 0)
