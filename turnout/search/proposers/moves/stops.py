"""Moves that change where a train stops. Passengers must be told before it sets out."""

import numpy as np

from turnout.compiled import Array
from turnout.schedule.steps import SKIP, STOP, StepRow
from turnout.search.draft import Draft
from turnout.search.proposers.moves.move import Start


def skip_stop(start: Start) -> Draft | None:
    """A late train runs through a station where few get on or off."""
    rows = _open_calls(start, stops=True)
    late = (
        start.day.calls["arrival"][rows] > start.due["arrival"][start.day.calls["published"][rows]]
    )
    if not late.any():
        return None
    some = [start.dice.choice(rows[late]) for _ in range(start.dice.choice((1, 4)))]
    row = min(some, key=lambda row: abs(start.loads[row] - start.loads[row - 1]))
    return _with(start, SKIP, row)


def add_stop(start: Start) -> Draft | None:
    """A train stops where it was to pass, mostly for someone there who loses."""
    rows, calls, loser = _open_calls(start, stops=False), start.day.calls, start.loser()
    if loser and len(rows):
        origin, goal, wish = loser
        rows = rows[
            np.isin(calls["station"][rows], [start.space.index.station[s] for s in (origin, goal)])
        ]
        rows = rows[np.argsort(np.abs(calls["departure"][rows] - wish), kind="stable")]
    return _with(start, STOP, start.near(rows.tolist())) if len(rows) else None


def _open_calls(start: Start, *, stops: bool) -> Array:
    """The rows on the way of trains that have not set out, and that do not reverse there."""
    calls, space, rows = start.day.calls, start.space, start.published_runs
    is_meant = calls["stops"] == stops
    is_meant[start.day.services["first"]] = False
    rows = rows[is_meant[rows]]
    own = calls["published"][rows]
    is_usual = (start.due["stops"][own] == stops) & (
        calls["track"][rows] != calls["track"][rows - 1] ^ 1
    )
    leaves = calls["departure"][space.origin_of[own]]
    return rows[is_usual & (leaves >= space.rules.first_new_departure) & space.is_in_window[own]]


def _with(start: Start, do: int, row: int) -> Draft | None:
    step = StepRow(do, int(start.day.calls["published"][row]))
    return None if step in start.draft.steps else start.draft.plus(step)
