"""The steps of actions as rows of numbers, which is how kernels take them."""

from collections.abc import Iterable
from itertools import pairwise, starmap
from struct import Struct
from typing import NamedTuple

import numpy as np

from turnout.arrays.day import SERVICE_KINDS, TRAIN
from turnout.arrays.railway import Index
from turnout.compiled import NONE, Array, record
from turnout.errors import InputError
from turnout.model.action import Step
from turnout.model.diversion import fault_of_route
from turnout.model.verbs import MEANING, Meaning, Verb

VERBS: tuple[Verb, ...] = (
    "end", "start", "hold", "divert", "add", "skip", "stop", "retime", "shorten",
)  # fmt: skip
END, START, HOLD, DIVERT, ADD, SKIP, STOP, RETIME, SHORTEN = range(len(MEANING))
"""Numbered here, as the kernels are compiled anew only when a file like this one changes."""
CHANGES_OF_STOP = frozenset(n for n, verb in enumerate(VERBS) if MEANING[verb].changes_a_stop)


class StepRow(NamedTuple):
    """A `Step`. Calls are published calls, and `route` is a number in `Routes`."""

    do: int
    call: int = NONE
    rejoin: int = NONE
    time: int = NONE
    route: int = NONE
    service: int = TRAIN
    line: int = NONE
    unit: int = NONE
    """The call at which the train ends whose unit it takes."""

    @property
    def meaning(self) -> Meaning:
        return MEANING[VERBS[self.do]]


STEP = record(**dict.fromkeys(StepRow._fields, np.int32))
_AS_BYTES = Struct(f"{len(StepRow._fields)}i")


def as_array(steps: Iterable[StepRow]) -> Array:
    return np.frombuffer(bytearray().join(starmap(_AS_BYTES.pack, steps)), STEP)


def from_array(steps: Array) -> list[StepRow]:
    return list(map(StepRow._make, steps.tolist()))


class RouteTable(NamedTuple):
    starts: Array
    """Route i runs over `tracks[starts[i]:starts[i + 1]]`."""
    tracks: Array


class Routes:
    """Numbers the ways that detours and added services take."""

    def __init__(self, index: Index) -> None:
        self._index = index
        self._numbers: dict[tuple[str, ...], int] = {}
        self._starts = [0]
        self._tracks: list[int] = []
        self._table: RouteTable | None = None
        self.stations: list[tuple[str, ...]] = []

    def number(self, stations: tuple[str, ...]) -> int:
        if stations not in self._numbers:
            hops = list(pairwise(stations))
            if not hops or any(hop not in self._index.track for hop in hops):
                raise InputError(f"No line runs over {', '.join(stations) or 'no station'}.")
            self._numbers[stations] = len(self.stations)
            self.stations.append(stations)
            self._tracks += [self._index.track[hop] for hop in hops]
            self._starts.append(len(self._tracks))
            self._table = None
        return self._numbers[stations]

    @property
    def table(self) -> RouteTable:
        if self._table is None:
            self._table = RouteTable(
                np.array(self._starts, np.int32), np.array(self._tracks, np.int32)
            )
        return self._table


def to_row(step: Step, index: Index, routes: Routes) -> StepRow:
    def call(train: str | None, position: int | None) -> int:
        if train is None or position is None:
            return NONE
        if train not in index.train or not 0 <= position < len(index.case.train[train].calls):
            raise InputError(f"There is no call {position} of train {train}.")
        return index.call(train, position)

    row = StepRow(
        VERBS.index(step.do),
        call(step.train, step.call),
        call(step.train, step.rejoin),
        NONE if step.time is None else step.time,
        routes.number(step.route) if "route" in MEANING[step.do].needs else NONE,
        SERVICE_KINDS.index(step.service or "train"),
        index.line.get(step.line or "", NONE),
        call(step.unit_of, step.unit_call),
    )
    _require_whole(row, step)
    if fault := fault_of_route(index.case, step):
        raise InputError(fault)
    return row


def _require_whole(row: StepRow, step: Step) -> None:
    """Kernels do not check their bounds, so nothing may be missing."""
    needs = row.meaning.needs
    missing = {
        "train and call": "call" in needs and row.call == NONE,
        "time": "time" in needs and row.time < 0,
        "later call to rejoin": "rejoin" in needs and row.rejoin <= row.call,
        "line": row.do == ADD and step.service != "bus" and row.line == NONE,
    }
    for what, is_missing in missing.items():
        if is_missing:
            raise InputError(f"A step to {step.do} needs a {what}.")


def to_step(row: StepRow, index: Index, routes: Routes) -> Step:
    fields: dict[str, object] = {"do": VERBS[row.do]}
    if row.call != NONE:
        train, fields["call"] = index.locate(row.call)
        fields["train"] = train.id
    if row.rejoin != NONE:
        fields["rejoin"] = index.locate(row.rejoin)[1]
    if row.time != NONE:
        fields["time"] = row.time
    if row.route != NONE:
        fields["route"] = routes.stations[row.route]
    if row.do == ADD:
        fields["service"] = SERVICE_KINDS[row.service]
    if row.line != NONE:
        fields["line"] = list(index.line)[row.line]
    if row.unit != NONE:
        train, fields["unit_call"] = index.locate(row.unit)
        fields["unit_of"] = train.id
    return Step.model_validate(fields)
