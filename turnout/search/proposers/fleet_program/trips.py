"""The steps that turn the published day into a plan's trips."""

from collections.abc import Iterator, Sequence
from functools import cache

from turnout.arrays.day import EMPTY
from turnout.compiled import Array
from turnout.schedule.scheduler import Scheduler
from turnout.schedule.steps import ADD, END, RETIME, StepRow
from turnout.search.proposers.fleet_program.paths import Paths, Trip, Trips


def departures(among: Paths, trip: Trip) -> Array:
    times: Array = among.by_key[trip.path].calls["departure"][:-1]
    return times + [among.slot * shift for shift in trip.shifts]


def trains_of(scheduler: Scheduler, among: Paths, trips: Trips) -> dict[int, Trip]:
    """Which published train each trip is. On a shared path, they are those that move least."""
    calls, trains = scheduler.index.railway.published
    found: dict[int, Trip] = {}
    for key in dict.fromkeys(trip.path for trip in trips if not trip.path.is_empty):
        own = sorted(trip for trip in trips if trip.path == key)
        due = calls["departure"][trains["first"][list(key.trains)]].tolist()
        chosen = _nearest([int(departures(among, trip)[0]) for trip in own], due)
        found |= {key.trains[number]: trip for number, trip in zip(chosen, own, strict=True)}
    return found


def steps_of(scheduler: Scheduler, among: Paths, trips: Trips) -> Iterator[StepRow]:
    index, kept = scheduler.index, trains_of(scheduler, among, trips)
    calls, trains = index.railway.published
    for number in (path.key.trains[0] for path in among.distinct):
        first, last = trains[["first", "last"]][number].item()
        if number in kept:
            yield from _retimed(calls[first:last], departures(among, kept[number]))
        else:
            yield StepRow(END, first)
    for train in (index.case.trains[trip.path.trains[0]] for trip in trips if trip.path.is_empty):
        route = scheduler.routes.number(tuple(call.station for call in train.calls))
        yield StepRow(
            ADD, time=train.departure, route=route, service=EMPTY, line=index.line[train.line]
        )


def _retimed(calls: Array, times: Array) -> Iterator[StepRow]:
    shift, rows = 0, calls[["published", "departure", "stops"]].tolist()
    for number, ((call, due, stops), time) in enumerate(zip(rows, times.tolist(), strict=True)):
        if (stops or not number) and time != due + shift:
            shift = time - due
            yield StepRow(RETIME, call, time=time)


def _nearest(times: Sequence[int], due: Sequence[int]) -> tuple[int, ...]:
    """A different one of `due` for each time, in order."""

    @cache
    def best(time: int, first: int) -> tuple[int, tuple[int, ...]]:
        if time == len(times):
            return 0, ()
        options = range(first, len(due) - len(times) + time + 1)
        rests = ((number, *best(time + 1, number + 1)) for number in options)
        return min((abs(times[time] - due[n]) + off, (n, *rest)) for n, off, rest in rests)

    return best(0, 0)[1]
